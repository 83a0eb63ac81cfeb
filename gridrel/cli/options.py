"""The arguments and options that commands share."""

from enum import StrEnum
from pathlib import PurePath
from typing import Annotated, Any, TypeVar

import typer

from gridrel.cli.output import SUFFIX_OF


class Method(StrEnum):
    CUTSETS = "cutsets"
    TWO_SCHEME = "two-scheme"
    EXACT = "exact"


class StuckWith(StrEnum):
    ALL = "all"
    SHORT_CIRCUITS = "short-circuits"


class Format(StrEnum):
    TABLE = "table"
    JSON = "json"
    CSV = "csv"


AnyFormat = TypeVar("AnyFormat", bound=StrEnum)


def only_one(values: list[str] | None) -> list[str] | None:
    if values and len(values) > 1:
        raise typer.BadParameter("this command takes one bus; run it once for each")
    return values


def format_option(default: str) -> Any:
    return typer.Option("--format", help=f"By default {default}, or what the name of the output file says.")


File = Annotated[str, typer.Argument(metavar="FILE", help="A network file.", show_default=False)]
OneBus = Annotated[
    list[str],
    typer.Option("--bus", metavar="ID", callback=only_one, help="The bus, or a load on it.", show_default=False),
]
MethodOption = Annotated[Method, typer.Option("--method", help="The method of analysis.")]
Overlap = Annotated[
    int, typer.Option("--overlap", min=1, max=2, metavar="1|2", help="How many failures may overlap in time.")
]
StuckWithOption = Annotated[
    StuckWith, typer.Option("--stuck-with", help="The failures that the two-scheme method pairs with a stuck switch.")
]
FormatOption = Annotated[Format | None, format_option("a table")]
Picture = Annotated[str | None, typer.Option("--plot", metavar="PICTURE", help="Also draw a .png, .svg or .pdf file.")]
Output = Annotated[str | None, typer.Option("-o", "--output", metavar="OUT", help="Write to this file.")]
Workers = Annotated[int | None, typer.Option("--workers", metavar="N", help="Work in so many local processes.")]
Scheduler = Annotated[
    str | None, typer.Option("--scheduler", metavar="ADDRESS", help="Work on this Dask cluster: tcp://HOST:8786.")
]


def _years(text: str) -> float:
    try:
        years = float(str(text).replace(",", "."))
    except ValueError:
        years = -1.0
    if not 0 <= years < float("inf"):
        raise typer.BadParameter(f"{text!r} is not a number of years; give one such as 1 or 0.5")
    return years


Time = Annotated[float, typer.Option("--time", metavar="YEARS", parser=_years, help="The t of R(t).")]


def chosen_format(formats: type[AnyFormat], stated: AnyFormat | None, output: str | None) -> AnyFormat:
    """The format asked for, or the one that the output's name suggests, or else the first."""
    suffix = PurePath(output or "").suffix.lower()
    return stated or next((format for format in formats if SUFFIX_OF.get(format) == suffix), next(iter(formats)))


CheckLimits = Annotated[
    bool, typer.Option("--check-limits", help="End with status 3 if a load breaks a limit that it states.")
]
