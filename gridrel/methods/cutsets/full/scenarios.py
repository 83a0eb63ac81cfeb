"""Combinations of events, how often each happens, and what it costs each bus."""

import math
from collections.abc import Iterable, Iterator, Sequence
from functools import lru_cache
from typing import NamedTuple, TypeVar

from gridrel.graph.runs import merged, without
from gridrel.methods.cutsets.full.plays import Plays
from gridrel.methods.outages import hand_closing_h
from gridrel.model.failures import Failure
from gridrel.model.selection import grouped
from gridrel.model.units import HOURS_PER_YEAR
from gridrel.operation.circuit import NEVER
from gridrel.operation.course.outages import NORMAL, Outage, State
from gridrel.operation.course.player import EVENTUALLY, Call, Course, Player
from gridrel.operation.course.restoration import Plan
from gridrel.operation.course.spells import NO_TOLL, Spells, Toll, is_shorter, toll_of
from gridrel.operation.course.wiring import Gear

RECENT = -1
"""In place of a stuck switch: a standing outage is so recent that only automatic switching has been done for it."""

_REMEMBERED = 20_000


class Event:
    """Failures that act alike and take equally long to repair."""

    __slots__ = ("ends_per_h", "failures", "mean_h", "number", "outage", "rate_per_yr", "repairs_per_h", "share")

    def __init__(self, number: int, outage: Outage, failures: list[Failure], mean_h: float) -> None:
        self.number, self.outage, self.failures, self.mean_h = number, outage, failures, mean_h
        self.rate_per_yr = sum([failure.rate_per_yr for failure in failures])
        self.share = self.rate_per_yr * mean_h / HOURS_PER_YEAR
        """The chance to find it standing."""
        self.repairs_per_h = 0.0 if outage.is_temporary else 1 / mean_h
        self.ends_per_h = self.repairs_per_h or 2 / (mean_h or NEVER)
        """As a standing event. Closing by hand takes a fixed time, of which half is left on average."""

    def __hash__(self) -> int:
        return self.number  # so that sets of events, and with them the last digits of sums, are the same on every run


def events_of(player: Player, outages: list[tuple[Failure, Outage]]) -> list[Event]:
    """The failures and maintenance of a network, with those that act alike as one."""
    alike = grouped(((outage, failure.repair_time_h), failure) for failure, outage in outages)
    return [
        Event(number, outage, failures, hours or hand_closing_h(player, outage))
        for number, ((outage, hours), failures) in enumerate(alike.items())
    ]


Duty = tuple[Event, int]
"""A switch, and the event that calls on it."""


class Scenario(NamedTuple):
    """A fresh failure, during some standing outages and with some switches stuck."""

    standing: tuple[Event, ...]
    fresh: Event
    stuck: frozenset[Duty] = frozenset()

    @property
    def rate_per_yr(self) -> float:
        """How often the fresh failure comes during the standing outages: λ·Π (λi·ri/8760).

        A set runs, and so can fail, only while the others stand. It is then out for the share ρ/(ρ + Σμ) of their time.
        """
        rate, ends_per_h = self.fresh.rate_per_yr, 0.0
        for event in self.standing:
            ends_per_h += event.ends_per_h
            per_h = event.rate_per_yr / HOURS_PER_YEAR
            rate *= per_h / (per_h + ends_per_h) if event.outage.needs_running else event.share
        if self.fresh.outage.needs_running:
            ends_per_h += self.fresh.ends_per_h
            rate *= ends_per_h / (ends_per_h + self.fresh.rate_per_yr / HOURS_PER_YEAR)
        return rate

    @property
    def switches(self) -> frozenset[int]:
        """Those that are stuck."""
        return frozenset([switch for _, switch in self.stuck])

    @property
    def has_a_stuck_switch(self) -> bool:
        """Whether it belongs to the second scheme."""
        return any(switch != RECENT for _, switch in self.stuck)

    def without(self, gone: Event) -> "Scenario":
        """The same with one standing outage fewer."""
        standing = tuple([event for event in self.standing if event is not gone])
        return Scenario(standing, self.fresh, frozenset([one for one in self.stuck if one[0] is not gone]))


