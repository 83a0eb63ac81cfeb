"""Make a draft of the conducting equipment in a CIM model."""

import math
from collections import Counter

from gridrel.formats.cim.nodes import Nodes
from gridrel.formats.cim.rdf import Model, Resource
from gridrel.formats.cim.units import units_of
from gridrel.formats.importing import Draft, DraftBus, DraftEdge, DraftLoad, DraftSource, EdgeKind, Key
from gridrel.formats.importing.draft import LINES, MEDIUM_KV, counted
from gridrel.formats.importing.phases import join_phases

_SWITCHES: dict[str, EdgeKind] = {
    "Breaker": "breaker",
    "DisconnectingCircuitBreaker": "breaker",
    "Recloser": "recloser",
    "Fuse": "fuse",
    "Sectionaliser": "disconnector",
    "LoadBreakSwitch": "disconnector",
    "Disconnector": "disconnector",
    "Jumper": "disconnector",
    "ProtectedSwitch": "disconnector",
    "Switch": "disconnector",
}
_BRANCHES: dict[str, EdgeKind] = {
    "ACLineSegment": "line",
    "PowerTransformer": "transformer",
    "SeriesCompensator": "reactor",
    "EquivalentBranch": "link",
}
_LOADS = ("EnergyConsumer", "ConformLoad", "NonConformLoad", "StationSupply", "AsynchronousMachine")
# Exporters use the later ones for generation too, so each is an infeed only in a model without those before it.
_INFEEDS = ("ExternalNetworkInjection", "EnergySource", "EquivalentInjection")
_GENERATORS = ("SynchronousMachine", "PowerElectronicsConnection")
_NODE_MARKS = ("BusbarSection", "Junction")
_SHUNTS = ("ShuntCompensator", "StaticVarCompensator", "EquivalentShunt", "Ground", "GroundDisconnector")
_KNOWN = (*_SWITCHES, *_BRANCHES, *_LOADS, *_INFEEDS, *_GENERATORS)
# An overhead line has about 3 µS/km, and a cable 30 or more.
_CABLE_SIEMENS_PER_KM = 15e-6
_LONGEST_MV_LINE_KM = 100


def draft_of(model: Model, file: str) -> Draft:
    draft = Draft(file, warnings=list(model.warnings))
    _Equipment(model, draft).fill()
    model.raise_problems()
    join_phases(draft)
    return draft


