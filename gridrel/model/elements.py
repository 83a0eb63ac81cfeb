"""The elements of a supply scheme. Rates are per year, times in hours."""

from collections.abc import Iterable
from typing import Any, ClassVar

from gridrel.language import tr
from gridrel.model import units
from gridrel.model.fields import Record, attribute
from gridrel.model.providers.protocol import Provider

_LOCATING = tr("time to find a failure, before anything is switched by hand; repair-time includes it")
_ERROR_FACTOR = tr("how uncertain its rates are: their 95th percentile over their median")
_DATA_SOURCE = tr("where the figures stated beside it come from; the report prints it with each of them")

_MIN_VOLTAGE = tr("the lowest voltage that a restoration may leave, as a share of the nominal one")


class Element(Record):
    tag: ClassVar[str]
    """The element's name in files and messages."""

    id: str = attribute("id", units.NAME, tr("name, unique in the file, in any script"), default="", kw_only=False)
    type: str | None = attribute("type", units.NAME, tr("the type that gives this element's defaults"), default=None)

    def __hash__(self) -> int:
        # A user's provider need not be hashable.
        return hash(self.id)


class Repairable(Element):
    children = ("model",)
    model: Provider | None = None
    """Gives a further rate: of open circuits on a source, and of short circuits on anything else."""
    age_yr: float = attribute("age", units.AGE, tr("age at the start of the study year, for its model"), default=0.0)
    repair_time_h: float | None = attribute("repair-time", units.DURATION, tr("mean time to repair"), default=None)
    locating_time_h: float = attribute("locating-time", units.TIME, _LOCATING, default=0.0)
    error_factor: float = attribute("error-factor", units.ERROR_FACTOR, _ERROR_FACTOR, default=1.0)
    data_source: str | None = attribute("data-source", units.NAME, _DATA_SOURCE, default=None)


class CanShort(Repairable):
    short_circuit_per_yr: float = attribute("short-circuit", units.RATE, tr("rate of short circuits"), default=0.0)
    temporary_per_yr: float = attribute(
        "temporary", units.RATE, tr("rate of temporary faults, which go once the supply is switched off"), default=0.0
    )


class CanOpen(Repairable):
    open_circuit_per_yr: float = attribute(
        "open-circuit", units.RATE, tr("rate of open circuits: a broken path, a false trip, a lost infeed"), default=0.0
    )
    open_circuit_time_h: float | None = attribute(
        "open-circuit-time", units.DURATION, tr("how long an open circuit lasts, if not repair-time"), default=None
    )


class Maintained(Repairable):
    maintenance_per_yr: float = attribute(
        "maintenance", units.RATE, tr("how often it is taken out for maintenance"), default=0.0
    )
    maintenance_time_h: float | None = attribute(
        "maintenance-time", units.DURATION, tr("mean time out for one maintenance"), default=None
    )


class Rated(Element):
    rating: float | str | None = attribute(
        "rating", units.RATING, tr("the most that it carries during an outage"), default=None
    )


class Bus(Maintained, CanOpen, CanShort):
    """A bus section or junction."""

    tag = "bus"
    x: float | None = attribute("x", units.COORDINATE, tr("horizontal position in a drawing"), default=None)
    y: float | None = attribute("y", units.COORDINATE, tr("vertical position in a drawing"), default=None)
    voltage_kv: float | None = attribute(
        "voltage", units.VOLTAGE, tr("nominal voltage; it holds up to the next transformer"), default=None
    )
    min_voltage_pu: float | None = attribute("min-voltage", units.FRACTION, _MIN_VOLTAGE, default=None)


class AtBus(Element):
    bus: str = attribute("bus", units.NAME, tr("the bus that it is connected to"), default="")


class Source(Rated, Maintained, CanOpen, AtBus):
    """An infeed. It is perfect unless it has an open-circuit rate."""

    tag = "source"
    start_time_h: float = attribute(
        "start-time",
        units.TIME,
        tr("behind an open switch: it gives nothing until this long after a failure"),
        default=0.0,
    )
    running_failure_per_yr: float | None = attribute(
        "running-failure", units.RATE, tr("behind an open switch: its failure rate while it carries load"), default=None
    )
    autonomy_h: float | None = attribute(
        "autonomy", units.DURATION, tr("how long its fuel or charge lasts"), default=None
    )


class Generator(Source):
    """A generating set: a source whose own failure is an open circuit."""

    tag = "generator"


