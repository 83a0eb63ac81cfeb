"""The Weibull law F(x) = 1 − exp(−x^m/x0) that has the first two moments of the wear."""

import math
from typing import NamedTuple

# ln(ν2/ν1²) below this is rounding: the wear is always the same.
_NO_SPREAD = 1e-12


class WearLaw(NamedTuple):
    inverse_shape: float
    """1/m, which is zero where the wear does not vary."""
    log_scale: float
    """ln x0^(1/m)."""

    @property
    def shape(self) -> float:
        return 1 / self.inverse_shape if self.inverse_shape else math.inf

    @property
    def log_x0(self) -> float:
        return self.log_scale / self.inverse_shape if self.inverse_shape else math.inf

    def log_moment(self, order: int) -> float:
        return order * self.log_scale + math.lgamma(1 + order * self.inverse_shape)

    def log_quantile(self, probability: float) -> float:
        return self.log_scale + self.inverse_shape * math.log(-math.log1p(-probability))


def fit_wear_law(log_first: float, log_second: float) -> WearLaw:
    spread = log_second - 2 * log_first
    if log_first == -math.inf or spread < _NO_SPREAD:
        return WearLaw(0.0, log_first)
    low, high = 1e-8, 2 + 2 * spread
    for _ in range(64):
        middle = math.sqrt(low * high)
        if math.lgamma(1 + 2 * middle) - 2 * math.lgamma(1 + middle) < spread:
            low = middle
        else:
            high = middle
    return WearLaw(high, log_first - math.lgamma(1 + high))
