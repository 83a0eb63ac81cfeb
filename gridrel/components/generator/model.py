"""The provider `generator-wear`."""

import math
from collections.abc import Iterator

from gridrel.components.generator.checks import generator_problems
from gridrel.components.generator.insulation import thermal_assumptions
from gridrel.components.generator.lives import part_lives, whole_law
from gridrel.components.generator.parameters import GeneratorParameters
from gridrel.components.generator.report import generator_report
from gridrel.components.generator.sudden import sudden_assumptions
from gridrel.language import tr
from gridrel.model.providers.report import ModelReport


class GeneratorWear(GeneratorParameters):
    """Sudden failures of a generator's brush gear, competing with the wear of each part that is given a life."""

    name = "generator-wear"

    def problems(self) -> Iterator[tuple[str, str]]:
        return generator_problems(self)

    def cumulative_hazard(self, age_yr: float, /) -> float:
        return whole_law(self).cumulative_hazard(age_yr * self.hours_per_year)

    @property
    def wear_life_yr(self) -> float | None:
        never_replaced = [life.law for life in part_lives(self) if life.replacement_interval is None]
        shortest = min((law.life / self.hours_per_year for law in never_replaced if law.wears_out), default=math.inf)
        return shortest if shortest < math.inf else None

    def assumptions(self) -> list[str]:
        running = (
            [] if self.stated("hours_per_year") else [tr("It is taken to run all year: hours-per-year is not stated.")]
        )
        return [*running, *sudden_assumptions(self), *thermal_assumptions(self)]

    def report(self, age_yr: float) -> ModelReport:
        return generator_report(self, age_yr)
