"""What is sought, and how good one set of candidates is."""

from collections.abc import Mapping, Sequence
from math import fsum
from typing import NamedTuple

from gridrel.formats.rating_factors import RatingOptions
from gridrel.methods.descriptors import solve_by_cut_sets
from gridrel.model.changes.edits import Edit
from gridrel.model.network import Network, has_limits
from gridrel.model.problems import InputError
from gridrel.operation.course.wiring import Wiring
from gridrel.operation.directions import Directions
from gridrel.operation.ratings.capacity import Capacity, levels_of
from gridrel.operation.ratings.planner import Planner
from gridrel.results.limits import LIMITED_INDICES, is_over
from gridrel.results.planning.goal import Goal
from gridrel.results.result import Result
from gridrel.results.settings import StudySettings
from gridrel.studies.analysis import result_of
from gridrel.studies.prepared.window import Window

Choice = tuple[int, ...]
"""The numbers of some candidates, in order."""

_ELEMENTS_TO_A_PLAY = 6
_WITHIN = 1e-6


class Score(NamedTuple):
    """How a sub-network fares."""

    value: float
    """Its part of the system's index."""
    excess: float
    """How far its loads are from their limits and categories: less than 1 for each limit, and 1 for each category."""
    work: float
    """What it took to find that, in plays."""


class Trial(NamedTuple):
    """All that another process needs to score some choices."""

    window: Window
    edits: Mapping[int, Edit]
    settings: StudySettings
    goal: Goal
    customers: int
    """Of the whole network."""
    lacking: Mapping[str, tuple[float, float]]
    """For each bus whose limits count, the λ and U that the window does not show."""
    ratings: RatingOptions
    strains: Mapping[str, float]
    """Those of the window's normal state with no candidate."""

    def network(self, choice: Choice) -> Network:
        """The window with some candidates."""
        return self.ratings.applied(self.window.network([self.edits[number] for number in choice]))

    def added_strain(self, network: Network) -> float:
        """How much further it is beyond its ratings and voltage limits in the normal state. 0 if nowhere."""
        strains = normal_strains(network, self.settings).items()
        return fsum(more for name, strain in strains if (more := strain - self.strains.get(name, 1.0)) > _WITHIN)

    def score(self, choice: Choice) -> Score | None:
        """None if the candidates together spoil the network, as two open points on one loop do, or overload it."""
        try:
            network = self.network(choice)
            return None if self.added_strain(network) else self.score_of(*solved(network, self.settings))
        except InputError:
            return None

    def score_of(self, result: Result, work: float) -> Score:
        """That of an analysis of the window."""
        value = self.goal.index_of(result.system)
        if self.goal.is_per_customer and self.customers:
            value *= sum(load.customers for load in result.network.loads) / self.customers
        return Score(value, self._excess(result), work)

    def _excess(self, result: Result) -> float:
        if not self.goal.meet_limits:
            return 0.0
        loads = {load.id: load for load in result.network.loads if load.bus in self.lacking}
        excess = [1.0 for verdict in result.categories if verdict.load in loads and not verdict.met]
        for load in loads.values():
            row, (more, more_h) = result.loads[load.id], self.lacking[load.bus]
            rate, hours = row.failure_rate_per_yr + more, row.unavailability_h_per_yr + more_h
            for index, value in zip(LIMITED_INDICES, (rate, hours / rate if rate > 0 else 0.0, hours), strict=True):
                if (limit := getattr(load, f"max_{index}")) is not None and is_over(value, limit):
                    excess.append(1 - limit / value)
        return fsum(excess)


def normal_strains(network: Network, settings: StudySettings) -> dict[str, float]:
    """Flow over rating for each element that is overloaded, and limit over voltage for each bus that is too low.

    An analysis holds these to their normal flow or voltage, so it would reward a measure for causing them.
    """
    if settings.is_basic or not has_limits(network):
        return {}
    planner = Planner(Capacity(network, Wiring(network, Directions(network)), levels_of(network)[0]))
    lows = {bus: lowest / voltage for bus, (voltage, lowest) in planner.normal_low_voltages().items()}
    return planner.normal_overloads() | lows


def solved(network: Network, settings: StudySettings) -> tuple[Result, float]:
    """An analysis, and the work that it took."""
    study = solve_by_cut_sets(network, settings)
    return result_of(study), getattr(study, "plays", 0) + len(network.elements) / _ELEMENTS_TO_A_PLAY


def score_all(job: tuple[Trial, Sequence[Choice]]) -> list[Score | None]:
    """One job of a worker."""
    trial, choices = job
    return [trial.score(choice) for choice in choices]
