"""Run a simulation for so many years, or until it is precise enough."""

import math
import os
from collections.abc import Iterator
from typing import TYPE_CHECKING

from gridrel.formats.files.disk import FilePath
from gridrel.language import joined, tr, with_advice
from gridrel.methods.ageing import users_of_models
from gridrel.methods.executor import Executor
from gridrel.methods.simulation.request import Limits, Request, pairs_of
from gridrel.model.lookup import require_network
from gridrel.model.network import Network
from gridrel.model.problems import InputError, Problem, name_some
from gridrel.model.progress import task
from gridrel.model.units import HOURS_PER_YEAR
from gridrel.results.digits import figure
from gridrel.results.settings import StudySettings
from gridrel.results.simulation import Simulation
from gridrel.studies.warnings.models import worn_out
from gridrel.studies.warnings.network import assumptions_about, warnings_about
from gridrel.studies.warnings.outages import fuse_saving_limit, reclosing_warnings
from gridrel.studies.warnings.ratings import cut_short_caveats
from gridrel.studies.warnings.rules import course_warnings, rule_warnings

if TYPE_CHECKING:
    from gridrel.methods.simulation.batches import Batches
    from gridrel.methods.simulation.tally import Tally

YEARS_FOR_PRECISION = 10_000_000
MOST_LOGGED_YEARS = 7990
# With fewer years that have an interruption, the standard error is itself too uncertain to stop on.
_ENOUGH_YEARS = 100


class Stopped(KeyboardInterrupt):
    """Ctrl-C. It still ends a script, but carries the `simulation` of the years that were done."""

    def __init__(self, simulation: Simulation) -> None:
        super().__init__(
            tr("after {years} years, whose figures are in this exception's `simulation`", years=simulation.years)
        )
        self.simulation = simulation


def simulate(
    network: Network,
    years: int | None = None,
    *,
    rule: str = "full",
    seed: int = 0,
    precision: float | None = None,
    horizon_yr: int = 1,
    repair_law: str = "exponential",
    repair_variation: float | None = None,
    limits: Limits | None = None,
    time_yr: float = 1.0,
    workers: int | None = None,
    scheduler: str | None = None,
    log: FilePath | None = None,
) -> Simulation:
    """Play failures out in time, for the spread of each index from year to year.

    It repeats the study year, or the next `horizon_yr` years, for `years` in all. With a `precision` such as 0.01 it
    stops once the standard errors of SAIFI and SAIDI are that share of their means. `repair_law` is "exponential",
    "lognormal", "weibull" or "fixed"; for the middle two, `repair_variation` is the standard deviation over the mean
    (0.5). `limits` maps the name of an index to a limit or several. One seed gives the same figures in this process,
    on local `workers`, and on the Dask cluster whose `scheduler` has the given address. `log` names a CSV file for
    a synthetic outage log of those years.

    >>> import gridrel
    >>> found = gridrel.simulate(gridrel.example("rbts-bus2"), 50_000, limits={"saidi_h": 10})
    >>> round(found.system.saifi.mean, 2), round(found.limits[0].probability, 1)
    (0.25, 0.1)
    """
    from gridrel.methods.simulation.batches import Batches

    require_network(network)
    request = Request(years, seed, precision, horizon_yr, repair_law, repair_variation, pairs_of(limits), time_yr, rule)
    executor = Executor(workers, scheduler)
    if problems := [*request.problems(network), *executor.problems(), *problems_of_the_log(log, request)]:
        raise InputError(*problems)
    batches = Batches(network, request)
    most = math.ceil(int(years or YEARS_FOR_PRECISION) / int(horizon_yr)) * int(horizon_yr)
    tally = None
    try:
        with task(tr("Simulating"), 1.0) as advance, executor.map(batches, batches.jobs(most)) as answers:
            shown = 0.0
            for answer in answers:
                tally = tally + answer if tally else answer
                # A standard error falls with the root of the years.
                done = max(shown, tally.years / most, (precision / _relative_error(tally)) ** 2 if precision else 0)
                advance(min(done, 1.0) - shown)
                shown = done
                if precision and (done >= 1 or not batches.causes):
                    break
    except KeyboardInterrupt:
        if tally is None:
            raise
        stop = tr("Stopped by Ctrl-C: these are the figures of the first {years:,} years.", years=tally.years)
        _write_log(log, network, batches, tally.years)
        raise Stopped(_result(network, request, batches, tally, [stop])) from None
    assert tally is not None
    _write_log(log, network, batches, tally.years)
    return _result(network, request, batches, tally, [])


