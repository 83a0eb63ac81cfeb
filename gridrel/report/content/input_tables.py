"""What a network states, with the source of each figure, and the rates that follow from that."""

import re
from collections.abc import Iterable, Iterator, Mapping, Sequence
from typing import Any

from gridrel.formats.models import texts_of
from gridrel.language import compose, joined, numeral, term, tr
from gridrel.methods.descriptors import METHODS
from gridrel.model.assembly import flatten
from gridrel.model.elements import TITLE_BLOCK, Element, Load, Switch, Type
from gridrel.model.failures import (
    Failure,
    Mode,
    demand_failure_probability,
    failures_of,
    maintenance_of,
    running_failure_rate,
    temporary_faults_of,
)
from gridrel.model.fields import Record
from gridrel.model.network import Network, model_rates_of, settings_of, switches_of
from gridrel.model.problems import InputError, join_some
from gridrel.model.providers.registry import name_of
from gridrel.model.selection import grouped
from gridrel.model.units import Flag, Quantity, duration_text
from gridrel.operation.standby import standby_sets
from gridrel.report.tables.grids import Grid, Number, Row
from gridrel.results.digits import NO_FIGURE, rounded
from gridrel.results.result import Result

_MOST_NAMED = 100
# The diagram or another column shows these.
_NO_DATA = {"id", "name", "type", "bus", "from_bus", "to_bus", "x", "y", "data_source", "normally_open", "automatic"}
_NO_DATA |= {f"report_{entry}" for entry in TITLE_BLOCK}
_RATES = {"short_circuit_per_yr", "short_circuit_per_km_yr", "open_circuit_per_yr", "running_failure_per_yr", "model"}
_RATES |= {"temporary_per_yr", "temporary_per_km_yr", "stuck_rate_per_yr", "stuck_probability"}
_ILLUSTRATIVE = "illustrative", "illustrative: no source"
_UNITS = {"/yr": term("1/yr"), "/km/yr": term("1/(km·yr)")}
# A field that has no name here goes by its meaning.
_NAMES = {
    "length_km": tr("length"),
    "short_circuit_per_yr": tr("rate of short circuits"),
    "short_circuit_per_km_yr": tr("rate of short circuits per km"),
    "open_circuit_per_yr": tr("rate of open circuits"),
    "open_circuit_time_h": tr("mean length of an open circuit"),
    "temporary_per_yr": tr("rate of temporary faults"),
    "temporary_per_km_yr": tr("rate of temporary faults per km"),
    "repair_time_h": tr("mean time to repair"),
    "error_factor": tr("error factor"),
    "locating_time_h": tr("time to find a failure"),
    "maintenance_per_yr": tr("rate of maintenance"),
    "maintenance_time_h": tr("mean length of maintenance"),
    "switching_time_h": tr("time to switch by hand"),
    "stuck_rate_per_yr": tr("rate of hidden failures"),
    "inspection_interval_h": tr("inspection interval"),
    "stuck_probability": tr("probability of not acting"),
    "start_time_h": tr("starting time"),
    "running_failure_per_yr": tr("failure rate under load"),
    "autonomy_h": tr("autonomy"),
    "momentary_limit_h": tr("longest momentary interruption"),
    "voltage_kv": tr("nominal voltage"),
    "rating": tr("rating"),
    "short_circuit_voltage_pu": tr("short-circuit voltage"),
    "resistance_ohm": tr("resistance"),
    "reactance_ohm": tr("reactance"),
    "resistance_ohm_per_km": tr("resistance per km"),
    "reactance_ohm_per_km": tr("reactance per km"),
    "min_voltage_pu": tr("lowest voltage"),
    "peak_power_mw": tr("peak power"),
    "power_factor": "cos φ",
    "priority": tr("priority"),
    "factor": tr("share of the peak"),
    "share": tr("share of the year"),
    "age_yr": tr("age"),
    "members": tr("takes out"),
    "one_way": tr("one-way supply"),
    "back_feed": tr("feeds backwards at once"),
    "withdrawable": tr("withdrawable"),
    "reclosing": tr("automatic reclosing"),
    "fuse_saving": tr("fuse saving"),
    "category": tr("supply category"),
    "max_failure_rate_per_yr": tr("limit on λ"),
    "max_outage_time_h": tr("limit on τ"),
    "max_unavailability_h_per_yr": tr("limit on U"),
    "model": tr("failure model"),
}
_PLACES = {name: place for place, name in enumerate(_NAMES)}


def event_name(failure: Failure) -> str:
    if failure.is_temporary:
        return tr("temporary fault")
    return tr("failure under load") if failure.mode is Mode.RUNNING else term(failure.mode.replace("-", " "))


