"""The rules for elements that have a model, and for standby sets."""

from gridrel.language import tr
from gridrel.model.assembly import Assembly
from gridrel.model.checks import reachable
from gridrel.model.elements import Branch, Edge, Generator, Load, Repairable, Source, Switch
from gridrel.model.providers.protocol import Model, Provider
from gridrel.model.providers.rates import ModelRates, is_per_km
from gridrel.model.providers.registry import name_of
from gridrel.model.units import BadValueError


def check_models(assembly: Assembly) -> dict[str, float]:
    """Report what is wrong with the models. Returns the rate that each element's model gives in the study year."""
    calculator, rates = ModelRates(), {}
    faults_of: dict[object, list[tuple[str, str]]] = {}
    blamed_types: set[tuple[str | None, str]] = set()
    for element in assembly.select.stating("model"):
        if not isinstance(element, Repairable) or (model := element.model) is None:
            continue
        key = calculator.key_of(model)
        if key not in faults_of:
            faults_of[key] = _faults_of(model)
        faults = faults_of[key]
        if not faults:
            _check_what_it_needs(assembly, element, model)
            try:
                rates[element.id] = calculator.of(element)
            except BadValueError as bad:
                faults = [(tr("its model {fault}", fault=bad.fault), bad.remedy)]
        for fault, remedy in faults:
            if "model" in vars(assembly.declaration_of(element)):
                assembly.report(element, fault, remedy, "model")
            elif element.type and (element.type, fault) not in blamed_types:
                blamed_types.add((element.type, fault))
                assembly.findings.add(assembly.types[element.type], fault, remedy, "model")
    return rates


def _faults_of(model: object) -> list[tuple[str, str]]:
    if not isinstance(model, Provider) or isinstance(model, type):
        return [
            (tr("its model is not a provider"), tr("give gridrel.provider(...), or an object with cumulative_hazard"))
        ]
    if isinstance(model, Model):
        return [
            (tr("in its model '{name}', {fault}", name=model.name, fault=fault), remedy)
            for fault, remedy in model.problems()
        ]
    return []


def _check_what_it_needs(assembly: Assembly, element: Repairable, model: Provider) -> None:
    times = ["repair_time_h", "open_circuit_time_h"] if isinstance(element, Source) else ["repair_time_h"]
    rate = "open_circuit_per_yr" if isinstance(element, Source) else "short_circuit_per_yr"
    # Where the element states a rate of its own, the missing time has been reported with that.
    has_own = vars(element).get(rate) or vars(element).get("short_circuit_per_km_yr")
    if not has_own and all(assembly.is_missing(element, name) for name in times):
        assembly.report(element, tr("it has a model but no repair-time"), tr("add repair-time"), "repair_time_h")
    if is_per_km(model):
        fault = tr("its model '{name_of}' gives a rate per km, but it has no length", name_of=name_of(model))
        if not isinstance(element, Branch):
            assembly.report(element, fault, tr("use that model on a line or a cable"))
        elif not element.short_circuit_per_km_yr and assembly.is_missing(element, "length_km"):
            assembly.report(element, fault, tr("add length"), "length_km")


def check_standby_sets(assembly: Assembly) -> None:
    """A failed start takes far longer to mend than a switch to operate, so the default time would flatter it."""
    generators = assembly.select.of(Generator)
    if not generators:
        return
    edges = [element for element in assembly.elements if isinstance(element, Edge)]
    ties = [edge for edge in edges if isinstance(edge, Switch) and edge.normally_open]
    closed = [edge for edge in edges if not (isinstance(edge, Switch) and edge.normally_open)]
    others = [e.bus for e in assembly.elements if isinstance(e, Source) and not isinstance(e, Generator)]
    standing_by = reachable([generator.bus for generator in generators], closed) - reachable(others, closed)
    # A set that carries a load of its own in the normal state is running.
    loaded = {element.bus for element in assembly.elements if isinstance(element, Load)}
    for tie in ties:
        if tie.is_automatic and tie.stuck_probability and assembly.is_missing(tie, "switching_time_h"):
            ends = (end for end in (tie.from_bus, tie.to_bus) if end in standing_by)
            if any(loaded.isdisjoint(reachable([end], closed)) for end in ends):
                fault = tr("it brings in a standby generator that may fail to start, but states no switching-time")
                assembly.report(tie, fault, tr("add switching-time: the time to mend a failed start"))
