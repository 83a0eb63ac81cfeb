"""Figures that are absurd for their place, and the unit that was probably meant.

The bounds are loose on purpose: they are to catch a factor of 60, 1000 or 8760, and not to judge anyone's data.
"""

import math
from collections.abc import Callable, Iterator, Mapping, Sequence
from functools import partial
from operator import attrgetter

from gridrel.language import compose, term, tr
from gridrel.model.elements import (
    Branch,
    Cable,
    Element,
    Fuse,
    Line,
    Link,
    Load,
    Motor,
    Recloser,
    Source,
    Switch,
    Transformer,
)
from gridrel.model.network import Network, stating, switches_of, voltages_of
from gridrel.model.problems import join_some
from gridrel.model.ratings import stated_rating, unit_of_rating
from gridrel.model.selection import grouped
from gridrel.model.units import HOURS_PER_YEAR

_NAMED = 5

_IN_YEARS = tr("It was probably meant in years, as some handbooks give it")
_PER_HOUR = tr("It was probably meant per hour")
_PER_100_KM = tr("It was probably meant per 100 km")
_MEAN_TIME = tr("It is probably a time between failures, or a rate per million hours")
_IN_HOURS = tr("It was probably meant in hours, which Ukrainian writes as год")
_IN_MINUTES = tr("It was probably meant in minutes")
# The field, the least and the most that is credible, and what was probably meant below and above that.
_BOUNDS = (
    ("repair_time_h", 0.05, 2 * HOURS_PER_YEAR, _IN_YEARS, _IN_HOURS),
    ("maintenance_time_h", 0.05, HOURS_PER_YEAR, _IN_YEARS, _IN_HOURS),
    ("open_circuit_time_h", 0, 2 * HOURS_PER_YEAR, "", _IN_HOURS),
    ("inspection_interval_h", 0, 50 * HOURS_PER_YEAR, "", tr("It was probably meant in hours")),
    ("short_circuit_per_km_yr", 1e-4, 2, _PER_HOUR, _PER_100_KM),
    ("temporary_per_km_yr", 1e-4, 5, _PER_HOUR, _PER_100_KM),
    ("short_circuit_per_yr", 2e-5, 100, _PER_HOUR, _MEAN_TIME),
    ("open_circuit_per_yr", 2e-5, 400, _PER_HOUR, _MEAN_TIME),
    ("stuck_rate_per_yr", 2e-5, 100, _PER_HOUR, _MEAN_TIME),
    (
        "stuck_probability",
        0,
        0.499,
        "",
        tr("It was probably meant in per cent, or is the chance that the switch works"),
    ),
    ("age_yr", 0, 150, "", tr("It is probably a date, or was meant in hours")),
)
# An importer gives a short line its whole rate, which may be as small as any.
_WHOLE_RATES = ("short_circuit_per_yr", "open_circuit_per_yr")
_LEAST_A, _MOST_LINE_KA, _MOST_KA, _MOST_GENERATOR_KA = 3, 5, 20, 60
_TIMES_THE_LOAD = 50

Doubt = tuple[Sequence[Element], str, str, str]
"""The elements, their field, what is wrong with it, and what was probably meant."""


def absurd_figures(network: Network) -> list[str]:
    """A warning for each attribute that is far too large or too small somewhere."""
    is_distribution = any(isinstance(switch, Fuse | Recloser) for switch in switches_of(network))
    branches = [x for x in stating(network, "length_km") if isinstance(x, Branch) and x.length_km]
    doubts = [*_powers(network, is_distribution, branches), *_lengths(branches, is_distribution), *_others(network)]
    doubts += _ratings(network)
    warnings = [_sentence(*doubt) for doubt in doubts if doubt[0]]
    if _is_slow(network.switching_time_h):
        warnings.append(
            tr(
                "The network's switching-time is very large: {switching_time_h:g} h. {in_minutes}.",
                switching_time_h=network.switching_time_h,
                in_minutes=_IN_MINUTES,
            )
        )
    return warnings


def _is_slow(switching_time_h: float) -> bool:
    """Waiting for the next day is no slip."""
    return switching_time_h > 12 and switching_time_h != 24


def _sentence(elements: Sequence[Element], field: str, fault: str, meant: str) -> str:
    attribute = elements[0].attributes[field]

    def named(element: Element) -> str:
        if field == "rating":
            return compose("'{}' ({:g} {})", element.id, stated_rating(element), term(unit_of_rating(element)))
        value = compose("{:g} {}", getattr(element, field), term(getattr(attribute.kind, "unit", ""))).rstrip()
        if field == "power_mw" and (customers := getattr(element, "customers", 1)) > 1:
            value += tr(" for {customers} customers", customers=customers)
        return compose("'{}' ({})", element.id, value)

    names = [*map(named, elements[: _NAMED + 1]), *[""] * (len(elements) - _NAMED - 1)]
    return tr(
        "The {label} of {words} is {fault}. {meant}; if so, state the unit.",
        label=attribute.label,
        words=join_some(names, _NAMED),
        fault=fault,
        meant=meant,
    )


