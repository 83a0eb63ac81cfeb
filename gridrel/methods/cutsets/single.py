"""Cut sets with one area: a failure alone, a short circuit that a stuck breaker lets spread, and maintenance alone."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from functools import cache
from itertools import chain

from gridrel.methods.cutsets.blame import Blame, Demand, Harm, scaled, summed
from gridrel.methods.cutsets.contingencies import Contingencies
from gridrel.methods.cutsets.terms import StuckSwitch, Term
from gridrel.methods.cutsets.totals import Totals
from gridrel.model.failures import Failure
from gridrel.operation.areas import Area
from gridrel.operation.circuit import NEVER
from gridrel.operation.supply.losses import Loss, beyond, losses_of

_Outage = tuple[Sequence[Failure], StuckSwitch | None, Sequence[tuple[float, list[Loss]]]]
"""Failures that act alike, the stuck switch if any, and when each stage ends with the buses that it cuts off."""


class SingleAreaCuts:
    """The cut sets that one area makes, however it spreads and shrinks."""

    def __init__(self, contingencies: Contingencies) -> None:
        spread = contingencies.with_stuck_breakers()
        timelines = chain(contingencies.failures, (timeline for _, _, timeline in spread))
        areas = (area for timeline in timelines for _, area in timeline)
        losses = losses_of(contingencies.layout, chain(areas, contingencies.maintenance))
        self._planned = [
            (works, runs)
            for area, works in contingencies.maintenance.items()
            if (runs := [(start, stop) for start, stop, restored_at in losses[area] if restored_at == NEVER])
        ]

        with_losses = cache(lambda stage: (stage[0], losses[stage[1]]))  # a feeder's faults share their first stages
        self._outages: list[_Outage] = [
            (failures, None, tuple(map(with_losses, timeline))) for timeline, failures in contingencies.failures.items()
        ]
        further: dict[tuple[Area, Area], list[Loss]] = {}
        while spread:
            (breaker, own, timeline), failures = spread.popitem()
            stages = []
            for until, area in timeline:
                if (lost := further.get((area, own))) is None:
                    lost = further[area, own] = beyond(losses[area], losses[own])
                if not lost:  # nor does a later, smaller area cut off more
                    break
                stages.append((until, lost))
            if stages:
                self._outages.append((failures, contingencies.stuck[breaker], stages))

    def add_to(self, first_scheme: Totals, second_scheme: Totals) -> None:
        """Add their λ and U to the buses that they cut off."""
        for failures, stuck, stages in self._outages:
            totals, chance = (second_scheme, stuck.probability) if stuck else (first_scheme, 1.0)
            rate = chance * sum([failure.rate_per_yr for failure in failures])
            since = 0.0
            for until, losses in stages:
                end, hours = since, 0.0
                for start, stop, restored_at in losses:
                    if restored_at > since:
                        # Neighbouring runs mostly end at the same time, and then share one sum.
                        ends_at = restored_at if restored_at < until else until
                        if ends_at != end:
                            end = ends_at
                            hours = chance * _hours_between(failures, since, end)
                        totals.add(start, stop, rate, hours)
                since, rate = until, 0.0  # later stages prolong an interruption and start none

    def add_planned_to(self, totals: Totals) -> None:
        """Add the rate and the hours of maintenance to the buses that it cuts off."""
        for works, runs in self._planned:
            rate, hours = sum(work.rate_per_yr for work in works), _hours_between(works, 0.0, NEVER)
            for start, stop in runs:
                totals.add(start, stop, rate, hours)

    def planned_terms_of(self, bus_number: int) -> Iterator[Term]:
        """The maintenance that cuts one bus off."""
        for works, runs in self._planned:
            if any(start <= bus_number < stop for start, stop in runs):
                yield from (Term(work, None, NEVER) for work in works)

    def count_interruptions(self, totals: Totals) -> None:
        """The rate and the number of the failures that interrupt a bus alone."""
        for failures, stuck, stages in self._outages:
            if not stuck and (losses := stages[0][1]):
                rate = sum([failure.rate_per_yr for failure in failures])
                for start, stop, _ in losses:
                    totals.add(start, stop, rate, len(failures))

    def windows(self) -> Iterator[tuple[Sequence[Failure], StuckSwitch | None, list[tuple[int, int, float, float]]]]:
        """Failures that act alike, any stuck switch, and the runs of buses that are dark from one time to another."""
        for failures, stuck, stages in self._outages:
            windows, since = [], 0.0
            for until, losses in stages:
                for start, stop, restored_at in losses:
                    if (end := min(until, restored_at)) > since:
                        windows.append((start, stop, since, end))
                since = until
            yield failures, stuck, windows

    def blame(self, blame: Blame) -> None:
        """Charge their harm to their elements."""
        for failures, stuck, dark in self.windows():
            windows: dict[tuple[float, float], list[Demand]] = defaultdict(list)
            for start, stop, since, end in dark:
                windows[since, end].append(blame.demand_of(start, stop))
            demands = [(*window, Demand(*map(sum, zip(*parts, strict=True)))) for window, parts in windows.items()]
            # Failures with one repair time differ only in their rate.
            unit_harms: dict[float, Harm] = {}
            for failure in failures if demands else ():
                if (repair := failure.repair_time_h) not in unit_harms:
                    unit_harms[repair] = summed(
                        demand.harm(since == 0, max(min(repair, end) - since, 0.0)) for since, end, demand in demands
                    )
                harm = scaled(unit_harms[repair], failure.rate_per_yr * (stuck.probability if stuck else 1.0))
                blame.add(failure, harm, is_fresh=True)
                if stuck:
                    blame.add(stuck, harm, is_fresh=False)

    def terms_of(self, bus_number: int) -> Iterator[Term]:
        """Those of one bus, failure by failure."""
        for failures, stuck, stages in self._outages:
            ends = [
                min(until, restored_at)
                for until, losses in stages
                for start, stop, restored_at in losses
                if start <= bus_number < stop
            ]
            if ends:
                yield from (Term(failure, stuck, max(ends)) for failure in failures)


def _hours_between(failures: Sequence[Failure], since: float, end: float) -> float:
    """The hours a year that fall between `since` and `end` after these failures, and before their repair."""
    hours = 0.0
    for _, _, rate, repair_time, _ in failures:
        if repair_time > since:
            hours += rate * ((repair_time if repair_time < end else end) - since)
    return hours
