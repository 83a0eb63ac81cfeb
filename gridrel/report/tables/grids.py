"""The tables of a report, with each figure both exact and as printed, so that page and spreadsheet agree."""

from collections.abc import Iterable, Sequence
from itertools import accumulate
from typing import Literal, NamedTuple

from gridrel.language import compose, joined, term, tr
from gridrel.methods.descriptors import METHODS, summary_of
from gridrel.model.elements import Load
from gridrel.report.content.maths import Symbol
from gridrel.report.tables.analysis import other_indices
from gridrel.report.tables.cut_sets import described, planned_table
from gridrel.report.tables.importance import SHARES_NOTE, index_headings
from gridrel.report.tables.indices import OTHER_HEADINGS, OTHER_NOTE, reliability_figure, system_rows, system_table
from gridrel.report.tables.limits import INDEX_NAMES, limit_tables, limit_text, named, value_text
from gridrel.results.cut_sets import NO_CUT_SET, CutSets
from gridrel.results.digits import NO_FIGURE, figure, finite, percent
from gridrel.results.dossier import BusStudy, Dossier
from gridrel.results.importance import BUS_RATE, Importance, rank
from gridrel.results.indices import Indices, worst
from gridrel.results.result import Result
from gridrel.version import __version__

_WORST_LOADS = 5
_MOMENTARY = "momentary_rate_per_yr"


class Number(NamedTuple):
    value: float | None
    text: str


Cell = str | Number | Symbol


class Row(NamedTuple):
    cells: Sequence[Cell]
    elements: Sequence[str] = ()
    """What the row is about, for highlighting."""


class Grid(NamedTuple):
    title: str
    header: Sequence[str]
    rows: Sequence[Row]
    notes: Sequence[str] = ()
    total: Row | None = None
    role: Literal["", "sortable", "indices", "cut-sets"] = ""
    """What a page does with it. The one table of "indices" can be filtered as well as sorted."""
    is_of_buses: bool = False
    """The first element of each row is a bus, whose main causes a page highlights too."""


def number(value: float | None) -> Number:
    return Number(finite(value), figure(value))


def _percent(share: float | None) -> Number:
    return Number(None, NO_FIGURE) if share is None else Number(100 * share, percent(share))


def shown_beside(result: Result) -> list[str]:
    """A report also shows the momentary interruptions that transfers and sectionalisers alone cause."""
    stated = other_indices(result)
    return [index for index in OTHER_HEADINGS if index in stated or (index == _MOMENTARY and result.system.maifi)]


def system_grid(result: Result) -> Grid:
    others = shown_beside(result)
    table = system_table(result.system, others)
    rows = [Row([name, Number(value, text), unit]) for name, value, text, unit in system_rows(result.system, others)]
    return Grid(table.title, table.header, rows, table.notes)


def _totals(row: Indices, time_yr: float) -> list[Number]:
    values = row.failure_rate_per_yr, row.outage_time_h, row.unavailability_h_per_yr, row.mtbf_yr
    return [*map(number, values), Number(row.reliability(time_yr), reliability_figure(row, time_yr))]


def _totals_header(time_yr: float) -> list[str]:
    return [tr("λ, 1/yr"), tr("τ, h"), tr("U, h/yr"), tr("T_cp, yr"), tr("R({time_yr:g} yr)", time_yr=time_yr)]


def worst_load_grid(result: Result, time_yr: float) -> Grid:
    loads: dict[str, Load] = {load.id: load for load in result.network.loads}
    rows = []
    for row in worst(result.loads.values(), _WORST_LOADS):
        load = loads[row.id]
        facts = (
            load.bus,
            Number(load.customers, str(load.customers)),
            Number(load.power_mw, compose("{:.4g}", load.power_mw)),
        )
        rows.append(Row([row.id, *facts, *_totals(row, time_yr)], [load.bus, load.id]))
    title = (
        tr("The {count} worst of {count2} loads, by U", count=len(rows), count2=len(loads))
        if len(rows) < len(loads)
        else tr("The loads, by U")
    )
    return Grid(
        title, [tr("Load"), tr("Bus"), tr("Customers"), tr("P, MW"), *_totals_header(time_yr)], rows, is_of_buses=True
    )


