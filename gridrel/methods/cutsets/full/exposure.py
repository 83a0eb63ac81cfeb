"""Which failures can strike a way of supply? Those in the protection zones along it, and next door if a breaker sticks.

Every cut set of a bus must strike the way by which it has supply. So the cut sets of n + 1 events are all found by
adding, to each scenario of n, an event that strikes the way round that this scenario uses. It is the path-tracing
argument behind all enumeration of minimal cuts.
"""

from collections import defaultdict
from collections.abc import Iterable, Iterator
from functools import cached_property, lru_cache
from itertools import accumulate
from operator import add, sub
from typing import NamedTuple

from gridrel.graph.disjoint_sets import find_leader
from gridrel.graph.dominators import ROOT
from gridrel.graph.runs import Run, Runs, holds, meets, merged, without
from gridrel.methods.cutsets.full.scenarios import Event, Scenario
from gridrel.model.selection import grouped
from gridrel.model.units import HOURS_PER_YEAR
from gridrel.operation.course.outages import Outage
from gridrel.operation.course.player import Course, Route
from gridrel.operation.course.wiring import NO_EDGE, Gear, Wiring

_REMEMBERED = 20_000


class Threats(NamedTuple):
    """Events, the least weighty first, with the running sums of their rates and of their chances to be standing."""

    events: list[Event]
    rates: list[float]
    shares: list[float]

    def bound(self, count: int, rate_per_yr: float, share: float) -> tuple[float, float]:
        """The most λ and U that the lightest few add to a scenario of this rate, which stands for this share."""
        return rate_per_yr * self.shares[count] + share * self.rates[count], share * self.shares[count] * HOURS_PER_YEAR


class Exposure(NamedTuple):
    """The events along a way."""

    rate: float = 0.0
    share: float = 0.0
    events: float = 0.0
    spill: float = 0.0
    """How often a fault next door spreads to it through a stuck switch."""


class Alone(NamedTuple):
    """What an event does by itself."""

    dark: Runs
    """The nodes that it keeps dark for some time."""
    mishap: float
    """A bound on the chance that it does more, as a switch sticks or a way round is out."""


