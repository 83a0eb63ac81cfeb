"""A network as numbered nodes and edges."""

import math

from gridrel.model.elements import Switch
from gridrel.model.network import Network

ROOT = 0
"""The one perfect point from which every source hangs."""
NEVER = math.inf


class Circuit:
    """Nodes are the root, the buses and the junctions. Edges are the sources, the branches and the switches."""

    def __init__(self, network: Network, *, with_manual_ties: bool = True) -> None:
        self.node_of = {bus.id: number for number, bus in enumerate(network.buses, 1)}
        self.live_buses = {number for name, number in self.node_of.items() if network.has_supply(name)}
        self.edge_of: dict[str, int] = {}
        self.ends: list[tuple[int, int]] = []
        self.one_way: list[bool] = []
        self.isolates_at: list[float] = []
        """The hours after a failure from which an edge keeps a short circuit from spreading."""
        self.conducts_at: list[float] = []
        """The hours after a failure from which an edge can carry supply."""

        for source in network.sources:
            self._add(source.id, (ROOT, self.node_of[source.bus]), True, 0.0, 0.0)
        for edge in network.edges:
            ends = self._node(edge.from_bus), self._node(edge.to_bus)
            if not isinstance(edge, Switch):
                self._add(edge.id, ends, edge.one_way, NEVER, 0.0)
                continue
            operable_at = 0.0 if edge.is_automatic else network.switching_time_of(edge)
            if edge.normally_open and not (edge.is_automatic or with_manual_ties):
                operable_at = NEVER
            times = (0.0, operable_at) if edge.normally_open else (operable_at, 0.0)
            self._add(edge.id, ends, edge.one_way, *times)
        self.node_count = len(self.node_of) + 1

    def _node(self, name: str) -> int:
        return self.node_of.setdefault(name, len(self.node_of) + 1)

    def _add(self, name: str, ends: tuple[int, int], one_way: bool, isolates_at: float, conducts_at: float) -> None:
        self.edge_of[name] = len(self.ends)
        self.ends.append(ends)
        self.one_way.append(one_way)
        self.isolates_at.append(isolates_at)
        self.conducts_at.append(conducts_at)

    def passable_at(self, edge: int, start: int) -> float:
        """The hours after a failure from which supply can cross `edge`, coming from node `start`."""
        return NEVER if self.one_way[edge] and start != self.ends[edge][0] else self.conducts_at[edge]
