"""Histograms of a simulation's years, and the simulated R(t) beside e^−λt."""

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator

from gridrel.language import tr
from gridrel.model.providers.report import Plot, Trace
from gridrel.report.plots.curves import COLOURS, plots_figure
from gridrel.report.plots.figures import literal
from gridrel.report.tables.simulation import LABELS, label
from gridrel.results.digits import figure
from gridrel.results.simulation import Histogram, Simulation, exponential_reliability, histograms_of

_CURVES = 3
_LONGEST_NAME = 32


def simulation_figure(simulation: Simulation, title: str) -> Figure:
    histograms, limited = histograms_of(simulation), {limit.index for limit in simulation.limits}
    usual = {"saifi", "saidi_h", "ecost_per_yr" if "ecost_per_yr" in histograms else "eens_mwh_per_yr"}
    names = [name for name in LABELS if name in histograms and name in usual | limited]
    plots = [_histogram(simulation, name, histograms[name]) for name in names]
    drawn = plots_figure(title, [*plots, Plot(tr("Probability of no interruption"), tr("t, years"), "R(t)", [])])
    _draw_curves(drawn.axes[-1], simulation)
    for axes in drawn.axes:
        axes.xaxis.set_major_locator(MaxNLocator(6, steps=[1, 2, 5, 10]))
    return drawn


def _histogram(simulation: Simulation, name: str, histogram: Histogram) -> Plot:
    estimate, percents = getattr(simulation.system, name), [100 * share for share in histogram.shares]
    rest = (
        tr("{beyond} % of the years lie further right", beyond=figure(100 * histogram.beyond, 2))
        if histogram.beyond
        else ""
    )
    traces = [
        Trace(rest, histogram.edges, percents, "bars"),
        Trace(tr("mean {mean}", mean=figure(estimate.mean, 3)), [estimate.mean], style="mark"),
        Trace(tr("95 % of the years up to {p95}", p95=figure(estimate.p95, 3)), [estimate.p95], style="mark"),
    ]
    for limit, probability in ((one.limit, one.probability) for one in simulation.limits if one.index == name):
        text = tr(
            "above {limit:g} in {probability} % of the years", limit=limit, probability=figure(100 * probability, 2)
        )
        # A limit far to the right would squeeze the bars into one.
        traces.append(Trace(text, [limit] * (limit <= 2 * histogram.edges[-1]), style="mark"))
    tallest, second = sorted([*percents, 0.0], reverse=True)[:2]
    return Plot(LABELS[name][0], label(name), tr("% of the years"), traces, log_y=tallest > 4 * second > 0)


def _draw_curves(axes: Axes, simulation: Simulation) -> None:
    """For the most, the least and a middling often interrupted load."""
    loads = [load for load in simulation.loads.values() if load.reliability_curve]
    loads.sort(key=lambda load: -load.failure_rate_per_yr.mean)
    places = dict.fromkeys(round(step * (len(loads) - 1) / (_CURVES - 1)) for step in range(_CURVES) if loads)
    for load, colour in zip((loads[place] for place in places), COLOURS, strict=False):
        times = np.linspace(0, simulation.time_yr, len(load.reliability_curve))
        name = load.id if len(load.id) <= _LONGEST_NAME else f"{load.id[:_LONGEST_NAME]}…"
        axes.plot(times, [exponential_reliability(load, time) for time in times], color=colour, linewidth=1)
        axes.plot(
            times,
            load.reliability_curve,
            "o",
            color=colour,
            markersize=3,
            label=literal(tr("Load {name}", name=name)),
        )
    if loads:
        axes.legend(fontsize=8, title=literal(tr("Dots: simulated. Lines: e^−λt")), title_fontsize=8)
