"""Who has supply while some elements are out.

A state is built outage by outage, the oldest first. Each finds the switches as the earlier ones left them, and operates
those that it has had the time for. Only what lies behind the failed elements is searched.
"""

import math
from bisect import bisect_left, bisect_right
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field
from heapq import heappop, heappush
from typing import NamedTuple

from gridrel.methods.simulation.basic.footprints import Footprints
from gridrel.methods.simulation.basic.forest import Forest, Switchgear, within
from gridrel.methods.simulation.effects import Footprint, Kind
from gridrel.model.failures import Mode
from gridrel.operation.course.outages import NONE

FIRST_TRIP = -1.0
"""As the age of a failure: protection has tripped, but no sectionaliser, transfer or recloser has acted."""
_MOST_REMEMBERED = 600_000
_FEW_NODES = 16  # so small a subtree is as quickly searched node by node


class OutElement(NamedTuple):
    """An element that is out: the nodes from which a fault spreads, and what it is in the network."""

    nodes: tuple[int, ...]
    edge: int | None = None
    source: int | None = None
    alone_from_h: float | None = None
    """From this age on nothing spreads, and the element alone is out."""


@dataclass(frozen=True, eq=False, slots=True)
class Cause:
    """One way in which an element goes out."""

    element: str
    kind: Kind
    parts: tuple[OutElement, ...]
    mean_h: float
    is_temporary: bool = False
    mode: Mode = Mode.SHORT_CIRCUIT


@dataclass(frozen=True, eq=False, slots=True)
class Snapshot:
    """The network at one moment of some outages."""

    nodes: frozenset[int] = NONE
    edges: frozenset[int] = NONE
    sources: frozenset[int] = NONE
    opened: frozenset[int] = NONE
    closed: frozenset[int] = NONE
    lost: frozenset[int] = NONE
    """The loads without supply. The fields above hold what is out, and the switches that are operated."""
    called: tuple[int, ...] = ()
    """The switches that acted for the newest outage, and might have been stuck."""
    changes_at_h: float = math.inf
    """The next age of the newest outage at which a switch may make a difference."""
    footprint: Footprint = field(default_factory=Footprint)
    """Of the newest outage."""


INTACT = Snapshot()


