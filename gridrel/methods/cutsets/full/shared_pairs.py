"""The pairs of failures of a large network, found without playing them.

A ring of n cables has n² pairs. The solver of the basic rule sums them in shared form, and with directions as times on
its edges it finds the same pairs that the full rule does. It misses what takes a third event, and the faults that
strike a bus while it hangs on a manual tie. `first_pass` bounds those.
"""

from collections.abc import Iterable, Iterator

from gridrel.methods.cutsets.blame import Blame
from gridrel.methods.cutsets.contingencies import Contingencies, View
from gridrel.methods.cutsets.full.branches import Stake, Term
from gridrel.methods.cutsets.full.scenarios import Event, Outcome, Scenario
from gridrel.methods.cutsets.pairs import PairCuts
from gridrel.methods.cutsets.totals import Totals
from gridrel.model.elements import Load
from gridrel.model.failures import Failure, Mode
from gridrel.model.network import Network
from gridrel.operation.course.outages import Outage
from gridrel.operation.course.spells import Spell, toll_of
from gridrel.operation.directions import Directions


class SharedPairs:
    """`sums` holds the λ and the U that pairs add to each live bus."""

    def __init__(self, network: Network, directions: Directions, outages: Iterable[Failure]) -> None:
        lasting = [one for one in outages if one.repair_time_h and one.mode is not Mode.RUNNING]
        contingencies = Contingencies(network, lasting, lambda _: 0.0, View.WHOLE, directions.of)
        self.layout, self._limit_h = contingencies.layout, network.momentary_limit_h
        self.cuts = PairCuts(contingencies, with_overlaps=True, momentary_limit_h=self._limit_h)
        totals = Totals(self.layout.bus_count)
        self.cuts.add_to(totals, totals)
        per_bus = totals.per_bus()
        self.sums = {bus: per_bus[number] for bus, number in self.layout.bus_numbers().items()}
        self._events: dict[tuple[str, Mode, bool], Event] = {}

    def terms(self, bus: str, node: int) -> Iterator[Term]:
        """Those of one bus, as if they had been played."""
        for failure, other, switched_h in self.cuts.terms_of(self.layout.circuit.node_of[bus]):
            assert isinstance(other, Failure)
            fresh, standing, spells = self._event(failure), self._event(other), (Spell(0.0, 0.0, switched_h),)
            scenario, toll = Scenario((standing,), fresh), toll_of(spells, fresh.ends_per_h + standing.ends_per_h, 0.0)
            yield Term(node, node + 1, Stake(scenario.rate_per_yr), Outcome(toll, scenario, spells, (standing,)), None)

    def _event(self, failure: Failure) -> Event:
        if (key := (failure.element.id, failure.mode, failure.is_temporary)) not in self._events:
            self._events[key] = Event(-1 - len(self._events), Outage(), [failure], failure.repair_time_h)
        return self._events[key]

    def blame(self, loads: Iterable[Load]) -> Blame:
        """What each failure has a part in, through pairs."""
        layout = self.layout
        blame = Blame([(layout.number_of(layout.circuit.node_of[load.bus]), load) for load in loads], layout.bus_count)
        self.cuts.blame(blame)
        return blame
