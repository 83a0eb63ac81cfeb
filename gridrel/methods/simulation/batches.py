"""A run as batches of years. Each depends only on the seed and its own number, so any worker can take any."""

from collections.abc import Iterator, Sequence
from functools import cached_property, partial

import numpy as np

from gridrel.language import tr
from gridrel.methods.ageing import rates_by_year
from gridrel.methods.simulation.basic.rulebook import BasicRulebook
from gridrel.methods.simulation.effects import AnyCause, Kind
from gridrel.methods.simulation.engine import Engine, Outcome
from gridrel.methods.simulation.full import FullRulebook
from gridrel.methods.simulation.history import Floats, History, RepairLaw, draw_history
from gridrel.methods.simulation.request import Request
from gridrel.methods.simulation.tally import Counter, Tally, period_yr
from gridrel.model.network import Network, model_rates_of
from gridrel.model.problems import InputError, Problem, name_some
from gridrel.model.units import HOURS_PER_YEAR

# A batch holds about this much. Changing these changes the figures that a seed gives.
_OUTAGES, _LOAD_YEARS, _YEARS = 20_000, 250_000, 20_000
# After this many mean repair times, it no longer shows that a batch began with nothing out.
_REPAIRS_OF_MARGIN = 10
_MOST_OUTAGES = 2_000_000


class Batches:
    """Called with a batch's number and years, it gives their tally. It holds no network, so any process can read it."""

    def __init__(self, network: Network, request: Request) -> None:
        horizon = int(request.horizon_yr)
        self._seed, self._law = int(request.seed), RepairLaw(request.repair_law, request.variation)
        self._counter = Counter(network.loads, request)
        later = rates_by_year(network, horizon) if model_rates_of(network) else []
        self.rulebook = rulebook = (BasicRulebook if request.rule == "basic" else FullRulebook)(network, later)
        self.causes: Sequence[AnyCause] = rulebook.causes
        self._rates, self._sticking = rulebook.rates, rulebook.sticking
        self._means_h = np.array([cause.mean_h for cause in self.causes])
        self._is_maintenance = np.array([cause.kind is Kind.MAINTENANCE for cause in self.causes], dtype=bool)
        # The more that repair times vary, the longer is the one that is found under way.
        lengthening = max(1.0, (1 + request.variation**2) / 2)
        self._margin_h = _REPAIRS_OF_MARGIN * lengthening * self._means_h.max(initial=0.0)

        outages_per_yr = self._rates.sum(axis=1).max()
        years = min(_YEARS, _LOAD_YEARS // len(network.loads), int(_OUTAGES / max(outages_per_yr, 1.0)))
        self._years = max(years - years % horizon, period_yr(request))
        span_yr = self._years + 2 * np.ceil(self._margin_h / HOURS_PER_YEAR)
        if span_yr * max(outages_per_yr, 1.0) > _MOST_OUTAGES:
            raise InputError(self._too_much(outages_per_yr, span_yr))

    def _too_much(self, outages_per_yr: float, span_yr: float) -> Problem:
        most_frequent, slowest = (
            self.causes[int(n)].element for n in (self._rates.max(0).argmax(), self._means_h.argmax())
        )
        fault = tr(
            "one batch would span {span_yr:.3g} years of {outages_per_yr:.3g} outages each, which is too much",
            span_yr=span_yr,
            outages_per_yr=outages_per_yr,
        )
        remedy = tr(
            "check the rates of {names} and the times of {names2}",
            names=name_some([most_frequent]),
            names2=name_some([slowest]),
        )
        return Problem(fault, remedy + tr(", or shorten --horizon and --time") * (self._years > 1))

    def jobs(self, years: int) -> Iterator[tuple[int, int]]:
        """The number and the years of each batch of a run."""
        for number, done in enumerate(range(0, years, self._years)):
            yield number, min(self._years, years - done)

    @cached_property
    def _engine(self) -> Engine:
        # Having freed a block this large, glibc keeps one batch's memory for the next: a sixth less time.
        np.empty(30_000_000, np.uint8)
        return Engine(self.rulebook)

    def played(self, job: tuple[int, int]) -> tuple[History, Outcome]:
        """The outages of a batch, and what they come to."""
        number, years = job
        random = np.random.default_rng(np.random.SeedSequence(self._seed, spawn_key=(number,)))
        is_stuck = partial(self._sticking.is_stuck, int(random.integers(2**63)))
        history = draw_history(random, self._rates, self._means_h, self._law, years, self._margin_h)
        return history, self._engine.run(history, is_stuck)

    def __call__(self, job: tuple[int, int]) -> Tally:
        years, (history, outcome) = job[1], self.played(job)

        def maintenance_in(starts_h: Floats) -> int:
            within = (starts_h >= 0) & (starts_h < years * HOURS_PER_YEAR)
            return int(self._is_maintenance[history.cause[within]].sum())

        maintenance = np.array([maintenance_in(history.start_h), maintenance_in(outcome.start_h)], dtype=float)
        demands = self.rulebook.demands if isinstance(self.rulebook, FullRulebook) else None
        levels = None if demands is None else demands[history.cause[outcome.leader[outcome.outage]]]
        return self._counter.tally(outcome.interruptions, years, maintenance, outcome.cut_short, levels)
