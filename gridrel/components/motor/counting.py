"""The share of motors that meet more emergencies than their insulation bears."""

import math
from functools import lru_cache

import numpy as np
from scipy.special import gammaln, log_ndtr

from gridrel.components.motor.duration import LOG_SQRT_2PI
from gridrel.components.motor.heating import Floats


def most_emergencies(expected: float) -> int:
    """A count that a Poisson law of this mean passes with a chance below 1e-300."""
    return math.ceil(expected + 40 * math.sqrt(expected) + 200)


def wear_out_hazard(expected: float, counting: str, log_wear_h: float, life_mean_h: float, life_sd_h: float) -> float:
    """−ln(1 − A′), where every emergency has the same wear."""
    if not expected or log_wear_h == -math.inf:
        return 0.0
    log_reached, log_spared = _log_chances(expected, counting)
    # The bounds keep the scores finite, and are too wide to change any share.
    wear_h, sd_h = math.exp(min(max(log_wear_h, -250), 100)), max(life_sd_h, 1e-100)
    scores = (np.arange(len(log_reached) + 1) * wear_h - life_mean_h) / sd_h
    log_bearing = _log_normal_steps(scores, wear_h / sd_h)
    share = math.exp(np.logaddexp.reduce(log_bearing + log_reached))
    if share < 0.5:
        return -math.log1p(-share)
    log_outside_sum = np.logaddexp(log_ndtr(scores[0]), log_ndtr(-scores[-1]))
    return -float(np.logaddexp(np.logaddexp.reduce(log_bearing + log_spared), log_outside_sum))


@lru_cache(maxsize=8)
def _log_chances(expected: float, counting: str) -> tuple[Floats, Floats]:
    """ln B(n) and ln(1 − B(n)) for n from 1, or the same for the Poisson tail."""
    counts = np.arange(most_emergencies(expected) + 1)
    exactly = counts * math.log(expected) - gammaln(counts + 1) - expected
    at_most = np.logaddexp.accumulate(exactly)
    if counting == "erlang":
        return exactly[1:] - at_most[1:], at_most[:-1] - at_most[1:]
    return np.logaddexp.accumulate(exactly[::-1])[::-1][1:], at_most[:-1]


def _log_normal_steps(scores: Floats, step: float) -> Floats:
    """ln of the standard normal law's mass between each score and the next, `step` above it."""
    # Each interval is mirrored into the lower tail, where Φ keeps its digits.
    lower, upper = np.minimum(scores[:-1], -scores[1:]), np.minimum(scores[1:], -scores[:-1])
    middles = (lower + upper) / 2
    log_upper = log_ndtr(upper)
    with np.errstate(divide="ignore"):
        by_difference = log_upper + np.log(-np.expm1(np.minimum(log_ndtr(lower) - log_upper, 0.0)))
    by_density = math.log(step) - middles**2 / 2 - LOG_SQRT_2PI
    steps: Floats = np.where(step * (1 - middles) < 1e-4, by_density, by_difference)
    return steps
