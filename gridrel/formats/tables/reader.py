"""Read a network from the rows of a CSV file or a workbook."""

import re
from collections.abc import Sequence
from contextlib import suppress
from typing import Any, cast

from gridrel.formats.files.disk import SIZE_LIMIT
from gridrel.formats.models import ModelReader
from gridrel.formats.named_sources import with_named_sources
from gridrel.formats.read_options import ReadOptions
from gridrel.formats.sheets.cells import DATE, Cell
from gridrel.formats.sheets.conversions import SHOWN_DATE
from gridrel.formats.sheets.headings import Heading, fold
from gridrel.formats.sheets.units import GOD
from gridrel.formats.sheets.values import CellReader, flag_in, number_and_unit
from gridrel.formats.tables.blocks import assembled
from gridrel.formats.tables.chains import Member
from gridrel.formats.tables.entries import Entry, entries
from gridrel.formats.tables.layout import find_tables
from gridrel.formats.tables.model_cell import model_texts
from gridrel.formats.tables.nameplates import is_zero, with_nameplates
from gridrel.formats.tables.names import name_in
from gridrel.formats.tables.own_columns import without_own
from gridrel.formats.tables.prices import PRICES, Currencies
from gridrel.formats.tables.shorthand import spelt_out
from gridrel.formats.tables.vocabulary import ATTRIBUTES, CHAIN, FORMAT, IN_BLOCK, MODEL, POSITION
from gridrel.formats.values import ValueReader, quote
from gridrel.formats.xml.vocabulary import FIELDS, FORMAT_VERSION, holders_of
from gridrel.language import tr, with_advice
from gridrel.model.blocks.records import Placement, Typed
from gridrel.model.elements import Bus, Chain, Edge, Element, Link, Settings, Source, Type
from gridrel.model.fields import Record, from_values
from gridrel.model.findings import Findings
from gridrel.model.network import Network, build_network
from gridrel.model.problems import InputError, Problem, join_words, name_some
from gridrel.model.units import NAME, BadValueError, Flag, Quantity, ValueKind

_PERCENT = tr("is formatted as a percentage"), tr("set the cell's format to General, and check its value")
_HOLDERS = {
    IN_BLOCK: tr("the elements and placements in a block"),
    CHAIN: tr("a branch or a switch"),
    POSITION: tr("a part of a chain"),
    MODEL: tr("equipment or a type"),
}

_NO_OPTIONS = ReadOptions()


def read_table_network(data: bytes, file: str, limit: int = SIZE_LIMIT, options: ReadOptions = _NO_OPTIONS) -> Network:
    """The network in a workbook or a CSV file. Raises InputError with everything that is wrong with it."""
    findings = Findings(file)
    tables = find_tables(data, findings, limit, options.variants)
    # Under a faulty header every row would have faults that are only its consequences.
    is_laid_out = not findings.problems
    rows = [entry for table in tables for entry in entries(table, findings)]
    _check_version(rows, findings)
    problems, warnings = findings.problems, findings.warnings
    first_error = None if is_laid_out else InputError(*problems)
    error = first_error
    while True:
        if error:
            if (spared := without_own(rows, error.problems)) is None or (spared[0] == rows and not problems):
                raise first_error or error
            rows, problems, warnings = spared[0], [], warnings + spared[1]
        findings = Findings(file)
        findings.problems, findings.warnings = list(problems), list(warnings)
        try:
            return _network(rows, tables[0].sheet.separator, findings, options)
        except InputError as raised:
            error = raised
            first_error = first_error or raised


def _network(rows: Sequence[Entry], separator: str, findings: Findings, options: ReadOptions) -> Network:
    rows = with_nameplates(rows, findings)
    settings, declarations = _Reader(findings).read(spelt_out(rows, findings), separator)
    try:
        declarations = with_named_sources(declarations, options, tr("a table"), findings, also_used=("variants",))
        return build_network(declarations, settings, findings, values_checked=True)
    except InputError as error:
        raise InputError(*sorted(error.problems, key=_place)) from None


def _place(problem: Problem) -> tuple[str, int, int, str]:
    match = re.match(r"(.*?)cell ([A-Z]+)([0-9]+)", problem.element)
    return (match[1], int(match[3]), len(match[2]), match[2]) if match else ("", 0, 0, "")


