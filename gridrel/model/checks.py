"""The rules that tie one value of a network to another."""

from collections import defaultdict
from collections.abc import Collection, Iterable
from itertools import compress
from operator import not_

from gridrel.language import joined, term, tr, with_advice
from gridrel.model.assembly import Assembly
from gridrel.model.elements import AtBus, Between, Bus, CommonCause, Edge, Element, Load, LoadLevel, Source, Switch
from gridrel.model.problems import Problem, appearance, hidden_difference, most_alike, name_some
from gridrel.model.topology import Topology
from gridrel.model.units import HOURS_PER_YEAR

# A rate, and the fields of which it needs at least one.
_NEEDS = (
    ("short_circuit_per_yr", ("repair_time_h",)),
    ("short_circuit_per_km_yr", ("repair_time_h",)),
    ("short_circuit_per_km_yr", ("length_km",)),
    ("open_circuit_per_yr", ("open_circuit_time_h", "repair_time_h")),
    ("stuck_rate_per_yr", ("inspection_interval_h",)),
    ("temporary_per_km_yr", ("length_km",)),
    ("maintenance_per_yr", ("maintenance_time_h",)),
)
_TYPOS_TO_TRACE = 10


def check(assembly: Assembly) -> Topology | None:
    """Report what is wrong with the network. Returns its topology, unless there is a problem."""
    _check_ids(assembly)
    buses = {bus.id: bus for bus in assembly.select.of(Bus) if bus.id}
    _check_references(assembly, buses)
    _check_common_causes(assembly)
    for element in assembly.select.where(_may_lack_failure_data):
        _check_failure_data(assembly, element)
    topology = None if assembly.findings.problems else Topology(assembly.select, assembly.junctions)
    dead = list(compress(buses, map(not_, topology.is_live[1:]))) if topology else []
    if dead or not (topology and buses):
        _check_supply(assembly, {*buses, *assembly.junctions})

    warnings = assembly.findings.warnings
    if dead:
        warnings.append(tr("No supply in the normal state, and so no figures: bus {names}.", names=name_some(dead)))
    switches = assembly.select.stating("stuck_rate_per_yr")
    if manual := [s.id for s in switches if isinstance(s, Switch) and s.stuck_rate_per_yr and not s.is_automatic]:
        warnings.append(
            with_advice(
                tr(
                    "Only an automatic switch has hidden failures, so the stuck-rate of {names} is not used. For a"
                    " manual one, give stuck-probability.",
                    names=name_some(manual),
                )
            )
        )
    return topology


def _check_ids(assembly: Assembly) -> None:
    seen: dict[str, Element] = {}
    named_chains = [chain for chain in assembly.chains if chain.id]
    if len(assembly.by_id) == len(assembly.elements) and "" not in assembly.by_id and not named_chains:
        _warn_of_twins(assembly, assembly.by_id)
        return
    for element in assembly.elements:
        if not element.id and assembly.is_missing(element, "id"):
            assembly.report(element, tr("it has no id"), tr("give it one"))
    for element in assembly.elements + named_chains:
        first = seen.setdefault(element.id, element)
        if first is not element and element.id and id(assembly.declaration_of(first)) not in assembly.findings.excused:
            other = assembly.findings.mention(assembly.declaration_of(first))
            assembly.report(element, tr("{other} has the same id", other=other), tr("rename one of them"))
    _warn_of_twins(assembly, seen)


def _warn_of_twins(assembly: Assembly, ids: Collection[str]) -> None:
    """Two ids that look the same are legal, but nobody can tell from a report which is which."""
    if "".join(ids).isascii():
        return
    by_appearance: dict[str, str] = {}
    twins = [(first, name) for name in ids if (first := by_appearance.setdefault(appearance(name), name)) != name]
    if twins:
        one, other = twins[0]
        warning = tr(
            "The ids '{one}' and '{other}' look the same, but {hidden_difference}.",
            one=one,
            other=other,
            hidden_difference=hidden_difference(one, other),
        )
        more = (
            tr(" Also easy to confuse: {names}.", names=name_some((name for _, name in twins[1:]))) if twins[1:] else ""
        )
        assembly.findings.warnings.append(warning + more)


def _check_references(assembly: Assembly, buses: dict[str, Bus]) -> None:
    doubtful: list[Element] = [element for element in assembly.select.of(AtBus) if element.bus not in buses]
    doubtful += [
        between
        for between in (*assembly.outside_chains, *assembly.chains)
        if not (between.from_bus in buses and between.to_bus in buses and between.from_bus != between.to_bus)
    ]
    for element in doubtful:
        for field in ("bus",) if isinstance(element, AtBus) else ("from_bus", "to_bus"):
            name = getattr(element, field)
            if name in buses:
                continue
            if name:
                remedy = assembly.findings.suggest(name, buses, tr("declare it, or name another bus"))
                assembly.report(element, tr("bus '{name}' is not declared", name=name), remedy, field)
            elif assembly.is_missing(element, field):
                label = element.attributes[field].label
                assembly.report(
                    element, tr("'{label}' is missing", label=label), tr("name the bus that it is connected to"), field
                )
        if isinstance(element, Between) and element.from_bus and element.from_bus == element.to_bus:
            assembly.report(
                element,
                tr("both its ends are on bus '{to_bus}'", to_bus=element.to_bus),
                tr("name two different buses"),
                "to_bus",
            )


