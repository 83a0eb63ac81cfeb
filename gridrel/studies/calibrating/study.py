"""Update a network from its outage log, and set the model before and after beside what was observed."""

import os
from collections.abc import Mapping
from typing import TYPE_CHECKING

from gridrel.formats.files.disk import FilePath
from gridrel.formats.rating_factors import AS_STATED, RatingOptions
from gridrel.language import tr
from gridrel.model.lookup import require_network
from gridrel.model.network import Network
from gridrel.model.problems import InputError, Problem
from gridrel.model.progress import task
from gridrel.results.estimates.calibration import Calibration
from gridrel.studies.analysis import analyze

if TYPE_CHECKING:
    from gridrel.formats.logs.log import Day
    from gridrel.formats.logs.moments import DateOrder

_MOMENTARY_H, _DAYS_A_YEAR = 5 / 60, 365


def calibrate(
    network: Network,
    log: FilePath,
    *,
    columns: Mapping[str, str] | None = None,
    first_day: "Day | None" = None,
    last_day: "Day | None" = None,
    date_order: "DateOrder | None" = None,
    sheet: str | None = None,
) -> Calibration:
    """Update the rates, repair times and switching times of a network from an outage log.

    The file's figures are priors, so a type that has not failed yet does not become perfect. The result's `network`
    has the new figures, with their error factors and their source. The options are those of `history`.
    """
    return calibration(network, log, AS_STATED, columns, first_day, last_day, date_order, sheet)


@task(tr("Calibrating"))
def calibration(
    stated: Network,
    log: FilePath,
    ratings: RatingOptions,
    columns: Mapping[str, str] | None,
    first_day: "Day | None",
    last_day: "Day | None",
    date_order: "DateOrder | None",
    sheet: str | None,
) -> Calibration:
    """As `calibrate`. The figures are found under the options for ratings, and the result's network is without them."""
    from gridrel.formats.logs.reader import read_log
    from gridrel.methods.calibration.feeders import FeederTotals
    from gridrel.methods.calibration.learning import Learning
    from gridrel.methods.calibration.rewriting import Rewriting
    from gridrel.methods.calibration.sightings import Sightings
    from gridrel.studies.calibrating import caveats, comparison, figures

    require_network(stated)
    network = ratings.applied(stated)
    if not network.loads:
        raise InputError(
            Problem(tr("the network has no load, so no failure of it can be in a log"), tr("add its loads"))
        )
    customers = sum(load.customers for load in network.loads)
    read = read_log(log, columns, date_order=date_order, sheet=sheet, system_customers=customers)
    period, limit_h = read.period(first_day, last_day), max(network.momentary_limit_h, _MOMENTARY_H)
    inside, years = read.within(period), period.days / _DAYS_A_YEAR
    is_sustained = read.duration_h > limit_h * (1 + 1e-9)
    learning = Learning(network, read, inside & is_sustained & ~read.planned, years, limit_h)
    caveats.refuse_a_log_of_something_else(learning, read, period)

    name = os.path.basename(read.file)
    found = figures.Figures(learning, name, period)
    calibrated = Rewriting(stated, learning.unknowns, learning.updates).network(found.note_of)
    before, after = analyze(network), analyze(ratings.applied(calibrated))
    totals = FeederTotals(learning.matching, Sightings(after.network, limit_h), years)
    feeders = comparison.feeders(totals, learning.seen.feeder_of, before, after, years)
    unmatched = comparison.unmatched(learning.matching, network)
    warnings = [*read.warnings, *caveats.warnings(learning, read, period, feeders, unmatched), *after.warnings]
    return Calibration(
        *(calibrated, name, period.first, period.last, len(learning.counted)),
        *(found.rates(of_types=True), found.rates(of_types=False), found.times()),
        *(before.system, after.system, comparison.observed(learning, read, inside, is_sustained, years)),
        *(feeders, unmatched, tuple(warnings)),
        tuple(caveats.assumptions(learning, read, inside, has_period=bool(first_day and last_day))),
    )
