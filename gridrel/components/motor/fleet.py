"""The Monte Carlo method: a fleet of motors, each with its own life and its own trip times."""

import math
from collections.abc import Iterator
from functools import lru_cache
from typing import NamedTuple

import numpy as np
from scipy.special import gammainc, gammaincc, ndtr, ndtri

from gridrel.components.motor.counting import most_emergencies
from gridrel.components.motor.heating import Floats
from gridrel.components.motor.parameters import Emergency, MotorParameters

HISTOGRAM_EDGES = 2.0 ** np.arange(-5, 26)
"""Of n = life / wear. A bar includes its upper edge, and the outer bars take all that lies beyond them."""
# Changing this changes what a seed gives.
_DRAWS_AT_ONCE = 1 << 16
# A wear of e^600 h ends any life and one of e^−600 h none, yet their sums and ratios are finite.
_LOG_RUINOUS_WEAR = 600.0


class Fleet(NamedTuple):
    failed: float
    """Q."""
    survived: float
    """1 − Q, with its own digits."""
    standard_error: float
    histograms: Floats
    """For each kind of emergency, the share of motors in each bar."""

    @property
    def hazard(self) -> float:
        if self.failed < 0.5:
            return -math.log1p(-self.failed)
        return -math.log(self.survived) if self.survived else math.inf

    def share_bearing(self, kind: int, above: float, up_to: float) -> float:
        """The share with above < n ≤ up_to. Each bound is an inner edge of the histogram, or infinite."""
        upper_edges = HISTOGRAM_EDGES[1:]
        return float(self.histograms[kind, (above < upper_edges) & (upper_edges <= up_to)].sum())


@lru_cache(maxsize=4096)
def simulate(motor: MotorParameters) -> Fleet:
    emergencies = motor.emergency_kinds()
    return _by_shortcut(motor, emergencies[0]) if len(emergencies) == 1 else _by_counts(motor, emergencies)


def _by_counts(motor: MotorParameters, emergencies: list[Emergency]) -> Fleet:
    # The counts have a stream of their own, so that one seed gives the same motors whatever the flows.
    random = np.random.default_rng([motor.seed, 1])
    expected = np.array([[emergency.expected] for emergency in emergencies])
    failures, histograms = 0, np.zeros((len(emergencies), len(HISTOGRAM_EDGES) - 1))
    for lives, wears in _batches(motor, emergencies):
        counts = random.poisson(expected, wears.shape)
        failures += int(np.count_nonzero(counts.any(axis=0) & ((counts * wears).sum(axis=0) >= lives)))
        histograms += [_histogram(borne) for borne in lives / wears]
    failed, survived = failures / motor.motors, (motor.motors - failures) / motor.motors
    return Fleet(failed, survived, math.sqrt(failed * survived / motor.motors), histograms / motor.motors)


def _by_shortcut(motor: MotorParameters, emergency: Emergency) -> Fleet:
    """A motor that the k-th emergency ruins fails with the chance P(N ≥ k), so no count need be drawn."""
    last = most_emergencies(emergency.expected)
    ruined_by, histogram = np.zeros(last + 1), np.zeros(len(HISTOGRAM_EDGES) - 1)
    for lives, [wears] in _batches(motor, [emergency]):
        borne = lives / wears
        ruined_by += np.bincount(np.clip(np.ceil(borne), 1, last).astype(np.intp), minlength=last + 1)
        histogram += _histogram(borne)
    counts = np.flatnonzero(ruined_by)
    shares = ruined_by[counts] / motor.motors
    reached = gammainc(counts, emergency.expected)
    failed, survived = min(float(shares @ reached), 1.0), float(shares @ gammaincc(counts, emergency.expected))
    standard_error = math.sqrt(shares @ (reached - failed) ** 2 / motor.motors)
    return Fleet(failed, survived, standard_error, histogram[None] / motor.motors)


def _batches(motor: MotorParameters, emergencies: list[Emergency]) -> Iterator[tuple[Floats, Floats]]:
    """The lives of some motors, and a row for each kind with the wear that one such emergency does to each."""
    random = np.random.default_rng([motor.seed, 0])
    at_once = _DRAWS_AT_ONCE // len(emergencies)
    for done in range(0, motor.motors, at_once):
        size = min(at_once, motor.motors - done)
        lives = random.normal(motor.life_mean, motor.life_sd, size)
        scores = _correlated(random.standard_normal((len(emergencies), size)), motor.correlation)
        wears = [_wears(kind, row, motor.negative_trip) for kind, row in zip(emergencies, scores, strict=True)]
        yield lives, np.array(wears)


def _correlated(scores: Floats, correlation: float) -> Floats:
    """Independent rows mixed so that every two have this correlation, which may be negative."""
    if not correlation:
        return scores
    common: Floats = scores.mean(axis=0)
    return math.sqrt(1 - correlation) * (scores - common) + math.sqrt(1 + (len(scores) - 1) * correlation) * common


def _wears(emergency: Emergency, scores: Floats, negative_trip: str) -> Floats:
    mean_s, sd_s = emergency.trip_mean_s, emergency.trip_sd_s
    if negative_trip == "truncated" and mean_s < 8 * sd_s:
        # Mapping quantile to quantile, unlike drawing again, keeps the ties between the kinds.
        scores = -ndtri(ndtr(-scores) * ndtr(mean_s / sd_s))
    trip_s = mean_s + sd_s * scores
    log_wears = emergency.heating.log_cooling_wear(np.maximum(trip_s, 0.0))
    if negative_trip == "never-trips":
        log_wears[trip_s <= 0] = _LOG_RUINOUS_WEAR
    return np.exp(np.clip(log_wears, -_LOG_RUINOUS_WEAR, _LOG_RUINOUS_WEAR))


def _histogram(borne: Floats) -> Floats:
    bars = np.searchsorted(HISTOGRAM_EDGES[1:-1], borne)
    return np.bincount(bars, minlength=len(HISTOGRAM_EDGES) - 1).astype(float)
