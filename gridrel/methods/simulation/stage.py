"""The courses and states of one network under the full rule, remembered, with the nodes that each has to do with."""

from bisect import bisect_left, bisect_right
from functools import lru_cache
from typing import NamedTuple

from gridrel.graph.dominators import ROOT
from gridrel.graph.runs import Run, merged
from gridrel.methods.simulation.effects import BITS, Footprint, Kind
from gridrel.model.failures import Mode
from gridrel.operation.circuit import NEVER
from gridrel.operation.course.outages import NONE, NORMAL, Outage, State
from gridrel.operation.course.player import EVENTUALLY, Course, Play, Player
from gridrel.operation.course.spells import Spells
from gridrel.operation.course.wiring import Wiring
from gridrel.operation.ratings.capacity import Capacity
from gridrel.operation.ratings.planner import Planner

_REMEMBERED = 50_000


class Trouble(NamedTuple):
    """One way in which an element goes out."""

    element: str
    kind: Kind
    mean_h: float
    outage: Outage
    mode: Mode
    level: int = 0
    """The number of the load level that it meets."""

    @property
    def is_temporary(self) -> bool:
        """Whether it is a fault that is gone after the trip."""
        return self.outage.is_temporary

    @property
    def repairs_per_h(self) -> float:
        """0 for a temporary fault, which needs no repair."""
        return 1 / self.mean_h if self.mean_h else 0.0


class Stage:
    """`loads` holds the node and the number of each load, in order."""

    def __init__(self, wiring: Wiring, loads: list[tuple[int, int]], capacity: Capacity | None = None) -> None:
        self.wiring, self._player = wiring, Player(wiring, Planner(capacity) if capacity else None)
        self._load_nodes, self._loads = [node for node, _ in loads], [load for _, load in loads]
        self.times_h = sorted({0.0, wiring.source_hand_h, *(gear.hand_h for gear in wiring.gear if gear)})
        links = [ends for edge, ends in enumerate(wiring.ends) if edge not in wiring.child_of and ends[0] != ROOT]
        links = sorted([*links, *((other, one) for one, other in links)])
        self._count = count = max(len(wiring.names), BITS)
        bits = [1 << bit for bit in range(BITS)]
        self._linked, self._far_bits = [one for one, _ in links], [bits[other * BITS // count] for _, other in links]
        self.course = lru_cache(_REMEMBERED)(self._course)
        self.settled = lru_cache(_REMEMBERED)(self._player.settled)
        self.footprint_of_work = lru_cache(_REMEMBERED)(self._footprint_of_work)
        self.work_alone = lru_cache(_REMEMBERED)(self._work_alone)
        self.loads_dark = lru_cache(_REMEMBERED)(self._loads_dark)

    def loads_in(self, start: int, stop: int) -> list[int]:
        """The loads on a run of nodes."""
        return self._loads[bisect_left(self._load_nodes, start) : bisect_left(self._load_nodes, stop)]

    def spells_by_load(self, course: Course) -> dict[int, Spells]:
        """The loads that a course interrupts."""
        return {load: spells for start, stop, spells in course.interruptions for load in self.loads_in(start, stop)}

    def _work_alone(self, outage: Outage) -> tuple[dict[int, Spells], frozenset[int]]:
        """What a maintenance does in the normal state: the spells of loads, and the loads that it cuts off."""
        cut_off = self.loads_dark(self.settled(NORMAL, outage, NONE, EVENTUALLY).state.dark)
        return self.spells_by_load(self.course(NORMAL, outage, NONE)[0]), cut_off

    def _loads_dark(self, dark: tuple[Run, ...]) -> frozenset[int]:
        return frozenset([load for run in dark for load in self.loads_in(*run)])

    def stage_at(self, outage: Outage, age_h: float) -> tuple[float, float]:
        """The last moment of switching up to a failure's age, and the next. Ages between the two are alike."""
        count = bisect_right(self.times_h, age_h * (1 + 1e-9), key=outage.locating_h.__add__)
        later_h = outage.locating_h + self.times_h[count] if count < len(self.times_h) else NEVER
        return (outage.locating_h + self.times_h[count - 1] if count else 0.0), later_h

    def _course(self, state: State, outage: Outage, stuck: frozenset[int]) -> tuple[Course, Footprint, float]:
        """With its footprint, and for a temporary fault the time at which its last switch is closed again."""
        if outage.is_planned:  # it is switched beforehand, so its course is that of a state that is known already
            play = self._player.play(self.settled(state, outage, NONE, EVENTUALLY).state, Outage())
        else:
            play = self._player.play(state, outage, stuck)
        course = self._player.course_of(play) if outage.can_begin(state) else Course()
        held = play.given.held_open_h
        held_h = (
            max([held[e] for e in held.keys() - state.opened - state.broken], default=0.0)
            if outage.is_temporary
            else 0.0
        )
        return course, self._footprint_of(outage, play), held_h

    def _footprint_of(self, outage: Outage, play: Play) -> Footprint:
        """Its damage is what it darkens, and the ratings that it draws on."""
        mains = play.epochs[0].mains
        rated = [self.wiring.ends[take.edge][1] for epoch in play.epochs for take in epoch.mains.plan.takes]
        return self._footprint(outage, [*mains.darkened, *mains.islands], [*play.given.trip.freed_h, *rated])

    def _footprint_of_work(self, state: State, outage: Outage) -> Footprint | None:
        """That of a maintenance, with no play: all behind what is then out or open.

        None if it may also draw on a rating or a dead section.
        """
        wiring = self.wiring
        if self._player.ratings or wiring.live < len(wiring.names):
            return None
        after = self.settled(state, outage, NONE, EVENTUALLY).state
        tops = [*after.dead, *(wiring.child_of[e] for e in after.broken | after.opened if e in wiring.child_of)]
        return self._footprint(outage, [(top, wiring.end[top]) for top in tops], [])

    def _footprint(self, outage: Outage, runs: list[Run], nodes: list[int]) -> Footprint:
        """Some runs and nodes, and the ends of what is out, are the damage. The reach adds what ties and loops join."""
        nodes += [node for edge in outage.edges for node in self.wiring.ends[edge]]
        runs += [(node, node + 1) for node in nodes if node != ROOT]
        count, damage, reach = self._count, 0, 0
        for start, stop in merged(runs):
            damage |= (2 << (stop - 1) * BITS // count) - (1 << start * BITS // count)
            for bit in self._far_bits[bisect_left(self._linked, start) : bisect_left(self._linked, stop)]:
                reach |= bit
        return Footprint(damage, damage | reach)
