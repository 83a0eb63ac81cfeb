"""How figures and tables are spelt, in a terminal and in a notebook alike."""

import html
import math
from collections.abc import Iterable, Sequence
from typing import TYPE_CHECKING, Any, NamedTuple

if TYPE_CHECKING:
    import pandas

NO_FIGURE = "–"


class Table(NamedTuple):
    """Cells as plain text. Columns are figures, set to the right, except those in `text_columns`."""

    title: str
    header: Sequence[str]
    rows: Sequence[Sequence[str]]
    notes: Sequence[str] = ()
    text_columns: tuple[int, ...] = (0,)


def finite(value: float | None) -> float | None:
    return value if value is not None and math.isfinite(value) else None


def figure(value: float | None, digits: int = 4) -> str:
    """A number to `digits` significant digits."""
    if value is None or not math.isfinite(value):
        return NO_FIGURE
    if value == 0:
        return "0"
    mantissa, exponent = f"{value:.{digits - 1}e}".split("e")
    if -4 <= int(exponent) < 6:
        return f"{value:.{max(digits - 1 - int(exponent), 0)}f}"
    return f"{mantissa}e{int(exponent)}"


def percent(share: float) -> str:
    return f"{100 * share:.1f}" if share >= 0.0005 else "<0.1" if share else "0"


def probability(value: float | None, complement: float) -> str:
    """A probability, with enough digits to show how far it is from 1. `complement` is about 1 − value."""
    if value is None or value < 0.9:
        return figure(value)
    if complement < 1e-8:
        return f"1 − {figure(complement, 3)}" if complement else NO_FIGURE
    return f"{value:.{max(4, 2 - math.floor(math.log10(complement)))}f}"


def html_view(title: str, tables: Iterable[Table], notes: Iterable[str] = ()) -> str:
    parts = [f"<p><strong>{html.escape(title)}</strong></p>"]
    for table in tables:
        parts.append(f'<table><caption style="text-align:left">{html.escape(table.title)}</caption>')
        for tag, rows in (("th", [table.header]), ("td", table.rows)):
            for row in rows:
                sides = ("left" if column in table.text_columns else "right" for column in range(len(row)))
                cells = (
                    f'<{tag} style="text-align:{side}">{html.escape(cell)}</{tag}>'
                    for side, cell in zip(sides, row, strict=True)
                )
                parts.append(f"<tr>{''.join(cells)}</tr>")
        parts += ["</table>", *(f"<p>{html.escape(note)}</p>" for note in table.notes)]
    parts += [f"<p>{html.escape(note)}</p>" for note in notes]
    # These classes keep a notebook from typesetting a name such as $x$.
    return f'<div class="tex2jax_ignore mathjax_ignore">{"".join(parts)}</div>'


def data_frame(records: list[dict[str, Any]], columns: Sequence[str]) -> "pandas.DataFrame":
    try:
        import pandas
    except ImportError as error:
        raise ImportError("to_dataframe() needs pandas; in gridrel's clone, run: pip install '.[pandas]'") from error
    return pandas.DataFrame(records, columns=list(columns))
