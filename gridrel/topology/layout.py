"""Number a circuit so that what fails together, and what is lost together, is a run of consecutive numbers."""

from collections import defaultdict
from typing import NamedTuple

from gridrel.topology.circuit import ROOT, Circuit
from gridrel.topology.dominators import NO_BLOCK, BlockTree


class Stretch(NamedTuple):
    """The positions `first` to `last`: edges and nodes in series, from station `start` to station `end`."""

    first: int
    last: int
    start: int
    end: int


class Mesh:
    """A block with a cycle, laid out on a line of positions.

    Its stations are its entry (station 0, which has no position) and the nodes where three or more of its edges meet.
    Two nodes are two positions apart only if the position between them is an edge that joins them.
    """

    def __init__(self) -> None:
        self.stations: list[int | None] = [None]
        self.stretches: list[Stretch] = []
        self.node_at: list[int | None] = []
        self.forward: list[float] = []
        """The hours after a failure from which supply can cross each position towards higher ones."""
        self.backward: list[float] = []

    def place(self, node: int | None, forward: float = 0.0, backward: float = 0.0) -> int:
        self.node_at.append(node)
        self.forward.append(forward)
        self.backward.append(backward)
        return len(self.node_at) - 1


class Layout:
    """The blocks of a circuit with every switch closed, and the live buses in the order of its dominator tree."""

    def __init__(self, circuit: Circuit) -> None:
        self.circuit = circuit
        self.blocks = BlockTree(circuit.node_count, circuit.ends)
        self.node_position = [0] * circuit.node_count
        self.edge_position = [0] * len(circuit.ends)
        edges_of: list[list[int]] = [[] for _ in self.blocks.entry]
        for edge, ends in enumerate(circuit.ends):
            if (block := self.blocks.block_between(*ends)) != NO_BLOCK:
                edges_of[block].append(edge)

        self.meshes: dict[int, Mesh] = {}
        self.members: list[list[int]] = []
        for block, (entry, edges) in enumerate(zip(self.blocks.entry, edges_of, strict=True)):
            if len(edges) == 1:
                self.members.append([sum(circuit.ends[edges[0]]) - entry])
            else:
                mesh = self.meshes[block] = self._lay_out(entry, edges)
                self.members.append([node for node in mesh.node_at if node is not None])
        self._number_buses()

    def _lay_out(self, entry: int, edges: list[int]) -> Mesh:
        """Walk the block breadth first, so that stations are numbered roughly in the direction of supply."""
        circuit, mesh = self.circuit, Mesh()
        edges_at = defaultdict(list)
        for edge in edges:
            for end in circuit.ends[edge]:
                edges_at[end].append(edge)
        station_of = {entry: 0}
        walked = set()
        queue = [entry]
        for start in queue:
            for edge in edges_at[start]:
                if edge in walked:
                    continue
                first, node = len(mesh.node_at), start
                while True:
                    walked.add(edge)
                    behind, node = node, sum(circuit.ends[edge]) - node
                    times = circuit.passable_at(edge, behind), circuit.passable_at(edge, node)
                    last = self.edge_position[edge] = mesh.place(None, *times)
                    if node == entry or len(edges_at[node]) > 2:
                        break
                    self.node_position[node] = mesh.place(node)
                    edge = sum(edges_at[node]) - edge
                if node not in station_of:
                    station_of[node] = len(queue)
                    queue.append(node)
                    self.node_position[node] = mesh.place(node)
                    mesh.stations.append(self.node_position[node])
                    mesh.place(None)  # the next edge need not touch this station
                mesh.stretches.append(Stretch(first, last, station_of[start], station_of[node]))
        return mesh

    def _number_buses(self) -> None:
        live = self.circuit.live_buses
        own = [int(node in live) for node in range(self.circuit.node_count)]
        self._count = own.copy()
        blocks = list(zip(self.blocks.entry, self.members, strict=True))
        for entry, members in reversed(blocks):
            for node in members:
                self._count[entry] += self._count[node]
        self._first = [0] * len(own)
        next_free = [0] * len(own)
        for entry, members in blocks:
            for node in members:
                self._first[node] = next_free[entry]
                next_free[entry] += self._count[node]
                next_free[node] = self._first[node] + own[node]
        self.bus_count = self._count[ROOT]

    def buses_behind(self, node: int) -> tuple[int, int]:
        """The numbers, from and up to, of the live buses that `node` dominates. A live bus is the first of its own."""
        first = self._first[node]
        return first, first + self._count[node]

    def feeds_a_bus(self, node: int) -> bool:
        return self._count[node] > 0

    def dominators_of(self, node: int) -> list[int]:
        """`node` and every node, short of the root, that all its supply must pass."""
        path = []
        while node != ROOT:
            path.append(node)
            node = self.blocks.entry[self.blocks.block_of[node]]
        return path
