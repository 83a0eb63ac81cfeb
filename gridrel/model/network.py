"""A supply scheme that has passed its checks."""

import copy
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import FrozenInstanceError
from functools import cached_property, partial
from itertools import compress
from types import MappingProxyType
from typing import TYPE_CHECKING, Any, cast

from gridrel.language import term, tr
from gridrel.model.assembly import Assembly, checked_values, flatten
from gridrel.model.blocks.expansion import has_blocks, spelt_out, warn_of_illustrative_types
from gridrel.model.blocks.records import SEPARATOR, Block, Placement, Typed
from gridrel.model.changes.edits import ENDS, Edit, Insertion, edited
from gridrel.model.checks import check
from gridrel.model.elements import (
    TITLE_BLOCK,
    Bus,
    Chain,
    CommonCause,
    Declaration,
    Edge,
    Element,
    Load,
    LoadLevel,
    Settings,
    Source,
    Switch,
    Type,
)
from gridrel.model.fields import from_values
from gridrel.model.findings import Findings, describe
from gridrel.model.model_checks import check_models, check_standby_sets
from gridrel.model.problems import InputError, Problem, did_you_mean, join_words, name_some
from gridrel.model.ratings import LIMITS, check_ratings
from gridrel.model.reserves import check_reserves
from gridrel.model.selection import E, Selection
from gridrel.model.topology import Topology
from gridrel.model.voltages import voltages_in

if TYPE_CHECKING:
    import networkx


