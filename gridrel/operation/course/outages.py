"""What is out, and the state in which earlier outages have left the network."""

from typing import NamedTuple

from gridrel.graph.dominators import ROOT
from gridrel.graph.runs import Run
from gridrel.model.elements import CommonCause, Element, Source
from gridrel.model.failures import Mode
from gridrel.model.network import Network, stating
from gridrel.operation.circuit import NEVER
from gridrel.operation.course.wiring import Wiring

NONE: frozenset[int] = frozenset()


class Outage(NamedTuple):
    """A failure or a maintenance, by what it does. Failures that act alike have equal outages."""

    faulted: tuple[tuple[int, float], ...] = ()
    """The nodes from which a short circuit spreads, each with the switching time that frees it, if any does."""
    edges: frozenset[int] = NONE
    """Those that conduct nothing."""
    nodes: frozenset[int] = NONE
    """Those that are out with nothing spreading from them."""
    locating_h: float = 0.0
    is_temporary: bool = False
    is_planned: bool = False
    needs_running: bool = False
    """It is the failure of a standby set under load, and so cannot happen while that stands idle."""
    needs_idle: bool = False
    """It is what the tests of a standby set find. Under load the same wear counts as its running failure."""

    @property
    def is_nothing(self) -> bool:
        """Whether it only lets a state be played as it stands."""
        return not (self.faulted or self.edges or self.nodes)

    def can_begin(self, state: "State") -> bool:
        """Whether it can happen in a state."""
        return not (self.needs_running or self.needs_idle) or self.needs_idle == self.edges.isdisjoint(state.running)


class State(NamedTuple):
    """The network while some outages wait for their repair."""

    dead: frozenset[int] = NONE
    """The nodes in their areas."""
    broken: frozenset[int] = NONE
    closed: frozenset[int] = NONE
    """The ties that carry supply."""
    opened: frozenset[int] = NONE
    """The switches that are open though nothing next to them has failed."""
    reversed: frozenset[int] = NONE
    """The breakers that have been set to pass supply backwards."""
    running: frozenset[int] = NONE
    """The standby sets that carry load."""
    dark: tuple[Run, ...] = ()


NORMAL = State()


class Locator:
    """Finds the outage of each way in which an element goes out."""

    def __init__(self, network: Network, wiring: Wiring) -> None:
        self._network, self._wiring = network, wiring
        self._zone_top = list(range(len(wiring.names)))
        """A short circuit between switches acts as one at the highest node there, if nothing there can break."""
        breaking = {element.id for element in stating(network, "open_circuit_per_yr")}
        for node, (parent, edge) in enumerate(zip(wiring.parent, wiring.feeder, strict=True)):
            if parent == ROOT or wiring.gear[edge] or edge in wiring.ups_autonomy_h or wiring.is_whole:
                continue
            if not breaking or breaking.isdisjoint((wiring.ids[edge], wiring.names[parent], wiring.names[node])):
                self._zone_top[node] = self._zone_top[parent]

    def outage(self, element: Element, mode: Mode, *, is_temporary: bool = False) -> Outage:
        """The outage of an element, or of all members of a common cause."""
        wiring, is_planned = self._wiring, mode is Mode.MAINTENANCE
        locating_h = 0.0 if is_planned else element.__dict__.get("locating_time_h", 0.0)
        faulted: dict[int, float] = {}
        edges: list[int] = []
        nodes: list[int] = []
        names = element.members if isinstance(element, CommonCause) else (element.id,)
        for member in map(self._network.elements.__getitem__, names):
            edge, freed_h = wiring.edge_of.get(member.id), NEVER
            ends = (wiring.number[getattr(member, "bus", member.id)],) if edge is None else wiring.ends[edge]
            if mode is Mode.OPEN_CIRCUIT or isinstance(member, Source):
                edges += [] if edge is None else [edge]
                nodes += ends if edge is None else ()
                continue
            if edge is not None and (gear := wiring.gear[edge]):
                edges.append(edge)
                freed_h = gear.hand_h if vars(member).get("withdrawable") else NEVER
            for node in ends:
                faulted[self._zone_top[node]] = max(freed_h, faulted.get(self._zone_top[node], 0.0))
        place = tuple(sorted(faulted.items())), frozenset(edges) or NONE, frozenset(nodes) or NONE
        return Outage(place[0], place[1], place[2], locating_h, is_temporary, is_planned, mode is Mode.RUNNING)
