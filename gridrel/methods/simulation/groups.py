"""Which outages of a history overlap both in time and in the part of the network that they touch."""

import numpy as np
from numpy.typing import NDArray

from gridrel.methods.simulation.history import Floats, Integers


def spelt_out(starts: Integers, counts: Integers) -> tuple[Integers, Integers]:
    """All numbers of some ranges, end to end, and beside them the place of the range that each is from.

    >>> [column.tolist() for column in spelt_out(np.array([7, 0, 3]), np.array([2, 0, 1]))]
    [[0, 0, 2], [7, 8, 3]]
    """
    place = np.repeat(np.arange(len(counts)), counts)
    return place, np.arange(len(place)) + (starts + counts - np.cumsum(counts))[place]


class Groups:
    """Joins an outage with each that starts while it matters, and whose reach its damage meets.

    `footprints` has a row for each outage: its damage and its reach.
    """

    def __init__(self, start_h: Floats, until_h: Floats, footprints: NDArray[np.object_]) -> None:
        self._start_h, self._until_h, (self._damage, self._reach) = start_h, until_h, footprints.T
        self._label = np.arange(len(start_h))
        self._members: dict[int, list[int]] = {}
        self._is_new = np.ones(len(start_h), dtype=bool)
        """Whether it has yet to be compared with the others, as it now is."""

    def widen(self, outage: int, until_h: float, damage: int, reach: int) -> None:
        """Note until when, and how far, an outage has turned out to matter."""
        known = self._until_h.item(outage), self._damage[outage], self._reach[outage]
        if (wider := (max(known[0], until_h), known[1] | damage, known[2] | reach)) != known:
            self._until_h[outage], self._damage[outage], self._reach[outage] = wider
            self._is_new[outage] = True

    def joined(self) -> list[tuple[int, ...]]:
        """All groups of two or more. Each outage is compared with the next, then with the next but one, and so on."""
        label, is_new = self._label, self._is_new
        followers = np.searchsorted(self._start_h, self._until_h, side="right") - np.arange(len(label)) - 1
        first, gap = np.flatnonzero(followers > 0), 1
        while len(first):
            apart = first[(is_new[first] | is_new[first + gap]) & (label[first] != label[first + gap])]
            for outage in apart[np.bitwise_and(self._damage[apart], self._reach[apart + gap]).astype(bool)].tolist():
                self._join(int(label[outage]), int(label[outage + gap]))
            first, gap = first[followers[first] > gap], gap + 1
        is_new[:] = False
        return sorted(tuple(sorted(members)) for members in self._members.values())

    def _join(self, one: int, other: int) -> None:
        if one != other:
            small, large = sorted((self._members.pop(one, [one]), self._members.pop(other, [other])), key=len)
            self._label[small] = label = int(self._label[large[0]])
            large += small
            self._members[label] = large
