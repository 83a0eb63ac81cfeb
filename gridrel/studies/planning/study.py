"""Where the next unit of money buys the most reliability."""

import numbers
from collections.abc import Iterator, Sequence
from functools import partial
from math import fsum, inf

from gridrel.formats.files.disk import FilePath
from gridrel.formats.measures import read_measures
from gridrel.formats.rating_factors import AS_STATED, RatingOptions
from gridrel.language import tr
from gridrel.methods.descriptors import checked_settings
from gridrel.methods.executor import Executor
from gridrel.model.changes.measures import Measures
from gridrel.model.lookup import require_network
from gridrel.model.network import Network, has_limits, settings_of, stating, with_edits
from gridrel.model.problems import InputError, Problem, join_words
from gridrel.model.progress import task
from gridrel.results.indices import has_costs
from gridrel.results.limits import loads_with_limits
from gridrel.results.planning.goal import INDICES, TOTAL_COST, Goal
from gridrel.results.planning.plan import ChosenMeasure, Plan
from gridrel.results.result import Result
from gridrel.studies.analysis import analysis
from gridrel.studies.planning.candidates import Candidate, candidates_of
from gridrel.studies.planning.knapsack import efficient
from gridrel.studies.planning.obvious import obvious_measures
from gridrel.studies.planning.scoring import score_all, solved
from gridrel.studies.planning.search import Search
from gridrel.studies.prepared.feeders import Feeders

_MOST_POINTS = 500


def plan(
    network: Network,
    measures: FilePath | None = None,
    *,
    budget: float | None = None,
    minimize: str = "saidi",
    meet_limits: bool = False,
    overlap: int | None = None,
    rule: str = "full",
    workers: int | None = None,
    scheduler: str | None = None,
) -> Plan:
    """The best set of the `measures` in a file, or else of the obvious ones at a cost of 1 each.

    `minimize` is "saidi", "saifi", "eens", "ecost", or "total-cost": that of the measures and of the interruptions.
    `meet_limits` asks for the cheapest set that keeps every load's limits and category, or else comes closest. The sets
    can be shared out to local `workers`, or to the Dask cluster whose `scheduler` has the given address. Ctrl-C ends
    the search, and gives the best plan so far.

    >>> import gridrel
    >>> found = gridrel.plan(gridrel.example("open-loop"), budget=2)
    >>> found.optimal, found.after.system.saidi_h < found.before.system.saidi_h
    (True, True)
    """
    return best_plan(network, measures, AS_STATED, budget, minimize, meet_limits, workers, scheduler, overlap, rule)


@task(tr("Planning"))
def best_plan(
    stated: Network,
    measures: FilePath | None,
    ratings: RatingOptions,
    budget: float | None,
    minimize: str,
    meet_limits: bool,
    workers: int | None,
    scheduler: str | None,
    overlap: int | None = None,
    rule: str = "full",
) -> Plan:
    """As `plan`. The options for ratings hold for the measures too, and the plan's network is without them."""
    require_network(stated)
    # Ratings that are ignored need not tie feeders together.
    network = stated.without_ratings() if ratings.are_ignored else stated
    settings, executor = checked_settings(overlap=overlap, rule=rule), Executor(workers, scheduler)
    layout = Feeders(network.declarations, settings_of(network))
    problems = [*_problems_of(network, budget, minimize, meet_limits), *executor.problems()]
    try:
        offered = obvious_measures(network, layout) if measures is None else read_measures(measures)
        candidates = candidates_of(network, layout, offered)
    except InputError as error:
        raise InputError(*problems, *error.problems) from None
    if measures is not None and not candidates:
        problems.append(Problem(tr("it holds no measure"), tr("add some"), file=offered.findings.file))
    if problems:
        raise InputError(*problems)

    annuity = offered.horizon.annuity if minimize == TOTAL_COST else 0.0
    goal = Goal(minimize, None if budget is None else float(budget), bool(meet_limits), annuity)
    before, work = solved(ratings.applied(stated), settings)
    search, is_interrupted = Search(network, ratings, before, work, layout, candidates, goal), False
    try:
        with executor.rounds(score_all) as run:
            search.run(run)
    except KeyboardInterrupt:
        is_interrupted = True
    choices, is_proved = search.best_that_fits()
    tried, gains = search.tried, search.gains(choices, partial(map, score_all))
    taken = [candidates[number] for number in sorted(gains)]
    improved = with_edits(stated, [one.edit for one in taken]) if taken else stated
    after = analysis(ratings.applied(improved), settings) if taken else before
    chosen = [_chosen(candidates[number], gains[number]) for number in sorted(gains)]
    chosen.sort(key=lambda one: -inf if one.gain is None else -float(f"{one.gain:.9g}"))
    cost = fsum(one.cost for one in taken)
    return Plan(
        *(settings, goal, tuple(chosen), cost, improved, before, after),
        optimal=is_proved,
        stopped_early=is_interrupted,
        frontier=_curve(goal, search.frontier().points, before, after, cost),
        candidates=len(candidates),
        sets_tried=tried,
        warnings=tuple(dict.fromkeys([*offered.findings.warnings, *after.warnings])),
        assumptions=(*_assumptions(offered, goal, after, is_obvious=measures is None), *after.assumptions),
    )


