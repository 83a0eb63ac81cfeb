"""Read the values on the nodes or the edges of a plain graph, and say how they were taken."""

import math
import re
from collections import defaultdict
from collections.abc import Collection, Mapping
from typing import Any

from gridrel.formats.graphs.graph import Item, text_of
from gridrel.formats.graphs.plain_attributes import (
    FAILURE_DATA,
    POWER,
    RATE,
    REPAIR,
    RESTORATION,
    Meaning,
    Role,
    meaning_of,
)
from gridrel.formats.read_options import ReadOptions, flag_of
from gridrel.formats.values import ValueReader
from gridrel.language import compose, term, tr
from gridrel.model.fields import Record, attribute, from_values
from gridrel.model.findings import Findings
from gridrel.model.problems import Problem, name_some
from gridrel.model.units import FLAG, HOURS_PER_YEAR, LARGEST, BadValueError

_ASSUMED = {RATE: tr("per year"), REPAIR: tr("in hours"), RESTORATION: tr("per year"), POWER: tr("in MW")}
_DEFAULTS = {RATE: "default_failure_rate_per_yr", REPAIR: "default_repair_time_h"}
_UNITS = {RATE: tr("per year"), REPAIR: "h"}
_BARE_NUMBER = re.compile(r"\s*[-+−]?[0-9.,]+(?:[eE][-+−]?[0-9]+)?\s*")
_ZERO = re.compile(r"\s*0(?:[.,]0*)?\s*")
_STATEMENT = re.compile(r"(\w+)\s*=\s*(.*?)(?=[\s,;]+\w+\s*=|[,;\s]*$)", re.MULTILINE)
_LONGEST_LABEL = 500
# A repair time and a μ that someone rounded still agree.
_AGREEMENT = 0.01


def defaults_of(options: ReadOptions, findings: Findings) -> dict[Role, float]:
    """λ comes before the repair time, which only what has a rate needs."""
    defaults = {}
    for role, option in _DEFAULTS.items():
        if (given := getattr(options, option)) is not None:
            try:
                defaults[role] = role.kind.parse(text_of(given))
            except BadValueError as bad:
                findings.problems.append(Problem(compose("{} '{}' {}", flag_of(option), given, bad.fault), bad.remedy))
    findings.raise_problems()
    return defaults


def take_values_from_label(item: Item, named: Collection[str | None]) -> None:
    """In a drawing, the easiest place for `λ=0.2, μ=876` is the label."""

    def take(statement: re.Match[str]) -> str:
        name, text = statement.groups()
        if name not in named and not meaning_of(name):
            return statement[0]
        # A second value under a name that reads the same is reported with the other repeats.
        item.values[f"{name} " if name in item.values else name] = text
        return ""

    if "=" in item.label and len(item.label) < _LONGEST_LABEL:
        item.label = _STATEMENT.sub(take, item.label).strip(" \n,;:")


