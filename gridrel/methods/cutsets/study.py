"""All cut sets of a network, in shared form."""

from collections.abc import Iterable

from gridrel.methods.cutsets.blame import Blame
from gridrel.methods.cutsets.pairs import PairCuts
from gridrel.methods.cutsets.single import SingleAreaCuts
from gridrel.methods.cutsets.sites import Sites
from gridrel.methods.cutsets.terms import Term, merge_terms
from gridrel.methods.cutsets.totals import Totals
from gridrel.model.elements import Load
from gridrel.model.failures import failures_of, stuck_probability
from gridrel.model.network import Network
from gridrel.results.cut_sets import CutSet
from gridrel.results.indices import Indices, Scheme


class CutSetStudy:
    def __init__(self, sites: Sites, overlap: int) -> None:
        self._layout = sites.layout
        self._single = SingleAreaCuts(sites)
        self._pairs = PairCuts(sites, with_overlaps=overlap == 2)

    def indices(self) -> dict[str, Indices]:
        """The indices of every bus that has supply in the normal state."""
        layout = self._layout
        totals = Totals(layout.bus_count), Totals(layout.bus_count)
        self._single.add_to(*totals)
        self._pairs.add_to(*totals)
        first, second = (scheme.per_bus() for scheme in totals)
        indices = {}
        for name, node in layout.circuit.node_of.items():
            if node in layout.circuit.live_buses:
                number = layout.buses_behind(node)[0]
                indices[name] = Indices(name, Scheme(*first[number]), Scheme(*second[number]))
        return indices

    def blame(self, loads: Iterable[Load]) -> Blame:
        """What each failure and each stuck switch has a part in."""
        blame = Blame(self._layout, loads)
        self._single.blame(blame)
        self._pairs.blame(blame)
        return blame

    def terms(self, bus: str) -> list[Term]:
        node = self._layout.circuit.node_of[bus]
        return [*self._single.terms_of(self._layout.buses_behind(node)[0]), *self._pairs.terms_of(node)]

    def cut_sets(self, bus: str) -> list[CutSet]:
        return merge_terms(self.terms(bus))


def study_of(network: Network, overlap: int) -> CutSetStudy:
    return CutSetStudy(Sites(network, failures_of(network), stuck_probability), overlap)