class Network:
    """An immutable supply scheme. Building one checks it, and raises InputError with every problem found.

    >>> from gridrel import Breaker, Bus, Cable, Chain, Load, Network, Source
    >>> feeder = [Breaker("Q1"), Cable("W1", length_km=2, short_circuit_per_km_yr=0.05, repair_time_h=8)]
    >>> network = Network(
    ...     [Bus("A"), Bus("B"), Source("grid", bus="A"), Load("town", bus="B"),
    ...      Chain(from_bus="A", to_bus="B", parts=feeder)]
    ... )
    >>> network.with_changes("W1", length_km=3).elements["W1"].length_km
    3.0
    """

    def __init__(
        self,
        elements: Iterable[Typed],
        *,
        name: str = "",
        switching_time_h: float | None = None,
        momentary_limit_h: float | None = None,
        min_voltage_pu: float | None = None,
        title_block: Mapping[str, str] | None = None,
    ) -> None:
        stated: dict[str, Any] = {"switching_time_h": switching_time_h, "momentary_limit_h": momentary_limit_h}
        stated["min_voltage_pu"] = min_voltage_pu
        stated |= {f"report_{entry}": text for entry, text in checked_title_block(title_block).items()}
        settings = Settings(name=name or None, **stated)  # type: ignore[arg-type]
        self._build(tuple(elements), settings, Findings())

    def _build(
        self,
        typed: tuple[Typed, ...],
        settings: Settings,
        findings: Findings,
        values_checked: bool = False,
        read_again: Callable[[], Sequence[Declaration]] | None = None,
    ) -> None:
        self._read_warnings = tuple(findings.warnings)
        self._settings = from_values(Settings, checked_values(settings, findings))
        self._with_blocks = typed if has_blocks(typed) else None
        declarations = spelt_out(typed, findings) if self._with_blocks else cast(tuple[Declaration, ...], typed)
        assembly = Assembly(declarations, findings, values_checked, in_place=read_again is not None)
        warn_of_illustrative_types(assembly.types, findings)
        topology = check(assembly)
        self._model_rates = check_models(assembly)
        check_standby_sets(assembly)
        check_reserves(assembly)
        self._voltages = voltages_in(assembly)
        check_ratings(assembly, self._voltages)
        findings.raise_problems()
        assert topology
        self._topology = topology
        self._from_catalogue, self._read = assembly.from_catalogue, read_again or partial(tuple, declarations)
        self._types = assembly.types
        self._elements = assembly.by_id
        self._select = assembly.select
        self._junctions = tuple(assembly.junctions)
        self._warnings = tuple(findings.warnings)

    @cached_property
    def _declarations(self) -> tuple[Declaration, ...]:
        """The catalogue's types are among them, so that a saved file holds the figures themselves."""
        return *self._from_catalogue, *(self._types[one.id] if isinstance(one, Type) else one for one in self._read())

    @property
    def name(self) -> str:
        return self._settings.name

    @property
    def switching_time_h(self) -> float:
        """The time to operate a switch that states none."""
        return self._settings.switching_time_h

    @property
    def momentary_limit_h(self) -> float:
        """An interruption that switching or a start ends within this time is momentary."""
        return self._settings.momentary_limit_h

    @property
    def title_block(self) -> dict[str, str]:
        """Those of "object", "organisation", "author", "checker" and "date" that it states for its report."""
        return {entry: text for entry in TITLE_BLOCK if (text := getattr(self._settings, f"report_{entry}"))}

    @property
    def declarations(self) -> tuple[Declaration, ...]:
        """The types, elements and chains as given, with blocks spelt out, after the types taken from the catalogue."""
        return self._declarations

    @property
    def types(self) -> Mapping[str, Type]:
        return MappingProxyType(self._types)

    @property
    def elements(self) -> Mapping[str, Element]:
        """Every element by its id, with its type's values filled in. A chain appears as its parts."""
        return MappingProxyType(self._elements)

    @property
    def warnings(self) -> tuple[str, ...]:
        return self._warnings

    @property
    def buses(self) -> tuple[Bus, ...]:
        return self._select.of(Bus)

    @property
    def sources(self) -> tuple[Source, ...]:
        return self._select.of(Source)

    @property
    def loads(self) -> tuple[Load, ...]:
        return self._select.of(Load)

    @property
    def edges(self) -> tuple[Edge, ...]:
        """The branches and switches. One inside a chain ends at a junction, named after its two neighbours."""
        return self._select.of(Edge)

    @property
    def common_causes(self) -> tuple[CommonCause, ...]:
        return self._select.of(CommonCause)

    def has_supply(self, bus: str) -> bool:
        """Whether a bus is supplied in the normal state."""
        return bool(self._topology.is_live[self._topology.node_of.get(bus, 0)])

    def switching_time_of(self, switch: Switch) -> float:
        """The hours that it takes to operate a switch by hand."""
        return self.switching_time_h if switch.switching_time_h is None else switch.switching_time_h

    @cached_property
    def graph(self) -> "networkx.MultiGraph[str]":
        """The scheme as a frozen networkx MultiGraph.

        A node is a bus id or a chain's junction, with `element` (None for a junction), `sources` and `loads`.
        An edge is keyed by its id, with `element`. `gridrel.load` reads the graph, or an edited copy of it.
        """
        import networkx

        graph: networkx.MultiGraph[str] = networkx.MultiGraph(name=self.name, network=self)
        graph.add_nodes_from((bus.id, {"element": bus, "sources": (), "loads": ()}) for bus in self.buses)
        graph.add_nodes_from(self._junctions, element=None, sources=(), loads=())
        for source in self.sources:
            graph.nodes[source.bus]["sources"] += (source,)
        for load in self.loads:
            graph.nodes[load.bus]["loads"] += (load,)
        for edge in self.edges:
            graph.add_edge(edge.from_bus, edge.to_bus, key=edge.id, element=edge)
        networkx.freeze(graph)
        return graph

    def with_changes(self, id: str, /, **changes: Any) -> "Network":
        """A copy in which one element or placement has other values. None takes a stated value back."""
        self._require([id])

        def edit(item: Any) -> Any:
            is_meant = item.id == id and not (isinstance(item, Placement) and id in self._elements)
            return item.with_changes(**changes) if is_meant else item

        return self._copy(_edited(self._to_edit([id]), edit))

    def with_type_changes(self, id: str, /, **changes: Any) -> "Network":
        """A copy in which one type, and so every element that relies on it, has other values."""
        _require_known([id], self._types, "type")
        changed = self._types[id]
        items = as_typed(self) if any(item is changed for item in as_typed(self)) else self._declarations
        return self._copy(item.with_changes(**changes) if item is changed else item for item in items)

    def with_elements(self, *elements: Typed) -> "Network":
        """A copy with more elements, chains, types, blocks or placements."""
        return self._copy(as_typed(self) + elements)

    def with_inserted(self, id: str, /, *parts: Edge, at: str = "from") -> "Network":
        """A copy with more switches or branches in series with a branch, a switch or a chain, `at` one of its ends."""
        self._require([id])
        if id in self._elements and not isinstance(self._elements[id], Edge):
            fault = tr("it has no ends, so nothing can go in series with it")
            raise InputError(Problem(fault, tr("name a branch or a switch"), describe(self._elements[id])))
        if at not in ENDS:
            raise InputError(Problem(tr("there is no end {at!r}", at=at), tr("use 'from' or 'to'")))
        return with_edits(self, [Edit(insertions=(Insertion(id, at, parts),))])

    def without(self, *ids: str) -> "Network":
        """A copy without some elements or placements. The parts of a chain go only all together."""
        self._require(ids)
        gone, placements = set(ids), set(ids) - self._elements.keys()
        if inside := tuple(name + SEPARATOR for name in self._placements() if name in placements):
            gone.update(item.id for item in flatten(self._declarations) if item.id.startswith(inside))
        problems = []
        for chain in self._declarations:
            if isinstance(chain, Chain) and chain.id not in gone:
                parts = [part.id for part in chain.parts]
                if some := [name for name in parts if name in gone and not gone.issuperset(parts)]:
                    fault = tr("its chain would close up over {names}, as if that never failed", names=name_some(some))
                    problems.append(
                        Problem(
                            fault, tr("remove all of {names}", names=name_some(parts)), describe(self.elements[some[0]])
                        )
                    )
        if problems:
            raise InputError(*problems)

        def edit(item: Any) -> Any:
            return None if item.id in (placements if isinstance(item, Placement) else gone) else item

        return self._copy(_edited(self._to_edit(ids), edit))

    def without_ratings(self) -> "Network":
        """A copy in which everything carries any load, at any voltage."""
        gone = (*LIMITS, "short_circuit_voltage_pu")

        def freed(record: Any) -> Any:
            stated = [name for name in gone if name in vars(record)]
            return record.with_changes(**dict.fromkeys(stated)) if stated else record

        findings = Findings()
        findings.warnings += self._read_warnings
        findings.warnings += [tr("The ratings and voltage limits of this network were ignored.")] * has_limits(self)
        return build_network(map(freed, _edited(self._declarations, freed)), freed(self._settings), findings)

    def _require(self, ids: Iterable[str]) -> None:
        chains = (item.id for item in self._declarations if isinstance(item, Chain) and item.id)
        _require_known(ids, dict.fromkeys([*self._elements, *chains, *self._placements()]), "element")

    def _placements(self) -> list[str]:
        return [item.id for item in self._with_blocks or () if isinstance(item, Placement)]

    def _to_edit(self, ids: Iterable[str]) -> tuple[Typed, ...]:
        """The blocks are kept, unless what is to change lies inside one."""
        inside = tuple(name + SEPARATOR for name in self._placements())
        return self._declarations if any(name.startswith(inside) for name in ids) else as_typed(self)

    def _copy(self, declarations: Iterable[Typed]) -> "Network":
        findings = Findings()
        # What a reader assumed or dropped holds for a copy too, and the checks cannot find it again.
        findings.warnings += self._read_warnings
        return build_network(declarations, self._settings, findings)

    def __setattr__(self, name: str, value: object) -> None:
        if not name.startswith("_"):
            raise FrozenInstanceError(tr("a Network cannot be changed; use with_changes(...) and the like for a copy"))
        super().__setattr__(name, value)

    def __getstate__(self) -> dict[str, Any]:
        # The graph is quick to build again, and would make every worker process import networkx.
        return {name: value for name, value in vars(self).items() if name != "graph"}

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, Network):
            return NotImplemented
        return self._settings == other._settings and self._declarations == other._declarations

    def __hash__(self) -> int:
        return hash((self._settings, self._declarations))

    def __repr__(self) -> str:
        counts = {
            "buses": self.buses,
            "branches and switches": self.edges,
            "sources": self.sources,
            "loads": self.loads,
        }
        return f"<Network {self.name!r}: {', '.join(f'{what} {len(items)}' for what, items in counts.items())}>"


