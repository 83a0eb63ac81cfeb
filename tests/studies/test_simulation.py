"""The simulation's figures against the analysis, and against distributions that are known in closed form."""

import json
import math
import tracemalloc

import numpy as np
import pytest
from scipy import stats

import gridrel
from gridrel import Breaker, Bus, Cable, Chain, CommonCause, Disconnector, Line, Load, Network, Recloser, Source
from gridrel.methods.simulation.samples import Samples
from tests.conftest import ROOT

CASES = ("city-rp", "components", "open-loop", "radial-fuses", "rbts-bus2", "rbts-bus4", "plant")
ENDS = Bus("A"), Bus("B"), Source("grid", bus="A")


def assert_near(estimate, expected, share=0.0):
    assert abs(estimate.mean - expected) <= 4 * estimate.standard_error + share * expected
    # A standard error so large that anything passes would make the test empty.
    assert estimate.standard_error < 0.05 * expected


def assert_share(found, expected, years):
    assert found == pytest.approx(expected, abs=4 * math.sqrt(expected * (1 - expected) / years))


def between_breakers(name, **values):
    return Chain(from_bus="A", to_bus="B", parts=[Breaker(f"{name}-A"), Cable(name, **values), Breaker(f"{name}-B")])


def feeder(rate=2.0, hours=1.0, **load):
    return Network(
        [*ENDS, between_breakers("W", short_circuit_per_yr=rate, repair_time_h=hours), Load("L", bus="B", **load)]
    )


def ring(hours, **tie):
    """B and C each have a feeder, and a manual tie between them."""
    feeders = [
        Chain(
            from_bus="A",
            to_bus=bus,
            parts=[
                Breaker(f"Q{bus}"),
                Cable(f"W{bus}", short_circuit_per_yr=1, repair_time_h=hours),
                Disconnector(f"S{bus}"),
            ],
        )
        for bus in "BC"
    ]
    joint = Disconnector("tie", from_bus="B", to_bus="C", normally_open=True, **tie)
    return Network([*ENDS, Bus("C"), *feeders, joint, Load("L", bus="B")])


@pytest.mark.parametrize("name", CASES)
def test_the_means_are_those_of_the_analysis(name):
    network = gridrel.example(name)
    found, expected = gridrel.simulate(network, 150_000, seed=1).system, gridrel.analyze(network).system
    assert_near(found.saifi, expected.saifi, 0.015)
    assert_near(found.saidi_h, expected.saidi_h, 0.015)


@pytest.mark.parametrize("name", ["bridge", "bridge-buses"])
def test_bridges_that_fail_only_in_pairs(name):
    network = gridrel.example(name)
    for element in network.elements.values():
        if rate := getattr(element, "short_circuit_per_yr", 0):
            network = network.with_changes(element.id, short_circuit_per_yr=8 * rate)
    found, expected = gridrel.simulate(network, 80_000, seed=1).system, gridrel.analyze(network).system
    assert_near(found.saifi, expected.saifi, 0.015)
    assert_near(found.saidi_h, expected.saidi_h, 0.015)


@pytest.mark.parametrize("law", ["exponential", "fixed"])
def test_with_long_repairs_it_follows_the_exact_method(law):
    network = gridrel.example("bridge-buses")
    for element in network.elements.values():
        if hours := getattr(element, "repair_time_h", None):
            network = network.with_changes(element.id, repair_time_h=1000 * hours)
    exact = gridrel.analyze(network, method="exact").loads["load"].first_scheme
    found = gridrel.simulate(network, 20_000, seed=1, repair_law=law)
    assert_near(found.loads["load"].failure_rate_per_yr, exact.frequency_per_yr)
    assert_near(found.loads["load"].unavailability_h_per_yr, 8760 * exact.outage_probability)
    assert gridrel.analyze(network).system.saifi > 1.5 * exact.frequency_per_yr
    assert any("tie one year to the next" in warning for warning in found.warnings)


