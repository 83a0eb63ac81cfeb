"""The quick pass over a large network: single failures with their stuck switches are played, and pairs are not.

Pairs come from `shared_pairs`. What that misses is bounded by the threats to each way round, as if every one of them
cut it: fully for a way that is switched by hand, and otherwise times the chance that something else goes wrong too.
Only the buses for which that breaks the promise need the full search.
"""

from collections.abc import Hashable, Mapping, Sequence

from gridrel.graph.dominators import ROOT
from gridrel.graph.runs import Run, holds, merged, without
from gridrel.language import tr
from gridrel.methods.cutsets.full.branches import Scope, within
from gridrel.methods.cutsets.full.plays import Plays, Single
from gridrel.methods.cutsets.full.scenarios import Event, Outcomes, Scenario
from gridrel.methods.cutsets.full.search import Search, competing
from gridrel.methods.cutsets.totals import Totals
from gridrel.model.progress import task
from gridrel.model.units import HOURS_PER_YEAR
from gridrel.operation.circuit import NEVER
from gridrel.operation.course.player import Course
from gridrel.operation.course.restoration import Take
from gridrel.operation.course.wiring import Wiring

_MOST_THREATS = 30_000
"""More pairs than this threaten only a bus of a large closed mesh, and playing them would take hours."""


