"""The two-scheme and exact methods: a first scheme from the block diagram, and a second from stuck switches."""

from collections.abc import Callable, Collection, Mapping
from functools import cached_property

from gridrel.language import tr
from gridrel.methods.classical.block_diagram import BlockDiagram, as_seen
from gridrel.methods.classical.exact.limits import TooWideError
from gridrel.methods.classical.exact.solver import exact_outages
from gridrel.methods.classical.reduction.plan import Planner
from gridrel.methods.cutsets.contingencies import Contingencies, View, first_scheme_contingencies
from gridrel.methods.cutsets.study import CutSetStudy
from gridrel.methods.cutsets.terms import StuckSwitch, Term
from gridrel.model.elements import Switch
from gridrel.model.failures import (
    Mode,
    own_failures_of,
)
from gridrel.model.network import Network, live_buses_of
from gridrel.model.problems import InputError, Problem
from gridrel.model.units import HOURS_PER_YEAR
from gridrel.results.cut_sets import CutSet
from gridrel.results.indices import ExactScheme, Indices, Scheme
from gridrel.results.settings import StudySettings


class ClassicalStudy:
    """`buses` are the live buses to work out; each costs time, unlike in the cut-set method."""

    def __init__(
        self,
        network: Network,
        settings: StudySettings,
        buses: Collection[str] | None,
        chance_of_sticking: Callable[[Switch], float],
        *,
        by_reduction: bool,
    ) -> None:
        self.network, self.settings = network, settings
        self.seen = network = as_seen(network, settings)
        """The network with its directions."""
        self.buses = live_buses_of(network) if buses is None else buses
        self.diagram = BlockDiagram(network)
        # Before the other work, as it may refuse the network.
        self.first_schemes = self._reduced(Planner(self.diagram)) if by_reduction else self._exact()
        failures = own_failures_of(network)
        if settings.stuck_with == "short-circuits":
            failures = [failure for failure in failures if failure.mode is Mode.SHORT_CIRCUIT]
        self.single_failures = CutSetStudy(
            Contingencies(network, failures, chance_of_sticking, View.CLASSICAL), overlap=1
        )

    def _reduced(self, planner: Planner) -> Mapping[str, Scheme]:
        return {
            bus: Scheme(rates.failure, rates.ratio * HOURS_PER_YEAR) if rates else Scheme(0.0, 0.0)
            for bus, rates in planner.first_schemes(self.buses).items()
        }

    def _exact(self) -> dict[str, ExactScheme]:
        schemes = {}
        for bus, (down, frequency, up) in exact_outages(self.diagram, self.buses).items():
            if up < 1e-100:
                fault = tr("it practically never has supply, so it has no failure rate")
                raise InputError(
                    Problem(fault, tr("check the units of the rates and times"), tr("bus '{bus}'", bus=bus))
                )
            schemes[bus] = ExactScheme(frequency / up, HOURS_PER_YEAR * down / up, down, frequency)
        return schemes

    @cached_property
    def exact_first_schemes(self) -> Mapping[str, Scheme] | None:
        """What a reduction is checked against, or None if the mesh is too wide for that."""
        try:
            return self._exact()
        except TooWideError:
            return None

    def indices(self) -> dict[str, Indices]:
        """The indices of the buses that were worked out."""
        second = self.single_failures.indices()
        return {bus: Indices(bus, self.first_schemes[bus], second[bus].second_scheme) for bus in self.buses}

    def stuck_terms(self, bus: str) -> list[Term]:
        """The terms of a bus's second scheme."""
        return [term for term in self.single_failures.terms(bus) if isinstance(term.other, StuckSwitch)]

    @cached_property
    def _as_blocks(self) -> CutSetStudy:
        return CutSetStudy(first_scheme_contingencies(self.seen, View.BLOCKS), self.settings.overlap)

    def cut_sets(self, bus: str) -> list[CutSet]:
        """The block diagram's cuts of one or two failures, and the second scheme."""
        return self._as_blocks.cut_sets(bus) + [
            cut for cut in self.single_failures.cut_sets(bus) if cut.scheme == "second"
        ]
