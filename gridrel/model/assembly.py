"""Turn declarations into the elements of a network: check each value, fill in the types and unroll the chains."""

import reprlib
from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from itertools import repeat
from typing import Any

from gridrel.language import compose, term, tr
from gridrel.model.catalogue import entries
from gridrel.model.elements import Chain, Declaration, Edge, Element, Link, Type
from gridrel.model.fields import Record, from_values, set_values
from gridrel.model.findings import Findings
from gridrel.model.problems import Problem, name_some
from gridrel.model.selection import E, Selection
from gridrel.model.units import RATE, RATE_PER_KM, BadValueError

_WAYS_TO_BE_STUCK = {"stuck_rate_per_yr", "stuck_probability"}
_HARMLESS_RATES = {"stuck_rate_per_yr", "max_failure_rate_per_yr"}


def checked_values(record: Record, findings: Findings) -> dict[str, Any]:
    """The stated values of `record` that are in range. The others become problems."""
    values = {}
    attributes = record.attributes
    for name, value in vars(record).items():
        if name in attributes:
            try:
                values[name] = attributes[name].kind.checked(value)
            except BadValueError as bad:
                findings.add(record, compose("{}={!r} {}", attributes[name].label, value, bad.fault), bad.remedy)
                findings.unreadable.add((id(record), name))
        elif name in record.children:
            values[name] = value
    return values