class FirstPass(Search):
    """`pairs` holds the λ and the U of the pairs of each bus, or is None if none are to count."""

    def __init__(self, plays: Plays, events: list[Event], pairs: Mapping[str, tuple[float, float]] | None) -> None:
        wiring, self._pairs = plays.player.wiring, pairs
        automatic = [gear for gear in wiring.gear if gear and gear.is_automatic and gear.stuck_chance]
        self._mended_h = max((gear.hand_h for gear in automatic), default=0.0)
        """By then any automatic switch that sticks has been operated by hand."""
        self._at_once, self._by_hand, self._third, self._threats = (Totals(wiring.buses_before[-1]) for _ in range(4))
        self._taking: list[tuple[Event, Sequence[Take], list[Run]]] = []
        super().__init__(plays, events, 1)

    def _start(self) -> None:
        """Failures that act alike until stuck switches are mended share one tree, as all on a feeder mostly do."""
        alike: dict[Hashable, tuple[list[Event], Course, Outcomes, list[Run]]] = {}
        self._plays.expect((event.outage, None) for event in self._events if not event.outage.needs_running)
        with task(tr("Playing each failure"), len(self._events)) as advance:
            for event in self._events:
                advance()
                if event.outage.needs_running:
                    continue
                single, outcomes = self._alone(event)
                if (course := single.course).routes or course.plan.takes:
                    self._bound_the_pairs(event, single)
                if event.outage.is_planned:
                    continue
                key, late = self._early_course(event, single) if course.calls else (None, self._only)
                if late:
                    self._count(Scenario((), event), outcomes, within(self._whole_scope(event), late))
                if course.calls:
                    alike.setdefault(key or event, ([], course, outcomes, without(self._only, late)))[0].append(event)
        if self._pairs or self._threats or self._taking:
            self._charge_the_pairs()
        trees = [self._root(*members) for members in alike.values()]
        self._allowance.renew()
        self._expect_stuck_switches(tree[:2] for tree in reversed(trees))
        with task(tr("Playing stuck switches"), len(trees)) as advance:
            while trees:
                self._branch(*trees.pop(), is_wide=True)
                advance()

    def _early_course(self, event: Event, single: Single) -> tuple[Hashable, list[Run]]:
        """All that decides its stuck branches, or None; and the nodes that are dark too long for those to matter."""
        wiring, outage, trip, course = self._wiring, event.outage, single.trip, single.course
        until_h = outage.locating_h + max(self._mended_h, wiring.momentary_limit_h)
        is_plain = not (single.uses_reserves or outage.is_temporary or trip.sectionalisers) and event.mean_h > until_h
        is_plain &= course.plan.shed.keys().isdisjoint(call.switch for call in course.calls)  # no mending undoes that
        if not is_plain or not all((gear := wiring.gear[call.switch]) and gear.is_automatic for call in course.calls):
            return None, []
        ends = {node for edge, _ in trip.tripped for node in wiring.ends[edge]}
        area = [
            (node, hours if hours < until_h else NEVER)
            for node, hours in trip.freed_h.items()
            if node in ends or not wiring.is_spur[node]
        ]
        late = merged([(start, stop) for start, stop, spells in course.interruptions if spells[-1].end_h >= until_h])
        return (frozenset(area), outage.edges, outage.nodes, until_h, tuple(late)), late

    def _root(
        self, events: list[Event], course: Course, outcomes: Outcomes, early: list[Run]
    ) -> tuple[Scenario, Course, Scope]:
        event = events[0]
        if len(events) > 1:
            failures = [failure for one in events for failure in one.failures]
            event = Event(len(self._events) + event.number, event.outage, failures, min(one.mean_h for one in events))
            outcomes = self._scenarios.outcomes(Scenario((), event), course)
        scenario = Scenario((), event)
        return scenario, course, self._count(scenario, outcomes, within(self._whole_scope(event), early))

    def _branch(self, scenario: Scenario, course: Course, scope: Scope, *, is_wide: bool) -> None:
        self._branch_on_switches(scenario, course, scope, is_wide)
        for route in course.routes if scenario.stuck else ():  # shared pairs know no stuck switch
            if inside := within(scope, route.runs):
                rate, share, *_ = self._zones.sums_along(route)
                hours = min(scenario.fresh.mean_h or NEVER, self._mended_h + scenario.fresh.outage.locating_h)
                if not all((gear := self._wiring.gear[switch]) and gear.is_automatic for _, switch in scenario.stuck):
                    hours = scenario.fresh.mean_h or self._wiring.longest_hand_h
                pairs = share + hours * rate / HOURS_PER_YEAR
                hours *= 2  # a second switch may stick, and take longer to mend
                self._allowance.charge_beyond_the_overlap(
                    [(start, stop, stake.weight * pairs, stake.weight * share * hours) for start, stop, stake in inside]
                )

    def _bound_the_pairs(self, event: Event, single: Single) -> None:
        wiring, bus, feeds, course = self._wiring, self._wiring.buses_before, single.feeds, single.course
        rate = 0.0 if event.outage.is_planned else event.rate_per_yr
        # A way round that is taken by hand also brings buses back from their transfers.
        is_by_hand = any(feed.time_h > 0 and feed.closes for feed in feeds) or single.is_on_ties
        if course.plan.takes:
            self._taking.append((event, course.plan.takes, competing(course)))
        time_of = {feed.edge: feed.time_h for feed in feeds}
        for route in course.routes:
            its_rate, share, count, spill = self._zones.sums_along(route)
            pairs, hours = rate * share + event.share * its_rate, event.share * share * HOURS_PER_YEAR
            gear = wiring.gear[route.edge]
            is_late = time_of.get(route.edge, 0.0) > 0 or (
                is_by_hand and gear and gear.is_tie and (rate or not gear.is_automatic)
            )
            for start, stop in route.runs:
                (self._by_hand if is_late else self._at_once).add(bus[start], bus[stop], pairs, hours)
                self._third.add(bus[start], bus[stop], 2 * share * pairs, share * hours)
                self._by_hand.add(bus[start], bus[stop], event.share * spill, 0.0)
                self._threats.add(bus[start], bus[stop], count, 0.0)
            if gear and gear.is_tie and (chance := gear.stuck_chance if gear.trips else 1.0):
                spreading = chance * event.share * self._zones.sums_along(route, with_host=False).rate
                for start, stop in self._zones.hosts(route):
                    self._by_hand.add(bus[start], bus[stop], spreading, 0.0)

    def _charge_the_pairs(self) -> None:
        wiring, bus = self._wiring, self._wiring.buses_before
        for event, takes, runs in self._taking:
            its_rate, share = self.rivals.sums(self.rivals.of(takes))
            pairs = (0.0 if event.outage.is_planned else event.rate_per_yr) * share + event.share * its_rate
            for start, stop in runs:
                self._by_hand.add(bus[start], bus[stop], pairs, event.share * share * HOURS_PER_YEAR)
        gears = [gear for gear in wiring.gear if gear]
        by_hand = max((gear.stuck_chance for gear in gears if not gear.is_automatic), default=0.0)
        has_sectionalisers = any(gear.is_automatic and not (gear.trips or gear.is_tie) for gear in gears)
        sticks = 1.0 if has_sectionalisers else self._another_sticks
        longest_h = wiring.longest_hand_h + max(event.outage.locating_h for event in self._events)
        on_reserves = {number for start, stop in _on_reserves(wiring) for number in range(bus[start], bus[stop])}
        sums = list(zip(self._at_once.per_bus(), self._by_hand.per_bus(), self._third.per_bus(), strict=True))
        for node in (node for node in range(wiring.live) if bus[node] < bus[node + 1]):
            (at_once, at_once_h), (late, late_h), (third, third_h) = sums[bus[node]]
            rate, hours = at_once + late, at_once_h + late_h
            if self._pairs is not None:
                counted, counted_h = self._pairs[wiring.names[node]]
                self._allowance.credit(node, node + 1, counted, counted_h)
                if bus[node] in on_reserves:  # it has further ways of supply, which no single failure shows
                    rate, hours = 5 * rate, 5 * hours
                elif self._taking:  # shared pairs take every way round to carry any load
                    rate, hours = late + max(at_once - counted, 0.0) + third, max(hours - counted_h, 0.0) + third_h
                else:
                    rate = late + sticks * max(at_once - counted, 0.0)
                    hours = (
                        rate * longest_h + (by_hand + self._another_sticks**2) * max(hours - counted_h, 0.0) + third_h
                    )
                    rate += third
            self._allowance.charge_beyond_the_overlap([(node, node + 1, rate, hours)])

    def within_reach(self) -> list[bool]:
        """For each bus, whether the full search could play its pairs: not if plans have used up its budget."""
        has_work_left = not self._player.ratings or self._player.ratings.work < 2 * self._budget
        return [has_work_left and count <= _MOST_THREATS for count, _ in self._threats.per_bus()]


def _on_reserves(wiring: Wiring) -> list[Run]:
    """The nodes that a UPS or a standby set can feed, of whose times and limits shared pairs know nothing."""
    runs = merged(
        [(output, wiring.end[output]) for _, _, output in wiring.ups_inlets] + [(n, n + 1) for n in wiring.sets_behind]
    )
    while ends := [node for node, _, start in wiring.inlets if holds(runs, start) and not holds(runs, node)]:
        for node in ends:
            while wiring.parent[node] != ROOT and wiring.backward_h.get(wiring.feeder[node]) != NEVER:
                node = wiring.parent[node]
            runs.append((node, wiring.end[node]))
        runs = merged(runs)
    return runs
