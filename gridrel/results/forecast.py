"""The indices of a network year by year, as its equipment ages."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from itertools import accumulate
from typing import TYPE_CHECKING, Any

from gridrel.results.cut_sets import NO_CUT_SET
from gridrel.results.display import Table, data_frame, figure, html_view, probability
from gridrel.results.indices import SystemIndices
from gridrel.version import __version__

if TYPE_CHECKING:
    import pandas

_SYSTEM_HEADINGS = {
    "saifi": "SAIFI, 1/yr",
    "saidi_h": "SAIDI, h/yr",
    "eens_mwh_per_yr": "EENS, MWh/yr",
    "ecost_per_yr": "ECOST a year",
}
FORECAST_COLUMNS = ("year", "id", "failure_rate_per_yr", "unavailability_h_per_yr", "reliability", *_SYSTEM_HEADINGS)
_BUSES_SIDE_BY_SIDE = 5


@dataclass(frozen=True, slots=True)
class BusForecast:
    """One figure for each year, the study year first."""

    id: str
    failure_rate_per_yr: tuple[float, ...]
    unavailability_h_per_yr: tuple[float, ...]

    @property
    def interruptions(self) -> tuple[float, ...]:
        """∫λ dt: the expected number from now to the end of each year."""
        return tuple(accumulate(self.failure_rate_per_yr))

    @property
    def reliability(self) -> tuple[float, ...]:
        """R(t) = exp(−∫λ dt): the probability of no interruption from now to the end of each year."""
        return tuple(math.exp(-count) for count in self.interruptions)


@dataclass(frozen=True, repr=False, eq=False)
class Forecast:
    network_name: str
    method: str
    overlap: int
    buses: Mapping[str, BusForecast]
    system: Sequence[SystemIndices]
    """One for each year."""
    warnings: tuple[str, ...]
    assumptions: tuple[str, ...]

    @property
    def years(self) -> range:
        return range(1, len(self.system) + 1)

    def to_dict(self) -> dict[str, Any]:
        """What `gridrel forecast --format json` prints."""
        buses = [
            {
                "id": bus.id,
                "failure_rate_per_yr": list(bus.failure_rate_per_yr),
                "unavailability_h_per_yr": list(bus.unavailability_h_per_yr),
                "reliability": list(bus.reliability),
            }
            for bus in self.buses.values()
        ]
        return {
            "gridrel": __version__,
            "network": self.network_name,
            "method": self.method,
            "overlap": self.overlap,
            "years": len(self.years),
            "buses": buses,
            "system": [{"year": year} | system.to_dict() for year, system in enumerate(self.system, 1)],
            "warnings": list(self.warnings),
            "assumptions": list(self.assumptions),
        }

    def to_dataframe(self) -> "pandas.DataFrame":
        """A row for each bus and year. Needs pandas."""
        return data_frame(forecast_records(self), FORECAST_COLUMNS)

    def __repr__(self) -> str:
        first, last = (figure(self.system[year].saifi) for year in (0, -1))
        return f"<Forecast of {self.network_name!r}: {len(self.years)} years, SAIFI from {first} to {last} /yr>"

    def _repr_html_(self) -> str:
        notes = [*(f"Warning: {warning}" for warning in self.warnings), *self.assumptions]
        return html_view(self.network_name, forecast_tables(self, _BUSES_SIDE_BY_SIDE), notes)


def forecast_records(forecast: Forecast) -> list[dict[str, Any]]:
    systems = [[getattr(system, index) for index in _SYSTEM_HEADINGS] for system in forecast.system]
    return [
        dict(zip(FORECAST_COLUMNS, (year, bus.id, rate, hours, reliability, *system), strict=True))
        for bus in forecast.buses.values()
        for year, rate, hours, reliability, system in zip(
            forecast.years,
            bus.failure_rate_per_yr,
            bus.unavailability_h_per_yr,
            bus.reliability,
            systems,
            strict=True,
        )
    ]


def worst_buses(forecast: Forecast, most: int) -> list[BusForecast]:
    """All in their own order, or those with the most interruptions if there are more than `most`."""
    buses = list(forecast.buses.values())
    return buses if len(buses) <= most else sorted(buses, key=lambda bus: -bus.interruptions[-1])[:most]


def forecast_tables(forecast: Forecast, most: int) -> list[Table]:
    tables = []
    if forecast.system[0].eens_mwh_per_yr is not None:
        priced = forecast.system[0].ecost_per_yr is not None
        headings = {index: text for index, text in _SYSTEM_HEADINGS.items() if priced or index != "ecost_per_yr"}
        rows = [
            [str(year), *(figure(getattr(system, index)) for index in headings)]
            for year, system in enumerate(forecast.system, 1)
        ]
        tables.append(Table("The whole system", ("Year", *headings.values()), rows, (), ()))
    shown = worst_buses(forecast, most)
    for start in range(0, len(shown), _BUSES_SIDE_BY_SIDE):
        buses = shown[start : start + _BUSES_SIDE_BY_SIDE]
        header = ["Year", *(text for bus in buses for text in (f"λ {bus.id}", "R(t)"))]
        columns = [list(map(str, forecast.years))]
        for bus in buses:
            columns.append(list(map(figure, bus.failure_rate_per_yr)))
            columns.append([probability(math.exp(-count), -math.expm1(-count)) for count in bus.interruptions])
        tables.append(
            Table("Buses: λ in 1/yr, and R(t) at the year's end", header, list(zip(*columns, strict=True)), (), ())
        )
    notes = [f"Shown: the {len(shown)} worst of {len(forecast.buses)} buses."] * (len(shown) < len(forecast.buses))
    if any(not bus.interruptions[-1] for bus in shown):
        notes.append(f"λ = 0: {NO_CUT_SET}.")
    return [*tables[:-1], tables[-1]._replace(notes=notes)] if tables else []
