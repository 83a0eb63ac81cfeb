"""The sets of one group that have been tried, and those that are worth trying next."""

from collections.abc import Iterable, Iterator, Sequence
from itertools import combinations, islice
from math import fsum

from gridrel.studies.planning.candidates import Candidate
from gridrel.studies.planning.knapsack import efficient, within
from gridrel.studies.planning.scoring import Choice, Score, Trial

_FEWEST, _MOST, _ROUND = 30, 1500, 100_000
"""How many exchanges of one kind are made from one set, and the plays that they may take."""


class Group:
    """Some candidates that are weighed together. `scores` holds every set tried, and None for one that is unsound."""

    def __init__(
        self,
        trial: Trial,
        candidates: Sequence[Candidate],
        at_ties: Iterable[int],
        base: Score,
        true: "Group | None" = None,
    ) -> None:
        self.trial, self._candidates, self.base = trial, candidates, base
        self.true = true
        """The same under the study's own settings, if this one has quicker ones."""
        self._breadth = min(max(int(_ROUND / base.work), _FEWEST), _MOST)
        self.members = sorted(trial.edits, key=lambda number: candidates[number].cost)
        self._at_ties = [number for number in at_ties if number in trial.edits]
        self.scores: dict[Choice, Score | None] = {(): base}
        self.is_complete = False
        """Every set that could be the best has been tried."""

    def cost(self, choice: Choice) -> float:
        """Of some candidates together."""
        return fsum([self._candidates[number].cost for number in choice])

    def gain(self, choice: Choice) -> float:
        """From a sound set that has been tried."""
        return self._harm(self.base) - self._harm(self.scores[choice] or self.base)

    def options(self) -> list[tuple[Choice, float, Score]]:
        """The sound sets with their costs, those with fewer candidates first."""
        found = ((choice, score) for choice, score in self.scores.items() if score)
        return [(choice, self.cost(choice), score) for choice, score in sorted(found, key=lambda p: (len(p[0]), p[0]))]

    def frontier(self) -> list[Choice]:
        """The sets that no cheaper one equals."""
        options = self.options()
        return [options[n][0] for n in efficient([(cost, self._harm(score)) for _, cost, score in options], 0.0)]

    def every_set(self, most_cost: float, most: int) -> list[Choice] | None:
        """All that cost no more than so much, or None if there are more than `most`."""
        found: list[tuple[Choice, int, float, frozenset[tuple[str, str]]]] = [((), 0, 0.0, frozenset())]
        for choice, start, cost, claims in found:
            for place in range(start, len(self.members)):
                one = self._candidates[number := self.members[place]]
                if not within(cost + one.cost, most_cost):
                    break
                if claims.isdisjoint(one.claims):
                    found.append(((*choice, number), place + 1, cost + one.cost, claims | one.claims))
            if len(found) > most:
                return None
        return [tuple(sorted(choice)) for choice, *_ in found]

    def untried(self, choices: Iterable[Iterable[int]]) -> list[Choice]:
        """Those of these sets that are new, within the budget, and free of candidates that exclude each other."""
        new = (
            choice for choice in dict.fromkeys(tuple(sorted(set(one))) for one in choices) if choice not in self.scores
        )
        return [
            choice for choice in new if within(self.cost(choice), self.trial.goal.most_cost) and self._agree(choice)
        ]

    def everything(self) -> Choice:
        """As many candidates as go together, whatever they cost."""
        claims: set[tuple[str, str]] = set()
        found = []
        for number in self.members:
            if claims.isdisjoint((one := self._candidates[number]).claims) and not one.opens:
                claims |= one.claims
                found.append(number)
        return tuple(sorted(found))

    def steps(self, choice: Choice) -> Iterator[Iterable[int]]:
        """One candidate more or less. And pairs of which one is at a tie, as that is worth nothing alone."""
        yield from ((*choice, n) for n in (self._promising(choice)[: self._breadth] if choice else self.members))
        if choice:
            yield from combinations(choice, len(choice) - 1)
        if not self.untried((number,) for number in self.members):  # the single gains tell which to pair first
            yield from self._with_ties(())

    def leaps(self, choice: Choice) -> Iterator[Iterable[int]]:
        """The best few steps up together, and the best few down, so that a long way takes few rounds."""
        for steps in self._gainful(choice), self._needless(choice):
            for power in range(1, len(steps).bit_length() + 1):
                yield set(choice).symmetric_difference(steps[: 2**power])

    def swaps(self, choice: Choice) -> Iterator[Iterable[int]]:
        """One candidate for another, and two more of which one is at a tie."""
        others = self._promising(choice)[: max(self._breadth // max(len(choice), 1), 10)]
        for kept in combinations(choice, len(choice) - 1) if choice else ():
            yield from ((*kept, number) for number in others)
        yield from self._with_ties(choice)

    def doubles(self, choice: Choice) -> Iterator[Iterable[int]]:
        """Any two more, two for one, and one for two."""
        others = self._promising(choice)
        pairs = [(others[first], number) for last, number in enumerate(others[:60]) for first in range(last)]
        yield from ((*choice, *pair) for pair in pairs)
        for fewer, more in (1, pairs), (2, [(number,) for number in others]):
            kept = list(combinations(choice, len(choice) - fewer)) if len(choice) >= fewer else []
            yield from islice(((*rest, *new) for new in more for rest in kept), self._breadth)

    def _with_ties(self, choice: Choice) -> Iterator[Iterable[int]]:
        return islice(((*choice, tie, n) for n in self._promising(choice) for tie in self._at_ties), 3 * self._breadth)

    def _agree(self, choice: Choice) -> bool:
        claims = [claim for number in choice for claim in self._candidates[number].claims]
        return len(claims) == len(set(claims))

    def _harm(self, score: Score) -> float:
        return score.excess if self.trial.goal.meet_limits else score.value

    def _gain(self, choice: Choice, number: int) -> float:
        """For each unit of cost, from adding a candidate or from having it; 0 if that has not been tried."""
        without, having = (tuple(sorted(one)) for one in (set(choice) - {number}, {*choice, number}))
        if not ((before := self.scores.get(without)) and (after := self.scores.get(having))):
            return 0.0
        return (self._harm(before) - self._harm(after)) / (self._candidates[number].cost or 1e-9)

    def _promising(self, choice: Choice) -> list[int]:
        others = (number for number in self.members if number not in choice)
        return sorted(others, key=lambda number: -max(self._gain(choice, number), self._gain((), number)))

    def _gainful(self, choice: Choice) -> list[int]:
        gains = {number: self._gain(choice, number) for number in self.members if number not in choice}
        return sorted((number for number in gains if gains[number] > 0), key=lambda number: -gains[number])

    def _needless(self, choice: Choice) -> list[int]:
        return [number for number in self.members[::-1] if number in choice and self._gain(choice, number) <= 0]