class Load(CanShort, AtBus):
    """Consumers. A short circuit of a load is one at its bus."""

    tag = "load"
    customers: int = attribute("customers", units.COUNT, tr("number of customers"), default=1)
    power_mw: float = attribute("power", units.POWER, tr("mean power"), default=0.0)
    peak_power_mw: float | None = attribute(
        "peak-power", units.POWER, tr("the power that ratings must allow for, if not power"), default=None
    )
    power_factor: float = attribute("power-factor", units.FRACTION, tr("cos φ, lagging"), default=1.0)
    priority: int = attribute("priority", units.PRIORITY, tr("where ratings fall short, 1 is served first"), default=3)
    cost_per_kw: float = attribute("cost-per-kw", units.PRICE, tr("cost of one interruption, for each kW"), default=0.0)
    cost_per_kwh: float = attribute("cost-per-kwh", units.PRICE, tr("cost of each kWh not supplied"), default=0.0)
    max_failure_rate_per_yr: float | None = attribute(
        "max-failure-rate", units.RATE, tr("the highest λ that it allows"), default=None
    )
    max_outage_time_h: float | None = attribute(
        "max-outage-time", units.TIME, tr("the longest mean outage τ that it allows"), default=None
    )
    max_unavailability_h_per_yr: float | None = attribute(
        "max-unavailability", units.HOURS_A_YEAR, tr("the highest U that it allows"), default=None
    )
    category: str | None = attribute(
        "category", units.CATEGORY, tr("supply category of the wiring rules: I-special, I, II or III"), default=None
    )


class Motor(Load):
    """A motor: a load whose own failure is a short circuit at its bus."""

    tag = "motor"


class Between(Element):
    from_bus: str = attribute("from", units.NAME, tr("the bus at one end"), default="")
    to_bus: str = attribute("to", units.NAME, tr("the bus at the other end"), default="")


class Edge(Rated, Maintained, CanOpen, CanShort, Between):
    """Anything between two buses: a branch or a switch."""

    one_way: bool = attribute("one-way", units.FLAG, tr("supply passes only in the direction from → to"), default=False)


class Branch(Edge):
    length_km: float | None = attribute("length", units.LENGTH, "length", default=None)
    short_circuit_per_km_yr: float = attribute(
        "short-circuit-per-km",
        units.RATE_PER_KM,
        tr("short circuits per km of length, on top of short-circuit"),
        default=0.0,
    )
    temporary_per_km_yr: float = attribute(
        "temporary-per-km", units.RATE_PER_KM, tr("temporary faults per km of length, on top of temporary"), default=0.0
    )
    resistance_ohm: float = attribute(
        "resistance", units.IMPEDANCE, tr("resistance; for a transformer, on its higher voltage"), default=0.0
    )
    reactance_ohm: float = attribute("reactance", units.IMPEDANCE, tr("reactance, likewise"), default=0.0)
    resistance_ohm_per_km: float = attribute(
        "resistance-per-km",
        units.IMPEDANCE_PER_KM,
        tr("resistance per km of length, on top of resistance"),
        default=0.0,
    )
    reactance_ohm_per_km: float = attribute(
        "reactance-per-km", units.IMPEDANCE_PER_KM, tr("reactance per km of length, on top of reactance"), default=0.0
    )


class Line(Branch):
    """An overhead line."""

    tag = "line"


class Cable(Branch):
    """A cable."""

    tag = "cable"


class CanBackFeed(Edge):
    """An element that the full rule gives a direction."""

    back_feed: bool = attribute(
        "back-feed", units.FLAG, tr("passes supply at once against its normal direction"), default=False
    )


class Transformer(CanBackFeed, Branch):
    """A transformer."""

    tag = "transformer"
    short_circuit_voltage_pu: float | None = attribute(
        "short-circuit-voltage", units.FRACTION, tr("u_k, such as '10.5 %', on the base of its rating"), default=None
    )


class Reactor(Branch):
    """A reactor."""

    tag = "reactor"


class Link(Branch):
    """Any other conducting connection."""

    tag = "link"


class Ups(Branch):
    """An uninterruptible power supply. It is one-way, and no fault on its from side passes it."""

    tag = "ups"
    one_way: bool = attribute("one-way", units.FLAG, tr("supply passes only in the direction from → to"), default=True)
    autonomy_h: float | None = attribute(
        "autonomy", units.DURATION, tr("how long its fuel or charge lasts"), default=None
    )


class Switch(Edge):
    protective: ClassVar[bool] = True
    """Whether a closed switch of this kind acts by itself unless told otherwise."""

    normally_open: bool = attribute("normally-open", units.FLAG, tr("open in the normal state"), default=False)
    automatic: bool | None = attribute(
        "automatic",
        units.FLAG,
        tr("acts by itself at once; by default true for a closed breaker, recloser or fuse, and false otherwise"),
        default=None,
    )
    switching_time_h: float | None = attribute(
        "switching-time", units.TIME, tr("time to operate it by hand, if not the network's"), default=None
    )
    stuck_rate_per_yr: float = attribute(
        "stuck-rate", units.RATE, tr("rate of hidden failures that keep an automatic switch from acting"), default=0.0
    )
    inspection_interval_h: float | None = attribute(
        "inspection-interval",
        units.DURATION,
        tr("time between the inspections that find a hidden failure"),
        default=None,
    )
    stuck_probability: float = attribute(
        "stuck-probability", units.PROBABILITY, tr("chance that it does not act, in place of stuck-rate"), default=0.0
    )
    withdrawable: bool = attribute(
        "withdrawable", units.FLAG, tr("is racked out, so that work on it leaves both its ends live"), default=False
    )
    reclosing: bool | None = attribute(
        "reclosing", units.FLAG, tr("closes again by itself after a trip; by default true for a recloser"), default=None
    )

    @property
    def recloses(self) -> bool:
        return isinstance(self, Recloser) if self.reclosing is None else self.reclosing

    @property
    def is_automatic(self) -> bool:
        return self.protective and not self.normally_open if self.automatic is None else self.automatic


