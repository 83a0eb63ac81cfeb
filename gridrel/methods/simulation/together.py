"""Outages that overlap under the full rule: a discrete-event simulation.

Each failure is played on the state that those under way have reached by then. A spell that switching ends is held for
exactly its time. One that a repair ends goes on until a repair that helps has come, and the state then has supply.
"""

import math
from collections import deque
from collections.abc import Sequence
from dataclasses import dataclass
from operator import attrgetter

from gridrel.methods.simulation.effects import Occurrence, Row, Sort, StuckAmong
from gridrel.methods.simulation.stage import Stage
from gridrel.operation.course.outages import NONE, NORMAL, State
from gridrel.operation.course.player import EVENTUALLY, Call, Course
from gridrel.operation.course.spells import Spells, is_shorter


@dataclass(slots=True)
class _Dark:
    """A load's spell while it lasts."""

    load: int
    sort: Sort
    begins_h: float
    held_until_h: float
    """It ends no sooner. Infinite until one of `ended_by` is repaired."""
    ended_by: Sequence[Occurrence] = ()


class Together:
    """Plays one group of outages."""

    def __init__(self, stage: Stage, stuck_among: StuckAmong) -> None:
        self._stage, self._stuck_among = stage, stuck_among
        self._now = -math.inf
        self._out: list[Occurrence] = []
        self._waiting: dict[str, deque[Occurrence]] = {}
        """The maintenance that is due, by element."""
        self._dark: list[_Dark] = []
        self._rows: list[Row] = []

    def play(self, outages: Sequence[Occurrence]) -> list[Row]:
        """The interruptions that some outages, given in the order of their starts, bring about together."""
        due, switching_h = deque(outages), math.inf
        while due or self._out or self._dark or self._waiting:
            ends = [one.end_h for one in self._out] + [d.held_until_h for d in self._dark if d.held_until_h > self._now]
            self._now = now = min(due[0].start_h if due else math.inf, switching_h, *ends)
            for dark in self._dark:
                if any(one.end_h <= now for one in dark.ended_by):
                    dark.held_until_h, dark.ended_by = now, ()
            self._out = [one for one in self._out if one.end_h > now]
            switching_h = self._end_spells() if self._dark else math.inf
            while due and due[0].start_h == now:
                if (one := due.popleft()).cause.outage.is_planned:
                    self._waiting.setdefault(one.cause.element, deque()).append(one)
                elif not self._is_out(one):
                    self._fail(one)
            if self._waiting:
                self._start_maintenance()
        return _joined(self._rows)

    def _is_out(self, outage: Occurrence) -> bool:
        return any(other.cause.element == outage.cause.element for other in self._out)

    def _state(self, outages: Sequence[Occurrence], time_h: float) -> tuple[State, frozenset[int], float]:
        """The state at a time, the switches that are still stuck, and when a switch may next change it."""
        state, stuck, switching_h = NORMAL, NONE, math.inf
        for one in outages:
            outage = one.cause.outage
            if outage.is_planned:  # it is switched beforehand, and calls on no switch
                state = self._stage.settled(state, outage, stuck, EVENTUALLY).state
                continue
            age_h, later_h = self._stage.stage_at(outage, time_h - one.start_h)
            own = self._known_stuck(one)
            while (
                more := self._stuck(one, (settled := self._stage.settled(state, outage, stuck | own, age_h)).calls)
                - own
            ):
                own |= more
            state, switching_h = settled.state, min(switching_h, one.start_h + later_h)
            gears = self._stage.wiring.gear
            stuck |= {
                s for s in own if (g := gears[s]) and (not g.is_automatic or age_h < outage.locating_h + g.hand_h)
            }
        return state, stuck, switching_h

    def _known_stuck(self, outage: Occurrence) -> frozenset[int]:
        return frozenset([switch for switch, is_stuck in outage.is_stuck.items() if is_stuck])

    def _stuck(self, outage: Occurrence, calls: Sequence[Call]) -> frozenset[int]:
        """Those of the switches called on that are stuck for an outage. Maintenance is switched beforehand."""
        if outage.cause.outage.is_planned:
            return NONE
        if unknown := [call.switch for call in calls if call.switch not in outage.is_stuck]:
            outage.is_stuck.update(zip(unknown, self._stuck_among(unknown, outage.start_h), strict=True))
        return frozenset([call.switch for call in calls if outage.is_stuck[call.switch]])

    def _course(self, earlier: Sequence[Occurrence], fresh: Occurrence) -> tuple[Course, float]:
        state, stuck, _ = self._state(earlier, self._now)
        stuck |= self._known_stuck(fresh)
        while True:
            course, footprint, held_h = self._stage.course(state, fresh.cause.outage, stuck)
            if not (more := self._stuck(fresh, course.calls)):
                fresh.widen(footprint)
                fresh.is_cut_short |= bool(earlier or stuck) and not course.plan.is_best
                return course, held_h
            stuck |= more

    def _fail(self, fresh: Occurrence) -> None:
        earlier, now = self._out, self._now
        if not fresh.cause.outage.can_begin(self._state(earlier, now)[0]):
            return
        course, held_h = self._course(earlier, fresh)
        if fresh.cause.outage.is_temporary:
            fresh.end_h = now + held_h
        if fresh.end_h > now:
            self._out = [*earlier, fresh]
        if not (found := self._stage.spells_by_load(course)):
            return
        fewer = [
            (one, self._stage.spells_by_load(self._course([o for o in earlier if o is not one], fresh)[0]))
            for one in earlier
        ]
        for load, spells in found.items():
            ended_by = [one for one, others in fewer if is_shorter(others.get(load), spells)]
            if not fresh.cause.outage.is_temporary:
                ended_by.append(fresh)
            self._begin(load, spells, ended_by or (earlier if spells[-1].end_h == math.inf else []))
        fresh.matters_until_h = max(fresh.matters_until_h, fresh.end_h)

    def _begin(self, load: int, spells: Spells, ended_by: Sequence[Occurrence]) -> None:
        now = self._now
        ends_per_h = sum(one.cause.repairs_per_h or 2 / (one.end_h - one.start_h) for one in ended_by)
        for spell in spells:
            if not spell.is_switched(ends_per_h):
                self._dark.append(_Dark(load, Sort.FORCED, now + spell.start_h, math.inf, ended_by))
                return
            if any(one.end_h < now + spell.lost_h for one in ended_by):
                return
            if spell.is_momentary(self._stage.wiring.momentary_limit_h):
                self._rows.append((load, Sort.MOMENTARY, now + spell.start_h, 0.0))
            else:
                self._dark.append(_Dark(load, Sort.FORCED, now + spell.start_h, now + spell.end_h))
                for one in self._out:
                    one.matters_until_h = max(one.matters_until_h, now + spell.end_h)

    def _end_spells(self) -> float:
        """End those that are due, if the state has supply for them. Returns when it is next worth looking."""
        now = self._now
        if not any(dark.held_until_h <= now for dark in self._dark):
            return math.inf
        state, _, switching_h = self._state(self._out, now)
        still_dark, lasting = self._stage.loads_dark(state.dark), []
        for dark in self._dark:
            if dark.held_until_h > now or (dark.load in still_dark and dark.sort is not Sort.PLANNED):
                lasting.append(dark)
                continue
            if now > dark.begins_h:
                self._rows.append((dark.load, dark.sort, dark.begins_h, now - dark.begins_h))
            if dark.load in still_dark:
                lasting.append(_Dark(dark.load, Sort.PROLONGED, max(now, dark.begins_h), now))
        self._dark = lasting
        return switching_h if switching_h > now else math.inf

    def _start_maintenance(self) -> None:
        stage, now = self._stage, self._now
        for work in sorted([queue[0] for queue in self._waiting.values()], key=attrgetter("start_h")):
            if self._must_wait(work):
                continue
            (queue := self._waiting[work.cause.element]).popleft()
            if not queue:
                del self._waiting[work.cause.element]
            alone, _ = stage.work_alone(work.cause.outage)
            work.begin(now, costs_a_load=bool(alone))
            if footprint := stage.footprint_of_work(self._state(self._out, now)[0], work.cause.outage):
                work.widen(footprint)
            else:
                self._course(self._out, work)  # for its footprint in this state
            self._out.append(work)
            for load, spells in alone.items():
                for spell in spells:
                    if not spell.is_switched(work.cause.repairs_per_h):
                        self._dark.append(_Dark(load, Sort.PLANNED, now + spell.start_h, math.inf, [work]))
                        break
                    if spell.lost_h <= work.duration_h and not spell.is_momentary(stage.wiring.momentary_limit_h):
                        self._rows.append((load, Sort.PLANNED, now + spell.start_h, spell.end_h - spell.start_h))

    def _must_wait(self, work: Occurrence) -> bool:
        """Whether its element or one of its loads is out, or it would cost a load that it does not cost alone."""
        stage, outage = self._stage, work.cause.outage
        its_loads, own = stage.work_alone(outage)
        if self._is_out(work) or (its_loads and any(dark.load in its_loads for dark in self._dark)):
            return True
        for time_h in (self._now, math.inf) if self._out else ():
            before = self._state(self._out, time_h)[0]
            after = stage.settled(before, outage, NONE, EVENTUALLY).state
            if after.dark and stage.loads_dark(after.dark) - stage.loads_dark(before.dark) - own:
                return True
        return False


def _joined(rows: list[Row]) -> list[Row]:
    """Spells of one load that overlap are one interruption, and a blink within one is none."""
    joined: list[Row] = []
    for load, sort, start_h, hours in sorted(rows, key=lambda row: (row[0], row[2], -row[3])):
        if not joined or joined[-1][0] != load or start_h >= (end_h := joined[-1][2] + joined[-1][3]):
            joined.append((load, sort, start_h, hours))
        elif start_h + hours > end_h:
            joined.append((load, sort if sort is Sort.PLANNED else Sort.PROLONGED, end_h, start_h + hours - end_h))
    return joined
