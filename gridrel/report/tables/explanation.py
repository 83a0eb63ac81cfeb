"""A scenario as tables."""

from gridrel.language import compose, term, tr, trc
from gridrel.model.problems import join_some
from gridrel.model.units import duration_text
from gridrel.report.tables.table import Table
from gridrel.results.digits import figure
from gridrel.results.explanation import Explanation, FailureCourse, Step

_PHASES = {"before": tr("before"), "trip": tr("0, trip"), "automatic": tr("0, automatic")}
_MOST_NAMES = 6


def moment_of(step: Step) -> str:
    return _PHASES.get(step.phase) or duration_text(step.time_h)


def lines_of(step: Step) -> list[str]:
    """What happens, and to whom."""
    moves = (
        ((trc("switches", "Open"), step.opened), (trc("switches", "Closed"), step.closed))
        if step.phase in ("before", "repair")
        else ()
    )
    lists = *moves, (tr("Interrupted"), step.interrupted), (tr("Restored"), step.restored)
    return [*step.why, *(compose("{}: {}.", what, join_some(names, _MOST_NAMES)) for what, names in lists if names)]


def explanation_tables(explanation: Explanation, most: int) -> list[Table]:
    return [table for course in explanation.courses for table in (_steps(course), _loads(course, most))]


def _steps(course: FailureCourse) -> Table:
    rows = [["" if n else moment_of(step), line] for step in course.stages for n, line in enumerate(lines_of(step))]
    return Table(
        compose("{}, {}", course.element, term(course.mode)), (tr("Time"), tr("What happens")), rows, (), (0, 1)
    )


def _loads(course: FailureCourse, most: int) -> Table:
    loads = sorted(course.loads, key=lambda load: -(load.outage_time_h or float("inf")))
    rows = [
        [load.id, figure(load.outage_time_h), load.why + tr(" It is momentary.") * load.momentary]
        for load in loads[:most]
    ]
    notes = [] if loads else [tr("No load is interrupted.")]
    if len(loads) > most:
        notes.append(
            tr("Shown: the {most} longest of {count}. Use --format json for all.", most=most, count=len(loads))
        )
    if course.restored_at_once:
        notes.append(
            tr("Momentary, with supply again at t = 0: {words}.", words=join_some(course.restored_at_once, _MOST_NAMES))
        )
    return Table(tr("Who waits"), (tr("Load"), tr("Outage, h"), tr("Why")), rows, notes, (0, 2))
