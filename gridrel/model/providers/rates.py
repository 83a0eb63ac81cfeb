"""The failure rates that the models of a network's elements give."""

import math
import numbers
from collections.abc import Hashable

from gridrel.language import tr
from gridrel.model.elements import Repairable
from gridrel.model.providers.protocol import Model, Provider
from gridrel.model.providers.registry import name_of
from gridrel.model.units import LARGEST, BadValueError

# H is a difference of large terms in some models, and may fall by this share through rounding alone.
_ROUNDING = 1e-9


class ModelRates:
    """Works out each distinct model once for each age."""

    def __init__(self) -> None:
        self._hazards: dict[tuple[object, float], float] = {}
        self._keys: dict[int, tuple[object, Provider]] = {}
        self._first_equal: dict[object, int] = {}

    def of(self, element: Repairable, years_on: float = 0.0) -> float:
        """The rate in the year that starts `years_on` from now. Raises BadValueError if it is of no use."""
        model, age = element.model, element.age_yr + years_on
        assert model is not None
        before, after = self._hazard(model, age), self._hazard(model, age + 1)
        rate = (after - before) * (getattr(element, "length_km", None) or 0.0 if is_per_km(model) else 1.0)
        if not rate <= LARGEST:
            remedy = tr("check its parameters and the element's age, or give the worn part a replacement interval")
            raise BadValueError(
                tr("'{name_of}' gives no usable rate at an age of {age:g} years", name_of=name_of(model), age=age),
                remedy,
            )
        if after < before * (1 - _ROUNDING) or before < 0:
            fault = tr(
                "'{name_of}' has a cumulative hazard that is negative, or falls, at an age of {age:g} years",
                name_of=name_of(model),
                age=age,
            )
            raise BadValueError(fault, tr("mend the provider"))
        return max(rate, 0.0)

    def key_of(self, model: Provider) -> object:
        """The same for equal models. Hashing a model can be slow, so each object is hashed once."""
        if id(model) not in self._keys:
            key = self._first_equal.setdefault(model, id(model)) if _can_hash(model) else id(model)
            self._keys[id(model)] = key, model  # holding on to the model keeps its id from being used again
        return self._keys[id(model)][0]

    def _hazard(self, model: Provider, age: float) -> float:
        key = self.key_of(model), age
        if key not in self._hazards:
            try:
                hazard = model.cumulative_hazard(age)
            except OverflowError:
                hazard = math.inf
            except Exception as error:
                if isinstance(model, Model):
                    raise
                fault = tr(
                    "'{name_of}' fails at an age of {age:g} years ({name}: {error})",
                    name_of=name_of(model),
                    age=age,
                    name=type(error).__name__,
                    error=error,
                )
                raise BadValueError(fault, tr("mend the provider, or its parameters")) from error
            self._hazards[key] = float(hazard) if isinstance(hazard, numbers.Real) else math.nan
        return self._hazards[key]


def is_per_km(model: Provider) -> bool:
    return bool(getattr(model, "per_km", False))


def _can_hash(model: object) -> bool:
    try:
        return isinstance(model, Hashable) and hash(model) is not None
    except TypeError:  # a frozen dataclass that holds a list, for one
        return False