class BlockReader:
    """Reads the nodes, or the edges. Its records bear the user's own attribute names, and so do the messages."""

    def __init__(
        self,
        what: str,
        meanings: Mapping[str, Meaning],
        defaults: Mapping[Role, float],
        values: ValueReader,
        findings: Findings,
    ) -> None:
        fields = {f"_{name}": attribute(name, meaning.role.kind, "") for name, meaning in meanings.items()}
        self._kind: type[Record] = type(what, (Record,), {"tag": what})
        self._kind.attributes = fields
        self._meanings = meanings
        self._values = values
        self._findings = findings
        self._records: list[Record] = []  # findings know a record by its address, so each must live on
        self._bare: set[str] = set()
        self._defaults = defaults
        self._defaulted: dict[Role, list[str]] = defaultdict(list)

    def read(self, item: Item, name: str) -> dict[Role, Any]:
        """The values of an item. If it can fail, they hold RATE and REPAIR; if not, neither."""
        self._records.append(record := from_values(self._kind, {"id": name}))
        self._findings.lines[id(record)] = item.line
        found: dict[Role, Any] = {}
        stated: dict[Role, str] = {}
        for label, value in item.values.items():
            if label not in self._meanings:
                continue
            (role, unit), text = self._meanings[label], text_of(value)
            if role in (REPAIR, RESTORATION) and _ZERO.fullmatch(text):
                continue  # a column's default; where there is a rate, it is reported as missing
            if role.kind is FLAG:
                text = text.strip().removesuffix(".0")  # a column with gaps becomes one of floats in pandas
            elif _BARE_NUMBER.fullmatch(text):
                text = f"{text} {unit}".strip()
                if not unit:
                    self._bare.add(label)
            self._values.read(record, f"_{label}", text)
            number = vars(record).get(f"_{label}")
            if number is not None and found.setdefault(role, number) != number:
                remedy = (
                    tr("keep one, or choose with {flag_of}", flag_of=flag_of(role.option))
                    if role.option
                    else tr("keep one")
                )
                self._findings.add(
                    record,
                    tr(
                        "both '{stated}' and '{label}' give {title}", stated=stated[role], label=label, title=role.title
                    ),
                    remedy,
                )
            stated[role] = label
        for role, default in self._defaults.items():
            lacks = (
                RATE not in stated if role is RATE else found.get(RATE) and not {REPAIR, RESTORATION} & stated.keys()
            )
            if lacks:
                found[role], stated[role] = default, flag_of(_DEFAULTS[role])
                self._defaulted[role].append(name)
        self._settle_repair(record, found, stated)
        return found

    def _settle_repair(self, record: Record, found: dict[Role, Any], stated: Mapping[Role, str]) -> None:
        choose = tr("{flag_of} or {flag_of2}", flag_of=flag_of(REPAIR.option), flag_of2=flag_of(RESTORATION.option))
        if RESTORATION in found:
            hours = HOURS_PER_YEAR / found[RESTORATION]
            if hours > LARGEST:
                self._findings.add(
                    record,
                    tr("'{stated}' is too small", stated=stated[RESTORATION]),
                    tr("give μ per year, such as 876"),
                )
            elif not math.isclose(found.setdefault(REPAIR, hours), hours, rel_tol=_AGREEMENT):
                fault = tr(
                    "'{stated}' is {found:g} h, but '{stated2}' means {hours:g} h",
                    stated=stated[REPAIR],
                    found=found[REPAIR],
                    stated2=stated[RESTORATION],
                    hours=hours,
                )
                self._findings.add(record, fault, tr("correct one of them, or choose with {choose}", choose=choose))
        if found.get(RATE) and REPAIR not in stated and RESTORATION not in stated:
            remedy = tr("give it a repair_time or mu above 0, name the attribute with {choose}", choose=choose)
            remedy += tr(", or use --default-repair-time")
            self._findings.add(record, tr("it has '{stated}' but no repair time or μ", stated=stated[RATE]), remedy)
        if not found.get(RATE) or REPAIR not in found:
            found.pop(REPAIR, None)
            if found.get(RATE):
                del found[RATE]

    def defaults_taken(self) -> list[str]:
        return [
            tr(
                "{flag_of} gives {title} = {defaults:g} {units} to {count} of the {items} ({names}).",
                flag_of=flag_of(_DEFAULTS[role]),
                title=role.title,
                defaults=self._defaults[role],
                units=_UNITS[role],
                count=len(names),
                items=term(f"{self._kind.__name__}s"),
                names=name_some(names),
            )
            for role, names in self._defaulted.items()
        ]

    def readings(self) -> list[str]:
        """How each attribute with a unit was taken."""
        return [
            tr("'{name}' as {title}", name=name, title=role.title)
            + (
                tr(" {assumed} (assumed)", assumed=_ASSUMED[role])
                if name in self._bare
                else unit and compose(" ({})", unit)
            )
            for name, (role, unit) in self._meanings.items()
            if role in (*FAILURE_DATA, POWER)
        ]
