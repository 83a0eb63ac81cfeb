"""The chapters with the figures of all buses, and with the weak points."""

from gridrel.language import tr
from gridrel.report.content.parts import Chapter, Note, Paragraph, Part
from gridrel.report.tables import grids
from gridrel.report.tables.importance import bottleneck_tables
from gridrel.report.tables.indices import at_most
from gridrel.results.dossier import Dossier
from gridrel.results.result import Result

# What a browser and a reader can bear. The workbook has no such limits.
_MOST_INDEX_ROWS = 5000
_MOST_WEAK_POINTS, _MOST_WEAK_POINTS_OF_A_BUS = 20, 10


def results_chapter(dossier: Dossier) -> Chapter:
    others = [grid._replace(role="sortable") for grid in _other_index_grids(dossier.result)]
    return Chapter("indices", tr("Results"), [_index_grid(dossier.result, dossier.time_yr), *others])


def _index_grid(result: Result, time_yr: float) -> grids.Grid:
    groups = [list(rows.values()) for rows in (result.buses, result.loads)]
    shown = [at_most(rows, _MOST_INDEX_ROWS) for rows in groups]
    grid = grids.index_grid(result, time_yr, *shown)._replace(role="indices")
    if (count := sum(map(len, groups))) == len(grid.rows):
        return grid
    note = tr(
        "Shown: the {shown} worst of {count}; a report saved as .xlsx has all.", shown=len(grid.rows), count=count
    )
    return grid._replace(notes=[note, *grid.notes])


def _other_index_grids(result: Result) -> list[grids.Grid]:
    """Of the loads, as it is they that these interruptions and costs fall on."""
    loads = result.loads.values()
    shown = at_most(loads, _MOST_INDEX_ROWS)
    note = tr("Shown: {shown} of {count} loads; a report saved as .xlsx has all.", shown=len(shown), count=len(loads))
    found = grids.other_index_grids(result, () if loads else result.buses.values(), shown)
    return [grid._replace(notes=[*grid.notes, note]) if len(shown) < len(loads) else grid for grid in found]


def weak_point_chapter(dossier: Dossier) -> Chapter:
    tables = grids.weak_point_grids(dossier.importance, _MOST_WEAK_POINTS)
    for study in dossier.buses:
        tables += grids.weak_point_grids(study.importance, _MOST_WEAK_POINTS_OF_A_BUS)
    parts: list[Part] = [
        *map(Note, grids.weak_point_notes(dossier.result)),
        *(grid._replace(role="sortable") for grid in tables),
        *bottleneck_tables(dossier.importance, _MOST_WEAK_POINTS),
        *[Paragraph(tr("No cut set interrupts a load or a chosen bus."))] * (not tables),
    ]
    return Chapter("weak-points", tr("Weak points"), parts)
