"""The full rule, as the simulation's engine takes it: the player of `operation.course`, given drawn repair times."""

import math
from collections.abc import Iterator, Mapping, Sequence
from functools import cached_property

import numpy as np

from gridrel.methods.outages import outages_of
from gridrel.methods.simulation.effects import Effect, Kind, Occurrence, Row, Sort, StuckAmong, effect_from
from gridrel.methods.simulation.history import Sticking
from gridrel.methods.simulation.stage import Stage, Trouble
from gridrel.methods.simulation.together import Together
from gridrel.model.network import Network, has_limits, with_model_rates
from gridrel.operation.course.outages import NORMAL
from gridrel.operation.course.spells import Spells
from gridrel.operation.course.wiring import Wiring
from gridrel.operation.directions import Directions
from gridrel.operation.ratings.capacity import Capacity, levels_of


class FullRulebook:
    """`rates` has a row for the study year, and one for each later year.

    A set's running failures are drawn all year round, and passed over while it stands idle.
    """

    def __init__(self, network: Network, later_model_rates: Sequence[Mapping[str, float]] = ()) -> None:
        self.wiring = wiring = Wiring(network, Directions(network))
        years = [network, *(with_model_rates(network, rates) for rates in later_model_rates)]
        levels = levels_of(network)
        self._capacities = [Capacity(network, wiring, level) if has_limits(network) else None for level in levels]
        columns: dict[Trouble, list[float]] = {}
        for year, aged in enumerate(years):
            for failure, outage in outages_of(aged, wiring):
                kind = Kind.MAINTENANCE if outage.is_planned else Kind.FAILURE
                for number, level in enumerate(levels):
                    cause = Trouble(failure.element.id, kind, failure.repair_time_h, outage, failure.mode, number)
                    columns.setdefault(cause, [0.0] * len(years))[year] += level.share * failure.rate_per_yr
        self.causes = list(columns)
        self.rates = np.array(list(columns.values())).reshape(-1, len(years)).T
        self.demands = np.array([levels[cause.level].demand for cause in self.causes]) if len(levels) > 1 else None
        """For each cause, the load at its level over the year's mean."""
        self.sticking = Sticking.of([*network.sources, *network.edges])
        self._loads = sorted((wiring.number[load.bus], number) for number, load in enumerate(network.loads))

    @cached_property
    def _stages(self) -> list[Stage]:
        return [Stage(self.wiring, self._loads, capacity) for capacity in self._capacities]

    def effect_of(self, cause: int, stuck: frozenset[int]) -> Effect:
        """What one cause does alone."""
        trouble = self.causes[cause]
        stage = self._stages[trouble.level]
        course, footprint, held_h = stage.course(NORMAL, trouble.outage, stuck)
        rows = [
            (load, *row)
            for start, stop, spells in course.interruptions
            for row in self._rows(trouble, spells)
            for load in stage.loads_in(start, stop)
        ]
        called = [] if trouble.outage.is_planned else [call.switch for call in course.calls]
        effect = effect_from(rows, stuck, called, footprint)
        return effect._replace(switching_h=max(effect.switching_h, held_h), is_cut_short=not course.plan.is_best)

    def _rows(self, trouble: "Trouble", spells: Spells) -> Iterator[tuple[Sort, float, float, float]]:
        sort = Sort.PLANNED if trouble.outage.is_planned else Sort.FORCED
        for spell in spells:
            if not spell.is_switched(trouble.repairs_per_h):
                yield sort, math.inf, spell.start_h, spell.start_h
                return
            if not spell.is_momentary(self.wiring.momentary_limit_h):
                yield sort, spell.end_h - spell.start_h, spell.start_h, spell.lost_h
            elif sort is Sort.FORCED:
                yield Sort.MOMENTARY, 0.0, spell.start_h, spell.lost_h

    def play(self, outages: Sequence[Occurrence], stuck_among: StuckAmong) -> list[Row]:
        """What some outages do together, all at the load level that the first has drawn."""
        return Together(self._stages[outages[0].cause.level], stuck_among).play(outages)
