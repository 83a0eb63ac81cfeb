"""Measures in a sheet: a row for each, or for each element that one inserts or adds."""

from typing import Any, TypeVar

from gridrel.formats.sheets.cells import DASHES, Cell, Row, first_of
from gridrel.formats.sheets.finding import read_tables
from gridrel.formats.sheets.headings import Column, fold
from gridrel.formats.sheets.table import Table
from gridrel.formats.sheets.values import CellReader
from gridrel.formats.tables.handbooks import NAMEPLATE
from gridrel.formats.tables.nameplates import UNIT_NOTES, with_its_usual_unit
from gridrel.formats.tables.prices import Currencies, price_per
from gridrel.formats.tables.vocabulary import COLUMNS, NOTE, kind_named
from gridrel.formats.values import shorten
from gridrel.language import tr
from gridrel.model.changes.measures import MEASURES, Add, Change, Horizon, Insert, Measure, Measures, OpenPoint
from gridrel.model.elements import EQUIPMENT, Chain, Declaration, Edge, Element
from gridrel.model.fields import Record, from_values
from gridrel.model.findings import Findings
from gridrel.model.problems import did_you_mean, join_words, name_some
from gridrel.model.units import NAME, NAMES

R = TypeVar("R", bound=Record)

_EQUIPMENT, _ITS_ID = "equipment", "equipment-id"
_OWN = {
    "kind": Column(NAME, ("action", "вид", "действие", "дія"), names_row=True),
    "id": Column(NAME, ("measure", "name", "обозначение", "мероприятие", "позначення", "захід"), True, names_row=True),
    "each": Column(NAMES, ("element", "elements", "элемент", "элементы", "елемент", "елементи")),
    "each-of-type": Column(NAMES, ("элементы типа", "елементи типу")),
    "cost": Column(price_per(), ("price", "стоимость", "цена", "затраты", "вартість", "ціна", "витрати")),
    "cost-per-year": Column(
        price_per("yr", "год", "рік"),
        ("yearly cost", "стоимость в год", "затраты в год", "ежегодные затраты", "вартість на рік", "щорічні витрати"),
    ),
    "at": Column(Insert.attributes["at"].kind, ("сторона", "бік")),
    _EQUIPMENT: Column(NAME, ("device", "оборудование", "обладнання")),
    _ITS_ID: Column(NAME, ("обозначение оборудования", "позначення обладнання")),
    "years": Column(Horizon.attributes["years"].kind, ("horizon", "расчётный период", "розрахунковий період")),
    "discount-rate": Column(
        Horizon.attributes["discount_rate"].kind, ("ставка дисконтирования", "ставка дисконтування")
    ),
}
_LABELS = {NOTE, *NAMEPLATE, *(field.label for field in Change.attributes.values())}
_COLUMNS = {label: column for label, column in COLUMNS.items() if label in _LABELS} | _OWN
_KINDS: dict[str, type[Record]] = {
    fold(name): kind
    for kind, names in (
        (Change, ("изменить", "изменение", "змінити", "зміна")),
        (Insert, ("вставить", "врезать", "вставити")),
        (Add, ("добавить", "построить", "додати", "збудувати")),
        (OpenPoint, ("точка раздела", "точка разрыва", "точка поділу", "точка розриву")),
        (Horizon, ("мероприятия", "заходи")),
    )
    for name in (kind.tag, *names)
}


def measures_in_sheets(data: bytes, findings: Findings) -> Measures:
    reader = _SheetReader(findings)
    tables = read_tables(data, _COLUMNS, findings)
    for table in tables:
        for row in table.rows:
            reader.take(table, row)
    reader.cells.settle(tables[0].sheet.separator, refuse_points=tables[0].sheet.separator == ";")
    return Measures(tuple(reader.measures), reader.horizon, findings)


