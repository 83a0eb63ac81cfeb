"""The building blocks of a report. Their text is plain, and is never taken for markup."""

import re
from collections.abc import Mapping, Sequence
from typing import TYPE_CHECKING, Literal, NamedTuple

from gridrel.language import trc
from gridrel.model.problems import printable
from gridrel.report.content.maths import Math
from gridrel.report.plots.scene import Scene
from gridrel.report.tables.grids import Grid, Number, Row
from gridrel.report.tables.table import Table

if TYPE_CHECKING:
    from matplotlib.figure import Figure


class Heading(NamedTuple):
    """Within a chapter. Level 1 is the first beneath the chapter's own title."""

    text: str
    level: Literal[1, 2] = 1


class Paragraph(NamedTuple):
    text: str


class Note(NamedTuple):
    """A paragraph in small print."""

    text: str


class Bullets(NamedTuple):
    items: Sequence[str]
    are_warnings: bool = False


class Facts(NamedTuple):
    """Names with a value beside each."""

    pairs: Sequence[tuple[str, str]]


class KeyFigures(NamedTuple):
    """A few figures that are to catch the eye. Each row of the grid is a name, a Number and a unit."""

    grid: Grid


class Picture(NamedTuple):
    """It is shown at its own size, or shrunk to fit."""

    caption: str
    drawing: "Scene | Figure"


class Diagram(NamedTuple):
    """The single-line diagram, with a legend for each colouring. A report has one."""

    sheets: Sequence[Scene]
    legends: Mapping[str, Scene]
    colouring: str
    enlarged: Sequence[Scene]
    """For paper only: a screen can show a sheet at its full size."""


class Equation(NamedTuple):
    math: Math


class Folded(NamedTuple):
    """Parts under a heading, which a screen shows only after a click."""

    title: str
    parts: "Sequence[Part]"


Part = Heading | Paragraph | Note | Bullets | Facts | KeyFigures | Grid | Table | Picture | Diagram | Equation | Folded


class Chapter(NamedTuple):
    id: str
    """Its anchor on the page."""
    title: str
    parts: Sequence[Part]
    findings: Sequence[Part] = ()
    """What it adds to the report's conclusion."""


class TitleBlock(NamedTuple):
    kind: str
    title: str
    facts: Facts
    signatures: Grid


class Report(NamedTuple):
    title_block: TitleBlock
    chapters: Sequence[Chapter]
    footer: str
    """Ties a loose printed sheet to its study."""


def as_grid(table: Grid | Table) -> Grid:
    """So that a table made for the terminal can stand in a report."""
    if isinstance(table, Grid):
        return table
    rows = [
        Row([cell if column in table.text_columns else Number(None, cell) for column, cell in enumerate(row)])
        for row in table.rows
    ]
    return Grid(table.title, table.header, rows, table.notes)


Span = tuple[str, Literal["", "sub", "sup"]]
_INDEXED = re.compile(r"(?<!\w)(?:(T)_(cp)|(R)_(linear)|([λμ])_?(0|s|stuck|скр|прих))(?!\w)")
_EXPONENT = re.compile(r"(?<=[0-9])e(-?[0-9]+)")


def spans_of_text(text: str) -> list[Span]:
    """With the index of each of the method's own symbols lowered.

    >>> spans_of_text("T_cp, yr")
    [('T', ''), ('cp', 'sub'), (', yr', '')]
    """
    spans: list[Span] = []
    text, done = printable(text), 0
    for match in _INDEXED.finditer(text):
        letter, index = filter(None, match.groups())
        spans += [
            (text[done : match.start()] + letter, ""),
            (printable(trc("index", "linear")) if letter == "R" else index, "sub"),
        ]
        done = match.end()
    return [*spans, (text[done:], "")]


def spans_of_number(text: str) -> list[Span]:
    """With a power of ten in place of the computer's e.

    >>> spans_of_number("6.009e-5")
    [('6.009·10', ''), ('−5', 'sup'), ('', '')]
    """
    *pieces, last = _EXPONENT.split(printable(text))
    spans: list[Span] = []
    for before, exponent in zip(pieces[::2], pieces[1::2], strict=True):
        spans += [(f"{before}·10", ""), (exponent.replace("-", "−"), "sup")]
    return [*spans, (last, "")]
