"""Ratings on small schemes, worked by hand."""

import json
import math
import sys

import pytest

import gridrel
from gridrel import Breaker, Bus, Cable, Chain, Disconnector, InputError, Load, LoadLevel, Network, Source, Transformer
from gridrel.methods.cutsets.full import study
from gridrel.methods.simulation import batches
from gridrel.operation.ratings import planner
from tests.conftest import IS_LONG, ROOT
from tests.twins.naive_restoration import random_rated_network

CASES = ROOT / "tests" / "cases" / "ratings"
AMPERES, TWO = (gridrel.load(CASES / name) for name in ("amperes.xml", "two-transformers.xml"))
FAILS = {"short_circuit_per_yr": 0.2, "repair_time_h": 20}


def figures(network, load, **options):
    row = gridrel.analyze(network, **{"overlap": 1} | options).loads[load]
    return pytest.approx((row.failure_rate_per_yr, row.unavailability_h_per_yr), rel=2e-3, abs=1e-12)


def waits(network, *failures, **options):
    return {name: one.outage_time_h for name, one in gridrel.explain(network, failures, **options).loads.items()}


def with_a_tie(tie, cable, *more, **settings):
    """A feeder of A and B, with a tie into A."""
    return Network(
        [
            *(Bus("S", voltage_kv=10), Bus("R"), Bus("A"), Bus("B"), Source("grid", bus="S"), Source("spare", bus="R")),
            Chain(from_bus="S", to_bus="A", parts=[Breaker("Q"), Cable("W", **FAILS), Breaker("I")]),
            Disconnector("D", from_bus="A", to_bus="B", switching_time_h=0.5),
            Chain(from_bus="R", to_bus="A", parts=[cable, tie]),
            *(Load("a", bus="A", power_mw=1), Load("b", bus="B", power_mw=2), *more),
        ],
        **settings,
    )


TIE = Disconnector("T", normally_open=True)
TRANSFER = Breaker("T", normally_open=True, automatic=True, switching_time_h=2)


@pytest.mark.parametrize(("rating", "expected"), [(3, {}), (2.9, {"a": 2, "b": 20}), (0.9, {"a": 20, "b": 20})])
def test_a_transfer_that_would_overload_waits_for_staff(rating, expected):
    assert waits(with_a_tie(TRANSFER, Cable("X", rating=rating)), "W") == expected


@pytest.mark.parametrize(
    ("rating", "hours"), [("3 MW", 1), ("3 MVA", 20), ("3750 kVA", 1), ("217 A", 1), ("216 A", 20)]
)
def test_each_unit_limits_its_own_part_of_the_power(rating, hours):
    # 3 MW at 0.8 are 3.75 MVA, and 216.5 A at 10 kV.
    network = with_a_tie(TIE, Cable("X", rating=rating))
    network = network.with_changes("a", power_factor=0.8).with_changes("b", power_factor=0.8)
    assert waits(network, "W")["b"] == hours


def test_a_manual_switch_that_sticks_cannot_shed():
    network = with_a_tie(TIE, Cable("X", rating=1)).with_changes("D", stuck_probability=0.1)
    assert figures(network, "a") == (0.2, 0.2 * (0.9 * 1 + 0.1 * 20))


def test_a_standby_set_carries_the_highest_priority():
    network = Network(
        [
            *(Bus("S"), Bus("M"), Bus("G"), Source("grid", bus="S", open_circuit_per_yr=1, repair_time_h=8)),
            gridrel.Generator("set", bus="G", start_time_h=0.01, rating="500 kVA"),
            *(Breaker("I", from_bus="S", to_bus="M"), TRANSFER.with_changes(from_bus="G", to_bus="M")),
            *(part for n in "xy" for part in (Bus(n.upper()), Breaker(f"Q{n}", from_bus="M", to_bus=n.upper()))),
            *(Load("x", bus="X", power_mw=0.2, priority=1), Load("y", bus="Y", power_mw=0.4)),
        ]
    )
    assert waits(network, "grid") == {"x": 2, "y": 8}
    assert waits(network.with_changes("set", rating=0.6), "grid") == {"x": 0.01, "y": 0.01}


