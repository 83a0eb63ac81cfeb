"""The plays of failures in the normal state, made here or ahead of time by workers.

A play depends on nothing but its request. The search still takes each one in its own order, and keeps all the sums, so
the digits are the same with any number of workers.
"""

from collections import Counter
from collections.abc import Callable, Iterable, Iterator, Sequence
from functools import cached_property
from itertools import chain
from typing import NamedTuple, cast

from gridrel.graph.runs import Run, merged, without
from gridrel.model.network import Network
from gridrel.operation.course.outages import NORMAL, Outage
from gridrel.operation.course.player import Bill, Course, Player
from gridrel.operation.course.restoration import Feed
from gridrel.operation.course.trip import Trip
from gridrel.operation.course.wiring import Wiring
from gridrel.operation.directions import Directions
from gridrel.operation.ratings.capacity import PEAK, Level, levels_of
from gridrel.operation.ratings.planner import player_of

_PLAYS_A_JOB, _PLANS_A_JOB = 400, 40


class Single(NamedTuple):
    """What the search needs to know of an outage that comes alone, with no switch stuck."""

    course: Course
    trip: Trip
    feeds: list[Feed]
    left_dark: list[Run]
    """These two are of the supply from the mains."""
    not_lit_at_once: list[Run]
    """A junction that is lit on the way to no bus counts too: it has no route, so what it relies on is not known."""
    held_back: list[int] | None
    """The elements whose inferred direction kept supply from a bus; None if no direction stopped any."""
    uses_reserves: bool
    """Its course has more than one epoch."""
    is_on_ties: bool
    """Ties were closed before it began, as for maintenance."""


Request = tuple[Outage, frozenset[int] | None]
"""An outage with the switches that stick, for its `Course`; or with None, for its `Single`."""
Answer = tuple[Course | Single, Bill]
"""With the bill of the ratings for it."""
Job = tuple[Level, Sequence[Request]]
Workers = Callable[[Iterable[Job]], Iterator[list[Answer]]]


def _answer(player: Player, request: Request) -> Course | Single:
    outage, stuck = request
    if stuck is not None:
        return player.course(NORMAL, outage, stuck)
    play = player.play(NORMAL, outage)
    given, mains = play.given, play.epochs[0].mains
    held_back = list(mains.held_back()) if mains.stopped else None
    lit = merged([run for feed, _ in mains.served_by() if feed.time_h <= 0 for run in feed.runs])
    supply = mains.feeds, mains.left_dark, without(mains.darkened, lit)
    return Single(
        player.course_of(play), given.trip, *supply, held_back, len(play.epochs) > 1, bool(given.state.closed)
    )


class Plays:
    """Those of one player. Without `workers`, each is made when it is asked for."""

    def __init__(self, player: Player, level: Level = PEAK, workers: Workers | None = None) -> None:
        self.player, self._level, self._workers = player, level, workers
        self._expected: Counter[Request] = Counter()
        self._ahead: Iterator[tuple[Request, Answer]] = iter(())

    def expect(self, requests: Iterable[Request]) -> None:
        """Say what will be asked for next, in that order. Some of it may be passed over."""
        if self._workers:
            wanted, size = list(requests), _PLANS_A_JOB if self.player.ratings else _PLAYS_A_JOB
            jobs = ((self._level, wanted[start : start + size]) for start in range(0, len(wanted), size))
            self._expected = Counter(wanted)
            self._ahead = zip(wanted, chain.from_iterable(self._workers(jobs)), strict=True)

    def single(self, outage: Outage) -> Single:
        """An outage alone."""
        return cast(Single, self._get((outage, None)))

    def course(self, outage: Outage, stuck: frozenset[int]) -> Course:
        """An outage for which some switches are stuck."""
        return cast(Course, self._get((outage, stuck)))

    def _get(self, request: Request) -> Course | Single:
        while self._expected and self._expected[request]:
            played, (answer, bill) = next(self._ahead)
            self._expected[played] -= 1
            if played == request:
                if self.player.ratings:
                    self.player.ratings.pay(bill)
                return answer
        return _answer(self.player, request)


class PlaysOfAWorker:
    """What a worker is sent once, and then calls for each job."""

    def __init__(self, network: Network) -> None:
        self._network = network

    @cached_property
    def _players(self) -> dict[Level, Player]:
        wiring = Wiring(self._network, Directions(self._network))
        return {level: player_of(self._network, wiring, level) for level in levels_of(self._network)}

    def __call__(self, job: Job) -> list[Answer]:
        player, answers = self._players[job[0]], list[Answer]()
        for request in job[1]:
            bill = player.ratings.open_a_bill() if player.ratings else []
            answers.append((_answer(player, request), bill))
        return answers
