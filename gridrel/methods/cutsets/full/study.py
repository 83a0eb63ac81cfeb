"""The indices and cut sets of a network under the full rule."""

from bisect import bisect_right
from collections import defaultdict
from collections.abc import Iterable, Iterator
from contextlib import nullcontext
from functools import cached_property, lru_cache
from itertools import combinations, product
from math import fsum, prod
from typing import Any, NamedTuple

from gridrel.graph.runs import Run, merged, without
from gridrel.language import tr
from gridrel.methods.cutsets.blame import Blame, Harm, scaled, summed
from gridrel.methods.cutsets.full.allowance import LEAST, PROMISE
from gridrel.methods.cutsets.full.branches import Blink, Term
from gridrel.methods.cutsets.full.first_pass import FirstPass
from gridrel.methods.cutsets.full.levels import OverLevels
from gridrel.methods.cutsets.full.plays import PlaysOfAWorker
from gridrel.methods.cutsets.full.scenarios import RECENT, Event, Scenario, events_of
from gridrel.methods.cutsets.full.search import Search
from gridrel.methods.cutsets.full.shared_pairs import SharedPairs
from gridrel.methods.cutsets.totals import Totals
from gridrel.methods.executor import Executor
from gridrel.methods.outages import outages_of
from gridrel.model.elements import Load
from gridrel.model.failures import Failure, Mode
from gridrel.model.network import Network, live_buses_of
from gridrel.model.progress import task
from gridrel.model.selection import grouped
from gridrel.operation.circuit import NEVER
from gridrel.operation.course.player import Player
from gridrel.operation.course.wiring import Wiring
from gridrel.operation.directions import Directions
from gridrel.operation.ratings.capacity import PEAK, levels_of
from gridrel.operation.ratings.planner import player_of
from gridrel.results.cut_sets import CutSet, ElementFailure
from gridrel.results.indices import Indices, Scheme, with_load_levels
from gridrel.results.later import known_figure
from gridrel.results.settings import StudySettings

LARGE = 400
"""A network with more events than this is solved in two passes."""
_SAMPLE = 6
_ROUNDING = 1e-12

_Sums = tuple[float, float, float, float]
"""λ and U of the first scheme, and of the second."""
_Key = tuple[frozenset[Event], frozenset[int]]
"""The events of a cut set, and its stuck switches."""


class Parts(NamedTuple):
    """All that the figures of a study are summed from. The buses in `played` take nothing from `pairs`."""

    number_of: dict[str, int]
    terms: list[Term]
    blinks: list[Blink]
    pairs: SharedPairs | None
    played: set[str]


