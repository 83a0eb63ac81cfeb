"""A time without supply, and what it comes to once a repair may end it."""

import math
from functools import lru_cache
from typing import NamedTuple


class Spell(NamedTuple):
    """Hours after a failure, if no repair came. One that ends at 0 is a blink."""

    lost_h: float
    """When the mains or a set were lost. A battery puts `start_h` later than that."""
    start_h: float
    end_h: float

    def is_switched(self, repairs_per_h: float) -> bool:
        """Whether switching ends it, and not a repair. The mean times decide; in a tie, rounding must not."""
        return self.end_h < math.inf and (self.end_h - self.lost_h) * repairs_per_h < 1 - 1e-9

    def is_momentary(self, limit_h: float) -> bool:
        """Whether it is too short to count, given that switching ends it."""
        return self.end_h - self.start_h <= limit_h * (1 + 1e-9)


Spells = tuple[Spell, ...]
Interruption = tuple[int, int, Spells]
"""A run of nodes, and when they are dark."""


class Toll(NamedTuple):
    """What one failure costs a bus on average."""

    interruptions: float = 0.0
    hours: float = 0.0
    momentary: float = 0.0


NO_TOLL = Toll()


@lru_cache(4096)
def toll_of(spells: Spells, repairs_per_h: float, momentary_limit_h: float) -> Toll:
    """A spell that switching ends lasts exactly its time. One that a repair ends has an exponential length.

    >>> toll_of((Spell(0, 0.5, math.inf),), 1 / 4, 0).interruptions == math.exp(-0.5 / 4)  # a UPS of 30 min
    True
    """
    interruptions = hours = momentary = 0.0
    for spell in spells:
        if not spell.is_switched(repairs_per_h):
            chance = math.exp(-spell.start_h * repairs_per_h)
            return Toll(interruptions + chance, hours + chance / repairs_per_h, momentary)
        chance = math.exp(-spell.lost_h * repairs_per_h)
        if spell.is_momentary(momentary_limit_h):
            momentary += chance
        else:
            interruptions += chance
            hours += chance * (spell.end_h - spell.start_h)
    return Toll(interruptions, hours, momentary)


def is_shorter(spells: Spells | None, than: Spells) -> bool:
    """Whether a bus fares better with these spells, or none, than with others."""
    return spells is None or spells[-1].end_h < than[-1].end_h or spells[-1].start_h > than[-1].start_h
