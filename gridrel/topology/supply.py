"""When a node has supply, as a function of up to two events: a first one that is already there, and a fresh one.

Along a path the latest time counts (`Supply.through`); between paths the earliest (`Supply.either`). With times of
only 0 and NEVER this is the data-flow equation of dominators, extended to pairs and to areas of any shape.
"""

from collections.abc import Mapping
from typing import NamedTuple

from gridrel.topology.circuit import NEVER

Span = tuple[int, int, float]
"""Positions first to last of a mesh, and the time until which they are out."""


class Event:
    """Something that takes parts of a mesh out for a time. Its spans come in the order of their times."""

    __slots__ = ("spans",)

    def __init__(self, spans: tuple[Span, ...]) -> None:
        self.spans = spans


class Group:
    """Events of one role that act alike on the part of a mesh being solved."""

    __slots__ = ("events", "is_first", "role")

    def __init__(self, events: list[Event], is_first: bool, role: object = None) -> None:
        self.events = events
        self.is_first = is_first
        self.role = role


Times = dict[Group, float]


class Row(NamedTuple):
    """The time of supply with no fresh event (`floor`), and with each fresh event that makes it later."""

    floor: float
    times: Times


class Passage(NamedTuple):
    """When a way in series is clear: with no event, and with each first or fresh event that lies on it."""

    floor: float
    first: Times
    fresh: Times


_CUT_OFF = Row(NEVER, {})


class Supply(NamedTuple):
    """`alone` holds with no first event, and `after` for each first event that changes it. Equal rows are shared."""

    alone: Row
    after: dict[Group, Row]

    def through(self, passage: Passage) -> "Supply":
        """The supply at the far end of a passage."""
        floor, first, fresh = passage
        if floor == NEVER:
            return NO_SUPPLY
        alone = _delayed(self.alone, floor, fresh)
        if not (first or self.after):
            return Supply(alone, self.after)
        done = {(id(self.alone), floor): alone}
        after = {}
        for group in self.after.keys() | first.keys():
            row, until = self.after.get(group, self.alone), max(first.get(group, floor), floor)
            key = id(row), until
            if key not in done:
                done[key] = _delayed(row, until, fresh)
            after[group] = done[key]
        return Supply(alone, after)

    def either(self, other: "Supply") -> "Supply":
        """The supply of a node that has both ways."""
        alone = _earlier(self.alone, other.alone)
        if not (self.after or other.after):
            return Supply(alone, self.after)
        distinct = {_content(alone): alone}
        done: dict[tuple[int, int], Row] = {}
        after = {}
        for group in self.after.keys() | other.after.keys():
            one, two = self.after.get(group, self.alone), other.after.get(group, other.alone)
            key = id(one), id(two)
            if key not in done:
                row = _earlier(one, two)
                done[key] = distinct.setdefault(_content(row), row)
            if done[key] is not alone:
                after[group] = done[key]
        return Supply(alone, after)

    def split(self, parts: Mapping[Group, list[Group]]) -> "Supply":
        """The same supply, with some groups replaced by their parts."""
        if not parts:
            return self
        done = {id(row): row for row in (self.alone, *self.after.values())}
        for key, row in done.items():
            if divided := row.times.keys() & parts.keys():
                times = row.times.copy()
                for group in divided:
                    times.update(dict.fromkeys(parts[group], times.pop(group)))
                done[key] = Row(row.floor, times)
        after = {part: done[id(row)] for group, row in self.after.items() for part in parts.get(group, (group,))}
        return Supply(done[id(self.alone)], after)


def parts_of(group: Group, events_of_parts: list[list[Event]]) -> list[Group]:
    if len(events_of_parts) == 1:
        return [group]
    return [Group(events, group.is_first, group.role) for events in events_of_parts]


NO_SUPPLY = Supply(_CUT_OFF, {})
PERFECT_SUPPLY = Supply(Row(0.0, {}), {})


def _content(row: Row) -> tuple[float, frozenset[tuple[Group, float]]]:
    return row.floor, frozenset(row.times.items())


def _delayed(row: Row, floor: float, fresh: Times) -> Row:
    if floor == NEVER or row.floor == NEVER:
        return _CUT_OFF
    if floor > row.floor:
        times = {group: time for group, time in row.times.items() if time > floor}
    elif fresh:
        floor, times = row.floor, row.times.copy()
    else:
        return row
    for group, time in fresh.items():
        if time > times.get(group, floor):
            times[group] = time
    return Row(floor, times)


def _earlier(one: Row, other: Row) -> Row:
    if one.floor > other.floor:
        one, other = other, one
    floor, times = other
    if floor == NEVER or one is other:
        return one
    if one.floor == floor:
        both = one.times.keys() & times.keys()
        return Row(floor, {group: min(one.times[group], times[group]) for group in both})
    return Row(one.floor, {group: min(time, times.get(group, floor)) for group, time in one.times.items()})
