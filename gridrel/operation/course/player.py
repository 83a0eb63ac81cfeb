"""Play one outage on the state that earlier ones have left."""

import sys
from collections.abc import Hashable, Sequence, Set
from functools import lru_cache
from typing import NamedTuple, Protocol

from gridrel.graph.dominators import ROOT
from gridrel.graph.runs import Run, Runs, holds, merged, without
from gridrel.operation.circuit import NEVER
from gridrel.operation.course.outages import NONE, Outage, State
from gridrel.operation.course.reserves import Epoch, epochs_of, running_sets, spells_of
from gridrel.operation.course.restoration import NO_PLAN, Conditions, Feed, Plan, Restoration
from gridrel.operation.course.spells import Interruption, Spell, Spells
from gridrel.operation.course.trip import Trip
from gridrel.operation.course.wiring import TRIP, Wiring

EVENTUALLY = sys.float_info.max
"""An age by which all switching is done."""


class Call(NamedTuple):
    """A switch that a course relies on, and that may be stuck."""

    switch: int
    runs: Runs
    """The nodes whose supply depends on it, among those that the course darkens or may shed."""
    beyond: int | None = None
    """If the fault could spread through it to any other nodes: that on its far side."""


class Route(NamedTuple):
    """A way round an outage: supply comes from `start`, enters at `end`, and climbs to `top`."""

    edge: int
    start: int
    end: int
    top: int
    runs: Runs
    """All nodes whose supply comes this way."""


class Course(NamedTuple):
    """What an outage does if no repair comes."""

    interruptions: Sequence[Interruption] = ()
    """In order. Nodes that were dark already are left out."""
    calls: Sequence[Call] = ()
    routes: Sequence[Route] = ()
    plan: Plan = NO_PLAN


class Settled(NamedTuple):
    """The state that an outage leaves at some age, and what that rests on."""

    state: State
    calls: Sequence[Call]
    routes: Sequence[Route]
    done_h: float = 0.0
    """When the last switch that it may have needed is operable."""


class Play(NamedTuple):
    """A course in full detail."""

    given: Conditions
    epochs: list[Epoch]
    feeding: list[int]
    """The switches that tripped on fault current."""


Bill = list[tuple[int, Hashable]]
"""Amounts of work, each with what it was for if that is to count only once."""


class Ratings(Protocol):
    """What keeps a restoration within the ratings: see `operation.ratings`."""

    has_planned: bool

    @property
    def work(self) -> float:
        """In plays."""

    def open_a_bill(self) -> Bill:
        """A list to which all work goes from now on, for the ratings of another process to pay."""

    def pay(self, bill: Bill) -> None:
        """Count work that was done elsewhere, exactly as if it had been done here."""

    def within_ratings(self, given: Conditions, free: Restoration, since_h: float, until_h: float) -> Restoration:
        """`free` is what happens if nothing has a rating."""