def _problems_of(network: Network, budget: object, minimize: str, meet_limits: bool) -> Iterator[Problem]:
    if budget is not None and not (isinstance(budget, numbers.Real) and 0 <= float(budget) < inf):
        yield Problem(tr("the budget is {budget!r}", budget=budget), tr("give a sum of 0 or more"))
    if minimize not in INDICES:
        yield Problem(
            tr("there is no index {minimize!r} to minimize", minimize=minimize),
            tr("use {words}", words=join_words(list(INDICES), "or")),
        )
    elif minimize in ("saidi", "saifi"):
        if not (meet_limits or any(load.customers for load in network.loads)):
            yield Problem(tr("the network has no customers"), tr("add loads with customers, or use --minimize eens"))
    elif not any(load.power_mw for load in network.loads):
        yield Problem(tr("no load states its power"), tr("add power to the loads, or use --minimize saidi"))
    elif minimize != "eens" and not has_costs(network):
        yield Problem(
            tr("no load states the cost of an interruption"), tr("add cost-per-kw or cost-per-kwh to the loads")
        )
    if meet_limits and not (loads_with_limits(network) or stating(network, "category")):
        yield Problem(tr("no load has a limit to meet"), tr("add a category, max-failure-rate or the like to a load"))


def _chosen(candidate: Candidate, gain: float | None) -> ChosenMeasure:
    built = tuple(part.id for item in candidate.edit.new for part in vars(item).get("parts", (item,)))
    return ChosenMeasure(candidate.measure, candidate.element, candidate.cost, gain, candidate.opens, built)


def _curve(
    goal: Goal, changes: Sequence[tuple[float, float]], before: Result, after: Result, cost: float
) -> tuple[tuple[float, float], ...]:
    """The plan's own point is taken from its fresh analysis, and no estimate is let beat that."""
    start, own = goal.index_of(before.system), (cost, goal.value(cost, goal.index_of(after.system)))
    points = [(price, goal.value(price, start + change)) for price, change in changes]
    if not goal.meet_limits:
        points = [point for point in points if point[0] < cost * (1 - 1e-9) and point[1] > own[1]]
    points = [own, *points]
    points = [points[number] for number in efficient(points, 0.0)]
    step = -(-len(points) // _MOST_POINTS)
    return tuple(dict.fromkeys([*points[::step], points[-1]]))


def _assumptions(offered: Measures, goal: Goal, after: Result, *, is_obvious: bool) -> Iterator[str]:
    horizon = offered.horizon
    if is_obvious:
        yield (
            tr(
                "No measures were given, so these were ranked at a cost of 1 each: remote control of a manual switch"
                " (3 min), a disconnector that never fails at the supply end of a line, and inspecting a switch"
                " twice as often."
            )
        )
    elif has_limits(after.network) and not after.settings.is_basic:
        yield tr("Measures that would cause or worsen an overload or a low voltage in the normal state are ruled out.")
    if goal.annuity or any(measure.cost_per_yr for measure in offered.items):
        yield (
            tr(
                "Yearly costs are paid at the end of each of {years:g} years, and are discounted at"
                " {discount_rate:g} % a year.",
                years=horizon.years,
                discount_rate=100 * horizon.discount_rate,
            )
        )
        if not vars(horizon).keys() >= {"years", "discount_rate"}:
            yield tr("The measures do not state both years and discount-rate. The defaults are 20 years and 0 %.")
