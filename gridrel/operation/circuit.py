"""A network as numbered nodes and edges."""

import math
from collections.abc import Iterable, Mapping
from itertools import compress, count, pairwise, product

from gridrel.model.elements import CommonCause, Load, Switch
from gridrel.model.network import Network, topology_of
from gridrel.operation.directions import Direction

NEVER = math.inf


class Circuit:
    """Nodes are the root, the buses and the junctions. Edges are the sources, the branches and the switches.

    Without `with_ties`, it is the network in its normal state: a normally open switch is no edge at all.
    """

    def __init__(self, network: Network, *, with_ties: bool = True, with_manual_ties: bool = True) -> None:
        self._network = network
        topology, sources, edges = topology_of(network), network.sources, network.edges
        self.node_of, self.node_count = topology.node_of, len(topology.names)
        self.live_buses = set(compress(range(len(network.buses) + 1), topology.is_live))
        self.edge_of, self.ends, self.one_way = topology.edge_of, topology.ends.copy(), topology.one_way.copy()
        if not with_ties:
            closed = [number not in topology.ties for number in range(len(self.ends))]
            edges = tuple(compress(edges, closed[len(sources) :]))
            self.edge_of = dict(zip(compress(topology.ids, closed), count()))
            self.ends, self.one_way = list(compress(self.ends, closed)), list(compress(self.one_way, closed))
        self.isolates_at = [0.0] * len(sources) + [NEVER] * len(edges)
        """The hours after a failure from which an edge keeps a short circuit from spreading."""
        self.conducts_at = [0.0] * len(self.ends)
        """The hours after a failure from which an edge can carry supply."""
        self.backward_at: dict[int, tuple[int, float]] = {}
        """For an edge with an inferred direction: its downstream end, and from when supply may enter there."""
        self.withdrawn_at = dict.fromkeys(range(len(sources)), 0.0)
        """The hours after which the area of an edge is that edge alone, for those that have such a time."""
        self.switches = {number: edge for number, edge in enumerate(edges, len(sources)) if isinstance(edge, Switch)}

        for number, switch in self.switches.items():
            operable_at = 0.0 if switch.is_automatic else network.switching_time_of(switch)
            if switch.normally_open:
                self.isolates_at[number] = 0.0
                self.conducts_at[number] = operable_at if with_manual_ties or switch.is_automatic else NEVER
            else:
                self.isolates_at[number] = operable_at

    def nodes_of(self, name: str) -> tuple[int, ...]:
        """The ends of an edge, or the one node of a bus or a load."""
        if name in self.edge_of:
            return self.ends[self.edge_of[name]]
        element = self._network.elements[name]
        if isinstance(element, Switch):
            return self.node_of[element.from_bus], self.node_of[element.to_bus]
        return (self.node_of[element.bus if isinstance(element, Load) else name],)

    def link(self, causes: Iterable[CommonCause]) -> None:
        """Join the members of each common cause by edges that never conduct, so that its area is connected.

        Each end is joined to each of the next member, which keeps even two withdrawn switches in one block.
        """
        for cause in causes:
            for one, other in pairwise(map(self.nodes_of, cause.members)):
                for ends in product(one, other):
                    if ends[0] != ends[1]:
                        self.ends.append(ends)
                        self.one_way.append(False)
                        self.isolates_at.append(0.0)
                        self.conducts_at.append(NEVER)

    def direct(self, directions: Mapping[str, Direction]) -> None:
        """Take the directions of the full rule as times on the edges."""
        for name, way in directions.items():
            edge = self.edge_of[name]
            hours = NEVER if way.is_absolute else self._network.switching_time_of(self.switches[edge])
            self.backward_at[edge] = self.node_of[way.downstream], hours

    def passable_at(self, edge: int, start: int) -> float:
        """The hours after a failure from which supply can cross `edge`, coming from node `start`."""
        if edge in self.backward_at and start == self.backward_at[edge][0]:
            return self.backward_at[edge][1]
        return NEVER if self.one_way[edge] and start != self.ends[edge][0] else self.conducts_at[edge]
