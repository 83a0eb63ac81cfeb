"""Number a circuit so that what fails together, and what is lost together, is a run of consecutive numbers.

Buses are numbered in preorder along the dominator tree, so that the buses behind any node are one run.
"""

from typing import NamedTuple

from gridrel.graph.dominators import NO_BLOCK, ROOT, BlockTree, other_of
from gridrel.model.selection import grouped
from gridrel.operation.circuit import Circuit

ENTRY = -1
"""In place of a segment: the entry of a mesh, which has no position."""


class Segment(NamedTuple):
    """The positions `low` to `high`: a series path, between the segments `start` and `end`, or one principal node.

    A principal node is its own start and end.
    """

    low: int
    high: int
    start: int
    end: int


class Mesh:
    """A block with a loop, laid out on a line of positions.

    Its principal nodes are its entry and the nodes where three or more of its edges meet.
    Between them, a node has a position of its own only if it feeds a bus. Whatever lies in series between two
    such nodes is one position, since it does not matter where that is broken.
    """

    def __init__(self) -> None:
        self.segments: list[Segment] = []
        self.segment_at: list[int] = []
        self.node_at: list[int | None] = []
        self.forward: list[float] = []
        """The hours after a failure from which supply can cross each position towards higher ones."""
        self.backward: list[float] = []

    def place(self, node: int | None) -> int:
        """Give the next position to a node, or for None to what lies between two."""
        self.node_at.append(node)
        self.segment_at.append(len(self.segments))
        self.forward.append(0.0)
        self.backward.append(0.0)
        return len(self.node_at) - 1


class Layout:
    """The blocks of a circuit with every switch closed, and the live buses in the order of its dominator tree."""

    def __init__(self, circuit: Circuit) -> None:
        self.circuit = circuit
        self.blocks = BlockTree(circuit.node_count, circuit.ends)
        self.node_span = [(0, 0)] * circuit.node_count
        """The positions in its mesh, low and high, that are of no use while a node is out."""
        self.edge_position = [0] * len(circuit.ends)
        self._count = self._count_buses()
        block_of = self.blocks.block_of
        edges_of: list[list[int]] = [[] for _ in self.blocks.entry]
        for edge, (one, other) in enumerate(circuit.ends):
            if (block := max(block_of[one], block_of[other])) != NO_BLOCK:
                edges_of[block].append(edge)

        self.meshes: dict[int, Mesh] = {}
        self.members: list[list[int]] = []
        for block, (entry, edges) in enumerate(zip(self.blocks.entry, edges_of, strict=True)):
            if len(edges) == 1:
                self.members.append([other_of(circuit.ends[edges[0]], entry)])
            else:
                mesh = self.meshes[block] = self._lay_out(entry, edges)
                self.members.append([node for node in mesh.node_at if node is not None])
        self._number_buses()

    def _lay_out(self, entry: int, edges: list[int]) -> Mesh:
        """Walk the block breadth first, so that principal nodes are numbered roughly in the direction of supply."""
        circuit, mesh = self.circuit, Mesh()
        edges_at = grouped((end, edge) for edge in edges for end in circuit.ends[edge])
        principal_of = {entry: ENTRY}
        walked = set()
        queue = [entry]
        for start in queue:
            for edge in edges_at[start]:
                if edge in walked:
                    continue
                node = start
                low = high = mesh.place(None)
                while True:
                    behind, node = node, other_of(circuit.ends[edge], node)
                    self.edge_position[edge] = high
                    if circuit.conducts_at[edge] or circuit.one_way[edge] or edge in circuit.backward_at:
                        mesh.forward[high] = max(mesh.forward[high], circuit.passable_at(edge, behind))
                        mesh.backward[high] = max(mesh.backward[high], circuit.passable_at(edge, node))
                    if node == entry or len(edges_at[node]) > 2:
                        break
                    before = high
                    if self._count[node]:
                        mesh.place(node)
                        high = mesh.place(None)
                    self.node_span[node] = before, high
                    edge = other_of(edges_at[node], edge)
                walked.add(edge)
                is_new = node not in principal_of
                end = principal_of.setdefault(node, len(mesh.segments) + 1)
                mesh.segments.append(Segment(low, high, principal_of[start], end))
                if is_new:
                    queue.append(node)
                    position = mesh.place(node)
                    self.node_span[node] = position, position
                    mesh.segments.append(Segment(position, position, end, end))
        return mesh

    def _count_buses(self) -> list[int]:
        """The live buses that each node dominates."""
        count = [0] * self.circuit.node_count
        for node in self.circuit.live_buses:
            count[node] = 1
        entry, block_of = self.blocks.entry, self.blocks.block_of
        for node in self.blocks.order[:0:-1]:
            count[entry[block_of[node]]] += count[node]
        return count

    def _number_buses(self) -> None:
        live, count = self.circuit.live_buses, self._count
        number = self._bus_number = [0] * len(count)
        next_free = [0] * len(count)
        for entry, members in zip(self.blocks.entry, self.members, strict=True):
            for node in members:
                number[node] = next_free[entry]
                next_free[entry] += count[node]
                next_free[node] = number[node] + (node in live)
        self.bus_count = count[ROOT]

    def position_of(self, node: int) -> int:
        """The position of a node in its mesh."""
        return sum(self.node_span[node]) // 2

    def buses_behind(self, node: int) -> tuple[int, int]:
        """The numbers, from and up to, of the live buses that `node` dominates. A live bus is the first of its own."""
        number = self._bus_number[node]
        return number, number + self._count[node]

    def number_of(self, live_bus: int) -> int:
        """The number by which sums know a bus."""
        return self._bus_number[live_bus]

    def bus_numbers(self) -> dict[str, int]:
        """The number of every live bus, by its id."""
        live, number = self.circuit.live_buses, self._bus_number
        return {name: number[node] for name, node in self.circuit.node_of.items() if node in live}

    def feeds_a_bus(self, node: int) -> bool:
        """Whether losing a node costs a live bus its supply."""
        return self._count[node] > 0

    def dominators_of(self, node: int) -> list[int]:
        """`node` and every node, short of the root, that all its supply must pass."""
        path = []
        while node != ROOT:
            path.append(node)
            node = self.blocks.entry[self.blocks.block_of[node]]
        return path
