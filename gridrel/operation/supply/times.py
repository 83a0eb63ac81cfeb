"""When has a node supply, given up to two events: a standing one that is already there, and a fresh one?

Along a path the latest time counts (`Supply.through`); between paths the earliest (`Supply.either`). With times of
only 0 and NEVER this is the data-flow equation of dominators, Dom(n) = {n} ∪ ⋂ Dom(neighbour), as in Cooper, Harvey
and Kennedy, "A simple, fast dominance algorithm". Here it is extended to times, to pairs and to areas of any shape.

A node has a cable W, and a tie that takes 1 h. By the cable: base 0, {W: NEVER}. By the tie: base 1, {}. By either:
base 0, {W: 1}. So it has supply at once, but only after an hour if W fails.

For a standing event only what it adds is kept. That passes unchanged along a path, and between two paths that share it,
as min(max(a, d), max(b, d)) = max(min(a, b), d). So each rung of a ladder inherits the pairs before it as they are.
"""

from collections.abc import Iterator, Mapping, Set
from itertools import chain, compress, filterfalse
from operator import itemgetter, ne, not_

from gridrel.operation.areas import Timeline
from gridrel.operation.circuit import NEVER


class Event:
    """Something that takes areas of a mesh out, each until a time."""

    __slots__ = ("stages",)

    def __init__(self, stages: Timeline) -> None:
        self.stages = stages


class Group:
    """Events of one role that act alike on the part of a mesh being solved."""

    __slots__ = ("events", "is_standing", "role")

    def __init__(self, events: list[Event], is_standing: bool, role: object = None) -> None:
        self.events = events
        self.is_standing = is_standing
        self.role = role


Times = dict[Group, float]


SupplyTimes = tuple[float, Times]
"""The time of supply with no fresh event (its base time), and with each fresh event that makes it later."""
Delays = tuple[float, Times, Times]
"""When a way in series is clear: with no event, and with each standing and each fresh event that lies on it."""

_AT_ONCE: SupplyTimes = 0.0, {}
_CUT_OFF: SupplyTimes = NEVER, {}


class Supply:
    """`alone` holds with no standing event. After one, the later of that and of its row in `after` holds.

    No set is walked here, so groups come in the same order on every run, and so do the last digits of their sums.
    """

    __slots__ = ("after", "alone")

    def __init__(self, alone: SupplyTimes, after: dict[Group, SupplyTimes]) -> None:
        self.alone = alone
        self.after = after

    def through(self, delays: Delays) -> "Supply":
        """The supply at the far end of a way with these delays."""
        base, standing, fresh = delays
        if base == NEVER or self is NO_SUPPLY:
            return NO_SUPPLY
        after = self.after.copy() if standing else self.after
        for group, until in standing.items():
            after[group] = _CUT_OFF if until == NEVER else _later(after.get(group, _AT_ONCE), until, {})
        return Supply(_later(self.alone, base, fresh), after)

    def either(self, other: "Supply") -> "Supply":
        """The supply of a node that has both ways. It is this very object if the other way adds nothing."""
        if other is NO_SUPPLY or self is NO_SUPPLY:
            return self if other is NO_SUPPLY else other
        own_alone, own_after, other_alone, other_after = self.alone, self.after, other.alone, other.after
        alone = _earlier(own_alone, other_alone)
        gains = alone is not own_alone
        after = own_after.copy()
        done: dict[tuple[int, int], SupplyTimes] = {}
        # What only the other way has changes nothing, unless that way is also the earlier with no standing event.
        for group in chain(self.unlike(other), filterfalse(own_after.__contains__, other_after) if gains else ()):
            one, two = own_after.get(group, _AT_ONCE), other_after.get(group, _AT_ONCE)
            if (row := done.get(key := (id(one), id(two)))) is None:
                if one is _AT_ONCE or two is _AT_ONCE:
                    row = _earlier(two, own_alone) if one is _AT_ONCE else _earlier(one, other_alone)
                else:
                    row = _earlier(_later(own_alone, *one), _later(other_alone, *two))
                done[key] = row = _beyond(row, alone)
                gains = gains or (row != one and row != _beyond(one, alone))
            if row is _AT_ONCE:
                after.pop(group, None)
            else:
                after[group] = row
        return Supply(alone, after) if gains else self

    def unlike(self, other: "Supply") -> Iterator[Group]:
        """Those of its standing events for which the other has another row, or none."""
        return compress(self.after, map(ne, self.after.values(), map(other.after.get, self.after)))

    def paired_with(self, fresh: Set[Group]) -> Iterator[Group]:
        """The standing events whose rows hold any of these fresh ones."""
        return compress(self.after, map(not_, map(fresh.isdisjoint, map(itemgetter(1), self.after.values()))))

    def split(self, parts: Mapping[Group, list[Group]]) -> "Supply":
        """The same supply, with some groups replaced by their parts."""
        if not parts or self is NO_SUPPLY:
            return self

        def divided(row: SupplyTimes) -> SupplyTimes:
            return row[0], {part: time for group, time in row[1].items() for part in parts.get(group, (group,))}

        after = self.after.copy()
        done: dict[int, SupplyTimes] = {}
        for group in self.paired_with(set(parts)):
            row = self.after[group]
            after[group] = done[id(row)] = done.get(id(row)) or divided(row)
        for group in filter(self.after.__contains__, parts):
            after |= dict.fromkeys(parts[group], after.pop(group))
        return Supply(self.alone if parts.keys().isdisjoint(self.alone[1]) else divided(self.alone), after)


def parts_of(group: Group, events_of_parts: list[list[Event]]) -> list[Group]:
    """A group divided into smaller ones of the same role."""
    if len(events_of_parts) == 1:
        return [group]
    return [Group(events, group.is_standing, group.role) for events in events_of_parts]


NO_SUPPLY = Supply(_CUT_OFF, {})
PERFECT_SUPPLY = Supply(_AT_ONCE, {})


def _later(row: SupplyTimes, base: float, fresh: Times) -> SupplyTimes:
    own_base, times = row
    if own_base == NEVER or base == NEVER:
        return _CUT_OFF
    if base > own_base:
        times = {group: time for group, time in times.items() if time > base}
    elif fresh:
        base, times = own_base, times.copy()
    else:
        return row
    for group, time in fresh.items():
        if time > times.get(group, base):
            times[group] = time
    return base, times


def _beyond(row: SupplyTimes, alone: SupplyTimes) -> SupplyTimes:
    """A row without what `alone` says already."""
    (base, times), (known_base, known) = row, alone
    if base <= known_base:
        base = 0.0
    times = {group: time for group, time in times.items() if time > known.get(group, known_base)}
    return (base, times) if base or times else _AT_ONCE


def _earlier(one: SupplyTimes, other: SupplyTimes) -> SupplyTimes:
    """It is `one` itself if `other` is never earlier."""
    if other[0] == NEVER or one is other:
        return one
    if one[0] == NEVER:
        return other
    (low, lower), (high, higher) = (one, other) if one[0] <= other[0] else (other, one)
    # A fresh event delays the node only as long as it delays both ways.
    if low == high:
        times = {g: time if time < (too := higher[g]) else too for g, time in lower.items() if g in higher}
    else:
        times = {g: time if time < (too := higher.get(g, high)) else too for g, time in lower.items()}
    return one if low == one[0] and times == lower else (low, times)
