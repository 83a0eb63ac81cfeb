"""What is the supply of every node of a mesh, under each event and each pair of events?

The equation of `times` is iterated to its fixed point, as in any data-flow analysis. That is done at the principal
nodes only, with all events that act alike on them taken as one group; `series_solver` fills in the nodes between.
Work grows with the number of cuts that differ between neighbouring principal nodes. Those that they share are only
copied and compared, which tells in a ladder of thousands of rungs. docs/architecture.md works a mesh of six buses.
"""

from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator
from functools import lru_cache
from heapq import heappop, heappush
from itertools import groupby

from gridrel.language import tr
from gridrel.model.progress import task
from gridrel.operation.areas import Area
from gridrel.operation.circuit import NEVER
from gridrel.operation.supply.layout import ENTRY, Layout
from gridrel.operation.supply.series_solver import Subpath, supplies_along
from gridrel.operation.supply.times import NO_SUPPLY, PERFECT_SUPPLY, Event, Group, Supply, Times, parts_of

_Coverage = tuple[tuple[int, ...], list[tuple[int, bool]]]
"""Of an area: the segments that the principal nodes feel, and the paths with a node, each with whether all is out."""


class MeshSolver:
    """Solves one mesh."""

    def __init__(self, layout: Layout, block: int, groups: Iterable[Group]) -> None:
        self._mesh = mesh = layout.meshes[block]
        self._layout = layout
        self._segments, self._segment_at = mesh.segments, mesh.segment_at
        self._standing: list[Times] = [{} for _ in self._segments]
        self._fresh: list[Times] = [{} for _ in self._segments]
        self._lying_on: dict[int, dict[Group, bool]] = defaultdict(dict)
        coverage_of = lru_cache(256)(self._coverage)  # neighbouring failures share their first areas
        for group in groups:
            self._split(group, coverage_of)
        self._supply = {ENTRY: PERFECT_SUPPLY}
        self._spread()
        del self._standing, self._fresh

    def changes(self) -> Iterator[tuple[int, Supply, Supply]]:
        """Each bus number at which the supply may change, with that up to it and that from it on. They are in order.

        The buses behind a node share its supply, and those outside the mesh count as perfectly supplied.
        """
        layout, node_at, before, stop = self._layout, self._mesh.node_at, PERFECT_SUPPLY, 0
        wanted = {at: node for at, node in enumerate(node_at) if node is not None and layout.feeds_a_bus(node)}
        with task(tr("Solving a mesh"), len(wanted)) as advance:
            for segment, positions in groupby(wanted, self._segment_at.__getitem__):
                for position, supply in self._supplies_in(segment, list(positions)):
                    start, stop = layout.buses_behind(wanted[position])
                    yield start, before, supply
                    before = supply
                    advance()
        yield stop, before, PERFECT_SUPPLY

    def supply_at(self, position: int) -> Supply:
        """The supply of the one node at a position."""
        return next(self._supplies_in(self._segment_at[position], [position]))[1]

    def _supplies_in(self, segment: int, positions: list[int]) -> Iterator[tuple[int, Supply]]:
        low, high, start, end = self._segments[segment]
        if start == segment:
            return iter([(low, self._supply.get(segment, NO_SUPPLY))])
        offered = self._supply.get(start, NO_SUPPLY), self._supply.get(end, NO_SUPPLY)
        part = Subpath(low, high, *offered, self._lying_on[segment])
        return supplies_along(self._mesh, part, positions)

    def _split(self, group: Group, coverage_of: Callable[[Area], _Coverage]) -> None:
        """Split a group by what its events do to the principal nodes, and note where each part lies."""
        by_effect: dict[tuple[tuple[tuple[int, ...], float], ...], tuple[list[Event], dict[int, float | None]]] = {}
        for event in group.events:
            effect: dict[tuple[int, ...], float] = {}
            all_out_until: dict[int, float | None] = {}
            for until, area in event.stages:  # a later stage lasts longer
                felt, paths = coverage_of(area)
                effect[felt] = until
                for path, is_whole in paths:
                    all_out_until[path] = until if is_whole else None
            if (alike := by_effect.get(key := tuple(effect.items()))) is None:
                by_effect[key] = [event], all_out_until
                continue
            events, common = alike
            events.append(event)
            if all_out_until != common:
                common |= {path: None for path, _ in common.items() ^ all_out_until.items()}

        blocked = self._standing if group.is_standing else self._fresh
        parts = parts_of(group, [events for events, _ in by_effect.values()])
        for part, (stages, (_, common)) in zip(parts, by_effect.items(), strict=True):
            for felt, until in stages:
                for segment in felt:
                    blocked[segment][part] = until
            for path, hours in common.items():
                self._lying_on[path][part] = hours is not None

    def _coverage(self, area: Area) -> _Coverage:
        """The principal nodes do not feel a series path while one of its ends is out."""
        segments, segment_at = self._segments, self._segment_at
        touched: dict[int, bool] = {}
        for lowest, highest in area.spans:
            for segment in range(segment_at[lowest], segment_at[highest] + 1):
                touched[segment] = lowest <= segments[segment].low and segments[segment].high <= highest
        felt, paths = [], []
        for segment, is_whole in touched.items():
            low, high, start, end = segments[segment]
            if start == segment or (start not in touched and end not in touched):
                felt.append(segment)
            if low < high:
                paths.append((segment, is_whole))
        return tuple(felt), paths

    def _spread(self) -> None:
        """Carry supply along the series paths until no principal node gains.

        The part nearest to the entry settles first, so that the nodes further out mostly start from a final supply.
        """
        mesh, supply = self._mesh, self._supply
        ways_out: dict[int, list[tuple[int, int, int, int, float]]] = defaultdict(list)
        for path, (low, high, one, other) in enumerate(self._segments):
            for start, end, times in ((one, other, mesh.forward), (other, one, mesh.backward)):
                if path != one and end != ENTRY and (base := max(times[low : high + 1])) < NEVER:
                    ways_out[start].append((max(start, end), start, path, end, base))
        stale = sorted(ways_out[ENTRY])
        queued = set(stale)
        while stale:
            _, start, path, end, base = way = heappop(stale)
            queued.remove(way)
            # Where the path and the node at its end both hold a group, the path is out longer.
            delays = base, self._standing[end] | self._standing[path], self._fresh[end] | self._fresh[path]
            had = supply.get(end, NO_SUPPLY)
            if (gained := had.either(supply[start].through(delays))) is not had:
                supply[end] = gained
                for way in ways_out[end]:
                    if way[2] != path and way not in queued:
                        queued.add(way)
                        heappush(stale, way)
