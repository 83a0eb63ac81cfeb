"""What each edge can carry, and what each node draws and is worth, at one load level."""

import math
from collections.abc import Iterable, Iterator
from functools import lru_cache
from itertools import accumulate
from typing import NamedTuple

from gridrel.graph.dominators import ROOT
from gridrel.graph.runs import Run
from gridrel.model.elements import Branch, Edge, Generator, Link, Source, Ups
from gridrel.model.network import Network, has_limits, load_levels_of, settings_of, stating, voltages_of
from gridrel.model.ratings import impedance_pu, mva_per_unit, peak_mw, stated_rating, unit_of_rating
from gridrel.operation.course.wiring import Wiring
from gridrel.operation.ratings.meshes import Draws, Limit, Mesh, Split, meshes_of

FULL = 1 + 1e-9
"""A loading up to this is no overload: a rating that just equals its load must hold, whatever the rounding."""

OPERATION_BITS, BUS_BITS, CUSTOMER_BITS, POWER_BITS = 20, 24, 48, 64
"""The worth of a plan is one whole number, so that plans compare at once. From its highest bits down, it holds the
watts of each priority, the customers and the buses. The operations are taken off that."""


class Level(NamedTuple):
    """A load level."""

    id: str = ""
    factor: float = 1.0
    share: float = 1.0
    demand: float = 1.0
    """The load over the year's mean."""


PEAK = Level()


def levels_of(network: Network) -> list[Level]:
    """The highest first. They change nothing in a network that states no limit."""
    if not (levels := [level for level in load_levels_of(network) if level.share]) or not has_limits(network):
        return [PEAK]
    year = sum(level.share for level in levels)
    mean = sum(level.share * level.factor for level in levels) / year
    found = [Level(level.id, level.factor, level.share / year, level.factor / mean) for level in levels]
    return sorted(found, key=lambda level: -level.factor)


