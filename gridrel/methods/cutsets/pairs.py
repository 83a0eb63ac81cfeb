"""Cut sets that need a mesh: a failure with a stuck transfer, and one while another element is out.

A pair cuts a bus at exactly one node of the bus's path in the dominator tree, so it is summed once at that node and
shared by all buses behind it. It is spelt out, failure by failure, only when a bus's cut sets are asked for.
"""

from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator, Sequence
from enum import IntEnum, auto
from functools import cache, lru_cache
from itertools import filterfalse
from typing import TypeVar

from gridrel.methods.cutsets.blame import Blame, Harm, scaled, summed
from gridrel.methods.cutsets.contingencies import Contingencies
from gridrel.methods.cutsets.terms import StuckSwitch, Term, overlap_time, share_under_repair
from gridrel.methods.cutsets.totals import Totals
from gridrel.model.failures import Failure
from gridrel.model.selection import grouped
from gridrel.operation.areas import Timeline
from gridrel.operation.circuit import NEVER
from gridrel.operation.supply.mesh_solver import MeshSolver
from gridrel.operation.supply.times import Event, Group, Supply


class _Role(IntEnum):
    STUCK_TRANSFER = auto()
    UNDER_REPAIR = auto()
    """An earlier failure, or maintenance."""
    FRESH = auto()
    FRESH_FROM_ABOVE = auto()
    """A fresh failure that at first takes the entry of the mesh out, and so all of it."""


_Members = Sequence[Failure | StuckSwitch]


class _Cause(Event):
    """An event, with the failures or the stuck switch behind it."""

    __slots__ = ("members",)

    def __init__(self, stages: Timeline, members: _Members) -> None:
        self.stages, self.members = stages, members


_Cut = tuple[int, int, list[Group], list[tuple[Group, float]]]
"""A run of buses, standing events of one role, and the fresh ones that cut it off with each until switching ends."""
Side = Iterable[tuple[Failure | StuckSwitch, float, float]]
"""The members of a group, each with its repair time and its rate or probability."""
Sum = TypeVar("Sum")


class PairCuts:
    """The cut sets of a standing event and a fresh failure, in every mesh."""

    def __init__(self, contingencies: Contingencies, with_overlaps: bool, momentary_limit_h: float = 0.0) -> None:
        self._layout, self._limit_h = contingencies.layout, momentary_limit_h
        self._solvers: dict[int, MeshSolver] = {}
        for block, causes in _causes(contingencies, with_overlaps).items():
            if _Role.STUCK_TRANSFER in causes or _Role.UNDER_REPAIR in causes:
                groups = [
                    Group(events, is_standing=role in (_Role.STUCK_TRANSFER, _Role.UNDER_REPAIR), role=role)
                    for role, events in causes.items()
                ]
                self._solvers[block] = MeshSolver(self._layout, block, groups)

    def add_to(self, first_scheme: Totals, second_scheme: Totals) -> None:
        """Add their λ and U to the buses that they cut off."""
        for solver in self._solvers.values():
            weights = _Weights()
            for start, stop, standing, fresh in self._runs(solver):
                totals = second_scheme if standing[0].role is _Role.STUCK_TRANSFER else first_scheme
                totals.add(start, stop, *_rate_and_hours(standing, fresh, weights))

    def _runs(self, solver: MeshSolver) -> Iterator[_Cut]:
        """The cuts of a mesh. One that a node shares with the node before it only gets a longer run."""
        since: dict[Group, int] = {}
        for bus, before, supply in solver.changes():
            rows, ended = before.after, list(before.unlike(supply))
            # A pair counts only where its fresh event does not do the harm alone, so a change in that ends it too.
            if len(ended) < len(rows) and (shifted := before.alone[1].items() ^ supply.alone[1].items()):
                ended = list(dict.fromkeys([*ended, *before.paired_with({group for group, _ in shifted})]))
            ending = grouped([((since.pop(group), id(rows[group]), group.role), group) for group in ended])
            since |= dict.fromkeys(filterfalse(since.__contains__, supply.after), bus)
            for (start, _, _), standing in ending.items():
                if fresh := _cut_with(standing[0], before, self._limit_h):
                    yield start, bus, standing, fresh

    def blame(self, blame: Blame) -> None:
        """Charge their harm to their elements."""
        for solver in self._solvers.values():
            weights = _Weights()
            # What one unit of a group's weight does, by its repair time.
            effects: dict[tuple[Group, float], list[Harm]] = defaultdict(list)
            for start, stop, standing, fresh in self._runs(solver):
                if any(demand := blame.demand_of(start, stop)):
                    for key, rate, hours in _unit_effects(standing, fresh, weights):
                        effects[key].append(demand.harm(rate, hours))
            unit_harms = {key: summed(harms) for key, harms in effects.items()}
            for group in dict.fromkeys(group for group, _ in effects):
                for member in _members(group):
                    repair_time, weight = _weight(member, group)
                    blame.add(member, scaled(unit_harms[group, repair_time], weight), is_fresh=not group.is_standing)

    def sides(self, sum_up: Callable[[Side], Sum]) -> Iterator[tuple[int, int, list[Sum], list[tuple[Sum, float]]]]:
        """Each cut's run of buses, its standing groups, and its fresh ones with the time that switching takes."""
        summed_up = cache(lambda group: sum_up([(member, *_weight(member, group)) for member in _members(group)]))
        for solver in self._solvers.values():
            for start, stop, standing, fresh in self._runs(solver):
                yield start, stop, list(map(summed_up, standing)), [(summed_up(group), time) for group, time in fresh]

    def terms_of(self, bus_node: int) -> Iterator[Term]:
        """Those of one bus, pair by pair."""
        for node in self._layout.dominators_of(bus_node):
            if solver := self._solvers.get(self._layout.blocks.block_of[node]):
                supply = solver.supply_at(self._layout.position_of(node))
                for standing in grouped(((id(row), one.role), one) for one, row in supply.after.items()).values():
                    others = [member for group in standing for member in _members(group)]
                    for group, time in _cut_with(standing[0], supply, self._limit_h):
                        for failure in _members(group):
                            assert isinstance(failure, Failure)
                            yield from (Term(failure, other, time) for other in others)


