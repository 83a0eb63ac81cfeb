"""The symbols that stand for the failure data of elements."""

from collections.abc import Callable
from functools import cache
from typing import Any

import sympy
from sympy.codegen.cfunctions import expm1

from gridrel.language import compose, term, tr, trc
from gridrel.methods.classical.block_diagram import Block
from gridrel.methods.classical.reduction.algebra import Rates, series, total
from gridrel.methods.formulas.derivation import PER_YEAR, Derivation
from gridrel.model.assembly import flatten
from gridrel.model.elements import Declaration, Element, Source, Switch, Type
from gridrel.model.failures import Failure, Mode, mode_of_model
from gridrel.model.findings import describe
from gridrel.model.network import Network, model_rates_of
from gridrel.model.units import HOURS_PER_YEAR
from gridrel.results.formula import Label

_SHORT, _PER_KM, _OPEN = "short_circuit_per_yr", "short_circuit_per_km_yr", "open_circuit_per_yr"
_REPAIR, _OPEN_TIME = "repair_time_h", "open_circuit_time_h"


class ElementSymbols:
    """With `by_type`, a value that an element takes from its type gets the type's symbol."""

    def __init__(self, derivation: Derivation, network: Network, *, by_type: bool, linear_q: bool) -> None:
        self._derivation = derivation
        self._types = network.types
        self._stated = {d.id: vars(d) for d in flatten(network.declarations) if by_type and not isinstance(d, Type)}
        self._linear_q = linear_q
        self._model_rates = model_rates_of(network)
        self._parameters: dict[tuple[str, str, str], sympy.Symbol] = {}
        self._named: dict[Any, Any] = {}
        self.of_failure: Callable[[Failure], Rates] = cache(self._of_failure)

    def _owner(self, element: Element, *fields: str) -> Declaration:
        """The element's type, if symbols go by type and it is the type that states all of these."""
        if element.type and element.id in self._stated:
            kind = self._types[element.type]
            if all(field in vars(kind) and field not in self._stated[element.id] for field in fields):
                return kind
        return element

    def _parameter(self, owner: Declaration, field: str, value: float, label: Label) -> sympy.Symbol:
        """`label` has the suffix of the subscript, and a meaning that the owner's name completes."""
        key = owner.tag, owner.id, field
        if key not in self._parameters:
            subscript, meaning = (
                compose("{} {}", owner.id, label.subscript) if label.subscript else owner.id,
                tr("{meaning} of {element}", meaning=label.meaning, element=describe(owner)),
            )
            self._parameters[key] = self._derivation.parameter(
                label._replace(subscript=subscript, meaning=meaning), value
            )
        return self._parameters[key]

    def _stated_value(self, element: Element, field: str, label: Label, scale: float = 1.0) -> sympy.Symbol:
        return self._parameter(self._owner(element, field), field, vars(element)[field] * scale, label)

    def _of_failure(self, failure: Failure) -> Rates:
        if failure.mode is Mode.MAINTENANCE or failure.is_temporary:
            return self._of_other_outage(failure)
        element, is_open = failure.element, failure.mode in (Mode.OPEN_CIRCUIT, Mode.RUNNING)
        if failure.mode is Mode.RUNNING:
            label = Label("λ", trc("index", "run"), PER_YEAR, tr("failure rate under load"))
            rate = self._parameter(element, failure.mode, failure.rate_per_yr, label)
        else:
            rate = self._rate(failure)
        time_field = _OPEN_TIME if is_open and _OPEN_TIME in vars(element) else _REPAIR
        owner = self._owner(element, time_field)
        two_times = _has_both_modes(owner) and _OPEN_TIME in vars(owner) and _REPAIR in vars(owner)
        suffix = (trc("index", "oc") if time_field == _OPEN_TIME else trc("index", "sc")) if two_times else ""
        label = Label(
            "μ", suffix, PER_YEAR, tr("restoration rate ({repair_time_h:g} h)", repair_time_h=failure.repair_time_h)
        )
        restoration = self._parameter(owner, time_field, HOURS_PER_YEAR / failure.repair_time_h, label)
        return Rates(rate, restoration)

    def _of_other_outage(self, outage: Failure) -> Rates:
        """Maintenance, or a temporary fault, whose time is that of a switch and so never its type's."""
        element, hours = outage.element, outage.repair_time_h
        owner: Declaration
        if outage.is_temporary:
            rate = self.rate_of(outage)
            owner, field, meaning = (
                element,
                "temporary_time",
                tr("restoration rate ({hours:g} h) after a temporary fault", hours=hours),
            )
        else:
            rate = self._stated_value(
                element, "maintenance_per_yr", Label("λ", trc("index", "maint"), PER_YEAR, tr("maintenance rate"))
            )
            field, meaning = "maintenance_time_h", tr("restoration rate ({hours:g} h) after maintenance", hours=hours)
            owner = self._owner(element, field)
        label = Label("μ", trc("index", "temp") if outage.is_temporary else trc("index", "maint"), PER_YEAR, meaning)
        return Rates(rate, self._parameter(owner, field, HOURS_PER_YEAR / hours, label))

    def _rate(self, failure: Failure) -> sympy.Expr:
        element, is_open = failure.element, failure.mode is Mode.OPEN_CIRCUIT
        fields = [field for field in ((_OPEN,) if is_open else (_SHORT, _PER_KM)) if vars(element).get(field)]

        def label(owner: Declaration) -> Label:
            suffix = (trc("index", "oc") if is_open else trc("index", "sc")) if _has_both_modes(owner) else ""
            return Label("λ", suffix, PER_YEAR, tr("{mode} rate", mode=term(failure.mode)))

        if all(self._owner(element, field) is element for field in fields):
            return self._parameter(element, failure.mode, failure.rate_per_yr, label(element))
        parts = [self._stated_value(element, f, label(self._owner(element, f))) for f in fields if f != _PER_KM]
        if _PER_KM in fields and vars(element)["length_km"]:
            per_km = self._stated_value(
                element, _PER_KM, Label("λ", trc("index", "km"), "1/(km·yr)", tr("short-circuit rate per km"))
            )
            parts.append(per_km * self._stated_value(element, "length_km", Label("L", "", "km", tr("length"))))
        if (modelled := self._model_rates.get(element.id)) and failure.mode is mode_of_model(element):
            label_of_model = Label("λ", trc("index", "model"), PER_YEAR, tr("rate by the model"))
            parts.append(self._parameter(element, "model", modelled, label_of_model))
        return total(parts)

    def rate_of(self, failure: Failure) -> sympy.Expr:
        """λ alone, which is all that a temporary fault has under the full rule."""
        if not failure.is_temporary:
            return self.of_failure(failure).failure
        label = Label("λ", trc("index", "temp"), PER_YEAR, tr("temporary-fault rate"))
        return self._parameter(failure.element, "temporary", failure.rate_per_yr, label)

    def of_block(self, block: Block) -> Rates:
        """λ and μ of an element with its failure modes in series."""
        modes = tuple(map(self.of_failure, block.failures))
        if len(modes) == 1:
            return modes[0]
        if modes not in self._named:
            name = self.shared_name(block.failures[0].element, [part for mode in modes for part in mode])

            def define(letter: str, expression: sympy.Expr) -> sympy.Symbol:
                return self._derivation.define(Label(letter, name, PER_YEAR), expression, of_element=True)

            failure, restoration = series(modes, lambda rate: define("λ", rate))
            alike = len({mode.restoration for mode in modes}) == 1
            self._named[modes] = Rates(failure, modes[0].restoration if alike else define("μ", restoration))
        named: Rates = self._named[modes]
        return named

    def shared_name(self, element: Element, expressions: list[sympy.Expr]) -> str:
        """The id of the type, for what follows from its symbols alone, and otherwise that of the element."""
        of_type = {
            symbol for (tag, name, _), symbol in self._parameters.items() if (tag, name) == ("type", element.type)
        }
        shared = all(expression.free_symbols <= of_type for expression in expressions)
        return element.type if shared and element.type else element.id

    def of_stuck(self, switch: Switch) -> sympy.Expr:
        """q: the chance that a switch does not act."""
        if not switch.stuck_rate_per_yr:
            return self._stated_value(switch, "stuck_probability", Label("q", "", "", tr("stuck probability")))
        rate = self._stated_value(
            switch, "stuck_rate_per_yr", Label("λ", trc("index", "stuck"), PER_YEAR, tr("stuck rate"))
        )
        interval = Label("Θ", "", "yr", tr("inspection interval"))
        x = rate * self._stated_value(switch, "inspection_interval_h", interval, 1 / HOURS_PER_YEAR)
        if x not in self._named:
            chance = x / 2 if self._linear_q else 1 + expm1(-x) / x
            self._named[x] = self._derivation.define(Label("q", self.shared_name(switch, [x])), chance, of_element=True)
        return self._named[x]


def _has_both_modes(owner: Declaration) -> bool:
    values = vars(owner)
    has_short = values.get(_SHORT) or values.get(_PER_KM) or ("model" in values and not isinstance(owner, Source))
    return bool(values.get(_OPEN) and has_short)
