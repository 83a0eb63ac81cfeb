"""Find λ, the repair time and μ among the attributes of a plain graph, and the units that their names carry."""

import re
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import replace
from functools import lru_cache
from typing import NamedTuple

from gridrel.formats.graphs.graph import Graph, Item, fold
from gridrel.formats.read_options import ReadOptions, flag_of
from gridrel.language import tr
from gridrel.model import units
from gridrel.model.findings import Findings
from gridrel.model.problems import Problem, did_you_mean, name_some


class Role(NamedTuple):
    """Something that an attribute can mean."""

    title: str
    kind: units.ValueKind
    names: str
    option: str = ""


RATE = Role(
    "λ",
    units.RATE,
    "failure_rate fail_rate fault_rate failure_frequency failures lambda lambda_ lam lmbda λ open_circuit"
    " интенсивность_отказов частота_отказов лямбда",
    "failure_rate_attribute",
)
REPAIR = Role(
    tr("the repair time"),
    units.DURATION,
    "repair_time mean_repair_time mttr restoration_time outage_time tau τ время_восстановления время_ремонта",
    "repair_time_attribute",
)
RESTORATION = Role(
    "μ",
    replace(units.RATE, above_lowest=True, example="876 or '0.1 /h'"),
    "mu μ repair_rate restoration_rate recovery_rate интенсивность_восстановления мю",
    "restoration_rate_attribute",
)
CUSTOMERS = Role(tr("the number of customers"), units.COUNT, "customers потребители")
POWER = Role(tr("the mean power"), units.POWER, "power мощность")
IS_SOURCE = Role(tr("the mark of a source"), units.FLAG, "source is_source источник")
X, Y = Role("x", units.COORDINATE, "x"), Role("y", units.COORDINATE, "y")
ONE_WAY = Role(tr("the mark of a one-way edge"), units.FLAG, "one_way")
FAILURE_DATA = (RATE, REPAIR, RESTORATION)
OF_NODES = (*FAILURE_DATA, CUSTOMERS, POWER, IS_SOURCE, X, Y)
OF_EDGES = (*FAILURE_DATA, ONE_WAY)

_ROLES = {fold(name): role for role in (*OF_NODES, ONE_WAY) for name in role.names.split()}
# `λ (1/h)`, `mttr [min]`, `μ, 1/год`; and `failure_rate_per_yr`, `repair_time_h`
_MARKED_UNIT = re.compile(r"([^,(\[]+)[,(\[]\s*(.*?)[)\]]?\s*")
_BARE_UNIT = re.compile(r"(.+?)[ _-]+(?:in[ _-])?((?:per[ _-]|1?/)?[^ _-]+)", re.IGNORECASE)
_PER = re.compile(r"(?<=[ _-])per[ _-].+", re.IGNORECASE)


class Meaning(NamedTuple):
    role: Role
    unit: str = ""


@lru_cache(maxsize=1000)
def meaning_of(name: str) -> Meaning | None:
    if role := _ROLES.get(fold(name)):
        return Meaning(role)
    if (marked := _MARKED_UNIT.fullmatch(name)) and (role := _ROLES.get(fold(marked[1]))):
        return Meaning(role, unit_in(name, role))
    if (bare := _BARE_UNIT.fullmatch(name)) and (role := _ROLES.get(fold(bare[1]))) and (unit := unit_in(name, role)):
        return Meaning(role, unit)
    return None


def is_failure_data(name: str) -> bool:
    return (meaning := meaning_of(name)) is not None and meaning.role in FAILURE_DATA


def unit_in(name: str, role: Role) -> str:
    """The unit that a name carries. One in brackets or after "per" counts even if unknown, to be reported."""
    if marked := _MARKED_UNIT.fullmatch(name):
        return _spelling(marked[2])
    if role in (RATE, RESTORATION) and (per := _PER.search(name)):
        return _spelling(per[0])
    if (bare := _BARE_UNIT.fullmatch(name)) and isinstance(role.kind, units.Quantity):
        with suppress(units.BadValueError):
            role.kind.parse(f"1 {_spelling(bare[2])}")
            return _spelling(bare[2])
    return ""


def _spelling(unit: str) -> str:
    unit = re.sub(r"^(?:per[ _-]|1\s*/)", "/", unit.strip(), flags=re.IGNORECASE)
    return {"/hour": "/h", "/hr": "/h", "/y": "/yr", "/a": "/yr", "/annum": "/yr", "mw": "MW"}.get(unit, unit)


def find_meanings(
    graph: Graph, options: ReadOptions, findings: Findings
) -> tuple[dict[str, Meaning], dict[str, Meaning]]:
    """What the attributes of the nodes mean, and those of the edges. Raises InputError if λ is not among them."""
    named = {role: name for role in FAILURE_DATA if (name := getattr(options, role.option)) is not None}
    present = attributes_of([*graph.nodes, *graph.edges])
    listing = (
        tr("the graph has {names}", names=name_some(present, 20)) if present else tr("the graph has no attributes")
    )
    for role, name in named.items():
        if name not in present:
            fault = tr(
                "no node or edge has the attribute '{name}' that {flag_of} names",
                name=name,
                flag_of=flag_of(role.option),
            )
            findings.problems.append(Problem(fault, did_you_mean(name, present, listing), file=findings.file))
    if len(set(named.values())) < len(named):
        findings.problems.append(
            Problem(tr("two options name the same attribute"), tr("correct one"), file=findings.file)
        )
    nodes, edges = _meanings(graph.nodes, OF_NODES, named), _meanings(graph.edges, OF_EDGES, named)
    has_rate = RATE in named or options.default_failure_rate_per_yr is not None
    if not has_rate and all(meaning.role is not RATE for meaning in (*nodes.values(), *edges.values())):
        remedy = tr(
            "call it failure_rate or lambda, or name it with {flag_of}; {listing}",
            flag_of=flag_of(RATE.option),
            listing=listing,
        )
        remedy += tr(". Or give every edge the same, with --default-failure-rate and --default-repair-time")
        findings.problems.append(Problem(tr("no node or edge has a failure rate"), remedy, file=findings.file))
    return nodes, edges


def attributes_of(items: Sequence[Item]) -> list[str]:
    return list(dict.fromkeys(name for item in items for name in item.values))


def _meanings(items: Sequence[Item], roles: Sequence[Role], named: dict[Role, str]) -> dict[str, Meaning]:
    present = attributes_of(items)
    chosen = {name: Meaning(role, unit_in(name, role)) for role, name in named.items() if name in present}
    settled = {meaning.role for meaning in chosen.values()}
    if settled & {REPAIR, RESTORATION}:
        settled |= {REPAIR, RESTORATION}
    obvious = {name: meaning for name in present if (meaning := meaning_of(name)) and meaning.role in roles}
    return {name: meaning for name, meaning in obvious.items() if meaning.role not in settled} | chosen
