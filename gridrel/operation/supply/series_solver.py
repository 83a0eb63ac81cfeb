"""What is the supply of the nodes along a series path, given that of its two ends?

A node is fed from one side or the other, so one pass each way serves them all. A long path is divided and conquered:
it is solved at a few of its nodes, and then between each two of those, where only the groups that begin or end there
are split further. A ring of n nodes so costs n log n, though it has n² cut sets.
"""

import math
from bisect import bisect_left, bisect_right
from collections.abc import Iterator, Mapping
from typing import NamedTuple

from gridrel.operation.supply.layout import Mesh
from gridrel.operation.supply.times import Event, Group, Supply, Times, parts_of

# More nodes a level mean more groups to carry; fewer mean more levels.
_NODES_PER_LEVEL = 10

_Coverage = tuple[tuple[int, int, float], ...]
"""For each span of an event: the gap in which it begins, the gap in which it ends, and until when it is out.

Gap n lies just before node n. Supply from the start stops at the one gap, and supply from the end at the other.
"""


class Subpath(NamedTuple):
    """Positions `low` to `high` in series, with the supply that is offered at each end."""

    low: int
    high: int
    start: Supply
    end: Supply
    groups: Mapping[Group, bool]
    """Those that lie on it, each with whether its events are known to act alike on all of it."""


def supplies_along(mesh: Mesh, subpath: Subpath, wanted: list[int]) -> Iterator[tuple[int, Supply]]:
    """Each of the `wanted` positions, which are in order, with its supply."""
    step = math.ceil((len(wanted) + 1) / (_NODES_PER_LEVEL + 1))
    nodes = wanted[step - 1 :: step]
    count = len(nodes)
    # What blocks each gap is kept for each direction, for fresh and for standing events.
    onward: list[tuple[Times, Times]] = [({}, {}) for _ in range(count + 1)]
    back: list[tuple[Times, Times]] = [({}, {}) for _ in range(count + 1)]
    divided = {}
    for group, alike in subpath.groups.items():
        by_coverage = _by_coverage(group.events, alike, subpath, nodes)
        parts = parts_of(group, list(by_coverage.values()))
        if len(parts) > 1:
            divided[group] = parts
        for part, coverage in zip(parts, by_coverage, strict=True):
            for begins, ends, until in coverage:
                # An event's spans come in the order of time, so the last to be written lasts longest.
                onward[begins][part.is_standing][part] = back[ends][part.is_standing][part] = until

    bounds = [subpath.low - 1, *nodes, subpath.high + 1]
    from_start, from_end = [subpath.start.split(divided)], [subpath.end.split(divided)]
    for gap in range(count):
        base = max(mesh.forward[bounds[gap] + 1 : bounds[gap + 1]])
        from_start.append(from_start[-1].through((base, onward[gap][True], onward[gap][False])))
    for gap in range(count, 0, -1):
        base = max(mesh.backward[bounds[gap] + 1 : bounds[gap + 1]])
        from_end.append(from_end[-1].through((base, back[gap][True], back[gap][False])))
    from_end.reverse()

    for gap in range(count + 1):
        if step > 1 and (within := wanted[gap * step : (gap + 1) * step - 1]):
            groups = {group: False for times in (*onward[gap], *back[gap]) for group in times}
            inner = Subpath(bounds[gap] + 1, bounds[gap + 1] - 1, from_start[gap], from_end[gap], groups)
            yield from supplies_along(mesh, inner, within)
        if gap < count:
            yield nodes[gap], from_start[gap + 1].either(from_end[gap])


def _by_coverage(events: list[Event], alike: bool, subpath: Subpath, nodes: list[int]) -> dict[_Coverage, list[Event]]:
    low, high = subpath.low, subpath.high
    found: dict[_Coverage, list[Event]] = {}
    for event in events:
        coverage = tuple(
            [
                (bisect_left(nodes, lowest), bisect_right(nodes, highest), until)
                for until, area in event.stages
                for lowest, highest in area.spans
                if lowest <= high and highest >= low
            ]
        )
        if alike:
            return {coverage: events}
        found.setdefault(coverage, []).append(event)
    return found
