"""One search for each load level, and their mean over the year."""

from collections.abc import Callable, Sequence
from typing import Generic, TypeVar

from gridrel.methods.cutsets.full.branches import Blink, Term
from gridrel.methods.cutsets.full.plays import Plays, Workers
from gridrel.methods.cutsets.full.scenarios import Event, Outcome
from gridrel.methods.cutsets.full.search import Search
from gridrel.operation.course.player import Player
from gridrel.operation.course.spells import Toll
from gridrel.operation.ratings.capacity import Level

S = TypeVar("S", bound=Search)
Pairs = list[tuple[float, float]]


class OverLevels(Generic[S]):
    """`search` is called for each level, the highest first, until at one no rating binds: the rest are like that."""

    def __init__(
        self, players: Sequence[tuple[Level, Player]], workers: Workers | None, search: Callable[[Level, Plays], S]
    ) -> None:
        self.searches: dict[Level, S] = {}
        for number, (level, player) in enumerate(players):
            self.searches[level] = found = search(level, Plays(player, level, workers))
            if not (player.ratings and player.ratings.has_planned):
                self.searches |= {lower: found for lower, _ in players[number:]}
                break
        self.terms: list[Term] = found.terms
        self.planned: list[tuple[int, int, Outcome]] = found.planned
        self.blinks: list[Blink] = found.blinks
        self.plays = sum(one.plays for one in dict.fromkeys(self.searches.values()))
        if len(set(self.searches.values())) > 1:
            self.terms = [
                term._replace(stake=term.stake._replace(weight=term.stake.weight * level.share), level=level)
                for level, one in self.searches.items()
                for term in one.terms
            ]
            self.blinks = [
                (*blink[:4], level.share * blink[4]) for level, one in self.searches.items() for blink in one.blinks
            ]
            self.planned = [
                (start, stop, outcome._replace(toll=Toll._make(level.share * amount for amount in outcome.toll)))
                for level, one in self.searches.items()
                for start, stop, outcome in one.planned
            ]
        self.left_out = self.mean(lambda one: one.left_out)
        self.held_back = {edge for one in self.searches.values() for edge in one.held_back}
        self.cut_short: dict[Event, int] = {}
        for one in self.searches.values():
            self.cut_short |= {event: min(n, self.cut_short.get(event, n)) for event, n in one.cut_short.items()}

    def mean(self, figures: Callable[[S], Pairs]) -> Pairs:
        """Of two figures for each bus."""
        if len(self.searches) == 1:
            return figures(*self.searches.values())
        weighted = [[level.share * complex(*pair) for pair in figures(one)] for level, one in self.searches.items()]
        return [(total.real, total.imag) for total in map(sum, zip(*weighted, strict=True))]