def test_two_maintained_cables_in_one_trench():
    data = {"short_circuit_per_yr": 0.2, "repair_time_h": 10, "maintenance_per_yr": 1, "maintenance_time_h": 20}
    cables = [between_breakers(name, **data) for name in ("W1", "W2")]
    trench = CommonCause("trench", members=("W1", "W2"), short_circuit_per_yr=0.01, repair_time_h=30)
    found = gridrel.simulate(Network([*ENDS, *cables, trench, Load("L", bus="B")]), 500_000, seed=1).loads["L"]
    assert_near(found.failure_rate_per_yr, 0.0110046)
    assert_near(found.unavailability_h_per_yr, 0.306545)
    assert found.failure_rate_per_yr.mean > 0.01 + 4 * found.failure_rate_per_yr.standard_error
    assert found.planned_rate_per_yr.mean == 0


def test_maintenance_costs_and_momentary_interruptions_of_the_city_district():
    network = gridrel.example("city-district")
    found, expected = gridrel.simulate(network, 30_000, seed=1).system, gridrel.analyze(network).system
    for name in ("saifi", "saidi_h", "maifi", "ecost_per_yr", "planned_saifi", "planned_saidi_h"):
        assert_near(getattr(found, name), getattr(expected, name), 0.015)


def test_maintenance_keeps_its_rate_where_something_is_nearly_always_out():
    elements = [Bus("A"), Source("grid", bus="A")]
    for n in range(100):
        parts = [Breaker(f"Q{n}"), Cable(f"W{n}", maintenance_per_yr=2, maintenance_time_h=200)]
        elements += [Bus(f"B{n}"), Chain(from_bus="A", to_bus=f"B{n}", parts=parts), Load(f"L{n}", bus=f"B{n}")]
    found = gridrel.simulate(Network(elements), 100, seed=1)
    assert_near(found.system.planned_saifi, 2)
    assert_near(found.system.planned_saidi_h, 400)
    assert found.system.saifi.mean == 0
    assert not any("maintenance could" in warning for warning in found.warnings)


def test_more_maintenance_than_a_year_holds_is_reported():
    # Each takes the one load out for two thirds of a year, so three quarters of the work can be done.
    work = {"maintenance_per_yr": 20, "maintenance_time_h": 292}
    network = feeder().with_changes("W", **work).with_changes("B", **work)
    warnings = gridrel.simulate(network, 300, repair_law="fixed").warnings
    assert any(warning.startswith(("Only 74 % of the", "Only 75 % of the", "Only 76 % of the")) for warning in warnings)


@pytest.mark.parametrize(("switch", "momentary", "hours"), [(Recloser, 3, 0), (Breaker, 0, 1.5)])
def test_a_temporary_fault_lasts_until_its_switch_is_closed(switch, momentary, hours):
    parts = [switch("Q", switching_time_h=0.5), Line("W", temporary_per_yr=3)]
    network = Network([*ENDS, Chain(from_bus="A", to_bus="B", parts=parts), Load("L", bus="B")])
    found = gridrel.simulate(network, 20_000).loads["L"]
    means = found.momentary_rate_per_yr.mean, found.unavailability_h_per_yr.mean
    assert means == pytest.approx((momentary, hours), rel=0.03)


def test_the_interruptions_of_a_feeder_are_poisson():
    years, law = 50_000, stats.poisson(2)
    limits = {"failure_rate_per_yr": [0, 3], "saidi_h": 0.25}
    found = gridrel.simulate(feeder(hours=0.125), years, repair_law="fixed", limits=limits, time_yr=0.5)
    load = found.loads["L"]
    assert load.failure_rate_per_yr.standard_error == pytest.approx(math.sqrt(2 / years), rel=0.02)
    for estimate in (load.failure_rate_per_yr, found.system.saifi):
        assert [estimate.p05, estimate.p50, estimate.p95] == law.ppf([0.05, 0.5, 0.95]).tolist()
    assert (found.system.caidi_h.mean, found.system.caidi_h.p05) == (0.125, 0.125)
    assert found.system.asai.p05 == 1 - 0.125 * law.ppf(0.95) / 8760
    for limit in load.limits:
        assert_share(limit.probability, law.sf(limit.limit), years)
    assert_share(found.limits[0].probability, law.sf(2), years)
    for count in range(1, 7):
        assert_share(found.cemi[count], law.sf(count - 1), years)
    for time, share in zip(np.linspace(0, 0.5, 21), load.reliability_curve, strict=True):
        assert_share(share, math.exp(-2 * time), years)


