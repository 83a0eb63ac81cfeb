"""A branch of an event tree: what it means to each run of buses, and the terms that it adds to their figures."""

from typing import NamedTuple

from gridrel.graph.runs import Runs
from gridrel.methods.cutsets.full.scenarios import (
    Duty,
    Outcome,
    Scenario,
)
from gridrel.operation.course.spells import NO_TOLL
from gridrel.operation.ratings.capacity import PEAK, Level


class Stake(NamedTuple):
    """What a branch means to some buses."""

    weight: float
    """How often a year it happens."""
    worked: tuple[tuple[Duty, float], ...] = ()
    """The switches that it takes not to be stuck, with the chance of each that it is."""
    known: Outcome | None = None
    """The worst that the branches above it have counted."""
    momentary: float = 0.0
    failed: tuple[tuple[Duty, float], ...] = ()
    """The switches that it takes to be stuck, with their chances."""


Scope = list[tuple[int, int, Stake]]


Blink = tuple[int, int, Scenario, Stake, float]
"""A run of nodes, and the momentary interruptions a year that a branch adds to them."""


class Term(NamedTuple):
    """For a run of nodes: so often a year, `outcome` takes the place of `known`."""

    start: int
    stop: int
    stake: Stake
    outcome: Outcome
    known: Outcome | None
    level: Level = PEAK
    """The load level at which it happens. Its share is in the weight."""

    @property
    def toll(self) -> tuple[float, float]:
        """Its interruptions and hours. A further outage is never taken to do a bus good, but a stuck switch may."""
        interruptions, hours, _ = self.outcome.toll
        if self.known is None or not self.outcome.scenario.standing:
            return interruptions, hours
        return max(interruptions, self.known.toll.interruptions), max(hours, self.known.toll.hours)

    @property
    def gain(self) -> tuple[float, float]:
        """What it adds to λ and to U."""
        (interruptions, hours), had = self.toll, self.known.toll if self.known else NO_TOLL
        return self.stake.weight * (interruptions - had.interruptions), self.stake.weight * (hours - had.hours)


def within(scope: Scope, runs: Runs) -> Scope:
    """The part of a scope that lies in some runs."""
    return [(a if a > c else c, b if b < d else d, stake) for a, b, stake in scope for c, d in runs if a < d and c < b]


def split(scope: Scope, runs: Runs | None, duty: Duty, chance: float) -> tuple[Scope, Scope]:
    """The scope of the branch in which a switch sticks, and what is left of `scope` if it works. None: for all runs."""
    sticks: Scope = []
    works: Scope = []
    mark = duty, chance
    for start, stop, stake in scope:
        weight, worked, known, blinked, failed = stake
        for low, high in ((start, stop),) if runs is None else runs:
            if high <= start or low >= stop:
                continue
            if worked and duty in [other for other, _ in worked]:
                break
            if start < low:
                works.append((start, low, stake))
                start = low
            high = min(high, stop)
            sticks.append((start, high, Stake(weight * chance, worked, known, blinked, (*failed, mark))))
            if chance < 1:
                works.append((start, high, Stake(weight * (1 - chance), (*worked, mark), known, blinked, failed)))
            start = high
        if start < stop:
            works.append((start, stop, stake))
    return sticks, works