def test_energy_and_cost_follow_the_load_level():
    # The peak is 1/0.625 of the mean load, and the rest half of that.
    network = AMPERES.with_changes("town", cost_per_kwh=2, cost_per_kw=3)
    energy = 0.2 * (0.25 * 21 * 1.6 + 0.75 * 1 * 0.8)
    system = gridrel.analyze(network).system
    assert (system.eens_mwh_per_yr, system.ecost_per_yr) == pytest.approx((energy, 2000 * energy + 3000 * 0.2))
    assert gridrel.importance(network).total.eens_mwh_per_yr == pytest.approx(energy)
    assert gridrel.formula(network, "A").evaluate()["unavailability_h_per_yr"] == pytest.approx(1.2)
    drawn = gridrel.simulate(network, 200_000, seed=1).system.eens_mwh_per_yr
    assert drawn.mean == pytest.approx(energy, abs=4 * drawn.standard_error + 0.005 * energy)


def test_levels_change_nothing_without_a_rating():
    assert gridrel.analyze(AMPERES, ignore_ratings=True).system.eens_mwh_per_yr == pytest.approx(0.2)


def test_the_cut_sets_and_the_bottlenecks_name_the_rating(cli):
    (cut,) = gridrel.analyze(AMPERES).cut_sets("town")
    assert (cut.limited_by, cut.to_dict()["limited_by"]) == ("WT", "WT")
    assert "limited by WT" in cli(f"cutsets {CASES / 'amperes.xml'} --bus A").out
    assert cli(f"cutsets {CASES / 'amperes.xml'} --bus A --format csv").out.split()[1].count("WT") == 1
    (found,) = json.loads(cli(f"importance {CASES / 'amperes.xml'} --format json").out)["bottlenecks"]
    cost, needed = 0.2 * 0.25 * 20 * 1.6, 1000 * 1.6 / 0.9 / (math.sqrt(3) * 10)
    assert found == {
        "id": "WT",
        "kind": "cable",
        "unit": "A",
        "rating": 100,
        "needed_rating": pytest.approx(needed),
        "eens_mwh_per_yr": pytest.approx(cost),
        "gain_mwh_per_yr": pytest.approx(cost),
        "limiting_next": [],
    }
    assert "102.7 A" in cli(f"importance {CASES / 'amperes.xml'}").out


def test_a_rating_in_series_limits_next():
    network = with_a_tie(TIE.with_changes(rating=2.5), Cable("X", rating=1))
    (found,) = gridrel.importance(network).bottlenecks
    assert (found.id, found.needed_rating, found.limiting_next) == ("X", 3, ("T",))
    assert (found.eens_mwh_per_yr, found.gain_mwh_per_yr) == pytest.approx((0.2 * 19 * 2, 0))


def test_explain_shows_the_plan_and_its_loading():
    story = gridrel.explain(TWO, "T1")
    assert (story.steps[0].opened, story.steps[0].loadings) == (("Q1", "Q2", "Qc"), {"T2": pytest.approx(0.9)})
    assert "With all the load, T2 would carry 130 % of its limit." in story.steps[0].why
    assert story.loads["works"].limited_by == "T2"


def test_flows_in_a_mesh_follow_the_impedances():
    """Without T3, T1 takes two thirds: 10 MVA allow 15 of the 16, where the most hopeful split allows all."""
    third = Chain(from_bus="HV", to_bus="MV", parts=[Breaker("Q5"), Transformer("T3", type="t"), Breaker("Q6")])
    network = TWO.with_elements(third).with_changes("homes", power_mw=9)
    assert waits(network, "T3") == {}
    assert any("most hopeful" in warning for warning in gridrel.analyze(network).warnings)
    network = network.with_type_changes("t", short_circuit_voltage_pu=0.1).with_changes(
        "T1", short_circuit_voltage_pu=0.05
    )
    assert waits(network, "T3") == {"works": 100}
    assert not any("most hopeful" in warning for warning in gridrel.analyze(network).warnings)


