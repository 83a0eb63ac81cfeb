"""The command that chooses measures."""

import os
from itertools import combinations
from typing import Annotated, Literal

import typer

import gridrel
from gridrel.cli import options
from gridrel.cli.options import Format
from gridrel.cli.output import INTERRUPTED, LIMIT_BROKEN, deliver, refuse_to_overwrite, save_plot, warn
from gridrel.cli.reading import Reader
from gridrel.cli.settings import Settings
from gridrel.formats import writable_suffix
from gridrel.language import compose, tr
from gridrel.methods.descriptors import describe_method
from gridrel.model.problems import InputError, Problem, name_some
from gridrel.model.units import PRICE, BadValueError
from gridrel.report.planning.tables import plan_tables, verdicts
from gridrel.report.publishing import problems_with_a_plan
from gridrel.report.tables import terminal
from gridrel.report.tables.data import csv_text, json_text
from gridrel.results.planning.plan import PLAN_COLUMNS, Plan

Index = Literal["saidi", "saifi", "eens", "ecost", "total-cost"]


def _sum(text: str) -> float:
    try:
        return PRICE.parse(str(text))
    except BadValueError as bad:
        raise typer.BadParameter(compose("{!r} {}; {}", text, bad.fault, bad.remedy)) from None


def plan(
    read: Reader,
    file: options.File,
    settings: Annotated[Settings, "overlap", "rule"],
    measures: Annotated[
        str | None,
        typer.Argument(metavar="[MEASURES]", help=tr("XML or a sheet. By default the obvious ones, at 1 each.")),
    ] = None,
    budget: Annotated[
        float | None, typer.Option(metavar="X", parser=_sum, help=tr("The most that the measures may cost."))
    ] = None,
    minimize: Annotated[Index, typer.Option(help=tr("total-cost is that of measures and interruptions."))] = "saidi",
    meet_limits: Annotated[
        bool, typer.Option("--meet-limits", help=tr("The cheapest set that keeps every load's limits and category."))
    ] = False,
    workers: options.Workers = None,
    scheduler: options.Scheduler = None,
    format: Annotated[Format, typer.Option(help=tr("How the plan is printed."))] = "table",
    output: Annotated[
        str | None, typer.Option("-o", "--output", metavar="OUT", help=tr("Save the improved network in this file."))
    ] = None,
    plot: Annotated[
        str | None, typer.Option(metavar="PICTURE", help=tr("Draw cost against reliability: .png, .svg or .pdf."))
    ] = None,
    diagram: Annotated[
        str | None, typer.Option(metavar="PICTURE", help=tr("Draw the diagram with the measures marked."))
    ] = None,
    report: Annotated[
        str | None, typer.Option(metavar="FILE", help=tr("Write a .html or .docx report with the plan in it."))
    ] = None,
) -> None:
    """The measures that buy the most reliability.

    Ctrl-C ends the search, and gives the best plan so far.

    \b
    Examples:
      gridrel plan district.xml --budget 5
      gridrel plan district.xml measures.xml --budget 60000 -o improved.xml --plot curve.png
      gridrel plan district.xml measures.xlsx --meet-limits --report plan.docx
    """
    _check_targets([file, *filter(None, [measures])], output, [plot, diagram], report)
    from gridrel.studies.planning.study import best_plan

    found = best_plan(
        read.as_stated(file), measures, read.ratings, budget, minimize, meet_limits, workers, scheduler, **settings
    )
    # The plan is printed first, so that a file that cannot be written does not lose a long search.
    deliver(_text(found, format), found.warnings, None, file, format, found.assumptions)
    if format != "table" and (found.stopped_early or (meet_limits and found.loads_short) or format == "csv"):
        warn(verdicts(found), tr("note"))
    if output:
        gridrel.save(found.network, output)
    if plot:
        save_plot(gridrel.draw(found, "curve")[0], plot)
    if diagram:
        _save_sheets(found, diagram)
    if report:
        gridrel.write_report(found.before.network, report, **settings, input_file=file, plan=found)
    if found.stopped_early:
        raise SystemExit(INTERRUPTED)
    if meet_limits and found.loads_short:
        warn([name_some(found.loads_short)], tr("limits broken"))
        raise SystemExit(LIMIT_BROKEN)


def _check_targets(inputs: list[str], output: str | None, pictures: list[str | None], report: str | None) -> None:
    """A slip in a name is to show before the search, not after."""
    if output == "-":
        raise InputError(
            Problem(tr("the plan goes to standard output, so the network cannot"), tr("name another file"))
        )
    if output:
        writable_suffix(output)
    for picture in filter(None, pictures):
        from gridrel.report.plots.figures import picture_format

        picture_format(picture)
    problems = problems_with_a_plan(report) if report else []
    targets = list(filter(None, [output, *pictures, report]))
    for target in targets:
        for source in inputs:
            refuse_to_overwrite(source, target)
        if not os.path.isdir(os.path.dirname(target) or "."):
            problems.append(Problem(tr("its folder does not exist"), tr("name another file"), file=target))
    for one, other in combinations(targets, 2):
        if os.path.abspath(one) == os.path.abspath(other):
            problems.append(Problem(tr("two results would go to this file"), tr("name another file"), file=one))
    if problems:
        raise InputError(*problems)


def _text(found: Plan, format: str) -> str:
    if format == "json":
        return json_text(found.to_dict())
    if format == "csv":
        return csv_text(PLAN_COLUMNS, (one.to_dict() for one in found.chosen))
    notes = [describe_method(found.settings), *found.assumptions]
    return terminal.page(found.network.name, plan_tables(found, terminal.ROWS), notes)


def _save_sheets(found: Plan, path: str) -> None:
    from gridrel.report.plots.figures import picture_format, save_pages
    from gridrel.report.publishing import sheets_of_a_plan

    sheets = sheets_of_a_plan(found, "diagram", "failure-rate")
    holds_all = picture_format(path) == "pdf"
    warn(save_pages((make() for make in (sheets if holds_all else sheets[:1])), path))
    if len(sheets) > 1 and not holds_all:
        warn([tr("This is the first of {count} sheets with measures. A .pdf file gets all.", count=len(sheets))])
