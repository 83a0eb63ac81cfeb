"""Calibration, against hand calculations, numerical integration, and logs that the simulation writes.

For the long proof of the intervals, set GRIDREL_LONG=1 and add -s. docs/calibration.md has what it gave.
"""

import csv
import json
import math
from collections import Counter
from pathlib import Path

import numpy as np
import pytest
from scipy.stats import binom, gamma

import gridrel
from gridrel import Breaker, Bus, Cable, Chain, Disconnector, Line, Load, Network, Source, Type
from tests.conftest import IS_LONG
from tests.studies.test_simulated_log import rated_town, true_small_town

TEN_YEARS = {"first_day": "2001-01-01", "last_day": "2010-12-29"}  # 3,650 days
CABLE = Type("cable", short_circuit_per_km_yr=0.05, repair_time_h=1000)
ALMOST = 1e-3
"""One repair of 1,000 h in 12,000 is over within 5 min, and is not logged."""


def log_of(folder, heading, rows):
    """Each row starts on a day of its own, unless it has a `day`."""
    lines = [f"start,duration (h),customers,{heading}"]
    for number, (hours, customers, names, *day) in enumerate(rows):
        start = np.datetime64("2001-01-01") + (day[0] if day else 3649 * number // max(len(rows) - 1, 1))
        lines.append(f"{start} 10:00,{hours},{customers},{names}")
    (folder / "log.csv").write_text("\n".join(lines), "utf-8")
    return folder / "log.csv"


def feeders(*parts, types=(CABLE,)):
    """A breaker Qn, the parts given, and a load Ln of 100 customers, for each list of parts."""
    elements = [*types, Bus("A"), Source("grid", bus="A")]
    for n, own in enumerate(parts, 1):
        chain = Chain(from_bus="A", to_bus=f"B{n}", parts=[Breaker(f"Q{n}"), *own])
        elements += [Bus(f"B{n}"), chain, Load(f"L{n}", bus=f"B{n}", customers=100)]
    return Network(elements)


def cable(name, km, **values):
    return Cable(name, type="cable", length_km=km, **values)


@pytest.mark.parametrize("option", ["--rating-factor 1.3", "--ignore-ratings"])
def test_the_saved_network_keeps_its_ratings(cli, tmp_path, option):
    gridrel.save(feeders([cable("W1", 4, rating=2)]), "n.xml")
    log_of(tmp_path, "element", [(2000, 100, "W1")] * 6)
    assert cli(f"calibrate n.xml log.csv -o out.xml {option}").status == 0
    assert gridrel.load("out.xml").elements["W1"].rating == 2


def test_gamma_and_poisson_by_hand(tmp_path):
    line = Type("line", short_circuit_per_km_yr=0.1, repair_time_h=1000)
    network = feeders([cable("W1", 4)], [Line("W2", type="line", length_km=1)], types=[CABLE, line])
    found = gridrel.calibrate(network, log_of(tmp_path, "element", [(2000, 100, "W1")] * 6), **TEN_YEARS)
    law, own = gamma(6.5, scale=1 / (0.5 / 0.05 + 40)), found.types["cable"]
    assert (own.failures, own.before) == (6, 0.05)
    assert (own.exposure, own.after, own.low, own.high) == pytest.approx((40, 0.13, *law.ppf([0.05, 0.95])), ALMOST)
    written = found.network.types["cable"]
    assert written.short_circuit_per_km_yr == own.after
    assert written.error_factor == pytest.approx(law.ppf(0.95) / law.median(), ALMOST)
    assert written.repair_time_h == pytest.approx((1000 + 6 * 2000) / 7, ALMOST)
    assert "log.csv, 2001-01-01 to 2010-12-29: short-circuit-per-km was 0.05, events: 6" in written.data_source
    assert found.types["line"].after == pytest.approx(0.5 / (5 + 10), ALMOST)
    assert (found.observed.saifi, found.observed.saidi_h) == pytest.approx((0.3, 600))
    assert found.after == gridrel.analyze(found.network).system


def test_two_logs_in_turn_are_as_one_of_both(tmp_path):
    log, network = log_of(tmp_path, "element", [(1000, 100, "W1")] * 6), feeders([cable("W1", 4)])
    first = gridrel.calibrate(network, log, last_day="2005-12-31")
    second = gridrel.calibrate(first.network, log, first_day="2006-01-01")
    assert second.types["cable"].after == pytest.approx(0.13, 2 * ALMOST)
    assert not any("count twice" in warning for warning in second.warnings)
    assert "count twice" in " ".join(gridrel.calibrate(first.network, log, last_day="2005-12-31").warnings)


def test_failures_that_interrupt_nobody_are_no_exposure(tmp_path):
    def twin(n, chance):
        parts = [Breaker(f"P{n}", stuck_probability=chance), cable(f"V{n}", 50), Breaker(f"R{n}")]
        return Chain(from_bus="A", to_bus="C", parts=parts)

    network = feeders([cable("W1", 4)]).with_elements(Bus("C"), Load("L", bus="C"), twin(1, 0.02), twin(2, 0))
    log = log_of(tmp_path, "element", [(1000, 100, "W1")] * 6 + [(3, 1, "V2"), (9, 0, "V1")])
    found = gridrel.calibrate(network, log, **TEN_YEARS)
    assert found.types["cable"].exposure == pytest.approx(10 * (4 + 50 * 0.02), ALMOST)
    assert found.types["cable"].failures == 6
    assert any("from 'V2'" in warning for warning in found.warnings)


@pytest.mark.parametrize(("heading", "letter"), [("device", "Q"), ("feeder", "q"), ("load", "L")])
def test_shared_events_against_integration_on_a_grid(heading, letter, tmp_path):
    line = Type("line", short_circuit_per_km_yr=0.1, repair_time_h=1000)
    parts = [[cable(f"W{n}", a), Line(f"V{n}", type="line", length_km=b)] for n, (a, b) in enumerate([(8, 1), (2, 3)])]
    network = feeders(*parts, types=[CABLE, line])
    # Behind ties, switching ends every outage, so that durations say nothing.
    for n in (1, 2):
        chain = next(item for item in network.declarations if getattr(item, "to_bus", "") == f"B{n}")
        rest = [item for item in network.declarations if item is not chain]
        tie = Disconnector(f"T{n}", from_bus="A", to_bus=f"B{n}", normally_open=True)
        network = Network([*rest, chain.with_changes(parts=[*chain.parts, Disconnector(f"S{n}")]), tie])
    rows = [(1, 100, f"{letter}1")] * 30 + [(1, 100, f"{letter}2")] * 12
    found = gridrel.calibrate(network, log_of(tmp_path, heading, rows), **TEN_YEARS).types

    x, y = np.meshgrid(*2 * [np.linspace(0.001, 4, 1500) ** 2], indexing="ij")  # flat in the root, as x^−½ dx is
    one, other = 4 * x + 1 * y, 1 * x + 3 * y
    weights = np.exp(30 * np.log(one) + 12 * np.log(other) - one - other - (x + y) / 2)
    for name, values, margin in (("cable", 0.05 * x[:, 0], weights.sum(1)), ("line", 0.1 * y[0], weights.sum(0))):
        ends = np.interp([0.05, 0.95], np.cumsum(margin) / margin.sum(), values)
        expected = np.average(values, weights=margin), *ends
        assert (found[name].after, found[name].low, found[name].high) == pytest.approx(
            expected, abs=0.04 * np.ptp(ends)
        )
    assert found["cable"].failures + found["line"].failures == pytest.approx(42)


def test_steps_are_one_event_and_tell_switching_from_repair(tmp_path):
    rows = [(hours, count, "W8", 300 * day) for day in range(9) for hours, count in ((2, 140), (10, 250))]
    found = gridrel.calibrate(gridrel.example("small-town"), log_of(tmp_path, "element", rows))
    assert found.types["overhead"].failures == 9
    assert found.network.switching_time_h == pytest.approx((1 + 9 * 2) / 10)
    assert found.network.types["overhead"].repair_time_h == pytest.approx((4 + 9 * 10) / 10)


def test_elements_with_no_type_or_with_their_own_rate(tmp_path):
    def bare(name, rate):
        return Line(name, short_circuit_per_yr=rate, repair_time_h=1000)

    own = cable("W2", 1, short_circuit_per_km_yr=0.2)
    network = feeders([cable("W1", 4)], [own], [bare("V1", 0.1)], [bare("V2", 0.3)])
    rows = [(1000, 100, name) for name in ["W2"] * 7 + ["V1"] * 13]
    found = gridrel.calibrate(network, log_of(tmp_path, "element", rows), **TEN_YEARS)
    after = found.network.elements
    assert after["W1"].short_circuit_per_km_yr == pytest.approx(0.05 * 0.5 / 2.5, ALMOST)
    assert after["W2"].short_circuit_per_km_yr == found.elements["W2"].after == pytest.approx(0.2 * 7.5 / 2.5, ALMOST)
    assert [after[name].short_circuit_per_yr for name in ("V1", "V2")] == pytest.approx([0.3, 0.9], ALMOST)
    assert after["V1"].type == after["V2"].type == "line"


def test_a_feeder_that_still_disagrees_and_names_that_match_nothing(tmp_path):
    network = feeders(*([cable(f"W{n}", 4)] for n in range(1, 6)))
    rows = [(1000, 100, name) for name in ["Q1"] * 25 + ["Q2", "Q3", "Q4", "Q5"] * 5 + ["Q1x"] * 2]
    found = gridrel.calibrate(network, log_of(tmp_path, "device", rows), **TEN_YEARS)
    assert [name for name, feeder in found.feeders.items() if feeder.disagrees] == ["Q1"]
    assert (found.feeders["Q1"].disagrees["events"], found.feeders["Q1"].observed.saifi) == ("more", 2.5)
    assert found.to_dict()["unmatched"] == [{"column": "device", "name": "Q1x", "rows": 2, "nearest": "Q1"}]
    assert any("2 of 47" in warning for warning in found.warnings)
    with pytest.raises(gridrel.InputError, match="no event fits the network"):
        gridrel.calibrate(network, log_of(tmp_path, "device", rows[-2:]))


@pytest.mark.parametrize("column", ["load", "feeder"])
def test_a_load_behind_a_battery_is_part_of_the_same_event(column, tmp_path):
    types = [Type(name, short_circuit_per_km_yr=0.5, repair_time_h=4) for name in ("cable", "line")]
    network = feeders([cable("W1", 1)], types=types).with_elements(
        *(Bus("C"), gridrel.Ups("U", from_bus="B1", to_bus="C", autonomy_h=3), Load("server", bus="C")),
        *(Bus("D"), Load("farm", bus="D", customers=7)),
        Chain(from_bus="B1", to_bus="D", parts=[gridrel.Fuse("F"), Line("V", type="line", length_km=1)]),
    )
    gridrel.simulate(network, 100, log=tmp_path / "all.csv", repair_law="lognormal")
    found = gridrel.calibrate(network, only([column], tmp_path))
    with open(tmp_path / "all.csv") as whole:
        counts = Counter({row["event"]: row["element"] for row in csv.DictReader(whole)}.values())
    assert [found.types[name].failures for name in ("cable", "line")] == [counts["W1"], counts["V"]]


def test_waiting_behind_a_full_tie_is_not_taken_for_slow_switching(tmp_path):
    gridrel.simulate(rated_town(), 200, log=tmp_path / "all.csv")
    found = gridrel.calibrate(rated_town(), only(["element"], tmp_path))
    assert found.network.switching_time_h == pytest.approx(1, abs=0.1)
    assert found.network.types["cable"].repair_time_h == pytest.approx(12, rel=0.35)
    assert [feeder.disagrees for feeder in found.feeders.values()] == [{}] * 3


def test_blocks_stay_blocks_and_a_catalogue_entry_keeps_its_credit(cli, tmp_path):
    Path("net.xml").write_text(
        """<network format="1"><bus id="A"/><source id="grid" bus="A"/>
        <block id="spur" ports="feed"><bus id="LV"/><load id="homes" bus="LV" customers="9"/>
        <chain from="feed" to="LV"><fuse id="F"/><line id="W" type="army-aerial-cable-15kV" length="9"/></chain></block>
        <place id="TP" block="spur" from="A"/></network>"""
    )
    log_of(tmp_path, "device", [(5, 9, "TP/F")] * 6)
    assert cli("calibrate net.xml log.csv -o new.xml").status == 0
    assert "<place" in Path("new.xml").read_text("utf-8")
    note = gridrel.load("new.xml").elements["TP/W"].data_source
    assert "events: 6. Before that: US Army" in note


def test_the_command(cli):
    files = "networks/small-town.xml networks/small-town-synthetic-log.csv"
    data = json.loads(cli(f"calibrate {files} --from 2001 --to 2010 -o new.xlsx --format json").out)
    truth = true_small_town().types
    for row in data["types"][:2]:
        assert row["low"] < truth[row["id"]].short_circuit_per_km_yr < row["high"]
    assert cli("report new.xlsx -o report.csv").status == 0
    assert "2010-12-31: switching-time was 1, events: 32." in Path("report.csv").read_text("utf-8")
    assert data["after"] == json.loads(cli("analyze new.xlsx --format json").out)["system"]
    seen = json.loads(cli(f"history {files.split()[1]} --customers 2400 --format json").out)
    assert data["observed"]["saifi"] + data["observed"]["planned_saifi"] == pytest.approx(
        seen["system"]["saifi"] / 10, 1e-3
    )
    for name in files.split():
        old = Path(name).read_bytes()
        assert (cli(f"calibrate {files} -o {name}").status, Path(name).read_bytes()) == (2, old)
    assert "no row starts in the period" in cli(f"calibrate {files} --from 2020 --to 2021 -o new.xml").err


def only(columns, folder):
    with open(folder / "all.csv") as whole, open(folder / "log.csv", "w", newline="") as part:
        writer = csv.DictWriter(part, ["start", "end", "customers", "planned", *columns], extrasaction="ignore")
        writer.writeheader()
        writer.writerows(csv.DictReader(whole))
    return folder / "log.csv"


def coverage(name, columns, seeds, folder, years=40):
    """Each seed has true rates of 1/4 to 4 times the file's, and repair times of 1/2 to 2 times."""
    network, held, tried = gridrel.example(name), Counter(), Counter()
    for seed in seeds:
        random, truth = np.random.default_rng(seed), network
        for kind in network.types.values():
            fields = {"short_circuit_per_km_yr": 4, "short_circuit_per_yr": 4, "repair_time_h": 2}
            changes = {
                f: vars(kind)[f] * most ** random.uniform(-1, 1) for f, most in fields.items() if f in vars(kind)
            }
            truth = truth.with_type_changes(kind.id, **changes)
        gridrel.simulate(truth, years, seed=seed, log=folder / "all.csv")
        found = gridrel.calibrate(network, only(columns, folder), first_day="2001", last_day=str(2000 + years))
        for update in (*found.types.values(), *found.times):
            if update.id and update.attribute != "switching-time":
                field = next(f for f, declared in Type.attributes.items() if declared.label == update.attribute)
                what = "repair" if field == "repair_time_h" else "rate"
                tried[what] += 1
                held[what] += update.low <= vars(truth.types[update.id])[field] <= update.high
    print(name, columns, {what: f"{held[what]}/{tried[what]} = {held[what] / tried[what]:.3f}" for what in tried})
    return held["rate"], tried["rate"]


@pytest.mark.parametrize("column", ["element", "device", "feeder"] if IS_LONG else ["element", "device"])
@pytest.mark.parametrize("name", ["rbts-bus2", "small-town"] if IS_LONG else ["rbts-bus2"])
def test_the_intervals_hold_the_truth_nine_times_in_ten(name, column, tmp_path):
    held, tried = coverage(name, [column], range(100 if IS_LONG else 4), tmp_path)
    assert binom.ppf(0.005, tried, 0.9) <= held <= math.ceil(0.97 * tried)