def problems_of_the_log(log: FilePath | None, request: Request) -> Iterator[Problem]:
    """What would keep a log from being written, before the run is made."""
    if log is None:
        return
    if os.path.splitext(log)[1].lower() != ".csv":
        yield Problem(tr("a simulated log is a CSV file"), tr("end its name in .csv"), file=os.fspath(log))
    if request.years is None or any(request.problems(None)):
        is_too_long = request.years is None
    else:
        is_too_long = math.ceil(request.years / request.horizon_yr) * request.horizon_yr > MOST_LOGGED_YEARS
    if is_too_long:
        yield Problem(
            tr("a log's dates must end before the year 10000"),
            tr("give --years of at most {most_logged_years}", most_logged_years=MOST_LOGGED_YEARS),
        )


def _write_log(log: FilePath | None, network: Network, batches: "Batches", years: int) -> None:
    if log is not None:
        from gridrel.formats.logs.writer import write_log
        from gridrel.methods.simulation.log import log_rows

        with task(tr("Writing the log")):
            write_log(log, log_rows(network, batches, years))


def _measured(tally: "Tally") -> dict[str, str]:
    """The indices that the precision is about."""
    return {"saifi": "SAIFI", "saidi_h": "SAIDI"} if "saifi" in tally.system.samples else {"eens_mwh_per_yr": "EENS"}


def _relative_error(tally: "Tally") -> float:
    measured = [tally.system.samples[name] for name in _measured(tally)]
    if any(samples.years_above_zero()[0] < _ENOUGH_YEARS for samples in measured):
        return math.inf
    return max(1e-12, *(float(samples.standard_errors()[0] * samples.years / samples.sums[0]) for samples in measured))


def _result(network: Network, request: Request, batches: "Batches", tally: "Tally", notes: list[str]) -> Simulation:
    from gridrel.methods.simulation.full import FullRulebook
    from gridrel.methods.simulation.summary import summary

    settings = StudySettings(rule=request.rule)
    warnings = [*notes, *warnings_about(network, settings, needs_rare_outages=False), *_doubts(request, batches, tally)]
    warnings += rule_warnings(network, settings)
    assumptions = assumptions_about(network, settings)
    if isinstance(batches.rulebook, FullRulebook):
        alone = [batches.causes[cause].element for cause in sorted(tally.cut_short.alone)]
        cut_short, about_others = cut_short_caveats(alone, has_others=tally.cut_short.has_others)
        warnings += course_warnings(network, batches.rulebook.wiring) + cut_short
        assumptions += about_others
    else:
        warnings += reclosing_warnings(network)
        assumptions += fuse_saving_limit(network)
    if request.horizon_yr > 1:
        users = users_of_models(network)
        warnings += worn_out(users, request.horizon_yr)
        warnings += [tr("No element has a model, so nothing ages and every year is the same.")] * (not users)
        assumptions.append(tr("A repair does not make an element younger. Loads and stated rates stay as they are."))
    return summary(network, request, tally, warnings, assumptions)


def _too_few_years(count: int, years: int, indices: str) -> str:
    """`count` of the years add to the indices. If all do, the run is short, and outages are not rare."""
    if count == years:
        return with_advice(
            tr(
                "The simulated years are too few to trust the standard errors. Simulate at least {enough}.",
                enough=_ENOUGH_YEARS,
            )
        )
    return with_advice(
        tr(
            "Only {count} of the {years:,} years add to {indices}, too few to trust the standard errors."
            " Simulate more years, or use the analysis, which suits rare outages better.",
            count=count,
            years=years,
            indices=indices,
        )
    )


def _doubts(request: Request, batches: "Batches", tally: "Tally") -> Iterator[str]:
    names = _measured(tally)
    indices, error = joined(tr(" and "), names.values()), _relative_error(tally)
    if error == math.inf and batches.causes:
        count = min(tally.system.samples[name].years_above_zero()[0] for name in names)
        yield _too_few_years(int(count), tally.years, indices)
    elif request.precision and request.precision < error < math.inf:
        yield (
            tr(
                "The standard error of {indices} is up to {error} %, above the {precision:g} % asked for. That takes"
                " about {value:,.0f} years.",
                indices=indices,
                error=figure(100 * error, 2),
                precision=100 * request.precision,
                value=float(f"{tally.years * (error / request.precision) ** 2:.2g}"),
            )
        )
    if not tally.periods:
        yield tr(
            "The run is shorter than the {time_yr:g} years of R(t), so that has no figure.", time_yr=request.time_yr
        )
    if slow := dict.fromkeys(cause.element for cause in batches.causes if cause.mean_h > HOURS_PER_YEAR / 2):
        yield (
            tr(
                "The outages of {names} last over half a year on average. They tie one year to the next, so the"
                " standard errors may be too small.",
                names=name_some(slow),
            )
        )
    due, begun = tally.maintenance
    if due - begun > 0.01 * due + 3 * math.sqrt(due):
        yield (
            with_advice(
                tr(
                    "Only {begun:.0f} % of the maintenance could be done, as it had to wait for other outages. Check"
                    " the values of maintenance and maintenance-time.",
                    begun=100 * begun / due,
                )
            )
        )