def in_order(standing: Sequence[Event]) -> tuple[Event, ...]:
    """The longest outage has most likely stood the longest, and a set fails only after what made it run."""
    return tuple(sorted(standing, key=lambda event: (event.outage.needs_running, -event.mean_h, event.number)))


class Outcome(NamedTuple):
    """What a scenario does to a bus."""

    toll: Toll
    scenario: Scenario
    spells: Spells
    ended_by: tuple[Event, ...] = ()
    """The standing outages whose repair would bring its supply back sooner."""
    lesser: "Outcome | None" = None
    """The worst that happens to it with one standing outage fewer."""
    limited_by: str | None = None


Outcomes = list[tuple[int, int, Outcome]]
Chances = list[tuple[Duty, float, Call]]
Left = TypeVar("Left")
Right = TypeVar("Right")


def overlaid(
    runs: Sequence[tuple[int, int, Left]], others: Sequence[tuple[int, int, Right]]
) -> Iterator[tuple[int, int, Left, Right | None]]:
    """Runs of nodes with a value each, cut where `others` begin and end, and with their value beside it."""
    index, count = 0, len(others)
    for start, stop, left in runs:
        while start < stop:
            while index < count and others[index][1] <= start:
                index += 1
            if index == count or others[index][0] >= stop:
                yield start, stop, left, None
                break
            other_start, other_stop, right = others[index]
            if start < other_start:
                yield start, other_start, left, None
                start = other_start
            end = stop if stop < other_stop else other_stop
            yield start, end, left, right
            start = end


