"""Tables in the words, symbols and layout of handbooks."""

import pytest

from gridrel.formats.lives import read_lives
from gridrel.model.problems import InputError
from tests.formats.sheets.table_samples import BODY, CLEAN, EXPECTED, HEADER, book, problems, read


def cable(heading, value, others="length;repair-time", values="2;8", first="kind;id;bus;from;to"):
    rows = "bus;A\nbus;B\nsource;S;A\n"
    return read(f"{first};{heading};{others}\n{rows}cable;W;;A;B;{value};{values}\n")


@pytest.mark.parametrize(
    ("heading", "value"),
    [
        ("Частота КЗ, 1/(км·год)", "0,05"),
        ("частота КЗ, 1/км*год", "0,05"),
        ("Частота КЗ на 100 км в год", "5"),
        ("Параметр потока отказов ω, 1/(100 км·год)", "5"),
        ("ω, 1/год на 1 км", "0,05"),
        ("λ, год⁻¹·км⁻¹", "5·10⁻²"),
        ("λ·10⁻³, отк./(км·год)", "50"),
        ("Частота відмов, 1/(км·рік)", "0,05"),
        ("Удельная повреждаемость, 1/год", "0,05"),
        ("Failure rate (f/km-yr)", "0.05"),
        ("failure rate [failures per mile per year]", "0.0804672"),
        ("short-circuit", "0.05 /km/yr"),
        ("ω, 1/год", "5 на 100 км"),
    ],
)
def test_a_rate_per_km(heading, value):
    element = cable(heading, value).elements["W"]
    assert (element.short_circuit_per_km_yr, element.short_circuit_per_yr) == (pytest.approx(0.05), 0)


@pytest.mark.parametrize(
    ("heading", "value", "hours"),
    [
        ("Tв, ч", "16", 16),
        ("Среднее время восстановления Тв, час.", "16", 16),
        ("Тв, 10⁻³ года", "2", 17.52),
        ("время ремонта в минутах", "90", 1.5),
        ("Время ремонта / Repair time (days)", "2", 48),
        ("r (hr)", "5", 5),
        ("MTTR", "1:30", 1.5),
        ("MTTR", "0:01:30", 0.025),
        ("Тв", "1 ч 15 мин", 1.25),
        ("время ремонта, год", "0,01", 87.6),
        ("Час відновлення, год", "16", 16),
        ("Час відновлення", "16 год.", 16),
        ("Час ремонту, хв", "90", 1.5),
    ],
)
def test_a_repair_time(heading, value, hours):
    assert cable(heading, value, "short-circuit", "1").elements["W"].repair_time_h == pytest.approx(hours)


@pytest.mark.parametrize(
    ("heading", "value", "message"),
    [
        ("r", "5", "the heading 'r' may mean repair-time; if it does, add its unit"),
        ("время ремонта, мин", "1:30", "may be hours and minutes, or minutes and seconds"),
        ("время ремонта;потужність", "1 год;", "a year in Russian and an hour in Ukrainian"),
        ("Тв, ч·10³", "1", "unknown unit"),
        ("Тв;Частота отказов оборудования", "1;0,1", "say which rate it is"),
        ("Тв;Аварийность, 1/год", "1;0,1", "say which rate it is"),
        ("Тв;λ", "1;0,1", "both this cell and H5 give its short-circuit"),
    ],
)
def test_what_may_be_read_in_two_ways_is_refused(heading, value, message):
    with pytest.raises(InputError, match=message):
        cable(heading, value, "short-circuit", "1")


def test_a_users_own_symbols_are_left_alone():
    network = cable("r, мм;Нагрузка, %;Ток КЗ, кА", "0,2;70;12", "short-circuit;Тв, ч", "1;8")
    assert network.elements["W"].repair_time_h == 8
    assert network.warnings == ("Columns of net.csv that were not read: 'r, мм', 'Нагрузка, %' and 'Ток КЗ, кА'.",)


@pytest.mark.parametrize(("heading", "value"), [("ТП", "12"), ("No.", "17"), ("Нагрузка", "бытовая")])
def test_a_heading_that_only_looks_like_a_symbol(heading, value):
    assert cable(heading, value, "short-circuit", "0").warnings == (
        f"Columns of net.csv that were not read: '{heading}'.",
    )


