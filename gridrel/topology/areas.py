"""What a failure takes out, and how that shrinks as switches become operable.

An area is connected, so below the block nearest to the root that it touches, it holds the entry of every block that
it touches, and all behind that entry is lost. Only its footprint in that nearest block needs to be known.
"""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping
from itertools import groupby
from typing import NamedTuple

from gridrel.topology.circuit import NEVER
from gridrel.topology.dominators import NO_BLOCK, BlockTree
from gridrel.topology.layout import Layout

Spans = tuple[tuple[int, int], ...]


class Area:
    """A footprint: runs of positions, first and last, in one block. Equal footprints are one object."""

    __slots__ = ("block", "spans")

    def __init__(self, block: int, spans: Spans) -> None:
        self.block = block
        self.spans = spans


class Stage(NamedTuple):
    """The area of a failure until `until` hours after it."""

    until: float
    area: Area


Timeline = tuple[Stage, ...]
Site = tuple[int, ...]
"""Where a short circuit is: the one or two zones that it takes out for good."""


class Areas:
    """The areas of a circuit's failures.

    A zone is a set of nodes that no operable switch separates. Zones split as time passes, so they form a forest
    with fewer than two zones a node, however many distinct switching times there are.
    """

    def __init__(self, layout: Layout) -> None:
        self.layout = layout
        self._areas: dict[tuple[int, Spans], Area] = {}
        self._unions: dict[frozenset[int], Area] = {}
        self._timelines: dict[Site, Timeline] = {}
        self._parent: list[int | None] = []
        self._splits_at: list[float] = []
        self._zone_area: list[Area] = []
        self._grow_zones()

    def _grow_zones(self) -> None:
        """Run time backwards, joining zones across each edge at the time from which it isolates."""
        circuit = self.layout.circuit
        leader = list(range(circuit.node_count))

        def find(node: int) -> int:
            while leader[node] != node:
                leader[node] = leader[leader[node]]
                node = leader[node]
            return node

        edges_by_time = defaultdict(list)
        for ends, time in zip(circuit.ends, circuit.isolates_at, strict=True):
            edges_by_time[time].append(ends)
        edges_by_time.pop(0.0, None)
        for one, other in edges_by_time.pop(NEVER, ()):
            leader[find(one)] = find(other)
        nodes_led_by = defaultdict(list)
        for node in range(circuit.node_count):
            nodes_led_by[find(node)].append(node)
        zone_led_by = {}
        for head, nodes in nodes_led_by.items():
            zone_led_by[head] = self._add_zone(NEVER, self._merge([self._footprint(node) for node in nodes]))
        self._last_zone = [zone_led_by[find(node)] for node in range(circuit.node_count)]

        for time in sorted(edges_by_time, reverse=True):
            heads = {find(end) for ends in edges_by_time[time] for end in ends}
            for one, other in edges_by_time[time]:
                leader[find(one)] = find(other)
            for head, joined in groupby(sorted(heads, key=find), key=find):
                children = [zone_led_by.pop(child) for child in joined]
                zone_led_by[head] = self._add_zone(time, self._union(frozenset(children)))
                for child in children:
                    self._parent[child] = zone_led_by[head]
        self._first_zone = {self._last_zone[node]: zone_led_by[find(node)] for node in nodes_led_by}

    def _add_zone(self, splits_at: float, area: Area) -> int:
        self._parent.append(None)
        self._splits_at.append(splits_at)
        self._zone_area.append(area)
        return len(self._parent) - 1

    def _footprint(self, node: int) -> tuple[int, Spans]:
        position = self.layout.node_position[node]
        return self.layout.blocks.block_of[node], ((position, position),)

    def _merge(self, footprints: list[tuple[int, Spans]]) -> Area:
        """The footprint of a connected area, from those of its parts."""
        block = min(block for block, _ in footprints)
        if block not in self.layout.meshes:
            return self._area(block, ())
        merged: list[tuple[int, int]] = []
        for first, last in sorted(span for own, spans in footprints if own == block for span in spans):
            if merged and first <= merged[-1][1] + 2:
                merged[-1] = merged[-1][0], max(last, merged[-1][1])
            else:
                merged.append((first, last))
        return self._area(block, tuple(merged))

    def _area(self, block: int, spans: Spans) -> Area:
        if (block, spans) not in self._areas:
            self._areas[block, spans] = Area(block, spans)
        return self._areas[block, spans]

    def _union(self, zones: frozenset[int]) -> Area:
        if zones not in self._unions:
            areas = [self._zone_area[zone] for zone in zones]
            self._unions[zones] = self._merge([(area.block, area.spans) for area in areas])
        return self._unions[zones]

    def site(self, *nodes: int) -> Site:
        """The site of a short circuit at a node, or of one in the edge between two."""
        return tuple(sorted({self._last_zone[node] for node in nodes}))

    def of_short_circuit(self, site: Site) -> Timeline:
        if site not in self._timelines:
            stages = (Stage(until, self._union(frozenset(zones))) for until, zones in self._zones_over_time(site))
            self._timelines[site] = _compact(stages)
        return self._timelines[site]

    def of_open_node(self, node: int) -> Timeline:
        return (Stage(NEVER, self._merge([self._footprint(node)])),)

    def of_open_edge(self, edge: int) -> Timeline:
        position = self.layout.edge_position[edge]
        block = self.layout.blocks.block_between(*self.layout.circuit.ends[edge])
        return (Stage(NEVER, self._merge([(block, ((position, position),))])),)

    def _zones_over_time(self, last_zones: Iterable[int]) -> Iterator[tuple[float, list[int]]]:
        """Until what time the given zones are part of which ones."""
        ancestries = []
        for zone in last_zones:
            ancestry = [zone]
            while (parent := self._parent[ancestry[-1]]) is not None:
                ancestry.append(parent)
            ancestries.append(ancestry)
        while all(ancestries):
            zones = [ancestry[-1] for ancestry in ancestries]
            until = min(self._splits_at[zone] for zone in zones)
            yield until, zones
            for ancestry in ancestries:
                if self._splits_at[ancestry[-1]] == until:
                    ancestry.pop()

    def with_stuck_switches(
        self, sites: Iterable[Site], by_hand_at: Mapping[int, float]
    ) -> Iterator[tuple[Site, int, Timeline]]:
        """Each site and closed automatic switch whose sticking may cut off more, with the area while it does.

        `by_hand_at` gives the switches that can stick, and the time at which each is then operated.
        """
        borders = self._borders(by_hand_at)
        for site in sites if borders else ():
            taken = {self._first_zone[zone] for zone in site}
            for switch, near, far in (border for zone in taken for border in borders.get(zone, ())):
                if self._first_zone[far] not in taken:
                    yield site, switch, _compact(self._stuck_stages(site, near, far, by_hand_at[switch]))

    def _stuck_stages(self, site: Site, near: int, far: int, by_hand_at: float) -> Iterator[Stage]:
        for until, (near_zone, far_zone, *own) in self._zones_over_time((near, far, *site)):
            if near_zone not in own:  # another switch now holds the fault back from the stuck one
                return
            yield Stage(min(until, by_hand_at), self._union(frozenset((far_zone, *own))))
            if until >= by_hand_at:
                return

    def _borders(self, switches: Iterable[int]) -> dict[int, list[tuple[int, int, int]]]:
        """For each zone of t = 0: the switches around it, with the last zones at their near and far ends.

        A switch is left out where the zone dominates the one beyond it, which is then lost in any case.
        """
        circuit = self.layout.circuit
        first_zone = [self._first_zone[zone] for zone in self._last_zone]
        at_once = (ends for ends, time in zip(circuit.ends, circuit.conducts_at, strict=True) if time == 0)
        # The root is a zone by itself, and the first one made, so it keeps its number.
        tree = BlockTree(len(self._parent), ((first_zone[one], first_zone[other]) for one, other in at_once))
        borders = defaultdict(list)
        for switch in switches:
            for near, far in (circuit.ends[switch], circuit.ends[switch][::-1]):
                if (
                    tree.block_of[first_zone[far]] != NO_BLOCK
                    and tree.dominator_of(first_zone[far]) != first_zone[near]
                ):
                    borders[first_zone[near]].append((switch, self._last_zone[near], self._last_zone[far]))
        return borders


def _compact(stages: Iterable[Stage]) -> Timeline:
    """Join consecutive stages that have the same footprint."""
    timeline: list[Stage] = []
    for stage in stages:
        if timeline and timeline[-1].area is stage.area:
            timeline.pop()
        timeline.append(stage)
    return tuple(timeline)
