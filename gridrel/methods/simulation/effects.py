"""What an outage does when it has to do with no other. Most are like that, so each effect is worked out once."""

import math
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from enum import Enum, IntEnum, auto
from typing import Any, NamedTuple, Protocol

import numpy as np

from gridrel.methods.simulation.history import Floats, Integers
from gridrel.model.failures import Mode


class Kind(Enum):
    """The kinds of outage: one that lasts, one that reclosing clears, and a planned one."""

    FAILURE = auto()
    RECLOSED = auto()
    MAINTENANCE = auto()


# Nodes share the bits of a large network. That only makes some outages seem to interact that do not.
BITS = 1024


class Footprint(NamedTuple):
    """Two sets of nodes, as bit masks."""

    damage: int = 0
    reach: int = 0

    def joined(self, other: "Footprint") -> "Footprint":
        """That of both outages together."""
        return Footprint(self.damage | other.damage, self.reach | other.reach)


class Sort(IntEnum):
    """The sorts of interruption."""

    FORCED = 0
    PROLONGED = 1
    """A failure keeps a load out when its planned interruption ends: hours, but no new interruption."""
    MOMENTARY = 2
    PLANNED = 3


class Interruptions(NamedTuple):
    """Columns with a row for each interruption of a load."""

    load: Integers
    sort: Integers
    start_h: Floats
    duration_h: Floats


class Effect(NamedTuple):
    """What one outage does alone, with some switches stuck."""

    rows: Floats
    """For each interruption: the load, the sort, the duration (infinite if the repair ends it), when it starts, and
    how long the repair must take for it to happen."""
    switching_h: float
    """When the last interruption that switching ends is over."""
    stuck: frozenset[int]
    called: tuple[int, ...]
    """The other switches that it relies on not to be stuck."""
    footprint: Footprint
    is_cut_short: bool = False
    """The search for its restoration plan was."""


@dataclass(frozen=True)
class CutShort:
    """The outages for which the search for a restoration plan was cut short."""

    alone: frozenset[int]
    """The causes for which that happens with nothing else wrong."""
    has_others: bool
    """Whether it happened during another outage, or with a stuck switch."""

    def __add__(self, other: "CutShort") -> "CutShort":
        return CutShort(self.alone | other.alone, self.has_others or other.has_others)


Row = tuple[int, Sort, float, float]
"""An interruption: its load, sort, start and duration."""


StuckAmong = Callable[[Sequence[int], float], Sequence[bool]]
"""Whether each of some switches is stuck at a time."""


class Occurrence:
    """One event of a history. Playing it notes how far, and until when, it turns out to matter."""

    def __init__(self, cause: Any, start_h: float, duration_h: float, alone: Effect) -> None:
        self.cause, self.start_h, self.duration_h = cause, start_h, duration_h
        self.end_h = self.matters_until_h = start_h + duration_h
        self.damage, self.reach = alone.footprint
        self.is_stuck = dict.fromkeys(alone.called, False) | dict.fromkeys(alone.stuck, True)
        self.is_cut_short = False
        """The search for its plan was, with something else wrong."""
        self.is_harmless = False
        """It is maintenance that began when it fell due, and costs no load."""

    def begin(self, now_h: float, *, costs_a_load: bool) -> None:
        """Start a maintenance, which may have had to wait."""
        self.is_harmless = now_h == self.start_h and not costs_a_load
        self.start_h = now_h
        self.end_h = self.matters_until_h = now_h + self.duration_h

    def widen(self, footprint: Footprint) -> None:
        """Note a footprint that it has in some state."""
        self.damage |= footprint.damage
        self.reach |= footprint.reach


class AnyCause(Protocol):
    """One way in which an element goes out, under either rule."""

    @property
    def element(self) -> str:
        """Its id."""

    @property
    def kind(self) -> Kind:
        """What kind of outage it is."""

    @property
    def mode(self) -> Mode:
        """How it goes out."""

    @property
    def is_temporary(self) -> bool:
        """Whether it is a fault that is gone after the trip."""

    @property
    def mean_h(self) -> float:
        """The mean of the duration that is drawn for it."""


class Rulebook(Protocol):
    """What a simulation needs of a rule. It holds no network, so any process can read it."""

    @property
    def causes(self) -> Sequence[AnyCause]:
        """All that can happen."""

    def effect_of(self, cause: int, stuck: frozenset[int]) -> Effect:
        """What one cause does alone, with some switches stuck."""

    def play(self, outages: Sequence[Occurrence], stuck_among: StuckAmong) -> list[Row]:
        """The interruptions that some outages, given in the order of their starts, bring about together."""


def effect_from(
    rows: Iterable[tuple[int, Sort, float, float, float]],
    stuck: frozenset[int],
    called: Iterable[int],
    footprint: Footprint,
) -> Effect:
    """An effect in the form that the engine takes."""
    table = np.array(sorted(rows), dtype=float).reshape(-1, 5)
    ends_h = table[:, 2] + table[:, 3]
    return Effect(
        table, float(ends_h[ends_h < math.inf].max(initial=0.0)), stuck, tuple(sorted(set(called) - stuck)), footprint
    )
