"""Which nodes must every path from the root pass? The dominator tree of an undirected graph.

In such a graph it is the tree of biconnected blocks, which the low-link search of Hopcroft and Tarjan finds in one
depth-first pass (Communications of the ACM 16(6), 1973). A node's low link is the earliest node that its subtree has
an edge to. Where that is no earlier than its parent, all paths to it pass the parent, and a new block begins.
"""

from collections.abc import Iterable, Sequence

ROOT = 0
"""The node from which every search starts."""
NO_BLOCK = -1


class BlockTree:
    """Splits a graph at the nodes that every path from the root must pass. Linear in time, with no recursion.

    A block is a bridge, or a part in which any two edges lie on a cycle. Its *entry* is the node through which it is
    reached, and the immediate dominator of its other nodes, the *members*. Blocks are numbered from the root outwards.
    The root, and whatever is not connected to it, belongs to NO_BLOCK.
    """

    def __init__(self, node_count: int, edges: Iterable[tuple[int, int]]) -> None:
        neighbours: list[list[int]] = [[] for _ in range(node_count)]
        for one, other in edges:
            neighbours[one].append(other)
            neighbours[other].append(one)
        order, parent, rank = _depth_first(neighbours)
        self.order = order
        """The nodes connected to the root, each after its dominators."""
        lowest = rank.copy()
        for node in order[:0:-1]:
            low = lowest[node]
            for neighbour in neighbours[node]:
                if rank[neighbour] < low:
                    low = rank[neighbour]
            lowest[node] = low
            if low < lowest[parent[node]]:
                lowest[parent[node]] = low

        self.block_of = [NO_BLOCK] * node_count
        self.entry: list[int] = []
        for node in order[1:]:
            if lowest[node] >= rank[parent[node]]:
                self.block_of[node] = len(self.entry)
                self.entry.append(parent[node])
            else:
                self.block_of[node] = self.block_of[parent[node]]

    def block_between(self, one: int, other: int) -> int:
        """The block of an edge."""
        return max(self.block_of[one], self.block_of[other])

    def dominator_of(self, node: int) -> int | None:
        """The nearest node that every path from the root to `node` passes; None if it has no such path."""
        block = self.block_of[node]
        return None if block == NO_BLOCK else self.entry[block]


def other_of(pair: Sequence[int], one: int) -> int:
    """The far end of an edge, or the edge by which a path leaves a node that has only two."""
    return pair[1] if pair[0] == one else pair[0]


def _depth_first(neighbours: Sequence[Sequence[int]]) -> tuple[list[int], list[int], list[int]]:
    """The nodes in the order visited, and each node's parent and rank in that order."""
    order: list[int] = []
    parent = [ROOT] * len(neighbours)
    rank = [-1] * len(neighbours)
    pending = [ROOT]
    while pending:
        node = pending.pop()
        if rank[node] < 0:
            rank[node] = len(order)
            order.append(node)
            for neighbour in neighbours[node]:
                if rank[neighbour] < 0:
                    parent[neighbour] = node
                    pending.append(neighbour)
    return order, parent, rank


def immediate_dominators(successors: Sequence[Sequence[int]]) -> tuple[list[int], list[int]]:
    """In a directed graph: the nodes that the root reaches, each after its dominators, and each node's nearest one.

    Georgiadis's Semi-NCA ("Linear-time algorithms for dominators and related problems", 2005). A node's semidominator
    is the earliest node from which a path leads to it through later nodes alone. Its dominator is the nearest one
    above its parent that is no later than that. Nodes go by their depth-first rank here.
    """
    order, parent, rank = _depth_first(successors)
    predecessors: list[list[int]] = [[] for _ in order]
    for own, node in enumerate(order):
        for onward in successors[node]:
            predecessors[rank[onward]].append(own)
    nearest = [rank[parent[node]] for node in order]
    semi, ancestor, least = nearest.copy(), nearest.copy(), nearest.copy()
    for node in range(len(order) - 1, 0, -1):
        for other in predecessors[node]:
            if other > node:
                # The earliest semidominator on the way up the nodes done so far. That way is shortened.
                path = []
                while ancestor[other] > node:
                    path.append(other)
                    other = ancestor[other]
                for below in reversed(path):
                    least[below], ancestor[below] = min(least[below], least[other]), ancestor[other]
                    other = below
                other = least[other]
            if other < semi[node]:
                semi[node] = least[node] = other
    dominator = [ROOT] + [-1] * (len(successors) - 1)
    for node in range(1, len(order)):
        while nearest[node] > semi[node]:
            nearest[node] = nearest[nearest[node]]
        dominator[order[node]] = order[nearest[node]]
    return order, dominator
