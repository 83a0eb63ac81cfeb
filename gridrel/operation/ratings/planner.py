"""A restoration in stages: at t = 0 and at each switching time, the best plan that overloads nothing.

A plan is no more than some edges held open. The ordinary restoration is played again with those, and its flows are
checked, so whatever the search gets wrong, a plan is feasible. Mostly the first try, with nothing held, fits.
"""

from collections.abc import Callable, Hashable, Iterator
from functools import lru_cache, partial
from typing import NamedTuple

from gridrel.graph.dominators import ROOT
from gridrel.graph.runs import Runs, holds, without
from gridrel.model.network import Network, has_limits
from gridrel.operation.circuit import NEVER
from gridrel.operation.course.player import Bill, Player
from gridrel.operation.course.restoration import Breach, Conditions, Plan, Restoration, Shortfall
from gridrel.operation.course.wiring import NO_EDGE, TRIP, Wiring
from gridrel.operation.ratings.capacity import FULL, Capacity, Level, levels_of
from gridrel.operation.ratings.flows import Flows, meshes_struck
from gridrel.operation.ratings.load_flow import LoadFlow
from gridrel.operation.ratings.programme import improved
from gridrel.operation.ratings.search import Choice, Kind, Problem, TreeSearch, independent_parts
from gridrel.operation.ratings.zones import Zoning

# Work is counted in steps of the search, and never timed, so that every machine gives the same plans.
_STEPS, _FEW_STEPS = 6000, 200
_SMALL, _FOR_THE_PROGRAMME = 12, 32
"""Up to so many zones, every outage gets the full number of steps, and a single failure the programme."""
_MOST_TRIES = 25
# What each kind of work costs. They are whole numbers, so that no order of adding them up changes the sum.
_A_PLAY, _A_CHECK, _A_LOADING, _A_LOAD_FLOW, _A_WAY, _A_STEP = 120, 36, 2, 1200, 15, 2
_PLANNING = "planning"


def player_of(network: Network, wiring: Wiring, level: Level | None = None) -> Player:
    """One that keeps to the ratings of a network, if it states any; by default at the highest load level."""
    if not has_limits(network):
        return Player(wiring)
    return Player(wiring, Planner(Capacity(network, wiring, level or levels_of(network)[0])))


class _Try(NamedTuple):
    """A restoration with some edges held open, up to some time."""

    held_open_h: dict[int, float]
    restoration: Restoration
    flows: Flows
    breach: Breach | None


