"""Which dark nodes get their supply back, when, and by which way?

All that hangs from a failed part of the tree is darkened. Every way into the dark then waits in a queue for the time
from which it can carry supply, as in Dijkstra's algorithm. From where it enters, supply climbs the tree as far as
directions and areas let it, and lights all below that point.
"""

from bisect import bisect_left, bisect_right
from collections.abc import Iterator, Mapping, Sequence, Set
from heapq import heapify, heappop, heappush
from typing import NamedTuple

from gridrel.graph.dominators import ROOT
from gridrel.graph.runs import Run, Runs, holds, merged
from gridrel.operation.circuit import NEVER
from gridrel.operation.course.outages import Outage, State
from gridrel.operation.course.trip import Trip
from gridrel.operation.course.wiring import CLOSED, NO_EDGE, TRIP, Gear, Offer, Wiring

_LONG_QUEUE = 16


class Feed(NamedTuple):
    """Supply that enters the dark."""

    time_h: float
    edge: int
    start: int
    end: int
    top: int
    """The highest node that it lights."""
    runs: list[Run]
    closes: bool
    """A tie is closed for it."""


class Conditions(NamedTuple):
    """What a restoration has to work with."""

    state: State
    outage: Outage
    trip: Trip
    stuck: Set[int]
    held_open_h: dict[int, float]
    """The edges that conduct only from some time on, if ever."""
    started_h: float = 0.0
    """When standby sets that are not yet running get the signal to start."""
    batteries: tuple[int, ...] = ()
    """The UPS that supply their outputs."""
    closes_ties: bool = True


class Take(NamedTuple):
    """What a restoration adds to the flow in a rated edge or mesh, and what it leaves of the rating."""

    edge: int
    added: float
    spare: float
    weakened: Runs = ()
    """The nodes behind a mesh that has lost an edge."""


class Breach(NamedTuple):
    """An element whose rating would be exceeded, or a bus whose voltage would be too low."""

    name: str
    loading: float
    voltage_pu: float | None = None
    """0 if the load flow does not converge."""


class Shortfall(NamedTuple):
    """A run of nodes that would have had supply at a time, but for a limit."""

    start: int
    stop: int
    time_h: float
    breach: Breach


class Plan(NamedTuple):
    """What ratings have to do with a restoration."""

    takes: Sequence[Take] = ()
    opened: frozenset[int] = frozenset()
    """The switches that stay open to shed load, or to share it between supplies."""
    held_open_h: Mapping[int, float] = {}
    shortfalls: Sequence[Shortfall] = ()
    is_best: bool = True
    """Every search for it was complete."""
    shed: Mapping[int, Runs] = {}
    """The switches that shed load at t = 0, each with the nodes that may go off in its place if it sticks."""


NO_PLAN = Plan()