def index_grid(result: Result, time_yr: float, buses: Iterable[Indices], loads: Iterable[Indices] = ()) -> Grid:
    bus_of = {load.id: load.bus for load in result.network.loads}
    rows, has_zero = [], False
    for kind, group in (("bus", buses), ("load", loads)):
        for row in group:
            schemes = row.first_scheme, row.second_scheme
            rates = [rate for s in schemes for rate in (s.failure_rate_per_yr, s.restoration_rate_per_yr)]
            elements = [bus_of[row.id], row.id] if kind == "load" else [row.id]
            rows.append(Row([row.id, term(kind), *map(number, rates), *_totals(row, time_yr)], elements))
            has_zero |= not row.failure_rate_per_yr
    header = [
        tr("Name"),
        tr("Kind"),
        tr("λ0, 1/yr"),
        tr("μ0, 1/yr"),
        tr("λs, 1/yr"),
        tr("μs, 1/yr"),
        *_totals_header(time_yr),
    ]
    notes = [
        tr(
            "λ0, μ0: failure and restoration rates of the first scheme (failures alone or overlapping). λs, μs: those"
            " of the second (a failure with a stuck switch). λ: interruptions a year. τ: their mean length. U: hours"
            " a year without supply. T_cp: mean time between interruptions. R: probability of no interruption."
        ),
        *[compose("λ = 0: {}.", NO_CUT_SET)] * has_zero,
    ]
    return Grid(tr("Buses and loads"), header, rows, notes, is_of_buses=True)


def other_index_grids(result: Result, buses: Iterable[Indices], loads: Iterable[Indices]) -> list[Grid]:
    """Planned and momentary interruptions and costs, if there are any."""
    if not (indices := shown_beside(result)):
        return []
    bus_of = {load.id: [load.bus] for load in result.network.loads}
    rows = [
        Row([row.id, term(kind), *(number(getattr(row, i)) for i in indices)], [*bus_of.get(row.id, ()), row.id])
        for kind, group in (("bus", buses), ("load", loads))
        for row in group
    ]
    header = [tr("Name"), tr("Kind"), *(OTHER_HEADINGS[i] for i in indices)]
    return [Grid(tr("Other indices"), header, rows, [OTHER_NOTE], is_of_buses=True)]


def limit_grids(result: Result, *, complete: bool = False) -> list[Grid]:
    """The loads that break their limits, if any states one. Only the first few have their cut sets."""
    grids = []
    for table in limit_tables(result):
        rows = []
        for rank_, broken in enumerate(result.broken_limits if complete else result.broken_limits[: len(table.rows)]):
            to_blame = broken.cut_sets() if rank_ < len(table.rows) else []
            figures = Number(broken.value, value_text(broken)), Number(broken.limit, limit_text(broken))
            elements = [broken.load, *(failure.element for cut in to_blame for failure in cut.failures)]
            rows.append(Row([broken.load, INDEX_NAMES[broken.index], *figures, named(to_blame)], elements))
        grids.append(
            Grid(table.title, table.header if rows else (), rows, table.notes[:1] if complete else table.notes)
        )
    return grids


def planned_grids(result: Result, bus: str, most: int | None = None) -> list[Grid]:
    planned = result.planned_cut_sets(bus)
    table = planned_table(planned, most or len(planned))
    rows = [
        Row(
            [described(cut), *map(number, (cut.failure_rate_per_yr, cut.outage_time_h, cut.unavailability_h_per_yr))],
            [cut.failures[0].element],
        )
        for cut in planned[:most]
    ]
    return [Grid(table.title, table.header, rows, table.notes)] if rows else []


def cut_set_grids(cut_sets: CutSets, most: int | None = None) -> list[Grid]:
    """One for each scheme that has cut sets. Those beyond `most` are summed in one row, so that the totals hold."""
    titles = {
        "first": tr("First scheme: failures alone or overlapping"),
        "second": tr("Second scheme: with a stuck switch"),
    }
    header = tr("Cut set"), tr("λ, 1/yr"), tr("τ, h"), tr("U, h/yr"), tr("% of λ"), "Σ %"
    whole, before, grids = cut_sets.failure_rate_per_yr, 0.0, []
    for scheme, title in titles.items():
        part = CutSets(cut_sets.bus, (cut for cut in cut_sets if cut.scheme == scheme))
        if not part:
            continue
        shown = part[:most]
        rest = CutSets(part.bus, part[len(shown) :])
        entries = [
            (described(cut), cut.failure_rate_per_yr, cut.unavailability_h_per_yr, [f.element for f in cut.failures])
            for cut in shown
        ]
        if rest:
            entries.append(
                (tr("{count} more", count=len(rest)), rest.failure_rate_per_yr, rest.unavailability_h_per_yr, [])
            )
        running = list(accumulate((rate for _, rate, _, _ in entries), initial=before))[1:]
        rows = [
            Row([name, *_cut_set_cells(rate, hours, whole), _percent(so_far / whole)], elements)
            for (name, rate, hours, elements), so_far in zip(entries, running, strict=True)
        ]
        sums = _cut_set_cells(part.failure_rate_per_yr, part.unavailability_h_per_yr, whole)
        grids.append(Grid(title, header, rows, total=Row([tr("Total of {count}", count=len(part)), *sums, ""])))
        before = running[-1]
    return grids