class Planner:
    """Checks and mends the restorations of one network at one load level."""

    def __init__(self, capacity: Capacity) -> None:
        self.capacity, self._wiring = capacity, capacity.wiring
        wiring = self._wiring
        self._dark = wiring.dark_flags()
        self.load_flow = LoadFlow(capacity) if capacity.needs_load_flow else None
        self._hand_h = [gear.hand_h if gear else wiring.source_hand_h for gear in wiring.gear]
        self._hand_above_h = [
            self._hand_h[edge] if wiring.gear[edge] and edge != NO_EDGE else None for edge in wiring.feeder
        ]
        self._solved = lru_cache(20_000)(self._solve)
        self._work = 0
        self._bill: Bill | None = None
        self._pay_once = lru_cache(20_000)(self._pay_for)
        self.has_planned = False
        """Whether any restoration has not fitted as it was."""

    @property
    def work(self) -> float:
        """In plays."""
        return self._work / _A_PLAY

    def open_a_bill(self) -> Bill:
        """A list to which all work goes from now on, for the planner of another process to pay."""
        self._bill = []
        return self._bill

    def pay(self, bill: Bill) -> None:
        """Count some work."""
        if self._bill is not None:
            self._bill += bill
            return
        for amount, purpose in bill:
            (self._pay_for if purpose is None else self._pay_once)(amount, purpose)

    def _pay_for(self, amount: int, purpose: Hashable) -> None:
        self._work += amount
        self.has_planned |= purpose == _PLANNING

    def normal_overloads(self) -> dict[str, float]:
        """The loading of each element that is overloaded in the normal state."""
        return {self._wiring.ids[edge]: share for edge, share in self.capacity.normal_loadings.items() if share > FULL}

    def normal_low_voltages(self) -> dict[str, tuple[float, float]]:
        """The voltage and the limit of each bus that is too low in the normal state."""
        voltages = self.load_flow.normal.voltages if self.load_flow else {}
        return {
            self._wiring.names[node]: (voltages[node], lowest)
            for node, lowest in self.capacity.lowest_pu.items()
            if voltages.get(node, lowest) < lowest
        }

    def within_ratings(self, given: Conditions, free: Restoration, since_h: float, until_h: float) -> Restoration:
        """`free` is what happens if nothing has a rating."""
        child_of = self._wiring.child_of
        is_meshed = bool(meshes_struck(self.capacity, free))
        if not is_meshed and all(feed.edge in child_of for feed in free.feeds):
            return free
        changes_h = self._times_of_change(free)
        last = self._checked({}, free, min(until_h, max(since_h, *changes_h)))
        if not last.breach and (is_meshed or last.flows.splits):  # a mesh may be worse off before all is back
            earlier = sorted({hours for hours in changes_h if since_h <= hours < last.flows.time_h})
            last = next((one for hours in earlier if (one := self._checked({}, free, hours)).breach), last)
        if not last.breach:
            free.plan = Plan(takes=last.flows.takes)
            return free
        self.pay([(0, _PLANNING)])
        return _Stages(self, given).play(since_h if given.outage.is_planned else 0.0, until_h)

    def _times_of_change(self, free: Restoration) -> list[float]:
        held = [hours for hours in free.given.held_open_h.values() if hours < NEVER]
        return [0.0, *held, *(feed.time_h for feed in free.feeds if feed.time_h > 0)]

    def tried(self, given: Conditions, held_open_h: dict[int, float], time_h: float) -> _Try:
        """Play up to a time with some edges held open, and check that."""
        own = given.held_open_h
        held = own | {edge: hours for edge, hours in held_open_h.items() if hours > own.get(edge, TRIP)}
        restoration = Restoration(self._wiring, self._dark, given._replace(held_open_h=held), TRIP, time_h)
        return self._checked(held_open_h, restoration, time_h)

    def _checked(self, held_open_h: dict[int, float], restoration: Restoration, time_h: float) -> _Try:
        flows, breach = Flows(self.capacity, restoration, time_h), None
        self.pay([(_A_CHECK + _A_LOADING * len(flows.loadings), None)])
        if flows.overloads:
            edge, loading = next(iter(flows.overloads.items()))
            breach = Breach(self._wiring.ids[edge], loading)
        elif self.load_flow and (flows.bypasses or flows.splits):
            breach = self.load_flow.breach(flows)
            self.pay([(_A_LOAD_FLOW, None)])
        return _Try(held_open_h, restoration, flows, breach)

    def chosen(self, problem: Problem, *, is_thorough: bool) -> tuple[list[int], bool]:
        """The ways to take, and whether no others are better."""
        ways, is_best = list[int](), True
        self.pay([(_A_WAY * len(problem.ways), None)])
        for part, numbers in independent_parts(problem):
            choice = self._solved(part, is_thorough)
            self.pay([(_A_STEP * choice.steps, (part, is_thorough))])
            ways += map(numbers.__getitem__, choice.ways)
            is_best &= choice.is_best
        return ways, is_best

    def _solve(self, problem: Problem, is_thorough: bool) -> Choice:
        size, has_priorities = len(problem.zones), self.capacity.has_priorities
        steps = _STEPS if is_thorough or has_priorities or size <= _SMALL else _FEW_STEPS
        choice = TreeSearch(problem).best(steps)
        if not choice.is_best:  # the first tie may have cut another off from the loads that it could take
            other = TreeSearch(problem, in_turn=True).best(steps // 2)
            best = max(choice, other, key=lambda one: one.score)
            choice = best._replace(is_best=other.is_best, steps=choice.steps + other.steps)
        if not choice.is_best and is_thorough and (size <= _FOR_THE_PROGRAMME or has_priorities):
            choice = improved(problem, choice)
        return choice

    def switching_times_h(self, now: Restoration) -> set[float]:
        """All at which something in or next to the dark becomes operable."""
        wiring, given, hand_h = self._wiring, now.given, set[float | None]()
        times_h = {*given.trip.freed_h.values(), *given.held_open_h.values()}
        for start, stop in (*now.darkened, *now.islands):
            hand_h.update(self._hand_above_h[start:stop])
            for *_, end, edge, other in wiring.offers_into(start, stop):
                hand_h.update(
                    self._hand_h[one] for one in (edge, wiring.incomer.get((edge, end), edge)) if wiring.gear[one]
                )
                times_h.update(given.started_h + one.start_h for one in wiring.sets_behind.get(other, ()))
        return times_h | {given.outage.locating_h + hours for hours in hand_h if hours is not None}

    def operable_h(self, given: Conditions, edge: int) -> float:
        """When staff can open or close an edge."""
        gear = self._wiring.gear[edge]
        is_jammed = gear is not None and edge in given.stuck and not gear.is_automatic
        return NEVER if is_jammed else given.outage.locating_h + self._hand_h[edge]


class _Stages:
    """The plans of one outage."""

    def __init__(self, planner: Planner, given: Conditions) -> None:
        self._planner, self._given, self._wiring = planner, given, planner.capacity.wiring
        state = given.state
        self._is_thorough = not (state.dead or state.broken or given.stuck) or given.outage.is_nothing
        self._shortfalls: list[Shortfall] = []
        self._shed: dict[int, Runs] = {}
        self._is_best = True

    def play(self, since_h: float, until_h: float) -> Restoration:
        planner, given = self._planner, self._given
        now = self._after_shedding()
        takes = now.flows.takes.copy()
        times_h = planner.switching_times_h(now.restoration)
        times_h.update(planner.operable_h(given, edge) for edge in now.held_open_h)
        stages = [(hours, True) for hours in sorted(times_h) if 0 <= hours <= until_h and hours < NEVER]
        for time_h, is_by_hand in [(0.0, False), *stages] if since_h <= 0 else [(since_h, True)]:
            now = self._stage(now, time_h, is_by_hand)
            if not now.restoration.left_dark:
                break
        wiring, flows = self._wiring, now.flows
        partings = [
            wiring.feeder[feed.top]
            for feed in flows.feeds
            if feed.top < wiring.live and wiring.gear[wiring.feeder[feed.top]]
            if not holds(flows.dark, above := wiring.parent[feed.top]) and flows.origin(feed.top) != flows.origin(above)
        ]
        held = [edge for edge, hours in now.held_open_h.items() if hours == NEVER]
        opened = {edge for edge in held if edge in given.state.closed or not ((g := wiring.gear[edge]) and g.is_tie)}
        now.restoration.plan = Plan(
            [*takes, *flows.takes],
            frozenset([*opened, *partings]),
            now.held_open_h,
            self._shortfalls,
            self._is_best,
            self._shed,
        )
        return now.restoration

    def _after_shedding(self) -> _Try:
        """What is overloaded before any tie closes is taken to be dark, and restored through automatic switches."""
        wiring, given = self._wiring, self._given._replace(closes_ties=False)
        whole = cut = self._planner.tried(given, {}, 0.0)
        while cut.breach:
            more = next(edges for edges in self._ways_to_cut(cut) if not cut.held_open_h.keys() >= set(edges))
            cut = self._planner.tried(given, cut.held_open_h | dict.fromkeys(more, NEVER), 0.0)
        if cut is whole:
            return whole

        def can_open(edge: int) -> bool:
            gear = wiring.gear[edge]
            return gear is not None and gear.is_automatic and not gear.is_fuse and edge not in given.stuck

        best = self._planned(given, cut, whole, 0.0, can_open)
        self._shed = dict.fromkeys(filter(can_open, best.held_open_h), cut.flows.dark)
        return best

    def _ways_to_cut(self, cut: _Try) -> Iterator[list[int]]:
        """Ever more sweeping ways to end a breach. After the last, nothing has supply."""
        assert cut.breach
        wiring, flows, mesh_of = self._wiring, cut.flows, self._planner.capacity.mesh_of
        changed = [*flows.overloads] or [*flows.bypasses, *(mesh.edges[0] for mesh in flows.splits)]
        # The load flow may find an overload in a mesh that has only lost load.
        named = [wiring.edge_of[cut.breach.name]] if cut.breach.name in wiring.edge_of else []
        for edges in changed, named:
            for mesh in [mesh_of[edge] for edge in edges if edge in mesh_of]:
                edges = [edge for edge in edges if edge not in mesh.ends] + flows.ways_into(mesh)
            yield edges
        yield [edge for edge, ends in enumerate(wiring.ends) if ROOT in ends]

    def _stage(self, now: _Try, time_h: float, is_by_hand: bool) -> _Try:
        planner, given, ends = self._planner, self._given, self._wiring.ends

        def can_open(edge: int) -> bool:
            return is_by_hand and planner.operable_h(given, edge) <= time_h

        dark = now.flows.unlit(now.restoration)
        released = {
            edge: time_h if hours == NEVER and can_open(edge) and any(holds(dark, end) for end in ends[edge]) else hours
            for edge, hours in now.held_open_h.items()
        }
        trial = planner.tried(given, released, time_h)
        # A switch that the plan of an earlier outage has opened would close a loop, if both its ends have supply.
        parting = [
            edge
            for edge in given.state.opened
            if given.held_open_h[edge] > now.flows.time_h and not any(holds(dark, end) for end in ends[edge])
        ]
        if trial.breach and parting:
            trial = planner.tried(given, released | dict.fromkeys(parting, NEVER), time_h)
        return self._planned(given, now, trial, time_h, can_open) if trial.breach else trial

    def _planned(
        self, given: Conditions, now: _Try, trial: _Try, time_h: float, can_open: Callable[[int], bool]
    ) -> _Try:
        """The best of the plans that keep the closed loops in the dark, and of those that open them."""
        capacity, dark = self._planner.capacity, now.flows.unlit(now.restoration)
        zoned = partial(Zoning, capacity, now.flows, dark, trial.restoration, time_h, can_open)
        best = self._searched(given, zoning := zoned(keeps_loops=True), trial, time_h)
        if zoning.has_loops and best.flows.dark != trial.flows.dark:
            radial = self._searched(given, zoned(keeps_loops=False), trial, time_h)
            best = min(best, radial, key=lambda one: (bool(one.breach), capacity.worth_of(one.flows.dark)))
            self._is_best &= not zoning.has_a_tangle
        if best.breach:  # even with nothing restored, so all stays as it was
            best, self._is_best = now, False
        self._shortfalls += self._missing(best, trial, time_h)
        return best

    def _searched(self, given: Conditions, zoning: Zoning, trial: _Try, time_h: float) -> _Try:
        """The search knows only the ratings outside meshes. What else a plan breaks, it learns by trying."""
        planner, safe = self._planner, []

        def played(ways: list[int]) -> _Try:
            return planner.tried(given, trial.held_open_h | dict.fromkeys(zoning.left_open(ways), NEVER), time_h)

        for _ in range(_MOST_TRIES if self._is_thorough or len(zoning.problem.zones) <= _SMALL else 3):
            ways, is_best = planner.chosen(zoning.problem, is_thorough=self._is_thorough)
            if not (result := played(ways)).breach or not ways:
                self._is_best &= is_best
                return result
            overloaded = [
                pair for pair in result.flows.splits.items() if max(pair[1].loadings.values(), default=0) > FULL
            ]
            if not [pair for pair in overloaded if zoning.learn(ways, result.flows, *pair)]:
                fewer, failing = _first_to_fail(zoning.problem, ways, played)
                safe.append(fewer)
                zoning.problem = zoning.problem._replace(refused=(*zoning.problem.refused, frozenset(failing)))
        self._is_best = False
        safe.append(_first_to_fail(zoning.problem, ways, played)[0])
        return min(safe, key=lambda one: planner.capacity.worth_of(one.flows.dark))

    def _missing(self, best: _Try, trial: _Try, time_h: float) -> Iterator[Shortfall]:
        """What stays dark is put down to the worst overload on the way by which it would have had supply."""
        assert trial.breach
        missing, overloads = without(best.flows.dark, trial.flows.dark), trial.flows.overloads
        for run in missing:
            for start, stop in trial.flows.by_feed(run) if len(overloads) > 1 else [run]:
                on_the_way = {edge for edge, _ in trial.flows.way_to(start)} if len(overloads) > 1 else ()
                worst = next((edge for edge in overloads if edge in on_the_way), None)
                breach = trial.breach if worst is None else Breach(self._wiring.ids[worst], overloads[worst])
                yield Shortfall(start, stop, time_h, breach)


def _first_to_fail(problem: Problem, ways: list[int], played: Callable[[list[int]], _Try]) -> tuple[_Try, list[int]]:
    """By bisection: the longest start of a plan that passes, and the shortest that does not."""
    stops = [*(place for place, way in enumerate(ways) if problem.ways[way].kind is not Kind.FIXED), len(ways)]
    low, high, passing = 0, len(stops) - 1, None
    while high - low > 1:
        if (result := played(ways[: stops[middle := (low + high) // 2]])).breach:
            high = middle
        else:
            low, passing = middle, result
    return passing or played([]), ways[: stops[high]]
