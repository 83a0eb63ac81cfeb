"""The manual's tables of attributes. `python -m gridrel.formats.xml.reference PAGE…` renews them in place."""

import inspect
import re
import sys
from collections import defaultdict
from collections.abc import Iterable, Sequence
from pathlib import Path

from gridrel.formats.xml.vocabulary import DECLARED, PARTS, RECORDS, VALUE_KINDS, default_of, holders_of, units_of
from gridrel.model.elements import EQUIPMENT, Branch, CommonCause, LoadLevel, Settings, Switch
from gridrel.model.fields import Attribute, Record
from gridrel.model.providers.registry import built_in
from gridrel.model.units import Choice, Quantity, Several, ValueKind

_TABLE = re.compile(r"(<!-- table: ([a-z]+) -->\n).*?(<!-- end of table -->)", re.DOTALL)
_PARAMETERS = re.compile(r"(<!-- parameters: ([a-z-]+) -->\n).*?(<!-- end -->)", re.DOTALL)
_GROUPS = {
    "all equipment": [kind.tag for kind in EQUIPMENT],
    "branches": [kind.tag for kind in PARTS if issubclass(kind, Branch)],
    "switches": [kind.tag for kind in PARTS if issubclass(kind, Switch)],
}


def with_current_tables(page: str) -> str:
    tables = {"elements": _elements(), "network": _network(), "attributes": _attributes(), "values": _values()}
    page = _TABLE.sub(lambda match: match[1] + tables[match[2]] + match[3], page)
    return _PARAMETERS.sub(lambda match: match[1] + _parameters(match[2]) + match[3], page)


def _parameters(model: str) -> str:
    """Parameters that several parts share, with meanings such as "brushes: …" and "bearings: …", make one row."""
    alike: dict[tuple[str, ...], list[str]] = defaultdict(list)
    for field in built_in(model).attributes.values():
        name, meaning = field.label.partition("-")[2], field.meaning.partition(": ")[2]
        shared = (f"PART-{name}", meaning) if name and meaning else (field.label, field.meaning)
        alike[*shared, _unit(field.kind), default_of(field)].append(field.label)
    meanings = {field.label: field.meaning for field in built_in(model).attributes.values()}
    rows = (
        (f"`{name}`", unit, default, meaning) if others else (f"`{first}`", unit, default, meanings[first])
        for (name, meaning, unit, default), (first, *others) in alike.items()
    )
    return _table(("Parameter", "Unit or words", "Default", "Meaning"), rows)


def _unit(kind: ValueKind) -> str:
    if isinstance(kind, Several):
        return f"{_unit(kind.each)} (one or more)".strip()
    return ", ".join(kind.words) if isinstance(kind, Choice) else getattr(kind, "unit", "")


def _elements() -> str:
    rows = ((f"`{tag}`", f"`{kind.__name__}`", inspect.getdoc(kind) or "") for tag, kind in DECLARED.items())
    return _table(("Element", "Python class", "What it is"), rows)


def _network() -> str:
    rows = (_row(name, field) for name, field in Settings.attributes.items())
    return _table(("Attribute", "Python name", "Value", "Default", "Meaning"), rows)


def _attributes() -> str:
    kinds: tuple[type[Record], ...] = (*EQUIPMENT, CommonCause, LoadLevel)
    fields = {name: field for kind in kinds for name, field in kind.attributes.items()}
    rows = ((*_row(name, field), _holders(field.label)) for name, field in fields.items())
    return _table(("Attribute", "Python name", "Value", "Default", "Meaning", "On"), rows)


def _values() -> str:
    rows, first_with = [], dict[str, str]()
    for kind, name in VALUE_KINDS.items():
        if isinstance(kind, Quantity):
            units = units_of(kind)
            if earlier := next((known for known in first_with if units.startswith(known)), None):
                units = f"as {first_with[earlier]}{units.removeprefix(earlier)}"
            elif units:
                first_with[units] = name
            rows.append((name, kind.unit, _range(kind), units))
    return _table(("Value", "Unit if none is named", "Range", "Units"), rows)


def _row(name: str, field: Attribute) -> tuple[str, ...]:
    return f"`{field.label}`", f"`{name}`", VALUE_KINDS[field.kind], default_of(field), field.meaning


def _holders(label: str) -> str:
    tags = [tag for tag in holders_of(label) if RECORDS[tag] is not Settings]
    groups = []
    for group, members in _GROUPS.items():
        if set(members) <= set(tags):
            groups.append(group)
            tags = [tag for tag in tags if tag not in members]
    return ", ".join(groups + [f"`{tag}`" for tag in tags])


def _range(kind: Quantity) -> str:
    lowest = f"above {kind.lowest:g}, up" if kind.above_lowest else f"{kind.lowest:g}"
    return f"{lowest} to {kind.highest:g}{', whole' if kind.whole else ''}".replace("e+", "e")


def _table(head: Sequence[str], rows: Iterable[Sequence[str]]) -> str:
    return "".join(f"| {' | '.join(row)} |\n" for row in (head, ["---"] * len(head), *rows))


if __name__ == "__main__":
    for path in map(Path, sys.argv[1:]):
        path.write_text(with_current_tables(path.read_text(encoding="utf-8")), encoding="utf-8")