def _check_common_causes(assembly: Assembly) -> None:
    causes = assembly.select.of(CommonCause)
    if not causes:
        return
    equipment = {element.id for element in assembly.elements if not isinstance(element, CommonCause | LoadLevel)}
    others = {element.id: element.tag for element in (*assembly.chains, *causes)}
    for cause in causes:
        for name in dict.fromkeys(cause.members):
            if name in equipment:
                continue
            if name in others:
                fault, remedy = (
                    tr("its member '{name}' is a {others}", name=name, others=term(others[name])),
                    tr("name the parts of that"),
                )
            else:
                otherwise = tr("declare it; put semicolons between ids that hold spaces")
                fault, remedy = (
                    tr("its member '{name}' is not declared", name=name),
                    assembly.findings.suggest(name, equipment, otherwise),
                )
            assembly.report(cause, fault, remedy, "members")
        if len(set(cause.members)) == 1 or assembly.is_missing(cause, "members"):
            assembly.report(cause, tr("it has fewer than two members"), tr("name all that fail together"), "members")
        if assembly.is_missing(cause, "short_circuit_per_yr"):
            assembly.report(
                cause, tr("it has no rate"), tr("add short-circuit and repair-time"), "short_circuit_per_yr"
            )


def _may_lack_failure_data(_: type, stated: frozenset[str]) -> bool:
    lacks = any(rate in stated and needs[-1] not in stated for rate, needs in _NEEDS)
    return lacks or "maintenance_per_yr" in stated or stated >= {"stuck_rate_per_yr", "stuck_probability"}


def _check_failure_data(assembly: Assembly, element: Element) -> None:
    values = vars(element)
    reported = set()
    for rate, needs in _NEEDS:
        if needs[-1] in values or not values.get(rate):
            continue
        if needs not in reported and all(assembly.is_missing(element, name) for name in needs):
            reported.add(needs)
            wanted = joined(tr(" or "), (element.attributes[name].label for name in needs))
            fault = tr("it has {label} but no {wanted}", label=element.attributes[rate].label, wanted=wanted)
            assembly.report(
                element,
                fault,
                tr("add {wanted}", wanted=wanted) + (tr(" to it or to its type") if element.type else ""),
                needs[-1],
            )
    if values.get("maintenance_per_yr", 0.0) * values.get("maintenance_time_h", 0.0) >= HOURS_PER_YEAR:
        remedy = tr("give maintenance as the number of times a year, and maintenance-time in hours")
        assembly.report(element, tr("its maintenance would fill the whole year"), remedy, "maintenance_per_yr")
    if values.get("stuck_rate_per_yr") and values.get("stuck_probability"):
        assembly.report(
            element, tr("it has both stuck-rate and stuck-probability"), tr("keep one of them"), "stuck_probability"
        )


def _check_supply(assembly: Assembly, nodes: set[str]) -> None:
    findings = assembly.findings
    seeds = [source.bus for source in assembly.select.of(Source)]
    if not seeds:
        remedy = tr("add a source at the bus where the supply comes in")
        findings.problems.append(
            Problem(tr("there is no source"), remedy, "network", findings.file, findings.network_line)
        )
    if not seeds or not nodes.issuperset(seeds):
        return
    edges = [*assembly.select.of(Edge), *assembly.empty_chains]
    supplied = reachable(seeds, (edge for edge in edges if not (isinstance(edge, Switch) and edge.normally_open)))
    # A mistyped end cuts off whatever it was meant for, and one typo should not be reported as many faults.
    if findings.problems and (loose := {end for edge in edges for end in (edge.from_bus, edge.to_bus)} - nodes):
        # An end that is missing altogether could be meant for any bus.
        if len(loose) > _TYPOS_TO_TRACE or "" in supplied:
            return
        cut_off = nodes.difference(supplied, assembly.junctions)
        meant = (most_alike(name, cut_off) for name in loose)
        supplied |= reachable([*loose, *filter(None, meant)], edges)
    for load in assembly.select.of(Load):
        if load.bus not in supplied and load.bus in nodes:
            remedy = tr("connect the bus to a source, and check normally-open and one-way on the path")
            assembly.report(load, tr("its bus '{bus}' has no supply in the normal state", bus=load.bus), remedy, "bus")


def reachable(starts: Iterable[str], edges: Iterable[Edge], *, backwards: bool = False) -> set[str]:
    """The buses and junctions that supply can reach from `starts` through `edges`, or else come from."""
    onward = defaultdict(list)
    for edge in edges:
        if not (edge.one_way and backwards):
            onward[edge.from_bus].append(edge.to_bus)
        if not edge.one_way or backwards:
            onward[edge.to_bus].append(edge.from_bus)
    found = set(starts)
    pending = list(found)
    while pending:
        for node in onward.get(pending.pop(), ()):
            if node not in found:
                found.add(node)
                pending.append(node)
    return found