def _check_version(rows: Sequence[Entry], findings: Findings) -> None:
    for cell in (entry.cells[FORMAT] for entry in rows if entry.kind is Settings and FORMAT in entry.cells):
        stated = quote(FORMAT, cell.text)
        if re.fullmatch(r"[0-9]+([.,][0-9]+)?", cell.text) and float(cell.text.replace(",", ".")) > FORMAT_VERSION:
            # Nothing else is reported: what looks like a fault may be a feature of that format.
            fault = tr(
                "{stated} is newer than the format {format_version} that this gridrel reads",
                stated=stated,
                format_version=FORMAT_VERSION,
            )
            raise InputError(cell.problem(fault, tr("upgrade gridrel")))
        if not re.fullmatch(rf"{FORMAT_VERSION}([.,]0+)?", cell.text):
            findings.problems.append(
                cell.problem(
                    tr("{stated} is not a known format", stated=stated),
                    tr("write {format_version}", format_version=FORMAT_VERSION),
                )
            )


class _Reader:
    def __init__(self, findings: Findings) -> None:
        self.findings = findings
        self.cells = CellReader(findings)
        self.currencies = Currencies(findings)
        self.model_values = ValueReader(findings)
        self.models = ModelReader(findings, self.model_values)
        # Holding on to each record keeps its id from being used again.
        self.entries: dict[int, tuple[Record, Entry]] = {}
        self.chains: list[Member] = []
        self.parts: list[Member] = []
        self.in_block: dict[int, str] = {}
        self.dates: list[Cell] = []
        self.titles: list[Cell] = []
        self.default_units: dict[str, str] = {}
        findings.cell_of = self._cell_of

    def read(self, rows: Sequence[Entry], separator: str) -> tuple[Settings, list[Typed]]:
        records = [record for entry in rows for record in self._records(entry)]
        self.cells.settle(separator)
        self.model_values.settle_commas()
        records = assembled(records, self.chains, self.parts, self.in_block, self.findings)
        self._warn()

        settings, *others = [record for record in records if isinstance(record, Settings)] or [Settings()]
        for other in others:
            self.findings.add(
                other,
                tr("there is already a {mention}", mention=self.findings.mention(settings)),
                tr("keep one such row"),
            )
        return settings, [cast(Typed, record) for record in records if not isinstance(record, Settings)]

    def _warn(self) -> None:
        if taken := [
            tr("'{heading}' in {unit}", heading=heading, unit=unit)
            for heading, unit in self.default_units.items()
            if unit
        ]:
            self.findings.warnings.append(tr("Numbers with no unit were read under {words}.", words=join_words(taken)))
        if self.dates:
            self.findings.warnings.append(
                with_advice(
                    tr(
                        "Names that look like dates were kept as they are: {names}. Excel turns a name such as 1-2"
                        " into a date, unless an apostrophe stands before it.",
                        names=name_some(cell.text for cell in self.dates),
                    )
                )
            )
        if self.titles:
            self.findings.warnings.append(
                tr(
                    "Elements are named by their id, so these were not read: {names}.",
                    names=name_some(c.text for c in self.titles),
                )
            )

    def _cell_of(self, record: Record, field: str) -> str:
        _, entry = self.entries[id(record)]
        return (
            entry.cell(record.attributes[field].label if field in record.attributes else field).problem("", "").element
        )

    def _records(self, entry: Entry) -> list[Record]:
        if entry.kind is not None:
            return [self._record(entry.kind, entry)]
        # Declare whatever a row of this shape may have been meant as, so that its neighbours are not blamed.
        keys = entry.cells.keys()
        kinds: tuple[type[Record], ...] = (Bus, Type) if "id" in keys else ()
        if keys & {"from", "to", CHAIN}:
            kinds = (Link,)
        elif "bus" in keys:
            kinds = (Source,)
        return [self._stand_in(kind, entry) for kind in kinds]

    def _new(self, kind: type[Record], entry: Entry) -> Record:
        record = from_values(kind, {})
        self.entries[id(record)] = record, entry
        self.findings.lines[id(record)] = next(iter(entry.row.values())).line
        if IN_BLOCK in entry.cells and isinstance(record, Element | Placement):
            self.in_block[id(record)] = self._value(entry, IN_BLOCK, NAME) or entry.cells[IN_BLOCK].text
        return record

    def _stand_in(self, kind: type[Record], entry: Entry) -> Record:
        record = self._new(kind, entry)
        self.findings.excused.add(id(record))
        for label, name in FIELDS[kind].items():
            self.findings.unreadable.add((id(record), name))
            if label in entry.cells and kind.attributes[name].kind is NAME and label != "type":
                vars(record)[name] = name_in(entry.cells[label])
        if CHAIN in entry.cells and "from" not in entry.cells:
            self._join_chain(record, entry)
        return record

    def _record(self, kind: type[Record], entry: Entry) -> Record:
        record = self._new(kind, entry)
        fields, values = FIELDS[kind], vars(record)
        if kind is Settings and "name" not in entry.cells:
            fields = fields | {"id": "name"}
        others = []
        for key in entry.cells:
            if (name := fields.get(key)) is None:
                others.append(key)
            elif (value := self._value(entry, key, kind.attributes[name].kind)) is not None:
                values[name] = value
            else:
                self.findings.unreadable.add((id(record), name))
                if kind.attributes[name].kind is NAME:
                    values[name] = entry.cells[key].text
        # These come last, so that a problem can name the id wherever it stands.
        if kind is Chain:
            label = self._value(entry, CHAIN, NAME) if CHAIN in others else values.get("id")
            self.chains.append(Member(record, label or "", entry.cell(CHAIN)))
        for key in others:
            self._read_other(record, entry, key)
        return record

    def _read_other(self, record: Record, entry: Entry, key: str) -> None:
        is_part = isinstance(record, Edge) and CHAIN in entry.cells
        if key == IN_BLOCK and id(record) in self.in_block:
            return
        if key == CHAIN and is_part:
            self._join_chain(record, entry)
        elif key == MODEL and MODEL in record.children:
            self._read_model(record, entry)
        elif key == "name":
            self.titles.append(entry.cells[key])
        elif (key, type(record)) not in ((CHAIN, Chain), (FORMAT, Settings)) and not (key == POSITION and is_part):
            self._report_misfit(record, entry.cells[key], key)

    def _join_chain(self, record: Record, entry: Entry) -> None:
        cell, position = entry.cells[CHAIN], None
        if POSITION in entry.cells and (position := self._value(entry, POSITION, ATTRIBUTES[POSITION].kind)) is None:
            self.findings.unreadable.add((id(record), POSITION))
        self.parts.append(Member(record, self._value(entry, CHAIN, NAME) or cell.text, cell, position))

    def _read_model(self, record: Record, entry: Entry) -> None:
        cell = entry.cells[MODEL]
        try:
            if cell.flaw:
                raise BadValueError(*cell.flaw)
            if entry.table.headings[MODEL].ukrainian and GOD.search(cell.text):
                raise BadValueError(tr("has год, which a model would take for a year"), tr("write h or yr"))
            self.models.read(record, model_texts(name_in(cell)), cell.line)
        except BadValueError as bad:
            self.cells.refuse(cell, entry.table.headings[MODEL], bad)

    def _report_misfit(self, record: Record, cell: Cell, key: str) -> None:
        if cell.flaw:
            self.cells.refuse(cell, Heading(key, cell, NAME), BadValueError(*cell.flaw))
            return
        # People fill a whole column with 0 or no, which says nothing where the column does not apply.
        with suppress(BadValueError):
            if flag_in(cell) is False or is_zero(cell) or not ATTRIBUTES[key].kind.parse(cell.word):
                return
        holders = _HOLDERS.get(key) or join_words(holders_of(key), "or") or Settings.tag
        fault = tr("{quote} does not apply to it", quote=quote(key, cell.text))
        self.findings.add(record, fault, tr("empty the cell: the column is for {holders}", holders=holders), key)

    def _value(self, entry: Entry, key: str, kind: ValueKind) -> Any:
        """None if the cell has no usable value, which is then a problem."""
        cell, heading = entry.cells[key], entry.table.headings[key]
        if cell.flaw == DATE and key == "report-date":
            return cell.text
        if cell.flaw or isinstance(kind, Quantity | Flag):
            if isinstance(kind, Quantity) and not cell.flaw:
                if key == "rating":
                    cell = cell._replace(text=cell.text.removeprefix("'"))
                if cell.unit == "%" and "%" not in kind.factors:
                    cell = cell._replace(text=f"{cell.text}%", flaw=_PERCENT)
                elif cell.number is None and SHOWN_DATE.fullmatch(cell.text):
                    cell = cell._replace(flaw=DATE)
            if heading.lacks_unit and heading.cell.text not in self.default_units and not number_and_unit(cell)[1]:
                # Whoever uses the format's own word for a column has seen its unit.
                is_own = fold(heading.cell.text).startswith(fold(key))
                self.default_units[heading.cell.text] = "" if is_own else getattr(kind, "unit", "")
            if key in PRICES:
                if (price := self.cells.read(cell, heading)) is not None:
                    self.currencies.note(cell, heading.unit)
                return price
            return self.cells.read(cell, heading if heading.kind is kind else heading._replace(kind=kind))
        if key == "id" and not cell.sheet and entry.kind is not Settings and SHOWN_DATE.fullmatch(cell.text):
            self.dates.append(cell)
        try:
            return kind.parse(name_in(cell))
        except BadValueError as bad:
            self.cells.refuse(cell, heading, bad)
            return None
