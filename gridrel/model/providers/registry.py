"""Find a provider by the name that a file gives it."""

import importlib
from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any

from gridrel.language import compose, tr
from gridrel.model.fields import from_values
from gridrel.model.problems import InputError, Problem, did_you_mean, join_words
from gridrel.model.providers.protocol import Model, Provider
from gridrel.model.units import BadValueError

ENTRY_POINT_GROUP = "gridrel.providers"
# By name, so that a model and its libraries are imported only when a network uses it.
BUILT_IN = {
    "constant": "gridrel.components.lifetimes:Constant",
    "weibull": "gridrel.components.lifetimes:Weibull",
    "normal": "gridrel.components.lifetimes:Normal",
    "gamma": "gridrel.components.lifetimes:Gamma",
    "motor-protection": "gridrel.components.motor:MotorProtection",
    "generator-wear": "gridrel.components.generator:GeneratorWear",
    "cable-ageing": "gridrel.components.cable:CableAgeing",
}


@dataclass(frozen=True)
class Plugin:
    """A user's provider, with the name and the parameters that make it again from a file."""

    name: str
    parameters: tuple[tuple[str, float | str], ...]
    provider: Provider = field(compare=False, repr=False)

    def cumulative_hazard(self, age_yr: float, /) -> float:
        return self.provider.cumulative_hazard(age_yr)

    @property
    def per_km(self) -> bool:
        return bool(getattr(self.provider, "per_km", False))

    @property
    def wear_life_yr(self) -> float | None:
        return getattr(self.provider, "wear_life_yr", None)


def built_in(name: str) -> type[Model]:
    module, _, attribute = BUILT_IN[name].partition(":")
    kind: type[Model] = getattr(importlib.import_module(module), attribute)
    return kind


def name_of(provider: Provider) -> str:
    return provider.name if isinstance(provider, Model | Plugin) else type(provider).__name__


def plugin(name: str, parameters: Mapping[str, float | str]) -> Plugin:
    """Make the provider that an installed package registers under `name`. Raises BadValueError."""
    from importlib.metadata import entry_points

    registered = {point.name: point for point in entry_points(group=ENTRY_POINT_GROUP)}
    if name not in registered:
        known = [*BUILT_IN, *registered]
        otherwise = tr("use {words}, or install the package that provides it", words=join_words(known, "or"))
        raise BadValueError(tr("is not known"), did_you_mean(name, known, otherwise))
    try:
        made = registered[name].load()(**parameters)
    except Exception as error:  # the user's own code, so not a bug of ours
        raise BadValueError(
            tr("cannot be made ({name}: {error})", name=type(error).__name__, error=error), tr("check its parameters")
        ) from error
    if not isinstance(made, Provider):
        raise BadValueError(tr("has no cumulative_hazard method"), tr("add one to the provider"))
    return Plugin(name, tuple(sorted(parameters.items())), made)


def provider(name: str, /, **parameters: Any) -> Provider:
    """The model that `<model name="…" …/>` stands for in a file, to give to an element as its `model`.

    A parameter is named as in the file, with underscores. It is a number in its default unit, or text with a unit.

    >>> provider("weibull", shape=2, scale="87600 h").cumulative_hazard(5)
    0.25
    """
    subject = tr("model '{name}'", name=name)
    if name not in BUILT_IN:
        try:
            return plugin(name, parameters)
        except BadValueError as bad:
            raise InputError(Problem(tr("it {fault}", fault=bad.fault), bad.remedy, subject)) from None
    kind, values, faults = built_in(name), {}, []
    for key, value in parameters.items():
        try:
            if key not in kind.attributes:
                raise BadValueError(tr("is not known"), did_you_mean(key, kind.attributes, tr("see the model's page")))
            value_kind = kind.attributes[key].kind
            values[key] = value_kind.parse(value) if isinstance(value, str) else value_kind.checked(value)
        except BadValueError as bad:
            faults.append((compose("{}={!r} {}", key, value, bad.fault), bad.remedy))
    model = from_values(kind, values)
    if faults := faults or list(model.problems()):
        raise InputError(*(Problem(fault, remedy, subject) for fault, remedy in faults))
    return model
