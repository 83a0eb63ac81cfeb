"""Everything that takes elements out, with its rate in each year of the horizon."""

import math
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace

import numpy as np
from numpy.typing import NDArray

from gridrel.methods.simulation.basic.forest import Forest
from gridrel.methods.simulation.basic.snapshots import FIRST_TRIP, INTACT, Cause, OutElement, Snapshots
from gridrel.methods.simulation.effects import Kind
from gridrel.model.elements import CommonCause, Edge, Element, Load, Source, Switch
from gridrel.model.failures import Failure, Mode, failures_of, maintenance_of, temporary_faults_of
from gridrel.model.network import Network, with_model_rates


def causes_of(
    network: Network, wiring: Forest, later_model_rates: Sequence[Mapping[str, float]] = ()
) -> tuple[list[Cause], NDArray[np.float64]]:
    """The causes, and their rates: a row for the study year, and one for each later year."""
    locate = _Locator(network, wiring)
    years = [network, *(with_model_rates(network, rates) for rates in later_model_rates)]
    maintenance = maintenance_of(network)
    found: dict[tuple[str, Mode], tuple[Failure, list[float]]] = {}
    for year, aged in enumerate(years):
        for failure in (*failures_of(aged), *maintenance):
            _, rates = found.setdefault((failure.element.id, failure.mode), (failure, [0.0] * len(years)))
            rates[year] = failure.rate_per_yr
    columns = []
    for failure, rates in found.values():
        kind = Kind.MAINTENANCE if failure.mode is Mode.MAINTENANCE else Kind.FAILURE
        parts = locate.parts(failure.element, is_open=failure.mode is Mode.OPEN_CIRCUIT)
        columns.append((Cause(failure.element.id, kind, parts, failure.repair_time_h, mode=failure.mode), rates))
    columns += ((cause, [rate] * len(years)) for cause, rate in _temporary_faults(network, wiring, locate))
    return [cause for cause, _ in columns], np.array([rates for _, rates in columns]).reshape(-1, len(years)).T


def _temporary_faults(network: Network, wiring: Forest, locate: "_Locator") -> Iterator[tuple[Cause, float]]:
    """One lasts until the last switch that feeds its area is closed again. A source there counts as such a switch."""
    if not (faults := temporary_faults_of(network)):
        return
    states, source_nodes = Snapshots(wiring), set(wiring.source_nodes)
    hours_in_zone: dict[int, float] = {}
    for element, rate in faults:
        cause = Cause(element.id, Kind.RECLOSED, locate.parts(element), 0.0, is_temporary=True)
        is_in_one_zone = not isinstance(element, Switch)
        if not is_in_one_zone or (hours := hours_in_zone.get(cause.parts[0].nodes[0])) is None:
            tripped = states.after(INTACT, cause, FIRST_TRIP)
            times = [gear.time_h for gear in states.feeding_switches(tripped) if not gear.recloses]
            times += (network.switching_time_h for node in tripped.nodes if node in source_nodes)
            hours = max(times, default=0.0)
            if is_in_one_zone:
                hours_in_zone.update(dict.fromkeys(tripped.nodes, hours))
        yield replace(cause, kind=Kind.FAILURE, mean_h=hours) if hours else cause, rate


class _Locator:
    def __init__(self, network: Network, wiring: Forest) -> None:
        self._network, self._node = network, wiring.number
        self._number = {item.id: n for items in (network.edges, network.sources) for n, item in enumerate(items)}

    def parts(self, element: Element, is_open: bool = False) -> tuple[OutElement, ...]:
        if isinstance(element, CommonCause):
            return tuple(part for name in element.members for part in self.parts(self._network.elements[name]))
        if isinstance(element, Source):
            return (OutElement((self._node[element.bus],), source=self._number[element.id], alone_from_h=-math.inf),)
        alone_from_h = -math.inf if is_open else None
        if not isinstance(element, Edge):
            bus = element.bus if isinstance(element, Load) else element.id
            return (OutElement((self._node[bus],), alone_from_h=alone_from_h),)
        if isinstance(element, Switch) and element.withdrawable and not is_open:
            alone_from_h = self._network.switching_time_of(element)
        ends = self._node[element.from_bus], self._node[element.to_bus]
        return (OutElement(ends, edge=self._number[element.id], alone_from_h=alone_from_h),)