def test_reliability_over_several_years_and_customers_as_weights():
    network = feeder(0.2, customers=3).with_elements(Load("safe", bus="A"))
    found = gridrel.simulate(network, 60_000, time_yr=2.5)
    assert_share(found.loads["L"].reliability_curve[-1], math.exp(-0.5), 20_000)
    assert_share(found.cemi[1] / 0.75, 1 - math.exp(-0.2), 60_000)
    assert found.loads["safe"].outage_time_h is None


def test_a_load_and_its_own_limits_and_costs():
    own = {"max_failure_rate_per_yr": 3, "max_outage_time_h": 1, "max_unavailability_h_per_yr": 0.6}
    network = feeder(hours=0.25, power_mw=0.1, cost_per_kw=2, cost_per_kwh=8, **own)
    found = gridrel.simulate(network, 30_000, repair_law="fixed").loads["L"]
    for limit, expected in zip(found.own_limits, (stats.poisson(2).sf(3), 0, stats.poisson(2).sf(2)), strict=True):
        assert_share(limit.probability, expected, 30_000)
    assert_share(found.breach_probability, stats.poisson(2).sf(2), 30_000)
    assert_near(found.ecost_per_yr, 100 * (2 * 2 + 0.5 * 8))


@pytest.mark.parametrize(
    ("law", "variation", "expected"),
    [
        ("exponential", None, stats.expon(scale=10)),
        ("lognormal", 1.5, stats.lognorm(math.sqrt(math.log(3.25)), scale=10 / math.sqrt(3.25))),
        ("weibull", math.sqrt(4 / math.pi - 1), stats.weibull_min(2, scale=20 / math.sqrt(math.pi))),
    ],
)
def test_repair_laws(law, variation, expected):
    # So rare that hardly a year has two.
    found = gridrel.simulate(feeder(0.02, 10), 600_000, repair_law=law, repair_variation=variation).system.caidi_h
    assert_near(found, 10)
    assert found.standard_error == pytest.approx(expected.std() / math.sqrt(12_000), rel=0.15)
    assert [found.p05, found.p50, found.p95] == pytest.approx(expected.ppf([0.05, 0.5, 0.95]), rel=0.1)


@pytest.mark.parametrize(("repair_h", "lasts_h"), [(5, 4), (3, 3)])
def test_the_means_decide_between_switching_and_repair(repair_h, lasts_h):
    # The earlier of the two would give 2.75 h and 2.21 h.
    found = gridrel.simulate(ring(repair_h, switching_time_h=4), 20_000).loads["L"]
    assert_near(found.outage_time_h, lasts_h, 0.002)


def test_a_load_on_a_manual_backup_shares_the_faults_of_its_neighbour():
    # Each cable is out a third of the time, and either one's failure interrupts B while the other is out. B's own
    # fails with C's up at 4/9 a year, and with C's down at 2/9; C's fails with B's down at 2/9.
    found = gridrel.simulate(ring(4380), 8000).loads["L"]
    assert_near(found.failure_rate_per_yr, 8 / 9, 0.002)


def test_a_hidden_failure_lasts_until_its_inspection():
    def spread(**stuck):
        network = feeder(10).with_changes("W-A", **stuck).with_elements(Load("upstream", bus="A"))
        found = gridrel.simulate(network, 3000).loads["upstream"].failure_rate_per_yr
        assert found.mean == pytest.approx(10 / math.e, rel=0.1)
        return found.standard_error**2 * 3000 / found.mean

    # With x = 1, q = 1/e. Calls that fail one by one are Poisson; a hidden failure makes them come in runs.
    assert spread(stuck_probability=1 / math.e) == pytest.approx(1, rel=0.1)
    assert spread(stuck_rate_per_yr=0.25, inspection_interval_h=4 * 8760) > 4


