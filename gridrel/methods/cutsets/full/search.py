"""Find the scenarios that matter: an event tree for each failure, cut back wherever a bound allows.

Each failure is played alone. Its tree then branches on the switches that the course calls on, and on the further
outages that could strike the ways round that it uses (`exposure`). A branch is followed only for the buses that it can
affect, and only if a bound on what it adds is more than they can spare (`allowance`). It is branch and bound, in
rounds: each round's figures raise the allowances for the next.

A branch adds only what it does beyond its parent. With a lost infeed of rate λ, a transfer T and its incomer Q:

    nothing stuck       weight λ               momentary     no term
    T stuck             weight λ·qT            out for 1 h   a term
    T works, Q stuck    weight λ·(1 − qT)·qQ   out for 1 h   a term
    T and Q stuck       weight λ·qT·qQ         as with T     no term

The terms are disjoint, so their sum is the exact λ·(1 − (1 − qT)(1 − qQ)).
"""

from collections.abc import Callable, Iterable, Iterator, Sequence
from functools import cached_property, partial
from typing import NamedTuple

from gridrel.graph.dominators import ROOT
from gridrel.graph.runs import Run, Runs, common, holds, meets, merged, without
from gridrel.language import tr
from gridrel.methods.cutsets.full.allowance import Allowance, Bound, Spill
from gridrel.methods.cutsets.full.branches import Blink, Scope, Stake, Term, split, within
from gridrel.methods.cutsets.full.exposure import ProtectionZones, Threats, threats_of
from gridrel.methods.cutsets.full.plays import Plays, Single
from gridrel.methods.cutsets.full.rivals import Rivals
from gridrel.methods.cutsets.full.scenarios import (
    RECENT,
    Chances,
    Duty,
    Event,
    Outcome,
    Outcomes,
    Scenario,
    Scenarios,
    in_order,
    mending_h,
    overlaid,
    worse,
)
from gridrel.methods.cutsets.totals import Totals
from gridrel.model.progress import task
from gridrel.model.units import HOURS_PER_YEAR
from gridrel.operation.circuit import NEVER
from gridrel.operation.course.outages import NORMAL
from gridrel.operation.course.player import Course, Route
from gridrel.operation.course.spells import NO_TOLL, Toll

# Work is counted in plays, and never timed, so that every machine gives the same figures.
_PLAYS, _PLAYS_PER_EVENT = 60_000, 20
_STEPS_PER_PLAY, _THREATS_PER_PLAY = 4000, 100
# Up to so many events, the share of its figures that a bus may give up for one scenario. Small schemes get long lists.
_SHARES = (40, 2e-5), (120, 3e-4), (NEVER, 2e-3)
_TOO_SMALL_TO_TAKE_UP, _MOST_TIGHTENINGS = 0.004, 6


class Step(NamedTuple):
    """Something that has been put off, with the scenario that it may play."""

    take: Callable[[], None]
    scenario: Scenario | None = None