def _causes(contingencies: Contingencies, with_overlaps: bool) -> dict[int, dict[_Role, list[Event]]]:
    """What can happen in each mesh, by role."""
    causes: dict[int, dict[_Role, list[Event]]] = defaultdict(lambda: defaultdict(list))
    meshes = contingencies.layout.meshes

    def note(role: _Role, stages: Timeline, members: _Members) -> None:
        if (block := stages[0][1].block) in meshes:
            causes[block][role].append(_Cause(stages, members))

    for edge, by_hand_at in contingencies.transfers.items():
        ((_, area),) = contingencies.areas.of_open_edge(edge)
        note(_Role.STUCK_TRANSFER, ((by_hand_at, area),), [contingencies.stuck[edge]])
    for timeline, failures in contingencies.failures.items() if with_overlaps or causes else ():
        block, last = timeline[0][1].block, timeline[-1:]
        is_from_above = last[0][1].block != block
        note(_Role.FRESH, tuple(s for s in timeline if s[1].block == block) if is_from_above else timeline, failures)
        if with_overlaps:
            note(_Role.UNDER_REPAIR, last, failures)
            if is_from_above:
                note(_Role.FRESH_FROM_ABOVE, last, failures)
    for area, works in contingencies.maintenance.items() if with_overlaps else ():
        note(_Role.UNDER_REPAIR, ((NEVER, area),), works)
    return causes


def _cut_with(standing: Group, supply: Supply, momentary_limit_h: float) -> list[tuple[Group, float]]:
    """The fresh events that cut a live node off with a standing one, at t = 0 or at t = ∞, when neither does alone."""
    alone, (base, times) = supply.alone[1], supply.after[standing]
    at_once, for_good, fresh = base == 0, standing.role is _Role.UNDER_REPAIR, _Role.FRESH
    return [
        (group, time)
        for group, time in times.items()
        if (for_good and time == NEVER and alone.get(group) != NEVER)
        or (at_once and group not in alone and group.role is fresh and time > momentary_limit_h)
    ]


def _members(group: Group) -> Iterator[Failure | StuckSwitch]:
    for event in group.events:
        assert isinstance(event, _Cause)
        yield from event.members


class _Weights(dict[Group, list[tuple[float, float]]]):
    """For each group, by repair time: the rate of a fresh event, or the probability of a standing one."""

    def __missing__(self, group: Group) -> list[tuple[float, float]]:
        weights: dict[float, float] = defaultdict(float)
        for member in _members(group):
            repair_time, weight = _weight(member, group)
            weights[repair_time] += weight
        self[group] = list(weights.items())
        return self[group]


def _weight(member: Failure | StuckSwitch, group: Group) -> tuple[float, float]:
    if isinstance(member, StuckSwitch):
        return NEVER, member.probability
    return member.repair_time_h, share_under_repair(member) if group.is_standing else member.rate_per_yr


def _sides(
    standing: list[Group], fresh: list[tuple[Group, float]], weights: _Weights
) -> tuple[dict[float, float], dict[tuple[float, float], float]]:
    """The chances of a cut's standing events by repair time, and the rates of its fresh ones by both their times.

    Work so grows with the number of distinct times, and not with that of pairs.
    """
    chances: dict[float, float] = {}
    for group in standing:
        for repair_time, chance in weights[group]:
            chances[repair_time] = chances.get(repair_time, 0.0) + chance
    rates: dict[tuple[float, float], float] = {}
    for group, switched_at in fresh:
        for repair_time, rate in weights[group]:
            times = repair_time, switched_at
            rates[times] = rates.get(times, 0.0) + rate
    return chances, rates


@lru_cache(4096)
def duration_of_pair(earlier: float, times: tuple[float, float]) -> float:
    """From the repair time of the standing event, and the repair and switching times of the fresh one."""
    repair_time, switched_at = times
    return min(switched_at, repair_time if earlier == NEVER else overlap_time(earlier, repair_time))


def _rate_and_hours(standing: list[Group], fresh: list[tuple[Group, float]], weights: _Weights) -> tuple[float, float]:
    chances, rates = _sides(standing, fresh, weights)
    hours = 0.0
    for earlier, chance in chances.items():
        for times, rate in rates.items():
            hours += chance * rate * duration_of_pair(earlier, times)
    return sum(chances.values()) * sum(rates.values()), hours


def _unit_effects(
    standing: list[Group], fresh: list[tuple[Group, float]], weights: _Weights
) -> Iterator[tuple[tuple[Group, float], float, float]]:
    """λ and U of a cut for one unit of weight, of each of its groups and repair times."""
    chances, rates = _sides(standing, fresh, weights)
    all_chances, all_rates = sum(chances.values()), sum(rates.values())
    as_standing, as_fresh = dict.fromkeys(chances, 0.0), dict.fromkeys(rates, 0.0)
    for earlier, chance in chances.items():
        for times, rate in rates.items():
            duration = duration_of_pair(earlier, times)
            as_standing[earlier] += rate * duration
            as_fresh[times] += chance * duration
    for group in standing:
        for repair_time, _ in weights[group]:
            yield (group, repair_time), all_rates, as_standing[repair_time]
    for group, switched_at in fresh:
        for repair_time, _ in weights[group]:
            yield (group, repair_time), all_chances, as_fresh[repair_time, switched_at]
