"""How a network is connected, as columns of numbers. Searches use these, and so look no name up."""

from collections.abc import Sequence
from itertools import count
from operator import attrgetter

from gridrel.model.elements import Bus, Edge, Source, Switch
from gridrel.model.selection import Selection

_ID = attrgetter("id")


class Topology:
    """Nodes are the root (0), the buses and the junctions. Edges are the sources, which hang from the root, and then
    the branches and switches. Whoever changes a column copies it first.
    """

    def __init__(self, select: Selection, junctions: Sequence[str]) -> None:
        sources, edges = select.of(Source), select.of(Edge)
        self.names = ["", *map(_ID, select.of(Bus)), *junctions]
        self.node_of = node_of = dict(zip(self.names[1:], count(1)))
        self.ids: list[str] = [*map(_ID, sources), *map(_ID, edges)]
        self.edge_of = dict(zip(self.ids, count()))
        self.ends = [(0, node_of[source.bus]) for source in sources]
        self.ends += [(node_of[edge.from_bus], node_of[edge.to_bus]) for edge in edges]
        self.one_way = [True] * len(sources) + [False] * len(edges)
        for edge in select.where(lambda kind, stated: "one_way" in stated or getattr(kind, "one_way", False)):
            self.one_way[self.edge_of[edge.id]] = isinstance(edge, Edge) and edge.one_way
        open_ones = (one for one in select.stating("normally_open") if isinstance(one, Switch) and one.normally_open)
        self.ties = {self.edge_of[switch.id]: switch for switch in open_ones}
        """The normally open switches."""
        self.is_live = is_live = bytearray(len(self.names))
        """For each node, 1 if it has supply in the normal state."""
        onward, queue = self.normal_flow(), [0]
        for node in queue:
            for other in onward[node]:
                if not is_live[other]:
                    is_live[other] = 1
                    queue.append(other)

    def normal_flow(self) -> list[list[int]]:
        """Where supply can go from each node in the normal state."""
        onward: list[list[int]] = [[] for _ in self.names]
        ties, one_way = self.ties, self.one_way
        for edge, (start, end) in enumerate(self.ends):
            if edge not in ties:
                onward[start].append(end)
                if not one_way[edge]:
                    onward[end].append(start)
        return onward
