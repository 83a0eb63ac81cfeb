"""R(t) of some buses."""

from collections.abc import Sequence

import numpy as np
from matplotlib.figure import Figure

from gridrel.language import tr
from gridrel.model.providers.report import Plot, Trace
from gridrel.report.plots.curves import plots_figure
from gridrel.results.indices import Indices

_SERVICE_LIFE_YR = 25.0


def reliability_figure(title: str, rows: Sequence[Indices], time_yr: float) -> Figure:
    """Over a service life, or less if every curve has all but reached 0 by then, and at least up to `time_yr`."""
    end = max(min(_SERVICE_LIFE_YR, 4 * max(row.mtbf_yr for row in rows)), time_yr)
    times = np.linspace(0, end, 200).tolist()
    traces = [Trace(row.id if len(rows) > 1 else "", times, list(map(row.reliability, times))) for row in rows]
    figure = plots_figure(title, [Plot("", tr("t, years"), "R(t)", traces)])
    figure.axes[0].set_xlim(0, end)
    figure.axes[0].ticklabel_format(useOffset=False)
    return figure