def _powers(network: Network, is_distribution: bool, branches: Sequence[Branch]) -> Iterator[Doubt]:
    is_local = is_distribution or any(isinstance(branch, Cable) for branch in branches)
    loads = [load for load in network.loads if load.power_mw]
    excesses = [(load, excess) for load in loads if (excess := load.power_mw / _most_mw(load, is_local)) >= 1]
    for unit, lowest, highest in (("kW", 1, 1000), ("W", 1000, float("inf"))):
        large = [load for load, excess in excesses if lowest <= excess < highest]
        yield large, "power_mw", tr("very large"), tr("It was probably meant in {unit}", unit=term(unit))
    small = [load for load in loads if load.customers >= 10 and load.power_mw < 1e-5 * load.customers]
    yield small, "power_mw", tr("very small"), tr("It was probably meant in MW, or for each customer")


def _most_mw(load: Load, is_local: bool) -> float:
    """A home takes about 1 kW. A load of a transmission grid is a whole town, and seldom counts its customers."""
    if load.customers >= 5:
        return max(5.0, 0.05 * load.customers)
    if isinstance(load, Motor):
        return 30.0
    return 50.0 if is_local or "customers" in vars(load) else 2000.0


def _ratings(network: Network) -> Iterator[Doubt]:
    rated, voltages = stating(network, "rating"), voltages_of(network)
    load_mw = sum(load.power_mw for load in network.loads) if rated else 0
    meant = grouped((_unit_meant(element, voltages, load_mw), element) for element in rated)
    for unit, elements in meant.items():
        if unit:
            fault = tr("very small") if unit == "kA" else tr("very large")
            yield elements, "rating", fault, tr("It was probably meant in {unit}", unit=term(unit))


def _unit_meant(element: Element, voltages: Mapping[str, float], load_mw: float) -> str:
    """By the current that the rating stands for. Without a voltage, by the load of the whole network."""
    unit, size = unit_of_rating(element), stated_rating(element)
    is_conductor = isinstance(element, Line | Cable)
    if unit == "A":
        return "kA" if size < _LEAST_A and is_conductor else ""
    ends = [vars(element).get(end, "") for end in ("from_bus", "to_bus", "bus")]
    known = [voltages[end] for end in ends if end in voltages]
    if known and (len(known) > 1 or not isinstance(element, Transformer)):
        most_ka = _MOST_LINE_KA if is_conductor or (isinstance(element, Switch) and min(known) > 1) else _MOST_KA
        if isinstance(element, Transformer) and max(known) > 200:
            most_ka = _MOST_GENERATOR_KA
        is_large = size / (math.sqrt(3) * min(known)) > most_ka
    else:
        is_large = load_mw > 0 and size > max(_TIMES_THE_LOAD * load_mw, 63)
    if not is_large:
        return ""
    return "kW" if unit == "MW" else "kVA" if isinstance(element, Transformer | Source) else "A"


def _lengths(branches: Sequence[Branch], is_distribution: bool) -> Iterator[Doubt]:
    longest_line = 100 if is_distribution else 300
    long = [x for x in branches if (x.length_km or 0) >= (50 if isinstance(x, Cable) else longest_line)]
    yield long, "length_km", tr("very large"), tr("It was probably meant in metres")
    # One jumper may be a metre long, but not every line.
    lines = [x for x in branches if isinstance(x, Line | Cable) and x.short_circuit_per_km_yr]
    if all((line.length_km or 0) < 0.02 for line in lines):
        yield lines, "length_km", tr("very small"), tr("It was probably meant in km")


def _others(network: Network) -> Iterator[Doubt]:
    slow = _whose(stating(network, "switching_time_h"), "switching_time_h", _is_slow)
    yield slow, "switching_time_h", tr("very large"), _IN_MINUTES
    for field, least, most, if_small, if_large in _BOUNDS:
        elements = stating(network, field)
        odd = _whose(elements, field, partial(_is_outside, least, most))
        yield [x for x in odd if vars(x)[field] > most], field, tr("very large"), if_large
        small = [x for x in odd if vars(x)[field] < least]
        if small and field in _WHOLE_RATES and any(isinstance(x, Branch) and vars(x)[field] >= least for x in elements):
            small = [x for x in small if not isinstance(x, Line | Cable | Link)]
        yield small, field, tr("very small"), if_small


def _is_outside(least: float, most: float, value: float) -> bool:
    return bool(value) and not least <= value <= most


def _whose(elements: list[Element], field: str, is_odd: Callable[[float], bool]) -> list[Element]:
    """A city has few distinct values, so each is judged once."""
    value_of = attrgetter(field)
    odd = set(filter(is_odd, set(map(value_of, elements))))
    return [element for element in elements if value_of(element) in odd] if odd else []