class Scenarios:
    """Plays scenarios, and remembers the latest."""

    def __init__(self, plays: Plays) -> None:
        self._plays, self._player, self._wiring = plays, plays.player, plays.player.wiring
        self.played = lru_cache(_REMEMBERED)(self._played)
        self.standing = lru_cache(_REMEMBERED)(self._standing)
        self.alone: dict[Event, tuple[Course, Outcomes]] = {}
        """Each event by itself, which is needed again for every pair that holds it."""
        self.cut_short: dict[Event, int] = {}
        """The events for which the search for a plan was not complete, with how many other events it took."""
        self.count = 0
        """How many plays it has made."""

    def expect(self, scenarios: Iterable[Scenario]) -> None:
        """Say which may be played next, in that order."""
        self._plays.expect((one.fresh.outage, one.switches) for one in scenarios if not one.standing)

    def forget(self) -> None:
        """Let go of all courses."""
        self.played.cache_clear()
        self.standing.cache_clear()
        self.alone.clear()

    def _played(self, scenario: Scenario) -> tuple[Course, Outcomes]:
        standing, fresh, stuck = scenario
        if not standing and not stuck and fresh in self.alone:
            return self.alone[fresh]
        if standing:
            state = self.standing(standing, frozenset([d for d in stuck if d[0] is not fresh]))[0]
            course = self._player.course(state, fresh.outage, scenario.switches)
        else:
            course = self._plays.course(fresh.outage, scenario.switches)
        self.count += 1
        if not course.plan.is_best:
            self.cut_short.setdefault(fresh, len(standing) + len(stuck))
        return course, self.outcomes(scenario, course)

    def outcomes(self, scenario: Scenario, course: Course) -> Outcomes:
        """What a course comes to, once the repairs of its events may end it."""
        limit_h, repairs_per_h = self._wiring.momentary_limit_h, scenario.fresh.repairs_per_h
        found = [
            (
                start,
                stop,
                Outcome(NO_TOLL if scenario.standing else toll_of(spells, repairs_per_h, limit_h), scenario, spells),
            )
            for start, stop, spells in course.interruptions
        ]
        if course.plan.shortfalls:
            limited = overlaid(found, limits_of(course.plan))
            found = [(start, stop, one._replace(limited_by=name)) for start, stop, one, name in limited]
        if not scenario.standing:
            return found
        for event in scenario.standing if found else ():
            fewer = self.played(scenario.without(event))[1]
            found = [(start, stop, _beside(one, event, other)) for start, stop, one, other in overlaid(found, fewer)]
        outcomes = []
        for start, stop, one in found:
            ends_per_h = repairs_per_h + sum([event.ends_per_h for event in one.ended_by])
            toll = toll_of(one.spells, ends_per_h or sum(event.ends_per_h for event in scenario.standing), limit_h)
            outcomes.append((start, stop, Outcome(toll, *one[1:])))
        return outcomes

    def _standing(self, standing: tuple[Event, ...], stuck: frozenset[Duty]) -> tuple[State, Chances]:
        """The state that some outages leave, and the chance of each way in which that may be otherwise.

        An automatic switch that sticks is soon operated by hand, so it matters only for that share of the outage.
        """
        gears, event = self._wiring.gear, standing[-1]
        before, chances = NORMAL, Chances()
        if len(standing) > 1:
            before, chances = self.standing(standing[:-1], frozenset([d for d in stuck if d[0] is not event]))
        switches, own = {switch for _, switch in stuck}, {switch for other, switch in stuck if other is event}
        is_recent = event.outage.is_temporary or any(s == RECENT or ((g := gears[s]) and g.is_automatic) for s in own)
        now = self._player.settled(before, event.outage, switches, 0.0 if is_recent else EVENTUALLY)
        self.count += 1
        if event.outage.is_planned:  # it is switched beforehand, and put off if a switch fails
            return now.state, chances
        own_chances = {
            call.switch: (gear.stuck_chance, call)
            for call in now.calls
            if (gear := gears[call.switch]) and (not gear.is_automatic or (is_recent and RECENT not in own))
        }
        if not is_recent:
            early = self._player.settled(before, event.outage, switches, 0.0)
            for call in early.calls:
                if (gear := gears[call.switch]) and gear.is_automatic:
                    own_chances[call.switch] = gear.stuck_chance * share_within(event, mending_h(event, gear)), call
            for_now = early.state.closed - now.state.closed
            on_ties = [run for route in early.routes if route.edge in for_now for run in route.runs]
            if moved := merged([*on_ties, *without(early.state.dark, now.state.dark)]):
                own_chances[RECENT] = share_within(event, now.done_h), Call(RECENT, moved)
        return now.state, [*chances, *(((event, switch), *pair) for switch, pair in own_chances.items())]


def limits_of(plan: Plan) -> list[tuple[int, int, str]]:
    """The runs of nodes that a limit keeps dark, each with the last to do so."""
    runs: list[tuple[int, int, str]] = []
    for start, stop, _, breach in reversed(plan.shortfalls):
        runs = sorted([*runs, *((*run, breach.name) for run in without([(start, stop)], [one[:2] for one in runs]))])
    return runs


def mending_h(event: Event, gear: Gear) -> float:
    """When an automatic switch that has stuck is operated by hand."""
    return event.outage.locating_h + gear.hand_h


def share_within(event: Event, hours: float) -> float:
    """The share of an event's time that lies within so many hours of its start."""
    return -math.expm1(-hours / event.mean_h)


def _beside(outcome: Outcome, event: Event, fewer: Outcome | None) -> Outcome:
    """An outcome with what it learns from that of the same scenario without `event`."""
    _, scenario, spells, ended_by, lesser, limited_by = outcome
    if is_shorter(fewer.spells if fewer else None, spells):
        ended_by += (event,)
    return Outcome(NO_TOLL, scenario, spells, ended_by, worse(lesser, fewer), limited_by)


def worse(one: Outcome | None, other: Outcome | None) -> Outcome | None:
    """That with more interruptions, and then with more hours; of equals, the first."""
    if one is None or other is None:
        return one or other
    return other if other.toll[:2] > one.toll[:2] else one