@pytest.mark.parametrize("large", [400, 0], ids=["one pass", "two passes"])
def test_any_two_of_three_transformers_shed_load(large, monkeypatch):
    monkeypatch.setattr(study, "LARGE", large)
    third = Chain(from_bus="HV", to_bus="MV", parts=[Breaker("Q5"), Transformer("T3", type="t"), Breaker("Q6")])
    rate = 3 * 0.02 * 0.02 * 200 / 8760
    assert figures(TWO.with_elements(third), "works", overlap=2) == (rate, rate * 50)


@pytest.mark.parametrize("large", [400, 0], ids=["one pass", "two passes"])
def test_two_transfers_compete_for_one_source(large, monkeypatch):
    """Whichever feeder fails second finds the reserve taken, and waits for the first of the two repairs."""
    monkeypatch.setattr(study, "LARGE", large)
    parts = [Bus("S"), Bus("R"), Source("grid", bus="S"), Source("spare", bus="R", rating=1.5)]
    for n in "12":
        parts += [Bus(f"B{n}"), Load(f"L{n}", bus=f"B{n}", power_mw=1)]
        parts.append(TRANSFER.with_changes(id=f"T{n}", from_bus="R", to_bus=f"B{n}"))
        parts.append(
            Chain(from_bus="S", to_bus=f"B{n}", parts=[Breaker(f"Q{n}"), Cable(f"W{n}", **FAILS), Breaker(f"I{n}")])
        )
    rate = 0.2 * 0.2 * 20 / 8760
    assert figures(Network(parts), "L1", overlap=2) == (rate, rate * 10)


def test_an_overload_in_the_normal_state_is_held_to_its_flow():
    network = with_a_tie(TIE, Cable("X"), Load("r", bus="R", power_mw=5)).with_changes("spare", rating=4)
    result = gridrel.analyze(network)
    assert any("'spare' (125 %)" in warning for warning in result.warnings)
    assert (result.loads["r"].failure_rate_per_yr, waits(network, "W")) == (0, {"a": 20, "b": 20})


def test_maintenance_sheds_what_the_rest_cannot_carry():
    row = gridrel.analyze(TWO.with_changes("T1", maintenance_per_yr=1, maintenance_time_h=8)).loads["works"]
    assert (row.planned_rate_per_yr, row.planned_unavailability_h_per_yr) == pytest.approx((1, 8))


@pytest.mark.parametrize("large", [400, 0], ids=["one pass", "two passes"])
def test_another_load_goes_off_if_the_breaker_that_sheds_sticks(large, monkeypatch):
    monkeypatch.setattr(study, "LARGE", large)
    parts = [Bus("S"), Bus("M"), Bus("A"), Bus("B"), Source("grid", bus="S")]
    for n in "12":
        unit = Transformer(f"T{n}", rating=4, **FAILS)
        parts.append(Chain(from_bus="S", to_bus="M", parts=[Breaker(f"H{n}"), unit, Breaker(f"L{n}")]))
    parts += [Breaker("Qa", from_bus="M", to_bus="A"), Breaker("Qb", from_bus="M", to_bus="B", stuck_probability=0.1)]
    network = Network([*parts, Load("a", bus="A", power_mw=3), Load("b", bus="B", power_mw=2)])
    assert figures(network, "a") == (0.04, 0.8)
    drawn = gridrel.simulate(network, 20_000, seed=1).loads["a"].failure_rate_per_yr
    assert drawn.mean == pytest.approx(0.04, abs=4 * drawn.standard_error)


