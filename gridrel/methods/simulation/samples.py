"""The distribution of yearly figures, in a space that does not grow with the number of years."""

import math
from dataclasses import dataclass

import numpy as np

from gridrel.methods.simulation.history import Floats, Integers
from gridrel.results.simulation import Estimate, Histogram

_MANTISSA_BITS = 52
_BARS = 40


@dataclass(frozen=True)
class Samples:
    """One figure in several columns, such as one for each load.

    For the percentiles, values above 0 are rounded to a few binary digits and counted. Small whole numbers stay exact.
    """

    years: int
    digits: int
    sums: Floats
    squares: Floats
    keys: Integers
    """In order: a column's number in the upper half, and the leading bits of a float in the lower."""
    counts: Integers

    @classmethod
    def of(cls, values: Floats, digits: int) -> "Samples":
        """From a row for each year."""
        years, width = values.shape
        places = np.flatnonzero(values > 0)
        columns, found = places % width, values.ravel()[places]
        dropped = _MANTISSA_BITS - digits
        rounded = (found.view(np.int64) + (1 << dropped - 1)) >> dropped
        keys, counts = np.unique(columns << 32 | rounded, return_counts=True)
        return cls(years, digits, sums_by(columns, found, width), sums_by(columns, found**2, width), keys, counts)

    def __add__(self, other: "Samples") -> "Samples":
        places = np.searchsorted(self.keys, other.keys)
        is_new = np.append(self.keys, -1)[places] != other.keys
        before = places[is_new]
        keys, counts = np.insert(self.keys, before, other.keys[is_new]), np.insert(self.counts, before, 0)
        counts[places + np.cumsum(is_new) - is_new] += other.counts
        return Samples(
            self.years + other.years, self.digits, self.sums + other.sums, self.squares + other.squares, keys, counts
        )

    def _values(self) -> Floats:
        return ((self.keys & 0xFFFFFFFF) << _MANTISSA_BITS - self.digits).view(np.float64)

    def years_above_zero(self) -> Integers:
        """For each column, how many years had a figure above 0."""
        return sums_by(self.keys >> 32, self.counts.astype(float), len(self.sums)).astype(np.int64)

    def standard_errors(self) -> Floats:
        """Of each column's mean."""
        return self.errors_from(self.squares - self.sums**2 / self.years)

    def errors_from(self, squared_deviations: Floats) -> Floats:
        """The standard errors that go with these sums of squared deviations."""
        if self.years < 2:
            return np.full(len(self.sums), math.nan)
        return np.sqrt(np.maximum(squared_deviations, 0) / (self.years * (self.years - 1.0)))

    def percentile(self, percent: float, *, with_zeros: bool = True) -> Floats:
        """For each column, the least value that so many of the years do not exceed."""
        above = self.years_above_zero()
        zeros = (self.years - above) * with_zeros
        rank = np.ceil(percent * (above + zeros) / 100) - zeros
        places = np.searchsorted(np.cumsum(self.counts), np.cumsum(above) - above + rank)
        return np.where(rank > 0, np.append(self._values(), 0.0)[places], 0.0)

    def estimates(self) -> list[Estimate]:
        """Each column's mean, standard error and percentiles."""
        return self.estimates_with(self.sums / self.years, self.standard_errors(), with_zeros=True)

    def estimates_with(self, means: Floats, errors: Floats, *, with_zeros: bool) -> list[Estimate]:
        """Each column's percentiles, beside means and errors that were found otherwise."""
        percentiles = (self.percentile(percent, with_zeros=with_zeros).tolist() for percent in (5, 50, 95))
        known = [None if math.isnan(error) else error for error in errors.tolist()]
        return list(map(Estimate, means.tolist(), known, *percentiles))

    def histogram(self) -> Histogram:
        """Of one column that is above 0 in some year. The rarest years are left off, or they would set its scale."""
        highest = self.percentile(99.5)[0] or self.percentile(99.5, with_zeros=False)[0]
        lowest = self.percentile(0)[0] if self.counts.sum() < self.years else self._values()[0]
        lowest = lowest if highest / 4 < lowest < highest else 0.0
        least = (highest - lowest) / _BARS
        unit = 10.0 ** math.floor(math.log10(least))
        step = next(unit * factor for factor in (1, 2, 5, 10) if unit * factor >= least)
        edges = step * np.arange(math.floor(lowest / step), math.floor(highest / step) + 2)
        values, counts = np.append(self._values(), 0.0), np.append(self.counts, self.years - self.counts.sum())
        shares = np.histogram(values, edges, weights=counts)[0] / self.years
        beyond = counts[values > edges[-1]].sum() / self.years
        return Histogram(tuple(edges.tolist()), tuple(shares.tolist()), float(beyond))


def sums_by(places: Integers, values: Floats, size: int) -> Floats:
    """Adds in the order given, so the last digit is the same in every process."""
    return np.bincount(places, values, size).astype(float, copy=False) if len(places) else np.zeros(size)
