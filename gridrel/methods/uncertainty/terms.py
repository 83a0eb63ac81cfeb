"""The terms of a solved network, under either rule, each with the ratio by which a draw multiplies it."""

from collections.abc import Iterable, Mapping
from functools import cache
from typing import TypeVar

from gridrel.methods.cutsets.full.branches import Stake
from gridrel.methods.cutsets.full.scenarios import RECENT, Event, Scenario
from gridrel.methods.cutsets.full.study import FullStudy
from gridrel.methods.cutsets.pairs import PairCuts, Side, duration_of_pair
from gridrel.methods.cutsets.study import BasicStudy
from gridrel.methods.cutsets.terms import StuckSwitch
from gridrel.methods.uncertainty.sums import CERTAIN, Ratios, Sums
from gridrel.model.elements import Switch
from gridrel.model.failures import Failure, Mode
from gridrel.model.selection import grouped
from gridrel.model.units import HOURS_PER_YEAR
from gridrel.operation.supply.layout import Layout

Key = TypeVar("Key")


class Terms:
    """`forced` add up to λ and U, and `momentary` to the rate of momentary interruptions."""

    def __init__(self, study: FullStudy | BasicStudy, ratios: Ratios) -> None:
        self._ratios = ratios
        self.forced: list[Sums] = []
        self.momentary: list[Sums] = []
        self.by_load: list[Sums] = []
        """What `forced` gain if each outage is weighted by the load at its time."""
        if isinstance(study, FullStudy):
            self._of_the_full_rule(study)
        else:
            self._of_the_basic_rule(study)

    def _ratio_of(self, cause: Failure | StuckSwitch) -> int:
        if isinstance(cause, StuckSwitch):
            return self._ratios.of_sticking(cause.switch)
        return CERTAIN if cause.mode is Mode.MAINTENANCE else self._ratios.of_rate(cause.element.id)

    def _of_the_full_rule(self, study: FullStudy) -> None:
        ratios, wiring, bus = self._ratios, study.wiring, study.wiring.buses_before

        @cache
        def of_event(event: Event) -> int:
            return ratios.of_sum([(self._ratio_of(failure), failure.rate_per_yr) for failure in event.failures])

        @cache
        def of_switch(edge: int) -> int:
            switch = None if edge == RECENT else study.network.elements[wiring.ids[edge]]
            return ratios.of_sticking(switch) if isinstance(switch, Switch) else CERTAIN

        def of_branch(scenario: Scenario, stake: Stake) -> int:
            factors, ends_per_h = [], 0.0
            for event in (*scenario.standing, scenario.fresh):
                ends_per_h += event.ends_per_h
                per_h, own = event.rate_per_yr / HOURS_PER_YEAR, of_event(event)
                factors.append(ratios.of_race(own, per_h / (per_h + ends_per_h)) if event.outage.needs_running else own)
            factors += [of_switch(switch) for (_, switch), _ in stake.failed]
            factors += [ratios.of_working(of_switch(switch), chance) for (_, switch), chance in stake.worked]
            return ratios.of_product(factors)

        parts = study.parts()
        self.forced.append(forced := Sums(parts.number_of, bus[-1]))
        by_load = Sums(parts.number_of, bus[-1])
        for term in parts.terms:
            place = bus[term.start], bus[term.stop], of_branch(term.outcome.scenario, term.stake)
            forced.add(*place, *term.gain)
            if more := term.level.demand - 1:
                self.by_load = [by_load]
                by_load.add(*place, *(more * gain for gain in term.gain))
        self.momentary.append(momentary := Sums(parts.number_of, bus[-1]))
        for start, stop, scenario, stake, rate in parts.blinks:
            momentary.add(bus[start], bus[stop], of_branch(scenario, stake), rate)
        if parts.pairs:
            self.forced.append(shared := _sums_on(parts.pairs.layout, parts.played))
            self._add_pairs(parts.pairs.cuts, shared)

    def _of_the_basic_rule(self, study: BasicStudy) -> None:
        forced, lasting = (_sums_on(study.contingencies.layout) for _ in range(2))
        for failures, stuck, windows in study.single.windows():
            sticking = self._ratio_of(stuck) if stuck else CERTAIN
            for repair_h, (own, rate) in self._by_time((f, f.repair_time_h, f.rate_per_yr) for f in failures).items():
                ratio, rate = self._ratios.of_product([own, sticking]), rate * (stuck.probability if stuck else 1.0)
                for start, stop, since, end in windows:
                    forced.add(start, stop, ratio, rate * (since == 0), rate * max(min(repair_h, end) - since, 0.0))
                    if since == 0 and not stuck:
                        lasting.add(start, stop, ratio, -rate)
        self._add_pairs(study.pairs, forced)
        at_first = _sums_on(study.first_trip.layout)
        for alike, runs in study.first_trip.cut_off_by(study.permanent):
            ratio = self._ratios.of_sum([(self._ratios.of_rate(element.id), rate) for element, rate in alike])
            for start, stop in runs:
                at_first.add(start, stop, ratio, sum([rate for _, rate in alike]))
        self.forced, self.momentary = [forced], [at_first, lasting]

    def _by_time(self, members: Side) -> dict[float, tuple[int, float]]:
        """The ratio and the sum of the weights, for each repair time."""
        parts: dict[float, list[tuple[int, float]]] = {}
        for member, repair_h, weight in members:
            parts.setdefault(repair_h, []).append((self._ratio_of(member), weight))
        return {hours: self._summed(alike) for hours, alike in parts.items()}

    def _summed(self, parts: list[tuple[int, float]]) -> tuple[int, float]:
        return parts[0] if len(parts) == 1 else (self._ratios.of_sum(parts), sum([weight for _, weight in parts]))

    def _add_pairs(self, cuts: PairCuts, sums: Sums) -> None:
        product = cache(self._ratios.of_product)
        for start, stop, standing, fresh in cuts.sides(self._by_time):
            chances = self._joined((repair_h, part) for side in standing for repair_h, part in side.items())
            rates = self._joined(((repair_h, at), part) for side, at in fresh for repair_h, part in side.items())
            for earlier_h, (one, chance) in chances.items():
                for times, (other, rate) in rates.items():
                    hours = chance * rate * duration_of_pair(earlier_h, times)
                    sums.add(start, stop, product((one, other)), chance * rate, hours)

    def _joined(self, parts: Iterable[tuple[Key, tuple[int, float]]]) -> Mapping[Key, tuple[int, float]]:
        return {key: self._summed(alike) for key, alike in grouped(parts).items()}


def _sums_on(layout: Layout, left_out: Iterable[str] = ()) -> Sums:
    numbers = dict(layout.bus_numbers())
    for bus in left_out:
        del numbers[bus]
    return Sums(numbers, layout.bus_count)