@pytest.mark.parametrize(("rating", "overloaded"), [(None, []), (2.1, []), (1.6, ["'W' (125 %)"])])
def test_a_generator_beside_the_grid_gives_no_more_than_its_rating(rating, overloaded):
    """Of 3 MW it gives 1 and the cable 2. Alone, it carries only the smallest load."""
    parts = [Bus("S", voltage_kv=10), Bus("M"), Source("grid", bus="S"), gridrel.Generator("G", bus="M", rating=1)]
    cable = Cable("W", reactance_ohm=1, rating=rating, **FAILS)
    parts.append(Chain(from_bus="S", to_bus="M", parts=[Breaker("Q"), cable, Breaker("I")]))
    for n, power in zip("abc", (0.4, 1.1, 1.5), strict=True):
        parts += [Bus(n * 2), Breaker(f"Q{n}", from_bus="M", to_bus=n * 2), Load(n, bus=n * 2, power_mw=power)]
    assert waits(Network(parts), "W") == {"b": 20, "c": 20}
    warnings = gridrel.analyze(Network(parts)).warnings
    assert [one.split(": ")[1][:-1] for one in warnings if "Overloaded" in one] == overloaded


def test_a_transfer_that_would_overload_misses_category_one():
    network = with_a_tie(TRANSFER, Cable("X", rating=2)).with_changes("a", category="I")
    verdicts = [gridrel.analyze(network, ignore_ratings=ignore).categories[0].met for ignore in (False, True)]
    assert verdicts == [False, True]


def test_a_search_that_is_cut_short_says_so(monkeypatch):
    monkeypatch.setattr(planner, "_STEPS", 1)
    monkeypatch.setattr(planner, "_FOR_THE_PROGRAMME", 0)
    result = gridrel.analyze(gridrel.load(CASES / "three-feeders.xml"), overlap=1)
    assert any("cut short" in warning for warning in result.warnings)
    assert result.system.eens_mwh_per_yr > 38.16


@pytest.mark.parametrize(
    ("element", "changes", "count"),
    [("W00", {}, 1), ("QT3", {"stuck_probability": 0.5}, 2), ("W13", {"repair_time_h": 3000}, 2)],
)
def test_a_simulation_says_so_too_and_notes_a_stuck_switch_or_a_second_outage(monkeypatch, element, changes, count):
    def caveats(found):
        return [text for text in (*found.warnings, *found.assumptions) if "cut short" in text]

    network = gridrel.load(CASES / "three-feeders.xml").with_changes(element, **changes)
    assert not caveats(gridrel.simulate(network, 5))
    monkeypatch.setattr(planner, "_STEPS", 1)
    monkeypatch.setattr(planner, "_FOR_THE_PROGRAMME", 0)
    monkeypatch.setattr(batches, "_YEARS", 4)
    found = caveats(gridrel.simulate(network, 40))
    assert (found[0], len(found)) == (caveats(gridrel.analyze(network, overlap=1))[0], count)


@pytest.mark.parametrize("options", [{"rule": "basic"}, {"method": "exact"}, {"method": "two-scheme"}])
def test_what_knows_no_ratings_says_so(options):
    assert any("rating ('WT')" in warning for warning in gridrel.analyze(AMPERES, **options).warnings)


def test_bad_data_are_located(tmp_path):
    text = (CASES / "amperes.xml").read_text().replace(' voltage="10"', "").replace('share="0.75"', 'share="0.7"')
    (path := tmp_path / "net.xml").write_text(text.replace('<breaker id="Q"', '<breaker rating="-5" id="Q"'))
    with pytest.raises(InputError) as caught:
        gridrel.load(path)
    found = sorted((problem.line, str(problem)) for problem in caught.value.problems)
    for (line, message), expected in zip(found, [(2, "sum to 0.95"), (4, "negative"), (5, "no voltage")], strict=True):
        assert (line, expected[1] in message) == (expected[0], True)


def with_voltage_drop(ohms, lowest=0.95):
    return with_a_tie(TIE, Cable("X", resistance_ohm=ohms), min_voltage_pu=lowest)


@pytest.mark.parametrize(("ohms", "expected"), [(1.58, (1, 1)), (1.59, (1, 20)), (4.74, (1, 20)), (4.76, (20, 20))])
def test_a_plan_keeps_the_voltage(ohms, expected):
    # U·(1 − U) = P·R/Un², so 0.95 pu allow P·R = 4.75 MW·Ω at 10 kV.
    assert tuple(waits(with_voltage_drop(ohms), "W").values()) == expected


