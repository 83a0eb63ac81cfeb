"""The commands that read an outage log: for its indices, and to calibrate a network."""

from typing import Annotated

import typer

import gridrel
from gridrel.cli import logs, options
from gridrel.cli.options import Format, TableOrJson, chosen_format
from gridrel.cli.output import deliver, is_file, refuse_to_overwrite, save_plot
from gridrel.cli.reading import Reader
from gridrel.formats import writable_suffix
from gridrel.language import tr
from gridrel.model.problems import InputError, Problem
from gridrel.report.estimates.calibration import calibration_tables, describe_calibration
from gridrel.report.tables import terminal
from gridrel.report.tables.data import csv_text, json_text
from gridrel.report.tables.history import describe_log, history_tables
from gridrel.results.history import HISTORY_COLUMNS, history_records


def history(
    log: logs.Log,
    customers: Annotated[
        int, typer.Option(min=1, metavar="N", help=tr("All customers that the system serves."), show_default=False)
    ],
    column: logs.Columns = None,
    first_day: logs.From = None,
    last_day: logs.To = None,
    momentary_limit: logs.MomentaryLimit = None,
    by: logs.By = None,
    date_order: logs.DateOrder = None,
    sheet: logs.LogSheet = None,
    top: Annotated[int | None, typer.Option(min=1, metavar="N", help=tr("Show up to N rows of each table."))] = None,
    format: options.FormatOption = None,
    plot: options.Picture = None,
    output: options.Output = None,
) -> None:
    """SAIFI, SAIDI and major event days from an outage log.

    A row of the log is one group of customers: 'start', 'end' or 'duration', and 'customers'. It may have 'cause',
    'planned', 'feeder' and 'load'. --plot draws a Pareto plot of the causes; with none, of the first --by.

    \b
    Examples:
      gridrel history outages.xlsx --customers 5200 --from 2024-01-01 --by month
      gridrel history log.csv --customers 5200 --column start=Began --plot causes.png
    """
    found = gridrel.history(
        log,
        customers,
        columns=logs.own_headings(column),
        first_day=first_day,
        last_day=last_day,
        momentary_limit_h=logs.limit_h(momentary_limit),
        by=by or (),
        date_order=date_order,
        sheet=sheet,
    )
    if plot is not None:
        from gridrel.report.plots.history import pareto_figure

        if not (groups := found.causes or [group for group in found.groups if by and group.by == by[0]]):
            remedy = tr("name their column with --column cause=HEADING, or plot another with --by HEADING")
            raise InputError(Problem(tr("the period has no causes to plot"), remedy, file=log))
        save_plot(pareto_figure(found, groups), plot, log)
    chosen = chosen_format(Format, format, output)
    if chosen == "table":
        text = terminal.page(describe_log(found), history_tables(found, top), found.assumptions)
    elif chosen == "json":
        text = json_text(found.to_dict())
    else:
        text = csv_text(HISTORY_COLUMNS, history_records(found))
    deliver(text, found.warnings, output, log, chosen, found.assumptions)


def calibrate(
    file: options.File,
    log: logs.Log,
    read: Reader,
    output: Annotated[
        str, typer.Option("-o", "--output", metavar="OUT", help=tr("The calibrated network, as a new file."))
    ],
    column: logs.Columns = None,
    first_day: logs.From = None,
    last_day: logs.To = None,
    date_order: logs.DateOrder = None,
    sheet: logs.LogSheet = None,
    format: Annotated[TableOrJson, typer.Option("--format", help=tr("How to print what has changed."))] = "table",
) -> None:
    """Update a network's rates and times from its outage log.

    The log names what failed in an 'element' column, or only the 'device' that tripped, the 'feeder' or the 'load'.

    \b
    Examples:
      gridrel calibrate town.xml outages.xlsx --from 2019 --to 2024 -o town-calibrated.xml
      gridrel analyze town-calibrated.xml --uncertainty
    """
    if not is_file(output):
        raise InputError(Problem(tr("the calibrated network needs a file"), tr("name one after -o")))
    writable_suffix(output)
    for source in (file, log):
        refuse_to_overwrite(source, output)
    from gridrel.studies.calibrating.study import calibration

    columns = logs.own_headings(column)
    found = calibration(read.as_stated(file), log, read.ratings, columns, first_day, last_day, date_order, sheet)
    gridrel.save(found.network, output)
    if format == "json":
        text = json_text(found.to_dict())
    else:
        notes = [describe_calibration(found), *found.assumptions]
        text = terminal.page(found.network.name, calibration_tables(found, terminal.ROWS), notes)
    deliver(text, found.warnings, None, file, format)
