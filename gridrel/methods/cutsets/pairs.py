"""Cut sets that need a mesh: a failure with a stuck transfer, and one while another element is out.

A pair cuts a bus at exactly one node of the bus's path in the dominator tree, so it is summed once at that node and
shared by all buses behind it. It is spelt out, failure by failure, only when a bus's cut sets are asked for.
"""

from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator
from enum import Enum
from functools import cache, lru_cache
from itertools import chain
from typing import TypeVar

from gridrel.language import tr
from gridrel.methods.cutsets.blame import Blame, Harm, scaled, summed
from gridrel.methods.cutsets.contingencies import Contingencies
from gridrel.methods.cutsets.terms import StuckSwitch, Term, overlap_time, share_under_repair
from gridrel.methods.cutsets.totals import Totals
from gridrel.model.failures import Failure
from gridrel.model.selection import grouped
from gridrel.operation.areas import Stage
from gridrel.operation.circuit import NEVER
from gridrel.operation.supply.mesh_solver import MeshSolver
from gridrel.operation.supply.times import NO_SUPPLY, Event, Group, Span, Supply, SupplyTimes


class _Role(Enum):
    STUCK_TRANSFER = tr("a transfer that does not close")
    UNDER_REPAIR = tr("an earlier failure, or maintenance")
    FRESH = tr("a fresh failure")
    FRESH_FROM_ABOVE = tr("a fresh failure that at first takes the entry of the mesh out, and so all of it")


class _Cause(Event):
    """An event, with the failures or the stuck switch behind it."""

    __slots__ = ("members",)

    def __init__(self, spans: tuple[Span, ...], members: list[Failure | StuckSwitch]) -> None:
        super().__init__(spans)
        self.members = members


_Cut = tuple[list[Group], list[tuple[Group, float]]]
"""Standing events of one role, and the fresh ones that make a cut set with each, with the time that switching takes."""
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
                    Group(
                        [_Cause(spans, members) for spans, members in by_spans.items()],
                        is_standing=role in (_Role.STUCK_TRANSFER, _Role.UNDER_REPAIR),
                        role=role,
                    )
                    for role, by_spans in causes.items()
                ]
                self._solvers[block] = MeshSolver(self._layout, block, groups)

    def add_to(self, first_scheme: Totals, second_scheme: Totals) -> None:
        """Add their λ and U to the buses that they cut off."""
        for solver in self._solvers.values():
            weights = _Weights()
            for start, stop, standing, fresh in self._runs(solver):
                totals = second_scheme if standing[0].role is _Role.STUCK_TRANSFER else first_scheme
                totals.add(start, stop, *_rate_and_hours(standing, fresh, weights))

    def _runs(self, solver: MeshSolver) -> Iterator[tuple[int, int, list[Group], list[tuple[Group, float]]]]:
        """The cuts of a mesh, each with its run of buses. One that a node shares with the node before only grows."""
        before, since, stop = NO_SUPPLY, dict[Group, int](), 0
        for node, supply in chain(solver.supplies(), [(None, NO_SUPPLY)]):
            changed = before.unlike(supply)
            if shifted := {group for group, _ in before.alone[1].items() ^ supply.alone[1].items()}:
                changed = list(dict.fromkeys(chain(changed, before.paired_with(shifted))))
            ending = grouped((since.pop(group), group) for group in changed if group in since)
            for start, groups in ending.items():
                for standing, fresh in _cuts(before, groups, self._limit_h):
                    yield start, stop, standing, fresh
            if node is not None:
                start, stop = self._layout.buses_behind(node)
                since |= dict.fromkeys(filter(supply.after.__contains__, changed), start)
                before = supply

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
                for standing, fresh in _cuts(supply, supply.after, self._limit_h):
                    others = [member for group in standing for member in _members(group)]
                    for group, time in fresh:
                        for failure in _members(group):
                            assert isinstance(failure, Failure)
                            yield from (Term(failure, other, time) for other in others)


def _causes(
    contingencies: Contingencies, with_overlaps: bool
) -> dict[int, dict[_Role, dict[tuple[Span, ...], list[Failure | StuckSwitch]]]]:
    """What can happen in each mesh, by role and by what it takes out."""
    causes: dict[int, dict[_Role, dict[tuple[Span, ...], list[Failure | StuckSwitch]]]] = defaultdict(dict)

    def note(role: _Role, stages: list[Stage], members: list[Failure] | list[StuckSwitch]) -> None:
        if (block := stages[0][1].block) in contingencies.layout.meshes:
            spans = tuple([(low, high, until) for until, area in stages for low, high in area.spans])
            causes[block].setdefault(role, {}).setdefault(spans, []).extend(members)

    for edge, by_hand_at in contingencies.transfers.items():
        note(
            _Role.STUCK_TRANSFER,
            [(by_hand_at, contingencies.areas.of_open_edge(edge)[0][1])],
            [contingencies.stuck[edge]],
        )
    for timeline, failures in contingencies.failures.items() if with_overlaps or causes else ():
        block, last = timeline[0][1].block, timeline[-1]
        note(_Role.FRESH, [stage for stage in timeline if stage[1].block == block], failures)
        if with_overlaps:
            note(_Role.UNDER_REPAIR, [last], failures)
            if last[1].block != block:
                note(_Role.FRESH_FROM_ABOVE, [last], failures)
    for area, works in contingencies.maintenance.items() if with_overlaps else ():
        note(_Role.UNDER_REPAIR, [(NEVER, area)], works)
    return causes


def _cuts(supply: Supply, standing_groups: Iterable[Group], momentary_limit_h: float) -> Iterator[_Cut]:
    """The pairs that cut a live node off, at t = 0 or at t = ∞, when neither event does so alone at that t."""
    alone = supply.alone[1]
    by_row: dict[tuple[int, object], tuple[SupplyTimes, list[Group]]] = {}
    for group in standing_groups:
        row = supply.after[group]
        by_row.setdefault((id(row), group.role), (row, []))[1].append(group)
    for (_, role), ((base, times), standing) in by_row.items():
        at_once, for_good = base == 0, role is _Role.UNDER_REPAIR
        fresh = [
            (group, time)
            for group, time in times.items()
            if (at_once and group not in alone and group.role is _Role.FRESH and time > momentary_limit_h)
            or (for_good and time == NEVER and alone.get(group) != NEVER)
        ]
        if fresh:
            yield standing, fresh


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