def test_a_flow_that_does_not_converge_rejects_the_plan():
    # No more than Un²/4R = 2.5 MW can pass 10 Ω.
    story = gridrel.explain(with_voltage_drop(10, lowest=0.1), "W")
    assert {name: one.outage_time_h for name, one in story.loads.items()} == {"a": 1, "b": 20}
    assert any("does not converge" in line for step in story.steps for line in step.why)


def between_breakers(name, start, end, **values):
    cable = Cable(name, reactance_ohm=0.01, **values)
    return Chain(from_bus=start, to_bus=end, parts=[Breaker(f"Q{name}"), cable, Breaker(f"I{name}")])


def test_a_loop_that_was_opened_to_relieve_it_stays_open_in_a_second_outage():
    # Without U, X would carry 1.5 MW, so it is opened. The tie for W has nothing to do with that.
    cables = [
        between_breakers(name, "S", "M", rating=most, **FAILS) for name, most in zip("UVX", (3, 3, 1.2), strict=True)
    ]
    network = with_a_tie(TIE, Cable("Y"), Bus("M"), Load("m", bus="M", power_mw=3), *cables)
    assert waits(network, "U", "W") == {"a": 1, "b": 1}


def test_a_mesh_that_is_overloaded_by_losing_a_load_sheds():
    # X carries a third of the difference between B and A: 1/3 MW, then 1 without c, and 2/3 without d as well.
    # To open X would put all 3 MW on V.
    parts = [*(Bus(name, voltage_kv=10) for name in "SABCDE"), Source("grid", bus="S")]
    parts += [
        between_breakers("U", "S", "A"),
        between_breakers("V", "S", "B", rating=2.8),
        between_breakers("X", "A", "B", rating=0.8),
    ]
    parts += [between_breakers("Y", "A", "C")]
    parts += [Chain(from_bus="A", to_bus="C", parts=[Breaker("Q"), Cable("W", reactance_ohm=0.01, **FAILS)])]
    parts += [Breaker(f"Q{bus}", from_bus="B", to_bus=bus) for bus in "DE"]
    parts += [Load(bus.lower(), bus=bus, power_mw=power) for bus, power in zip("CDE", (2, 1, 2), strict=True)]
    assert waits(Network(parts, min_voltage_pu=0.9), "W") == {"c": 20, "d": 20}
    for rating, is_named in (0.8, True), (1.1, False):
        warnings = gridrel.analyze(Network(parts).with_changes("X", rating=rating), overlap=1).warnings
        assert any("loss of a load can overload 'X'" in warning for warning in warnings) == is_named


def test_a_generator_that_the_load_flow_takes_for_stiff_is_named():
    network = with_voltage_drop(1).without("spare").with_elements(*(gridrel.Generator(f"G{n}", bus=n) for n in "RB"))
    assert any("generator 'GB' to hold" in warning for warning in gridrel.analyze(network, overlap=1).warnings)


def test_a_missing_load_flow_is_never_skipped(monkeypatch):
    monkeypatch.setitem(sys.modules, "power_grid_model", None)
    for study_of in (gridrel.analyze, lambda network: gridrel.simulate(network, 10)):
        with pytest.raises(InputError, match=r"pip install '\.\[flow\]'"):
            study_of(with_voltage_drop(1))


def test_levels_need_their_figures():
    with pytest.raises(InputError, match="it has no share"):
        AMPERES.with_elements(LoadLevel("night", factor=0.3))


@pytest.mark.parametrize("seed", range(60 if IS_LONG else 3))
def test_the_simulation_agrees(seed):
    network = random_rated_network(seed)
    result, drawn = gridrel.analyze(network), gridrel.simulate(network, 400_000 if IS_LONG else 30_000, seed=seed)
    for name, row in result.loads.items():
        for index in ("failure_rate_per_yr", "unavailability_h_per_yr"):
            found, expected = getattr(drawn.loads[name], index), getattr(row, index)
            assert found.mean == pytest.approx(expected, abs=4.5 * found.standard_error + 0.02 * expected + 2e-3), name
