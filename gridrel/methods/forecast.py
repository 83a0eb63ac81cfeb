"""Analyse a network again for each year, with its models a year older."""

import numbers
from collections.abc import Iterable

from gridrel.methods.analysis import analyze
from gridrel.methods.model_caveats import users_of_models, worn_out
from gridrel.model.findings import describe
from gridrel.model.model_rates import ModelRates
from gridrel.model.network import Network, model_rates_of, with_model_rates
from gridrel.model.problems import InputError, Problem
from gridrel.model.units import BadValueError
from gridrel.results.forecast import BusForecast, Forecast

MOST_YEARS = 200


def forecast(
    network: Network, years: int, *, method: str = "cutsets", overlap: int = 2, buses: Iterable[str] | None = None
) -> Forecast:
    """λ, U and R(t) of each bus, and the system's indices, for each of the next `years`. The first is the study year.

    >>> import gridrel
    >>> wearing = gridrel.provider("weibull", shape=2, scale=10)
    >>> network = gridrel.example("bridge").with_changes("T", model=wearing, repair_time_h=5)
    >>> [round(rate, 3) for rate in gridrel.forecast(network, 3, overlap=1).buses["T"].failure_rate_per_yr]
    [0.01, 0.03, 0.05]
    """
    if not isinstance(years, numbers.Integral) or not 1 <= years <= MOST_YEARS:
        raise InputError(Problem(f"the number of years is {years!r}", f"give a whole number from 1 to {MOST_YEARS}"))
    only = None if buses is None else [buses] if isinstance(buses, str) else list(buses)
    first = result = analyze(network, method=method, overlap=overlap, buses=only)
    users = users_of_models(network)
    later_rates = _rates_by_year(network, years)

    rows: dict[str, list[tuple[float, float]]] = {name: [] for name in first.buses}
    systems, rates, later_warnings = [], model_rates_of(network), []
    for year, new_rates in enumerate([rates, *later_rates], 1):
        if new_rates != rates:
            rates = new_rates
            result = analyze(with_model_rates(network, rates), method=method, overlap=overlap, buses=only)
            # Ageing makes these worse, so the last year that has any speaks for all.
            later_warnings = [
                f"In year {year}: {w}" for w in result.warnings if w not in first.warnings
            ] or later_warnings
        systems.append(result.system)
        for name, row in result.buses.items():
            rows[name].append((row.failure_rate_per_yr, row.unavailability_h_per_yr))

    warnings = [*first.warnings, *later_warnings, *(worn_out(users, years) if years > 1 else ())]
    if not users:
        warnings.append("No element has a model, so nothing ages and every year is the same.")
    return Forecast(
        network.name,
        first.method,
        first.overlap,
        {name: BusForecast(name, *zip(*figures, strict=True)) for name, figures in rows.items()},
        tuple(systems),
        tuple(warnings),
        (*first.assumptions, "A repair does not make an element younger. Loads and stated rates stay as they are."),
    )


def _rates_by_year(network: Network, years: int) -> list[dict[str, float]]:
    """What the models give in each year after the first. All come first, so that a refusal wastes no time."""
    calculator, problems = ModelRates(), []
    rates: list[dict[str, float]] = [{} for _ in range(1, years)]
    for _, elements in users_of_models(network):
        for element in elements:
            try:
                for years_on, of_year in enumerate(rates, 1):
                    of_year[element.id] = calculator.of(element, years_on)
            except BadValueError as bad:
                problems.append(
                    Problem(f"its model {bad.fault}", f"forecast fewer years, or {bad.remedy}", describe(element))
                )
    if problems:
        raise InputError(*problems)
    return rates
