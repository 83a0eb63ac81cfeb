"""The buses that one area cuts off, and for how long."""

from collections import defaultdict
from collections.abc import Iterable

from gridrel.graph.dominators import NO_BLOCK
from gridrel.operation.areas import Area
from gridrel.operation.circuit import NEVER
from gridrel.operation.supply.layout import Layout
from gridrel.operation.supply.mesh_solver import MeshSolver
from gridrel.operation.supply.times import Event, Group

Loss = tuple[int, int, float]
"""The buses numbered from and up to, and the time at which ties bring their supply back."""


def losses_of(layout: Layout, areas: Iterable[Area]) -> dict[Area, list[Loss]]:
    """What each area would cut off if it never shrank, in the order of bus numbers."""
    losses: dict[Area, list[Loss]] = {area: [] for area in areas}
    in_mesh: dict[int, list[Event]] = defaultdict(list)
    for area, lost in losses.items():
        if area.block in layout.meshes:
            in_mesh[area.block].append(Event(((NEVER, area),)))
        elif area.block != NO_BLOCK and layout.feeds_a_bus(node := layout.members[area.block][0]):
            lost.append((*layout.buses_behind(node), NEVER))

    for block, events in in_mesh.items():
        # A run of buses lasts for as long as they have a group with the same time.
        since: dict[tuple[Group, float], int] = {}
        for bus, before, supply in MeshSolver(layout, block, [Group(events, is_standing=False)]).changes():
            for delay in before.alone[1].items() ^ supply.alone[1].items():
                if (start := since.pop(delay, None)) is None:
                    since[delay] = bus
                else:
                    run = start, bus, delay[1]
                    for event in delay[0].events:
                        losses[event.stages[0][1]].append(run)
    return losses


def beyond(losses: list[Loss], known: list[Loss]) -> list[Loss]:
    """The part of `losses` whose buses are not in `known`. Both are in order."""
    rest = []
    index = 0
    for start, stop, time in losses:
        while start < stop:
            while index < len(known) and known[index][1] <= start:
                index += 1
            known_start, known_stop = known[index][:2] if index < len(known) else (stop, stop)
            if start < known_start:
                rest.append((start, min(stop, known_start), time))
            start = known_stop
    return rest
