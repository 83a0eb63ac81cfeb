"""From a history of outages to the interruptions of the loads.

Outages that have to do with no other take their remembered effect, all at once in numpy. The rest are played in groups.
"""

from bisect import bisect_right
from collections.abc import Callable, Sequence
from typing import NamedTuple

import numpy as np

from gridrel.methods.simulation.effects import CutShort, Footprint, Interruptions, Occurrence, Row, Rulebook
from gridrel.methods.simulation.groups import Groups
from gridrel.methods.simulation.history import Floats, History, Integers, IsStuck
from gridrel.methods.simulation.repertoire import Repertoire

_MOST_EFFECTS_WITH_STUCK_SWITCHES = 20_000
_MOST_HARMLESS_PAIRS = 100_000


class Outcome(NamedTuple):
    """What a history of outages comes to."""

    interruptions: Interruptions
    start_h: Floats
    """When each outage of the history began, which for maintenance may be later than it was due."""
    outage: Integers
    """For each interruption, the outage that began it: in a group, the latest to have started."""
    stuck: Callable[[int], frozenset[int]]
    """The switches that stick for an outage."""
    leader: Integers
    """For each outage, the first of those with which it was played."""
    cut_short: CutShort


class _Played(NamedTuple):
    """A group of outages, once it has been played."""

    starts_h: list[float]
    rows: list[Row]
    is_cut_short: bool


class Engine:
    """Plays histories of one network, and remembers the effect of each cause."""

    def __init__(self, rulebook: Rulebook) -> None:
        self._rulebook, self._causes, self._known = rulebook, rulebook.causes, Repertoire(rulebook)
        self._harmless: dict[tuple[int, int], Footprint] = {}
        """The commonest group: two jobs of maintenance that cost no load, and of which the second need not wait.

        Their times make no difference, so all that a play finds is the footprint of the second.
        """

    def run(self, history: History, is_stuck: IsStuck) -> Outcome:
        """The interruptions that a history brings about."""
        if len(self._known.effects) > len(self._causes) + _MOST_EFFECTS_WITH_STUCK_SWITCHES:
            self._known = self._known.without_stuck_switches()
        if len(self._harmless) > _MOST_HARMLESS_PAIRS:
            self._harmless.clear()
        known = self._known
        which = known.numbers_for(history, is_stuck)
        groups = self._played_groups(history, which, is_stuck)
        played: list[Row] = []
        began: list[int] = []
        for group, (starts, rows, _) in groups.items():
            if rows:
                played += rows
                in_turn = sorted(zip(starts, group, strict=True))
                began += (in_turn[max(bisect_right(in_turn, (row[2], len(which))) - 1, 0)][1] for row in rows)
        is_alone, start_h, leader = np.ones(len(which), dtype=bool), history.start_h.copy(), np.arange(len(which))
        members = np.array([outage for group in groups for outage in group], dtype=np.int64)
        is_alone[members] = False
        start_h[members] = [start for one in groups.values() for start in one.starts_h]
        leader[members] = [group[0] for group in groups for _ in group]

        lone = np.flatnonzero(is_alone)
        place, rows_alone = known.rows.of(which[lone])
        events = lone[place]
        if rows_alone[:, 4].any():  # a battery or a tank may outlast the repair
            happens = history.duration_h[events] >= rows_alone[:, 4]
            rows_alone, events = rows_alone[happens], events[happens]
        load, sort, hours, delay_h, _ = rows_alone.T
        bulk = (
            load,
            sort,
            start_h[events] + delay_h,
            np.where(np.isinf(hours), history.duration_h[events] - delay_h, hours),
        )
        rest = np.array(played, dtype=float).reshape(-1, 4).T
        load, sort, start, hours = map(np.concatenate, zip(bulk, rest, strict=True))
        return Outcome(
            Interruptions(load.astype(np.int64), sort.astype(np.int64), start, hours),
            start_h,
            np.append(events, np.array(began, np.int64)),
            lambda outage: known.effects[which[outage]].stuck,
            leader,
            known.cut_short(which) + CutShort(frozenset(), any(one.is_cut_short for one in groups.values())),
        )

    def _played_groups(self, history: History, which: Integers, is_stuck: IsStuck) -> dict[tuple[int, ...], _Played]:
        """The groups of outages that may interact.

        Playing a group can widen it: a fault spreads through a closed tie, or maintenance waits. Then it may meet
        further outages, and is played again with those.
        """
        known = self._known
        until_h = history.start_h + np.maximum(history.duration_h, known.switching_h[which])
        grouping = Groups(history.start_h, until_h, known.footprints[which])
        causes, starts_h, durations_h = (column.data for column in history)  # these give plain numbers

        def stuck_among(switches: Sequence[int], time_h: float) -> Sequence[bool]:
            return list(is_stuck(np.array(switches), np.full(len(switches), time_h)))

        def play(group: tuple[int, ...]) -> _Played:
            first, last = group[0], group[-1]
            is_pair = len(group) == 2 and starts_h[last] < starts_h[first] + durations_h[first]
            if is_pair and (footprint := self._harmless.get((causes[first], causes[last]))):
                grouping.widen(last, starts_h[last], *footprint)
                return _Played([starts_h[first], starts_h[last]], [], is_cut_short=False)
            outages = [
                Occurrence(self._causes[causes[n]], starts_h[n], durations_h[n], known.effects[which.item(n)])
                for n in group
            ]
            rows = self._rulebook.play(outages, stuck_among)
            for n, outage in zip(group, outages, strict=True):
                grouping.widen(n, outage.matters_until_h, outage.damage, outage.reach)
            if is_pair and all(one.is_harmless and not one.is_cut_short for one in outages):
                self._harmless[causes[first], causes[last]] = Footprint(outages[1].damage, outages[1].reach)
            return _Played([one.start_h for one in outages], rows, any(one.is_cut_short for one in outages))

        played: dict[tuple[int, ...], _Played] = {}
        while True:
            groups = grouping.joined()
            if not (fresh := {group: play(group) for group in groups if group not in played}):
                return {group: played[group] for group in groups}
            played |= fresh
