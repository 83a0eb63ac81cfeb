"""What does each rating cost? Every single failure that a limit holds back is played with it and without."""

import copy
from collections import defaultdict
from collections.abc import Iterator

from gridrel.methods.cutsets.blame import Blame
from gridrel.methods.cutsets.full.plays import Plays
from gridrel.methods.cutsets.full.scenarios import Event, Outcomes, Scenario, Scenarios, overlaid
from gridrel.methods.cutsets.full.study import FullStudy
from gridrel.model.ratings import stated_rating, unit_of_rating
from gridrel.operation.course.outages import NORMAL
from gridrel.operation.course.player import Player
from gridrel.operation.ratings.flows import Flows
from gridrel.operation.ratings.planner import Planner
from gridrel.results.importance import Bottleneck

_MOST_RAISED = 10
"""Raising a rating takes new plans for all that it limits, so it is tried for the costliest only."""


def bottlenecks_of(study: FullStudy) -> list[Bottleneck]:
    """The costliest first."""
    if not any(player.ratings and player.ratings.has_planned for _, player in study.players):
        return []
    return list(_Costs(study).bottlenecks())


class _Costs:
    def __init__(self, study: FullStudy) -> None:
        self._study, self._wiring = study, study.wiring
        self._loads = Blame(
            [(study.wiring.number[load.bus], load) for load in study.network.loads], len(study.wiring.names)
        )
        self._cost: dict[str, float] = defaultdict(float)
        self._needed: dict[int, float] = defaultdict(float)
        self._limited: dict[str, dict[tuple[Planner, Event], Outcomes]] = defaultdict(dict)
        free = Player(self._wiring)
        for level, player in study.players:
            if isinstance(planner := player.ratings, Planner) and planner.has_planned:
                for event in study.events:
                    if not event.outage.is_planned and not event.outage.needs_running:
                        self._add(planner, event, player, free, level.share * level.demand)

    def _add(self, planner: Planner, event: Event, player: Player, free: Player, weight: float) -> None:
        outcomes = _outcomes(player, event)
        if not any(one.limited_by for *_, one in outcomes):
            return
        for start, stop, one, unrated in overlaid(outcomes, _outcomes(free, event)):
            if one.limited_by:
                hours = one.toll.hours - (unrated.toll.hours if unrated else 0.0)
                self._cost[one.limited_by] += (
                    weight * event.rate_per_yr * hours * self._loads.demand_of(start, stop).power_mw
                )
                self._limited[one.limited_by][planner, event] = outcomes
        for epoch in free.play(NORMAL, event.outage).epochs:
            for time_h in {0.0, *(feed.time_h for feed in epoch.mains.feeds if feed.time_h > 0)}:
                for edge, loading in Flows(planner.capacity, epoch.mains, time_h).overloads.items():
                    self._needed[edge] = max(self._needed[edge], loading * planner.capacity.limits[edge].size)

    def bottlenecks(self) -> Iterator[Bottleneck]:
        network = self._study.network
        for place, name in enumerate(sorted(self._cost, key=lambda name: (-round(self._cost[name], 12), name))):
            element, cost = network.elements[name], self._cost[name]
            if (edge := self._wiring.edge_of.get(name)) is None or vars(element).get("rating") is None:
                yield Bottleneck(name, element.tag, cost)
                continue
            rating = stated_rating(element)
            if not (needed := self._needed.get(edge)):
                yield Bottleneck(name, element.tag, cost, unit_of_rating(element), rating)
                continue
            gain = self._gain(name, edge, needed) if place < _MOST_RAISED else (None, ())
            needed *= rating / next(iter(self._limited[name]))[0].capacity.ratings[edge].size
            yield Bottleneck(name, element.tag, cost, unit_of_rating(element), rating, needed, *gain)

    def _gain(self, name: str, edge: int, size: float) -> tuple[float, tuple[str, ...]]:
        """The energy that is saved if one rating alone is raised, and what then keeps the same loads dark."""
        gain, raised, others = 0.0, {}, set[str]()
        for (planner, event), before in self._limited[name].items():
            if planner not in raised:
                capacity = copy.copy(planner.capacity)
                capacity.limits = capacity.limits | {edge: capacity.limits[edge]._replace(size=size)}
                raised[planner] = Player(self._wiring, Planner(capacity))
            level = planner.capacity.level
            after = _outcomes(raised[planner], event)
            pairs = ((one, new) for _, _, one, new in overlaid(before, after) if one.limited_by == name)
            others.update(new.limited_by for _, new in pairs if new and new.limited_by)
            energy = self._energy(before) - self._energy(after)
            gain += level.share * level.demand * event.rate_per_yr * energy
        return gain, tuple(sorted(others - {name}))

    def _energy(self, outcomes: Outcomes) -> float:
        return sum(one.toll.hours * self._loads.demand_of(start, stop).power_mw for start, stop, one in outcomes)


def _outcomes(player: Player, event: Event) -> Outcomes:
    return Scenarios(Plays(player)).played(Scenario((), event))[1]
