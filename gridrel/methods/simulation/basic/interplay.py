"""Outages that overlap and may interact, played out moment by moment."""

import math
from bisect import bisect_right
from collections import deque
from collections.abc import Sequence

from gridrel.methods.simulation.basic.effects import switching_comes_first
from gridrel.methods.simulation.basic.snapshots import FIRST_TRIP, INTACT, Cause, Snapshot, Snapshots
from gridrel.methods.simulation.effects import Kind, Occurrence, Row, Sort, StuckAmong
from gridrel.operation.course.outages import NONE


class Interplay:
    """Plays one group of outages: a discrete-event simulation whose events are failures, switching and repairs."""

    def __init__(self, states: Snapshots, stuck_among: StuckAmong) -> None:
        self._states, self._stuck_among, self._times_h = states, stuck_among, states.wiring.times_h
        self._now = -math.inf
        self._out: list[Occurrence] = []
        self._waiting: dict[Cause, deque[Occurrence]] = {}
        self._held: list[tuple[float, set[int]]] = []
        """Until when some loads stay out, whatever the state."""
        self._planned = NONE
        self._since: dict[int, tuple[Sort, float]] = {}
        self._rows: list[Row] = []

    def play(self, outages: Sequence[Occurrence]) -> list[Row]:
        """The interruptions that some outages, given in the order of their starts, bring about together."""
        due, switching_h = deque(outages), math.inf
        while due or self._out or self._held:
            ends = [outage.end_h for outage in self._out] + [until_h for until_h, _ in self._held]
            self._now = now = min(due[0].start_h if due else math.inf, switching_h, *ends)
            self._out = [outage for outage in self._out if outage.end_h > now]
            self._held = [hold for hold in self._held if hold[0] > now]
            while due and due[0].start_h == now:
                if (outage := due.popleft()).cause.kind is Kind.MAINTENANCE:
                    self._waiting.setdefault(outage.cause, deque()).append(outage)
                # What is already out is not in service, and cannot fail.
                elif not self._is_out(outage):
                    self._fail(outage)
            if self._waiting:
                self._start_maintenance()
            state, switching_h = self._state(self._out, now)
            self._record(self._dark(state))
        return self._rows

    def _is_out(self, outage: Occurrence) -> bool:
        return any(other.cause.element == outage.cause.element for other in self._out)

    def _dark(self, state: Snapshot) -> frozenset[int]:
        return state.lost.union(*(loads for _, loads in self._held)) if self._held else state.lost

    def _state(self, outages: Sequence[Occurrence], time_h: float) -> tuple[Snapshot, float]:
        """The state with some outages at a time, and when a switch may next change it."""
        state, switching_h = INTACT, math.inf
        for outage in outages:
            if outage.cause.kind is Kind.MAINTENANCE:
                state = self._after(state, outage, math.inf)
            else:
                # Ages between two switching times are alike, so they share one remembered state.
                stage = bisect_right(self._times_h, time_h, key=outage.start_h.__add__)
                state = self._after(state, outage, self._times_h[stage - 1])
                switching_h = min(switching_h, outage.start_h + state.changes_at_h)
        return state, switching_h

    def _after(self, before: Snapshot, outage: Occurrence, age_h: float) -> Snapshot:
        stuck, is_stuck = NONE, outage.is_stuck
        state = self._states.after(before, outage.cause, age_h)
        # Maintenance is switched by hand beforehand, so no stuck switch affects it.
        while state.called and outage.cause.kind is not Kind.MAINTENANCE:
            if unknown := [switch for switch in state.called if switch not in is_stuck]:
                is_stuck.update(zip(unknown, self._stuck_among(unknown, outage.start_h), strict=True))
            if not (more := [switch for switch in state.called if is_stuck[switch] and switch not in stuck]):
                break
            stuck = stuck.union(more)
            state = self._states.after(before, outage.cause, age_h, stuck)
        outage.widen(state.footprint)
        return state

    def _fail(self, outage: Occurrence) -> None:
        before, _ = self._state(self._out, self._now)
        dark = self._dark(before) | self._maintained()
        blinking = self._after(before, outage, FIRST_TRIP).lost - dark
        if outage.cause.kind is Kind.FAILURE:
            self._out.append(outage)
            lost = self._after(before, outage, 0.0).lost
            blinking -= lost
            if interrupted := lost - dark:
                self._decide_ends(interrupted)
        self._rows += ((load, Sort.MOMENTARY, self._now, 0.0) for load in sorted(blinking))

    def _decide_ends(self, loads: frozenset[int]) -> None:
        """Hold each load that switching can restore out until that, or until a repair if on average one comes first.

        Were it left to whichever came first, the mean outage would be shorter than both.
        """
        switched_at: dict[int, float] = {}
        _, time_h = self._state(self._out, self._now)
        while loads and time_h < math.inf:
            state, later_h = self._state(self._out, time_h)
            switched_at |= dict.fromkeys(loads - state.lost, time_h)
            loads, time_h = loads & state.lost, later_h
        if not switched_at:
            return
        lost_without = [
            (outage, self._state([other for other in self._out if other is not outage], self._now)[0].lost)
            for outage in self._out
        ]
        holds: dict[float, set[int]] = {}
        for load, until_h in switched_at.items():
            repairs = [outage for outage, lost in lost_without if load not in lost]
            if not switching_comes_first(until_h - self._now, sum(1 / outage.cause.mean_h for outage in repairs)):
                until_h = min(outage.end_h for outage in repairs)
            holds.setdefault(until_h, set()).add(load)
        self._held += holds.items()
        for outage in self._out:
            outage.matters_until_h = max(outage.matters_until_h, *holds)

    def _start_maintenance(self) -> None:
        for work in sorted((queue[0] for queue in self._waiting.values()), key=lambda work: work.start_h):
            if not self._must_wait(work):
                queue = self._waiting[work.cause]
                queue.popleft()
                if not queue:
                    del self._waiting[work.cause]
                work.begin(self._now, costs_a_load=bool(alone := self._alone(work)))
                self._out.append(work)
                self._rows += ((load, Sort.PLANNED, self._now, work.duration_h) for load in sorted(alone))

    def _must_wait(self, work: Occurrence) -> bool:
        """Whether its element or one of its loads is out, or it would cost a load that it does not cost alone."""
        alone, present = self._alone(work), self._state(self._out, self._now)[0]
        if self._is_out(work) or alone & (self._dark(present) | self._maintained()):
            return True
        settled = self._state(self._out, math.inf)[0]
        return any(self._after(state, work, math.inf).lost - state.lost - alone for state in (present, settled))

    def _alone(self, work: Occurrence) -> frozenset[int]:
        return self._states.after(INTACT, work.cause, math.inf).lost

    def _maintained(self) -> frozenset[int]:
        """The loads whose interruption is planned."""
        return NONE.union(*(self._alone(work) for work in self._out if work.cause.kind is Kind.MAINTENANCE))

    def _record(self, dark: frozenset[int]) -> None:
        planned = self._maintained()
        forced = dark - planned
        for load in sorted(self._since.keys() - forced):
            sort, start_h = self._since.pop(load)
            self._rows.append((load, sort, start_h, self._now - start_h))
        for load in forced.difference(self._since):
            self._since[load] = Sort.PROLONGED if load in self._planned else Sort.FORCED, self._now
        self._planned = planned