class Search:
    """Gives `terms`, and for each bus its `momentary` rate and a bound on what is `left_out`.

    With `only`, it is for those nodes alone, and takes the `rivals` that a pass over all has found.
    """

    def __init__(
        self, plays: Plays, events: list[Event], overlap: int, only: Runs | None = None, rivals: Rivals | None = None
    ) -> None:
        self._plays, player = plays, plays.player
        self._player, self._wiring, self._events, self._overlap = player, player.wiring, events, overlap
        self._only = only or [(1, player.wiring.live)]
        self._budget = _PLAYS + _PLAYS_PER_EVENT * len(events)
        self._scenarios = Scenarios(plays)
        self._zones = ProtectionZones(player.wiring, events, self._budget * _THREATS_PER_PLAY / 4)
        self.rivals = rivals or Rivals(player.wiring, self._zones)
        share = next(share for most, share in _SHARES if len(events) <= most)
        self._allowance = Allowance(player.wiring, self._zones, share, self._only, learns=len(events) > _SHARES[0][0])
        self._skipped: list[tuple[list[Bound], Spill | None, Step]] = []
        self._another_sticks = min(1.0, 3 * max((g.stuck_chance for g in player.wiring.gear if g), default=0.0))
        self._next_round: list[tuple[float, Step]] = []
        self._wanted: dict[Scenario, list[Run]] = {}
        self._done: dict[Scenario, list[Run]] = {}
        self._most_work = NEVER
        self.terms: list[Term] = []
        self.planned: list[tuple[int, int, Outcome]] = []
        self.momentary = Totals(player.wiring.buses_before[-1])
        self.blinks: list[Blink] = []
        """The parts of `momentary`."""
        self.abnormal = Totals(player.wiring.buses_before[-1])
        """The share of the time for which each bus is dark or on a tie."""
        self.held_back: set[int] = set()
        self._search()
        self.left_out = self._allowance.left_out()
        self.cut_short = self._scenarios.cut_short
        self.plays = self._work + len(events)
        """The work that it took, which is the same on every machine."""
        self._skipped.clear()  # with the next, most of the memory of a large study
        self._scenarios.forget()

    def _search(self) -> None:
        self._start()
        self._most_work = self._work + self._budget
        while self._next_round or self._take_up_again():
            self._allowance.renew()
            steps, self._next_round = self._next_round, []
            if self._work + 10 * len(steps) > self._most_work:
                steps.sort(key=lambda step: -step[0])
            self._scenarios.expect(step.scenario for _, step in steps if step.scenario)
            with task(tr("Playing failures together"), len(steps)) as advance:
                for _, step in steps:
                    step.take()
                    advance()
            self._play_wanted()

    def _start(self) -> None:
        """Play each failure alone, and grow its tree. One that is far from all buses sought may go unplayed."""
        events = [event for event in self._events if not event.outage.needs_running]
        far = self._zones.far_from(self._only, events) if self._only != [(1, self._wiring.live)] else {}
        with task(tr("Playing each failure"), 2 * (len(events) - len(far))) as advance:
            singles = []
            self._plays.expect((event.outage, None) for event in events if event not in far)
            for event in events:
                if event not in far:
                    singles.append(self._play_alone(event))
                    advance()
            for scenario, course, _, dark in singles:
                self._zones.note_course(scenario.fresh, course, dark)
            self._allowance.renew()
            self._expect_stuck_switches(single[:2] for single in reversed(singles))
            while singles:
                self._branch(*singles.pop()[:3], is_wide=True)
                advance()
        self._allowance.renew()
        for event, zone in far.items():
            spill = zone, *self._most_added(Scenario((), event), Stake(event.rate_per_yr))
            self._offer(Scenario((), event), self._whole_scope(event), [], spill, may_wait=True)

    def _expect_stuck_switches(self, roots: Iterable[tuple[Scenario, Course]]) -> None:
        self._plays.expect((root.fresh.outage, frozenset([c.switch])) for root, course in roots for c in course.calls)

    def _whole_scope(self, event: Event) -> Scope:
        return [(*run, Stake(event.rate_per_yr)) for run in self._only]

    def _take_up_again(self) -> bool:
        """Queue what was skipped for the buses that have lost too much. Returns whether there is any."""
        allowance = self._allowance
        for _ in range(_MOST_TIGHTENINGS):
            if self._work > self._most_work or not allowance.tighten():
                break
            allowance.renew()
            skipped, self._skipped = self._skipped, []
            for bounds, spill, step in skipped:
                if (spill or allowance.is_tightened(bounds)) and (fullness := allowance.fullness(bounds, spill)) > 1:
                    allowance.charge(bounds, spill, sign=-1.0)
                    self._next_round.append((fullness, step))
                else:
                    self._skipped.append((bounds, spill, step))
            if self._next_round:
                return True
        return False

    def _skips(self, bounds: list[Bound], spill: Spill | None, step: Step, *, may_wait: bool) -> bool:
        """Skip what has these bounds if there is room, or put it off to the next round. False: it is to be played now.

        `step` takes it up again.
        """
        if self._work > self._most_work:
            self._allowance.charge(bounds, spill)
        elif (fullness := self._allowance.fullness(bounds, spill)) <= 1:
            self._allowance.charge(bounds, spill)
            if fullness > _TOO_SMALL_TO_TAKE_UP:
                self._skipped.append((bounds, spill, step))
        elif may_wait:
            self._next_round.append((fullness, step))
        else:
            return False
        return True

    @property
    def _work(self) -> float:
        plays = self._scenarios.count + (self._player.ratings.work if self._player.ratings else 0.0)
        return plays + self._allowance.work / _STEPS_PER_PLAY + self._zones.work / _THREATS_PER_PLAY

    def _play_alone(self, event: Event) -> tuple[Scenario, Course, Scope, Runs]:
        wiring, scenario = self._wiring, Scenario((), event)
        single, outcomes = self._alone(event)
        self._scenarios.alone[event] = (course := single.course), outcomes
        is_stopped = single.held_back is not None
        if any(r.start == ROOT or is_stopped or ((g := wiring.gear[r.edge]) and g.is_tie) for r in course.routes):
            self._zones.note_bypass(event)
        if single.feeds and wiring.sets_behind:  # staff may later move the load from a set to a tie
            course = course._replace(routes=[*course.routes, *self._later_routes(event, course)])
        dark = merged([*single.not_lit_at_once, *[one[:2] for one in course.interruptions if one[2][-1].end_h]])
        if event.outage.is_planned:
            return scenario, course._replace(calls=()), self._whole_scope(event), dark
        return scenario, course, self._count(scenario, outcomes, self._whole_scope(event)), dark

    def _alone(self, event: Event) -> tuple[Single, Outcomes]:
        """Play an event in the normal state, and note what only that tells."""
        wiring, course = self._wiring, (single := self._plays.single(event.outage)).course
        outcomes = self._scenarios.outcomes(Scenario((), event), course)
        self.rivals.note(event, course.plan.takes)
        if not course.plan.is_best:
            self._scenarios.cut_short[event] = 0
        self.held_back.update(single.held_back or ())
        on_ties = [run for r in course.routes if (gear := wiring.gear[r.edge]) and gear.is_tie for run in r.runs]
        for start, stop in merged([*on_ties, *single.left_dark]) if on_ties else single.left_dark:
            self.abnormal.add(wiring.buses_before[start], wiring.buses_before[stop], event.share, 0.0)
        if event.outage.is_planned:
            self.planned += [one for one in outcomes if one[2].toll.interruptions]
        return single, outcomes

    def _later_routes(self, event: Event, course: Course) -> list[Route]:
        if not any(route.start in self._wiring.sets_behind for route in course.routes):
            return []
        known = {route.edge for route in course.routes}
        return [route for route in self._player.settled(NORMAL, event.outage).routes if route.edge not in known]

    def _play(self, scenario: Scenario, scope: Scope, *, is_wide: bool = False) -> None:
        course, outcomes = self._scenarios.played(scenario)
        self._branch(scenario, course, self._count(scenario, outcomes, scope), is_wide=is_wide)

    def _count(self, scenario: Scenario, outcomes: Outcomes, scope: Scope) -> Scope:
        """Add the terms of a branch. Returns its scope, with what is now known."""
        bus, after = self._wiring.buses_before, []
        for start, stop, stake, outcome in overlaid(scope, outcomes):
            if bus[start] == bus[stop]:
                continue
            weight, worked, known, blinked, failed = stake
            interruptions, hours, blinks = outcome.toll if outcome else NO_TOLL
            if blinks != blinked and not scenario.standing:
                self.momentary.add(bus[start], bus[stop], weight * (blinks - blinked), weight * abs(blinks - blinked))
                self.blinks.append((start, stop, scenario, stake, weight * (blinks - blinked)))
            if outcome and (interruptions or (known and not scenario.standing)):
                known = worse(known, outcome.lesser)
                if known is not None and not known.toll.interruptions:
                    known = None
                had_interruptions, had_hours, _ = known.toll if known else NO_TOLL
                differs = not scenario.standing and (interruptions, hours) != (had_interruptions, had_hours)
                if differs or interruptions > had_interruptions or hours > had_hours:
                    self.terms.append(term := Term(start, stop, stake, outcome, known))
                    self._allowance.credit(start, stop, *term.gain)
                    known = outcome._replace(toll=Toll(*term.toll)) if known else outcome
            after.append((start, stop, Stake(weight, worked, known, blinks, failed) if outcome or blinked else stake))
        return after

    def _branch(self, scenario: Scenario, course: Course, scope: Scope, *, is_wide: bool) -> None:
        """A branch is wide if its scope is the whole network, to which a fault may spread through stuck breakers."""
        self._branch_on_switches(scenario, course, scope, is_wide)
        for route in course.routes:
            weight = 0.0 if scenario.standing or scenario.stuck else scenario.fresh.rate_per_yr
            if inside := [one for one in within(scope, route.runs) if self._wiring.has_a_bus([one[:2]])]:
                weight = max([stake.weight for _, _, stake in inside])
                self._strike(scenario, weight, merged([one[:2] for one in inside]), route)
            if not scenario.standing and (gear := self._wiring.gear[route.edge]) and gear.is_tie:
                self._expose_the_host(scenario, weight * (gear.stuck_chance if gear.trips else 1.0), route)
        if (
            course.plan.takes
            and (inside := within(scope, competing(course)))
            and (rivals := self.rivals.of(course.plan.takes))
        ):
            weight, runs = max([stake.weight for _, _, stake in inside]), merged([one[:2] for one in inside])
            self._add_outages(scenario, weight, runs, lambda: [self.rivals.threats(rivals)])

    def _branch_on_switches(self, scenario: Scenario, course: Course, scope: Scope, is_wide: bool) -> None:
        standing, fresh, stuck = scenario
        gears = self._wiring.gear
        calls = [((fresh, call.switch), g.stuck_chance, call) for call in course.calls if (g := gears[call.switch])]
        if standing:
            for duty, chance, call in self._scenarios.standing(
                standing, frozenset([d for d in stuck if d[0] is not fresh])
            )[1]:
                # The fresh failure may have put more buses onto a node that depends on this switch.
                guests = [run for route in course.routes if holds(call.runs, route.start) for run in route.runs]
                calls.append((duty, chance, call._replace(runs=merged([*call.runs, *guests])) if guests else call))
        if not calls:
            return
        if is_wide:
            self._call(scenario, scope, calls, course.routes)
            return
        # Mostly all its switches together are too unlikely to matter.
        bounds = []
        for start, stop, stake in scope:
            rate = hours = 0.0
            for duty, chance, call in calls:
                if call.beyond is not None or meets(call.runs, start, stop):
                    more_rate, more_hours = self._most_added(scenario, stake, duty)
                    rate, hours = rate + chance * more_rate, hours + chance * more_hours
            if rate or hours:
                bounds.append((start, stop, rate, hours))
        step = Step(partial(self._call, scenario, scope, calls, None))
        if bounds and not self._skips(bounds, None, step, may_wait=False):
            step.take()

    def _call(self, scenario: Scenario, scope: Scope, calls: Chances, routes: Sequence[Route] | None) -> None:
        """Let each switch stick in turn. Only a wide branch gives its `routes`."""
        standing, fresh, stuck = scenario
        for duty, chance, call in calls:
            spreads = call.beyond is not None
            inside, scope = split(scope, None if spreads else call.runs, duty, chance)
            if not inside:
                continue
            child = Scenario(standing, fresh, stuck | {duty})
            if routes is not None and not stuck:
                self._play(child, inside, is_wide=spreads)
                continue
            spill, bounded = None, inside
            if routes is not None and call.beyond is not None:
                # It matters behind the zone that it spills into, and where it may cut a closed loop that is in use.
                gears, weight = self._wiring.gear, max([stake.weight for _, _, stake in inside])
                looped = [run for r in routes if not ((g := gears[r.edge]) and g.is_tie) for run in r.runs]
                bounded = within(inside, merged([*call.runs, *looped]))
                spill = self._zones.of[call.beyond], *self._most_added(child, Stake(weight), duty)
            bounds = [(start, stop, *self._most_added(child, stake, duty)) for start, stop, stake in bounded]
            self._offer(child, inside, bounds, spill, may_wait=True)

    def _offer(
        self, child: Scenario, scope: Scope, bounds: list[Bound], spill: Spill | None, *, may_wait: bool
    ) -> None:
        step = Step(partial(self._offer, child, scope, bounds, spill, may_wait=False), child)
        if not self._skips(bounds, spill, step, may_wait=may_wait):
            self._play(child, scope, is_wide=spill is not None)

    def _most_added(self, scenario: Scenario, stake: Stake, duty: Duty | None = None) -> tuple[float, float]:
        """A bound on the λ and U that a branch adds to what is known, with all the branches below it.

        Any repair ends what is new in it. So does the mending of an automatic switch, unless another sticks as well.
        """
        (standing, fresh, _), (weight, _, known, _, _) = scenario, stake
        interruptions, known_h, _ = known.toll if known else NO_TOLL
        longest_h = fresh.mean_h if fresh.repairs_per_h else max(fresh.mean_h, self._wiring.longest_hand_h)
        hours = longest_h - known_h
        if standing and longest_h:
            hours = min(hours, 1 / (1 / longest_h + sum([event.ends_per_h for event in standing])))
        if hours <= 0:
            hours = 0.0
        elif duty and duty[1] != RECENT and (gear := self._wiring.gear[duty[1]]) and gear.is_automatic:
            mended_h = mending_h(duty[0], gear) - known_h
            mended_h = 0.0 if mended_h < 0 else mended_h if mended_h < hours else hours
            hours = mended_h + self._another_sticks * (hours - mended_h)
        return weight * (1.0 - interruptions) if interruptions < 1 else 0.0, weight * hours

    def _expose_the_host(self, scenario: Scenario, weight: float, route: Route) -> None:
        """A tie brings the faults of the part that it feeds into the protection zone that it draws from."""
        if weight and (runs := common(self._zones.hosts(route), self._only)):
            self._strike(scenario, weight, runs, route._replace(start=ROOT, top=route.end))

    def _strike(self, scenario: Scenario, weight: float, runs: list[Run], route: Route) -> None:
        """Look at the further outages that could strike a route. `weight` is how often a year it is used."""
        self._add_outages(scenario, weight, runs, partial(self._zones.threats_to, route, scenario))

    def _add_outages(
        self, scenario: Scenario, weight: float, runs: list[Run], find: Callable[[], list[Threats]]
    ) -> None:
        standing, event, stuck = scenario
        hours = event.mean_h or (self._wiring.longest_hand_h if stuck else 0.0)
        if not hours:
            return
        weights = 0.0 if event.outage.is_planned else weight, weight * hours / HOURS_PER_YEAR
        is_out_of_work = self._work > self._most_work or self._zones.work > 4 * self._zones.most_work
        for threats in [self._all_threats] if is_out_of_work else find():
            count = len(threats.events)
            if len(standing) + 1 >= self._overlap:
                self._allowance.charge_beyond_the_overlap([(*run, *threats.bound(count, *weights)) for run in runs])
            elif is_out_of_work:
                self._allowance.charge([(*run, *threats.bound(count, *weights)) for run in runs])
            elif count:
                self._offer_outages(scenario, weights, runs, threats, count, may_wait=True)

    def _offer_outages(
        self,
        scenario: Scenario,
        weights: tuple[float, float],
        runs: list[Run],
        threats: Threats,
        count: int,
        *,
        may_wait: bool,
    ) -> None:
        """Of the `count` lightest threats, skip as many as there is room for, and ask for the others to be played."""
        room = None
        while count:
            rate, hours = threats.bound(count, *weights)
            if room is None or (rate <= room[0] and hours <= room[1]):
                step = Step(partial(self._offer_outages, scenario, weights, runs, threats, count, may_wait=False))
                if self._skips([(*run, rate, hours) for run in runs], None, step, may_wait=may_wait):
                    return
                room = self._allowance.room(runs)
            count -= 1
            self._zones.work += _THREATS_PER_PLAY // 10
            for wanted in _orders(scenario.standing, scenario.fresh, threats.events[count]):
                self._wanted.setdefault(wanted, []).extend(runs)

    @cached_property
    def _all_threats(self) -> Threats:
        return threats_of(dict.fromkeys(self._events, 1.0), self._wiring.longest_hand_h)

    def _play_wanted(self) -> None:
        wanted, self._wanted = list(self._wanted.items()), {}
        if self._work + 2 * len(wanted) > self._most_work:
            wanted.sort(key=lambda item: -item[0].rate_per_yr)
        with task(tr("Playing failures together"), len(wanted)) as advance:
            for scenario, runs in wanted:
                done = self._done.get(scenario, [])
                if new := without(merged(runs), done):
                    self._done[scenario] = merged([*done, *new])
                    scope = [(*run, Stake(scenario.rate_per_yr)) for run in new]
                    if self._work > self._most_work:
                        self._allowance.charge((a, b, *self._most_added(scenario, stake)) for a, b, stake in scope)
                    else:
                        self._play(scenario, scope)
                advance()


def _orders(standing: tuple[Event, ...], event: Event, other: Event) -> Iterator[Scenario]:
    """The scenarios that one more event makes: it stands already, or it comes last. What is out cannot fail."""
    for one in (*standing, event):
        if one is other or (
            len(one.failures) == len(other.failures) == 1 and one.failures[0][0] is other.failures[0][0]
        ):
            return
    for first, last in ((other, event), (event, other)):
        if first.share and not last.outage.is_planned and (standing or not first.outage.needs_running):
            yield Scenario(in_order([*standing, first]), last)


def competing(course: Course) -> list[Run]:
    """The nodes whose supply rests on what is left of some rating."""
    weakened = (run for take in course.plan.takes for run in take.weakened)
    return merged([*weakened, *(run for route in course.routes for run in route.runs)])
