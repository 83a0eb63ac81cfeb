"""`gridrel plan` as a user runs it. The expected figures are worked by hand."""

import json
from pathlib import Path

import pytest

import gridrel
from gridrel.formats.measures import read_measures
from gridrel.studies.planning import scoring, search

# A fault on W puts L out until S is open and T is closed, so neither is worth anything without the other.
NETWORK = """<network format="1" switching-time="2">
  <bus id="A"/><bus id="B"/><bus id="C"/><source id="grid" bus="A"/>
  <chain from="A" to="B">
    <breaker id="Q"/><cable id="W" short-circuit="0.5" repair-time="10"/><disconnector id="S"/>
  </chain>
  <source id="other" bus="C"/>
  <disconnector id="T" from="B" to="C" normally-open="true"/>
  <load id="L" bus="B" customers="10" power="1" cost-per-kwh="0.01" {limit}/>
</network>"""
MEASURES = """<measures years="2" discount-rate="25 %">
  <change id="remote" each="S T" cost="1.56" cost-per-year="1" switching-time="6 min"/>
  <change id="joints" each="W" cost="2" short-circuit="0.4"/>
</measures>"""
SHEET = """Вид;Мероприятие;Элементы;Стоимость, руб;Затраты в год;Время переключения, мин;Частота КЗ;years;discount-rate
изменить;remote;S T;1,56;1;6;;2;25 %
изменить;joints;W;2;;;0,4;;
"""


@pytest.fixture
def plan(cli):
    def run(options, measures=MEASURES, limit="", name="m.xml"):
        Path("n.xml").write_text(NETWORK.format(limit=limit), "utf-8")
        Path(name).write_text(measures, "utf-8")
        return cli(f"plan n.xml {name} {options}")

    return run


def chosen(outcome):
    return sorted((one["measure"], one["element"]) for one in json.loads(outcome.out)["chosen"])


@pytest.mark.parametrize(("name", "measures"), [("m.xml", MEASURES), ("m.csv", SHEET)], ids=["xml", "sheet"])
def test_two_measures_that_work_only_together_beat_the_greedy_one(plan, cli, name, measures):
    outcome = plan("--budget 6 --format json -o out.xml", measures, name=name)
    data = json.loads(outcome.out)
    assert chosen(outcome) == [("remote", "S"), ("remote", "T")]
    assert data["optimal"]
    assert data["cost"] == pytest.approx(2 * (1.56 + 1 / 1.25 + 1 / 1.25**2))
    assert [one["gain"] for one in data["chosen"]] == pytest.approx([0.95, 0.95])
    assert [x for point in data["frontier"] for x in point.values()] == pytest.approx([0, 1, 2, 0.8, 6, 0.05])
    assert data["after"] == json.loads(cli("analyze out.xml --format json").out)["system"]


def test_the_least_total_cost(plan):
    # An hour a year costs 10 × 1.44. Nothing: 14.4; joints: 2 + 11.52; remote: 6 + 0.72; all: 8 + 0.576.
    data = json.loads(plan("--minimize total-cost --format json").out)
    assert data["frontier"][-1] == pytest.approx({"cost": 6, "value": 6.72})
    assert data["cost"] == pytest.approx(6)


def test_the_cheapest_set_that_meets_a_limit_or_a_category(plan):
    assert chosen(plan("--meet-limits --format json", limit='max-unavailability="0.9"')) == [("joints", "W")]
    transfer = """<measures><change id="joints" each="W" cost="2" short-circuit="0.4"/>
      <insert id="breaker" each="W" at="to" cost="4"><breaker/></insert>
      <add id="ats" cost="9"><breaker from="C" to="B" normally-open="true" automatic="true"/></add></measures>"""
    outcome = plan("--meet-limits --format json", transfer, limit='category="I"')
    assert (outcome.status, chosen(outcome)) == (0, [("ats", None), ("breaker", "W")])


def test_limits_that_cannot_be_met_show_the_closest(plan):
    outcome = plan("--meet-limits", limit='max-unavailability="0.01"')
    assert outcome.status == 3
    assert "No set of these measures meets" in outcome.out
    assert "U, h/yr  0.04000" in outcome.out
    outcome = plan("--meet-limits --budget 5 --format json", limit='max-unavailability="0.1"')
    assert (outcome.status, chosen(outcome)) == (3, [("joints", "W")])
    assert "within the budget" in outcome.err


def test_every_fault_of_the_measures_is_reported_with_its_line(plan):
    outcome = plan(
        "--budget 5",
        """<measures>
        <change id="a" each="S9" cost="1" switching-time="1"/>
        <change id="b" each="S" cost="-1" switching-time="1"/>
        <change id="c" each="S" cost="1" normally-open="true"/>
        <change id="d" each="W" cost="1" switching-time="1"/>
        <open-point id="e" each="S" cost="1"/>
        <add id="f" cost="1"><breaker id="Q" from="A" to="B"/></add>
        <chnage id="g"/>
        <insert id="h" each="L" cost="1"><fuse/></insert></measures>""",
    )
    faults = "no element 'S9'", "is negative", "has no supply", "has no switching-time", "not a normally open"
    faults += "'Q' already", "did you mean 'change'", "has no ends"
    lines = outcome.err.splitlines()
    assert outcome.status == 2
    assert lines[-1] == "8 problems."
    for number, (line, fault) in enumerate(zip(lines, faults, strict=False), 2):
        assert line.startswith(f"m.xml:{number}: ")
        assert fault in line
    assert "cell A3: change 'joints'" in plan("", SHEET.replace(";W;", ";W9;"), name="m.csv").err


