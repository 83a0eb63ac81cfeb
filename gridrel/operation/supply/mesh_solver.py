"""What is the supply of every node of a mesh, under each event and each pair of events?

The equation of `times` is iterated to its fixed point, as in any data-flow analysis. That is done at the principal
nodes only, with all events that act alike on them taken as one group; `series_solver` fills in the nodes between.
Work and memory grow with the number of (principal node, cut of groups) pairs. That is linear in a city, whose cuts
are local, and quadratic in one long ladder. docs/architecture.md works a mesh of six buses.
"""

from bisect import bisect_left, bisect_right
from collections.abc import Iterable, Iterator
from heapq import heappop, heappush

from gridrel.language import tr
from gridrel.model.progress import task
from gridrel.model.selection import grouped
from gridrel.operation.supply.layout import Layout, SeriesPath
from gridrel.operation.supply.series_solver import Subpath, supplies_along
from gridrel.operation.supply.times import NO_SUPPLY, PERFECT_SUPPLY, Delays, Event, Group, Supply, Times, parts_of

_Coverage = tuple[tuple[int, tuple[float, bool]], ...]
"""For each segment that an event touches: until when it is out, and whether all of it is out that long."""


class MeshSolver:
    """Solves one mesh. A segment is a principal node or a series path; they are numbered by their positions."""

    def __init__(self, layout: Layout, block: int, groups: Iterable[Group]) -> None:
        self._mesh = mesh = layout.meshes[block]
        self._wanted = [at for at, node in enumerate(mesh.node_at) if node is not None and layout.feeds_a_bus(node)]
        self._segments: list[tuple[int, int, SeriesPath | int]] = [(s.low, s.high, s) for s in mesh.paths]
        self._segments += [(at, at, principal) for principal, at in enumerate(mesh.principals) if at is not None]
        self._segments.sort(key=lambda segment: segment[0])
        self._segment_at = [
            segment for segment, (low, high, _) in enumerate(self._segments) for _ in range(low, high + 1)
        ]
        self._segment_of = [None if at is None else self._segment_at[at] for at in mesh.principals]
        self._standing: list[Times] = [{} for _ in self._segments]
        self._fresh: list[Times] = [{} for _ in self._segments]
        self._lying_on: list[dict[Group, bool]] = [{} for _ in self._segments]
        for group in groups:
            self._split(group)
        self._supply = [PERFECT_SUPPLY] + [NO_SUPPLY] * (len(mesh.principals) - 1)
        self._spread()

    def supplies(self) -> Iterator[tuple[int, Supply]]:
        """Each node that feeds a live bus, in the order of positions, with its supply."""
        wanted, node_at = self._wanted, self._mesh.node_at
        with task(tr("Solving a mesh"), len(wanted)) as advance:
            for segment, (low, high, _) in enumerate(self._segments):
                if positions := wanted[bisect_left(wanted, low) : bisect_right(wanted, high)]:
                    for position, supply in self._supplies_in(segment, positions):
                        if (node := node_at[position]) is not None:
                            yield node, supply
                    advance(len(positions))

    def supply_at(self, position: int) -> Supply:
        """The supply of the one node at a position."""
        return next(self._supplies_in(self._segment_at[position], [position]))[1]

    def _supplies_in(self, segment: int, positions: list[int]) -> Iterator[tuple[int, Supply]]:
        low, high, place = self._segments[segment]
        if isinstance(place, int):
            return iter([(low, self._supply[place])])
        part = Subpath(low, high, self._supply[place.start], self._supply[place.end], self._lying_on[segment])
        return supplies_along(self._mesh, part, positions)

    def _split(self, group: Group) -> None:
        """Split a group by what its events do to the principal nodes, and note where each part lies."""
        events_by_coverage = grouped((self._coverage(event), event) for event in group.events)
        by_effect = grouped((self._effect(coverage), coverage) for coverage in events_by_coverage)

        events = [
            [event for coverage in alike for event in events_by_coverage[coverage]] for alike in by_effect.values()
        ]
        blocked = self._standing if group.is_standing else self._fresh
        for part, (effect, coverages) in zip(parts_of(group, events), by_effect.items(), strict=True):
            for segment, until in effect:
                blocked[segment][part] = until
            shared = set(coverages[0]).intersection(*coverages[1:])
            for coverage in coverages:
                for mark in coverage:
                    segment, (_, covers_all) = mark
                    self._lying_on[segment][part] = covers_all and mark in shared

    def _coverage(self, event: Event) -> _Coverage:
        segments, segment_at = self._segments, self._segment_at
        marks: dict[int, tuple[float, bool]] = {}
        for lowest, highest, until in event.spans:
            for segment in range(segment_at[lowest], segment_at[highest] + 1):
                low, high, _ = segments[segment]
                marks[segment] = until, lowest <= low and high <= highest  # a later span lasts at least as long
        return tuple(sorted(marks.items()))

    def _effect(self, coverage: _Coverage) -> tuple[tuple[int, float], ...]:
        """What the principal nodes feel of a coverage: a series path does not count while one of its ends is out."""
        out_until: dict[int | None, float] = {segment: until for segment, (until, _) in coverage}
        effect = []
        for segment, (until, _) in coverage:
            place = self._segments[segment][2]
            if isinstance(place, int) or (
                until > out_until.get(self._segment_of[place.start], 0.0)
                and until > out_until.get(self._segment_of[place.end], 0.0)
            ):
                effect.append((segment, until))
        return tuple(effect)

    def _spread(self) -> None:
        """Carry supply along the series paths, in sweeps outwards and back, until no principal node gains."""
        mesh, supply = self._mesh, self._supply
        ways_out: list[dict[int, tuple[int, Delays]]] = [{} for _ in supply]
        for segment, (low, high, place) in enumerate(self._segments):
            if isinstance(place, SeriesPath):
                ways = (place.start, place.end, mesh.forward), (place.end, place.start, mesh.backward)
                for start, end, times in ways:
                    if (principal := self._segment_of[end]) is not None:
                        ways_out[start][segment] = end, self._delays(segment, principal, max(times[low : high + 1]))

        stale = sorted((end, 0, segment) for segment, (end, _) in ways_out[0].items())
        queued = set(stale)
        while stale:
            _, start, segment = way = heappop(stale)
            queued.remove(way)
            end, delays = ways_out[start][segment]
            gained = supply[end].either(supply[start].through(delays))
            if gained is not supply[end]:
                supply[end] = gained
                for onward, (further, _) in ways_out[end].items():
                    if onward != segment and (way := (max(end, further), end, onward)) not in queued:
                        queued.add(way)
                        heappush(stale, way)

    def _delays(self, path: int, principal: int, base: float) -> Delays:
        """Along a series path and through the node at its end. Where both hold a group, the path is out longer."""
        return base, self._standing[principal] | self._standing[path], self._fresh[principal] | self._fresh[path]
