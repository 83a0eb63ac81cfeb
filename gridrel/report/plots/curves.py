"""Curves, scatters and histograms."""

import math
from collections.abc import Sequence

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator, ScalarFormatter
from numpy.typing import NDArray

from gridrel.language import numeral, tr, translated
from gridrel.model.providers.report import Plot, Trace
from gridrel.report.plots.figures import literal
from gridrel.report.plots.scene import MUTED
from gridrel.results.forecast import Forecast, worst_buses

COLOURS = ("#1d4ed8", "#c2410c", "#047857", "#7e22ce", "#b91c1c", "#0e7490", "#a16207", "#be185d")
_STYLES = ("-", "--", "-.", ":")
# Beyond these, matplotlib's own arithmetic on the axes overflows.
_SMALLEST, _LARGEST = 1e-100, 1e100


def plots_figure(title: str, plots: Sequence[Plot]) -> Figure:
    columns = 1 if len(plots) == 1 else 3 if len(plots) == 3 else 2
    rows = math.ceil(len(plots) / columns)
    figure = Figure(figsize=(5.2 * columns + (columns == 1), 3.7 * rows + 0.4), layout="constrained")
    figure.suptitle(literal(title), size=11, weight="bold", wrap=True)
    for number, plot in enumerate(plots, 1):
        _draw(figure.add_subplot(rows, columns, number), plot)
    return figure


class _Ticks(ScalarFormatter):
    """With the decimal sign of the language in which the figure was made, whenever it is drawn."""

    def __init__(self) -> None:
        super().__init__()
        self._point = translated(numeral("."))

    def __call__(self, x: float, pos: int | None = None) -> str:
        return super().__call__(x, pos).replace(".", self._point)

    def get_offset(self) -> str:
        return super().get_offset().replace(".", self._point)


def localise_ticks(axes: Axes) -> None:
    """Call it before an axis gets labels or a scale of its own."""
    axes.xaxis.set_major_formatter(_Ticks())
    axes.yaxis.set_major_formatter(_Ticks())


def _draw(axes: Axes, plot: Plot) -> None:
    shown = [(_drawable(trace.x, plot.log_x), _drawable(trace.y, plot.log_y)) for trace in plot.traces]
    localise_ticks(axes)
    # A log axis with nothing on it is an error in matplotlib.
    if plot.log_x and any(np.isfinite(x).any() for x, _ in shown):
        axes.set_xscale("log")
    if plot.log_y and any(np.isfinite(y).any() for _, y in shown):
        axes.set_yscale("log")
    for number, (trace, (x, y)) in enumerate(zip(plot.traces, shown, strict=True)):
        colour = COLOURS[number % len(COLOURS)]
        # A legend leaves out a name that starts with an underscore, unless something comes before it.
        label = f"\u200b{literal(trace.label)}" if trace.label else None
        if trace.style == "points":
            axes.plot(x, y, ".", color=colour, markersize=3 if len(x) > 50 else 8, alpha=0.7, label=label)
        elif trace.style == "bars":
            axes.bar(x[:-1], y, np.diff(x), align="edge", color=colour, edgecolor="white", linewidth=0.4, label=label)
        elif trace.style == "mark":
            for count, at in enumerate(x[np.isfinite(x)]):
                axes.axvline(at, color=colour, linestyle="--", linewidth=1, label=None if count else label)
        else:
            style = _STYLES[number % len(_STYLES)]
            axes.plot(
                x, y, color=colour, linestyle=style, marker="o" if len(x) <= 15 else "", markersize=3, label=label
            )
    if not plot.log_x and all(isinstance(x, int) for trace in plot.traces for x in trace.x):
        axes.xaxis.set_major_locator(MaxNLocator(integer=True))
    axes.set_title(literal(plot.title), size=10, wrap=True)
    axes.set(xlabel=literal(plot.x_label), ylabel=literal(plot.y_label), axisbelow=True)
    axes.grid(color=MUTED, alpha=0.25, linewidth=0.6)
    axes.spines[["top", "right"]].set_visible(False)
    if any(trace.label for trace in plot.traces):
        axes.legend(fontsize=8)


def _drawable(values: Sequence[float], on_log_axis: bool) -> NDArray[np.float64]:
    array = np.array(values, dtype=float)
    return np.where((np.abs(array) < _LARGEST) & (array > _SMALLEST if on_log_axis else True), array, np.nan)


def forecast_figure(forecast: Forecast) -> Figure:
    years, buses = list(forecast.years), worst_buses(forecast, len(COLOURS))
    which = tr("the {count} worst buses", count=len(buses)) if len(buses) < len(forecast.buses) else tr("each bus")
    rates = [Trace(bus.id, years, bus.failure_rate_per_yr) for bus in buses]
    survival = [Trace(bus.id, [0, *years], [1.0, *bus.reliability]) for bus in buses]
    values = [rate for bus in buses for rate in bus.failure_rate_per_yr] or [0.0]
    plots = [
        Plot(
            tr("Failure rate of {which}", which=which),
            tr("year"),
            tr("λ, 1/yr"),
            rates,
            log_y=0 < 20 * min(values) < max(values),
        ),
        Plot(tr("Probability of no interruption so far"), tr("years from now"), "R(t)", survival),
    ]
    if forecast.system[0].saifi is not None:
        saifi, saidi = ([getattr(system, index) for system in forecast.system] for index in ("saifi", "saidi_h"))
        plots.append(Plot("SAIFI", tr("year"), tr("interruptions a year, per customer"), [Trace("", years, saifi)]))
        plots.append(Plot("SAIDI", tr("year"), tr("hours a year, per customer"), [Trace("", years, saidi)]))
    figure = plots_figure(forecast.network_name or tr("Forecast"), plots)
    # The curves fill their axes, so one legend for both stands outside.
    for axes in figure.axes:
        if legend := axes.get_legend():
            legend.remove()
    if buses:
        figure.legend(*figure.axes[0].get_legend_handles_labels(), loc="outside lower center", ncols=4, fontsize=9)
    return figure
