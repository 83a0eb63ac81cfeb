"""What the model of one element works out."""

import math

from gridrel.language import term, tr
from gridrel.model.elements import Repairable
from gridrel.model.failures import failures_of, mode_of_model
from gridrel.model.findings import describe
from gridrel.model.network import Network, model_rates_of, read_warnings_of, with_model_rates
from gridrel.model.problems import InputError, Problem, did_you_mean, name_some
from gridrel.model.providers.protocol import Model
from gridrel.model.providers.rates import ModelRates
from gridrel.model.providers.registry import name_of
from gridrel.model.providers.report import ModelReport, Plot, Trace, Value, Values
from gridrel.model.units import BadValueError
from gridrel.results.component import Component
from gridrel.studies.warnings.models import model_warnings

_YEARS_TO_DRAW = 30


def component(network: Network, id: str) -> Component:
    """The figures and plots behind the rate that the model of an element gives."""
    modelled = model_rates_of(network)
    element = network.elements.get(id)
    if not isinstance(element, Repairable) or (model := element.model) is None:
        choose = (
            tr("those with a model are {names}", names=name_some(modelled))
            if modelled
            else tr("no element of this network has one")
        )
        if element is None:
            raise InputError(
                Problem(tr("there is no element '{id}' with a model", id=id), did_you_mean(id, modelled, choose))
            )
        raise InputError(Problem(tr("it has no model"), choose, describe(element)))

    mode = mode_of_model(element)
    total = sum(f.rate_per_yr for f in failures_of(network) if f.element is element and f.mode is mode)
    summary = Values(
        tr("In the study year"),
        [
            Value("age_yr", tr("age at its start"), element.age_yr, "yr"),
            Value("model_rate_per_yr", tr("rate by the model"), modelled[id], "1/yr"),
            Value("failure_rate_per_yr", tr("{mode} rate, with the element's own", mode=term(mode)), total, "1/yr"),
        ],
    )
    own = model.report(element.age_yr) if isinstance(model, Model) else ModelReport((), ())
    return Component(
        network.name,
        element.id,
        describe(element),
        name_of(model),
        (*own.sections, summary),
        tuple(own.plots) or (_rate_by_year(element),),
        (*read_warnings_of(network), *model_warnings(with_model_rates(network, {id: modelled[id]}))),
        tuple(model.assumptions()) if isinstance(model, Model) else (),
    )


def _rate_by_year(element: Repairable) -> Plot:
    calculator, rates = ModelRates(), []
    for years_on in range(_YEARS_TO_DRAW):
        try:
            rates.append(calculator.of(element, years_on))
        except BadValueError:
            rates.append(math.nan)
    ages = [element.age_yr + years_on for years_on in range(_YEARS_TO_DRAW + 1)]
    return Plot(tr("Rate by the model in each year"), tr("age, yr"), tr("λ, 1/yr"), [Trace("", ages, rates, "bars")])
