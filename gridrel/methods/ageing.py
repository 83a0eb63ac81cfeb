"""The rates that equipment models give in the years to come."""

import math
from collections.abc import Callable, Mapping
from functools import partial

from gridrel.language import tr
from gridrel.model.elements import Repairable
from gridrel.model.findings import describe
from gridrel.model.network import Network, model_rates_of, with_model_rates
from gridrel.model.problems import InputError, Problem
from gridrel.model.progress import task
from gridrel.model.providers.protocol import Provider
from gridrel.model.providers.rates import ModelRates
from gridrel.model.units import BadValueError
from gridrel.results.indices import Indices

MOST_YEARS_AHEAD = 200

_YEARS_TO_TRY = 1, 2, 3, 5, 10, 25, 60
_WORN_OUT_PER_YR = 1e4


def rates_by_year(network: Network, years: int) -> list[dict[str, float]]:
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
                    Problem(
                        tr("its model {fault}", fault=bad.fault),
                        tr("forecast fewer years, or {remedy}", remedy=bad.remedy),
                        describe(element),
                    )
                )
    if problems:
        raise InputError(*problems)
    return rates


def users_of_models(network: Network) -> list[tuple[Provider, list[Repairable]]]:
    """Each distinct model, with the elements that have it."""
    key_of = ModelRates().key_of
    users: dict[object, tuple[Provider, list[Repairable]]] = {}
    for name in model_rates_of(network):
        element = network.elements[name]
        if isinstance(element, Repairable) and element.model is not None:
            users.setdefault(key_of(element.model), (element.model, []))[1].append(element)
    return list(users.values())


def ageing_elements(network: Network) -> list[str]:
    """The elements whose model gives another rate in some later year than in this one."""
    calculator, now, found = ModelRates(), model_rates_of(network), []
    for _, elements in users_of_models(network):
        for element in elements:
            later = (_capped_rate(calculator, element, years_on) for years_on in _YEARS_TO_TRY)
            if not all(math.isclose(rate, now[element.id], rel_tol=1e-9) for rate in later):
                found.append(element.id)
    return found


def _capped_rate(calculator: ModelRates, element: Repairable, years_on: int) -> float:
    """Far beyond its life a part fails at once, which need not keep R(t) from being 0."""
    try:
        return min(calculator.of(element, years_on), max(_WORN_OUT_PER_YR, calculator.of(element)))
    except BadValueError:
        return _WORN_OUT_PER_YR


class LaterYears:
    """∫λ dt of each bus. Each year is analysed when a figure first reaches into it, with its models a year older."""

    def __init__(
        self, network: Network, solve: Callable[[Network], dict[str, float]], this_year: Mapping[str, Indices]
    ) -> None:
        self._network, self._solve = network, solve
        self._years = [{bus: row.failure_rate_per_yr for bus, row in this_year.items()}]
        self._model_rates = dict(model_rates_of(network))

    def of(self, bus: str) -> Callable[[float], float]:
        """The expected number of a bus's interruptions, as a function of the years from now."""
        return partial(self._interruptions, bus)

    def _interruptions(self, bus: str, time_yr: float) -> float:
        count = min(math.ceil(time_yr), MOST_YEARS_AHEAD)
        if count > len(self._years):
            self._analyse_up_to(count)
        rates = [year[bus] for year in self._years[: max(count, 1)]]
        return math.fsum(rates[:-1]) + rates[-1] * (time_yr - len(rates) + 1)

    def _analyse_up_to(self, count: int) -> None:
        calculator = ModelRates()
        elements = [element for _, users in users_of_models(self._network) for element in users]
        with task("Ageing", count - len(self._years)) as advance:
            for years_on in range(len(self._years), count):
                rates = {element.id: _capped_rate(calculator, element, years_on) for element in elements}
                is_same, self._model_rates = rates == self._model_rates, rates
                self._years.append(self._years[-1] if is_same else self._solve(with_model_rates(self._network, rates)))
                advance()