class Breaker(CanBackFeed, Switch):
    """A circuit breaker. Normally open and automatic, it is an automatic transfer (ATS, АВР)."""

    tag = "breaker"


class Recloser(Switch):
    """A recloser."""

    tag = "recloser"


class Fuse(Switch):
    """A fuse."""

    tag = "fuse"
    fuse_saving: bool = attribute(
        "fuse-saving", units.FLAG, tr("the switch before it trips first, so a temporary fault spares it"), default=False
    )


class Disconnector(Switch):
    """A disconnector or load-break switch. Closed and automatic, it is a sectionaliser."""

    tag = "disconnector"
    protective = False


class Chain(Between):
    """Branches and switches in series, joined by unnamed perfect junctions. The parts state no ends of their own."""

    tag = "chain"
    parts: tuple[Edge, ...] = ()

    def __init__(self, id: str | None = None, *, parts: Iterable[Edge] = (), **values: Any) -> None:
        Record.__init__(self, id, **values)
        vars(self)["parts"] = tuple(parts)


class CommonCause(Element):
    """One failure that takes out all its members at once: a shared trench, tower or room."""

    tag = "common-cause"
    members: tuple[str, ...] = attribute(
        "members", units.NAMES, tr("the ids of what fails together; with semicolons if an id holds a space"), default=()
    )
    short_circuit_per_yr: float = attribute("short-circuit", units.RATE, tr("rate of short circuits"), default=0.0)
    repair_time_h: float | None = attribute("repair-time", units.DURATION, tr("mean time to repair"), default=None)
    locating_time_h: float = attribute("locating-time", units.TIME, _LOCATING, default=0.0)
    error_factor: float = attribute("error-factor", units.ERROR_FACTOR, _ERROR_FACTOR, default=1.0)
    data_source: str | None = attribute("data-source", units.NAME, _DATA_SOURCE, default=None)


class LoadLevel(Element):
    """A part of the year in which every load draws the same share of its peak."""

    tag = "load-level"
    factor: float = attribute("factor", units.LOAD_FACTOR, tr("the load, as a share of the peak"), default=1.0)
    share: float = attribute("share", units.PROBABILITY, tr("the share of the year for which it holds"), default=1.0)


EQUIPMENT: tuple[type[Element], ...] = (
    *(Bus, Source, Generator, Load, Motor),
    *(Line, Cable, Transformer, Reactor, Link, Ups),
    *(Breaker, Recloser, Fuse, Disconnector),
)


class Type(Record):
    """Named defaults: any field of any element. An element's own value wins."""

    tag: ClassVar[str] = "type"
    children = ("model",)
    id: str = attribute("id", units.NAME, tr("name, unique among the types"), default="", kw_only=False)

    def __init__(self, id: str | None = None, **values: Any) -> None:
        super().__init__(id, **values)

    def __hash__(self) -> int:
        return hash(self.id)


Type.attributes = dict(Type.attributes) | {
    name: field for kind in EQUIPMENT for name, field in kind.attributes.items() if name not in Element.attributes
}


class Settings(Record):
    """What a network states about itself."""

    tag: ClassVar[str] = "network"
    name: str = attribute("name", units.NAME, tr("title of the study"), default="")
    switching_time_h: float = attribute(
        "switching-time", units.TIME, tr("time to operate a switch that states none"), default=1.0
    )
    momentary_limit_h: float = attribute(
        "momentary-limit",
        units.TIME,
        tr("an interruption that switching ends within this time is momentary"),
        default=0.0,
    )
    data_source: str | None = attribute("data-source", units.NAME, _DATA_SOURCE, default=None)
    report_object: str = attribute("report-object", units.NAME, tr("title block: the site or project"), default="")
    report_organisation: str = attribute(
        "report-organisation", units.NAME, tr("title block: who issues it"), default=""
    )
    report_author: str = attribute("report-author", units.NAME, tr("title block: who made the study"), default="")
    report_checker: str = attribute("report-checker", units.NAME, tr("title block: who checks it"), default="")
    report_date: str = attribute(
        "report-date", units.NAME, tr("title block: its date, as it is to be printed"), default=""
    )
    min_voltage_pu: float | None = attribute("min-voltage", units.FRACTION, _MIN_VOLTAGE, default=None)


TITLE_BLOCK = ("object", "organisation", "author", "checker", "date")
"""The entries of a report's title block. A network states each as its field `report_…`."""


Declaration = Element | Type
KINDS: dict[str, type[Declaration]] = {kind.tag: kind for kind in EQUIPMENT} | {
    CommonCause.tag: CommonCause,
    LoadLevel.tag: LoadLevel,
    Chain.tag: Chain,
    Type.tag: Type,
}
"""Everything that a network can hold, by its tag."""
