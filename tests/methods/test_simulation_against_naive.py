"""The simulation's engine against its naive twin, on the same history of outages."""

from functools import partial

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from gridrel import Breaker, Bus, Cable, Chain, Disconnector, Fuse, Load, Network, Source
from gridrel.methods.simulation.basic import footprints, snapshots
from gridrel.methods.simulation.basic.causes import causes_of
from gridrel.methods.simulation.basic.forest import Forest
from gridrel.methods.simulation.basic.rulebook import BasicRulebook
from gridrel.methods.simulation.effects import Kind, Sort
from gridrel.methods.simulation.engine import Engine
from gridrel.methods.simulation.history import History, Sticking
from tests.conftest import sampled
from tests.twins import naive
from tests.twins.naive_simulation import Event, Simulation
from tests.twins.random_extras import networks_with_extras, with_extras
from tests.twins.random_networks import SHAPES, networks, random_network

# How many outages are under way at once, on average.
CROWDS = (0.3, 1.0, 3.0)


def failures_by_cause(network, causes):
    """The twin's failure for each of the engine's causes. Both must have found the same."""
    rule = naive.Rule(network)
    unused = rule.failures + rule.maintenance + rule.reclosed
    matched = []
    for cause in causes:
        is_maintenance = cause.kind is Kind.MAINTENANCE
        # Both list an element's short circuit before its open circuit.
        failure = next(
            failure
            for failure in unused
            if (failure.id, failure.temporary, failure.mode == naive.MAINTENANCE)
            == (cause.element, cause.is_temporary, is_maintenance)
        )
        assert cause.mean_h == failure.repair_time
        unused.remove(failure)
        matched.append(failure)
    assert not unused
    return matched


def assert_same_as_naive(network, seed, crowd, count=30):
    wiring = Forest(network)
    causes, rates = causes_of(network, wiring)
    failures = failures_by_cause(network, causes)
    assert rates[0].tolist() == pytest.approx([failure.rate for failure in failures])
    if not causes:
        return
    random = np.random.default_rng(seed)
    chosen = random.integers(len(causes), size=count)
    # Durations near the switching times, whatever the means, so that events fall in every order.
    scale_h = random.choice([1.0, 5.0, 30.0])
    history = History(chosen, random.exponential(scale_h / crowd, count).cumsum(), random.exponential(scale_h, count))
    assert_history_plays_alike(network, history, seed)


def assert_history_plays_alike(network, history, seed=0):
    causes = (rulebook := BasicRulebook(network)).causes
    failures, is_stuck = failures_by_cause(network, causes), partial(Sticking.of(network.edges).is_stuck, seed)
    edges, events = network.edges, []
    for cause, start, duration in zip(*(column.tolist() for column in history), strict=True):
        stuck = is_stuck(np.arange(len(edges)), np.full(len(edges), start)) & (failures[cause].mode != "maintenance")
        events.append(Event(failures[cause], start, duration, {edges[n].id for n in np.flatnonzero(stuck)}))
    expected = sorted(Simulation(network).play(events))

    rows = zip(*Engine(rulebook).run(history, is_stuck).interruptions, strict=True)
    found = sorted((network.loads[load].id, Sort(sort).name.lower(), start, hours) for load, sort, start, hours in rows)
    assert [row[:3] for row in found] == [row[:3] for row in expected]
    assert [row[3] for row in found] == pytest.approx([row[3] for row in expected], abs=1e-9)
    return found


@settings(max_examples=sampled(60), deadline=None, derandomize=True)
@given(networks(), st.integers(0, 2**32), st.sampled_from(CROWDS))
def test_random_networks(network, seed, crowd):
    assert_same_as_naive(network, seed, crowd)


@settings(max_examples=sampled(80), deadline=None, derandomize=True)
@given(networks_with_extras(), st.integers(0, 2**32), st.sampled_from(CROWDS))
def test_random_networks_with_maintenance_common_causes_and_temporary_faults(network, seed, crowd):
    assert_same_as_naive(network, seed, crowd)