class InputData:
    """With `most`, a table has at most so many rows, and a row names only so many elements as can be read."""

    def __init__(self, result: Result, most: int | None = None) -> None:
        self._result, self._network, self._most = result, result.network, most
        self._own = _own_values(result.network)
        self._sources: dict[str, int] = {}

    def grids(self) -> list[Grid]:
        stated = [self._types(), self._equipment(), self._loads()]
        rows = [
            Row([f"[{number}]", tr("illustrative figures, with no source") if _is_illustrative(text) else text])
            for text, number in self._sources.items()
        ]
        sources = Grid(tr("Sources of the data"), (tr("No."), tr("Source of the data")), rows)
        return [grid for grid in (*stated, sources, self._rates(), self._switches()) if grid.rows]

    def unsourced(self) -> list[str]:
        """The elements that have a failure rate, or a chance of being stuck, with no source."""
        return [name for name, sources in self._sources_of_rates() if "" in sources]

    def illustrative(self) -> list[str]:
        """Those that have one which describes no real equipment."""
        return [name for name, sources in self._sources_of_rates() if any(map(_is_illustrative, sources))]

    def _sources_of_rates(self) -> Iterator[tuple[str, list[str]]]:
        for name, element in self._network.elements.items():
            own, of_type = self._own[name], _type_values(self._network, element)
            owners = (own if field in own else of_type for field in _RATES if vars(element).get(field))
            yield name, [owner.get("data_source", "") for owner in owners]

    def _source(self, values: Mapping[str, Any]) -> str:
        if (text := values.get("data_source")) is None:
            return tr("input file") if values.keys() - _NO_DATA else ""
        return f"[{self._sources.setdefault(text, len(self._sources) + 1)}]"

    def _grid(self, title: str, header: Sequence[str], rows: Iterable[Row]) -> Grid:
        """Only the rows that are shown are made, and so only their sources are listed."""
        shown: list[Row] = []
        for row in rows:
            if len(shown) == self._most:
                note = tr("Shown: the first {count} rows; a report saved as .xlsx has all.", count=len(shown))
                return Grid(title, header, shown, [note])
            shown.append(row)
        return Grid(title, header, shown)

    def _listed(self, elements: Sequence[Element]) -> tuple[str, list[str]]:
        names = [element.id for element in elements]
        if self._most and len(names) > _MOST_NAMED:
            return join_some(names, _MOST_NAMED), names[:_MOST_NAMED]
        return ", ".join(names), names

    def _types(self) -> Grid:
        used = {element.type for element in self._network.elements.values()}
        owners: list[tuple[str, Record]] = [(name, kind) for name, kind in self._network.types.items() if name in used]
        owners.append((tr("The whole scheme"), settings_of(self._network)))
        rows = (
            Row([name, quantity, value, self._source(vars(owner))])
            for name, owner in owners
            for quantity, value in _figures(owner, vars(owner))
        )
        header = tr("Type"), tr("Quantity"), tr("Value"), tr("Source of the data")
        return self._grid(tr("Data that elements share"), header, rows)

    def _equipment(self) -> Grid:
        def likeness(element: Element) -> tuple[Any, ...]:
            own = self._own[element.id]
            return element.tag, element.type, _described(element, own), own.get("data_source")

        alike = grouped((likeness(one), one) for one in self._network.elements.values() if not isinstance(one, Load))
        rows = (
            Row([names, term(tag), kind or NO_FIGURE, data, self._source(self._own[elements[0].id])], ids)
            for (tag, kind, data, _), elements in alike.items()
            for names, ids in [self._listed(elements)]
        )
        header = tr("Elements"), tr("Kind"), tr("Type"), tr("Data of its own"), tr("Source of the data")
        return self._grid(tr("Equipment"), header, rows)

    def _loads(self) -> Grid:
        def row(load: Load) -> Row:
            own = self._own[load.id]
            other = _described(load, {k: v for k, v in own.items() if k not in ("customers", "power_mw")})
            other = joined("; ", filter(None, (load.type and tr("type {name}", name=load.type), other)))
            figures = Number(load.customers, str(load.customers)), _number(load.power_mw)
            return Row([load.id, load.bus, *figures, other, self._source(own)], [load.id])

        header = tr("Load"), tr("Bus"), tr("Customers"), tr("P, MW"), tr("Other data"), tr("Source of the data")
        return self._grid(tr("Loads"), header, map(row, self._network.loads))

    def _rates(self) -> Grid:
        alike = grouped(((event_name(one), one.rate_per_yr, one.repair_time_h), one.element) for one in self._events())
        rows = (
            Row([names, event, _number(rate), _number(hours) if hours else Number(None, NO_FIGURE)], ids)
            for (event, rate, hours), elements in alike.items()
            for names, ids in [self._listed(elements)]
        )
        header = tr("Elements"), tr("Event"), tr("λ, 1/yr"), tr("r, h")
        grid = self._grid(tr("The rate λ and the mean length r of each event, as taken"), header, rows)
        notes = [tr("A rate per km is multiplied by the length. An element that is not here never fails.")]
        notes += [tr("λ includes what a failure model gives for the study year.")] * bool(model_rates_of(self._network))
        return grid._replace(notes=[*grid.notes, *notes])

    def _events(self) -> Iterator[Failure]:
        network, is_classical = self._network, METHODS[self._result.method].is_classical
        yield from (one for one in failures_of(network) if not (is_classical and one.element in network.common_causes))
        if is_classical:
            return
        for source in () if self._result.settings.is_basic else standby_sets(network):
            if rate := running_failure_rate(network, source):
                yield Failure(source, Mode.RUNNING, rate, source.open_circuit_time_h or source.repair_time_h or 0.0)
        for element, rate in temporary_faults_of(network):
            yield Failure(element, Mode.SHORT_CIRCUIT, rate, 0.0, is_temporary=True)
        yield from maintenance_of(network)

    def _switches(self) -> Grid:
        method = METHODS[self._result.method]
        is_full = not (self._result.settings.is_basic or method.is_classical)
        chance = demand_failure_probability if is_full else method.chance_of_sticking

        def likeness(switch: Switch) -> tuple[bool, bool, float, float]:
            return switch.normally_open, switch.is_automatic, self._network.switching_time_of(switch), chance(switch)

        rows = (
            Row([names, state, action, _number(hours), _number(q)], ids)
            for (is_open, acts, hours, q), alike in grouped(
                (likeness(s), s) for s in switches_of(self._network)
            ).items()
            for names, ids in [self._listed(alike)]
            for state in [tr("normally open") if is_open else tr("normally closed")]
            for action in [tr("automatic") if acts else tr("by hand")]
        )
        header = tr("Switches"), tr("State"), tr("Acts"), tr("Time by hand, h"), "q"
        return self._grid(tr("The switches, and the probability q that each does not act, as taken"), header, rows)