def test_a_rate_with_no_mode_is_an_open_circuit_only_on_a_source():
    network = read("вид;id;тип;шина;ω, 1/год;Тв, ч\nтип;T;;;0,3;2\nшина;A;;;0,1;5\nИП;S;;A;0,2;1\nДГУ;G;T;A")
    rates = [(getattr(x, "short_circuit_per_yr", 0), x.open_circuit_per_yr) for x in network.elements.values()]
    assert rates == [(0.1, 0), (0, 0.2), (0, 0.3)]
    assert ["name no failure" in warning for warning in network.warnings] == [True, True]


UKRAINIAN = """\
Вид елемента;Позначення;Вузол;Початок;Кінець;Довжина, м;Питома частота КЗ, 1/рік;Тв, год;Нормально вимкнений;N;P, кВт
Секція шин;1
вузол;ТП Южная
Джерело живлення;grid;1
Кабельна лінія 10 кВ;W1;;1;ТП Южная;850;0,075;16;ні
Вимикач вакуумний;Q1;;1;ТП Южная;;;;так
Споживач;Жильё;ТП Южная;;;;;;;1420;450
"""
TWO_ROWS = "вид;обозначение;шина;Узел;;Длина;Частота КЗ;Время, ч;normally-open;Потребители;Мощность\n"
TWO_ROWS += ";;;начала;конца;м;1/(км·год);ремонта;;шт.;кВт\n"
NUMBERS = ";".join(map(str, range(1, 12))) + "\n"
LAYOUTS = {
    "Ukrainian": (UKRAINIAN, "год is an hour in 'Тв, год'"),
    "two rows": (TWO_ROWS + BODY, ""),
    "two merged rows": (book(TWO_ROWS + BODY, merge=["A1:A2", "B1:B2", "C1:C2", "D1:E1", "I1:I2"]), ""),
    "units above": (";;;;;m;;;;;kW\n" + CLEAN.replace(", m", "").replace(", kW", ""), ""),
    "column numbers": (f"{HEADER}\n{NUMBERS}{BODY}", "Row 2 of net.csv holds column numbers"),
    "numbers, then units": (f"{HEADER}\n{NUMBERS}ед. изм.;;;;;м;;ч;да/нет;;\n{BODY}", "Row 3 of net.csv holds units"),
    "a second page": (f"{HEADER}\n{NUMBERS}" + BODY.replace("load", NUMBERS + "load"), "holds column numbers"),
    "subtotals": (CLEAN.replace("load", "Итого по КЛ;;x;x;x;850\nload") + ";Всього:;;;;850", "row 9 ('Всього:')"),
    "a bare sum": (CLEAN + ";;;;;850;;;;1420;450", "hold totals were left out: row 8"),
    "sections": (CLEAN.replace("source", "1. Питание\nsource").replace("load", ";ТП Южная\nload"), "row 4 ('1. Пит"),
    "a merged section": (book(CLEAN.replace("source", "Фидер 1\nsource"), merge=["A4:K4"]), "row 4 ('Фидер 1')"),
    "a signature": (CLEAN + ";Составил:;;Иванов\nПримечание. Данные за 2024 г.", "row 8 ('Составил:') and row 9"),
    "a position": (CLEAN.replace("normally-open", "Положение").replace("yes", "откл."), "as normal-state"),
    "normally closed": (CLEAN.replace("normally-open", "нормально включен").replace("yes", "нет"), ""),
    "a mark for yes": (CLEAN.replace("yes", "+"), ""),
}


@pytest.mark.parametrize("way", LAYOUTS)
def test_layouts(way):
    content, warning = LAYOUTS[way]
    network = read(content)
    assert network == EXPECTED
    assert warning in " ".join(network.warnings)
    assert bool(warning) == bool(network.warnings)


def test_an_element_is_never_taken_for_a_total_or_a_heading():
    network = read(book("", Шины="id\nСреднее 2\n1\nИтого", other="kind;id;bus\nsource;Total;1\nload;Итого;1"))
    assert list(network.elements) == ["Среднее 2", "1", "Total", "Итого"]
    assert "the row has no kind" in problems(CLEAN + ";W2")[0]


def test_a_unit_in_a_section_is_not_lost_in_silence():
    network = read(CLEAN.replace(", kW", "").replace("load", "Нагрузки, кВт\nload"))
    assert "'Нагрузки, кВт' (A7 of net.csv) was not applied to the column 'power'" in network.warnings[1]


def switch(kind, headings="", values=""):
    return f"kind;id;bus;from;to;{headings}\nbus;A\nbus;B\nsource;S;A\nsource;T;B\n{kind};Q;;A;B;{values}"