def test_equipment_ages_over_the_horizon():
    # H(t) = (t/2)², so the years have 0.25, 0.75 and 1.25 failures.
    network = feeder(0).with_changes("W", model=gridrel.provider("weibull", shape=2, scale=2))
    found = gridrel.simulate(network, 29_999, horizon_yr=3, time_yr=2)
    assert found.years == 30_000
    for system, expected in zip(found.by_year, (0.25, 0.75, 1.25), strict=True):
        assert_near(system.saifi, expected)
    assert_share(found.loads["L"].reliability_curve[-1], math.exp(-1), 10_000)
    assert_near(gridrel.simulate(network, 20_000).system.saifi, 0.25)


def test_precision_ends_the_run():
    found = gridrel.simulate(gridrel.example("rbts-bus2"), precision=0.02)
    assert 0.016 < found.system.saidi_h.standard_error / found.system.saidi_h.mean <= 0.02
    assert not found.warnings
    (warning,) = gridrel.simulate(gridrel.example("rbts-bus2"), 2000, precision=0.001).warnings
    assert "above the 0.1 % asked for" in warning


def test_too_few_interruptions_never_pass_for_precise():
    found = gridrel.simulate(feeder(1e-6), 50_000, precision=0.1)
    assert found.years == 50_000
    assert "too few to trust" in found.warnings[-1]


def test_a_short_run_is_not_blamed_on_rare_outages():
    warning = gridrel.simulate(feeder(50), 10).warnings[-1]
    assert warning == "The simulated years are too few to trust the standard errors. Simulate at least 100."
    assert gridrel.simulate(feeder(1e-6), 10).warnings[-1].startswith("Only 0 of the 10 years add to SAIFI")


@pytest.mark.parametrize(
    "network", [feeder(0), feeder(customers=0), Network([Bus("A"), Source("S", bus="A"), Load("L", bus="A")])]
)
def test_networks_with_nothing_to_count_give_strict_json(network):
    data = json.loads(json.dumps(gridrel.simulate(network, 1).to_dict(), allow_nan=False))
    assert data["system"]["caidi_h"] is None
    assert data["system"]["eens_mwh_per_yr"] == {"mean": 0, "standard_error": None, "p05": 0, "p50": 0, "p95": 0}


def test_the_seed_decides():
    first, again, other = (gridrel.simulate(feeder(), 100, seed=seed).to_dict() for seed in (5, 5, 6))
    assert first == again
    assert first["system"] != other["system"]


def test_percentiles_of_batches_that_are_added():
    values = np.random.default_rng(1).lognormal(size=(900, 3)) * [0, 1e-6, 1e3]
    values[::3, 1] = 0
    found = (Samples.of(values[:200], 10) + Samples.of(values[200:], 10)).estimates()
    expected = np.percentile(values, [5, 50, 95], axis=0, method="inverted_cdf").T
    assert np.array([[row.p05, row.p50, row.p95] for row in found]) == pytest.approx(expected, rel=5e-4)
    assert [row.standard_error for row in found] == pytest.approx(stats.sem(values))


def test_memory_does_not_grow_with_the_years():
    def peak(years):
        tracemalloc.start()
        gridrel.simulate(network, years)
        _, most = tracemalloc.get_traced_memory()
        tracemalloc.stop()
        return most

    network = feeder(0.5).with_elements(*(Load(f"L{n}", bus="B") for n in range(200)))
    assert peak(15_000) < 1.25 * peak(3000)


def test_the_engine_takes_nothing_from_the_methods_that_it_checks():
    source = "".join(path.read_text("utf-8") for path in (ROOT / "gridrel/methods/simulation").glob("*.py"))
    assert "gridrel.operation.supply" not in source
    assert "gridrel.methods.cutsets" not in source
