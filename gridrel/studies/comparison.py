"""Analyse variants of a scheme in the same way, and match their loads by id."""

from collections import Counter
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace
from functools import partial
from typing import NamedTuple

from gridrel.language import tr
from gridrel.methods.descriptors import checked_settings
from gridrel.methods.executor import Executor
from gridrel.model.lookup import live_buses, require_network
from gridrel.model.network import Network, live_buses_of
from gridrel.model.problems import InputError, Problem, did_you_mean, name_some
from gridrel.results.comparison import Comparison, SideBySide, Variant
from gridrel.results.indices import Indices
from gridrel.results.settings import StudySettings
from gridrel.studies.analysis import analysis


class Studied(NamedTuple):
    """What is kept of one variant's analysis."""

    variant: Variant
    loads: dict[str, Indices]
    buses: dict[str, Indices]


def compare(
    networks: Iterable[Network] | Mapping[str, Network],
    *,
    method: str = "cutsets",
    overlap: int | None = None,
    rule: str = "full",
    stuck_with: str = "all",
    buses: Iterable[str] | None = None,
    workers: int | None = None,
    scheduler: str | None = None,
) -> Comparison:
    """Variants of a scheme side by side, with the change in each index against the first.

    The keys of a mapping label the variants; otherwise the networks' names do. `buses` narrows the rows to some
    buses with their loads, or to some loads, but not the system's indices. The variants can be shared out
    to local `workers`, or to the Dask cluster whose `scheduler` has the given address.

    >>> import gridrel
    >>> today = gridrel.example("city-rp")
    >>> found = gridrel.compare({"today": today, "no transfer": today.without("Q5")})
    >>> [round(indices.failure_rate_per_yr, 2) for indices in found.loads["school"]]
    [0.11, 0.3]
    """
    given = [networks] if isinstance(networks, Network) else networks
    variants = list(given.values() if isinstance(given, Mapping) else given)
    settings = checked_settings(method, overlap, stuck_with, rule=rule)
    for network in variants:
        require_network(network)
    if len(variants) < 2:
        raise InputError(Problem(tr("a comparison needs two variants or more"), tr("give another network")))
    labels = distinct(map(str, given) if isinstance(given, Mapping) else (network.name for network in variants))
    load_ids, bus_ids = _rows_wanted(variants, [buses] if isinstance(buses, str) else buses)

    work = partial(study_variant, settings=settings, buses=bus_ids)
    with Executor(workers, scheduler).map(work, zip(labels, variants, strict=True)) as answers:
        outcomes = list(answers)
    if problems := [problem for outcome in outcomes if isinstance(outcome, InputError) for problem in outcome.problems]:
        raise InputError(*problems)
    studies = [outcome for outcome in outcomes if isinstance(outcome, Studied)]
    load_rows = {id: tuple(study.loads.get(id) for study in studies) for id in load_ids}
    bus_rows = {id: tuple(study.buses.get(id) for study in studies) for id in bus_ids}
    warned = (
        replace(study.variant, warnings=(*study.variant.warnings, *_mismatches(number, variants, bus_rows)))
        for number, study in enumerate(studies)
    )
    return Comparison(settings, tuple(warned), load_rows, bus_rows)


def study_variant(job: tuple[str, Network], *, settings: StudySettings, buses: Sequence[str]) -> Studied | InputError:
    """All the work on one variant. It and what it takes and gives can be pickled, so another process can run it.

    A refusal is returned, so that those of all variants can be reported together.
    """
    label, network = job
    try:
        result = analysis(network, settings)
    except InputError as error:
        return InputError(*(replace(problem, file=problem.file or label) for problem in error.problems))
    missed = [verdict.load for verdict in result.categories if not verdict.met]
    over_limits = tuple(dict.fromkeys([*(broken.load for broken in result.broken_limits), *missed]))
    variant = Variant(label, network.name, result.system, result.warnings, result.assumptions, over_limits)
    return Studied(variant, dict(result.loads), {bus: result.buses[bus] for bus in buses if bus in result.buses})


def distinct(names: Iterable[str]) -> list[str]:
    """Labels that differ: a name that is empty or repeated gets its variant's number."""
    labels = [name or tr("variant {number}", number=number) for number, name in enumerate(names, 1)]
    while len(counts := Counter(labels)) < len(labels):
        labels = [f"{label} #{number}" if counts[label] > 1 else label for number, label in enumerate(labels, 1)]
    return labels


def _rows_wanted(networks: Sequence[Network], names: Iterable[str] | None) -> tuple[list[str], list[str]]:
    """The ids of the loads and of the buses to show. Each need be in one variant only."""
    all_loads = [load for network in networks for load in network.loads]
    loads = dict.fromkeys(load.id for load in all_loads)
    buses = dict.fromkeys(bus for network in networks for bus in live_buses_of(network))
    wanted = dict.fromkeys(() if names is None else names)
    if not wanted:
        return list(loads), [] if loads else list(buses)
    if unknown := [name for name in wanted if name not in loads and name not in buses]:
        raise InputError(*(problem for name in unknown for problem in _why_not(name, networks, [*buses, *loads])))
    chosen = dict.fromkeys(load.id for load in all_loads if load.id in wanted or load.bus in wanted)
    return list(chosen), [name for name in wanted if name in buses]


def _why_not(name: str, networks: Sequence[Network], known: Sequence[str]) -> Sequence[Problem]:
    try:
        for network in networks:
            if name in network.elements:
                live_buses(network, [name])
    except InputError as error:
        return error.problems
    return [
        Problem(
            tr("no variant has a bus '{name}'", name=name),
            did_you_mean(str(name), known, tr("give the id of a bus or a load")),
        )
    ]


def _mismatches(number: int, networks: Sequence[Network], buses: Mapping[str, SideBySide]) -> list[str]:
    """What keeps one variant from being a like-for-like match of the others."""
    first, own = ({load.id: (load.customers, load.power_mw) for load in networks[n].loads} for n in (0, number))
    warnings = []
    if missing := dict.fromkeys(load.id for network in networks for load in network.loads if load.id not in own):
        warnings.append(
            tr(
                "It has no load {names}, so the system's indices do not cover the same consumers. Loads are matched"
                " by id.",
                names=name_some(missing),
            )
        )
    if resized := [id for id, size in own.items() if first.get(id, size) != size]:
        warnings.append(
            tr(
                "The customers or the power of load {names} differ from the first variant's, which in itself changes"
                " the system's indices.",
                names=name_some(resized),
            )
        )
    if absent := [id for id, row in buses.items() if row[number] is None]:
        warnings.append(tr("It has no live bus {names}.", names=name_some(absent)))
    return warnings