class FullStudy:
    """All that a network states, played by the full rule."""

    def __init__(self, network: Network, settings: StudySettings, executor: Executor | None = None) -> None:
        self.network, self.settings = network, settings
        pool = executor.rounds(PlaysOfAWorker(network)) if executor else nullcontext()
        with task(tr("Finding the cut sets")), pool as self._workers:
            self.directions = Directions(network)
            self.wiring = wiring = Wiring(network, self.directions)
            self.players = [(level, player_of(network, wiring, level)) for level in levels_of(network)]
            self.events = events_of(Player(wiring), outages_of(network, wiring))
            self._number_of = {bus: wiring.buses_before[wiring.number[bus]] for bus in live_buses_of(network)}
            self._pairs: SharedPairs | None = None
            self._played: set[str] = set()
            """The buses of a large network whose pairs have been played, and are not taken from `_pairs`."""
            if len(self.events) <= LARGE and not settings.in_two_passes:
                search: OverLevels[Any] = OverLevels(
                    self.players, self._workers, lambda _, p: Search(p, self.events, settings.overlap)
                )
                self._terms, self._left_out = search.terms, search.left_out
            else:
                search = self._in_two_passes()
        self._planned, self._blinks, self.plays = search.planned, search.blinks, search.plays
        self._momentary = search.mean(lambda one: one.momentary.per_bus())
        self._abnormal = search.mean(lambda one: one.abnormal.per_bus())
        self.cut_short = search.cut_short
        """The events whose plans may not be the best, each with 0 if that is so even when it comes alone."""
        self.held_back = [wiring.ids[edge] for edge in sorted(search.held_back)]
        """The elements whose inferred direction changes a figure."""

    def _in_two_passes(self) -> OverLevels[FirstPass]:
        """The full search is only for the buses at which the first pass may break the promise."""
        overlap = self.settings.overlap
        if overlap > 1 and self.wiring.inlets:
            self._pairs = SharedPairs(self.network, self.directions, self.outages)
        sums = self._pairs.sums if self._pairs else None
        first = OverLevels(self.players, self._workers, lambda _, plays: FirstPass(plays, self.events, sums))
        self._terms, self._left_out = first.terms, first.left_out
        reachable = first.searches[self.players[0][0]].within_reach()
        shares = {
            bus: share for bus, share in self.unsure_buses().items() if overlap > 1 and reachable[self._number_of[bus]]
        }
        close = [bus for bus, share in shares.items() if share <= 2 * PROMISE and not self.players[0][1].ratings]
        sample = close[:: max(len(close) // _SAMPLE, 1)]
        others = set(close) - set(sample)
        before = {bus: self._figures(bus) for bus in sample}
        self._search_fully(first, [bus for bus in shares if bus not in others])
        if not others:
            return first
        # Many buses just miss the promise by a loose bound. If a sample gains under a quarter of it, it is halved.
        amounts = (
            zip(self._figures(bus), before[bus], first.left_out[self._number_of[bus]], strict=True) for bus in sample
        )
        if all(now - had <= bound / 4 for both in amounts for now, had, bound in both):
            for number in map(self._number_of.__getitem__, others):
                self._left_out[number] = first.left_out[number][0] / 2, first.left_out[number][1] / 2
        else:
            self._take(first.terms, first.left_out, set())
            self._search_fully(first, list(shares))
        return first

    def _search_fully(self, first: OverLevels[FirstPass], unsure: list[str]) -> None:
        if not unsure:
            return
        overlap, node_of = self.settings.overlap, self.wiring.number
        before = {bus: self._figures(bus) for bus in unsure}
        only = merged((node_of[bus], node_of[bus] + 1) for bus in unsure)
        deep = OverLevels(
            self.players,
            self._workers,
            lambda level, p: Search(p, self.events, overlap, only, first.searches[level].rivals),
        )
        first.cut_short = deep.cut_short | first.cut_short
        self._take(deep.terms, deep.left_out, set(unsure))
        # Where even that runs out of work, the higher figure is the safer one.
        still = self.unsure_buses()
        lower = {b for b in unsure if b in still and self._figures(b) < before[b]}
        kept = set(unsure) - lower
        runs = merged((node_of[bus], node_of[bus] + 1) for bus in kept)
        terms = [*_cut_to(first.terms, without([(0, self.wiring.live)], runs)), *_cut_to(deep.terms, runs)]
        left_out = first.left_out.copy()
        for number in map(self._number_of.__getitem__, kept):
            left_out[number] = deep.left_out[number]
        self._take(terms, left_out, kept)

    def _take(self, terms: list[Term], left_out: list[tuple[float, float]], played: set[str]) -> None:
        self._terms, self._left_out, self._played = terms, left_out, played
        vars(self).pop("_sums", None)

    @cached_property
    def outages(self) -> list[Failure]:
        """Every failure that may last, and every maintenance."""
        return [
            failure._replace(repair_time_h=event.mean_h) if failure.is_temporary else failure
            for event in self.events
            for failure in event.failures
        ]

    def indices(self) -> dict[str, Indices]:
        """The indices of every bus that has supply in the normal state."""
        bus = self.wiring.buses_before
        planned = Totals(bus[-1])
        for start, stop, outcome in self._planned:
            rate = outcome.scenario.fresh.rate_per_yr
            planned.add(bus[start], bus[stop], rate * outcome.toll.interruptions, rate * outcome.toll.hours)

        @lru_cache(64)  # neighbours mostly have the same figures
        def row(sums: _Sums, work: tuple[float, float], momentary: tuple[float, float]) -> tuple[Any, ...]:
            blinks, size = momentary
            return (
                Scheme(*sums[:2]),
                Scheme(*sums[2:]),
                work,
                known_figure(blinks if blinks > _ROUNDING * size else 0.0),
            )

        rows = list(map(row, self._sums, planned.per_bus(), self._momentary))
        indices = {name: Indices(name, *rows[number]) for name, number in self._number_of.items()}
        if any(term.level is not PEAK for term in self._terms):
            more = Totals(bus[-1])
            for term in self._terms:
                more.add(bus[term.start], bus[term.stop], *((term.level.demand - 1) * gain for gain in term.gain))
            shifts = more.per_bus()
            return {name: with_load_levels(row, shifts[self._number_of[name]]) for name, row in indices.items()}
        return indices

    @cached_property
    def _sums(self) -> list[_Sums]:
        bus = self.wiring.buses_before
        first, second = Totals(bus[-1]), Totals(bus[-1])
        for term in self._terms:
            start, stop, weight, known = bus[term.start], bus[term.stop], term.stake.weight, term.known
            interruptions, hours = term.toll
            totals = second if term.outcome.scenario.has_a_stuck_switch else first
            totals.add(start, stop, weight * interruptions, weight * hours)
            if known:
                totals = second if known.scenario.has_a_stuck_switch else first
                totals.add(start, stop, -weight * known.toll.interruptions, -weight * known.toll.hours)
        first_schemes = first.per_bus()
        for name, (rate, hours) in self._pairs.sums.items() if self._pairs else ():
            if name not in self._played:
                had_rate, had_hours = first_schemes[number := self._number_of[name]]
                first_schemes[number] = had_rate + rate, had_hours + hours
        return list(map(_without_traces, first_schemes, second.per_bus()))

    def unsure_buses(self) -> dict[str, float]:
        """The buses for which more than the promise may be left out, with a bound on that share, the worst first."""
        shares = {}
        for name, number in self._number_of.items():
            if (left_out := self._left_out[number])[0] >= LEAST or left_out[1] >= LEAST:
                pairs = zip(left_out, self._figures(name), strict=True)
                share = max([0.0 if rest < LEAST else rest / figure if figure else NEVER for rest, figure in pairs])
                if share > PROMISE:
                    shares[name] = share
        return dict(sorted(shares.items(), key=lambda item: -item[1]))

    def _figures(self, bus: str) -> tuple[float, float]:
        rate, hours, stuck_rate, stuck_hours = self._sums[self._number_of[bus]]
        return rate + stuck_rate, hours + stuck_hours

    def often_abnormal_buses(self) -> list[str]:
        """Those that are dark or on a tie for so much of the time that a sum of rare events is too high for them."""
        shares = self._abnormal
        return [name for name, number in self._number_of.items() if shares[number][0] > PROMISE]

    def parts(self) -> Parts:
        """For summing them again with other rates."""
        return Parts(self._number_of, self._terms, self._blinks, self._pairs, self._played)

    def terms(self, bus: str) -> list[Term]:
        """The terms of a bus's λ and U."""
        node = self.wiring.number[bus]
        shared = self._pairs.terms(bus, node) if self._pairs and bus not in self._played else ()
        return [*(term for term in self._terms if term.start <= node < term.stop), *shared]

    def cut_sets(self, bus: str) -> list[CutSet]:
        """The cut sets of a bus. They are disjoint, so their rates add up to its λ, and their hours to its U."""
        sums: dict[_Key, list[tuple[float, float]]] = {}
        limits: dict[_Key, str] = {}
        for term in self.terms(bus):
            weight, key = term.stake.weight, _key(term.outcome.scenario)
            if term.outcome.limited_by:
                limits.setdefault(key, term.outcome.limited_by)
            interruptions, hours = term.toll
            if known := term.known:
                taken = -weight * known.toll.interruptions, -weight * known.toll.hours
                sums.setdefault(_key(known.scenario), []).append(taken)
            sums.setdefault(key, []).append((weight * interruptions, weight * hours))
        rows: dict[tuple[ElementFailure, ...], list[tuple[float, float]]] = {}
        limited: dict[tuple[ElementFailure, ...], str | None] = {}
        for key, (rate, hours) in _minimal(sums).items():
            for failures, share in self._spelt_out(key):
                limited[failures] = limited.get(failures) or limits.get(key)
                rows.setdefault(failures, []).append((rate * share, hours * share))
        totals = {failures: _summed(parts) for failures, parts in rows.items()}
        # A term may replace one that was too small to be played. That leaves a trace, which the largest row takes.
        traces = [totals.pop(failures) for failures, sums in list(totals.items()) if min(sums) <= 0]
        if traces and (largest := max(totals, key=totals.__getitem__, default=None)):
            totals[largest] = _summed([totals[largest], *traces])
        return [CutSet(failures, rate, hours / rate, limited[failures]) for failures, (rate, hours) in totals.items()]

    def _spelt_out(self, key: _Key) -> Iterator[tuple[tuple[ElementFailure, ...], float]]:
        """Each choice of one failure for each event, with its share of their rate."""
        events, switches = key
        stuck = sorted(ElementFailure(self.wiring.ids[switch], Mode.STUCK) for switch in switches)
        whole = prod(event.rate_per_yr for event in events)
        for chosen in product(*(event.failures for event in events)):
            names = sorted(ElementFailure(failure.element.id, failure.mode) for failure in chosen)
            yield (*names, *stuck), prod(failure.rate_per_yr for failure in chosen) / whole

    def planned_cut_sets(self, bus: str) -> list[CutSet]:
        """The maintenance that by itself interrupts a bus."""
        node, found = self.wiring.number[bus], []
        own = grouped((one.scenario.fresh, one) for start, stop, one in self._planned if start <= node < stop)
        for event, levels in own.items():
            chance, hours = _summed([one.toll[:2] for one in levels])
            for work in event.failures:
                failures = (ElementFailure(work.element.id, work.mode),)
                found.append(CutSet(failures, work.rate_per_yr * chance, hours / chance, levels[0].limited_by))
        return found

    def blame(self, loads: Iterable[Load]) -> Blame:
        """What each failure and each stuck switch has a part in."""
        loads = list(loads)
        blame = Blame([(self.wiring.number[load.bus], load) for load in loads], len(self.wiring.names))
        if self._pairs:
            shared = self._pairs.blame(load for load in loads if load.bus not in self._played)
            blame.all, blame.failing = shared.all, shared.failing
        harms = (
            (term, blame.demand_of(term.start, term.stop).harm(*term.gain, term.level.demand)) for term in self._terms
        )
        return self._shared_out(blame, harms)

    def blame_at(self, bus: str) -> Blame:
        """The same for the λ of one bus."""
        return self._shared_out(Blame((), 0), ((term, (term.gain[0], 0.0, 0.0, 0.0)) for term in self.terms(bus)))

    def _shared_out(self, blame: Blame, harms: Iterable[tuple[Term, Harm]]) -> Blame:
        """A term holds the factor 1 − q of each switch that works in it, and so grows if that one is made perfect."""
        of_event: dict[Event, list[Harm]] = defaultdict(list)
        of_switch: dict[int, list[Harm]] = defaultdict(list)
        for term, harm in harms:
            blame.all.append(harm)
            events, switches = _key(term.outcome.scenario)
            for event in events:
                of_event[event].append(harm)
            for switch in switches:
                of_switch[switch].append(harm)
            for (_, switch), chance in term.stake.worked:
                if switch != RECENT:
                    of_switch[switch].append(scaled(harm, -chance / (1 - chance)))
        for event, parts in of_event.items():
            harm = summed(parts)
            for failure in event.failures:
                blame.failing[failure.element.id].append(scaled(harm, failure.rate_per_yr / event.rate_per_yr))
        for switch, parts in of_switch.items():
            interruptions, hours, energy, cost = (max(amount, 0.0) for amount in summed(parts))
            blame.stuck[self.wiring.ids[switch]].append((interruptions, hours, energy, cost))
        return blame


def _cut_to(terms: list[Term], runs: list[Run]) -> Iterator[Term]:
    stops = [stop for _, stop in runs]
    for term in terms:
        for place in range(bisect_right(stops, term.start), len(runs)):
            start, stop = runs[place]
            if start >= term.stop:
                break
            is_whole = start <= term.start and term.stop <= stop
            yield term if is_whole else Term(max(start, term.start), min(stop, term.stop), *term[2:])


def _without_traces(first: tuple[float, float], second: tuple[float, float]) -> _Sums:
    """A stuck switch may take all of a scheme's outages over, and rounding must then not leave a trace of it."""
    least = _ROUNDING * (first[0] + second[0])
    return (first if first[0] > least else (0.0, 0.0)) + (second if second[0] > least else (0.0, 0.0))


def _key(scenario: Scenario) -> _Key:
    switches = frozenset([switch for _, switch in scenario.stuck if switch != RECENT])
    return frozenset([*scenario.standing, scenario.fresh]), switches


def _summed(parts: list[tuple[float, float]]) -> tuple[float, float]:
    return fsum(rate for rate, _ in parts), fsum(hours for _, hours in parts)


def _minimal(sums: dict[_Key, list[tuple[float, float]]]) -> dict[_Key, tuple[float, float]]:
    """Join each set to a smaller one of its scheme that does the same, or from which it only takes away."""
    kept: dict[_Key, tuple[float, float]] = {}
    for key in sorted(sums, key=lambda key: len(key[0]) + len(key[1])):
        rate, hours = _summed(sums[key])
        if abs(rate) <= _ROUNDING * max(abs(part) for part, _ in sums[key]) and not hours > 0:
            continue
        for smaller in _subsets(key):
            if smaller in kept and bool(smaller[1]) == bool(key[1]):
                its_rate, its_hours = kept[smaller]
                if rate <= 0 or hours <= 0 or hours * its_rate <= its_hours * rate * (1 + 1e-6):
                    key, rate, hours = smaller, rate + its_rate, hours + its_hours
                    break
        kept[key] = rate, hours
    return kept


def _subsets(key: _Key) -> Iterator[_Key]:
    events, switches = (
        [frozenset(some) for size in range(len(whole) + 1) for some in combinations(whole, size)] for whole in key
    )
    return (smaller for smaller in product(events, switches) if smaller != key)  # type: ignore[misc]
