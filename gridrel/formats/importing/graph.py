"""Searches over the edges of a draft, each in linear time and without recursion."""

from collections import defaultdict
from collections.abc import Iterable, Sequence

from gridrel.formats.importing.draft import DraftEdge, Key


def edges_at(edges: Iterable[DraftEdge]) -> defaultdict[Key, list[DraftEdge]]:
    found = defaultdict(list)
    for edge in edges:
        for bus in edge.buses:
            found[bus].append(edge)
    return found


def other_end(edge: DraftEdge, bus: Key) -> Key:
    return edge.buses[edge.buses[0] == bus]


def groups(buses: Iterable[Key], edges: Iterable[DraftEdge]) -> dict[Key, Key]:
    """For every bus that `edges` join to one of `buses`, the first such one."""
    at = edges_at(edges)
    group: dict[Key, Key] = {}
    for first in buses:
        if first in group:
            continue
        group[first] = first
        pending = [first]
        while pending:
            for edge in at.get(pending.pop(), ()):
                for bus in edge.buses:
                    if bus not in group:
                        group[bus] = first
                        pending.append(bus)
    return group


def feeding_ends(sources: Iterable[Key], ends: Sequence[tuple[Key, Key]]) -> list[tuple[bool, bool]]:
    """For each pair of `ends`, whether the one and the other have a path to a source without that edge."""
    root = object()
    at: dict[Key, list[tuple[Key, int]]] = defaultdict(list)
    for number, (one, other) in enumerate([*ends, *((root, bus) for bus in sources)]):
        at[one].append((other, number))
        at[other].append((one, number))
    order: dict[Key, int] = {root: 0}
    lowest = dict(order)
    bridge_from: dict[int, Key] = {}
    stack: list[tuple[Key, int]] = [(root, -1)]
    while stack:
        node, arrival = stack[-1]
        if at[node]:
            onward, number = at[node].pop()
            if onward not in order:
                order[onward] = lowest[onward] = len(order)
                stack.append((onward, number))
            elif number != arrival:
                lowest[node] = min(lowest[node], order[onward])
            continue
        stack.pop()
        if stack:
            parent = stack[-1][0]
            lowest[parent] = min(lowest[parent], lowest[node])
            if lowest[node] > order[parent]:
                bridge_from[arrival] = parent
    return [
        (bridge_from[number] == one, bridge_from[number] == other) if number in bridge_from else (one in order,) * 2
        for number, (one, other) in enumerate(ends)
    ]