def _is_illustrative(source: str) -> bool:
    return source in _ILLUSTRATIVE


def _type_values(network: Network, element: Element) -> Mapping[str, Any]:
    return vars(network.types[element.type]) if element.type else {}


def _own_values(network: Network) -> dict[str, Mapping[str, Any]]:
    """What each element states itself, and does not take from its type."""
    declared = {item.id: vars(item) for item in flatten(network.declarations) if not isinstance(item, Type)}
    own: dict[str, Mapping[str, Any]] = {}
    for name, element in network.elements.items():
        stated, of_type = declared.get(name, ()), _type_values(network, element)
        own[name] = {k: v for k, v in vars(element).items() if k in stated or k not in of_type or of_type[k] != v}
    return own


def _described(element: Element, values: Mapping[str, Any]) -> str:
    return joined("; ", (compose("{}: {}", *pair) for pair in _figures(element, values)))


def _figures(owner: Record, values: Mapping[str, Any]) -> Iterator[tuple[str, str]]:
    for name in sorted(values.keys() - _NO_DATA, key=lambda name: (_PLACES.get(name, len(_PLACES)), name)):
        yield _NAMES.get(name) or owner.attributes[name].meaning, _value(owner, name, values[name])


def _value(owner: Record, name: str, value: Any) -> str:
    if name == "model":
        try:
            texts = texts_of(value, owner)
            texts |= {key: numeral(text) for key, text in texts.items() if re.fullmatch(r"[-+\d.e; ]+", text)}
            return joined(", ", (compose("{} = {}", *pair) for pair in texts.items())).removeprefix("name = ")
        except InputError:  # it exists only in Python
            return name_of(value)
    kind = owner.attributes[name].kind
    if isinstance(kind, Quantity) and isinstance(value, str):  # it keeps its own unit
        digits, _, unit = value.partition(" ")
        return compose("{} {}", rounded(float(digits)), term(unit))
    if isinstance(kind, Quantity):
        if kind.unit == "h" and 0 < value < 1:
            return duration_text(value)
        unit = _UNITS.get(kind.unit) or term(kind.unit)
        return compose("{} {}", rounded(value), unit) if unit else rounded(value)
    if isinstance(kind, Flag):
        return tr("yes") if value else tr("no")
    return ", ".join(map(str, value)) if isinstance(value, tuple) else term(str(value))


def _number(value: float) -> Number:
    return Number(value, rounded(value))
