"""The failures of a network, sorted by what they take out, and the switches that can stick."""

from collections import defaultdict
from collections.abc import Callable, Iterable, Mapping, Sequence
from enum import Enum

from gridrel.language import tr
from gridrel.methods.cutsets.terms import StuckSwitch
from gridrel.model.elements import CommonCause, Element, Switch
from gridrel.model.failures import Failure, Mode, own_failures_of, rides_out_temporary_faults
from gridrel.model.network import Network
from gridrel.model.selection import Key, grouped
from gridrel.operation.areas import Area, Areas, Location, Timeline
from gridrel.operation.circuit import Circuit
from gridrel.operation.directions import Direction
from gridrel.operation.supply.layout import Layout


class View(Enum):
    """How much of a network's behaviour a method sees."""

    WHOLE = tr("all that the network states")
    CLASSICAL = tr("no common cause, and no switch is racked out")
    BLOCKS = tr("each failure takes out its element alone, and no switch is closed by hand")


class Contingencies:
    """What can happen to a network, and the area of each such event."""

    def __init__(
        self,
        network: Network,
        failures: Iterable[Failure],
        chance_of_sticking: Callable[[Switch], float],
        view: View,
        directions: Mapping[str, Direction] | None = None,
    ) -> None:
        self._network = network
        self.circuit = circuit = Circuit(network, with_manual_ties=view is not View.BLOCKS)
        circuit.direct(directions or {})
        if view is View.WHOLE:
            circuit.link(network.common_causes)
            racked = (item for item in circuit.switches.items() if item[1].withdrawable)
            circuit.withdrawn_at.update({edge: network.switching_time_of(switch) for edge, switch in racked})
        self.layout = Layout(circuit)
        self.areas = areas = Areas(self.layout, circuit.isolates_at)

        self.failures: dict[Timeline, Sequence[Failure]] = {}
        """Every failure, by its area over time."""
        self.maintenance: dict[Area, list[Failure]] = defaultdict(list)
        permanent, temporary = [], []
        for failure in failures:
            if failure.mode is Mode.MAINTENANCE:
                self.maintenance[self.area_under_repair(failure.element)].append(failure)
            elif failure.mode is Mode.OPEN_CIRCUIT or view is View.BLOCKS:
                _add(self.failures, open_circuit_in(areas, failure.element), (failure,))
            elif failure.is_temporary:
                temporary.append(failure)
            else:
                permanent.append(failure)
        self._short_circuits = {areas: self._sorted(permanent, areas)}
        if temporary:
            wider = Areas(self.layout, self._isolation_of_temporary_faults())
            self._short_circuits[wider] = self._sorted(temporary, wider)

        self.stuck: dict[int, StuckSwitch] = {}
        self.breakers: dict[int, float] = {}
        """The edges that may fail to open, and the time at which they are then opened by hand."""
        self.transfers: dict[int, float] = {}
        """The edges that may fail to close, and the time at which they are then closed by hand."""
        for edge, switch in circuit.switches.items():
            if chance := chance_of_sticking(switch):
                self.stuck[edge] = StuckSwitch(switch, chance)
                if by_hand_at := network.switching_time_of(switch):
                    (self.transfers if switch.normally_open else self.breakers)[edge] = by_hand_at

    def _sorted(self, short_circuits: list[Failure], areas: Areas) -> dict[Location, tuple[Failure, ...]]:
        found = grouped((_location_of(areas, failure.element), failure) for failure in short_circuits)
        by_location = {location: tuple(alike) for location, alike in found.items()}
        for location, alike in by_location.items():
            _add(self.failures, areas.of_short_circuit(location), alike)
        return by_location

    def _isolation_of_temporary_faults(self) -> list[float]:
        times = self.circuit.isolates_at.copy()
        for edge, switch in self.circuit.switches.items():
            if rides_out_temporary_faults(switch) and not switch.normally_open:
                times[edge] = self._network.switching_time_of(switch)
        return times

    def area_under_repair(self, element: Element) -> Area:
        """What stays out for an element once all switching is done."""
        return self.areas.of_short_circuit(_location_of(self.areas, element))[-1][1]

    def with_stuck_breakers(self) -> dict[tuple[int, Area, Timeline], Sequence[Failure]]:
        """Short circuits, by an edge that may let them spread, their own first area, and the wider one."""
        spread: dict[tuple[int, Area, Timeline], Sequence[Failure]] = {}
        for areas, by_location in self._short_circuits.items():
            for location, breaker, own, timeline in areas.with_stuck_switches(by_location, self.breakers):
                _add(spread, (breaker, own, timeline), by_location[location])
        return spread


def _add(lists: dict[Key, Sequence[Failure]], key: Key, failures: tuple[Failure, ...]) -> None:
    """Most keys come once, and share the tuple that they are given."""
    if (had := lists.get(key)) is None:
        lists[key] = failures
    elif isinstance(had, list):
        had += failures
    else:
        lists[key] = [*had, *failures]


def open_circuit_in(areas: Areas, element: Element) -> Timeline:
    """The area of an element alone."""
    circuit = areas.layout.circuit
    edge = circuit.edge_of.get(element.id)
    return areas.of_open_node(circuit.nodes_of(element.id)[0]) if edge is None else areas.of_open_edge(edge)


def _location_of(areas: Areas, element: Element) -> Location:
    circuit = areas.layout.circuit
    if (edge := circuit.edge_of.get(element.id)) is not None:
        return areas.location_in(edge)
    if not isinstance(element, CommonCause):
        return areas.location_at(circuit.nodes_of(element.id)[0])
    parts = (
        areas.location_in(circuit.edge_of[name])
        if name in circuit.edge_of
        else areas.location_at(circuit.nodes_of(name)[0])
        for name in element.members
    )
    return tuple(sorted({part for location in parts for part in location}))


def first_scheme_contingencies(network: Network, view: View) -> Contingencies:
    """Those of single elements, with no switch that sticks."""
    return Contingencies(network, own_failures_of(network), lambda _: 0.0, view)
