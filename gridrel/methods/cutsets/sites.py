"""The failures of a network, sorted by what they take out, and the switches that can stick."""

from collections import defaultdict
from collections.abc import Callable

from gridrel.methods.cutsets.terms import StuckSwitch
from gridrel.model.elements import AtBus, Bus, Edge, Switch
from gridrel.model.failures import Failure, Mode, failures_of
from gridrel.model.network import Network
from gridrel.topology.areas import Areas, Site, Timeline
from gridrel.topology.circuit import Circuit
from gridrel.topology.layout import Layout


class Sites:
    def __init__(self, network: Network, chance_of_sticking: Callable[[Switch], float]) -> None:
        self.circuit = circuit = Circuit(network)
        self.layout = Layout(circuit)
        self.areas = areas = Areas(self.layout)
        self.short_circuits: dict[Site, list[Failure]] = defaultdict(list)
        self.failures: dict[Timeline, list[Failure]] = defaultdict(list)
        """Every failure, by its area over time."""
        for failure in failures_of(network):
            element = failure.element
            if failure.mode is Mode.OPEN_CIRCUIT:
                if isinstance(element, Bus):
                    timeline = areas.of_open_node(circuit.node_of[element.id])
                else:
                    timeline = areas.of_open_edge(circuit.edge_of[element.id])
                self.failures[timeline].append(failure)
            elif isinstance(element, Edge):
                self.short_circuits[areas.site(*circuit.ends[circuit.edge_of[element.id]])].append(failure)
            else:
                bus = element.bus if isinstance(element, AtBus) else element.id
                self.short_circuits[areas.site(circuit.node_of[bus])].append(failure)
        for site, failures in self.short_circuits.items():
            self.failures[areas.of_short_circuit(site)] += failures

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
