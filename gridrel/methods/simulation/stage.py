"""The courses and states of one network under the full rule, remembered, with the nodes that each has to do with."""

from bisect import bisect_left, bisect_right
from functools import lru_cache
from typing import NamedTuple

from gridrel.graph.dominators import ROOT
from gridrel.graph.runs import Run, merged
from gridrel.methods.simulation.effects import BITS, Footprint, Kind
from gridrel.model.failures import Mode
from gridrel.operation.circuit import NEVER
from gridrel.operation.course.outages import NONE, Outage, State
from gridrel.operation.course.player import EVENTUALLY, Course, Play, Player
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
        self.wiring, self._player, self._loads = wiring, Player(wiring, Planner(capacity) if capacity else None), loads
        self.times_h = sorted({0.0, wiring.source_hand_h, *(gear.hand_h for gear in wiring.gear if gear)})
        links = [ends for edge, ends in enumerate(wiring.ends) if edge not in wiring.child_of and ends[0] != ROOT]
        self._links = sorted([*links, *((other, one) for one, other in links)])
        self.course = lru_cache(_REMEMBERED)(self._course)
        self.settled = lru_cache(_REMEMBERED)(self._player.settled)
        self.loads_dark = lru_cache(_REMEMBERED)(self._loads_dark)

    def loads_in(self, start: int, stop: int) -> list[int]:
        """The loads on a run of nodes."""
        return [load for _, load in self._loads[bisect_left(self._loads, (start,)) : bisect_left(self._loads, (stop,))]]

    def _loads_dark(self, dark: tuple[Run, ...]) -> frozenset[int]:
        return frozenset([load for run in dark for load in self.loads_in(*run)])

    def stage_at(self, outage: Outage, age_h: float) -> tuple[float, float]:
        """The last moment of switching up to an age, and the next. Ages between the two are alike."""
        if outage.is_planned:
            return EVENTUALLY, NEVER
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
        return course, self._footprint(outage, play), held_h

    def _footprint(self, outage: Outage, play: Play) -> Footprint:
        """Its damage is what it darkens, and the ratings that it draws on. Its reach adds what ties and loops join."""
        mains = play.epochs[0].mains
        nodes = [*play.given.trip.freed_h, *(node for edge in outage.edges for node in self.wiring.ends[edge])]
        nodes += [self.wiring.ends[take.edge][1] for epoch in play.epochs for take in epoch.mains.plan.takes]
        runs = [*mains.darkened, *mains.islands, *((node, node + 1) for node in nodes if node != ROOT)]
        count, damage, reach = max(len(self.wiring.names), BITS), 0, 0
        for start, stop in merged(runs):
            damage |= (2 << (stop - 1) * BITS // count) - (1 << start * BITS // count)
            for _, other in self._links[bisect_left(self._links, (start,)) : bisect_left(self._links, (stop,))]:
                reach |= 1 << other * BITS // count
        return Footprint(damage, damage | reach)