class _SheetReader:
    def __init__(self, findings: Findings) -> None:
        self.measures: list[Measure] = []
        self.horizon, self.cells = Horizon(), CellReader(findings)
        self._findings, self._currencies = findings, Currencies(findings)
        self._first_cell: dict[int, Cell] = {}
        findings.cell_of = lambda record, _: self._first_cell[id(record)].problem("", "").element
        self._row: dict[str, tuple[Cell, Any]] = {}
        """What the current row has not yet given up."""

    def take(self, table: Table, row: Row) -> None:
        """A row that repeats the id of the one above adds a further element to that measure."""
        known, self._row = len(self._findings.problems), {}
        for key, heading in table.headings.items():
            if key != NOTE and ((cell := table.cell(row, key)).flaw or (cell.text and cell.text not in DASHES)):
                value = self.cells.read(cell, usual := with_its_usual_unit(key, cell, heading))
                if usual is not heading:
                    named = {"heading": name_some([heading.cell.text]), "names": name_some([cell.text])}
                    self._findings.warnings.append(UNIT_NOTES[usual.unit].format(**named))
                if self._row.setdefault(NAMEPLATE.get(key, key), (cell, value))[0] is not cell:
                    fault = tr("another cell of this row gives its {label}", label=NAMEPLATE.get(key, key))
                    self._findings.problems.append(cell.problem(fault, tr("state it once")))
                if key.startswith("cost"):
                    self._currencies.note(cell, heading.unit)
        self._fill(self.horizon, first_of(row))
        kind = self._kind()
        if kind is None or not issubclass(kind, Measure):
            return
        last = self.measures[-1] if self.measures else None
        name = self._row["id"][1] if "id" in self._row else None
        if not (last and _EQUIPMENT in self._row and "parts" in last.children and name in (None, last.id)):
            self.measures.append(last := from_values(kind, {}))
        self._fill(last, first_of(row))
        if "parts" in last.children and (element := self._equipment()):
            vars(last)["parts"] = _joined(vars(last).get("parts", ()), element, is_added=isinstance(last, Add))
        for key, (cell, _) in self._row.items() if len(self._findings.problems) == known else ():
            self._findings.problems.append(
                cell.problem(tr("{key} does not apply to this row", key=key), tr("leave the cell empty"))
            )
        if len(self._findings.problems) > known:
            self._findings.unreadable.add((id(last), ""))

    def _kind(self) -> type[Record] | None:
        cell, word = self._row.pop("kind", (None, None))
        if cell is None or word is None:
            if _EQUIPMENT in self._row:
                return Insert if self._row.keys() & {"each", "each-of-type"} else Add
            return Change if self._row else None
        if fold(word) not in _KINDS and not word.startswith("#"):
            remedy = did_you_mean(word, MEASURES, tr("use {words}", words=join_words(list(MEASURES), "or")))
            self._findings.problems.append(
                cell.problem(tr("the kind '{word}' is not known", word=shorten(word)), remedy)
            )
        return _KINDS.get(fold(word))

    def _equipment(self) -> Element | None:
        cell, word = self._row.pop(_EQUIPMENT, (None, None))
        if cell is None or word is None:
            return None
        if (kind := kind_named(word)) not in EQUIPMENT:
            remedy = tr("use {words}", words=join_words([one.tag for one in EQUIPMENT], "or"))
            self._findings.problems.append(
                cell.problem(tr("the kind '{word}' is not known", word=shorten(word)), remedy)
            )
            return None
        if _ITS_ID in self._row:
            self._row["id"] = self._row.pop(_ITS_ID)
        return self._fill(from_values(kind, {}), cell)

    def _fill(self, record: R, first: Cell) -> R:
        self._first_cell.setdefault(id(record), first)
        for name, field in record.attributes.items():
            cell, value = self._row.pop(field.label, (first, None))
            if value is not None and vars(record).setdefault(name, value) != value:
                fault = tr("{label} differs from that in a row above", label=field.label)
                self._findings.problems.append(cell.problem(fault, tr("state it once")))
        return record


def _joined(parts: tuple[Declaration, ...], element: Element, *, is_added: bool) -> tuple[Declaration, ...]:
    """A new edge with no ends of its own goes in series with the one above."""
    last = parts[-1] if parts else None
    if is_added and isinstance(element, Edge) and not (element.from_bus or element.to_bus):
        if isinstance(last, Edge):
            first = last.with_changes(from_bus=None, to_bus=None)
            last = Chain(from_bus=last.from_bus or None, to_bus=last.to_bus or None, parts=[first])
        if isinstance(last, Chain):
            return (*parts[:-1], last.with_changes(parts=[*last.parts, element]))
    return (*parts, element)
