"""The curve of cost against reliability."""

from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator

from gridrel.language import tr
from gridrel.model.providers.report import Plot
from gridrel.report.planning.tables import value_heading
from gridrel.report.plots.curves import COLOURS, plots_figure
from gridrel.report.plots.figures import literal
from gridrel.report.plots.scene import ACCENT, MUTED
from gridrel.results.planning.plan import Plan

_MOST_DOTS = 80


def curve_figure(plan: Plan, title: str) -> Figure:
    """It is drawn in steps, as a sum between two points buys no more than the lower one."""
    figure = plots_figure(title, [Plot(tr("What each sum buys"), tr("Cost of the measures"), value_heading(plan), [])])
    (axes,), goal = figure.axes, plan.goal
    costs, values = zip(*plan.frontier, strict=True)
    marker, label = "o" if len(costs) <= _MOST_DOTS else "", literal(tr("the best set found"))
    axes.step(costs, values, where="post", color=COLOURS[0], marker=marker, markersize=4, label=label)
    own = goal.value(plan.cost, goal.index_of(plan.after.system))
    axes.plot(plan.cost, own, "o", color=ACCENT, markersize=9, label=literal(tr("the plan")))
    if goal.budget is not None and goal.budget <= 2 * plan.cost:
        axes.axvline(goal.budget, color=MUTED, linestyle="--", linewidth=1, label=literal(tr("the budget")))
    axes.xaxis.set_major_locator(MaxNLocator(6, integer=max(costs) >= 1))
    axes.ticklabel_format(useOffset=False, scilimits=(-4, 9))
    axes.legend(fontsize=8)
    return figure
