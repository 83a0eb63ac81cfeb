"""Shapes that would overflow a recursion or swamp a sum, against figures worked out by hand."""

import pytest

import gridrel
from gridrel import Breaker, Bus, Cable, Chain, Disconnector, Link, Network, Source

RATE, REPAIR = 0.001, 10.0


def cable(number, **ends):
    return Cable(f"W{number}", short_circuit_per_yr=RATE, repair_time_h=REPAIR, **ends)


def test_feeder_of_20000_sections():
    sections = 20_000
    elements = [Source("grid", bus="0"), *(Bus(str(n)) for n in range(sections + 1))]
    for n in range(sections):
        switch = Disconnector(f"S{n}") if n else Breaker("Q")
        elements.append(Chain(from_bus=str(n), to_bus=str(n + 1), parts=[switch, cable(n)]))
    result = gridrel.analyze(Network(elements, switching_time_h=0.5))
    for n in (1, 777, sections):
        # Every fault trips the breaker; those beyond the bus are switched away.
        assert result.buses[str(n)].failure_rate_per_yr == pytest.approx(sections * RATE)
        assert result.buses[str(n)].unavailability_h_per_yr == pytest.approx(RATE * (n * REPAIR + (sections - n) / 2))
    assert len(result.cut_sets("777")) == sections


def test_closed_ring_of_1000_sections():
    sections = 1000
    elements = [Source("grid", bus="0"), *(Bus(str(n)) for n in range(sections))]
    for n in range(sections):
        parts = [Breaker(f"P{n}"), cable(n), Breaker(f"Q{n}")]
        elements.append(Chain(from_bus=str(n), to_bus=str((n + 1) % sections), parts=parts))
    result = gridrel.analyze(Network(elements))
    for n in range(sections):
        rate = 2 * n * (sections - n) * RATE**2 * REPAIR / 8760  # one cable on each side, in either order
        assert result.buses[str(n)].failure_rate_per_yr == pytest.approx(rate, rel=1e-10, abs=0)
        assert result.buses[str(n)].unavailability_h_per_yr == pytest.approx(rate * REPAIR / 2, rel=1e-10, abs=0)
    assert len(result.cut_sets("2")) == 2 * (sections - 2)


@pytest.mark.parametrize(("rule", "rungs"), [("basic", 300), ("full", 12)])
def test_closed_ladder(rule, rungs):
    ends = [(f"a{n}", f"b{n}") for n in range(rungs)]
    ends += [(f"{rail}{n}", f"{rail}{n + 1}") for rail in "ab" for n in range(rungs - 1)]
    elements = [Source("grid", bus="a0"), *(Bus(f"{rail}{n}") for rail in "ab" for n in range(rungs))]
    for n, (one, other) in enumerate(ends):
        elements.append(Chain(from_bus=one, to_bus=other, parts=[Breaker(f"P{n}"), cable(n), Breaker(f"Q{n}")]))
    result = gridrel.analyze(Network(elements), rule=rule, overlap=2)
    for n in range(1, rungs):
        # Both rails in any span before it, or the two cables at the source. A bus at the far end has two of its own.
        pairs = n + 1 + (n == rungs - 1)
        for bus in (f"a{n}", f"b{n}"):
            assert result.buses[bus].failure_rate_per_yr == pytest.approx(2 * pairs * RATE**2 * REPAIR / 8760, rel=1e-9)
    assert len(result.cut_sets("b10")) == 11


def test_a_tiny_rate_keeps_its_digits_beside_a_large_one():
    elements = [Source("grid", bus="S"), Bus("S")]
    rates = {"a": 1e3, "b": 1e-15, "c": 0.0, "d": 0.1}
    for bus, rate in rates.items():
        elements += [Bus(bus), Link(f"to {bus}", from_bus="S", to_bus=bus, open_circuit_per_yr=rate, repair_time_h=1)]
    buses = gridrel.analyze(Network(elements)).buses
    assert {bus: buses[bus].failure_rate_per_yr for bus in rates} == rates
