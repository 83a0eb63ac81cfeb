"""Cut sets with one area: a failure alone, and a short circuit that a stuck breaker lets spread."""

from collections import defaultdict
from collections.abc import Iterator
from typing import NamedTuple

from gridrel.methods.cutsets.blame import Blame, Demand
from gridrel.methods.cutsets.sites import Sites
from gridrel.methods.cutsets.terms import StuckSwitch, Term
from gridrel.methods.cutsets.totals import Totals
from gridrel.model.failures import Failure
from gridrel.topology.areas import Area, Timeline
from gridrel.topology.losses import Loss, beyond, losses_of


class _Outage(NamedTuple):
    """Failures that act alike, with the time at which each stage of their area ends and the buses it cuts off."""

    failures: list[Failure]
    stuck: StuckSwitch | None
    stages: list[tuple[float, list[Loss]]]


class SingleAreaCuts:
    def __init__(self, sites: Sites) -> None:
        spread = list(sites.areas.with_stuck_switches(sites.short_circuits, sites.breakers))
        timelines: list[Timeline] = [*sites.failures, *(timeline for _, _, timeline in spread)]
        losses = losses_of(sites.layout, [area for timeline in timelines for _, area in timeline])

        self._outages = [
            _Outage(failures, None, [(until, losses[area]) for until, area in timeline])
            for timeline, failures in sites.failures.items()
        ]
        further: dict[tuple[Area, Area], list[Loss]] = {}
        for site, breaker, timeline in spread:
            own = sites.areas.of_short_circuit(site)[0][1]
            for _, area in timeline:
                if (area, own) not in further:
                    further[area, own] = beyond(losses[area], losses[own])
            stages = [(until, further[area, own]) for until, area in timeline]
            if stages[0][1]:
                self._outages.append(_Outage(sites.short_circuits[site], sites.stuck[breaker], stages))

    def add_to(self, first_scheme: Totals, second_scheme: Totals) -> None:
        for failures, stuck, stages in self._outages:
            totals, chance = (second_scheme, stuck.probability) if stuck else (first_scheme, 1.0)
            rate = chance * sum(failure.rate_per_yr for failure in failures)
            since = 0.0
            for until, losses in stages:
                hours_until: dict[float, float] = {}
                for start, stop, restored_at in losses:
                    end = min(until, restored_at)
                    if end > since:
                        if end not in hours_until:
                            hours_until[end] = chance * _hours_between(failures, since, end)
                        totals.add(start, stop, rate, hours_until[end])
                since, rate = until, 0.0  # later stages prolong an interruption and start none

    def blame(self, blame: Blame) -> None:
        for failures, stuck, stages in self._outages:
            windows: dict[tuple[float, float], list[Demand]] = defaultdict(list)
            since = 0.0
            for until, losses in stages:
                for start, stop, restored_at in losses:
                    if (end := min(until, restored_at)) > since:
                        windows[since, end].append(blame.demand_of(start, stop))
                since = until
            demands = [(*window, *map(sum, zip(*parts, strict=True))) for window, parts in windows.items()]
            customers = sum(count for since, _, count, _ in demands if since == 0)
            for failure in failures if demands else ():
                rate = failure.rate_per_yr * (stuck.probability if stuck else 1.0)
                customer_hours = energy = 0.0
                for since, end, count, power in demands:
                    hours = max(min(failure.repair_time_h, end) - since, 0.0)
                    customer_hours += hours * count
                    energy += hours * power
                for cause in (failure, stuck) if stuck else (failure,):
                    blame.add(
                        cause, (rate * customers, rate * customer_hours, rate * energy), is_fresh=cause is failure
                    )

    def terms_of(self, bus_number: int) -> Iterator[Term]:
        for failures, stuck, stages in self._outages:
            ends = [
                min(until, restored_at)
                for until, losses in stages
                for start, stop, restored_at in losses
                if start <= bus_number < stop
            ]
            if ends:
                yield from (Term(failure, stuck, max(ends)) for failure in failures)


def _hours_between(failures: list[Failure], since: float, end: float) -> float:
    """The hours a year that fall between `since` and `end` after these failures, and before their repair."""
    return sum(f.rate_per_yr * (min(f.repair_time_h, end) - since) for f in failures if f.repair_time_h > since)
