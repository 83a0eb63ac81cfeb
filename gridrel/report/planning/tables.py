"""A plan as tables."""

from gridrel.language import compose, numeral, tr
from gridrel.report.tables.analysis import other_indices
from gridrel.report.tables.categories import category_tables
from gridrel.report.tables.indices import system_rows
from gridrel.report.tables.limits import limit_tables
from gridrel.report.tables.table import Table
from gridrel.results.digits import NO_FIGURE, figure
from gridrel.results.planning.plan import ChosenMeasure, Plan

_HEADINGS = {"saidi": tr("SAIDI, h/yr"), "saifi": tr("SAIFI, 1/yr"), "eens": tr("EENS, MWh/yr")}
_POINTS = 12


def index_heading(plan: Plan) -> str:
    return _HEADINGS.get(plan.goal.minimize) or tr("ECOST a year")


def value_heading(plan: Plan) -> str:
    return tr("Total cost") if plan.goal.annuity else index_heading(plan)


def money(amount: float) -> str:
    return numeral(f"{amount:.0f}" if amount >= 100 else f"{amount:.4g}")


def question(plan: Plan) -> str:
    """What was sought."""
    goal = plan.goal
    if goal.annuity:
        sought = tr("Sought: the least cost of measures and interruptions together.")
        sought += compose(" {}", tr("Every load is to keep its limits and category.")) * goal.meet_limits
    elif goal.meet_limits:
        sought = tr("Sought: the cheapest set that keeps every load's limits and category.")
    else:
        sought = tr("Sought: the lowest {index}.", index=goal.minimize.upper())
    return sought if goal.budget is None else compose("{} {}", sought, tr("Budget: {sum}.", sum=money(goal.budget)))


def verdicts(plan: Plan) -> list[str]:
    """Whether the plan is proved, and whether it does what was asked."""
    if plan.optimal:
        said = [tr("It is proved that no other set is better.")]
    elif plan.stopped_early:
        said = [tr("The search was interrupted. This is the best plan so far, and a better one may exist.")]
    else:
        said = [tr("This is the best plan found. There are too many sets to prove it, so a better one may exist.")]
    if plan.goal.meet_limits and plan.loads_short:
        if not plan.optimal:
            said.insert(0, tr("No set was found that meets every limit and category. This one comes closest."))
        elif plan.goal.budget is None:
            said.insert(0, tr("No set of these measures meets every limit and category. This one comes closest."))
        else:
            said.insert(0, tr("No set within the budget meets every limit and category. This one comes closest."))
    return said


def measure_table(plan: Plan) -> Table:
    rows = [
        [str(number), one.measure, _place(one), money(one.cost), figure(one.gain)]
        for number, one in enumerate(plan.chosen, 1)
    ]
    count = tr(
        "Chosen: {count} of {candidates} candidates, at a cost of {cost}.",
        count=len(rows),
        candidates=plan.candidates,
        cost=money(plan.cost),
    )
    notes = [compose("{} {}", question(plan), count), *verdicts(plan)]
    if len(rows) > 1:
        notes.append(tr("A gain is what the plan would lose without that measure, so the gains need not add up."))
    header = "#", tr("Measure"), tr("Element"), tr("Cost"), tr("Gain in {index}", index=index_heading(plan))
    return Table(tr("The plan"), header, rows, notes, (1, 2))


def _place(one: ChosenMeasure) -> str:
    return f"{one.element} → {one.opens}" if one.opens else one.element or ", ".join(one.built)


def effect_table(plan: Plan) -> Table:
    others = {*other_indices(plan.before), *other_indices(plan.after)}
    pairs = zip(system_rows(plan.before.system, others), system_rows(plan.after.system, others), strict=True)
    rows = [[old[0], old[2], new[2], _change(old[1], new[1]), old[3]] for old, new in pairs if old[0] != "ASAI"]
    if (goal := plan.goal).annuity:
        old, new = (
            goal.total(0.0, goal.index_of(plan.before.system)),
            goal.total(plan.cost, goal.index_of(plan.after.system)),
        )
        unit = tr("measures and interruptions, at present value")
        rows.append([value_heading(plan), money(old), money(new), _change(old, new), unit])
    header = tr("Index"), tr("Before"), tr("After"), tr("Change, %"), tr("Unit")
    return Table(tr("The whole system"), header, rows, (), (0, 4))


def _change(old: float | None, new: float | None) -> str:
    return numeral(f"{round(100 * (new / old - 1), 1) + 0.0:+.1f}") if old and new is not None else NO_FIGURE


def curve_table(plan: Plan) -> Table:
    last = len(plan.frontier) - 1
    shown = [plan.frontier[n] for n in dict.fromkeys(round(step * last / (_POINTS - 1)) for step in range(_POINTS))]
    rows = [[money(cost), money(value) if plan.goal.annuity else figure(value)] for cost, value in shown]
    return Table(tr("What each sum buys"), (tr("Cost"), value_heading(plan)), rows, (), ())


def plan_tables(plan: Plan, most: int) -> list[Table]:
    """`most` is for the rows of the loads."""
    tables = [measure_table(plan), effect_table(plan)]
    if plan.goal.meet_limits:
        return tables + limit_tables(plan.after) + category_tables(plan.after, most)
    return tables + [curve_table(plan)] * (len(plan.frontier) > 2)
