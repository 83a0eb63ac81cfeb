"""A grid as a Word table. Its rows are written as XML, since python-docx takes time n² to fill n rows."""

import re
from collections.abc import Sequence
from xml.sax.saxutils import escape

from docx.document import Document
from docx.oxml import parse_xml
from docx.oxml.ns import nsdecls
from docx.shared import Mm

from gridrel.model.problems import printable
from gridrel.report.content.maths import Symbol
from gridrel.report.content.parts import Span, spans_of_number, spans_of_text
from gridrel.report.document.styles import CELL, CELL_HEADING, CELL_NUMBER, TEXT_WIDTH_MM
from gridrel.report.tables.grids import Cell, Grid, Number

_MM_PER_LETTER, _PADDING_MM = 1.65, 2.6
_LONGEST_WORD, _LONGEST_LINE = 16, 60
_MOST_ROWS_KEPT_TOGETHER = 8
_NOT_IN_XML = re.compile("[\ud800-\udfff\ufffe\uffff]")
_POSITIONS = {"sub": "subscript", "sup": "superscript"}


def savable(text: str) -> str:
    return _NOT_IN_XML.sub("?", printable(text))


def add_table(document: Document, grid: Grid, widths_mm: Sequence[float] = (), row_height_mm: float = 0) -> None:
    """The heading is repeated on every page, no row is split, and a short table stays on one page."""
    rows = [*grid.rows, *filter(None, [grid.total])]
    body = [list(map(_spans, row.cells)) for row in rows]
    widths = widths_mm or _widths(list(map(printable, grid.header)), body)
    table = document.add_table(0, len(widths), "Table Grid")
    table.autofit = False
    for column, width in zip(table.columns, widths, strict=True):
        column.width = Mm(width)
    margins = "".join(f'<w:{side} w:w="60" w:type="dxa"/>' for side in ("left", "right"))
    table._tbl.tblPr.insert_element_before(
        parse_xml(f"<w:tblCellMar {nsdecls('w')}>{margins}</w:tblCellMar>"), "w:tblLook"
    )
    twips = [Mm(width).twips for width in widths]
    text, number, heading = (document.styles[name].style_id for name in (CELL, CELL_NUMBER, CELL_HEADING))
    lines = []
    if grid.header:
        shade = '<w:shd w:val="clear" w:color="auto" w:fill="E9EDF2"/>'
        cells = (_cell(spans_of_text(name), w, heading, shade) for name, w in zip(grid.header, twips, strict=True))
        lines.append(f"<w:tr><w:trPr><w:cantSplit/><w:tblHeader/></w:trPr>{''.join(cells)}</w:tr>")
    height = f'<w:trHeight w:val="{Mm(row_height_mm).twips}"/>' * bool(row_height_mm)
    for place, (row, spans) in enumerate(zip(rows, body, strict=True), 1):
        is_near_an_end = len(rows) <= _MOST_ROWS_KEPT_TOGETHER or place in (1, len(rows) - 1)
        keeps = is_near_an_end and place < len(rows)
        styles = (number if isinstance(cell, Number) else text for cell in row.cells)
        cells = (
            _cell(*cell, keeps=keeps, is_bold=row is grid.total) for cell in zip(spans, twips, styles, strict=False)
        )
        lines.append(f"<w:tr><w:trPr><w:cantSplit/>{height}</w:trPr>{''.join(cells)}</w:tr>")
    for line in lines:
        table._tbl.append(parse_xml(line.replace("<w:tr>", f"<w:tr {nsdecls('w')}>", 1)))


def _spans(cell: Cell) -> list[Span]:
    if isinstance(cell, Number):
        return spans_of_number(cell.text)
    return (
        [(cell.letter, ""), (printable(cell.subscript), "sub")] if isinstance(cell, Symbol) else [(printable(cell), "")]
    )


def _cell(
    spans: list[Span], twips: int, style: str, shade: str = "", *, keeps: bool = False, is_bold: bool = False
) -> str:
    runs = []
    for text, position in spans:
        look = "<w:b/>" * is_bold + (f'<w:vertAlign w:val="{_POSITIONS[position]}"/>' if position else "")
        runs.append(f'<w:r><w:rPr>{look}</w:rPr><w:t xml:space="preserve">{escape(savable(text))}</w:t></w:r>')
    return (
        f'<w:tc><w:tcPr><w:tcW w:w="{twips}" w:type="dxa"/>{shade}<w:vAlign w:val="center"/></w:tcPr>'
        f'<w:p><w:pPr><w:pStyle w:val="{style}"/>{"<w:keepNext/>" * keeps}</w:pPr>{"".join(runs)}</w:p></w:tc>'
    )


def _widths(header: Sequence[str], body: list[list[list[Span]]]) -> list[float]:
    """Each column gets room for its longest word, and the rest goes to those whose text would wrap."""
    columns = zip(*(["".join(text for text, _ in cell) for cell in row] for row in body), strict=False)
    least, most = [], []
    for name, texts in zip(header, columns if body else [()] * len(header), strict=False):
        words = [1.12 * len(word) for word in name.split()] + [len(word) for text in texts for word in text.split()]
        least.append(_PADDING_MM + _MM_PER_LETTER * min(max(words, default=1), _LONGEST_WORD))
        line = min(max(map(len, texts), default=0), _LONGEST_LINE)
        most.append(max(least[-1], _PADDING_MM + _MM_PER_LETTER * line))
    share = min(1.0, max(0.0, (TEXT_WIDTH_MM - sum(least)) / (sum(most) - sum(least) or 1)))
    widths = [low + share * (high - low) for low, high in zip(least, most, strict=True)]
    return [width * TEXT_WIDTH_MM / sum(widths) for width in widths]
