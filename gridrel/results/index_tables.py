"""Indices as tables: rounded for reading, or flat and exact for a spreadsheet."""

import heapq
import math
from collections.abc import Collection
from typing import Any

from gridrel.model.units import HOURS_PER_YEAR
from gridrel.results.cut_sets import NO_CUT_SET
from gridrel.results.display import NO_FIGURE, Table, figure, probability
from gridrel.results.indices import ExactScheme, Indices, SystemIndices

INDEX_COLUMNS = (
    *("kind", "id", "failure_rate_per_yr", "outage_time_h", "unavailability_h_per_yr", "mtbf_yr", "reliability"),
    *("first_scheme_failure_rate_per_yr", "first_scheme_restoration_rate_per_yr"),
    *("second_scheme_failure_rate_per_yr", "second_scheme_restoration_rate_per_yr"),
)


def index_record(kind: str, indices: Indices, time_yr: float) -> dict[str, Any]:
    """The indices of a bus or load as one flat row."""
    record: dict[str, Any] = {"kind": kind} | indices.to_dict(time_yr)
    for scheme in ("first_scheme", "second_scheme"):
        record |= {f"{scheme}_{name}": value for name, value in record.pop(scheme).items()}
    return {column: record[column] for column in INDEX_COLUMNS}


def worst(rows: Collection[Indices], most: int) -> list[Indices]:
    """The rows with the most hours a year without supply, worst first."""
    return heapq.nlargest(most, rows, key=lambda row: (row.unavailability_h_per_yr, row.failure_rate_per_yr))


def index_table(title: str, kind: str, rows: Collection[Indices], time_yr: float, most: int) -> Table:
    """All rows in their own order, or only the worst if there are more than `most`."""
    shown = worst(rows, most) if len(rows) > most else rows
    cells = [
        [
            row.id,
            *map(figure, (row.failure_rate_per_yr, row.outage_time_h, row.unavailability_h_per_yr, row.mtbf_yr)),
            reliability_figure(row, time_yr),
        ]
        for row in shown
    ]
    notes = []
    if len(shown) < len(rows):
        notes.append(f"Shown: the {len(shown)} worst of {len(rows)}, by U.")
    if any(row.failure_rate_per_yr == 0 for row in shown):
        notes.append(f"λ = 0: {NO_CUT_SET}.")
    return Table(title, (kind, "λ, 1/yr", "τ, h", "U, h/yr", "T_cp, yr", f"R({time_yr:g} yr)"), cells, notes)


def reliability_figure(row: Indices, time_yr: float) -> str:
    if not time_yr:
        return "1"
    return probability(row.reliability(time_yr), -math.expm1(-row.failure_rate_per_yr * time_yr))


def scheme_table(rows: Collection[Indices]) -> Table:
    """How the λ of each bus splits between the two schemes."""
    header = ["Bus", "λ0, 1/yr", "μ0, 1/yr", "λs, 1/yr", "μs, 1/yr"]
    notes = ["λ0, μ0: failures alone or overlapping. λs, μs: a failure with a stuck switch."]
    cells = []
    for row in rows:
        first, second = row.first_scheme, row.second_scheme
        values = [rate for s in (first, second) for rate in (s.failure_rate_per_yr, s.restoration_rate_per_yr)]
        if isinstance(first, ExactScheme):
            values += [first.outage_probability, first.frequency_per_yr]
        cells.append([row.id, *map(figure, values)])
    if any(isinstance(row.first_scheme, ExactScheme) for row in rows):
        header += ["Q", "f, 1/yr"]
        notes.append("Q, f: the probability and the frequency of no supply in the first scheme.")
    return Table("The two schemes", header, cells, notes)


def system_table(system: SystemIndices) -> Table:
    asai = NO_FIGURE if system.saidi_h is None else probability(system.asai, system.saidi_h / HOURS_PER_YEAR)
    rows = [
        ["SAIFI", figure(system.saifi), "interruptions a year, per customer"],
        ["SAIDI", figure(system.saidi_h), "hours a year without supply, per customer"],
        ["CAIDI", figure(system.caidi_h), "hours per interruption"],
        ["ASAI", asai, "share of the time with supply"],
        ["EENS", figure(system.eens_mwh_per_yr), "MWh a year not supplied"],
    ]
    notes = ["The network has no customers."] if system.saifi is None else []
    return Table("The whole system", ("Index", "Value", "Unit"), rows, notes, text_columns=(0, 2))
