"""Read the columns of a nameplate or a cable list: Iдоп, Sном, cos φ, uк, r0, x0, Uном and Pmax.

Such tables are made for other ends, and fill these columns in rows that have no use for them. So unlike gridrel's own
columns, they are passed over where they do not apply.
"""

import re
from collections import defaultdict
from collections.abc import Sequence

from gridrel.formats.sheets.cells import Cell
from gridrel.formats.sheets.headings import Heading
from gridrel.formats.sheets.values import number_and_unit
from gridrel.formats.tables.entries import Entry
from gridrel.formats.tables.handbooks import CURRENTS, NAMEPLATE, U_K
from gridrel.formats.xml.vocabulary import FIELDS
from gridrel.language import tr
from gridrel.model.elements import Bus, Transformer, Type
from gridrel.model.findings import Findings
from gridrel.model.problems import name_some

_OF_IMPEDANCES = ("resistance-per-km", "reactance-per-km")
_NOT_READ = tr("Values under {heading} were not read for {names}, which cannot use them.")
_NO_VOLTAGE = tr("Values under {heading} were not read for {names}. To use them, state the voltage of a bus.")
_ZERO = tr("A 0 under {heading} was taken for an empty cell: {names}.")
UNIT_NOTES = {
    "A": tr("Numbers with no unit under {heading} were read as amperes: {names}."),
    "%": tr("Numbers with no unit under {heading} were read as per cent: {names}."),
}


def is_zero(cell: Cell) -> bool:
    return re.fullmatch(r"0+(?:[.,]0*)?(?:[eE][-+]?[0-9]+)?", number_and_unit(cell)[0]) is not None


def with_its_usual_unit(key: str, cell: Cell, heading: Heading) -> Heading:
    """A bare current is in amperes, and a bare u_k of 1 or more in per cent."""
    if key not in (*CURRENTS, U_K) or heading.unit:
        return heading
    number, unit = number_and_unit(cell)
    if unit or (key == U_K and not re.match("[1-9]", number)):
        return heading
    return heading._replace(unit="%" if key == U_K else "A")


def with_nameplates(entries: Sequence[Entry], findings: Findings) -> list[Entry]:
    """The entries with those values in the columns of the file format."""
    if not any(key in entry.cells for entry in entries for key in NAMEPLATE):
        return list(entries)
    has_voltage = any(
        NAMEPLATE.get(key, key) == "voltage" for entry in entries if entry.kind in (Bus, Type) for key in entry.cells
    )
    notes: dict[tuple[str, str], list[str]] = defaultdict(list)
    read = []
    for entry in entries:
        for key in [key for key in NAMEPLATE if key in entry.cells]:
            cell, heading, label = entry.cells[key], entry.table.headings[key], NAMEPLATE[key]
            note = ""
            if not _applies(entry, key):
                note = "" if is_zero(cell) else _NOT_READ
            elif is_zero(cell):
                note = _ZERO
            elif not has_voltage and (key in CURRENTS or label in _OF_IMPEDANCES):
                note = _NO_VOLTAGE
            else:
                if (usual := with_its_usual_unit(key, cell, heading)) is not heading:
                    note, heading = UNIT_NOTES[usual.unit], usual
                entry = entry.with_cell(label, cell, heading)
            entry = entry.without(key)
            if note:
                notes[note, heading.cell.text].append(entry.label)
        read.append(entry)
    for (note, text), names in notes.items():
        findings.warnings.append(note.format(heading=name_some([text]), names=name_some(names)))
    return read


def _applies(entry: Entry, key: str) -> bool:
    label = NAMEPLATE[key]
    if entry.kind is None or label not in FIELDS[entry.kind] or label in entry.cells:
        return False
    if key in CURRENTS or label in _OF_IMPEDANCES:
        return entry.kind is not Transformer
    if key == U_K:
        return not entry.cells.keys().isdisjoint(("rating", "type")) or entry.kind is Type
    return True
