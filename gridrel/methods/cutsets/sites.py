"""The failures of a network, sorted by what they take out, and the switches that can stick."""

from collections import defaultdict
from collections.abc import Callable, Iterable

from gridrel.methods.cutsets.terms import StuckSwitch
from gridrel.model.elements import Load, Switch
from gridrel.model.failures import Failure, Mode
from gridrel.model.network import Network
from gridrel.topology.areas import Areas, Site, Timeline
from gridrel.topology.circuit import ROOT, Circuit
from gridrel.topology.layout import Layout


class Sites:
    """With `as_blocks`, each failure takes out its element alone and no switch is closed by hand."""

    def __init__(
        self,
        network: Network,
        failures: Iterable[Failure],
        chance_of_sticking: Callable[[Switch], float],
        *,
        as_blocks: bool = False,
    ) -> None:
        self.circuit = circuit = Circuit(network, with_manual_ties=not as_blocks)
        self.layout = Layout(circuit)
        self.areas = areas = Areas(self.layout)
        self.short_circuits: dict[Site, list[Failure]] = defaultdict(list)
        self.failures: dict[Timeline, list[Failure]] = defaultdict(list)
        """Every failure, by its area over time."""
        for failure in failures:
            element = failure.element
            edge = circuit.edge_of.get(element.id)
            node = circuit.node_of[element.bus if isinstance(element, Load) else element.id] if edge is None else ROOT
            if failure.mode is Mode.OPEN_CIRCUIT or as_blocks:
                self.failures[areas.of_open_node(node) if edge is None else areas.of_open_edge(edge)].append(failure)
            else:
                self.short_circuits[areas.site_at(node) if edge is None else areas.site_in(edge)].append(failure)
        for site, alike in self.short_circuits.items():
            self.failures[areas.of_short_circuit(site)] += alike

        self.stuck: dict[int, StuckSwitch] = {}
        self.breakers: dict[int, float] = {}
        """The edges that may fail to open, and the time at which they are then opened by hand."""
        self.transfers: dict[int, float] = {}
        """The edges that may fail to close, and the time at which they are then closed by hand."""
        for switch in network.edges:
            if isinstance(switch, Switch) and (chance := chance_of_sticking(switch)):
                edge = circuit.edge_of[switch.id]
                self.stuck[edge] = StuckSwitch(switch, chance)
                if by_hand_at := network.switching_time_of(switch):
                    (self.transfers if switch.normally_open else self.breakers)[edge] = by_hand_at
