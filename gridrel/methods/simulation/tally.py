"""The interruptions of some years, summed up so that batches can be added."""

import math
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from gridrel.methods.simulation.effects import CutShort, Interruptions, Sort
from gridrel.methods.simulation.history import Floats
from gridrel.methods.simulation.request import LOAD_LIMITS, Request
from gridrel.methods.simulation.samples import Samples, sums_by
from gridrel.model.elements import Load
from gridrel.model.units import HOURS_PER_YEAR
from gridrel.results.indices import cost_of, states_a_cost
from gridrel.results.limits import LIMITED_INDICES

MOST_CEMI = 100
_CURVE_STEPS = 20
# Percentiles are right to 0.05 % for the system, and to 0.8 % for a load.
_SYSTEM_DIGITS, _LOAD_DIGITS = 10, 6
_PER_CUSTOMER = {
    "saifi": "failure_rate_per_yr",
    "saidi_h": "unavailability_h_per_yr",
    "maifi": "momentary_rate_per_yr",
    "planned_saifi": "planned_rate_per_yr",
    "planned_saidi_h": "planned_unavailability_h_per_yr",
}


class Ratio(NamedTuple):
    """A figure that is one sum over another, such as hours over interruptions. It holds the three names."""

    name: str
    dividend: str
    divisor: str


INTERRUPTED = "interrupted"
"""The share of the customers that a year interrupts at least once."""
RATIOS = (
    Ratio("caidi_h", "saidi_h", "saifi"),
    Ratio("caifi", "saifi", INTERRUPTED),
    Ratio("ctaidi_h", "saidi_h", INTERRUPTED),
    Ratio("outage_time_h", "unavailability_h_per_yr", "failure_rate_per_yr"),
)


@dataclass(frozen=True)
class Family:
    """The figures of the system or of the loads. `products` sums each ratio's dividend × divisor, for its error."""

    samples: Mapping[str, Samples]
    products: Mapping[Ratio, Floats]

    def __add__(self, other: "Family") -> "Family":
        samples = {name: own + other.samples[name] for name, own in self.samples.items()}
        return Family(samples, {ratio: own + other.products[ratio] for ratio, own in self.products.items()})


@dataclass(frozen=True)
class Tally:
    """The sums of some years. Two tallies add up to that of all their years."""

    years: int
    system: Family
    by_year: Family
    loads: Family
    years_above: Sequence[Floats]
    """For each limit of the request: one count for the system, or one for each load."""
    years_above_own: Floats
    """A row for each of LIMITED_INDICES and one for any of them, with a column for each load."""
    customer_years: Floats
    """By the number of interruptions."""
    periods: int
    first_interruptions: Floats
    """For each load and each step of R(t), the periods in which its first interruption fell in that step."""
    maintenance: Floats
    """How much fell due, and how much began."""
    cut_short: CutShort

    def __add__(self, other: "Tally") -> "Tally":
        above = [own + more for own, more in zip(self.years_above, other.years_above, strict=True)]
        sums = {name: own + vars(other)[name] for name, own in vars(self).items() if name != "years_above"}
        return Tally(years_above=above, **sums)


def period_yr(request: Request) -> int:
    """R(t) is counted in periods that follow one another, and each starts with a horizon."""
    return max(1, math.ceil(request.time_yr / request.horizon_yr)) * int(request.horizon_yr)


