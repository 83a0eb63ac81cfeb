"""How small a scenario must be to go unplayed, and how much each bus has lost that way.

A scenario is skipped if a bound on what it could add is a small share of the λ and the U of every bus concerned. The
bound is then charged to those buses, so the sum of the charges bounds all that the figures leave out. Where that sum
breaks the promise, the share is lowered, and the skipped scenarios of that bus are taken up again.

Most scenarios add far less than their bound. To bring the bound itself under the promise would take a large network
five times as long, so there each bus learns its *yield*: what the scenarios taken up have added, over what they had
been charged. What is still charged is then taken to hold a quarter more than that yield, and at least 15 % of itself.
"""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from itertools import accumulate

from gridrel.graph.runs import Run, Runs, without
from gridrel.methods.cutsets.full.exposure import ProtectionZones
from gridrel.operation.circuit import NEVER
from gridrel.operation.course.wiring import Wiring

PROMISE = 0.02
"""The share of a bus's λ, and of its U, that may be left out without a warning."""
NEGLIGIBLE = 1e-14
"""A rate per year that no bus cares for, however reliable it is."""
LEAST = 1e-11
"""Less than this a year is not worth a warning, even for a bus that has nothing else."""

_AIM = 0.95 * PROMISE
_TIGHTENING = 0.4
_MARGIN_ON_THE_YIELD, _LEAST_YIELD = 1.25, 0.15

Bound = tuple[int, int, float, float]
"""A run of nodes, with the most that something can add to the λ and to the U of each bus in it."""
Spill = tuple[int, float, float]
"""The same for all behind a protection zone, and less for those to which the fault may spread on from there."""


