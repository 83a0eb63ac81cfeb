"""What only a workbook can say: formats, strokes, hidden rows and formulas, in each kind of file."""

import datetime
import io
import zipfile
from pathlib import Path

import openpyxl
import pytest

from gridrel.formats.read_options import ReadOptions
from gridrel.formats.sheets.workbooks import workbook_sheets
from gridrel.formats.sheets.workbooks.number_formats import shown_number
from gridrel.formats.tables import read_table_network
from gridrel.model.problems import InputError
from tests.formats.sheets.table_samples import CLEAN, EXPECTED, book, problems, read, saved
from tests.formats.sheets.test_sheets import edited

HERE = Path(__file__).parent


# marks.xlsx as LibreOffice saves it in each format.
@pytest.mark.parametrize("suffix", ["xlsx", "xls", "ods"])
def test_every_kind_of_file_shows_the_same(suffix):
    data = (HERE / f"marks.{suffix}").read_bytes()
    network = read_table_network(data, "f")
    assert list(network.elements) == ["ПС", "ТП 1", "Сеть", "W1", "W2", "Q1", "Дома", "Цех"]
    one, two, tie, homes, works = list(network.elements.values())[3:]
    assert (one.length_km, one.repair_time_h, one.short_circuit_per_km_yr) == (0.85, 1.5, pytest.approx(0.075))
    assert (two.tag, two.length_km, two.repair_time_h) == ("cable", 2, 30)
    assert (tie.normally_open, tie.stuck_probability) == (True, 0.02)
    assert (homes.power_mw, works.power_mw) == (0.45, 1.5)
    assert [warning.replace(" of sheet 'Схема' of f", "") for warning in network.warnings] == [
        "Hidden sheets of f were not read: 'Ошибки'.",
        "Rows that are struck out were left out: row 7 ('W0').",
        "Hidden rows were read like the others: row 8 ('Q1').",
        "Hidden columns were read like the others: 'stuck-probability'.",
        "Struck-out cells were read, as their rows are not: F6 ('2').",
        "Times such as '1:30' and '30:00' were read as hours and minutes.",
    ]
    with pytest.raises(InputError) as caught:
        read_table_network(data, "f", options=ReadOptions(variants=("Ошибки",)))
    faults = {problem.element[-2:]: problem.fault for problem in caught.value.problems}
    assert faults.keys() == {"D2", "E2", "F2"}
    assert "is a spreadsheet error" in faults["D2"]
    assert "holds more than it shows" in faults["E2"]
    assert "is a date" in faults["F2"]


@pytest.mark.parametrize(
    ("code", "value", "shown"),
    [
        (r'_-* #,##0\ "kW"_-;\-* #,##0\ "kW"_-', 400, (400, "kW")),
        (r"[Blue]0.0\ \к\В\т", 400, (400, "кВт")),
        ("#,##0 [$кВт-419]", 400, (400, "кВт")),
        ('General" м"', 3, (3, "м")),
        ('0.00E+00" 1/ч"', 2e-6, (2e-6, "1/ч")),
        ('"kW "0', 400, (400, "kW")),
        ('"№"0', 4, (4, "")),
        ('0," kW"', 400_500, (400.5, "kW")),
        ('[>=1000]0.0," MW";0" kW"', 400, (400, "kW")),
        ('0" a;b"', 1, (1, "a;b")),
        ("#,##0.00_);(#,##0.00)", 1.5, (1.5, "")),
        ("# ?/?", 1.5, (1.5, "")),
        ('0" %"', 2, (2, "%")),
    ],
)
def test_number_formats(code, value, shown):
    assert shown_number(value, code) == shown


@pytest.mark.parametrize(
    ("cells", "formats", "message"),
    [
        ({"F5": datetime.time(1, 30)}, {}, 'length="1:30:00" is a time'),
        ({"B5": datetime.time(1, 2)}, {"B5": "h:mm"}, 'id="1:02" is a time'),
        ({"H5": 0.5}, {"H5": "d-mmm"}, "is a date"),
        ({"H5": 0.0625}, {"H5": "mm:ss"}, "holds more than it shows"),
        ({}, {"K7": '0" кВА"'}, "unknown unit 'кВА'"),
    ],
)
def test_formats_that_change_the_meaning(cells, formats, message):
    (problem,) = problems(book(cells=cells, formats=formats))
    assert message in problem


@pytest.mark.parametrize(
    ("stored", "is_refused"),
    [(b' t="str"><f>1</f>', True), (b'><f t="shared" si="0"/>', True), (b' t="str"><f>""</f><v></v>', False)],
)
def test_a_formula_whose_result_is_empty_text_has_one(stored, is_refused):
    data = edited(book(cells={"C5": "=1"}), rb"><f>1</f>(<v ?/>|<v></v>)", stored)
    data = edited(data, b'fullCalcOnLoad="1"', b"")
    assert "no saved result" in problems(data)[0] if is_refused else read(data) == EXPECTED


def test_an_ods_formula_with_no_result():
    data = edited((HERE / "marks.ods").read_bytes(), rb'(table:formula="of:=0.15/2")[^>]*>.*?</text:p>', rb"\1>")
    assert 'cell G5: short-circuit-per-km="=…" is a formula with no saved result' in problems(data)[0]


def test_empty_formatted_rows_are_not_parsed_and_do_not_count_against_the_limit():
    empty = b"".join(b'<row r="%d"><c r="A%d" s="0"/><c r="B%d" s="0"/></row>' % (n, n, n) for n in range(9, 200_000))
    last = b'<row r="200000"><c r="A200000"><v>7</v></c></row>'
    data = edited(book(), rb"</sheetData>", empty + last + b"</sheetData>")
    (sheet,) = workbook_sheets(data, "f", limit=len(empty) // 4)
    assert [row[1].row for row in sheet.rows] == [*range(1, 8), 200_000]


def test_repeated_cells_count_against_the_limit():
    repeated = b'<table:table-row table:number-rows-repeated="9000000">'
    with pytest.raises(InputError, match="more than the limit"):
        read(edited((HERE / "marks.ods").read_bytes(), b"<table:table-row [^>]*>", repeated))


def test_a_struck_out_id_strikes_the_row():
    workbook = openpyxl.load_workbook(io.BytesIO(book(CLEAN + "fuse;F;;1;ТП Южная")))
    workbook.active["B8"].font = openpyxl.styles.Font(strike=True)
    assert read(saved(workbook)) == EXPECTED


def test_another_kind_of_document_is_named():
    stream = io.BytesIO()
    with zipfile.ZipFile(stream, "w") as archive:
        archive.writestr("mimetype", "application/vnd.oasis.opendocument.text")
    assert "but no .xlsx, .xls or .ods workbook" in problems(stream.getvalue())[0]