def _edited(items: Iterable[Typed], edit: Callable[[Any], Any]) -> Iterable[Typed]:
    for item in items:
        edited = item if isinstance(item, Type | Block) else edit(item)
        if isinstance(edited, Chain) and edited.parts:
            parts = tuple(filter(None, map(edit, edited.parts)))
            edited = edited.with_changes(parts=parts) if parts else None
        if edited is not None:
            yield edited


def build_network(
    declarations: Iterable[Typed],
    settings: Settings,
    findings: Findings,
    *,
    values_checked: bool = False,
    read_again: Callable[[], Sequence[Declaration]] | None = None,
) -> Network:
    """A network from a reader, whose own findings are reported together with those of the checks.

    `values_checked` promises that every value came from its kind's `parse`, which saves checking each a second time.
    With `read_again`, the declarations are used up, and that gives them anew if anyone asks: an analysis never does,
    and they are a third of a city's memory. They may then hold no block.
    """
    network = Network.__new__(Network)
    network._build(tuple(declarations), settings, findings, values_checked, read_again)
    return network


def checked_title_block(given: Mapping[str, str] | None) -> dict[str, str]:
    """The entries that are not empty, each as one line of text."""
    remedy = tr("use {words}", words=join_words(TITLE_BLOCK, "or"))
    if unknown := [entry for entry in given or () if entry not in TITLE_BLOCK]:
        raise InputError(
            *(Problem(tr("a title block has no entry {entry!r}", entry=entry), remedy) for entry in unknown)
        )
    return {entry: line for entry, text in (given or {}).items() if (line := " ".join(str(text or "").split()))}