class Snapshots:
    """Works out the states of one network, and remembers a bounded number of them."""

    def __init__(self, wiring: Forest) -> None:
        self.wiring = wiring
        self._footprints = Footprints(wiring)
        dead = range(wiring.live, len(wiring.behind))
        beside = {(other, wiring.behind[node]) for node in dead for _, other in wiring.touching[node]}
        self._islands = sorted(beside, key=lambda pair: pair[0])
        """Each island, by the nodes next to it."""
        self._known: dict[tuple[Snapshot, Cause, float, frozenset[int]], Snapshot] = {}
        self._size = 0

    def after(self, before: Snapshot, cause: Cause, age_h: float, stuck: frozenset[int] = NONE) -> Snapshot:
        """The state with one more outage, of a given age, for which some switches are stuck."""
        key = before, cause, age_h, stuck
        if (state := self._known.get(key)) is None:
            if self._size > _MOST_REMEMBERED:
                self._known, self._size = {}, 0
            state = self._known[key] = self._work_out(before, cause, _Clock(age_h, stuck))
            self._size += 20 + len(state.nodes) + len(state.opened) + len(state.lost)
        return state

    def feeding_switches(self, tripped: Snapshot) -> list[Switchgear]:
        """The closed switches through which supply would enter the area of a lone fault, after its first trip."""
        wiring = self.wiring
        dark, _ = self._restore(tripped, INTACT, _Clock(FIRST_TRIP, NONE))
        return [
            gear
            for node in tripped.nodes
            for edge, outer in wiring.touching[node]
            if outer not in dark and edge not in wiring.ties and (edge, node) in wiring.leaving[outer]
            if (gear := wiring.gear[edge])
        ]

    def _work_out(self, before: Snapshot, cause: Cause, clock: "_Clock") -> Snapshot:
        wiring = self.wiring
        starts: list[int] = []
        alone = []
        for part in cause.parts:
            if part.alone_from_h is not None and clock.has_passed(part.alone_from_h):
                alone.append(part)
            else:
                starts += part.nodes
        area, opened = self._area(before, starts, clock, cause.is_temporary)
        area.update(part.nodes[0] for part in alone if part.edge is None and part.source is None)
        edges = {part.edge for part in alone if part.edge is not None}
        sources = {part.source for part in alone if part.source is not None}
        footprint = self._footprints.of(self._cut_off(area, edges, sources), (n for part in alone for n in part.nodes))

        out = Snapshot(_with(before.nodes, area), _with(before.edges, edges), _with(before.sources, sources))
        dark, closed = self._restore(out, before, clock)
        lost = frozenset([load for node in wiring.loads_at.keys() & dark for load in wiring.loads_at[node]])
        return Snapshot(
            *(out.nodes, out.edges, out.sources, _with(before.opened, opened | edges), closed, lost),
            *(tuple(clock.called), clock.next_h, footprint),
        )

    def _area(
        self, before: Snapshot, starts: list[int], clock: "_Clock", is_temporary: bool
    ) -> tuple[set[int], set[int]]:
        """The nodes that a fault reaches, and the switches that open for it."""
        wiring, area, opened = self.wiring, set(starts), set()
        while starts:
            for edge, other in wiring.touching[starts.pop()]:
                if edge in before.opened or (edge in wiring.ties and edge not in before.closed):
                    continue
                if (gear := wiring.gear[edge]) and clock.opens(edge, gear, is_temporary):
                    opened.add(edge)
                elif other not in area:
                    area.add(other)
                    starts.append(other)
        return area, opened

    def _cut_off(self, nodes: Iterable[int], edges: Iterable[int], sources: Iterable[int]) -> list[int]:
        fed_by, source_nodes = self.wiring.fed_by, self.wiring.source_nodes
        return [*nodes, *(fed_by[edge] for edge in edges if edge in fed_by), *(source_nodes[n] for n in sources)]

    def _in_doubt(self, cuts: list[int]) -> list[range]:
        """The nodes that have lost their normal supply, and the dead ones next to them. All others are supplied."""
        runs: list[range] = []
        for node in cuts:
            if not runs or node not in runs[-1]:
                runs.append(self.wiring.behind[node])
        return [*{*runs, *(island for _, island in within(self._islands, runs))}]

    def _restore(self, out: Snapshot, before: Snapshot, clock: "_Clock") -> tuple[frozenset[int], frozenset[int]]:
        """The nodes that stay without supply, and the ties that are then closed.

        The quickest tie goes first. It stays closed only if it leads to a load that the newest outage cut off.
        """
        cuts = sorted(self._cut_off(out.nodes, out.edges, out.sources))
        wiring, doubtful = self.wiring, self._in_doubt(cuts)
        search = _Search(wiring, out, cuts, doubtful, before.closed, clock)
        closings: list[tuple[int, int, list[int]]] = []
        while search.offers:
            time_h, tie, start, end = heappop(search.offers)
            if search.is_dark[end]:
                if not clock.closes(tie, wiring.gear[tie], time_h):
                    break
                closings.append((tie, start, search.light([end])))
        needed, feeding, loaded = set(), set(), wiring.loads_at
        for tie, start, lit in reversed(closings):
            if any(node in feeding or (node in loaded and loaded[node][0] not in before.lost) for node in lit):
                needed.add(tie)
                feeding.add(start)
        closed = _with(before.closed, needed)
        if len(needed) < len(closings) and before.lost:
            search = _Search(wiring, out, cuts, doubtful, closed, clock)
        return out.nodes.union(search.left_dark()), closed


