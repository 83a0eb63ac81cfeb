"""The ways in which the elements of a network fail. Every method takes its rates from here."""

import math
from enum import StrEnum
from typing import NamedTuple

from gridrel.model.elements import CommonCause, Element, Source, Switch
from gridrel.model.network import Network, model_rates_of, stating
from gridrel.model.units import HOURS_PER_YEAR


class Mode(StrEnum):
    SHORT_CIRCUIT = "short-circuit"
    OPEN_CIRCUIT = "open-circuit"
    STUCK = "stuck"
    MAINTENANCE = "maintenance"
    RUNNING = "running-failure"


TEMPORARY = "temporary"
"""In place of a mode, where a temporary fault is to be told from a short circuit that lasts."""


class Failure(NamedTuple):
    element: Element
    mode: Mode
    rate_per_yr: float
    repair_time_h: float
    is_temporary: bool = False
    """A temporary fault that nothing recloses on. It lasts until a switch is closed by hand."""


def mode_of_model(element: Element) -> Mode:
    return Mode.OPEN_CIRCUIT if isinstance(element, Source) else Mode.SHORT_CIRCUIT


def failures_of(network: Network) -> list[Failure]:
    """Every short circuit and open circuit that has a rate."""
    failures = []
    modelled = model_rates_of(network)
    for element in stating(network, "short_circuit_per_yr", "short_circuit_per_km_yr", "open_circuit_per_yr", "model"):
        values = element.__dict__
        per_km = values.get("short_circuit_per_km_yr", 0.0)
        short_circuits = values.get("short_circuit_per_yr", 0.0) + per_km * values.get("length_km", 0.0)
        open_circuits = values.get("open_circuit_per_yr", 0.0)
        if modelled and (name := element.id) in modelled:
            if mode_of_model(element) is Mode.OPEN_CIRCUIT:
                open_circuits += modelled[name]
            else:
                short_circuits += modelled[name]
        if short_circuits:
            failures.append(Failure(element, Mode.SHORT_CIRCUIT, short_circuits, values["repair_time_h"]))
        if open_circuits:
            hours = values.get("open_circuit_time_h") or values["repair_time_h"]
            failures.append(Failure(element, Mode.OPEN_CIRCUIT, open_circuits, hours))
    return failures


def own_failures_of(network: Network) -> list[Failure]:
    """Those of single elements, which are all that the classical methods know."""
    return [failure for failure in failures_of(network) if not isinstance(failure.element, CommonCause)]


def maintenance_of(network: Network) -> list[Failure]:
    """Every maintenance, as an outage with a rate and a duration."""
    return [
        Failure(element, Mode.MAINTENANCE, rate, vars(element)["maintenance_time_h"])
        for element in stating(network, "maintenance_per_yr")
        if (rate := vars(element).get("maintenance_per_yr"))
    ]


def temporary_faults_of(network: Network) -> list[tuple[Element, float]]:
    """Every element that has temporary faults, with their rate."""
    faults = []
    for element in stating(network, "temporary_per_yr", "temporary_per_km_yr"):
        values = vars(element)
        per_km = values.get("temporary_per_km_yr", 0.0)
        if rate := values.get("temporary_per_yr", 0.0) + per_km * values.get("length_km", 0.0):
            faults.append((element, rate))
    return faults


def rides_out_temporary_faults(switch: Switch) -> bool:
    """A sectionaliser or a saved fuse leaves a temporary fault to the switch before it."""
    return not switch.protective or vars(switch).get("fuse_saving", False)


def hidden_failures_per_interval(switch: Switch) -> float:
    """x = λ_stuck·Θ, or 0 for a switch that states no stuck rate."""
    return switch.stuck_rate_per_yr * (switch.inspection_interval_h or 0.0) / HOURS_PER_YEAR


def stuck_probability(switch: Switch) -> float:
    """The chance q that an automatic switch does not act: as stated, or the mean of 1 − e^−λt over the interval."""
    if not switch.is_automatic:
        return 0.0
    x = hidden_failures_per_interval(switch)
    if x == 0:
        return switch.stuck_probability
    if x < 1e-3:  # the closed form loses its digits here
        return x / 2 * (1 - x / 3 * (1 - x / 4 * (1 - x / 5)))
    return 1 + math.expm1(-x) / x


def demand_failure_probability(switch: Switch) -> float:
    """q under the full rule, in which a manual switch may fail too."""
    return stuck_probability(switch) if switch.is_automatic else switch.stuck_probability


def running_failure_rate(network: Network, source: Source) -> float:
    """Per year of running: as stated, or from a model that states its hours of running."""
    if source.running_failure_per_yr is not None:
        return source.running_failure_per_yr
    hours = getattr(source.model, "hours_per_year", None) or HOURS_PER_YEAR
    return model_rates_of(network).get(source.id, 0.0) * HOURS_PER_YEAR / hours if hours < HOURS_PER_YEAR else 0.0


def linear_stuck_probability(switch: Switch) -> float:
    """q as the hand method takes it: as stated, or λ_stuck·Θ/2."""
    return (hidden_failures_per_interval(switch) / 2 or switch.stuck_probability) if switch.is_automatic else 0.0
