"""The commands that analyse a network."""

import os
from dataclasses import replace
from itertools import islice
from typing import Annotated, Literal

import typer

import gridrel
from gridrel.cli import options
from gridrel.cli.options import Format, chosen_format
from gridrel.cli.output import deliver, held, refuse_a_blind_check_of_limits, stop_at_broken_limits, tell
from gridrel.cli.reading import Reader
from gridrel.cli.settings import Settings
from gridrel.formats.files.disk import read_bytes
from gridrel.language import tr
from gridrel.methods.descriptors import checked_settings
from gridrel.model.problems import InputError, Problem
from gridrel.report.tables import terminal
from gridrel.report.tables.data import csv_text, cut_set_csv, cut_set_data, json_text
from gridrel.results.importance import IMPORTANCE_COLUMNS, importance_records
from gridrel.results.result import index_columns, index_records, narrowed_to_worst
from gridrel.studies.analysis import can_be_shared_out

CutSetFormat = Literal["table", "json", "csv", "open-psa"]


def analyze(
    file: options.File,
    read: Reader,
    settings: Settings,
    bus: Annotated[
        list[str] | None, typer.Option(metavar="ID", help=tr("Only this bus, with its two schemes. May be repeated."))
    ] = None,
    time: options.Time = 1.0,
    top: Annotated[int | None, typer.Option(min=1, metavar="N", help=tr("Only the N worst buses and loads."))] = None,
    check_limits: options.CheckLimits = False,
    uncertainty: options.Uncertainty = False,
    seed: Annotated[
        int | None, typer.Option(min=0, metavar="S", help=tr("With --uncertainty: another seed gives other draws."))
    ] = None,
    workers: options.Workers = None,
    scheduler: options.Scheduler = None,
    format: options.FormatOption = None,
    output: options.Output = None,
) -> None:
    """λ, τ, T_cp and R(t) of every bus and load.

    \b
    Examples:
      gridrel analyze city-rp.xml
      gridrel analyze city-rp.xml --bus I --time 5 --method two-scheme
      gridrel analyze rbts-bus2.xml --overlap 1 -o indices.csv
    """
    if seed is not None and not uncertainty:
        raise InputError(Problem(tr("only --uncertainty takes a seed"), tr("add it, or leave --seed out")))
    network = read(file)
    if check_limits:
        refuse_a_blind_check_of_limits(network, checked_settings(**settings))
    result = gridrel.analyze(
        network,
        **settings,
        buses=bus or None,
        uncertainty=uncertainty,
        seed=seed or 0,
        workers=workers,
        scheduler=scheduler,
    )
    held.append(result)
    if (workers or scheduler) and not can_be_shared_out(result.settings):
        tell(tr("Only the cut sets of the full rule can be shared out, so this ran in one process."))
    chosen = chosen_format(Format, format, output)
    if chosen == "table":
        text = terminal.analysis_page(result, time, top or terminal.ROWS, with_schemes=bool(bus))
    else:
        rows = narrowed_to_worst(result, top) if top else result
        text = (
            json_text(rows.to_dict(time))
            if chosen == "json"
            else csv_text(index_columns(rows), index_records(rows, time))
        )
    deliver(text, result.warnings, output, file, chosen, result.assumptions)
    if check_limits:
        stop_at_broken_limits(result)


def cutsets(
    file: options.File,
    read: Reader,
    buses: options.OneBus,
    settings: Settings,
    top: Annotated[int | None, typer.Option(min=1, metavar="N", help=tr("Only the N most frequent cut sets."))] = None,
    format: Annotated[CutSetFormat | None, options.format_option(tr("a table"))] = None,
    output: options.Output = None,
) -> None:
    """The failures that interrupt one bus, ranked.

    \b
    Examples:
      gridrel cutsets city-rp.xml --bus I
      gridrel cutsets city-rp.xml --bus school --top 5 --format json
      gridrel cutsets city-rp.xml --bus I --format open-psa -o tree.xml
    """
    (bus,) = buses
    result = gridrel.analyze(read(file), **settings, buses=[bus])
    held.append(result)
    cut_sets = result.cut_sets(bus)
    chosen, warnings = chosen_format(CutSetFormat, format, output), list(result.warnings)
    if chosen == "table":
        text = terminal.cut_set_page(result, cut_sets, top or terminal.ROWS)
    elif chosen == "json":
        text = json_text(cut_set_data(result, cut_sets, top))
    elif chosen == "open-psa":
        from gridrel.report.open_psa import open_psa_text, tree_warnings

        _refuse_to_replace_other_xml(output or "")
        text = open_psa_text(result, cut_sets, top)
        warnings += tree_warnings(result, cut_sets)
    else:
        text = cut_set_csv(cut_sets[:top], result.planned_cut_sets(bus)[:top])
    deliver(text, warnings, output, file, chosen, result.assumptions)


def _refuse_to_replace_other_xml(output: str) -> None:
    """A fault tree and a network both end in .xml, so a slip in the name could cost a network."""
    is_taken = output.lower().endswith(".xml") and os.path.isfile(output) and os.path.getsize(output)
    if is_taken and b"<opsa-mef" not in read_bytes(output):
        raise InputError(
            Problem(tr("it is no fault tree, and may hold your work"), tr("name another file"), file=output)
        )


def importance(
    file: options.File,
    read: Reader,
    settings: Annotated[Settings, "overlap", "rule"],
    buses: Annotated[
        list[str] | None,
        typer.Option("--bus", metavar="ID", callback=options.only_one, help=tr("Also this bus's λ, and rank by that.")),
    ] = None,
    top: Annotated[int | None, typer.Option(min=1, metavar="N", help=tr("Only the N weightiest elements."))] = None,
    format: options.FormatOption = None,
    output: options.Output = None,
) -> None:
    """The weak points: what each element has a part in.

    \b
    Examples:
      gridrel importance city-district.xml
      gridrel importance city-rp.xml --bus I --top 5
    """
    found = gridrel.importance(read(file), bus=buses[0] if buses else None, **settings)
    chosen = chosen_format(Format, format, output)
    if chosen == "table":
        text = terminal.importance_page(found, top or terminal.ROWS)
    else:
        rows = replace(found, elements=dict(islice(found.elements.items(), top)))
        as_json = chosen == "json"
        text = json_text(rows.to_dict()) if as_json else csv_text(IMPORTANCE_COLUMNS, importance_records(rows))
    deliver(text, found.warnings, output, file, chosen, found.assumptions)