class Player:
    """Plays the outages of one network."""

    def __init__(self, wiring: Wiring, ratings: Ratings | None = None) -> None:
        self.wiring, self.ratings = wiring, ratings
        self._dark = wiring.dark_flags()

    def course(self, state: State, outage: Outage, stuck: Set[int] = NONE) -> Course:
        """The course of an outage, for which some switches are stuck."""
        return self.course_of(self.play(state, outage, stuck)) if outage.can_begin(state) else Course()

    def play(self, state: State, outage: Outage, stuck: Set[int] = NONE) -> Play:
        """As `course`, with every step of the way."""
        given, mains, feeding = self._tripped(state, outage, stuck, TRIP if outage.is_planned else NEVER)
        if outage.is_planned:  # it is switched beforehand, so only fuel and charge take time
            given = self._conditions(self.settled(state, outage).state, Outage(), NONE, NONE)
            mains = self._restore(given)
        elif self.ratings:
            mains = self.ratings.within_ratings(given, mains, 0.0, NEVER)
        if self.wiring.ups_inlets or self.wiring.sets_behind:
            return Play(given, epochs_of(self.wiring, self._restore, given, mains), feeding)
        return Play(given, [Epoch(TRIP, mains, mains)], feeding)

    def course_of(self, play: Play) -> Course:
        """The summary of a play."""
        wiring, given, epochs = self.wiring, play.given, play.epochs
        mains = epochs[0].mains
        served = mains.served_by()
        if len(epochs) == 1 and epochs[0].backed is mains:
            before = wiring.buses_before
            interruptions = [
                (start, stop, _until(hours))
                for start, stop, hours in mains.supplied_h()
                if hours > TRIP and before[start] < before[stop]
            ]
            calls = self._calls(play, [(mains, served)])
        else:
            interruptions = spells_of(wiring, epochs)
            ways = [(way, way.served_by()) for way in dict.fromkeys(w for e in epochs for w in (e.mains, e.backed))]
            served = [pair for _, pairs in ways for pair in pairs]
            calls = self._calls(play, ways)
        if wiring.sets_behind:  # a set's own buses carry no load, so what befalls it while it runs is not their outage
            by_running = given.outage.needs_running
            interruptions = [
                (start, stop, spells)
                for start, stop, spells in interruptions
                if start not in wiring.sets_behind or not (by_running or spells[0].lost_h)
            ]
        if not given.outage.is_temporary and any((g := wiring.gear[e]) and g.is_saved for e in play.feeding):
            interruptions = self._with_blinks(given, interruptions)
        if given.state.dark and given.outage != Outage():
            interruptions = [(*run, one[2]) for one in interruptions for run in without([one[:2]], given.state.dark)]
        routes, plan = self._routes(served), mains.plan if len(epochs) == 1 else _plan_of(epochs)
        if plan is not NO_PLAN and len(routes) > 1:  # what loses one way competes for the others
            everywhere = merged([run for route in routes for run in route.runs])
            routes = [route._replace(runs=everywhere) for route in routes]
        return Course(interruptions, calls, routes, plan)

    def settled(self, state: State, outage: Outage, stuck: Set[int] = NONE, age_h: float = EVENTUALLY) -> Settled:
        """The state at some age. What has its normal supply back by then has been returned to it."""
        if outage.needs_running and not outage.can_begin(state):
            return Settled(state, (), ())
        wiring = self.wiring
        given, feeding = self._conditions(state, outage, stuck, NONE), list[int]()
        has_fuses = any((gear := wiring.gear[edge]) and gear.is_fuse for edge, _ in given.trip.tripped)
        if has_fuses or given.trip.sectionalisers or outage.is_temporary:  # only then does it matter what feeds a fault
            given, _, feeding = self._tripped(state, outage, stuck, TRIP)
        # Sets count as started, and ties that an earlier outage closed stay so only where they are still needed.
        now = Restoration(wiring, self._dark, given._replace(started_h=-EVENTUALLY), age_h, age_h)
        if self.ratings:
            now = self.ratings.within_ratings(given, now, age_h, age_h)
        served = now.served_by()
        ties = [feed for feed, _ in served if (gear := wiring.gear[feed.edge]) and gear.is_tie]
        incomers = {now.incomer_of(feed.edge, feed.end, feed.time_h) for feed in ties if feed.closes}
        held = {edge: hours for edge, hours in given.held_open_h.items() if hours > age_h}
        opened = {edge for edge, hours in held.items() if hours < NEVER} | {
            edge for edge in (*incomers, *state.opened) if edge in [wiring.feeder[feed.top] for feed in ties]
        }
        backwards = [*now.reversed, *(feed.edge for feed, _ in served if feed.end == wiring.ends[feed.edge][0])]
        after = State(
            state.dead.union([node for node, hours in given.trip.freed_h.items() if hours > age_h]),
            frozenset([edge for edge, hours in held.items() if hours == NEVER]),
            frozenset([feed.edge for feed in ties]),
            now.plan.opened.union([edge for edge in opened if edge is not None]),
            frozenset([edge for edge in backwards if edge in wiring.backward_h]),
            frozenset([one.edge for one in running_sets(wiring, now, held)]),
            tuple(merged(now.left_dark)),
        )
        calls = self._calls(Play(given, [], feeding), [(now, served)])
        times_h = [hours for hours in given.trip.freed_h.values() if hours < NEVER]
        times_h += [outage.locating_h + gear.hand_h for feed in ties if (gear := wiring.gear[feed.edge])]
        return Settled(after, calls, self._routes(served), max(times_h, default=0.0))

    def _restore(self, given: Conditions) -> Restoration:
        free = Restoration(self.wiring, self._dark, given._replace(batteries=()) if self.ratings else given)
        if not self.ratings:
            return free
        mains = self.ratings.within_ratings(free.given, free, 0.0, NEVER)
        return (
            Restoration(self.wiring, self._dark, mains.given._replace(batteries=given.batteries, closes_ties=True))
            if given.batteries
            else mains
        )

    def _conditions(self, state: State, outage: Outage, stuck: Set[int], passive: Set[int]) -> Conditions:
        wiring = self.wiring
        held_open_h = dict.fromkeys(state.broken if outage.is_temporary else (*state.broken, *outage.edges), NEVER)
        for edge in state.opened:
            gear = wiring.gear[edge]
            held_open_h.setdefault(edge, outage.locating_h + (gear.hand_h if gear else wiring.source_hand_h))
        return Conditions(state, outage, Trip(wiring, state, outage, stuck, passive), stuck, held_open_h)

    def _tripped(
        self, state: State, outage: Outage, stuck: Set[int], until_h: float
    ) -> tuple[Conditions, Restoration, list[int]]:
        """The area of an outage, its restoration, and the switches through which the fault was fed.

        Fuses and sectionalisers are first taken to act. One that turns out not to widens the area, so that is found
        again.
        """
        wiring, gears, passive = self.wiring, self.wiring.gear, NONE
        while True:
            given = self._conditions(state, outage, stuck, passive)
            trip = given.trip
            restoration = Restoration(wiring, self._dark, given, TRIP, TRIP if outage.is_temporary else until_h)
            feeding, idle = [], []
            dark = restoration.darkened
            if restoration.feeds and restoration.feeds[0].time_h == TRIP:
                dark = restoration.dark_at(TRIP)
            for edge, beyond in trip.tripped:
                if (beyond < wiring.live and not holds(dark, beyond)) or self._is_lit_island(restoration, beyond):
                    feeding.append(edge)
                elif (gear := gears[edge]) and gear.is_fuse and beyond not in trip.freed_h:
                    idle.append(edge)
            if trip.sectionalisers and not (feeding and self._all_reclose(given, feeding)):
                idle = idle or trip.sectionalisers
            if not idle:
                break
            passive = passive.union(idle)
        if outage.is_temporary:
            for edge in (*feeding, *self._sources_in(trip)):
                if not ((gear := gears[edge]) and gear.recloses):
                    hand_h = gear.hand_h if gear else wiring.source_hand_h
                    given.held_open_h.setdefault(edge, outage.locating_h + hand_h)
            restoration = Restoration(wiring, self._dark, given, TRIP, until_h)
        return given, restoration, feeding

    def _is_lit_island(self, restoration: Restoration, node: int) -> bool:
        """Whether a section that is dead in the normal state has supply just after the trip."""
        return node >= self.wiring.live and any(f.time_h == TRIP and holds(f.runs, node) for f in restoration.feeds)

    def _all_reclose(self, given: Conditions, feeding: list[int]) -> bool:
        gears = self.wiring.gear
        return all((gear := gears[edge]) and gear.recloses for edge in feeding) and not self._sources_in(given.trip)

    def _sources_in(self, trip: Trip) -> list[int]:
        """The sources that no switch keeps the fault from."""
        wiring = self.wiring
        tops = [wiring.feeder[node] for node in trip.freed_h if wiring.parent[node] == ROOT and node < wiring.live]
        others = (offer for node in trip.freed_h for offer in wiring.offers_into(node, node + 1))
        return tops + [edge for *_, edge, start in others if start == ROOT]

    def _with_blinks(self, given: Conditions, interruptions: list[Interruption]) -> list[Interruption]:
        """Before a saved fuse blows, the recloser above it trips and closes again, as for a temporary fault."""
        quick = self.course(given.state, given.outage._replace(is_temporary=True)).interruptions
        others = without([one[:2] for one in quick if one[2] == _until(0.0)], [one[:2] for one in interruptions])
        return sorted([*interruptions, *((*run, _until(0.0)) for run in others)])

    def _calls(self, play: Play, ways: list[tuple[Restoration, list[tuple[Feed, list[Run]]]]]) -> list[Call]:
        """Transfers and ties come first, as each matters to the fewest nodes."""
        gears, given, trip = self.wiring.gear, play.given, play.given.trip
        darkened = ways[0][0].darkened
        needs: dict[int, Runs] = {}
        for way, served in ways:
            for feed, runs in served:
                if feed.closes:
                    incomer = self.wiring.incomer.get((feed.edge, feed.end))
                    if incomer is not None and (gear := gears[incomer]) and gear.stuck_chance:
                        incomer = way.incomer_of(feed.edge, feed.end, feed.time_h)
                    for switch in (feed.edge, incomer):
                        if switch is not None and (gear := gears[switch]) and gear.stuck_chance:
                            needs[switch] = runs if len(ways) == 1 and switch not in needs else darkened
        for switch in (*trip.relied_on, *trip.sectionalisers):
            if (gear := gears[switch]) and gear.stuck_chance:
                needs[switch] = darkened
        if (plan := ways[0][0].plan) is not NO_PLAN:  # with one switch fewer, the whole plan may be another
            by_hand = [s for s in plan.opened if (gear := gears[s]) and gear.stuck_chance and not gear.is_automatic]
            needs = dict.fromkeys([*needs, *sorted(by_hand)], darkened)
            needs |= {
                s: merged([*darkened, *runs]) for s, runs in plan.shed.items() if (g := gears[s]) and g.stuck_chance
            }
        calls = {switch: Call(switch, runs) for switch, runs in needs.items()}
        for switch, beyond in trip.tripped:
            if (g := gears[switch]) and g.stuck_chance and (not given.outage.is_temporary or switch in play.feeding):
                calls.pop(switch, None)
                calls[switch] = self._call_to_trip(
                    switch,
                    beyond,
                    needs.get(switch, () if plan is NO_PLAN else darkened),
                    [p for _, ps in ways for p in ps],
                )
        return [call for switch, call in calls.items() if switch not in given.stuck]

    def _call_to_trip(self, switch: int, beyond: int, runs: Runs, served: list[tuple[Feed, list[Run]]]) -> Call:
        """A fault that passes a breaker downwards stays in its subtree, unless something closed leads out of that."""
        wiring = self.wiring
        if wiring.feeder[beyond] != switch or wiring.is_looped[beyond]:
            return Call(switch, runs, beyond)
        stop = wiring.end[beyond]
        depending = [*runs, (beyond, stop)]
        for feed, more in served:
            if beyond <= feed.start < stop or beyond <= feed.end < stop:
                if feed.edge not in wiring.child_of and not feed.closes:
                    return Call(switch, runs, beyond)
                depending += more
        return Call(switch, merged(depending))

    def _routes(self, served: list[tuple[Feed, list[Run]]]) -> list[Route]:
        feeder = self.wiring.feeder
        return [
            Route(f.edge, f.start, f.end, f.top, runs)
            for f, runs in served
            if f.start != self.wiring.parent[f.end] or f.edge != feeder[f.end]
        ]


def _plan_of(epochs: list[Epoch]) -> Plan:
    if not (plans := [way.plan for way in dict.fromkeys(e.mains for e in epochs) if way.plan is not NO_PLAN]):
        return NO_PLAN
    return plans[0]._replace(
        takes=[take for plan in plans for take in plan.takes],
        shortfalls=[one for plan in plans for one in plan.shortfalls],
        is_best=all(plan.is_best for plan in plans),
    )


@lru_cache(4096)
def _until(end_h: float) -> Spells:
    return (Spell(0.0, 0.0, end_h),)