def test_a_bad_request_is_refused_before_the_search(plan):
    for options in "--budget -1", "--meet-limits", "-o m.xml", "-o x.txt", "-o -", "--plot no/x.png", "--report r.csv":
        assert plan(options)[:2] == (2, "")


def test_ctrl_c_gives_the_best_plan_so_far(plan, monkeypatch):
    score = scoring.Trial.score

    def until_pairs(trial, choice):
        if len(choice) > 1:
            raise KeyboardInterrupt
        return score(trial, choice)

    monkeypatch.setattr(search, "_JOB", 0)
    monkeypatch.setattr(scoring.Trial, "score", until_pairs)
    outcome = plan("--budget 6 --format json")
    assert (outcome.status, chosen(outcome)) == (130, [("joints", "W")])
    assert not json.loads(outcome.out)["optimal"]


def test_workers_give_the_same_plan(monkeypatch):
    monkeypatch.setattr(search, "AT_ONCE", 0)
    monkeypatch.setattr(search, "PROOF", 0)
    monkeypatch.setattr(search, "SPARE", 0)
    alone, shared = (gridrel.plan(gridrel.example("rbts-bus2"), budget=3, workers=n).to_dict() for n in (None, 2))
    assert alone == shared
    assert len(alone["chosen"]) == 3 == alone["cost"]
    assert not alone["optimal"]


def test_pictures_and_the_report_show_the_plan(plan):
    assert plan("--budget 6 --plot c.svg --diagram d.svg --report r.html --language ru").status == 0
    page = Path("r.html").read_text("utf-8")
    assert "План мероприятий" in page
    assert "remote: T" in page
    assert "0,9500" in page
    assert "remote: S" in Path("d.svg").read_text("utf-8")
    assert "бюджет" in Path("c.svg").read_text("utf-8")


def open_loops(count, rating):
    """In each, a load of 1 MW has SAIFI 0.5 from A, and would have 0.1 from R."""
    loops = "".join(
        f"""<bus id="B{n}"/><load id="L{n}" bus="B{n}" power="1" customers="{n}"/><chain from="A" to="B{n}">
        <breaker id="Q{n}"/><cable id="W{n}" short-circuit="0.5" repair-time="10"/><disconnector id="S{n}"/></chain>
        <chain from="R" to="B{n}"><breaker id="P{n}"/><cable id="X{n}" short-circuit="0.1" repair-time="10"/>
        <disconnector id="T{n}" normally-open="true"/></chain>"""
        for n in range(1, count + 1)
    )
    sources = f'<bus id="A"/><bus id="R"/><source id="grid" bus="A"/><source id="weak" bus="R" rating="{rating}"/>'
    Path("n.xml").write_text(f'<network format="1">{sources}{loops}</network>')


MOVE = '<open-point id="move" each="T1" cost="1"/>'
UPRATE = '<change id="uprate" each="weak" cost="1" rating="0.9"/>'


@pytest.mark.parametrize(
    ("rating", "more", "options", "saifi", "saved"),
    [
        (1, "", "", 0.1, 1),
        (0.8, "", "", 0.5, 0.8),
        (0.8, "", "--rating-factor 1.3", 0.1, 0.8),
        (0.8, "", "--ignore-ratings", 0.1, 0.8),
        (0.5, UPRATE, "", 0.5, 0.5),
        (0.5, UPRATE, "--rating-factor 1.3", 0.1, 0.9),
    ],
)
def test_a_plan_overloads_nothing_and_is_saved_with_the_stated_ratings(cli, rating, more, options, saifi, saved):
    open_loops(1, rating)
    Path("m.xml").write_text(f"<measures>{MOVE}{more}</measures>")
    data = json.loads(cli(f"plan n.xml m.xml --minimize saifi --format json -o out.xml {options}").out)
    assert data["after"]["saifi"] == pytest.approx(saifi, rel=1e-3)
    assert gridrel.load("out.xml").elements["weak"].rating == saved
    assert data["after"] == json.loads(cli(f"analyze out.xml --format json {options}").out)["system"]


def test_groups_that_each_fit_do_not_overload_what_they_share(cli, monkeypatch):
    for name in "AT_ONCE", "PROOF":
        monkeypatch.setattr(search, name, 0)
    open_loops(2, 1.5)
    Path("m.xml").write_text('<measures><open-point id="move" each="T1 T2" cost="1"/></measures>')
    found = gridrel.plan(gridrel.load("n.xml"), "m.xml", minimize="saifi")
    assert [one.element for one in found.chosen] == ["T2"]
    assert found.after.system.saifi == pytest.approx((0.5 + 2 * 0.1) / 3, rel=1e-3)


@pytest.mark.parametrize("change", ['max-unavailability="9"', 'category="III"', 'type="lax"'])
def test_a_measure_cannot_loosen_a_limit(plan, change):
    types = '<type id="strict" max-unavailability="0.9" category="I"/><type id="lax" category="I"'
    measures = f'<measures><change id="a" each="L" cost="1" {change}/></measures>'
    outcome = plan("--meet-limits", measures, limit=f'type="strict"/>{types}')
    assert outcome.status == 2
    assert "m.xml:1: change 'a': a measure cannot change the" in outcome.err


@pytest.mark.parametrize(("heading", "rating"), [("Iдоп, А", "140 A"), ("Iдоп", "140 A"), ("Sном, кВА", 0.14)])
def test_a_sheet_of_measures_has_the_headings_of_a_nameplate(tmp_path, heading, rating):
    (tmp_path / "m.csv").write_text(f"мероприятие;элементы;стоимость;{heading}\nусиление;W;1;140", "utf-8")
    assert read_measures(tmp_path / "m.csv").items[0].values == {"rating": rating}
