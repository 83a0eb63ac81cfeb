"""The effects that have been worked out so far, numbered and kept in columns from one batch to the next."""

from collections.abc import Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray

from gridrel.methods.simulation.effects import CutShort, Effect, Rulebook
from gridrel.methods.simulation.groups import spelt_out
from gridrel.methods.simulation.history import History, Integers, IsStuck
from gridrel.operation.course.outages import NONE

Key = tuple[int, frozenset[int]]
"""A cause, and the switches that stick for it."""


class _Lists:
    """A list for each effect, all laid end to end."""

    def __init__(self, empty: NDArray[Any]) -> None:
        self._items, self._bounds = empty, np.zeros(1, np.int64)

    def extend(self, lists: Sequence[NDArray[Any]]) -> None:
        self._items = np.concatenate([self._items, *lists])
        self._bounds = np.append(self._bounds, self._bounds[-1] + np.cumsum([len(one) for one in lists]))

    def of(self, numbers: Integers) -> tuple[Integers, NDArray[Any]]:
        """The items of some effects, after the place in `numbers` that each belongs to."""
        starts = self._bounds[numbers]
        place, item = spelt_out(starts, self._bounds[numbers + 1] - starts)
        return place, self._items.take(item, axis=0)


class Repertoire:
    """`rows`, `switching_h` and `footprints` hold those of the `effects`, by their numbers."""

    def __init__(self, rulebook: Rulebook) -> None:
        self._rulebook = rulebook
        self.effects: list[Effect] = []
        self.rows, self._called = _Lists(np.zeros((0, 5))), _Lists(np.zeros(0, np.int64))
        self.switching_h, self.footprints = np.zeros(0), np.zeros((0, 2), dtype=object)
        self._numbers: dict[Key, int] = {}
        self._of_cause = np.full(len(rulebook.causes), -1)
        """With no switch stuck; -1 until it is needed."""
        self._cut_short: dict[int, Key] = {}

    def without_stuck_switches(self) -> "Repertoire":
        """A smaller one, as the combinations of stuck switches have no bound."""
        smaller = Repertoire(self._rulebook)
        smaller._add({key: self.effects[number] for key, number in self._numbers.items() if not key[1]})
        return smaller

    def numbers_for(self, history: History, is_stuck: IsStuck) -> Integers:
        """The effect that each outage would have alone. A stuck switch calls on others in turn."""
        unknown = np.unique(history.cause[self._of_cause[history.cause] < 0])
        self._of_cause[unknown] = self._numbered([(cause, NONE) for cause in unknown.tolist()])
        which = self._of_cause[history.cause]
        unsure = np.arange(len(which))
        while len(unsure):
            place, switches = self._called.of(which[unsure])
            events = unsure[place]
            hit = is_stuck(switches, history.start_h[events])
            found: dict[int, list[int]] = {}
            for event, switch in zip(events[hit].tolist(), switches[hit].tolist(), strict=True):
                found.setdefault(event, []).append(switch)
            unsure = np.array(list(found), dtype=np.int64)
            which[unsure] = self._numbered(
                [(history.cause.item(n), self.effects[which[n]].stuck.union(stuck)) for n, stuck in found.items()]
            )
        return which

    def cut_short(self, numbers: Integers) -> CutShort:
        """Of some effects, those whose plan may not be the best."""
        keys = [self._cut_short[n] for n in numbers[np.isin(numbers, list(self._cut_short))].tolist()]
        return CutShort(frozenset(cause for cause, stuck in keys if not stuck), any(stuck for _, stuck in keys))

    def _numbered(self, keys: Sequence[Key]) -> list[int]:
        self._add({key: self._rulebook.effect_of(*key) for key in dict.fromkeys(keys) if key not in self._numbers})
        return [self._numbers[key] for key in keys]

    def _add(self, new: dict[Key, Effect]) -> None:
        if not (effects := new.values()):
            return
        for number, (key, effect) in enumerate(new.items(), len(self.effects)):
            self._numbers[key] = number
            if effect.is_cut_short:
                self._cut_short[number] = key
        self.effects += effects
        self.rows.extend([effect.rows for effect in effects])
        self._called.extend([np.array(effect.called, np.int64) for effect in effects])
        self.switching_h = np.append(self.switching_h, [effect.switching_h for effect in effects])
        self.footprints = np.vstack([self.footprints, np.array([effect.footprint for effect in effects], dtype=object)])
