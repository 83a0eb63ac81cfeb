"""The laws that a sample of lives is fitted to, and the sample itself. Times are in hours."""

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike, NDArray
from scipy import special

Array = NDArray[np.float64]


class Weibull(NamedTuple):
    shape: float
    scale_h: float

    def log_density(self, times: Array) -> Array:
        logs = np.log(times) - math.log(self.scale_h)
        density: Array = math.log(self.shape) - np.log(times) + self.shape * logs + self.log_survival(times)
        return density

    def log_survival(self, times: Array) -> Array:
        with np.errstate(over="ignore"):
            survival: Array = -np.exp(self.shape * (np.log(times) - math.log(self.scale_h)))
        return survival


class Normal(NamedTuple):
    mean_h: float
    sd_h: float

    def log_density(self, times: Array) -> Array:
        return -(((times - self.mean_h) / self.sd_h) ** 2) / 2 - math.log(self.sd_h * math.sqrt(2 * math.pi))

    def log_survival(self, times: Array) -> Array:
        return special.log_ndtr((self.mean_h - times) / self.sd_h)


class Gamma(NamedTuple):
    shape: float
    scale_h: float
    threshold_h: float

    def log_density(self, times: Array) -> Array:
        steps = (times - self.threshold_h) / self.scale_h
        density = np.full_like(steps, -np.inf)
        density[steps > 0] = self._log_kernel(steps[steps > 0]) - math.log(self.scale_h)
        return density

    def log_survival(self, times: Array) -> Array:
        steps = np.maximum(times - self.threshold_h, 0) / self.scale_h
        survival = special.gammaincc(self.shape, steps)
        logs: Array = np.log(np.maximum(survival, 1e-300))
        if (far := survival < 1e-300).any():  # it underflows there, and the tail's first term is enough
            logs[far] = self._log_kernel(steps[far]) - np.log1p((1 - self.shape) / steps[far])
        return logs

    def _log_kernel(self, steps: Array) -> Array:
        kernel: Array = (self.shape - 1) * np.log(steps) - steps - math.lgamma(self.shape)
        return kernel


Law = Weibull | Normal | Gamma


class Sample:
    """Sorted times to failure, and the running times of the units that have not failed."""

    def __init__(self, failures: ArrayLike | Sequence[float], censored: ArrayLike | Sequence[float] = ()) -> None:
        self.failures: Array = np.sort(np.asarray(failures, dtype=float))
        self.censored: Array = np.sort(np.asarray(censored, dtype=float))
        self.times: Array = np.sort(np.concatenate([self.failures, self.censored]))
        # A test that is stopped leaves many units with one time.
        self._stops, self._stopped = np.unique(self.censored, return_counts=True)

    def log_likelihood(self, law: Law) -> float:
        """−∞ where the law rules out one of the times."""
        with np.errstate(over="ignore"):
            return float(law.log_density(self.failures).sum() + (law.log_survival(self._stops) * self._stopped).sum())

    def failed_shares(self) -> tuple[Array, Array]:
        """Each distinct time of failure, and Kaplan and Meier's share of the units that have failed by then."""
        times, failed = np.unique(self.failures, return_counts=True)
        at_risk = len(self.times) - np.searchsorted(self.times, times)
        return times, 1 - np.cumprod(1 - failed / at_risk)

    def largest_gap(self, law: Law) -> float:
        """The most by which the law's failed share differs from the sample's."""
        times, after = self.failed_shares()
        shares = -np.expm1(law.log_survival(times))
        return float(max(np.max(after - shares), np.max(shares - np.append(0, after[:-1]))))
