"""What each rated edge carries at one moment of a restoration.

A tie that takes over a load L acts on the normal tree like L more at its one end and L less at the other. So the flow
in any edge of the tree is its normal flow, less what is dark below it, plus those amounts. It can have grown only on
the way from one end of a tie to the other, and no other edge is looked at.
"""

import math
from bisect import bisect_left, bisect_right
from collections.abc import Iterator
from functools import cached_property
from itertools import accumulate, pairwise
from operator import itemgetter

from gridrel.graph.dominators import ROOT
from gridrel.graph.runs import Run, holds, merged
from gridrel.operation.course.restoration import Restoration, Take
from gridrel.operation.course.wiring import NO_EDGE, TRIP
from gridrel.operation.ratings.capacity import FULL, Capacity, draws_of, split_of
from gridrel.operation.ratings.meshes import Draws, Mesh, Split


class Flows:
    """`loadings` holds flow over limit for each edge whose flow may have grown."""

    def __init__(self, capacity: Capacity, restoration: Restoration, time_h: float) -> None:
        self._capacity, self._wiring, self._given = capacity, capacity.wiring, restoration.given
        self.time_h = time_h
        self.feeds = feeds = [feed for feed in restoration.feeds if feed.time_h <= time_h]
        self.dark = restoration.left_dark if len(feeds) == len(restoration.feeds) else restoration.dark_at(time_h)
        self._runs = sorted([(*run, number) for number, feed in enumerate(feeds) for run in feed.runs])
        carried = [capacity.demand_of(feed.runs) for feed in feeds]
        for number in range(len(feeds) - 1, 0, -1):
            if (host := self._feed_of(feeds[number].start)) is not None:
                carried[host] += carried[number]
        child_of = self._wiring.child_of
        self.bypasses = {
            f.edge: (f.start, f.end, flow) for f, flow in zip(feeds, carried, strict=True) if f.edge not in child_of
        }
        """The edges outside the tree that carry supply, each with where from, where to, and how much."""
        self.meshes = dict.fromkeys(meshes_struck(capacity, restoration))
        self.loadings: dict[int, float] = {}
        self.takes: list[Take] = []
        for edge in self._changed_edges():
            if mesh := capacity.mesh_of.get(edge):
                self.meshes[mesh] = None
            elif limit := capacity.limits.get(edge):
                flow = abs(limit.part_of(self.through(edge)))
                self.loadings[edge] = flow / limit.size
                added = flow - capacity.normal_loadings.get(edge, 0.0) * capacity.ratings[edge].size
                if added > limit.size * (FULL - 1):
                    self.takes.append(Take(edge, added, limit.size - flow))
        self._draws: dict[Mesh, Draws] = {}
        self.splits = {mesh: split for mesh in self.meshes if (split := self._split(mesh))}

    def _changed_edges(self) -> dict[int, None]:
        wiring, above, edges = self._wiring, self._capacity.checked_above, dict[int, None]()
        for edge, (start, end, _) in self.bypasses.items():
            edges[edge] = None
            for node, other in ((above[start], end), (above[end], start)):
                while node != ROOT and not node <= other < wiring.end[node]:
                    edges[wiring.feeder[node]] = None
                    node = above[wiring.parent[node]]
        return edges

    def through(self, edge: int) -> complex:
        """The flow in an edge if no loop were closed: down the tree, or into the dark."""
        if (node := self._wiring.child_of.get(edge)) is None:
            return self.bypasses[edge][2] if edge in self.bypasses else 0j
        return self._drawn_before(self._wiring.end[node]) - self._drawn_before(node)

    def _drawn_before(self, node: int) -> complex:
        """By all nodes with a lower number, with what ties take from them and less what ties bring."""
        starts, stops, dark_before, ends, moved_before = self._sums
        before, place = self._capacity.demand_before, bisect_right(stops, node)
        lit_up_to = starts[place] if place < len(starts) and starts[place] < node else node
        return before[lit_up_to] - dark_before[place] + moved_before[bisect_left(ends, node)]

    @cached_property
    def _sums(self) -> tuple[list[int], list[int], list[complex], list[int], list[complex]]:
        before, moves = self._capacity.demand_before, []
        for start, end, carried in self.bypasses.values():
            moves += [(start, carried), (end, -carried)]
        moves.sort(key=itemgetter(0))
        return (
            [start for start, _ in self.dark],
            [stop for _, stop in self.dark],
            list(accumulate([before[stop] - before[start] for start, stop in self.dark], initial=0j)),
            [node for node, _ in moves],
            list(accumulate([amount for _, amount in moves], initial=0j)),
        )

    def _split(self, mesh: Mesh) -> Split | None:
        """None if the mesh is as in the normal state."""
        capacity, wiring, closed = self._capacity, self._wiring, tuple(filter(self.conducts, mesh.edges))
        flows = [self.bypasses[edge] for edge in mesh.edges if edge in self.bypasses]
        flows += [(wiring.parent[n], n, self.through(e)) for e in mesh.edges if (n := wiring.child_of.get(e))]
        draws, is_whole = draws_of(flows), len(closed) == len(mesh.edges)
        if is_whole and draws == capacity.normal_draws[mesh]:
            return None
        self._draws[mesh], split = draws, split_of(capacity, mesh, closed, draws)
        self.loadings |= split.loadings
        normal = dict(capacity.normal_draws[mesh])
        added = sum([max((power - normal.get(node, 0j)).real, 0.0) for node, power in draws if node != mesh.top])
        spare = min([(1 - share) * capacity.limits[edge].size for edge, share in split.loadings.items()], default=0.0)
        if added or not is_whole:
            self.takes.append(
                Take(mesh.edges[0], added, spare, ()) if is_whole else Take(mesh.edges[0], math.inf, 0.0, mesh.behind)
            )
        return split

    def conducts(self, edge: int) -> bool:
        """Whether an edge that is normally closed still is, with the same supply at both ends."""
        one, other = self._wiring.ends[edge]
        if self._given.held_open_h.get(edge, TRIP) > self.time_h or holds(self.dark, one) or holds(self.dark, other):
            return False
        return self.origin(one) == self.origin(other)

    def origin(self, node: int) -> int:
        """The last tie on the way to a node that has supply, or NO_EDGE."""
        number = self._feed_of(node)
        return NO_EDGE if number is None else self._origins[number]

    @cached_property
    def _origins(self) -> list[int]:
        origins: list[int] = []
        for feed in self.feeds:
            gear, host = self._wiring.gear[feed.edge], self._feed_of(feed.start)
            origins.append(feed.edge if gear and gear.is_tie else NO_EDGE if host is None else origins[host])
        return origins

    def _feed_of(self, node: int) -> int | None:
        place = bisect_right(self._runs, (node, math.inf)) - 1
        return self._runs[place][2] if place >= 0 and node < self._runs[place][1] else None

    def by_feed(self, run: Run) -> Iterator[Run]:
        """A run of nodes that have supply, cut wherever it comes by another way."""
        first, last = (bisect_left(self._runs, (node,)) for node in (run[0] + 1, run[1]))
        return pairwise([run[0], *(start for start, _, _ in self._runs[first:last]), run[1]])

    def was_dark(self, node: int) -> bool:
        """Whether a node that has supply has got it back."""
        return self._feed_of(node) is not None

    def ways_into(self, mesh: Mesh) -> list[int]:
        """The closed edges by which supply sets out into a mesh."""
        entries = {node for node, power in self._draws.get(mesh, self._capacity.normal_draws[mesh]) if power.real < 0}
        return [edge for edge, ends in mesh.ends.items() if not entries.isdisjoint(ends) and self.conducts(edge)]

    def unlit(self, restoration: Restoration) -> list[tuple[int, int]]:
        """The dark, with the sections next to it that are dead in the normal state."""
        nodes = [node for start, stop in restoration.islands for node in range(start, stop)]
        return merged([*self.dark, *((node, node + 1) for node in nodes if self._feed_of(node) is None)])

    def way_to(self, node: int) -> Iterator[tuple[int, int]]:
        """Back from a node that has supply: each edge with a limit or in a mesh, and its nearer end."""
        wiring, above = self._wiring, self._capacity.checked_above
        while node != ROOT:
            feed = None if (number := self._feed_of(node)) is None else self.feeds[number]
            entry, node = feed.end if feed else ROOT, above[start := node]
            while node != ROOT and not node <= entry < wiring.end[node]:
                yield wiring.feeder[node], node
                node = above[wiring.parent[node]]
            if feed is None:
                return
            climbed, node = [], above[entry]
            while node != ROOT and not node <= start < wiring.end[node]:
                climbed.append((wiring.feeder[node], wiring.parent[node]))
                node = above[wiring.parent[node]]
            yield from reversed(climbed)
            yield feed.edge, feed.end
            node = feed.start

    @cached_property
    def overloads(self) -> dict[int, float]:
        """The worst first."""
        found = [(edge, loading) for edge, loading in self.loadings.items() if loading > FULL]
        return dict(sorted(found, key=lambda pair: -round(pair[1], 9)))


def meshes_struck(capacity: Capacity, restoration: Restoration) -> list[Mesh]:
    """Those of which an outage takes some edge or node."""
    if not (mesh_of := capacity.mesh_of):
        return []
    given, feeder = restoration.given, capacity.wiring.feeder
    edges = [*given.held_open_h, *(feeder[node] for node in (*given.trip.freed_h, *given.state.dead))]
    return [mesh_of[edge] for edge in sorted(edges) if edge in mesh_of]
