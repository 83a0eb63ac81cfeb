"""The supply of every node of a mesh, under each event and each pair of events.

The mesh is solved at its stations first, with all events that act alike on them taken as one group. Each stretch is
then solved between its two known ends, in the same way: a few of its nodes become stations, and only the groups that
lie on it are split further. A ring of n nodes so costs n log n, though it has n² cut sets.

Work and memory otherwise grow with the number of (station, cut of groups) pairs. That is linear in a city, whose cuts
are local, and quadratic in one long ladder.
"""

from bisect import bisect_left, bisect_right
from collections import defaultdict
from collections.abc import Iterable, Iterator

from gridrel.topology.layout import Layout, Mesh, Stretch
from gridrel.topology.supply import NO_SUPPLY, PERFECT_SUPPLY, Event, Group, Passage, Supply, Times

# More stations a level mean more groups to carry; fewer mean more levels.
_STATIONS_PER_LEVEL = 10

_Imprint = tuple[tuple[int, tuple[float, bool]], ...]
"""For each piece that an event touches: until when it is out, and whether all of it is out that long."""


class MeshSolver:
    def __init__(self, layout: Layout, block: int, groups: Iterable[Group]) -> None:
        self._mesh = mesh = layout.meshes[block]
        self._wanted = [at for at, node in enumerate(mesh.node_at) if node is not None and layout.feeds_a_bus(node)]
        given = {0: PERFECT_SUPPLY}
        self._top = _Level(mesh, mesh.stations, mesh.stretches, given, dict.fromkeys(groups, False))

    def supplies(self) -> Iterator[tuple[int, Supply]]:
        """Each node that feeds a live bus, in the order of positions, with its supply."""
        return self._descend(self._top, 0, len(self._mesh.node_at))

    def supply_at(self, position: int) -> Supply:
        return next(self._descend(self._top, position, position))[1]

    def _descend(self, level: "_Level", lowest: int, highest: int) -> Iterator[tuple[int, Supply]]:
        for piece, (first, last, place) in enumerate(level.pieces):
            if last < lowest or first > highest:
                continue
            wanted = self._wanted[bisect_left(self._wanted, first) : bisect_right(self._wanted, last)]
            if wanted and isinstance(place, Stretch):
                yield from self._descend(level.inside(piece, place, wanted), lowest, highest)
            elif wanted and isinstance(place, int) and (node := self._mesh.node_at[first]) is not None:
                yield node, level.supply[place]


