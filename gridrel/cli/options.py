"""The arguments and options that commands share."""

from enum import StrEnum
from pathlib import PurePath
from typing import Annotated

import typer


class Method(StrEnum):
    CUTSETS = "cutsets"


class Format(StrEnum):
    TABLE = "table"
    JSON = "json"
    CSV = "csv"


File = Annotated[str, typer.Argument(metavar="FILE", help="A network file.", show_default=False)]
OneBus = Annotated[str, typer.Option("--bus", metavar="ID", help="The bus, or a load on it.", show_default=False)]
MethodOption = Annotated[Method, typer.Option("--method", help="The method of analysis.")]
Overlap = Annotated[
    int, typer.Option("--overlap", min=1, max=2, metavar="1|2", help="How many failures may overlap in time.")
]
FormatOption = Annotated[
    Format | None, typer.Option("--format", help="By default a table, or what the name of the output file says.")
]
Output = Annotated[str | None, typer.Option("-o", "--output", metavar="OUT", help="Write to this file.")]


def _years(text: str) -> float:
    try:
        years = float(str(text).replace(",", "."))
    except ValueError:
        years = -1.0
    if not 0 <= years < float("inf"):
        raise typer.BadParameter(f"{text!r} is not a number of years; give one such as 1 or 0.5")
    return years


Time = Annotated[float, typer.Option("--time", metavar="YEARS", parser=_years, help="The t of R(t).")]


def chosen_format(stated: Format | None, output: str | None) -> Format:
    by_suffix = {".json": Format.JSON, ".csv": Format.CSV}
    return stated or by_suffix.get(PurePath(output or "").suffix.lower(), Format.TABLE)