class _Equipment:
    def __init__(self, model: Model, draft: Draft) -> None:
        self.model, self.draft = model, draft
        self.nodes = Nodes(model, draft.file)
        voltages = self.nodes.voltages()
        self.units = units_of(model, voltages.values())
        self.kv = {node: voltage / self.units.per_kv for node, voltage in voltages.items()}
        self.line_phases = model.by_owner("ACLineSegmentPhase", "ACLineSegment")
        self.switch_phases = model.by_owner("SwitchPhase", "Switch")
        self.load_phases = model.by_owner("EnergyConsumerPhase", "EnergyConsumer")
        self.tanks = model.by_owner("TransformerTank", "PowerTransformer")
        self.tank_ends = model.by_owner("TransformerTankEnd", "TransformerTank")
        # normalOpen is required, so an exporter that does not know it writes false everywhere.
        self.knows_normal_state = any(self._stated_open(switch)[0] for switch in model.all(*_SWITCHES))
        self.infeeds = self._infeeds()

    def fill(self) -> None:
        draft, positions, busbars = self.draft, self.nodes.positions(), self._busbars()
        for node in self.nodes.all:
            x, y = positions.get(node, (None, None))
            bus = DraftBus(node.id, self.kv.get(node), x, y, node in busbars, name=node.name, ref=node.id)
            draft.buses.append(bus)
        for item in dict.fromkeys([*self.model.all(*_KNOWN, "Cut"), *self.nodes.terminals]):
            ends, joins = self.nodes.at(item), item.kind in _SWITCHES or item.kind in _BRANCHES
            if item.kind == "Cut" and any(self._stated_open(item)):
                self.model.refuse(item, "an open cut is not read", "split the line, and put an open Switch there")
            elif item.kind.endswith(_SHUNTS):
                draft.drop("as in shunt, and not on a path of supply", item.kind, item.name)
            elif item.kind not in _KNOWN:
                if item.kind not in _NODE_MARKS:
                    draft.drop("as equipment that gridrel does not know", item.kind, item.name)
            elif len(ends) < 1 + joins:
                draft.drop("for not being connected at every end", item.kind, item.name)
            elif len(ends) > 1 + joins and item.kind != "PowerTransformer":
                self.model.refuse(item, f"it has terminals on {len(ends)} nodes", f"keep {1 + joins} of them")
            elif item.kind in _SWITCHES:
                self._switch(item, ends)
            elif item.kind in _BRANCHES:
                self._branch(item, ends)
            else:
                self._load_or_source(item, ends[0])
        self._note_totals()

    def _note_totals(self) -> None:
        lines = [edge.length_km or 0 for edge in self.draft.edges if edge.kind in LINES]
        power = sum(max(load.power_mw or 0, 0) for load in self.draft.loads)
        self.draft.warnings.append(
            f"Values are read in {self.units.note}. That gives {sum(lines):.6g} km in {counted(len(lines), 'line')}, "
            f"and {power:.6g} MW of load, which is taken as the mean."
        )

    def _busbars(self) -> set[Resource]:
        model, nodes = self.model, self.nodes
        if marked := {node for busbar in model.all("BusbarSection") for node in nodes.at(busbar)}:
            return marked | {node for node in nodes.all if node.kind == "TopologicalNode"}
        switches = Counter(node for switch in model.all(*_SWITCHES) for node in nodes.at(switch))
        bus_branch = model.is_cgmes and not switches
        found = [node for node in nodes.all if bus_branch or node.kind == "TopologicalNode" or switches[node] > 2]
        for node in found:
            why = "three or more switches meet there" if switches[node] > 2 else "the model is bus-branch"
            self.draft.assume(f"Taken for a busbar, as none is marked and {why}", "node", node.name)
        return set(found)

    def _infeeds(self) -> set[Resource]:
        for kind in _INFEEDS:
            found = list(self.model.all(kind))
            if kind == "EnergySource":
                # One that holds a voltage is the grid; in CGMES any other is an injection of power.
                holding = [source for source in found if self.model.number(source, "voltageMagnitude")]
                found = holding or ([] if self.model.is_cgmes and len(found) > 1 else found)
            if found:
                for source in found if kind != _INFEEDS[0] else ():
                    self.draft.assume("Taken as an infeed from the grid", kind, source.name)
                return set(found)
        return set()

    def _in_service(self, item: Resource) -> bool:
        normally = self.model.flag(item, "normallyInService")
        return self.model.flag(item, "inService") is not False if normally is None else normally

    def _disconnected(self, item: Resource) -> set[Resource]:
        ends = (end for end in self.nodes.terminals[item] if end in self.nodes.of)
        return {self.nodes.of[end] for end in ends if self.model.flag(end, "connected") is False}

    def _stated_open(self, switch: Resource) -> tuple[bool | None, bool | None]:
        """In the normal state, and now."""
        normally, now = self.model.flag(switch, "normalOpen"), self.model.flag(switch, "open")
        if any(self.model.flag(phase, "normalOpen") for phase in self.switch_phases.get(switch.id, ())):
            normally = True
        return normally, now

    def _switch(self, item: Resource, ends: list[Resource]) -> None:
        kind, (normally, now) = _SWITCHES[item.kind], self._stated_open(item)
        is_open = bool(normally if self.knows_normal_state and normally is not None else now)
        if normally is None and now is None:
            self.draft.assume("Taken as closed, as no state is given", kind, item.name)
        elif normally is not None and now is not None and normally != now:
            why = "as in normalOpen, though open differs" if is_open == normally else "as now, since none is normalOpen"
            self.draft.assume(f"Taken as {'open' if is_open else 'closed'}, {why}", kind, item.name)
        if not is_open and not now and self._disconnected(item):
            self.draft.assume("Taken as open, as a terminal is disconnected", kind, item.name)
            is_open = True
        if self.model.flag(item, "locked"):
            self.draft.assume("Taken as operable, though it is locked", kind, item.name)
        edge = self._edge(item, kind, tuple(node.id for node in ends))
        edge.normally_open = is_open
        edge.automatic = True if item.kind == "Sectionaliser" and not is_open else None

    def _branch(self, item: Resource, ends: list[Resource]) -> None:
        parted = self._disconnected(item)
        edge = self._edge(item, _BRANCHES[item.kind], tuple(node.id for node in ends))
        if len(parted) == len(ends):
            edge.in_service = False
        elif parted:
            edge.buses = tuple(self._open_end(edge, node) if node in parted else node.id for node in ends)
        if edge.kind == "line":
            self._line(item, edge, self.kv.get(ends[0]))
        elif edge.kind == "link":
            self.draft.assume("Taken as a real connection", item.kind, item.name)
        elif len(self.tanks.get(item.id, ())) > 1:
            self.draft.assume("Taken as one unit, though it is a bank of tanks", edge.kind, item.name)

    def _open_end(self, edge: DraftEdge, node: Resource) -> Key:
        self.draft.assume("Taken as a tie, open at its disconnected terminal", edge.kind, edge.name)
        joint, name = self.draft.junction(), f"{edge.name} at {node.name}"
        switch = DraftEdge("disconnector", (node.id, joint), name=name, normally_open=True, phases=edge.phases)
        self.draft.edges.append(switch)
        return joint

    def _edge(self, item: Resource, kind: EdgeKind, buses: tuple[Key, ...]) -> DraftEdge:
        edge = DraftEdge(kind, buses, name=item.name, ref=item.id, in_service=self._in_service(item))
        parts = [*self.line_phases.get(item.id, ()), *self.switch_phases.get(item.id, ())]
        parts += [end for tank in self.tanks.get(item.id, ()) for end in self.tank_ends.get(tank.id, ())]
        edge.phases = _count_phases(parts) or _count_phases(self.nodes.terminals[item]) or 3
        self.draft.edges.append(edge)
        return edge

    def _line(self, item: Resource, edge: DraftEdge, kv: float | None) -> None:
        model, length = self.model, self.model.number(item, "length", 0)
        edge.length_km = km = None if length is None else length / self.units.per_km
        if km and km > _LONGEST_MV_LINE_KM and (kv or math.inf) <= MEDIUM_KV:
            doubt = f"Read as over {_LONGEST_MV_LINE_KM} km long below {MEDIUM_KV:g} kV, so check the unit of length"
            self.draft.assume(doubt, "line", item.name)
        parts = [item, *self.line_phases.get(item.id, ())]
        wires = [
            wire.kind for part in parts for key in ("WireInfo", "AssetDatasheet") if (wire := model.follow(part, key))
        ]
        if any(kind.endswith("CableInfo") for kind in wires):
            edge.kind = "cable"
        elif km and (model.number(item, "bch") or 0) / km > _CABLE_SIEMENS_PER_KM:
            edge.kind = "cable"
            self.draft.assume("Taken as a cable, for its high capacitance", "line", item.name)
        elif "OverheadWireInfo" not in wires:
            self.draft.assume("Taken as overhead, as nothing marks it as a cable", "line", item.name)

    def _load_or_source(self, item: Resource, node: Resource) -> None:
        model, in_service = self.model, self._in_service(item) and not self._disconnected(item)
        if item.kind not in _LOADS:
            source = DraftSource(node.id, item not in self.infeeds, name=item.name, ref=item.id, in_service=in_service)
            self.draft.sources.append(source)
            return
        by_phase = [model.number(phase, "p") or 0 for phase in self.load_phases.get(item.id, ())]
        stated = (model.number(item, "p"), model.number(item, "pfixed"), sum(by_phase) if by_phase else None)
        power = next((value / self.units.per_mw for value in stated if value is not None), None)
        if power is None:
            self.draft.assume("Taken as 0 MW, as no power is stated (it is in the SSH profile)", "load", item.name)
        count = model.number(item, "customerCount", 0)
        if count is not None and not count.is_integer():
            model.refuse(item, f"customerCount is {count:g}", "write a whole number", "customerCount")
        customers = None if count is None else int(count)
        self.draft.loads.append(
            DraftLoad(node.id, power, customers, name=item.name, ref=item.id, in_service=in_service)
        )


def _count_phases(parts: list[Resource]) -> int:
    """0 if they name none. The two halves of a split-phase secondary are of one phase."""
    keys = ("phase", "phaseSide1", "phases", "orderedPhases")
    codes = "".join(part.values.get(key, "").rpartition(".")[2] for part in parts for key in keys)
    return len(set(codes) & set("ABC")) or int("s1" in codes or "s2" in codes)
