"""The network as numbered nodes and edges, along a forest that carries the supply in the normal state."""

from bisect import bisect_left
from collections import defaultdict
from collections.abc import Iterable, Mapping
from typing import NamedTuple, TypeVar

from gridrel.model.elements import Disconnector, Edge, Fuse, Switch
from gridrel.model.failures import stuck_probability
from gridrel.model.network import Network
from gridrel.model.selection import grouped

Steps = list[tuple[int, int]]
"""Edges at a node, each with the node at its other end."""
Item = TypeVar("Item")


class Switchgear(NamedTuple):
    """How a switch acts."""

    time_h: float
    is_automatic: bool
    can_stick: bool
    is_sectionaliser: bool
    is_saved: bool
    """A temporary fault has gone before it acts."""
    recloses: bool


class Forest:
    """Live nodes are numbered depth first, so all that a node feeds is one range. So is each island of dead nodes.

    Edges, sources and loads keep the order of the network. It holds plain data only, for other processes.
    """

    def __init__(self, network: Network) -> None:
        edges = network.edges
        self.gear = [_gear(network, edge) for edge in edges]
        self.ties = {number for number, edge in enumerate(edges) if isinstance(edge, Switch) and edge.normally_open}
        self.times_h = sorted({0.0, *(gear.time_h for gear in self.gear if gear)})

        feeder = self._forest(network)
        self.number = {name: number for number, name in enumerate(_depth_first(feeder))}
        self.live = len(self.number)
        self.fed_by = {step[0]: self.number[name] for name, step in feeder.items() if step}
        """The node below each edge of the forest."""
        self.parent = [self.number[step[1]] if (step := feeder[name]) else -1 for name in self.number]
        ends = list(range(1, self.live + 1))
        for node in reversed(range(self.live)):
            if (parent := self.parent[node]) >= 0:
                ends[parent] = max(ends[parent], ends[node])
        self.behind = [range(node, end) for node, end in enumerate(ends)]
        """For a live node, itself and all that it feeds. For a dead one, its island."""
        self._number_islands(network)

        self.touching: list[Steps] = [[] for _ in self.number]
        self.leaving: list[Steps] = [[] for _ in self.number]
        self.other_feeds: list[tuple[int, tuple[int, int]]] = []
        """The ways into a node that are no part of the forest, by that node."""
        for number, edge in enumerate(edges):
            a, b = self.number[edge.from_bus], self.number[edge.to_bus]
            for start, end, conducts in ((a, b, True), (b, a, not edge.one_way)):
                self.touching[start].append((number, end))
                if conducts:
                    self.leaving[start].append((number, end))
                    if number not in self.fed_by:
                        self.other_feeds.append((end, (number, start)))
        self.other_feeds.sort()
        exits = ([step for step in steps if step[0] not in self.fed_by] for steps in self.leaving)
        self.exits = [(node, steps) for node, steps in enumerate(exits) if steps]
        """The same ways, by the node that they leave."""
        self.source_nodes = [self.number[source.bus] for source in network.sources]
        self.sources = sorted((node, number) for number, node in enumerate(self.source_nodes))
        self.loads_at = dict(grouped((self.number[load.bus], n) for n, load in enumerate(network.loads)))

    def _forest(self, network: Network) -> dict[str, tuple[int, str] | None]:
        """The edge and the node that feed each live node; None at a source."""
        leaving = defaultdict(list)
        for number, edge in enumerate(network.edges):
            if number not in self.ties:
                leaving[edge.from_bus].append((number, edge.to_bus))
                if not edge.one_way:
                    leaving[edge.to_bus].append((number, edge.from_bus))
        feeder: dict[str, tuple[int, str] | None] = dict.fromkeys(source.bus for source in network.sources)
        # Breadth first keeps the forest shallow, and so what lies behind most nodes small.
        queue = list(feeder)
        for name in queue:
            for number, other in leaving[name]:
                if other not in feeder:
                    feeder[other] = number, name
                    queue.append(other)
        return feeder

    def _number_islands(self, network: Network) -> None:
        neighbours: dict[str, list[str]] = {bus.id: [] for bus in network.buses}
        for edge in network.edges:
            neighbours.setdefault(edge.from_bus, []).append(edge.to_bus)
            neighbours.setdefault(edge.to_bus, []).append(edge.from_bus)
        for start in neighbours:
            first, pending = len(self.number), [start]
            while pending:
                if (name := pending.pop()) not in self.number:
                    self.number[name] = len(self.number)
                    pending += neighbours[name]
            self.behind += [range(first, len(self.number))] * (len(self.number) - first)


def within(items: list[tuple[int, Item]], runs: Iterable[range]) -> list[tuple[int, Item]]:
    """Of some items, in the order of their nodes, those in some runs of nodes."""
    found: list[tuple[int, Item]] = []
    for run in runs if items else ():
        found += items[bisect_left(items, (run.start,)) : bisect_left(items, (run.stop,))]
    return found


def _gear(network: Network, edge: Edge) -> Switchgear | None:
    if not isinstance(edge, Switch):
        return None
    is_sectionaliser = isinstance(edge, Disconnector)
    return Switchgear(
        network.switching_time_of(edge),
        edge.is_automatic,
        stuck_probability(edge) > 0,
        is_sectionaliser,
        is_sectionaliser or (isinstance(edge, Fuse) and edge.fuse_saving),
        edge.recloses,
    )


def _depth_first(feeder: Mapping[str, tuple[int, str] | None]) -> list[str]:
    children = grouped((step[1] if step else None, name) for name, step in feeder.items())
    order, pending = [], children[None]
    while pending:
        order.append(name := pending.pop())
        pending += children[name]
    return order