class ProtectionZones:
    """Nodes that no tripping switch parts. A saved fuse parts none, as a temporary fault passes it."""

    def __init__(self, wiring: Wiring, events: Iterable[Event], most_work: float) -> None:
        self._wiring = wiring
        self._entry = entry = list(range(len(wiring.names)))
        """For each node, the highest node on its way up the tree that is still in its zone."""
        for node, (parent, edge) in enumerate(zip(wiring.parent, wiring.feeder, strict=True)):
            if parent != ROOT and not _parts_zones(wiring.gear[edge]):
                entry[node] = entry[parent]
        leader = entry.copy()
        for node, edge, other in wiring.inlets:
            if other != ROOT and not ((gear := wiring.gear[edge]) and (gear.is_tie or _parts_zones(gear))):
                low, high = sorted((find_leader(leader, node), find_leader(leader, other)))
                leader[high] = low
        self.of = [find_leader(leader, node) for node in entry]
        """The zone of each node, named after its first node."""
        entries = (node for node in range(1, wiring.live) if entry[node] == node)
        self.behind = grouped((self.of[node], (node, wiring.end[node])) for node in entries)
        """All that each zone feeds."""
        self.borders: dict[int, list[tuple[int, float]]] = defaultdict(list)
        """The zones next to each, with the chance that the switch between them sticks."""
        for gear, (one, other) in zip(wiring.gear, wiring.ends, strict=True):
            if gear and gear.stuck_chance and not gear.is_tie and self.of[one] != self.of[other]:
                self.borders[self.of[one]].append((self.of[other], gear.stuck_chance))
                self.borders[self.of[other]].append((self.of[one], gear.stuck_chance))
        self._events_in = grouped((zone, event) for event in events for zone in self._zones_of(event.outage))
        self._bypassed: set[int] = set()
        self._alone: dict[Event, Alone] = {}
        self._relying_on: dict[int, list[Event]] = defaultdict(list)
        self._totals: dict[int, tuple[float, float]] = {}
        self._along_routes: dict[tuple[int, int, int], Exposure] = {}
        self._threats = lru_cache(_REMEMBERED)(self._threats_along)
        self.work, self.most_work = 0, most_work

    def _zones_of(self, outage: Outage) -> set[int]:
        ends = [node for edge in outage.edges for node in self._wiring.ends[edge] if node != ROOT]
        return {self.of[node] for node in (*[node for node, _ in outage.faulted], *outage.nodes, *ends)}

    def above(self, zone: int) -> list[tuple[int, float]]:
        """The zones next to one that lie nearer to the sources, with the chance that the switch between them sticks."""
        return [pair for pair in self.borders.get(zone, ()) if pair[0] < zone]

    def hosts(self, route: Route) -> list[Run]:
        """The nodes that a fault could darken by spreading back through a tie, but for those that the tie feeds."""
        return without(merged(self.behind.get(self.of[route.start], ())), route.runs)

    def far_from(self, runs: Runs, events: Iterable[Event]) -> dict[Event, int]:
        """The failures that can harm some nodes only through a stuck switch, each with its zone."""
        near = {zone for zone, behind in self.behind.items() if any(meets(runs, *run) for run in behind)}
        guests = [node for node, _, start in self._wiring.inlets if self.of[start] in near]
        near.update(self.of[entry] for node in guests for entry in self._entries_above(node))
        zones = ((event, self._zones_of(event.outage)) for event in events if not event.outage.is_planned)
        return {event: min(own) for event, own in zones if near.isdisjoint(own) and len(event.outage.faulted) < 3}

    @cached_property
    def _above(self) -> dict[int, Exposure]:
        """For the entry of each zone, the exposure of the way from there up to the source."""
        sums, own = {ROOT: Exposure()}, dict[int, Exposure]()
        for zone, events in self._events_in.items():
            rate = sum([event.rate_per_yr for event in events if not event.outage.is_planned])
            own[zone] = Exposure(rate, sum([event.share for event in events]), len(events))
        for node, entry in enumerate(self._entry):
            if node == entry != ROOT:
                next_door = self.borders.get(self.of[node], ())
                spill = sum([chance * own[zone].rate for zone, chance in next_door if zone in own])
                here = own.get(self.of[node], sums[ROOT])._replace(spill=spill)
                sums[node] = Exposure._make(map(add, here, sums[self._entry[self._wiring.parent[node]]]))
        return sums

    def sums_along(self, route: Route, *, with_host: bool = True) -> Exposure:
        """A quick bound on what can strike a route."""
        entry, sums = self._entry, self._above
        host, low, top = key = entry[route.start] if with_host else ROOT, entry[route.end], entry[route.top]
        if (found := self._along_routes.get(key)) is None:
            above = sums[entry[self._wiring.parent[top]]]
            found = self._along_routes[key] = Exposure._make(map(sub, map(add, sums[host], sums[low]), above))
        return found

    def note_bypass(self, event: Event) -> None:
        """Note that supply may come back to only a part of what this event darkens."""
        self._bypassed |= self._zones_of(event.outage)

    def note_course(self, event: Event, course: Course, dark: Runs) -> None:
        """Note what an event does alone, once all bypasses are known."""
        gears, sets_behind = self._wiring.gear, self._wiring.sets_behind
        mishap = sum([gear.stuck_chance for call in course.calls if (gear := gears[call.switch])])
        zones = {zone for route in course.routes if self.work <= self.most_work for zone in self.along(route)}
        for zone in zones:
            self._relying_on[zone].append(event)
            mishap += self._exposure(zone, event)
        is_unsure = self.work > self.most_work or any(route.start in sets_behind for route in course.routes)
        is_unsure |= bool(course.plan.takes)  # its way round may have no room for more
        self._alone[event] = Alone(dark, 1.0 if is_unsure else min(mishap, 1.0))

    def _exposure(self, zone: int, event: Event) -> float:
        """The chance that something in a zone is out during an event."""
        if zone not in self._totals:
            events = self._events_in.get(zone, ())
            self._totals[zone] = sum([one.share for one in events]), sum([one.rate_per_yr for one in events])
        share, rate = self._totals[zone]
        return share + rate * event.mean_h / HOURS_PER_YEAR

    def threats_to(self, route: Route, scenario: Scenario) -> list[Threats]:
        """The events that may cut a route of a scenario.

        Where the scenario is one failure, an event that the route's start rides out alone counts only with the chance
        of a mishap, unless that failure lies on the event's own way round.
        """
        if scenario.standing or scenario.stuck or route.start == ROOT:
            return [self._threats(route[1:4], None)[0]]
        threats, ridden_out = self._threats(route[1:4], route.start)
        zones = self._zones_of(scenario.fresh.outage)
        blocked = {event: 1.0 for zone in zones for event in self._relying_on.get(zone, ()) if event in ridden_out}
        return [threats, threats_of(blocked, self._wiring.longest_hand_h)] if blocked else [threats]

    def _threats_along(self, way: tuple[int, int, int], host: int | None) -> tuple[Threats, set[Event]]:
        start, end, top = way
        own_side, zones = self._along(end, top), self.along(Route(NO_EDGE, start, end, top, ()))
        chances = {event: 1.0 for zone in zones for event in self._events_in.get(zone, ())}
        ridden_out = set()
        for event in chances if host is not None else ():
            alone = self._alone.get(event)
            if alone and not holds(alone.dark, host or ROOT) and own_side.isdisjoint(self._zones_of(event.outage)):
                chances[event] = alone.mishap
                ridden_out.add(event)
        for zone in zones:
            for neighbour, chance in self.borders.get(zone, ()):
                for event in self._events_in.get(neighbour, ()):
                    if event.outage.faulted and not event.outage.is_planned and chances.get(event, 0.0) < chance:
                        chances[event] = chance
        self.work += len(chances)
        return threats_of(chances, self._wiring.longest_hand_h), ridden_out

    def _along(self, node: int, top: int) -> set[int]:
        zones = set()
        for entry in self._entries_above(node):
            zones.add(self.of[entry])
            if entry <= top:
                break
        return zones

    def along(self, route: Route) -> list[int]:
        """The zones on a way round. Above its fork from the normal way, a failure mostly treats both ways alike."""
        wiring, zones = self._wiring, self._along(route.end, route.top)
        is_shared = False
        for entry in self._entries_above(route.start):
            if is_shared and not self._bypassed:
                break
            if not is_shared or self.of[entry] in self._bypassed:
                zones.add(self.of[entry])
            is_shared = entry <= route.top < wiring.end[entry]
        self.work += len(zones)
        return sorted(zones)

    def _entries_above(self, node: int) -> Iterator[int]:
        while node != ROOT:
            yield self._entry[node]
            node = self._wiring.parent[self._entry[node]]


def threats_of(chances: dict[Event, float], hand_h: float) -> Threats:
    """Of events that strike with these chances. A temporary fault that meets a stuck switch stands for `hand_h`."""
    rows = sorted(
        (
            chance * event.rate_per_yr * (event.mean_h or hand_h) / HOURS_PER_YEAR,
            0.0 if event.outage.is_planned else chance * event.rate_per_yr,
            event.number,
            event,
        )
        for event, chance in chances.items()
    )
    rates, shares = accumulate([row[1] for row in rows], initial=0.0), accumulate([row[0] for row in rows], initial=0.0)
    return Threats([row[3] for row in rows], list(rates), list(shares))


def _parts_zones(gear: Gear | None) -> bool:
    return gear is not None and gear.trips and not gear.is_saved
