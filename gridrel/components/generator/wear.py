"""The life of a part that wears down to a limit, at a steady, growing or falling rate. Depths in mm, times in h."""

import math
from dataclasses import dataclass

from gridrel.components.laws import LifeLaw, NormalLaw, exp_or_inf


@dataclass(frozen=True)
class GrowingWear:
    """A rate of initial_rate + growth·t."""

    initial_rate: float
    growth: float

    def rate(self, time: float) -> float:
        return self.initial_rate + self.growth * time

    def depth(self, time: float) -> float:
        return (self.initial_rate + self.growth * time / 2) * time

    def time_to(self, depth: float) -> float:
        final_rate = math.hypot(self.initial_rate, math.sqrt(2 * self.growth) * math.sqrt(depth))
        return 2 * depth / (self.initial_rate + final_rate)


@dataclass(frozen=True)
class FallingWear:
    """A rate of a/(b + t), where b is the halving time and a/b the initial rate."""

    initial_rate: float
    halving_time: float

    def rate(self, time: float) -> float:
        return self.initial_rate / (1 + time / self.halving_time)

    def depth(self, time: float) -> float:
        return self.initial_rate * self.halving_time * math.log1p(time / self.halving_time)

    def time_to(self, depth: float) -> float:
        exponent = depth / self.initial_rate / self.halving_time
        return self.halving_time * (math.expm1(exponent) if exponent < 1 else exp_or_inf(exponent) - 1)


@dataclass(frozen=True)
class WearLaw(LifeLaw):
    """A part fails when its mean wear reaches `allowance`, the normally scattered depth that it can lose."""

    wear: GrowingWear | FallingWear
    allowance: NormalLaw

    def cumulative_hazard(self, time: float) -> float:
        return self.allowance.cumulative_hazard(self.wear.depth(time))

    def hazard(self, time: float) -> float:
        rate = self.wear.rate(time)
        return rate and rate * self.allowance.hazard(self.wear.depth(time))

    @property
    def life(self) -> float:
        return self.wear.time_to(self.allowance.centre)
