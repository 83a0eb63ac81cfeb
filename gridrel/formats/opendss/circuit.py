"""Make a draft of the objects that OpenDSS has built."""

import math
from collections import Counter, defaultdict
from collections.abc import Collection

from gridrel.formats.importing import Draft, DraftBus, DraftEdge, DraftLoad, DraftSource, EdgeKind, Key
from gridrel.formats.importing.draft import counted
from gridrel.formats.importing.graph import feeding_ends
from gridrel.formats.importing.phases import join_phases
from gridrel.formats.opendss import classes
from gridrel.formats.opendss.objects import Part
from gridrel.formats.opendss.rates import Rates
from gridrel.formats.opendss.script import Script
from gridrel.formats.opendss.worker import Facts

_KINDS: dict[str, EdgeKind] = {
    **dict.fromkeys(("transformer", "autotrans"), "transformer"),
    "reactor": "reactor",
    "capacitor": "link",
    "fuse": "fuse",
    "recloser": "recloser",
    "relay": "breaker",
    "swtcontrol": "disconnector",
}
_FAULT_RELAYS = ("current", "distance", "td21", "doc")
_DUMMY = "_open"


def draft_of(script: Script, objects: list[Facts], file: str, catalogued: Collection[str]) -> Draft:
    name = next(target for target in script.defined if target.startswith("circuit."))
    draft = Draft(file, name=name.removeprefix("circuit."))
    parts = [Part(facts, script, draft) for facts in objects]
    _Circuit(script, parts, draft, Rates(script, parts, draft, catalogued)).fill()
    if draft.made_for_reliability:
        _count_differences_from_relcalc(draft)
    join_phases(draft)
    _count_the_rest(script, draft)
    return draft