class Counter:
    """Counts an interruption, with all its hours, in the year in which it begins."""

    def __init__(self, loads: Sequence[Load], request: Request) -> None:
        def column(value_of: Callable[[Load], float | None]) -> Floats:
            return np.array([value_of(load) for load in loads], dtype=float)

        self._request, self._width = request, len(loads)
        self._customers, self._power_mw = column(lambda load: load.customers), column(lambda load: load.power_mw)
        costs = column(lambda load: cost_of(load, 1, 0)), column(lambda load: cost_of(load, 0, 1))
        self._costs = costs if any(map(states_a_cost, loads)) else None
        # A limit that is not stated becomes NaN, which nothing exceeds.
        self._own = {
            name: np.array([getattr(load, f"max_{name}") for load in loads], float) for name in LIMITED_INDICES
        }

    def tally(
        self, found: Interruptions, years: int, maintenance: Floats, cut_short: CutShort, levels: Floats | None
    ) -> Tally:
        """The sums of one batch, without what began in its margins.

        `levels` has the load during each interruption, over the year's mean.
        """
        within = (found.start_h >= 0) & (found.start_h / HOURS_PER_YEAR < years)
        found = Interruptions._make(column[within] for column in found)
        loads, weighted_h = self._of_loads(found, years, None if levels is None else levels[within])
        system = self._of_system(loads, weighted_h)
        by_year = {name: values.reshape(-1, self._request.horizon_yr) for name, values in system.items()}
        given = [(loads if name in LOAD_LIMITS else system)[name] > limit for name, limit in self._request.limits]
        own = [loads[name] > limits for name, limits in self._own.items()]
        counts = np.minimum(loads["failure_rate_per_yr"], MOST_CEMI).astype(np.int64).ravel()
        whole = _family(system, _SYSTEM_DIGITS)
        return Tally(
            years,
            whole,
            _family(by_year if self._request.horizon_yr > 1 else {}, _SYSTEM_DIGITS),
            _family(loads, _LOAD_DIGITS),
            [above.sum(axis=0, dtype=float) for above in given],
            np.array([above.sum(axis=0, dtype=float) for above in (*own, np.any(own, axis=0))]),
            sums_by(counts, np.tile(self._customers, years), MOST_CEMI + 1),
            *self._first_interruptions(found, years),
            maintenance,
            cut_short,
        )

    def _of_loads(self, found: Interruptions, years: int, levels: Floats | None) -> tuple[dict[str, Floats], Floats]:
        """Each figure, with a row for each year and a column for each load; and the hours weighted by the load."""
        cells = (found.start_h / HOURS_PER_YEAR).astype(np.int64) * self._width + found.load

        def total(values: Floats, *sorts: Sort) -> Floats:
            chosen = np.any([found.sort == int(sort) for sort in sorts], axis=0)
            return sums_by(cells[chosen], values[chosen], years * self._width).reshape(years, self._width)

        ones = np.ones(len(cells))
        count, hours = total(ones, Sort.FORCED), total(found.duration_h, Sort.FORCED, Sort.PROLONGED)
        figures = {
            "failure_rate_per_yr": count,
            "outage_time_h": _ratio(hours, count),
            "unavailability_h_per_yr": hours,
            "planned_rate_per_yr": total(ones, Sort.PLANNED),
            "planned_unavailability_h_per_yr": total(found.duration_h, Sort.PLANNED),
            "momentary_rate_per_yr": total(ones, Sort.MOMENTARY),
        }
        if levels is not None:
            count, hours = total(levels, Sort.FORCED), total(levels * found.duration_h, Sort.FORCED, Sort.PROLONGED)
        costs = {"ecost_per_yr": count * self._costs[0] + hours * self._costs[1]} if self._costs else {}
        return figures | costs, hours

    def _of_system(self, loads: Mapping[str, Floats], weighted_h: Floats) -> dict[str, Floats]:
        figures = {"eens_mwh_per_yr": _weighted(weighted_h, self._power_mw)}
        if self._costs:
            figures["ecost_per_yr"] = loads["ecost_per_yr"].sum(axis=1)
        if customers := self._customers.sum():
            for index, name in _PER_CUSTOMER.items():
                figures[index] = _weighted(loads[name], self._customers) / customers
            figures[INTERRUPTED] = _weighted(np.sign(loads["failure_rate_per_yr"]), self._customers) / customers
            for name, dividend, divisor in RATIOS:
                if divisor in figures:
                    figures[name] = _ratio(figures[dividend], figures[divisor])
        return {name: values.reshape(-1, 1) for name, values in figures.items()}

    def _first_interruptions(self, found: Interruptions, years: int) -> tuple[int, Floats]:
        length_yr, time_h = period_yr(self._request), self._request.time_yr * HOURS_PER_YEAR
        periods, size = years // length_yr, self._width * (_CURVE_STEPS + 1)
        period = (found.start_h / HOURS_PER_YEAR).astype(np.int64) // length_yr
        offset_h = found.start_h - period * length_yr * HOURS_PER_YEAR
        counts = (found.sort == Sort.FORCED) & (period < periods) & (offset_h < time_h)
        cells = period[counts] * self._width + found.load[counts]
        first = np.full(periods * self._width, _CURVE_STEPS)
        np.minimum.at(first, cells, (offset_h[counts] / time_h * _CURVE_STEPS).astype(np.int64))
        places = first + np.tile(np.arange(0, size, _CURVE_STEPS + 1), periods)
        return periods, np.bincount(places, minlength=size).reshape(self._width, -1)[:, :-1].astype(float)


def _weighted(values: Floats, weights: Floats) -> Floats:
    # Not as a matrix product, whose last digit depends on the number of threads.
    sums: Floats = (values * weights).sum(axis=1) if values.any() else np.zeros(len(values))
    return sums


def _ratio(hours: Floats, interruptions: Floats) -> Floats:
    return np.divide(hours, interruptions, out=np.zeros_like(hours), where=interruptions > 0)


def _family(figures: Mapping[str, Floats], digits: int) -> Family:
    samples = {name: Samples.of(values, digits) for name, values in figures.items()}
    ratios = (ratio for ratio in RATIOS if ratio.name in figures)
    return Family(samples, {ratio: (figures[ratio.dividend] * figures[ratio.divisor]).sum(axis=0) for ratio in ratios})