class Capacity:
    """It is plain data. An element that is overloaded in the normal state is held to its normal flow."""

    def __init__(self, network: Network, wiring: Wiring, level: Level) -> None:
        self.wiring, self.level = wiring, level
        self._sum_the_loads(network)
        voltages = voltages_of(network)
        self.ratings = {
            wiring.edge_of[one.id]: Limit(stated_rating(one) * mva_per_unit(one, voltages), unit_of_rating(one) == "MW")
            for one in stating(network, "rating")
            if isinstance(one, Edge | Source)
        }
        self.limits = self.ratings.copy()
        self.impedances = {
            wiring.edge_of[edge.id]: impedance
            for edge in network.edges
            if isinstance(edge, Branch)
            and ((impedance := impedance_pu(edge, voltages)) or not isinstance(edge, Link | Ups))
        }
        everywhere = settings_of(network).min_voltage_pu
        self.lowest_pu = {
            wiring.number[bus.id]: lowest for bus in network.buses if (lowest := bus.min_voltage_pu or everywhere)
        }
        self.needs_load_flow = bool(self.lowest_pu) and any(self.impedances.values())
        generators = {wiring.edge_of[one.id] for one in network.sources if isinstance(one, Generator)}
        meshes = meshes_of(wiring, self.impedances, generators)
        self.on_loops = {edge for mesh in meshes for edge in mesh.edges}
        self.parallel_generators = sorted(generators & self.on_loops)
        self.meshes = [mesh for mesh in meshes if self.needs_load_flow or not self.limits.keys().isdisjoint(mesh.edges)]
        self.mesh_of = {edge: mesh for mesh in self.meshes for edge in mesh.edges}
        self.checked_above = [ROOT] * len(wiring.names)
        """For each node, the nearest on its way up the tree whose own edge has a limit or lies in a mesh."""
        for node, edge in enumerate(wiring.feeder):
            is_checked = edge in self.limits or edge in self.mesh_of
            self.checked_above[node] = node if is_checked else self.checked_above[wiring.parent[node]]
        is_fed_from_above = [node < wiring.live for node in range(len(wiring.names))]
        for node in (end for inlet in wiring.inlets for end in (inlet[0], inlet[2])):
            while is_fed_from_above[node]:
                is_fed_from_above[node], node = False, wiring.parent[node]
        self.in_spurs = {edge for edge, is_spur in zip(wiring.feeder, is_fed_from_above, strict=True) if is_spur}
        """The edges with no tie or loop behind them, which never carry more than in the normal state."""
        self.normal_loadings = self._hold_to_normal_flows()

    def _sum_the_loads(self, network: Network) -> None:
        wiring, priorities = self.wiring, sorted({load.priority for load in network.loads}, reverse=True)
        self.demand = [0j] * len(wiring.names)
        self.worth = [
            (b - a) << OPERATION_BITS for a, b in zip(wiring.buses_before, wiring.buses_before[1:], strict=False)
        ]
        for load in network.loads:
            node, peak = wiring.number[load.bus], peak_mw(load) * self.level.factor
            self.demand[node] += complex(peak / load.power_factor, peak)
            watts = round(load.power_mw * 1e6) << POWER_BITS * priorities.index(load.priority)
            self.worth[node] += ((watts << CUSTOMER_BITS) + load.customers) << BUS_BITS + OPERATION_BITS
        self.demand_before = list(accumulate(self.demand, initial=0j))
        self._worth_before = list(accumulate(self.worth, initial=0))
        self.has_priorities = len(priorities) > 1

    def _hold_to_normal_flows(self) -> dict[int, float]:
        wiring, loadings = self.wiring, {}
        for edge, limit in self.ratings.items():
            if edge not in self.mesh_of and (node := wiring.child_of.get(edge)) is not None:
                loadings[edge] = limit.part_of(self.normal_flow(node)) / limit.size
                self.limits[edge] = limit._replace(size=limit.size * max(loadings[edge], 1.0))
        self.normal_draws: dict[Mesh, Draws] = {}
        for mesh in self.meshes:
            below = [wiring.child_of[edge] for edge in mesh.edges if edge in wiring.child_of]
            self.normal_draws[mesh] = draws = draws_of((wiring.parent[n], n, self.normal_flow(n)) for n in below)
            found = mesh.split(tuple(mesh.edges), draws, self.limits).loadings
            loadings |= found
            self.limits |= {
                edge: self.limits[edge]._replace(size=self.limits[edge].size * loading)
                for edge, loading in found.items()
                if loading > 1
            }
        return loadings

    def overloaded_by_less_load(self) -> Iterator[int]:
        """The edges of meshes that would carry too much if one node drew nothing: its flow may run against theirs."""
        for mesh, draws in self.normal_draws.items():
            loads = [(node, power) for node, power in draws if node != mesh.top]
            if mesh.is_hopeful or len(loads) < 2:
                continue
            normal = split_of(self, mesh, closed := tuple(mesh.edges), draws).loadings
            spare = min(((1 - share) * self.limits[edge].size for edge, share in normal.items()), default=math.inf)
            for lost in (node for node, power in loads if power.real > spare):
                rest = draws_of((mesh.top, node, power) for node, power in loads if node != lost)
                yield from (e for e, share in mesh.split(closed, rest, self.limits).loadings.items() if share > FULL)

    def normal_flow(self, node: int) -> complex:
        """All that a node and those below it in the tree draw."""
        return self.demand_before[self.wiring.end[node]] - self.demand_before[node]

    def demand_of(self, runs: Iterable[Run]) -> complex:
        """What some nodes draw."""
        before = self.demand_before
        return sum([before[stop] - before[start] for start, stop in runs], 0j)

    def worth_of(self, runs: Iterable[Run]) -> int:
        """What restoring them is worth."""
        return sum([self._worth_before[stop] - self._worth_before[start] for start, stop in runs])


@lru_cache(20_000)
def split_of(capacity: Capacity, mesh: Mesh, closed: tuple[int, ...], draws: Draws) -> Split:
    """Many failures leave a mesh in the same state."""
    return mesh.split(closed, draws, capacity.limits)


def draws_of(flows: Iterable[tuple[int, int, complex]]) -> Draws:
    """What is left at each node by some flows, each from one node to another."""
    draws: dict[int, complex] = {}
    for start, end, flow in flows:
        draws[start], draws[end] = draws.get(start, 0j) - flow, draws.get(end, 0j) + flow
    rounded = ((node, complex(round(power.real, 11), round(power.imag, 11))) for node, power in sorted(draws.items()))
    return tuple([(node, power) for node, power in rounded if power])