class _Circuit:
    def __init__(self, script: Script, parts: list[Part], draft: Draft, rates: Rates) -> None:
        self.script, self.parts, self.draft, self.rates = script, parts, draft, rates
        self.buses: dict[str, DraftBus] = {}
        self.uses = Counter(bus for part in parts for bus in set(part.buses))
        self.devices: dict[str, list[Part]] = defaultdict(list)

    def fill(self) -> None:
        draft = self.draft
        for part in self.parts:
            if part.kind in classes.DEVICES and part.enabled:
                self.devices[part.text("switchedobj")].append(part)
            elif part.kind in classes.DEVICES:
                draft.drop("as disabled", "device", part.id)
        for part in self.parts:
            in_service = part.enabled and not any(part.open_phases)
            if part.kind == "vsource":
                draft.sources.append(DraftSource(self._bus(part.buses[0]), name=part.id, in_service=in_service))
                self.buses[part.buses[0]].kv = part.number("basekv")
            elif part.kind in classes.GENERATORS:
                draft.sources.append(DraftSource(self._bus(part.buses[0]), True, name=part.id, in_service=in_service))
            elif part.kind == "load":
                self._load(part, in_service)
            elif part.is_branch:
                self._branch(part)
            elif part.kind in classes.BRANCHES:
                draft.drop("as in shunt, and not on a path of supply", part.kind, part.id)
        for device in (device for devices in self.devices.values() for device in devices):
            draft.drop("for switching no branch", "device", device.id)
        draft.made_for_reliability = self.rates.are_stated and any(edge.protects for edge in draft.edges)
        if draft.loads:
            scale = "" if self.script.load_multiplier == 1 else f", times LoadMult={self.script.load_multiplier:g},"
            draft.warnings.append(f"The kW of each load{scale} is taken as its mean power; no load shape is applied.")

    def _bus(self, name: str) -> str:
        if name not in self.buses:
            x, y = self.script.coordinates.get(name, (None, None))
            self.buses[name] = DraftBus(name, name=name, x=x, y=y)
            self.draft.buses.append(self.buses[name])
        return name

    def _load(self, part: Part, in_service: bool) -> None:
        factor = self.script.load_multiplier if part.text("status") == "variable" else 1
        power = part.number("kw", least=-math.inf) * factor / 1000
        customers = int(part.number("numcust")) if part.states("numcust") else None
        load = DraftLoad(self._bus(part.buses[0]), power, customers, name=part.id, in_service=in_service)
        self.draft.loads.append(load)
        if not part.states("kw", "kva", "xfkva", "kwh"):
            self.draft.assume("Given OpenDSS's default of 10 kW, as no power is stated", "load", part.id)
        if part.number("relweight") != 1:
            self.draft.assume("Weighted by customers alone, without RelWeight", "load", part.id)

    def _branch(self, part: Part) -> None:
        devices = self.devices.pop(part.id, [])
        opened = self._open_ends(part, devices)
        ends = list(dict.fromkeys(part.buses))
        for index, bus in enumerate(ends):
            real = bus.removesuffix(_DUMMY)
            if part.kind == "line" and self.uses[bus] == 1 and real in self.uses and real not in ends:
                self.draft.assume(f"Taken as an open tie to the bus that its {_DUMMY} bus stands for", "line", part.id)
                ends[index] = real
                opened.add(real)
        if part.kind == "line" and not part.enabled:
            self.draft.assume("Taken as an open tie, as it is disabled", "line", part.id)
            opened.update(ends)
        protective = [device for device in devices if device.kind != "swtcontrol"]
        edge = DraftEdge(self._kind(part, bool(protective)), (), name=part.id, phases=part.phases)
        edge.in_service = part.enabled or part.kind == "line"
        self.rates.give(edge, part)
        if edge.kind == "disconnector":
            edge.normally_open, edge.buses = bool(opened), tuple(map(self._bus, ends))
        else:
            edge.buses = tuple(self._switchgear(part, devices, bus, bus in opened) for bus in ends)
        self.draft.edges.append(edge)
        for bus, kv in part.voltages():
            self.buses[bus].kv = self.buses[bus].kv or kv

    def _kind(self, part: Part, protected: bool) -> EdgeKind:
        if part.kind != "line":
            return _KINDS[part.kind]
        if part.is_switch:
            # A fault of the device itself would be one on both its sides; OpenDSS counts it behind the device.
            return "link" if protected else "disconnector"
        made_of_cable = not self.script.cables.isdisjoint((part.id, f"linegeometry.{part.text('geometry')}"))
        return "cable" if made_of_cable or part.text("linetype").startswith("ug") else "line"

    def _open_ends(self, part: Part, devices: list[Part]) -> set[str]:
        """The buses at which a branch is open in the normal state."""
        opened = {bus for bus, phases in zip(part.buses, part.open_phases, strict=True) if phases}
        for device in devices:
            bus, normally, now = part.bus_at(device), "open" in device.text("normal"), "open" in device.text("state")
            if normally or (now and not device.states("normal")):
                opened.add(bus)
            elif now:
                self.draft.assume("Taken as closed, its Normal state, though it is open now", "device", device.id)
                opened.discard(bus)
        if opened and any(0 < phases < part.phases for phases in part.open_phases):
            self.draft.assume("Taken as wholly open, though only some of its phases are", part.kind, part.id)
        return opened

    def _switchgear(self, part: Part, devices: list[Part], bus: str, is_open: bool) -> Key:
        """Add the switches between a branch and one of its buses. Returns where the branch itself ends."""
        here = [device for device in devices if part.bus_at(device) == bus]
        here = [device for device in here if device.kind != "swtcontrol"] or here[:1]
        switches = [(_KINDS[device.kind], device.id) for device in here]
        if is_open and not switches:
            switches = [("disconnector", f"{part.id} at {bus}")]
        for device in here:
            if device.kind == "relay" and device.text("type") not in _FAULT_RELAYS:
                self.draft.assume("Taken to trip on a short circuit, whatever its Type", "relay", device.id)
        end: Key = self._bus(bus)
        for kind, name in switches:
            joint = self.draft.junction(f"{name} terminal")
            self.draft.edges.append(DraftEdge(kind, (end, joint), name=name, normally_open=is_open, phases=part.phases))
            end = joint
        return end


def _count_differences_from_relcalc(draft: Draft) -> None:
    closed = [edge for edge in draft.edges if edge.in_service and not edge.normally_open]
    spokes = [(edge, bus) for edge in closed for bus in edge.buses[1:]]
    sources = (source.bus for source in draft.sources if source.in_service and not source.distributed)
    fed = feeding_ends(sources, [(edge.buses[0], bus) for edge, bus in spokes])
    for (edge, _), ends in zip(spokes, fed, strict=True):
        if edge.kind == "disconnector":
            draft.assume("Opened to isolate a fault, so SAIDI may be less than RelCalc's", "switch", edge.name)
        elif edge.protects and ends == (False, True):
            assumption = "Left at the far end of its branch, which it does not protect, though RelCalc takes it to"
            draft.assume(assumption, edge.kind, edge.name)


def _count_the_rest(script: Script, draft: Draft) -> None:
    for target in script.defined:
        if (kind := target.partition(".")[0]) in classes.UNSUPPORTED:
            draft.drop("as equipment that gridrel does not know", kind, target)
    for target in dict.fromkeys(script.edited_in_vain):
        draft.drop("for naming an object that is not defined", "edit", target)
    for meter in dict.fromkeys(script.meters_with_outages):
        draft.assume("Int_Rate, the outages of the source, is not read", "meter", meter)
    if script.skipped:
        verbs = ", ".join(f"{number} × {verb}" for verb, number in script.skipped.items())
        draft.warnings.append(f"Not carried out: {counted(script.skipped.total(), 'command')} ({verbs}).")