def with_edits(network: Network, edits: Sequence[Edit]) -> Network:
    """Blocks are kept, unless an edit reaches inside one."""
    items = network._to_edit([name for edit in edits for name in edit.named])
    return network._copy(edited(cast(Sequence[Declaration], items), edits))


def as_typed(network: Network) -> tuple[Typed, ...]:
    """The declarations with their blocks and placements, for a format that can hold those."""
    return network._with_blocks or network._declarations


def settings_of(network: Network) -> Settings:
    return network._settings


def stating(network: Network, *fields: str) -> list[Element]:
    """The elements that state any of these fields."""
    return network._select.stating(*fields)


def has_limits(network: Network) -> bool:
    """Whether it states a rating or a voltage limit."""
    return bool(network._settings.min_voltage_pu or stating(network, *LIMITS))


def of_kind(network: Network, kind: type[E]) -> tuple[E, ...]:
    return network._select.of(kind)


def load_levels_of(network: Network) -> tuple[LoadLevel, ...]:
    return network._select.of(LoadLevel)


def switches_of(network: Network) -> tuple[Switch, ...]:
    return network._select.of(Switch)


def junctions_of(network: Network) -> tuple[str, ...]:
    """The nodes between the parts of chains."""
    return network._junctions


def live_buses_of(network: Network) -> list[str]:
    """The ids of those that have supply in the normal state."""
    return list(compress(network._topology.names[: len(network.buses) + 1], network._topology.is_live))


def topology_of(network: Network) -> Topology:
    return network._topology


def read_warnings_of(network: Network) -> tuple[str, ...]:
    """The warnings that came from reading the network, and not from checking it."""
    return network._read_warnings


def with_read_warnings(network: Network, warnings: Iterable[str]) -> Network:
    """The network with more warnings from its reader."""
    noted, more = copy.copy(network), tuple(warnings)
    noted._read_warnings += more
    noted._warnings = noted._read_warnings + network._warnings[len(network._read_warnings) :]
    return noted


def voltages_of(network: Network) -> Mapping[str, float]:
    """The nominal kV of each bus and junction that has one."""
    return network._voltages


def with_edges(network: Network, changed: Mapping[str, Element]) -> Network:
    """The network as a method is to see it, with some elements replaced. It is not checked again, nor fit to save."""
    seen = copy.copy(network)
    seen._elements = network._elements | dict(changed)
    seen._select = Selection(list(seen._elements.values()))
    seen._topology = Topology(seen._select, network._junctions)
    seen._topology.is_live = network._topology.is_live
    return seen


def model_rates_of(network: Network) -> Mapping[str, float]:
    """The rate that the model of each element that has one gives."""
    return network._model_rates


def with_model_rates(network: Network, rates: Mapping[str, float]) -> Network:
    """The network in a year in which its models give other rates."""
    later = copy.copy(network)
    later._model_rates = dict(rates)
    return later


def _require_known(ids: Iterable[str], known: Mapping[str, object], what: str) -> None:
    unknown = [name for name in ids if name not in known]
    remedies = (did_you_mean(str(name), known, tr("check the id")) for name in unknown)
    if unknown:
        raise InputError(
            *map(Problem, (tr("there is no {what} '{name}'", what=term(what), name=name) for name in unknown), remedies)
        )