@pytest.mark.parametrize(
    ("row", "expected", "warning"),
    [
        (("выключатель", "АВР", "да"), ("breaker", True, True), "normally open, as an automatic transfer: 'Q'"),
        (("выключатель", "АВР", "нет"), ("breaker", False, True), ""),
        (("выключатель", "АВР;нормально отключён", "нет;да"), ("breaker", True, False), ""),
        (("АВР",), ("breaker", True, True), "as an automatic transfer"),
        (("Выключатель нагрузки",), ("disconnector", False, False), ""),
        (("отделитель",), ("disconnector", False, True), "as a sectionaliser"),
        (("секционный выключатель",), ("breaker", False, True), "Taken to be closed, as nothing says"),
        (("breaker", "note", "нормально разомкнут"), ("breaker", False, True), "suggests otherwise: 'Q'"),
        (("Load-break switch", "Normal state", "N.O."), ("disconnector", True, False), ""),
        (("breaker", "Normal state", "closed"), ("breaker", False, True), ""),
    ],
)
def test_switches(row, expected, warning):
    network = read(switch(*row))
    found = network.elements["Q"]
    assert (found.tag, found.normally_open, found.is_automatic) == expected
    assert [warning in given for given in network.warnings] == [True] * bool(warning)


@pytest.mark.parametrize(
    ("row", "message"),
    [
        (("breaker", "АВР;normally-open", "да;нет"), "cell F6: it means that normally-open is yes, but G6 says"),
        (("breaker", "normal state", "1"), "cell F6: '1' does not say whether the switch is open"),
        (("cable", "normal state", "open"), "cell F6: cable 'Q': normally-open"),
    ],
)
def test_switches_in_doubt(row, message):
    (problem,) = problems(switch(*row))
    assert message in problem


@pytest.fixture
def lives(tmp_path):
    def of(text):
        (tmp_path / "t.csv").write_text(text, "utf-8")
        return read_lives(tmp_path / "t.csv")

    return of


@pytest.mark.parametrize(
    "text",
    [
        "№;Агрегат;Наработка;Отказ\n;;тыс. ч;\n1;2;3;4\nЦех 1\n1;Н1;0,1;+\n2;Н2;0,25;+\n;Итого;0,35\n3;Н3;0,9;-\n",
        "Напрацювання, год;Чи сталася відмова?\n100;так\n250;так\n900;ні\n",
        "t, ч;Результат\n100;отказ\n250;отказал\n900;в эксплуатации\n1250\n",
        "unit;time;Still in service\nA;100;no\nB;250;no\nC;900;yes\nMean;416,7\n",
    ],
    ids=["a form", "Ukrainian", "words", "a question"],
)
def test_lives(lives, text):
    assert lives(text)[:2] == ((100, 250), (900,))


@pytest.mark.parametrize(
    ("text", "failures"),
    [
        ("№;time\n1;2\n2;5\n", (2, 5)),
        ("№;time\n1;2\n1;5\n", (5,)),
        ("time\n1\n2\n3\n", (1, 2, 3)),
        ("time\n1 d", (24,)),
        ("time;unit;note\n2;1;new\n70;Pump;\n", (70,)),
        ("№;unit;time\n1;Pump;2\n2;Fan;7\n", (2, 7)),
    ],
)
def test_small_numbers_may_be_data(lives, text, failures):
    assert lives(text).failures_h == failures


def test_the_number_of_a_single_column_is_doubted(lives):
    assert lives("time\n1\n8040\n900\n").warnings == ["The time 1 in A2 was read, but may be a column's number."]


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("time;Без отказа\n1;да\n5;нет\n", "'Без отказа' may say which units failed"),
        ("unit;time\nPump 1;5\nPump 2\n", "cell B3: time is empty"),
        ("unit;time\na;5\nРаботающие\nb;9\n", "seems to head units that have not failed"),
        ("time;Количество\n5;3\n9;1\n", "seems to count units"),
        ("time\n5\nНет данных\n", "cell A3"),
    ],
    ids=range(5),
)
def test_lives_in_doubt(lives, text, message):
    with pytest.raises(InputError, match=message):
        lives(text)


@pytest.mark.parametrize("symbol", ["Iдоп, А", "Iном", "Тi"])
def test_a_latin_letter_in_a_symbol_does_not_make_a_table_ukrainian(symbol):
    assert cable(f"Частота КЗ, 1/год;{symbol}", "0,05;").elements["W"].short_circuit_per_yr == 0.05