def _cut_set_cells(rate: float, hours: float, whole: float) -> list[Number]:
    return [number(rate), number(hours / rate if rate else None), number(hours), _percent(rate / whole)]


def cut_set_notes(result: Result, study: BusStudy) -> list[str]:
    if not study.cut_sets:
        return [tr("Bus {bus} has {no_cut_set}.", bus=study.cut_sets.bus, no_cut_set=NO_CUT_SET)]
    if not METHODS[result.method].is_classical:
        return []
    return [
        tr(
            "The first scheme's cut sets hold at most two failures, so their sum is close to the λ0 of the {method}"
            " method but need not equal it.",
            method=result.method,
        )
    ]


def weak_point_grids(importance: Importance, most: int | None = None) -> list[Grid]:
    """For the system's indices, or for the λ of the importance's bus if it has one."""
    headings = index_headings(importance) | {BUS_RATE: ("λ", tr(", 1/yr"))}
    used = [index for index in headings if (index == BUS_RATE) == bool(importance.bus) and importance.total[index]]
    of = tr(" of bus {bus}", bus=importance.bus) if importance.bus else ""
    gains = [tr("Gain in {items}", items=joined("", headings[index])) for index in used]
    points = [point for point in importance.elements.values() if any(point.gain[index] for index in used)]
    # An element that weighs little in SAIDI may be the first in EENS, so each index brings its own weightiest.
    weightiest = {p.id for index in used for p in sorted(points, key=lambda p: -(p.gain[index] or 0))[:most]}
    rows = [
        Row([p.id, term(p.kind), *(_percent(p.share[i]) for i in used), *(number(p.gain[i]) for i in used)], [p.id])
        for p in points
        if p.id in weightiest
    ]
    header = [
        tr("Element"),
        tr("Kind"),
        *(tr("% of {headings}", headings=headings[index][0]) for index in used),
        *gains,
    ]
    notes = [
        tr("Gain: by how much the index would fall if the element were perfect. {shares_note}", shares_note=SHARES_NOTE)
    ]
    grids = [
        Grid(
            tr("Weak points{of}", of=of or tr(" of the system")),
            header,
            rows,
            notes + _shown(rows, points, tr("elements")),
        )
    ]

    inspected = sorted(((p.inspection_gain, p.id) for p in points if p.inspection_gain), key=lambda pair: rank(pair[0]))
    switches = [(gain, name) for gain, name in inspected if any(gain[index] for index in used)]
    rows = [Row([name, *(number(gain[index]) for index in used)], [name]) for gain, name in switches[:most]]
    title = tr("Halving the inspection interval of a switch{of}", of=of and tr(", for bus {bus}", bus=importance.bus))
    grids.append(Grid(title, [tr("Switch"), *gains], rows, _shown(rows, switches, tr("switches"))))
    return [grid for grid in grids if grid.rows]


def _shown(rows: Sequence[Row], of: Sequence[object], what: str) -> list[str]:
    return [
        tr(
            "Shown: the {count} weightiest of {count2} {what}; a report saved as .xlsx has all.",
            count=len(rows),
            count2=len(of),
            what=what,
        )
    ] * (len(rows) < len(of))


def weak_point_notes(result: Result) -> list[str]:
    note = tr("Weak points come from the cutsets method, whatever the method of the indices.")
    return [note] if METHODS[result.method].is_classical else []


def title_block_names() -> dict[str, str]:
    return {
        "object": tr("Object"),
        "organisation": tr("Organisation"),
        "author": tr("Prepared by"),
        "checker": tr("Checked by"),
        "date": tr("Date"),
    }


def making_grid(dossier: Dossier) -> Grid:
    result = dossier.result
    facts = {
        tr("Program"): f"gridrel {__version__}",
        tr("Method"): compose("{}: {}.", result.method, summary_of(result.settings)),
        tr("Rule"): term(result.rule),
        tr("Order"): tr("overlapping failures up to {overlap}", overlap=result.overlap),
        tr("Input"): dossier.origin.name,
        "SHA-256": dossier.origin.sha256 or tr("none could be taken"),
    }
    return Grid(tr("How it was made"), (tr("What"), tr("Value")), [Row(pair) for pair in facts.items()])
