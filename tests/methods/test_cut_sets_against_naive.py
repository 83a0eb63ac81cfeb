"""The fast cut-set method against the literal reading of the basic rule."""

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import gridrel
from gridrel.methods.cutsets import study
from gridrel.operation.supply import series_solver as stretch_solver
from tests.benchmarks import shapes
from tests.conftest import sampled
from tests.twins import naive
from tests.twins.random_extras import networks_with_extras, with_extras
from tests.twins.random_networks import SHAPES, networks, random_network


def close_to(value):
    return pytest.approx(value, rel=1e-10, abs=0)


def assert_same_as_naive(network, overlap):
    expected = naive.cut_sets(network, overlap)
    result = gridrel.analyze(network, overlap=overlap, rule="basic")
    assert set(result.buses) == set(expected)
    for bus, wanted in expected.items():
        cut_sets = result.cut_sets(bus)
        found = {frozenset(cut.failures): cut for cut in cut_sets}
        assert len(found) == len(cut_sets)
        assert set(found) == set(wanted), bus
        for index, field in enumerate(("failure_rate_per_yr", "unavailability_h_per_yr")):
            assert {key: getattr(cut, field) for key, cut in found.items()} == close_to(
                {key: values[index] for key, values in wanted.items()}
            )
            for stuck, scheme in ((False, result.buses[bus].first_scheme), (True, result.buses[bus].second_scheme)):
                total = sum(values[index] for key, values in wanted.items() if ("stuck" in dict(key).values()) == stuck)
                assert getattr(scheme, field) == close_to(total), (bus, field, stuck)

    assert {bus: row.momentary_rate_per_yr for bus, row in result.buses.items()} == close_to(naive.momentary(network))
    for bus, wanted in naive.planned(network).items():
        row, cut_sets = result.buses[bus], result.planned_cut_sets(bus)
        assert {cut.failures: cut.unavailability_h_per_yr for cut in cut_sets} == close_to(
            {((name, "maintenance"),): hours for name, (_, hours) in wanted.items()}
        )
        assert row.planned_rate_per_yr == close_to(sum(rate for rate, _ in wanted.values()))
        assert row.planned_unavailability_h_per_yr == close_to(sum(hours for _, hours in wanted.values()))


@settings(max_examples=sampled(300), deadline=None, derandomize=True)
@given(networks(), st.sampled_from([2, 2, 1]))
def test_random_networks(network, overlap):
    assert_same_as_naive(network, overlap)


@settings(max_examples=sampled(300), deadline=None, derandomize=True)
@given(networks_with_extras(), st.sampled_from([2, 2, 1]))
def test_random_networks_with_maintenance_common_causes_and_temporary_faults(network, overlap):
    assert_same_as_naive(network, overlap)


@pytest.mark.parametrize("shape", SHAPES)
@pytest.mark.parametrize("seed", range(sampled(3)))
def test_larger_networks(shape, seed):
    network = random_network(seed, size=30, shape=shape)
    assert_same_as_naive(with_extras(network, seed) if seed else network, 2)


@pytest.mark.parametrize("seed", range(3))
def test_cuts_that_were_let_go_are_found_again(seed, monkeypatch):
    monkeypatch.setattr(study, "_MOST_BUSES_KEPT", 0)
    assert_same_as_naive(with_extras(random_network(seed), seed), 2)


@pytest.mark.parametrize("seed", range(40))
def test_stretches_solved_through_many_levels(seed, monkeypatch):
    monkeypatch.setattr(stretch_solver, "_NODES_PER_LEVEL", 1)
    assert_same_as_naive(random_network(seed, size=14, shape=("ring", "feeders")[seed % 2]), 2)


@pytest.mark.parametrize(("options", "overlap"), [({"own_times": True}, 1), ({"maintenance": True}, 2)])
def test_a_small_city(options, overlap):
    assert_same_as_naive(gridrel.formats.parse(shapes.city(30, **options).encode()), overlap)