class Restoration:
    """Plays from `since_h`, when all is done that can be by then, up to `until_h`.

    `dark` is a flag for each node. It is borrowed, so that a failure costs nothing for the rest of a city, and is left
    as it was found.
    """

    def __init__(
        self, wiring: Wiring, dark: bytearray, given: Conditions, since_h: float = TRIP, until_h: float = NEVER
    ) -> None:
        self._wiring, self._dark, self.given = wiring, dark, given
        self.plan = NO_PLAN
        self.feeds: list[Feed] = []
        self.reversed: list[int] = []
        """The breakers through which supply has passed backwards."""
        self.stopped: list[tuple[int, float]] = []
        """The nodes above which an inferred direction stopped supply, and when."""
        self._freed_h = freed_h = given.trip.freed_h
        if given.state.dead:
            self._freed_h = freed_h = freed_h | dict.fromkeys(given.state.dead, NEVER)
        self._barred_h = barred_h = freed_h.copy()
        """Until when supply cannot come down to a node from its parent."""
        for edge, hours in given.held_open_h.items():
            if (node := wiring.child_of.get(edge)) is not None and hours > barred_h.get(node, TRIP):
                barred_h[node] = hours
        self._barriers = sorted(barred_h)
        self.islands: list[Run] = []
        """The sections next to the dark that are dead in the normal state."""
        self._queue: list[Offer] = []
        self.darkened = self._darken()
        self._run(since_h, until_h)
        self.left_dark: list[Run] = []
        for start, stop in self.darkened:
            self._take(start, stop, self.left_dark)
        for start, stop in self.islands:
            dark[start:stop] = b"\1" * (stop - start)

    def _darken(self) -> list[Run]:
        wiring, barred_h, queue = self._wiring, self._barred_h, self._queue
        runs, stop = [], 0
        for node in self._barriers:
            hours, parent = barred_h[node], wiring.parent[node]
            # Supply that reaches the parent goes on by itself, unless this node is barred for longer.
            if self._freed_h.get(parent, TRIP) < hours < NEVER and wiring.feeder[node] != NO_EDGE:
                queue.append((hours, CLOSED, node, wiring.feeder[node], parent))
            if stop <= node < wiring.live:
                stop = wiring.end[node]
                runs.append((node, stop))
                self._dark[node:stop] = b"\1" * (stop - node)
                queue += wiring.offers_into(node, stop)
        if wiring.live < len(wiring.names):
            self._add_islands()
        if closed := self.given.state.closed:
            queue[:] = [(TRIP, CLOSED, *offer[2:]) if offer[3] in closed else offer for offer in queue]
        queue += [(TRIP, CLOSED, wiring.ends[ups][1], ups, ROOT) for ups in self.given.batteries]
        return runs

    def _add_islands(self) -> None:
        """A backup may lead through a dead section, so the ways into that count too."""
        wiring = self._wiring
        for *_, node in self._queue:
            if node >= wiring.live and not any(start <= node < stop for start, stop in self.islands):
                while wiring.parent[node] != ROOT:
                    node = wiring.parent[node]
                self.islands.append((node, wiring.end[node]))
                self._queue += wiring.offers_into(*self.islands[-1])

    def _run(self, now_h: float, until_h: float) -> None:
        """An offer's time is only the earliest that it could be. The true one is worked out when its turn comes."""
        dark, queue = self._dark, self._queue
        if now_h > TRIP:
            queue[:] = [(max(offer[0], now_h), *offer[1:]) for offer in queue]
        waiting = [offer for offer in queue if dark[offer[4]]]  # their own start is dark
        if waiting:
            queue[:] = [offer for offer in queue if not dark[offer[4]]]
        heapify(queue)
        while queue and queue[0][0] <= until_h:
            time_h, rank, end, edge, start = heappop(queue)
            if not dark[end]:
                continue
            if (ready_h := self.ready_h(end, edge, start, rank)) > time_h:
                if ready_h < NEVER:
                    heappush(queue, (ready_h, rank, end, edge, start))
                continue
            top = self._climb(end, time_h)
            runs = self._light(top, time_h)
            self.feeds.append(Feed(time_h, edge, start, end, top, runs, rank != CLOSED))
            if len(queue) > _LONG_QUEUE and runs[-1][1] - runs[0][0] > len(queue):  # as in a mesh: most are spent
                queue[:] = [offer for offer in queue if dark[offer[2]]]
                heapify(queue)
            offers, waiting = waiting, []
            for offer in offers:
                if not dark[offer[2]]:
                    continue
                if dark[offer[4]]:
                    waiting.append(offer)
                else:
                    heappush(queue, offer if offer[0] >= time_h else (time_h, *offer[1:]))

    def ready_h(self, end: int, edge: int, start: int, rank: int) -> float:
        """From when a way in can carry supply."""
        wiring, given = self._wiring, self.given
        ready_h = self._freed_h.get(end, TRIP)
        if edge in given.held_open_h and (hours := given.held_open_h[edge]) > ready_h:
            ready_h = hours
        if edge in wiring.backward_h and end == wiring.ends[edge][0] and (hours := self._backward_h(edge)) > ready_h:
            ready_h = hours
        if rank == CLOSED or ready_h == NEVER or not (gear := wiring.gear[edge]):
            return ready_h
        if (hours := self._operable_h(edge, gear) if given.closes_ties else NEVER) > ready_h:
            ready_h = hours
        if (incomer := wiring.incomer.get((edge, end))) is not None and (incomer_gear := wiring.gear[incomer]):
            opens_h = self._operable_h(incomer, incomer_gear)
            if opens_h > ready_h and self.incomer_of(edge, end, ready_h) is not None:
                ready_h = opens_h
        if (sets := wiring.sets_behind.get(start)) and not any(one.edge in given.state.running for one in sets):
            starts_h = [one.start_h for one in sets if one.edge not in given.held_open_h]
            ready_h = max(ready_h, given.started_h + min(starts_h, default=0.0))
        return ready_h

    def _operable_h(self, switch: int, gear: Gear) -> float:
        if switch in self.given.stuck:
            return self.given.outage.locating_h + gear.hand_h if gear.is_automatic else NEVER
        return 0.0 if gear.is_automatic else self.given.outage.locating_h + gear.hand_h

    def _backward_h(self, edge: int) -> float:
        if edge in self.given.state.reversed:
            return TRIP
        return self.given.outage.locating_h + self._wiring.backward_h[edge]

    def incomer_of(self, tie: int, end: int, time_h: float) -> int | None:
        """The breaker that a transfer must open, unless the part that it takes over is cut off from that already."""
        wiring = self._wiring
        incomer = wiring.incomer.get((tie, end))
        if incomer is None or (below := wiring.child_of.get(incomer)) is None:
            return incomer
        between = self._barriers[bisect_left(self._barriers, below) : bisect_right(self._barriers, end)]
        is_cut_off = between and any(end < wiring.end[node] and self._barred_h[node] > time_h for node in between)
        return None if is_cut_off else incomer

    def _climb(self, node: int, now_h: float) -> int:
        """The highest node that supply reaches from this one. The edge above that is queued, to go on later."""
        wiring, barriers = self._wiring, self._barriers
        while True:
            top, index = wiring.climbs_to[node], bisect_right(barriers, node)
            while index and barriers[index - 1] >= top:
                index -= 1
                barrier = barriers[index]
                if node < wiring.end[barrier] and self._barred_h[barrier] > now_h:
                    top = barrier if self._freed_h.get(barrier, TRIP) <= now_h else self._child_towards(barrier, node)
                    break
            parent, edge = wiring.parent[top], wiring.feeder[top]
            if parent == ROOT or not self._dark[parent]:
                return top
            if (ready_h := self.ready_h(parent, edge, top, CLOSED)) > now_h:
                if ready_h < NEVER:
                    heappush(self._queue, (ready_h, CLOSED, parent, edge, top))
                if edge in wiring.inferred:
                    self.stopped.append((top, now_h))
                return top
            self.reversed.append(edge)
            node = parent

    def _child_towards(self, ancestor: int, node: int) -> int:
        child, end = ancestor + 1, self._wiring.end
        while end[child] <= node:
            child = end[child]
        return child

    def _light(self, top: int, now_h: float) -> list[Run]:
        end, barred_h = self._wiring.end, self._barred_h
        runs: list[Run] = []
        start, stop = top, end[top]
        for node in self._barriers[bisect_right(self._barriers, top) :]:
            if node >= stop:
                break
            if node >= start and barred_h[node] > now_h:
                self._take(start, node, runs)
                start = end[node]
        self._take(start, stop, runs)
        return runs

    def _take(self, start: int, stop: int, runs: list[Run]) -> None:
        """Clear the flags of a run of nodes, and add the parts of it that were dark to `runs`."""
        dark = self._dark
        while (start := dark.find(1, start, stop)) >= 0:
            if (lit := dark.find(0, start, stop)) < 0:
                lit = stop
            dark[start:lit] = bytes(lit - start)
            runs.append((start, lit))
            if (start := lit) == stop:
                break

    def supplied_h(self) -> list[tuple[int, int, float]]:
        """Each run of darkened nodes, in order, with the time from which it has supply."""
        runs = [(start, stop, feed.time_h) for feed in self.feeds for start, stop in feed.runs]
        runs += [(start, stop, NEVER) for start, stop in self.left_dark]
        runs.sort()
        return runs[: bisect_left(runs, (self._wiring.live,))]

    def dark_at(self, time_h: float) -> list[Run]:
        """The live nodes that have no supply at a time."""
        return merged((start, stop) for start, stop, since_h in self.supplied_h() if since_h > time_h)

    def served_by(self) -> list[tuple[Feed, list[Run]]]:
        """Each feed that does some bus good, with all nodes whose supply comes through it."""
        served: list[tuple[Feed, list[Run]]] = []
        onward: list[tuple[int, list[Run]]] = []
        for feed in reversed(self.feeds):
            runs = feed.runs
            if onward and (further := [run for start, others in onward if holds(runs, start) for run in others]):
                runs = merged([*runs, *further])
            if self._wiring.has_a_bus(runs):
                served.append((feed, runs))
                if feed.start >= self._wiring.live or holds(self.darkened, feed.start):
                    onward.append((feed.start, runs))
        return served[::-1]

    def held_back(self) -> Iterator[int]:
        """The elements whose inferred direction has kept supply from a bus."""
        wiring = self._wiring
        for node, time_h in self.stopped:
            edges, dark = [], self.dark_at(time_h)
            while holds(dark, parent := wiring.parent[node]) and self._freed_h.get(parent, TRIP) <= time_h:
                edge = wiring.feeder[node]
                if edge in self.given.held_open_h or (edge in wiring.backward_h and edge not in wiring.inferred):
                    break
                if edge in wiring.inferred and self._backward_h(edge) > time_h:
                    edges.append(edge)
                if wiring.has_a_bus([(parent, parent + 1)]):
                    yield from edges
                    edges = []
                node = parent