@pytest.mark.parametrize("shape", SHAPES)
def test_larger_networks_in_which_outages_overlap_without_interacting(shape):
    assert_same_as_naive(with_extras(random_network(1, size=30, shape=shape), 1), 1, 1.0, count=40)


# With the last, a tie that is opened again had also reached the load of an earlier failure.
@pytest.mark.parametrize("seed", [*range(50), 160])
def test_feeders_with_ties(seed):
    assert_same_as_naive(with_extras(random_network(seed, size=12, shape="feeders"), seed), seed, 1.0, count=40)


def test_a_fault_that_spreads_through_a_closed_tie_meets_an_outage_far_from_its_own_feeder():
    def cable(name):
        return Cable(name, short_circuit_per_yr=1, repair_time_h=50)

    network = Network(
        [
            *map(Bus, ["A", "B", "C", "D"]),
            Source("grid", bus="A"),
            Chain(from_bus="A", to_bus="B", parts=[Breaker("QB"), cable("WB"), Disconnector("SB")]),
            Breaker("QC", from_bus="A", to_bus="C"),
            Disconnector("tie", from_bus="B", to_bus="C", normally_open=True),
            Chain(from_bus="C", to_bus="D", parts=[Fuse("F"), cable("WD")]),
            Load("LB", bus="B", short_circuit_per_yr=1, repair_time_h=50),
            *(Load(f"L{bus}", bus=bus) for bus in "CD"),
        ]
    )
    number = {cause.element: n for n, cause in enumerate(causes_of(network, Forest(network))[0])}
    history = History(np.array([number[id] for id in ("WB", "WD", "LB")]), np.array([0.0, 5, 10]), np.full(3, 20.0))
    # LD is already out when the fault at B trips QC, and so is interrupted only once.
    assert assert_history_plays_alike(network, history) == [
        *(("LB", "forced", 0, 1), ("LB", "forced", 10, 20)),
        *(("LC", "forced", 10, 1), ("LD", "forced", 5, 20)),
    ]


def test_a_later_job_on_an_element_does_not_overtake_one_that_has_to_wait():
    network = with_extras(random_network(35121, 6, "radial"), 381948)
    causes = causes_of(network, Forest(network))[0]
    number = {(cause.element, cause.mode.value): n for n, cause in enumerate(causes) if not cause.is_temporary}
    events = [
        ("B1", "short-circuit", 0.0, 10.0),
        ("B0", "maintenance", 1.0, 1.0),
        ("B4", "short-circuit", 2.0, 18.0),
        ("W9", "maintenance", 3.0, 2.0),
        ("B0", "maintenance", 4.0, 5.0),
    ]
    history = History(*map(np.array, zip(*((number[event[:2]], *event[2:]) for event in events), strict=True)))
    # With B4 out until 20 h, work on B0 would cost L12 and L13 their last supply. At 10 h the work on W9 takes them
    # out anyway, but that must not let in the second job on B0, which would keep them out beyond 12 h.
    assert [row for row in assert_history_plays_alike(network, history) if row[1] != "forced"] == [
        *(("L12", "planned", 10, 2), ("L13", "planned", 10, 2)),
        *(("L14", "planned", 20, 1), ("L14", "planned", 21, 5)),
    ]


@pytest.mark.parametrize("shape", SHAPES)
@pytest.mark.parametrize("seed", range(1, 1 + sampled(3)))
def test_subtrees_that_are_lit_all_at_once(seed, shape, monkeypatch):
    monkeypatch.setattr(snapshots, "_FEW_NODES", 0)
    assert_same_as_naive(with_extras(random_network(seed, size=12, shape=shape), seed), seed, 1.0)


@pytest.mark.parametrize("seed", range(10))
def test_nodes_that_share_bits_and_states_that_are_forgotten(seed, monkeypatch):
    monkeypatch.setattr(footprints, "BITS", 5)
    monkeypatch.setattr(snapshots, "_MOST_REMEMBERED", 100)
    assert_same_as_naive(with_extras(random_network(seed, size=12, shape="feeders"), seed), seed, 1.0)
