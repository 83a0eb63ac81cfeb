"""What a failure takes out, and how that shrinks as switches become operable.

An area is connected, so below the block nearest to the root that it touches, it holds the entry of every block that
it touches, and all behind that entry is lost. Only its footprint in that nearest block needs to be known.
"""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping, Sequence
from itertools import count, pairwise

from gridrel.graph.dominators import NO_BLOCK, BlockTree
from gridrel.model.selection import grouped
from gridrel.operation.circuit import NEVER
from gridrel.operation.supply.layout import Layout
from gridrel.operation.zones import Zones

Spans = tuple[tuple[int, int], ...]


class Area:
    """A footprint: runs of positions, low and high, in one block. Equal footprints are one object."""

    __slots__ = ("block", "spans")

    def __init__(self, block: int, spans: Spans) -> None:
        self.block = block
        self.spans = spans


Stage = tuple[float, Area]
"""The hours after a failure until which it has this area."""
Timeline = tuple[Stage, ...]
Location = tuple[int, ...]
"""Where a short circuit is, in order: ~edge for each edge that is withdrawn, and the zones that it holds for good."""


class Areas:
    """The areas of failures that each edge keeps from spreading from its time in `isolates_at` on."""

    def __init__(self, layout: Layout, isolates_at: Sequence[float]) -> None:
        self.layout = layout
        self.zones = zones = Zones(layout.circuit.node_count, layout.circuit.ends, isolates_at)
        self._in_meshes: dict[int, dict[Spans, Area]] = {block: {} for block in layout.meshes}
        self._bridges: dict[int, Area] = {}
        self._unions: dict[tuple[Area, Area], Area] = {}
        self._timelines: dict[Location, Timeline] = {}
        self._zone_area = [self._of_nodes(nodes) for nodes in grouped(zip(zones.final, count())).values()]
        for children in zones.children:
            parts = [self._zone_area[child] for child in children]
            block = min([part.block for part in parts])
            self._zone_area.append(self._area(block, [s for part in parts if part.block == block for s in part.spans]))

    def _of_nodes(self, nodes: list[int]) -> Area:
        block_of, node_span = self.layout.blocks.block_of, self.layout.node_span
        if len(nodes) == 1:
            return self._area(block_of[nodes[0]], [node_span[nodes[0]]])
        block = min([block_of[node] for node in nodes])
        return self._area(block, [node_span[node] for node in nodes if block_of[node] == block])

    def _area(self, block: int, spans: list[tuple[int, int]]) -> Area:
        if (known := self._in_meshes.get(block)) is None:
            return self._bridges.get(block) or self._bridges.setdefault(block, Area(block, ()))
        return known.get(merged := _merged(spans)) or known.setdefault(merged, Area(block, merged))

    def union(self, one: Area, other: Area) -> Area:
        """Of two areas that touch, or lie in one block."""
        if one.block != other.block or one is other:
            return one if one.block < other.block else other
        union = self._unions.get((one, other))
        if union is None:
            union = self._unions[one, other] = self._area(one.block, [*one.spans, *other.spans])
        return union

    def location_at(self, node: int) -> Location:
        """That of a short circuit at a bus or junction."""
        return (self.zones.final[node],)

    def location_in(self, edge: int) -> Location:
        """That of a short circuit in a branch or a switch, which takes both its ends."""
        return (~edge,) if edge in self.layout.circuit.withdrawn_at else self._both_ends(edge)

    def _both_ends(self, edge: int) -> Location:
        start, end = self.layout.circuit.ends[edge]
        one, other = self.zones.final[start], self.zones.final[end]
        return tuple(sorted({one, other}))

    def of_short_circuit(self, location: Location) -> Timeline:
        """The area of a short circuit, stage by stage."""
        timeline = self._timelines.get(location)
        if timeline is None:
            if len(location) > 1:
                timeline = self.of_short_circuit(location[:1])
                for part in location[1:]:
                    timeline = self._joined(timeline, self.of_short_circuit((part,)), NEVER)
            elif location[0] < 0:
                timeline = self._withdrawn(~location[0])
            else:
                timeline = _compact([(until, self._zone_area[zone]) for until, zone in self.zones.history(location[0])])
            self._timelines[location] = timeline
        return timeline

    def _withdrawn(self, edge: int) -> Timeline:
        if not (time := self.layout.circuit.withdrawn_at[edge]):
            return self.of_open_edge(edge)
        in_place = self.of_short_circuit(self._both_ends(edge))
        return _compact([*self._joined(in_place, in_place, time), *self.of_open_edge(edge)])

    def _zones_taken(self, location: Location) -> dict[int, float]:
        """The final zones that a short circuit takes out at t = 0, and until when it holds each."""
        held = {}
        for time, edge in sorted([(self.layout.circuit.withdrawn_at[~part], ~part) for part in location if part < 0]):
            held.update(dict.fromkeys(self._both_ends(edge) if time else (), time))
        return held | {zone: NEVER for zone in location if zone >= 0}

    def of_open_node(self, node: int) -> Timeline:
        """The area of a bus that has an open circuit: that bus alone."""
        return ((NEVER, self._of_nodes([node])),)

    def of_open_edge(self, edge: int) -> Timeline:
        """The area of an edge that has an open circuit: that edge alone."""
        position = self.layout.edge_position[edge]
        block = self.layout.blocks.block_between(*self.layout.circuit.ends[edge])
        return ((NEVER, self._area(block, [(position, position)])),)

    def _joined(self, one: Timeline, other: Timeline, end: float) -> Timeline:
        """The union of two areas that touch, until the time `end`."""
        if end <= min(one[0][0], other[0][0]):
            return ((end, self.union(one[0][1], other[0][1])),)
        stages = []
        here = there = 0
        while True:
            (one_until, one_area), (other_until, other_area) = one[here], other[there]
            until = min(one_until, other_until, end)
            stages.append((until, self.union(one_area, other_area)))
            if until == end:
                return _compact(stages)
            here += one_until == until
            there += other_until == until

    def with_stuck_switches(
        self, locations: Iterable[Location], by_hand_at: Mapping[int, float]
    ) -> Iterator[tuple[Location, int, Area, Timeline]]:
        """Each location and closed automatic switch whose sticking may cut off more, with its own and the wider area.

        `by_hand_at` gives the switches that can stick, and the time at which each is then operated.
        """
        borders = self._borders(by_hand_at) if by_hand_at else {}
        zones, initial_of = self.zones, self.zones.initial
        for location in locations if borders else ():
            held = self._zones_taken(location) if location[0] < 0 else dict.fromkeys(location, NEVER)
            taken = {initial_of[zone] for zone in held}
            if borders.keys().isdisjoint(taken):
                continue
            own = self.of_short_circuit(location)
            for zone in taken:
                for switch, near, far, beyond in borders.get(zone, ()):
                    if far not in taken:
                        # The fault spreads until the switch is opened, or another holds the fault back from it.
                        end = by_hand_at[switch]
                        if held.get(near) != NEVER:
                            reaches_until = [min(zones.parted_at(near, part), until) for part, until in held.items()]
                            end = min(end, max(reaches_until))
                        yield location, switch, own[0][1], self._joined(own, beyond, end)
        self._unions.clear()

    def _borders(self, switches: Iterable[int]) -> dict[int, list[tuple[int, int, int, Timeline]]]:
        """For each initial zone, the switches around it, each with the zones at its two ends and the area beyond it.

        A switch is left out where the zone dominates the one beyond it, which is then lost in any case.
        """
        circuit, final = self.layout.circuit, self.zones.final
        initial = [self.zones.initial[zone] for zone in final]
        at_once = (ends for ends, time in zip(circuit.ends, circuit.conducts_at, strict=True) if time == 0)
        between_zones = ((initial[one], initial[other]) for one, other in at_once if initial[one] != initial[other])
        # The root is a zone by itself, and the first one made, so it keeps its number.
        tree = BlockTree(len(self._zone_area), between_zones)
        borders = defaultdict(list)
        for switch in switches:
            for near, far in (circuit.ends[switch], circuit.ends[switch][::-1]):
                if tree.block_of[initial[far]] != NO_BLOCK and tree.dominator_of(initial[far]) != initial[near]:
                    beyond = self.of_short_circuit(self.location_at(far))
                    borders[initial[near]].append((switch, final[near], initial[far], beyond))
        return borders


def _merged(spans: list[tuple[int, int]]) -> Spans:
    if len(spans) == 1:
        return tuple(spans)
    spans.sort()
    merged, last = [], spans[0]
    for span in spans:
        if span[0] > last[1] + 1:
            merged.append(last)
            last = span
        elif span[1] > last[1]:
            last = span if span[0] == last[0] else (last[0], span[1])
    return (*merged, last)


def _compact(stages: Sequence[Stage]) -> Timeline:
    """Join consecutive stages that have the same footprint."""
    if len(stages) == 1:
        return tuple(stages)
    return (*[stage for stage, later in pairwise(stages) if stage[1] is not later[1]], stages[-1])