class _Level:
    """Stations joined by stretches. Those in `given` have no position here, and their supply is known.

    `groups` holds the groups that lie on this level, each with whether its events are known to act alike on all of it.
    """

    def __init__(
        self,
        mesh: Mesh,
        stations: list[int | None],
        stretches: list[Stretch],
        given: dict[int, Supply],
        groups: dict[Group, bool],
    ) -> None:
        self.mesh = mesh
        self.pieces: list[tuple[int, int, Stretch | int]] = [(s.first, s.last, s) for s in stretches]
        self.pieces += [(at, at, station) for station, at in enumerate(stations) if at is not None]
        self.pieces.sort(key=lambda piece: piece[0])
        self._lasts = [last for _, last, _ in self.pieces]
        self._piece_of = {place: piece for piece, (_, _, place) in enumerate(self.pieces) if isinstance(place, int)}
        self._first: list[Times] = [{} for _ in self.pieces]
        self._fresh: list[Times] = [{} for _ in self.pieces]
        self._lying_on: list[dict[Group, bool]] = [{} for _ in self.pieces]

        parts = {group: found for group, alike in groups.items() if len(found := self._split(group, alike)) > 1}
        self.supply = [given[s].split(parts) if s in given else NO_SUPPLY for s in range(len(stations))]
        self._spread(given)

    def inside(self, piece: int, stretch: Stretch, wanted: list[int]) -> "_Level":
        """The next level down: one stretch, with some of its wanted nodes as stations."""
        step = -(-(len(wanted) + 1) // (_STATIONS_PER_LEVEL + 1))
        chosen = wanted[step - 1 :: step]
        bounds = [stretch.first - 1, *chosen, stretch.last + 1]
        stretches = [Stretch(bounds[n] + 1, bounds[n + 1] - 1, n, n + 1) for n in range(len(chosen) + 1)]
        given = {0: self.supply[stretch.start], len(chosen) + 1: self.supply[stretch.end]}
        return _Level(self.mesh, [None, *chosen, None], stretches, given, self._lying_on[piece])

    def _split(self, group: Group, alike: bool) -> list[Group]:
        """Split a group by what its events do to the stations, and note where each part lies."""
        events_by_imprint: dict[_Imprint, list[Event]] = {}
        if alike:
            events_by_imprint[self._imprint(group.events[0])] = group.events
        else:
            for event in group.events:
                events_by_imprint.setdefault(self._imprint(event), []).append(event)
        imprints_by_effect = defaultdict(list)
        for imprint in events_by_imprint:
            imprints_by_effect[self._effect(imprint)].append(imprint)

        parts = []
        for effect, imprints in imprints_by_effect.items():
            part = group
            if len(imprints_by_effect) > 1:
                events = [event for imprint in imprints for event in events_by_imprint[imprint]]
                part = Group(events, group.is_first, group.role)
            for piece, until in effect:
                (self._first if part.is_first else self._fresh)[piece][part] = until
            shared = set(imprints[0]).intersection(*imprints[1:])
            for imprint in imprints:
                for mark in imprint:
                    self._lying_on[mark[0]][part] = mark[1][1] and mark in shared
            parts.append(part)
        return parts

    def _imprint(self, event: Event) -> _Imprint:
        marks: dict[int, tuple[float, bool]] = {}
        for lowest, highest, until in event.spans:
            for piece in range(bisect_left(self._lasts, lowest), len(self.pieces)):
                first, last, _ = self.pieces[piece]
                if first > highest:
                    break
                mark = until, lowest <= first and last <= highest
                if piece not in marks or mark > marks[piece]:
                    marks[piece] = mark
        return tuple(sorted(marks.items()))

    def _effect(self, imprint: _Imprint) -> tuple[tuple[int, float], ...]:
        """The part of an imprint that the stations feel: a stretch does not count while a station at its end is out."""
        out_until: dict[int | None, float] = {piece: until for piece, (until, _) in imprint}
        effect = []
        for piece, (until, _) in imprint:
            place = self.pieces[piece][2]
            if isinstance(place, int) or (
                until > out_until.get(self._piece_of.get(place.start), 0.0)
                and until > out_until.get(self._piece_of.get(place.end), 0.0)
            ):
                effect.append((piece, until))
        return tuple(effect)

    def _spread(self, given: dict[int, Supply]) -> None:
        """Carry supply along the stretches, in sweeps outwards and back, until no station gains."""
        ways_out: list[dict[int, tuple[int, Passage]]] = [{} for _ in self.supply]
        for piece, (first, last, place) in enumerate(self.pieces):
            if isinstance(place, Stretch):
                ways = (place.start, place.end, self.mesh.forward), (place.end, place.start, self.mesh.backward)
                for start, end, times in ways:
                    if end not in given:
                        ways_out[start][piece] = end, self._passage(piece, end, max(times[first : last + 1]))

        stale = [set(ways) if station in given else set() for station, ways in enumerate(ways_out)]
        order, outwards = list(range(len(stale))), True
        while any(stale):
            for start in order:
                for piece in sorted(stale[start]):
                    end, passage = ways_out[start][piece]
                    if (end > start) != outwards:
                        continue
                    stale[start].remove(piece)
                    gained = self.supply[end].either(self.supply[start].through(passage))
                    if gained != self.supply[end]:
                        self.supply[end] = gained
                        stale[end].update(way for way in ways_out[end] if way != piece)
            order.reverse()
            outwards = not outwards

    def _passage(self, stretch: int, station: int, floor: float) -> Passage:
        """Along a stretch and through the station at its end. Where both hold a group, the stretch is out longer."""
        piece = self._piece_of[station]
        return Passage(floor, self._first[piece] | self._first[stretch], self._fresh[piece] | self._fresh[stretch])
