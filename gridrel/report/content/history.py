"""An outage log as a chapter of the report."""

from gridrel.language import compose, tr, without_advice
from gridrel.model.units import HOURS_PER_YEAR
from gridrel.report.content.parts import Bullets, Chapter, Note, Paragraph, Part, Picture
from gridrel.report.plots.history import pareto_figure
from gridrel.report.tables.history import describe_log, history_tables
from gridrel.report.tables.table import Table
from gridrel.results.digits import figure
from gridrel.results.history import History
from gridrel.results.result import Result


def history_chapter(history: History, result: Result) -> Chapter:
    indices, major_event_days, *groups = history_tables(history)
    parts: list[Part] = [
        Paragraph(tr("These are the indices of IEEE 1366 from the outage log {log}.", log=describe_log(history))),
        *(Note(without_advice(text)) for text in history.assumptions),
        Bullets(list(map(without_advice, history.warnings)), are_warnings=True),
        indices,
        *([major_event_days] if major_event_days.rows else _without_a_table(major_event_days)),
        _beside_the_model(history, result),
        *groups,
    ]
    if history.causes:
        parts.append(Picture(tr("The causes of SAIDI, the greatest first"), pareto_figure(history, history.causes)))
    finding = tr(
        "From {first} to {last} the outage log shows a SAIDI of {saidi} h a year, or {calm} without major event days."
        " That counts any planned interruptions in it.",
        first=history.first_day,
        last=history.last_day,
        saidi=figure(history.system.saidi_h / _years(history)),
        calm=figure(history.without_major_events.saidi_h / _years(history)),
    )
    return Chapter("history", tr("What the outage log shows"), parts, [Paragraph(finding)])


def _without_a_table(empty: Table) -> list[Part]:
    return [Paragraph(compose("{}.", empty.title)), *map(Note, empty.notes)]


def _years(history: History) -> float:
    return ((history.last_day - history.first_day).days + 1) * 24 / HOURS_PER_YEAR


def _beside_the_model(history: History, result: Result) -> Table:
    """The model's indices leave planned interruptions out, so the log's must too."""
    seen, model, years = history.unplanned or history.system, result.system, _years(history)
    rows = [
        [tr("SAIFI, 1/yr"), figure(seen.saifi and seen.saifi / years), figure(model.saifi)],
        [tr("SAIDI, h/yr"), figure(seen.saidi_h / years), figure(model.saidi_h)],
    ]
    notes = [tr("Planned interruptions are left out of both.")]
    if history.unplanned is None:
        notes = [tr("The log does not tell planned interruptions apart, and so counts them; the model does not.")]
    if history.customers != (own := sum(load.customers for load in result.network.loads)):
        notes.append(tr("Customers: {log} for the log, and {own} in the network.", log=history.customers, own=own))
    return Table(tr("The log beside the model"), (tr("Index"), tr("Log, scaled to a year"), tr("Model")), rows, notes)
