"""All that is left to chance: when outages begin, how long they take, and which switches are stuck when."""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from gridrel.model.elements import Element, Switch
from gridrel.model.failures import hidden_failures_per_interval
from gridrel.model.units import HOURS_PER_YEAR

Floats = NDArray[np.float64]
Integers = NDArray[np.int64]
IsStuck = Callable[[Integers, Floats], NDArray[np.bool_]]
"""Whether each of some switches is stuck at its time."""


class History(NamedTuple):
    """Outages in the order in which they fall due. Hours count from the start of the batch's first year."""

    cause: Integers
    start_h: Floats
    duration_h: Floats


@dataclass(frozen=True)
class RepairLaw:
    """The spread of a duration about its mean. `variation` is the standard deviation over the mean."""

    name: str = "exponential"
    variation: float = 1.0

    def factors(self, random: np.random.Generator, count: int) -> Floats:
        """Random numbers with a mean of 1."""
        if self.name == "exponential":
            return random.standard_exponential(count)
        if self.name == "lognormal":
            variance = math.log1p(self.variation**2)
            return random.lognormal(-variance / 2, math.sqrt(variance), count)
        if self.name == "weibull":
            shape = _weibull_shape(self.variation)
            return random.weibull(shape, count) / math.gamma(1 + 1 / shape)
        return np.ones(count)


def _weibull_shape(variation: float) -> float:
    low, high = 0.05, 1000.0
    for _ in range(60):
        shape = math.sqrt(low * high)
        if math.lgamma(1 + 2 / shape) - 2 * math.lgamma(1 + 1 / shape) > math.log1p(variation**2):
            low = shape
        else:
            high = shape
    return shape


def draw_history(
    random: np.random.Generator, rates_per_yr: Floats, means_h: Floats, law: RepairLaw, years: int, margin_h: float
) -> History:
    """Poisson arrivals over some years and a margin on either side. The rows of rates take turns, year by year."""
    extra = math.ceil(margin_h / HOURS_PER_YEAR)
    calendar = np.arange(-extra, years + extra)
    all_causes, all_starts = [], []
    for age, rates in enumerate(rates_per_yr):
        of_this_age, total = calendar[calendar % len(rates_per_yr) == age], math.fsum(rates.tolist())
        count = random.poisson(total * len(of_this_age))
        all_starts.append((random.choice(of_this_age, count) + random.random(count)) * HOURS_PER_YEAR)
        all_causes.append(random.choice(len(rates), count, p=rates / total) if count else np.zeros(0, np.int64))
    starts = np.concatenate(all_starts)
    order = np.argsort(starts, kind="stable")
    order = order[(starts[order] >= -margin_h) & (starts[order] < years * HOURS_PER_YEAR + margin_h)]
    causes = np.concatenate(all_causes)[order]
    return History(causes, starts[order], means_h[causes] * law.factors(random, len(order)))


class Sticking(NamedTuple):
    """The stuck data of every edge."""

    probability: Floats
    failures_per_interval: Floats
    interval_h: Floats

    @classmethod
    def of(cls, edges: Sequence[Element]) -> "Sticking":
        """Those of some edges, in their order."""
        rows = [
            (edge.stuck_probability, hidden_failures_per_interval(edge), edge.inspection_interval_h or 1.0)
            if isinstance(edge, Switch)
            else (0.0, 0.0, 1.0)
            for edge in edges
        ]
        return cls(*np.array(rows, dtype=float).reshape(-1, 3).T)

    def is_stuck(self, key: int, switches: Integers, times_h: Floats) -> NDArray[np.bool_]:
        """Whether each switch is stuck at its time, in the history that `key` stands for.

        A stated probability holds anew at each call. A hidden failure lasts from a random moment of an inspection
        interval to its end. The random numbers are hashes, so none is stored and the order of asking does not matter.
        """
        own = _mixed(_mixed(switches.astype(np.uint64)) ^ np.uint64(key))
        intervals, elapsed = np.divmod(times_h / self.interval_h[switches] + _uniform(own), 1.0)
        per_interval = self.failures_per_interval[switches]
        is_hidden = per_interval > 0
        chance = np.where(is_hidden, -np.expm1(-per_interval * elapsed), self.probability[switches])
        occasion = np.where(is_hidden, intervals, times_h).view(np.uint64)
        stuck: NDArray[np.bool_] = _uniform(_mixed(own ^ _mixed(occasion))) < chance
        return stuck


def _mixed(bits: NDArray[np.uint64]) -> NDArray[np.uint64]:
    """The output function of the SplitMix64 generator."""
    bits = bits + np.uint64(0x9E3779B97F4A7C15)
    bits = (bits ^ (bits >> np.uint64(30))) * np.uint64(0xBF58476D1CE4E5B9)
    bits = (bits ^ (bits >> np.uint64(27))) * np.uint64(0x94D049BB133111EB)
    return bits ^ (bits >> np.uint64(31))


def _uniform(bits: NDArray[np.uint64]) -> Floats:
    return (bits >> np.uint64(11)).astype(np.float64) / 2.0**53