class Allowance:
    """`share` is that of a bus's figures which one scenario may take at first."""

    def __init__(self, wiring: Wiring, zones: ProtectionZones, share: float, only: Runs, *, learns: bool) -> None:
        self._zones, self._bus = zones, wiring.buses_before
        self._ignored = [(self._bus[start], self._bus[stop]) for start, stop in without([(1, wiring.live)], only)]
        count = self._bus[-1]
        # λ + jU as one number, and as differences from bus to bus.
        self._credits, self._charges, self._beyond = ([0j] * (count + 1) for _ in range(3))
        self._spilt: dict[int, complex] = defaultdict(complex)
        self._shares = [share] * count
        self._rate, self._hours = [0.0] * count, [0.0] * count
        self._zone_limit: dict[int, tuple[float, float]] = {}
        self._least: dict[Run, tuple[float, float]] = {}
        self._tightened_before = [0] * (count + 1)
        self._learns = learns
        self._when_first_tightened: dict[int, tuple[complex, complex]] = {}
        self.work = 0

    def credit(self, start: int, stop: int, rate: float, hours: float) -> None:
        """Note a term of some buses. It counts from the next `renew` on."""
        self._add(self._credits, ((start, stop, rate, hours),), 1.0)

    def charge(self, bounds: Iterable[Bound], spill: Spill | None = None, sign: float = 1.0) -> None:
        """Note the bounds of what is not played, or with a sign of −1 take them back."""
        self._add(self._charges, bounds, sign)
        if spill:
            self._spilt[spill[0]] += sign * complex(spill[1], spill[2])

    def charge_beyond_the_overlap(self, bounds: Iterable[Bound]) -> None:
        """Note bounds that no more work could lessen."""
        self._add(self._beyond, bounds, 1.0)

    def _add(self, steps: list[complex], bounds: Iterable[Bound], sign: float) -> None:
        bus = self._bus
        for start, stop, rate, hours in bounds:
            amount = complex(sign * rate, sign * hours)
            steps[bus[start]] += amount
            steps[bus[stop]] -= amount

    def renew(self) -> None:
        """Take in what has been credited."""
        limits = [share * figure for share, figure in zip(self._shares, accumulate(self._credits), strict=False)]
        self._rate = [max(limit.real, NEGLIGIBLE) for limit in limits]
        self._hours = [max(limit.imag, NEGLIGIBLE) for limit in limits]
        for start, stop in self._ignored:
            self._rate[start:stop] = self._hours[start:stop] = [NEVER] * (stop - start)
        self._zone_limit.clear()
        self._least.clear()

    def _room_of(self, start: int, stop: int) -> tuple[float, float]:
        """For the buses with these numbers."""
        self.work += stop - start
        if (least := self._least.get((start, stop))) is None:
            least = self._least[start, stop] = min(self._rate[start:stop]), min(self._hours[start:stop])
        return least

    def room(self, runs: Runs) -> tuple[float, float]:
        """The most λ and U that one scenario may take from all buses in some runs."""
        bus, rate, hours = self._bus, NEVER, NEVER
        for start, stop in runs:
            if (start := bus[start]) < (stop := bus[stop]):
                most_rate, most_hours = self._room_of(start, stop)
                rate, hours = min(rate, most_rate), min(hours, most_hours)
        return rate, hours

    def fullness(self, bounds: Sequence[Bound], spill: Spill | None = None) -> float:
        """The largest share of its room that any of the bounds would take. They may be skipped if it is at most 1."""
        bus, most = self._bus, 0.0
        if spill:
            most_rate, most_hours = self._limit_of(spill[0])
            most = max(spill[1] / most_rate, spill[2] / most_hours)
        for start, stop, rate, hours in bounds:
            if (start := bus[start]) < (stop := bus[stop]):
                most_rate, most_hours = self._room_of(start, stop)
                if rate / most_rate > most or hours / most_hours > most:
                    most = max(rate / most_rate, hours / most_hours)
        return most

    def _limit_of(self, zone: int) -> tuple[float, float]:
        """What the buses behind a zone can bear, and those behind the zones to which its faults may spread on."""
        limits, pending = self._zone_limit, [zone]
        while zone not in limits:
            above = self._zones.above(current := pending[-1])
            if unknown := [other for other, _ in above if other not in limits]:
                pending += unknown
                continue
            rate, hours = self.room(self._zones.behind.get(pending.pop(), ()))
            for other, chance in above:
                rate, hours = min(rate, limits[other][0] / chance), min(hours, limits[other][1] / chance)
            limits[current] = rate, hours
        return limits[zone]

    def tighten(self) -> bool:
        """Lower the share of each bus that may have lost too much. Returns whether there was any."""
        figures, charged, tightened = list(accumulate(self._credits)), self._charged(), []
        rows = zip(self._likely(charged, figures), accumulate(self._beyond), figures, strict=False)
        for bus, (rest, beyond, figure) in enumerate(rows):
            is_needy = self._rate[bus] < NEVER and (
                _is_too_much(rest.real, beyond.real, figure.real) or _is_too_much(rest.imag, beyond.imag, figure.imag)
            )
            tightened.append(is_needy)
            if is_needy:
                self._shares[bus] *= _TIGHTENING
                if self._learns:
                    self._when_first_tightened.setdefault(bus, (figure, charged[bus]))
        self._tightened_before = list(accumulate(tightened, initial=0))
        return any(tightened)

    def _likely(self, charged: list[complex], figures: list[complex]) -> list[complex]:
        likely = charged.copy()
        for bus, (figure, had) in self._when_first_tightened.items():
            now, added = charged[bus], figures[bus] - figure
            likely[bus] = complex(
                _by_yield(now.real, had.real - now.real, added.real),
                _by_yield(now.imag, had.imag - now.imag, added.imag),
            )
        return likely

    def is_tightened(self, bounds: Sequence[Bound]) -> bool:
        """Whether the last `tighten` touched one of these buses, which come in order."""
        bus, before = self._bus, self._tightened_before
        if not bounds or before[bus[bounds[0][0]]] == before[bus[bounds[-1][1]]]:  # as mostly: none in all their span
            return False
        return any(before[bus[start]] < before[bus[stop]] for start, stop, _, _ in bounds)

    def _charged(self) -> list[complex]:
        steps, spilt = self._charges.copy(), self._spilt.copy()
        for zone in sorted(self._zones.borders, reverse=True):
            if amount := spilt.get(zone):
                self._add(steps, [(*run, amount.real, amount.imag) for run in self._zones.behind.get(zone, ())], 1.0)
                for other, chance in self._zones.above(zone):
                    spilt[other] += chance * amount
        return list(accumulate(steps[:-1]))

    def left_out(self) -> list[tuple[float, float]]:
        """For each bus, the λ and the U that may not have been counted."""
        sums = map(
            complex.__add__, self._likely(self._charged(), list(accumulate(self._credits))), accumulate(self._beyond)
        )
        return [(amount.real, amount.imag) for amount in sums]


def _by_yield(charged: float, taken_up: float, added: float) -> float:
    if taken_up < 0.2 * charged:  # too little to learn from
        return charged
    return charged and charged * min(max(_MARGIN_ON_THE_YIELD * added / taken_up, _LEAST_YIELD), 1.0)


def _is_too_much(rest: float, beyond: float, figure: float) -> bool:
    """Where the overlap alone all but breaks the promise, the rest is still kept within it."""
    return rest + (beyond if beyond < 0.8 * _AIM * figure else 0.0) > _AIM * figure + LEAST / 2
