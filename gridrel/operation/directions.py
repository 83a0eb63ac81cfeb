"""Which way does each breaker and transformer carry supply, and which breaker does each transfer open?

Both are questions about dominators in the normal state. An element has an upstream end if that end dominates the other.
An incomer is the nearest breaker on the way up the dominator tree that all supply must cross.
"""

from functools import cached_property
from itertools import permutations
from typing import NamedTuple

from gridrel.graph.dominators import NO_BLOCK, ROOT, BlockTree, immediate_dominators
from gridrel.model.checks import reachable
from gridrel.model.elements import Breaker, CanBackFeed, Edge, Generator, Switch, Transformer
from gridrel.model.fields import from_values
from gridrel.model.network import Network, of_kind, topology_of, voltages_of, with_edges
from gridrel.model.reserves import standing_by


class Direction(NamedTuple):
    """An element's normal direction, and how it holds supply back that comes the other way."""

    upstream: str
    downstream: str
    is_absolute: bool
    """It never passes supply backwards. Otherwise it does from its switching time on."""


class Directions:
    """What the full rule infers about a network. Elements that state their direction are not in `of`."""

    def __init__(self, network: Network) -> None:
        self._network = network
        self._topology = topology = topology_of(network)
        self._number, self._ties = topology.node_of, list(topology.ties.values())
        self.of: dict[str, Direction] = {}
        self.incomers: dict[tuple[str, str], Breaker] = {}
        """By the id of a transfer and the end that it takes over."""
        self._undecided: list[Transformer] = []
        if of_kind(network, CanBackFeed):
            self._order, self._dominator = immediate_dominators(self._normal_flow())
            self._infer()

    @cached_property
    def _closed(self) -> list[Edge]:
        return [edge for edge in self._network.edges if not (isinstance(edge, Switch) and edge.normally_open)]

    def _normal_flow(self) -> list[list[int]]:
        """Where supply can go from each node. Generators count only for what no source reaches."""
        number, sources, onward = self._number, self._network.sources, self._topology.normal_flow()
        infeeds = [source.bus for source in sources if not isinstance(source, Generator)]
        if len(infeeds) < len(sources):
            reached = {number[name] for name in reachable(infeeds, self._closed)}
            onward[ROOT] = [number[bus] for bus in infeeds]
            onward[ROOT] += [number[source.bus] for source in sources if number[source.bus] not in reached]
            for node in set(range(1, len(onward))) - reached:
                onward[node] = [other for other in onward[node] if other not in reached]
        return onward

    def _infer(self) -> None:
        number, dominator, exporting = self._number, self._dominator, self._exporting()
        breaker_above: dict[int, Breaker] = {}
        for edge in of_kind(self._network, CanBackFeed):
            if isinstance(edge, Switch) and edge.normally_open:
                continue
            upstream, downstream = edge.from_bus, edge.to_bus
            if dominator[number[upstream]] == number[downstream] and not edge.one_way:
                upstream, downstream = downstream, upstream
            is_inferred = not (edge.back_feed or "one_way" in vars(edge))
            if dominator[number[downstream]] != number[upstream]:
                if is_inferred and isinstance(edge, Transformer):
                    self._undecided.append(edge)
            else:
                if is_inferred and number[downstream] not in exporting:
                    self.of[edge.id] = Direction(upstream, downstream, isinstance(edge, Transformer))
                if isinstance(edge, Breaker):
                    breaker_above[number[downstream]] = edge
        self._find_incomers(breaker_above)
        self._decide_by_voltage()

    def _exporting(self) -> set[int]:
        """The nodes with a generator and no load behind them. A standby set counts as behind its open switch."""
        network, number = self._network, self._number
        if not (sets := {source.bus for source in network.sources if isinstance(source, Generator)}):
            return set()
        idle = standing_by(network.sources, network.edges, network.loads)
        islands = reachable([source.bus for source in idle if isinstance(source, Generator)], self._closed)
        islands -= reachable([source.bus for source in idle if not isinstance(source, Generator)], self._closed)
        for tie in self._ties:
            sets.update(end for end, far in permutations((tie.from_bus, tie.to_bus)) if far in islands)
        generating, loaded = {number[bus] for bus in sets}, {number[load.bus] for load in network.loads}
        for node in reversed(self._order):
            for marked in (generating, loaded):
                if node in marked:
                    marked.add(self._dominator[node])
        return generating - loaded

    def _find_incomers(self, breaker_above: dict[int, Breaker]) -> None:
        transfers = [tie for tie in self._ties if isinstance(tie, Breaker) and tie.is_automatic]
        if not transfers:
            return
        nearest: dict[int, Breaker | None] = {ROOT: None}
        only_ways_in = self._only_ways_in()
        for node in self._order[1:]:
            own = breaker_above.get(node) if node in only_ways_in else None
            nearest[node] = own or nearest[self._dominator[node]]
        for tie in transfers:
            for end in (tie.to_bus,) if tie.one_way else (tie.from_bus, tie.to_bus):
                if incomer := nearest.get(self._number[end]):
                    self.incomers[tie.id, end] = incomer
                    if incomer.id in self.of:
                        self.of[incomer.id] = self.of[incomer.id]._replace(is_absolute=True)

    def _only_ways_in(self) -> set[int]:
        """The nodes that all supply enters by one edge: every other neighbour that can feed one lies behind it."""
        topology, dominator = self._topology, self._dominator
        size = [1] * len(dominator)
        for node in self._order[:0:-1]:
            size[dominator[node]] += size[node]
        place, free = [-1] * len(size), [1] * len(size)
        for node in self._order[1:]:
            place[node] = free[dominator[node]]
            free[dominator[node]] += size[node]
            free[node] = place[node] + 1
        ways = [0] * len(size)
        for start, onward in enumerate(topology.normal_flow()):
            for end in onward:
                ways[end] += place[start] >= 0 and not place[end] <= place[start] < place[end] + size[end]
        return {node for node, count in enumerate(ways) if count == 1}

    def _decide_by_voltage(self) -> None:
        """The higher voltage is upstream, unless the normal supply of some bus has to step up there."""
        network, kv = self._network, voltages_of(self._network)
        decided = {}
        for edge in self._undecided:
            if edge.from_bus in kv and edge.to_bus in kv and kv[edge.from_bus] != kv[edge.to_bus]:
                low, high = sorted((edge.from_bus, edge.to_bus), key=kv.__getitem__)
                decided[edge.id] = Direction(high, low, True)
        while decided:
            edges = [as_one_way(edge, decided[edge.id]) if edge.id in decided else edge for edge in self._closed]
            live = reachable([source.bus for source in network.sources], edges)
            needed = [name for name, way in decided.items() if way.downstream in live and way.upstream not in live]
            if not (needed := [name for name in needed if network.has_supply(decided[name].upstream)]):
                break
            decided = {name: way for name, way in decided.items() if name not in needed}
        self.of |= decided

    @cached_property
    def doubtful_transformers(self) -> list[str]:
        """Those with no direction, through which a transfer or tie could send supply either way."""
        if not (undecided := [edge for edge in self._undecided if edge.id not in self.of]) or not self._ties:
            return []
        ends, edge_of = self._topology.ends, self._topology.edge_of
        tree = BlockTree(len(self._dominator), ends)
        with_ties = {tree.block_between(*ends[tie]) for tie in self._topology.ties} - {NO_BLOCK}
        return [edge.id for edge in undecided if tree.block_between(*ends[edge_of[edge.id]]) in with_ties]

    def as_one_way(self) -> Network:
        """The network as the classical methods see it under the full rule."""
        edges = (edge for edge in self._closed if edge.id in self.of)
        return with_edges(self._network, {edge.id: as_one_way(edge, self.of[edge.id]) for edge in edges})


def as_one_way(edge: Edge, direction: Direction) -> Edge:
    """A copy of an edge that passes supply only downstream."""
    ends = {"from_bus": direction.upstream, "to_bus": direction.downstream}
    return from_values(type(edge), vars(edge) | ends | {"one_way": True})
