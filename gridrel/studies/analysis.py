"""From a network to a result."""

from collections.abc import Iterable
from functools import partial
from typing import TYPE_CHECKING

from gridrel.language import tr
from gridrel.methods.ageing import LaterYears, ageing_elements
from gridrel.methods.categories.check import check_categories
from gridrel.methods.cutsets.full.study import FullStudy
from gridrel.methods.cutsets.study import BasicStudy
from gridrel.methods.descriptors import METHODS, checked_settings
from gridrel.methods.executor import Executor
from gridrel.methods.simulation.request import problems_of_the_seed
from gridrel.model.lookup import chosen_buses
from gridrel.model.network import Network
from gridrel.model.problems import InputError, name_some
from gridrel.model.progress import task
from gridrel.results.indices import with_ageing
from gridrel.results.result import Result, make_result
from gridrel.results.settings import StudySettings
from gridrel.studies.warnings.classical import classical_assumptions, classical_warnings
from gridrel.studies.warnings.rules import cut_set_caveats

if TYPE_CHECKING:
    from gridrel.methods.classical.study import ClassicalStudy


def analyze(
    network: Network,
    *,
    method: str = "cutsets",
    overlap: int | None = None,
    rule: str = "full",
    buses: Iterable[str] | None = None,
    stuck_with: str = "all",
    ignore_ratings: bool = False,
    uncertainty: bool = False,
    seed: int = 0,
    workers: int | None = None,
    scheduler: str | None = None,
) -> Result:
    """The reliability of every bus and load of a network, and of the system.

    `method` is "cutsets", "two-scheme" or "exact". `rule="basic"` asks only whether a path exists, as the first
    release did. `overlap` is the most failures at once: 3 by default, and 2 under the basic rule. Stuck switches count
    beside them. `buses` narrows the result to some buses and their loads.
    `stuck_with="short-circuits"` makes the two-scheme method pair no open circuit with a stuck switch.
    `ignore_ratings` takes everything to carry any load, to show what the ratings cost.
    `uncertainty` gives each index an `interval`, from the error factors of the rates; `seed` is for its draws.
    Local `workers`, or those of the Dask `scheduler` at an address, play the failures of the full rule's cut sets.

    >>> import gridrel
    >>> result = gridrel.analyze(gridrel.example("rbts-bus2"), overlap=1)
    >>> round(result.system.saifi, 3)
    0.248
    """
    settings = checked_settings(method, overlap, stuck_with, rule=rule)
    only = chosen_buses(network, buses)
    network = network.without_ratings() if ignore_ratings else network
    executor = Executor(workers, scheduler)
    if problems := [*executor.problems(), *(problems_of_the_seed(seed) if uncertainty else ())]:
        raise InputError(*problems)
    with task(tr("Analysing")):
        if (scheduler or (workers or 1) > 1) and can_be_shared_out(settings):
            study: FullStudy | BasicStudy | ClassicalStudy = FullStudy(network, settings, executor)
        else:
            study = METHODS[settings.method].solve(network, settings, only)
        if not uncertainty:
            return result_of(study, only)
        from gridrel.studies.uncertainty import with_uncertainty

        return with_uncertainty(result_of(study, only), study, seed)


def can_be_shared_out(settings: StudySettings) -> bool:
    """Only the full rule plays failures one by one. The others solve a mesh as a whole."""
    return not (settings.is_basic or METHODS[settings.method].is_classical)


def check_seed(seed: int) -> None:
    """Raises InputError for one that the simulation would refuse too."""
    if problems := list(problems_of_the_seed(seed)):
        raise InputError(*problems)


@task(tr("Analysing"))
def analysis(network: Network, settings: StudySettings, only: list[str] | None = None) -> Result:
    """As `analyze`, for settings and buses that have been checked."""
    return result_of(METHODS[settings.method].solve(network, settings, only), only)


def result_of(study: "FullStudy | BasicStudy | ClassicalStudy", only: list[str] | None = None) -> Result:
    """The figures of a solved network, with what they rest on."""
    network, settings, indices, planned = study.network, study.settings, study.indices(), None
    if isinstance(study, FullStudy | BasicStudy):
        (warnings, assumptions), planned = cut_set_caveats(study), study.planned_cut_sets
    else:
        warnings, assumptions = classical_warnings(study), classical_assumptions(network, settings)
    if not settings.is_basic and (ageing := ageing_elements(network)):
        years = LaterYears(network, partial(_failure_rates, settings=settings, buses=only), indices)
        indices = {bus: with_ageing(row, years.of(bus)) for bus, row in indices.items()}
        assumptions.append(
            tr(
                "The rates of {names} change with age. R(t) follows λ from year to year. λ, U and T_cp = 1/λ are at"
                " this year's rates.",
                names=name_some(ageing),
            )
        )
    return make_result(
        *(network, settings, indices),
        only=only,
        warnings=warnings,
        assumptions=assumptions,
        cut_sets_of=study.cut_sets,
        planned_cut_sets_of=planned,
        check_categories=partial(check_categories, network, only),
    )


def _failure_rates(network: Network, *, settings: StudySettings, buses: list[str] | None) -> dict[str, float]:
    indices = METHODS[settings.method].solve(network, settings, buses).indices()
    return {bus: row.failure_rate_per_yr for bus, row in indices.items()}
