"""Set a report as a .docx file."""

import io
import warnings
from collections.abc import Iterable
from datetime import UTC, datetime
from itertools import count
from typing import assert_never

from docx.shared import Mm
from docx.text.paragraph import Paragraph as WordParagraph
from matplotlib.figure import Figure

from gridrel.language import current_language, tr, translated
from gridrel.report.content import parts
from gridrel.report.content.paper import UPRIGHT, paper_for
from gridrel.report.document import styles
from gridrel.report.document.equations import add_equation
from gridrel.report.document.tables import add_table, savable
from gridrel.report.plots.scene import Scene
from gridrel.report.plots.scene_figure import scene_figure
from gridrel.report.tables.grids import Grid, Row
from gridrel.report.tables.table import Table

_MM_PER_INCH = 25.4
_PRINT_DPI, _LEAST_DPI = 220, 130
_LEGEND_HEIGHT_MM = 22
_LONGEST_PROPERTY = 255
_FACT_WIDTHS_MM, _SIGNATURE_WIDTHS_MM, _SIGNATURE_HEIGHT_MM = (35, 140), (35, 65, 45, 30), 9


def report_document(report: parts.Report) -> bytes:
    writer = _Writer(report.footer)
    writer.add_title_block(report.title_block)
    for chapter in report.chapters:
        writer.add_chapter(chapter)
    out = io.BytesIO()
    writer.document.save(out)
    return out.getvalue()


class _Writer:
    def __init__(self, footer: str) -> None:
        self.document = styles.new_document(footer, current_language())
        self._tables, self._pictures = count(1), count(1)
        self._paper = UPRIGHT
        self._follows_a_table = False

    def add_title_block(self, block: parts.TitleBlock) -> None:
        properties = self.document.core_properties
        properties.title, properties.author, properties.comments = savable(block.title)[:_LONGEST_PROPERTY], "", ""
        properties.created = properties.modified = datetime.now(UTC)
        self._paragraph(block.kind, "Subtitle")
        self._paragraph(block.title, "Title")
        self._add([block.facts])
        self._grid(block.signatures, _SIGNATURE_WIDTHS_MM, _SIGNATURE_HEIGHT_MM)

    def add_chapter(self, chapter: parts.Chapter) -> None:
        sheets = [sheet for part in chapter.parts if isinstance(part, parts.Diagram) for sheet in part.sheets]
        if (paper := paper_for(sheets) if sheets else UPRIGHT) is not self._paper:
            styles.set_paper(self.document.add_section(), paper)
            self._paper = paper
        heading = self._paragraph(chapter.title, "Heading 1")
        if sheets and paper is UPRIGHT:  # or LibreOffice may leave the heading behind
            heading.paragraph_format.page_break_before = True
        self._add(chapter.parts)

    def _add(self, added: Iterable[parts.Part]) -> None:
        for part in added:
            match part:
                case parts.Heading(text, level):
                    self._paragraph(text, f"Heading {level + 1}")
                case parts.Paragraph(text):
                    self._paragraph(text, "Normal").paragraph_format.keep_with_next = text.endswith(":") or None
                case parts.Note(text):
                    self._paragraph(text, styles.NOTE)
                case parts.Bullets(items):
                    for text in items:
                        self._paragraph(text, "List Bullet")
                case parts.Facts(pairs):
                    self._grid(Grid("", (), [Row(pair) for pair in pairs]), _FACT_WIDTHS_MM)
                case parts.KeyFigures(grid):
                    self._grid(grid._replace(title=""))
                case Grid() | Table():
                    self._grid(parts.as_grid(part))
                case parts.Picture(caption, drawing):
                    self._picture(drawing, caption, *self._paper.room)
                    self._caption(caption, styles.PICTURE_CAPTION)
                case parts.Diagram(sheets, legends, colouring, enlarged):
                    for sheet in sheets:
                        spare_mm = self._paper.room[1] - self._picture(sheet, sheet.title, *self._paper.room)
                        legend = legends[colouring]
                        self._picture(legend, legend.title, self._paper.room[0], _LEGEND_HEIGHT_MM + spare_mm)
                        self._caption(sheet.title, styles.PICTURE_CAPTION)
                    for piece in enlarged:
                        self._picture(piece, piece.title, *self._paper.room_for_a_part)
                        self._caption(piece.title, styles.PICTURE_CAPTION)
                case parts.Equation(math):
                    add_equation(self._paragraph("", styles.EQUATION), math)
                case parts.Folded(title, folded):
                    self._add([parts.Heading(title), *folded])
                case _:
                    assert_never(part)

    def _paragraph(self, text: str, style: str) -> WordParagraph:
        paragraph = self.document.add_paragraph(style=style)
        if self._follows_a_table and style in ("Normal", "List Bullet"):
            paragraph.paragraph_format.space_before = Mm(3)
        self._follows_a_table = False
        _add_text(paragraph, text)
        return paragraph

    def _caption(self, text: str, style: str) -> None:
        is_table = style != styles.PICTURE_CAPTION
        sequence, numbers = ("Table", self._tables) if is_table else ("Figure", self._pictures)
        before, _, after = translated(tr("Table {number}") if is_table else tr("Figure {number}")).partition("{number}")
        paragraph = self._paragraph(before, style)
        styles.add_field(paragraph, rf"SEQ {sequence} \* ARABIC", str(next(numbers)))
        _add_text(paragraph, after + " – " + text)

    def _grid(self, grid: Grid, widths_mm: tuple[float, ...] = (), row_height_mm: float = 0) -> None:
        if grid.title:
            self._caption(grid.title, "Caption")
        elif self._follows_a_table:  # or Word would make one table of the two
            self._paragraph("", styles.CELL)
        if grid.header or grid.rows:
            add_table(self.document, grid, widths_mm, row_height_mm)
            self._follows_a_table = True
        self._add(map(parts.Note, grid.notes))

    def _picture(self, drawing: Scene | Figure, description: str, most_width_mm: float, most_height_mm: float) -> float:
        """Returns its height in mm."""
        figure = scene_figure(drawing) if isinstance(drawing, Scene) else drawing
        width, height = figure.get_size_inches() * _MM_PER_INCH
        scale, image = min(1.0, most_width_mm / width, most_height_mm / height), io.BytesIO()
        with warnings.catch_warnings():
            warnings.filterwarnings("ignore", "Glyph .* missing from")
            # A picture that is shrunk keeps enough pixels to be read when enlarged.
            figure.savefig(image, format="png", dpi=max(_PRINT_DPI * scale, _LEAST_DPI))
        picture = self._paragraph("", styles.PICTURE).add_run().add_picture(image, Mm(width * scale))
        picture._inline.docPr.set("descr", savable(description))
        return float(height * scale)


def _add_text(paragraph: WordParagraph, text: str) -> None:
    for span, position in parts.spans_of_text(text):
        if span:
            paragraph.add_run(savable(span)).font.subscript = True if position else None