class _Clock:
    """Tells which switches one outage can operate at one age, and notes what the answers rested on."""

    def __init__(self, age_h: float, stuck: frozenset[int]) -> None:
        self._age_h, self._stuck = age_h, stuck
        self.called: dict[int, None] = {}
        self.next_h = math.inf

    def has_passed(self, time_h: float) -> bool:
        if self._age_h < time_h < self.next_h:
            self.next_h = time_h
        return time_h <= self._age_h

    def delay_h(self, switch: int, gear: Switchgear) -> float:
        return 0.0 if gear.is_automatic and switch not in self._stuck else gear.time_h

    def opens(self, switch: int, gear: Switchgear, is_temporary: bool) -> bool:
        is_spared = is_temporary and gear.is_saved
        if self._age_h == FIRST_TRIP:
            return gear.is_automatic and not gear.is_sectionaliser and not is_spared
        delay_h = gear.time_h if is_spared else self.delay_h(switch, gear)
        if gear.can_stick and delay_h <= self._age_h < gear.time_h:
            self.called[switch] = None
        return self.has_passed(delay_h)

    def closes(self, tie: int, gear: Switchgear | None, delay_h: float) -> bool:
        # Even late on it matters whether a transfer is stuck, as that decides which of two ties goes first.
        if gear and gear.can_stick and delay_h <= self._age_h:
            self.called[tie] = None
        return self.has_passed(delay_h)


class _Search:
    """Spreads the supply into the nodes in doubt, as far as the open ties. The forest is cut above `cuts`, in order."""

    def __init__(
        self,
        wiring: Forest,
        out: Snapshot,
        cuts: list[int],
        doubtful: list[range],
        closed: frozenset[int],
        clock: _Clock,
    ) -> None:
        self._wiring, self._broken, self._closed, self._clock, self._cuts = wiring, out.edges, closed, clock, cuts
        self.offers: list[tuple[float, int, int, int]] = []
        """A heap of the open ties that had supply at one end: their delay, number, and live and dark ends."""
        in_doubt = bytearray(len(wiring.behind))
        for run in doubtful:
            in_doubt[run.start : run.stop] = b"\1" * len(run)
        self.is_dark = is_dark = in_doubt.copy()
        """A flag for each node that waits for supply."""
        for node in out.nodes:
            is_dark[node] = 0
        fed = [node for node, source in within(wiring.sources, doubtful) if is_dark[node] and source not in out.sources]
        for node, (edge, other) in within(wiring.other_feeds, doubtful):
            if is_dark[node] and not in_doubt[other] and self._conducts(edge, other, node):
                fed.append(node)
        self.light(fed)

    def light(self, nodes: list[int]) -> list[int]:
        """Supply some nodes. Extends the list by all that get supply through them."""
        wiring, is_dark, fed_by, broken = self._wiring, self.is_dark, self._wiring.fed_by, self._broken
        for node in nodes:
            is_dark[node] = 0
        pending = [(node, wiring.leaving[node]) for node in nodes]
        for node, steps in pending:
            for edge, other in steps:
                if is_dark[other] and (edge not in broken if edge in fed_by else self._conducts(edge, node, other)):
                    pending.append((other, wiring.leaving[other]))
                    if len(below := wiring.behind[other]) > _FEW_NODES and self._is_whole(other):
                        # It is lit all at once, and the search goes on from its ties and loops.
                        is_dark[other : below.stop] = bytes(len(below))
                        nodes += below
                        pending += within(wiring.exits, [below])
                    else:
                        is_dark[other] = 0
                        nodes.append(other)
        return nodes

    def left_dark(self) -> Iterator[int]:
        node = -1
        while (node := self.is_dark.find(1, node + 1)) >= 0:
            yield node

    def _is_whole(self, top: int) -> bool:
        """Whether a node has a subtree that is all dark, with no cut in it."""
        cuts, stop = self._cuts, self._wiring.behind[top].stop
        is_uncut = top < self._wiring.live and bisect_right(cuts, top) == bisect_left(cuts, stop)
        return is_uncut and self.is_dark.find(0, top, stop) < 0

    def _conducts(self, edge: int, start: int, end: int) -> bool:
        if edge in self._broken:
            return False
        if edge in self._wiring.ties and edge not in self._closed and (gear := self._wiring.gear[edge]):
            heappush(self.offers, (self._clock.delay_h(edge, gear), edge, start, end))
            return False
        return True


def _with(old: frozenset[int], new: set[int]) -> frozenset[int]:
    return old | new if new else old
