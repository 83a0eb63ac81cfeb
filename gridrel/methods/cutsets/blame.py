"""The customers' interruptions, hours and energy, by the element that has a part in them."""

from collections import defaultdict
from collections.abc import Iterable
from itertools import accumulate

from gridrel.methods.cutsets.terms import StuckSwitch
from gridrel.model.elements import Load
from gridrel.model.failures import Failure
from gridrel.topology.layout import Layout

Demand = tuple[int, float]
"""Customers and MW."""
Harm = tuple[float, float, float]
"""Customer interruptions, customer hours and MWh, each a year."""


class Blame:
    """A cut set counts in full for each of its elements."""

    def __init__(self, layout: Layout, loads: Iterable[Load]) -> None:
        customers, power = [0] * layout.bus_count, [0.0] * layout.bus_count
        for load in loads:
            number = layout.buses_behind(layout.circuit.node_of[load.bus])[0]
            customers[number] += load.customers
            power[number] += load.power_mw
        self._customers_before = [0, *accumulate(customers)]
        self._power_before = [0.0, *accumulate(power)]
        self.all: list[Harm] = []
        """Each cut set once."""
        self.failing: dict[str, list[Harm]] = defaultdict(list)
        self.stuck: dict[str, list[Harm]] = defaultdict(list)

    def demand_of(self, start: int, stop: int) -> Demand:
        """That of the buses numbered from and up to."""
        customers, power = self._customers_before, self._power_before
        return customers[stop] - customers[start], power[stop] - power[start]

    def add(self, cause: Failure | StuckSwitch, harm: Harm, *, is_fresh: bool) -> None:
        """Each term of a cut set has exactly one fresh failure."""
        (self.stuck[cause.switch.id] if isinstance(cause, StuckSwitch) else self.failing[cause.element.id]).append(harm)
        if is_fresh:
            self.all.append(harm)
