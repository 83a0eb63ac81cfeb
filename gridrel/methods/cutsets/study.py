"""All cut sets of a network, in shared form."""

from collections.abc import Iterable
from functools import cached_property, lru_cache
from itertools import starmap

from gridrel.language import tr
from gridrel.methods.cutsets.blame import Blame
from gridrel.methods.cutsets.contingencies import Contingencies, View
from gridrel.methods.cutsets.first_trip import FirstTrip
from gridrel.methods.cutsets.pairs import PairCuts
from gridrel.methods.cutsets.single import SingleAreaCuts
from gridrel.methods.cutsets.terms import Term, merge_terms
from gridrel.methods.cutsets.totals import Totals
from gridrel.model.elements import Load
from gridrel.model.failures import Mode, failures_of, maintenance_of, stuck_probability
from gridrel.model.network import Network
from gridrel.model.progress import task
from gridrel.results.cut_sets import CutSet
from gridrel.results.indices import Indices, Scheme
from gridrel.results.later import Later
from gridrel.results.settings import StudySettings

_MOST_BUSES_KEPT = 100_000
"""Above this, memory is dearer than time: cuts are let go once summed, and found again if anyone asks for them."""


class CutSetStudy:
    """The forced interruptions that some failures cause."""

    def __init__(self, contingencies: Contingencies, overlap: int) -> None:
        self.contingencies, self._layout = contingencies, contingencies.layout
        self._overlap = overlap

    @cached_property
    def single(self) -> SingleAreaCuts:
        """The cut sets of one area."""
        return SingleAreaCuts(self.contingencies)

    @cached_property
    def pairs(self) -> PairCuts:
        """Those of a standing event and a fresh one."""
        return PairCuts(self.contingencies, with_overlaps=self._overlap == 2)

    @cached_property
    def _schemes(self) -> list[list[Scheme]]:
        totals = Totals(self._layout.bus_count), Totals(self._layout.bus_count)
        with task(tr("Finding the cut sets")):
            self.single.add_to(*totals)
            if is_huge := self._layout.bus_count > _MOST_BUSES_KEPT:
                del self.single
            self.pairs.add_to(*totals)
            if is_huge:
                del self.pairs
            return [list(starmap(lru_cache(64)(Scheme), scheme.per_bus())) for scheme in totals]  # neighbours share

    def indices(self) -> dict[str, Indices]:
        """The indices of every bus that has supply in the normal state."""
        first, second = self._schemes
        return {bus: Indices(bus, first[n], second[n]) for bus, n in self._layout.bus_numbers().items()}

    def blame(self, loads: Iterable[Load]) -> Blame:
        """What each failure and each stuck switch has a part in."""
        layout = self._layout
        blame = Blame([(layout.number_of(layout.circuit.node_of[load.bus]), load) for load in loads], layout.bus_count)
        with task(tr("Weighing the elements")):
            self.single.blame(blame)
            self.pairs.blame(blame)
        return blame

    def blame_at(self, bus: str) -> Blame:
        """The same for the λ of one bus."""
        blame = Blame((), 0)
        for cut in self.cut_sets(bus):
            blame.all.append(harm := (cut.failure_rate_per_yr, 0.0, 0.0, 0.0))
            for name, mode in cut.failures:
                (blame.stuck if mode is Mode.STUCK else blame.failing)[name].append(harm)
        return blame

    def terms(self, bus: str) -> list[Term]:
        """The terms of a bus's λ and U, with the two orders of a pair still apart."""
        node = self._layout.circuit.node_of[bus]
        return [*self.single.terms_of(self._layout.number_of(node)), *self.pairs.terms_of(node)]

    def cut_sets(self, bus: str) -> list[CutSet]:
        """The cut sets of a bus, in no order."""
        return merge_terms(self.terms(bus))


class BasicStudy(CutSetStudy):
    """All that a network states, with its planned and momentary interruptions."""

    def __init__(self, network: Network, settings: StudySettings) -> None:
        self.network, self.settings = network, settings
        with task(tr("Finding the cut sets")):
            self.first_trip = FirstTrip(network)
            self.permanent = failures_of(network)
            self.outages = [*self.permanent, *self.first_trip.sustained, *maintenance_of(network)]
            """Every failure that lasts, and every maintenance."""
            super().__init__(Contingencies(network, self.outages, stuck_probability, View.WHOLE), settings.overlap)

    def indices(self) -> dict[str, Indices]:
        """The indices of every live bus, planned and momentary ones too."""
        self.single.add_planned_to(totals := Totals(self._layout.bus_count))
        first, second = self._schemes
        planned, momentary_rate = totals.per_bus(), self._momentary_rate
        return {
            bus: Indices(bus, first[n], second[n], planned[n], Later(momentary_rate, bus))
            for bus, n in self._layout.bus_numbers().items()
        }

    def planned_cut_sets(self, bus: str) -> list[CutSet]:
        """The maintenance that by itself interrupts a bus."""
        number = self._layout.number_of(self._layout.circuit.node_of[bus])
        return merge_terms(self.single.planned_terms_of(number))

    def _momentary_rate(self, bus: str) -> float:
        return self._momentary_rates[bus]

    @cached_property
    def _momentary_rates(self) -> dict[str, float]:
        """What cuts a bus off at first, less what still does at t = 0. The counts tell a true 0 from rounding."""
        with task(tr("Counting momentary interruptions")):
            at_first = self.first_trip.interruptions(self.permanent)
            self.single.count_interruptions(totals := Totals(self._layout.bus_count))
            lasting, rates = totals.per_bus(), {}
            for bus, number in self._layout.bus_numbers().items():
                (rate, count), (lasting_rate, lasting_count) = at_first[bus], lasting[number]
                rates[bus] = max(rate - lasting_rate, 0.0) if count > lasting_count else 0.0
            return rates
