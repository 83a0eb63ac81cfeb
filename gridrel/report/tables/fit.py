"""Fitted laws as a page of text, as data, and as the line that a network file takes."""

import math
from collections.abc import Mapping, Sequence
from typing import Any

from gridrel.components.fitting import Fit, Fits, intervals_by_fit, parameters_of
from gridrel.components.intervals import CONFIDENCE, Interval
from gridrel.components.laws import FittableLaw, GammaLaw, NormalLaw
from gridrel.language import compose, joined, term, tr, translated, trc
from gridrel.model.units import HOURS_PER_YEAR
from gridrel.report.tables.table import Table
from gridrel.report.tables.terminal import page
from gridrel.results.digits import NO_FIGURE, figure
from gridrel.version import __version__


def model_line(fits: Fits, part: str | None, hours_per_year: float | None) -> str:
    """The `<model>` of the best law: by itself, or as the wear of a generator's part."""
    name, digits = fits.best.name, _digits(fits.law, 6)
    values = {
        key.removesuffix("_h"): f"{value:.{digits}g} {'h' * key.endswith('_h')}".rstrip()
        for key, value in parameters_of(fits.law).items()
    }
    if part:
        prefix = f"{part}-{'life' if name == 'normal' else name}"
        values = {f"{prefix}-{key}": value for key, value in values.items()}
        name = "generator-wear"
    if part or hours_per_year:
        values = {"hours-per-year": f"{hours_per_year or HOURS_PER_YEAR:.10g}"} | values
    return "<model " + " ".join(f'{key}="{value}"' for key, value in ({"name": name} | values).items()) + "/>"


def _digits(law: FittableLaw, least: int) -> int:
    """A narrow law needs more, or rounding would shift it by much of its spread."""
    if isinstance(law, NormalLaw):
        narrowness = law.centre / law.sd
    elif isinstance(law, GammaLaw):
        narrowness = (law.threshold / law.scale + law.shape) / math.sqrt(law.shape)
    else:
        narrowness = parameters_of(law)["shape"]
    return least + int(math.log10(max(narrowness / 10, 1)))


def fit_page(file: str, fits: Fits, line: str, assumptions: Sequence[str]) -> str:
    header = tr("Law"), tr("Estimator"), tr("Parameters"), tr("ln L"), "AICc", tr("Gap, %")
    notes = [compose("{}, {}: {}.", term(fit.name), term(fit.estimator), fit.note) for fit in fits.fits if fit.note]
    table = Table("", header, [_row(fit) for fit in fits.fits], (), (0, 1, 2))
    title = tr(
        "{file}: {failures} failed, {censored} not failed", file=file, failures=fits.failures, censored=fits.censored
    )
    legend = tr("Less AICc is better. Gap is the largest difference from the sample's own failed share.")
    # The line is never wrapped, so that it can be copied whole.
    verdict = tr(
        "Best fit: {name}, by maximum likelihood. Paste this into an element or a type:\n\n  {line}\n",
        name=term(fits.best.name),
        line=line,
    )
    return "\n".join(
        [
            page(title, [table._replace(notes=[legend, *notes]), _interval_table(fits)], []),
            translated(verdict),
            *([page("", [], assumptions)] * bool(assumptions)),
        ]
    )


def _interval_table(fits: Fits) -> Table:
    rows = []
    for fit, intervals in intervals_by_fit(fits).items():
        assert fit.law
        for key, value in parameters_of(fit.law).items():
            figures = (figure(x, _digits(fit.law, 4)) for x in (value, *intervals[key]))
            rows.append([term(fit.name), term(key.removesuffix("_h")) + tr(", h") * key.endswith("_h"), *figures])
    title = tr("{percent:g} % confidence intervals of the fits by likelihood", percent=100 * CONFIDENCE)
    return Table(
        title, (tr("Law"), tr("Parameter"), tr("Estimate"), trc("bound", "Low"), trc("bound", "High")), rows, (), (0, 1)
    )


def _row(fit: Fit) -> list[str]:
    parameters = tr("no fit")
    if fit.law:
        parameters = joined(
            ", ",
            (
                compose(
                    "{} {}{}",
                    term(key.removesuffix("_h")),
                    figure(value, _digits(fit.law, 4)),
                    tr(" h") * key.endswith("_h"),
                )
                for key, value in parameters_of(fit.law).items()
            ),
        )
    gap = NO_FIGURE if fit.largest_gap is None else compose("{:.1f}", 100 * fit.largest_gap)
    return [term(fit.name), term(fit.estimator), parameters, _score(fit.log_likelihood), _score(fit.aicc), gap]


def _score(value: float | None) -> str:
    return compose("{:.1f}", value) if value is not None and abs(value) < 1e9 else figure(value)


def fit_data(file: str, fits: Fits, line: str, warnings: Sequence[str], assumptions: Sequence[str]) -> dict[str, Any]:
    intervals = intervals_by_fit(fits)
    return {
        "gridrel": __version__,
        "table": file,
        "failures": fits.failures,
        "censored": fits.censored,
        "fits": [_record(fit, intervals.get(fit)) for fit in fits.fits],
        "best": _record(fits.best, intervals.get(fits.best)),
        "confidence": CONFIDENCE,
        "model": line,
        "warnings": list(warnings),
        "assumptions": list(assumptions),
    }


def _record(fit: Fit, intervals: Mapping[str, Interval] | None) -> dict[str, Any]:
    return {
        "law": fit.name,
        "estimator": fit.estimator,
        "parameters": parameters_of(fit.law) if fit.law else None,
        "interval": intervals and {key: interval._asdict() for key, interval in intervals.items()},
        "log_likelihood": fit.log_likelihood,
        "aicc": fit.aicc,
        "largest_gap": fit.largest_gap,
        "note": fit.note,
    }
