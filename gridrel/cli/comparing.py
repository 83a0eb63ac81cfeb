"""The command that puts variants of a scheme side by side."""

from collections import Counter
from collections.abc import Callable
from pathlib import PurePath
from typing import Annotated

import typer

import gridrel
from gridrel.cli import options
from gridrel.cli.options import Format, chosen_format
from gridrel.cli.output import deliver, refuse_to_overwrite, save_plot
from gridrel.cli.reading import Reader
from gridrel.cli.settings import Settings
from gridrel.cli.wildcards import every_file
from gridrel.language import tr
from gridrel.methods.descriptors import describe_method
from gridrel.model.network import Network
from gridrel.model.problems import InputError, Problem
from gridrel.report.tables import terminal
from gridrel.report.tables.comparison import comparison_tables
from gridrel.report.tables.data import csv_text, json_text
from gridrel.results.comparison import COMPARISON_COLUMNS, comparison_records, narrowed
from gridrel.studies.comparison import distinct

_ROWS = 15


def compare(
    files: Annotated[
        list[str],
        typer.Argument(metavar="FILE FILE...", help=tr("Network files; the first is the base."), show_default=False),
    ],
    read: Reader,
    settings: Settings,
    bus: Annotated[
        list[str] | None,
        typer.Option(metavar="ID", help=tr("Only this bus and its loads, or this load. May be repeated.")),
    ] = None,
    time: options.Time = 1.0,
    top: Annotated[
        int | None, typer.Option(min=1, metavar="N", help=tr("Only the N loads whose U differs most."))
    ] = None,
    workers: options.Workers = None,
    scheduler: options.Scheduler = None,
    format: options.FormatOption = None,
    plot: options.Picture = None,
    output: options.Output = None,
) -> None:
    """Variants of a scheme side by side.

    \b
    Examples:
      gridrel compare substation-single-bus.xml substation-ring-bus.xml
      gridrel compare today.xml planned.xml --bus school --time 25 --plot variants.png
      gridrel compare book.xlsx --variant today --variant planned
    """
    files = every_file(files)
    networks = _sheets_of(files, read) or dict(zip(_labels(files), _load_all(files, read), strict=True))
    for file in files:
        for target in filter(None, (output, plot)):
            refuse_to_overwrite(file, target)
    found = gridrel.compare(networks, **settings, buses=bus or None, workers=workers, scheduler=scheduler)
    if plot is not None:
        from gridrel.report.plots.comparison import comparison_figure

        save_plot(comparison_figure(narrowed(found, top) if top else found, time), plot)
    chosen = chosen_format(Format, format, output)
    if chosen == "table":
        most = top or _ROWS
        more = [tr("Use --top N for more, or --format csv for all.")] * (max(len(found.loads), len(found.buses)) > most)
        notes = [*more, describe_method(found.settings), *found.assumptions]
        text = terminal.page("", comparison_tables(found, time, most), notes)
    else:
        rows = narrowed(found, top) if top else found
        as_json = chosen == "json"
        text = (
            json_text(rows.to_dict(time)) if as_json else csv_text(COMPARISON_COLUMNS, comparison_records(rows, time))
        )
    deliver(text, found.warnings, output, files[0], chosen, found.assumptions)


def _sheets_of(files: list[str], read: Reader) -> dict[str, Network]:
    """With one workbook, each --variant is a network of its own."""
    sheets = read.as_stated.keywords["variants"]
    if len(files) > 1 or len(sheets) < 2:
        return {}
    networks = _load_all(sheets, lambda sheet: read.ratings.applied(read.as_stated(files[0], variants=sheet)))
    return dict(zip(distinct(sheets), networks, strict=True))


def _load_all(files: list[str], read: Callable[[str], Network]) -> list[Network]:
    networks, problems = {}, []
    if len(files) < 2:
        problems.append(
            Problem(
                tr("a comparison needs two files or more"),
                tr("name the others after the first, or two sheets with --variant"),
            )
        )
    for file in dict.fromkeys(files):
        try:
            networks[file] = read(file)
        except InputError as error:
            problems += error.problems
    if problems:
        raise InputError(*problems)
    return [networks[file] for file in files]


def _labels(files: list[str]) -> list[str]:
    """The bare names of the files, or their paths where names repeat."""
    stems = [PurePath(file).stem for file in files]
    counts = Counter(stems)
    return distinct(stem if counts[stem] == 1 else file for stem, file in zip(stems, files, strict=True))
