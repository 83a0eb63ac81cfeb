"""R(t) of the variants of a scheme, together."""

from matplotlib.figure import Figure

from gridrel.language import compose, tr
from gridrel.model.providers.report import Plot, Trace
from gridrel.report.plots.curves import plots_figure
from gridrel.results.comparison import Comparison, SideBySide, most_changed

_STEPS = 100
_LONGEST_NAME = 48


def comparison_figure(comparison: Comparison, time_yr: float = 1.0, most: int = 4) -> Figure:
    """A plot from 0 to `time_yr` for each bus or load; if there are more than `most`, buses go first."""
    times = [(time_yr or 1.0) * step / _STEPS for step in range(_STEPS + 1)]
    labels = [f"#{number} {_shortened(variant.label)}" for number, variant in enumerate(comparison.variants, 1)]
    buses = most_changed(comparison.buses, most)
    loads = most_changed(comparison.loads, most - len(buses))
    plots = [
        Plot(compose("{} {}", kind, _shortened(id)), tr("t, years"), "R(t)", _traces(row, labels, times))
        for kind, rows in ((tr("Bus"), buses), (tr("Load"), loads))
        for id, row in rows.items()
    ]
    count = len(comparison.buses) + len(comparison.loads)
    which = tr(" ({count} of {count2} shown, by the difference in U)", count=len(plots), count2=count) * (
        len(plots) < count
    )
    return plots_figure(tr("Probability of no interruption in t years{which}", which=which), plots)


def _traces(row: SideBySide, labels: list[str], times: list[float]) -> list[Trace]:
    # An empty trace keeps each variant's colour the same in every plot.
    return [
        Trace(label, times, list(map(indices.reliability, times)))
        if indices
        else Trace(tr("{label}: missing", label=label), [], [])
        for label, indices in zip(labels, row, strict=True)
    ]


def _shortened(name: str) -> str:
    half = _LONGEST_NAME // 2
    return name if len(name) <= _LONGEST_NAME else f"{name[:half]}…{name[-half:]}"
