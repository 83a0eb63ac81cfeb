"""From measures to candidates: one thing that can be bought, as an edit of the network."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property
from typing import Any

from gridrel.language import joined, tr
from gridrel.model.assembly import flatten
from gridrel.model.changes.edits import RIVALS, Edit, Insertion
from gridrel.model.changes.measures import Add, Change, ForEach, Insert, Measure, Measures
from gridrel.model.elements import Between, Chain, Declaration, Edge, Element, Fuse, Load, Switch, Type
from gridrel.model.findings import describe
from gridrel.model.network import Network
from gridrel.model.problems import InputError
from gridrel.results.limits import LIMITED_INDICES
from gridrel.studies.prepared.feeders import Feeders
from gridrel.studies.prepared.window import Window, buses_in_reach, touched_buses, whole_window, window_of

_DEMANDS = ("customers", "category", *(f"max_{index}" for index in LIMITED_INDICES))
"""What a plan is judged by."""


@dataclass(frozen=True, eq=False)
class Candidate:
    """One measure at one place."""

    measure: str
    element: str | None
    """None for something new."""
    cost: float
    edit: Edit
    opens: str | None = None
    """Where an open point goes."""

    @cached_property
    def claims(self) -> frozenset[tuple[str, str]]:
        """The attributes that it sets, and the ids that it takes. No other candidate of a plan may have one of them."""
        fields = {(name, field) for name, values in self.edit.changes.items() for field in values}
        return frozenset(
            fields | {(item.id, type(item).__name__ * isinstance(item, Type)) for item in _named(self.edit)}
        )


def _named(edit: Edit) -> list[Declaration]:
    return [item for item in flatten(edit.new) if item.id]


def candidates_of(network: Network, layout: Feeders, measures: Measures) -> list[Candidate]:
    """Raises InputError with all that is wrong with the measures."""
    maker = _Maker(network, layout, measures)
    found = [candidate for measure in measures.items for candidate in maker.candidates(measure)]
    measures.findings.raise_problems()
    return found


class _Maker:
    def __init__(self, network: Network, layout: Feeders, measures: Measures) -> None:
        self._network, self._layout, self._findings = network, layout, measures.findings
        self._annuity = measures.horizon.annuity
        self._chains = {item.id: item for item in network.declarations if isinstance(item, Chain) and item.id}
        self._seen: set[tuple[str, str]] = set()
        self._windows: dict[frozenset[str], Window] = {}

    def candidates(self, measure: Measure) -> list[Candidate]:
        elements = self._elements(measure) if isinstance(measure, ForEach) else []
        if (id(measure), "") in self._findings.unreadable or not self._is_complete(measure, elements):
            return []
        cost = measure.cost + self._annuity * measure.cost_per_yr
        if isinstance(measure, Add):
            found = [Candidate(measure.id, None, cost, Edit(added=self._with_ids(measure.parts, measure.id)))]
        elif isinstance(measure, Change):
            edits = ((one, self._change(measure, one)) for one in elements)
            found = [Candidate(measure.id, one.id, cost, edit) for one, edit in edits if edit]
        elif isinstance(measure, Insert):
            edits = ((one, self._insert(measure, one)) for one in elements)
            found = [Candidate(measure.id, one.id, cost, edit) for one, edit in edits if edit]
        else:
            return [candidate for tie in elements for candidate in self._moves(measure, tie, cost)]
        return [candidate for candidate in found if self._is_sound(measure, candidate)]

    def _is_complete(self, measure: Measure, elements: list[Element]) -> bool:
        known, stated, report = len(self._findings.problems), vars(measure), self._findings.add
        if not measure.id:
            report(measure, tr("it has no id"), tr("give it one"))
        # One id may be used again for other elements, so that each can have its own price.
        places = [(measure.id, element.id) for element in elements] or [(measure.id, "")]
        if measure.id and not self._seen.isdisjoint(places):
            report(measure, tr("another measure has the same id"), tr("rename one of them"))
        self._seen.update(places)
        if isinstance(measure, ForEach) and not (measure.each or measure.each_of_type):
            report(measure, tr("it names no element"), tr("add each or each-of-type"))
        if isinstance(measure, Change) and not measure.values:
            report(measure, tr("it changes nothing"), tr('add the new values, such as switching-time="3 min"'))
        if isinstance(measure, Add | Insert) and not measure.parts:
            report(measure, tr("it holds no element"), tr("put the new equipment in it"))
        if not all(isinstance(item, Declaration) for item in stated.get("parts", ())):
            report(measure, tr("a measure cannot hold a block"), tr("write its elements out"))
        if "customers" in stated or any(isinstance(item, Load) for item in stated.get("parts", ())):
            remedy = tr("put new consumers in the network itself, so that all plans serve the same ones")
            report(measure, tr("a measure cannot add loads or change their customers"), remedy)
        if not stated.keys() & {"cost", "cost_per_yr"}:
            self._findings.warnings.append(
                tr("The measure '{measure}' states no cost, and is taken to be free.", measure=measure.id)
            )
        return len(self._findings.problems) == known

    def _elements(self, measure: ForEach) -> list[Element]:
        elements, suggest, found = self._network.elements, self._findings.suggest, {}
        for name in measure.each:
            if one := elements.get(name) or self._chains.get(name):
                found[name] = one
            else:
                remedy = suggest(name, elements, tr("check the id; put semicolons between ids that hold spaces"))
                self._findings.add(measure, tr("the network has no element '{name}'", name=name), remedy)
        for name in measure.each_of_type:
            if not (of_type := {one.id: one for one in elements.values() if one.type == name}):
                remedy = suggest(name, self._network.types.keys() - {name}, tr("check the type, or list ids in each"))
                self._findings.add(measure, tr("no element has the type '{name}'", name=name), remedy)
            found |= of_type
        return list(found.values())

    def _change(self, measure: Change, element: Element) -> Edit | None:
        values = measure.values
        if misfits := [name for name in values if name not in (*element.attributes, *element.children)]:
            label = Change.attributes[misfits[0]].label if misfits[0] in Change.attributes else misfits[0]
            self._findings.add(
                measure,
                tr("{element} has no {label}", element=describe(element), label=label),
                tr("leave that element out"),
            )
            return None
        if isinstance(element, Load) and (fixed := self._demands_changed(element, values)):
            fault = tr(
                "a measure cannot change the {label} of {element}",
                label=Load.attributes[fixed[0]].label,
                element=describe(element),
            )
            self._findings.add(measure, fault, tr("change it in the network itself, so that it holds for all plans"))
            return None
        return Edit({element.id: {RIVALS[name]: None for name in values if name in RIVALS} | values})

    def _demands_changed(self, load: Load, values: dict[str, Any]) -> list[str]:
        """Those of its limits that some values would change, also by giving it another type."""
        if "type" in values:
            old, new = (vars(self._network.types.get(name or "", Type())) for name in (load.type, values["type"]))
            own = vars(self._network.declarations[self._layout.position[load.id]])
            values = {name: new.get(name) for name in {*old, *new} - own.keys()} | values
        return [name for name in _DEMANDS if name in values and values[name] != vars(load).get(name)]

    def _insert(self, measure: Insert, element: Element) -> Edit | None:
        parts = self._with_ids(measure.parts, measure.id, element.id)
        edges = tuple(part for part in parts if isinstance(part, Edge))
        if not isinstance(element, Between):
            self._findings.add(
                measure, tr("{element} has no ends", element=describe(element)), tr("name a branch or a switch")
            )
        elif len(edges) < len(parts):
            self._findings.add(
                measure, tr("only branches and switches can be inserted"), tr("use add for anything else")
            )
        else:
            return Edit(insertions=(Insertion(element.id, measure.at, edges),))
        return None

    def _with_ids(self, parts: tuple[Declaration, ...], measure: str, beside: str = "") -> tuple[Declaration, ...]:
        """What has no id is named after its measure, and what is inserted also after its place."""
        nameless = [id(item) for item in flatten(parts) if not item.id and not isinstance(item, Chain)]

        def named(item: Any) -> Any:
            if isinstance(item, Chain):
                return item.with_changes(parts=tuple(map(named, item.parts)))
            if item.id and not beside:
                return item
            number = "" if item.id or len(nameless) == 1 else str(nameless.index(id(item)) + 1)
            name = "-".join(filter(None, (item.id or measure, number, beside)))
            while name in self._layout.position:
                name += "'"
            return item.with_changes(id=name)

        return tuple(map(named, parts))

    def _moves(self, measure: Measure, tie: Element, cost: float) -> list[Candidate]:
        if not (isinstance(tie, Switch) and tie.normally_open):
            self._findings.add(
                measure, tr("{element} is not a normally open switch", element=describe(tie)), tr("name the open point")
            )
            return []
        moves = (
            Candidate(measure.id, tie.id, cost, Edit({tie.id: _flipped(tie), other.id: _flipped(other)}), other.id)
            for other in self._switches_round(tie)
        )
        if not (found := [move for move in moves if self._fault_of(move.edit) is None]):
            fault = tr(
                "no other switch on the loop of '{tie}' can be opened without leaving a load with no supply", tie=tie.id
            )
            self._findings.add(measure, fault, tr("leave that element out"))
        return found

    def _switches_round(self, tie: Switch) -> Iterator[Switch]:
        """Those on its loop. The open point of two feeders stays within them."""
        layout = self._layout
        ends = layout.spans[own := layout.position[tie.id]].ends
        buses = layout.with_supply(ends[:1]) ^ layout.with_supply(ends[1:])
        if not layout.trunk.issuperset(ends):
            buses -= layout.trunk
        for position in sorted({own, *(layout.way_in[bus] for bus in buses if bus in layout.way_in)}):
            for item in flatten([self._network.declarations[position]]):
                one = self._network.elements.get(item.id)
                if isinstance(one, Switch) and not (one.normally_open or isinstance(one, Fuse)):
                    yield one

    def _is_sound(self, measure: Measure, candidate: Candidate) -> bool:
        taken = [
            one.id for one in _named(candidate.edit) if not isinstance(one, Type) and one.id in self._layout.position
        ]
        for name in taken:
            self._findings.add(
                measure, tr("the network has an element '{name}' already", name=name), tr("give the new one another id")
            )
        error = None if taken else self._fault_of(candidate.edit)
        for problem in error.problems if error else ():
            fault = joined(": ", filter(None, (candidate.element, problem.element, problem.fault)))
            self._findings.add(measure, fault, problem.remedy)
        return not (taken or error)

    def _fault_of(self, edit: Edit) -> InputError | None:
        """A window shows quickly that an edit is sound, and only the whole network says why it is not."""
        network, layout = self._network, self._layout
        touched = frozenset(touched_buses(layout, network.declarations, edit))
        if touched not in self._windows:
            kept = buses_in_reach(layout, network.declarations, touched)
            self._windows[touched] = window_of(layout, network.declarations, network, kept)
        for window in self._windows[touched], whole_window(network):
            try:
                window.network([edit])
                return None
            except InputError as error:
                fault = error
        return fault


def _flipped(switch: Switch) -> dict[str, Any]:
    """Opening a sectionaliser does not buy an automatic transfer, nor the other way round."""
    becomes_automatic = switch.automatic and not (switch.protective and switch.normally_open)
    return {"normally_open": not switch.normally_open} | ({"automatic": False} if becomes_automatic else {})