class Assembly:
    """The elements that `declarations` amount to. Whatever is wrong with them goes to `findings`.

    `in_place` turns the declarations themselves into the elements, for a caller that has no more use for them.
    """

    def __init__(
        self,
        declarations: Sequence[Declaration],
        findings: Findings,
        values_checked: bool = False,
        *,
        in_place: bool = False,
    ) -> None:
        self.findings = findings
        self._values_checked, self._in_place = values_checked, in_place
        self.elements: list[Element] = []
        self.junctions: list[str] = []
        self.chains: list[Chain] = []
        self.outside_chains: list[Edge] = []
        """The edges that state their own ends."""
        self.empty_chains: list[Link] = []
        """A link across each chain without parts, so that the loads beyond it are not reported as well."""
        self._completed: list[Element] = []
        """Each element or chain that differs from its declaration, and then that declaration."""
        self._declared_as: dict[int, Element] = {}
        self.types: dict[str, Type] = {}
        self.from_catalogue: list[Type] = []
        """The types that elements name, and that only the catalogue declares."""
        self._type_values: dict[str, dict[str, Any]] = {}
        self._plain_defaults: dict[tuple[str, type[Element]], dict[str, Any]] = {}
        """Of each type, for a kind of element that can have all its values."""
        self._ignored: dict[tuple[str, str], list[str]] = defaultdict(list)
        names = map(getattr, flatten(declarations), repeat("id"), repeat(None))
        # A junction's name holds a ~, so it can clash with no other.
        self._names = {name for name in names if isinstance(name, str) and "~" in name}

        for item in declarations:
            if isinstance(item, Type):
                self._add_type(item)
        for item in declarations:
            if isinstance(item, Chain):
                self._add_chain(item)
            elif isinstance(item, Element) and hasattr(item, "tag"):
                self.elements.append(element := self._complete(item))
                if isinstance(element, Edge):
                    self.outside_chains.append(element)
            elif not isinstance(item, Type):
                findings.problems.append(
                    Problem(
                        tr("{item} is not an element", item=reprlib.repr(item)), tr("give a Bus, a Cable or the like")
                    )
                )
        self.by_id = {element.id: element for element in self.elements}
        self.select = Selection(self.elements)
        for (type_id, label), users in self._ignored.items():
            findings.warnings.append(
                tr(
                    "Type '{type_id}' states {label}, which does not apply to {names}.",
                    type_id=type_id,
                    label=label,
                    names=name_some(users),
                )
            )

    def _add_type(self, declared: Type) -> None:
        values = checked_values(declared, self.findings)
        name = values.pop("id", None)
        if name in self.types and id(self.types[name]) not in self.findings.excused:
            self.findings.add(declared, tr("another type has the same id"), tr("rename or remove one of them"))
        elif name:
            self.types[name] = declared
            self._type_values[name] = values
        elif (id(declared), "id") not in self.findings.unreadable:
            self.findings.add(declared, tr("it has no id"), tr("give it one"))

    def _add_chain(self, declared: Chain) -> None:
        chain = self._complete(declared)
        self.chains.append(chain)
        parts = [part for part in declared.parts if isinstance(part, Edge) and hasattr(part, "tag")]
        if len(parts) < len(declared.parts):
            self.findings.add(
                declared, tr("it holds something other than branches and switches"), tr("move that out of it")
            )
        elif not parts:
            self.findings.add(declared, tr("it is empty"), tr("put a branch or a switch in it"))
        start, last = chain.from_bus, chain.to_bus
        if not parts:
            self.empty_chains.append(from_values(Link, {"from_bus": start, "to_bus": last}))
        for number, part in enumerate(parts, 1):
            if "from_bus" in part.__dict__ or "to_bus" in part.__dict__:
                self.findings.add(
                    part, tr("it states from or to inside a chain"), tr("remove them: the chain joins its parts")
                )
            end = self._junction(part, parts[number]) if number < len(parts) else last
            self.elements.append(self._complete(part, {"from_bus": start, "to_bus": end}))
            start = end

    def _junction(self, before: Edge, after: Edge) -> str:
        name = f"{before.id}~{after.id}"
        while name in self._names:
            name += f"~{len(self.junctions)}"
        self._names.add(name)
        self.junctions.append(name)
        return name

    def _complete(self, declared: E, ends: dict[str, str] | None = None) -> E:
        values = stated = declared.__dict__ if self._values_checked else checked_values(declared, self.findings)
        if "type" in stated:
            defaults = self._plain_defaults.get((stated["type"], type(declared)))
            values = (defaults or self._defaults_for(declared, stated["type"])) | stated
            if "stuck_rate_per_yr" in stated or "stuck_probability" in stated:
                for name in _WAYS_TO_BE_STUCK.difference(stated):
                    values.pop(name, None)
            values.update(ends or ())
        elif ends:
            values = stated | ends
        elif self._values_checked:
            return declared
        if self._in_place:
            set_values(declared, values)
            return declared
        self._completed += (element := from_values(type(declared), values)), declared
        return element

    def declaration_of(self, element: Element) -> Element:
        """For a problem's place, and so looked up only when there is one."""
        if not self._declared_as:
            self._declared_as = dict(zip(map(id, self._completed[::2]), self._completed[1::2], strict=True))
        return self._declared_as.get(id(element), element)

    def _defaults_for(self, declared: Element, type_id: str) -> dict[str, Any]:
        if type_id not in self.types and type_id in entries():
            self.from_catalogue.append(entries()[type_id].type)
            self._add_type(self.from_catalogue[-1])
        if type_id not in self.types:
            remedy = self.findings.suggest(type_id, entries(), tr("declare it, or remove the type attribute"))
            remedy = self.findings.suggest(type_id, self.types, remedy)
            self.findings.add(declared, tr("type '{type_id}' is not declared", type_id=type_id), remedy, "type")
            return {}
        values, fields, children = self._type_values[type_id], declared.attributes, declared.children
        defaults = {name: value for name, value in values.items() if name in fields or name in children}
        if not (misfits := [name for name in values if name not in defaults and values[name]]):
            self._plain_defaults[type_id, type(declared)] = defaults
        for name in misfits:
            field = Type.attributes.get(name)
            # Dropping a failure rate would flatter the result, so that is no mere warning.
            if field is None or (field.kind in (RATE, RATE_PER_KM) and name not in _HARMLESS_RATES):
                stated = field.label if field else tr("a model")
                fault = tr(
                    "its type '{type_id}' states {stated}, which a {tag} cannot have",
                    type_id=type_id,
                    stated=stated,
                    tag=term(declared.tag),
                )
                self.findings.add(declared, fault, tr("give it a type without that rate"), "type")
            else:
                self._ignored[type_id, field.label].append(declared.id or declared.tag)
        return defaults

    def is_missing(self, element: Element, name: str) -> bool:
        """Whether a field has no value, and no problem already reported explains why."""
        if name in vars(element):
            return False
        declared, unreadable = self.declaration_of(element), self.findings.unreadable
        if (id(declared), name) in unreadable:
            return False
        if name == "id" or (element.type is None and (id(declared), "type") not in unreadable):
            return True
        return element.type in self.types and (id(self.types[element.type]), name) not in unreadable

    def report(self, element: Element, fault: str, remedy: str, field: str = "id") -> None:
        self.findings.add(self.declaration_of(element), fault, remedy, field)


def flatten(declarations: Iterable[Declaration]) -> Iterator[Declaration]:
    """Every declaration, with the parts of a chain after the chain."""
    for item in declarations:
        yield item
        if isinstance(item, Chain):
            yield from item.parts
