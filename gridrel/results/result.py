"""The outcome of an analysis."""

from collections.abc import Callable, Iterable, Iterator, Mapping, ValuesView
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

from gridrel.language import english, tr
from gridrel.model.lookup import live_buses
from gridrel.model.network import Network
from gridrel.model.problems import did_you_mean
from gridrel.model.progress import task
from gridrel.model.selection import grouped
from gridrel.results.categories import CategoryVerdict
from gridrel.results.cut_sets import CutSet, CutSets
from gridrel.results.digits import figure
from gridrel.results.estimates.uncertainty import Interval, Uncertainty
from gridrel.results.indices import (
    OTHER_INDICES,
    Indices,
    SystemIndices,
    checked_time,
    has_costs,
    load_indices,
    system_indices,
    worst,
)
from gridrel.results.limits import BrokenLimit, broken_limits, limit_data
from gridrel.results.settings import MadeWithSettings, StudySettings
from gridrel.results.views import DataFrame, ShownInNotebooks, data_frame

INDEX_COLUMNS = (
    *("kind", "id", "failure_rate_per_yr", "outage_time_h", "unavailability_h_per_yr", "mtbf_yr", "reliability"),
    *("first_scheme_failure_rate_per_yr", "first_scheme_restoration_rate_per_yr"),
    *("second_scheme_failure_rate_per_yr", "second_scheme_restoration_rate_per_yr"),
    *OTHER_INDICES,
    "broken_limits",
)
_ROWS_IN_A_REPR = 20


class IndicesById(Mapping[str, Indices], ShownInNotebooks):
    """The indices of buses or of loads, in the order of the network."""

    def __init__(self, kind: str, rows: dict[str, Indices], network: Network) -> None:
        self.kind = kind
        self._network = network
        self._rows = rows

    def __getitem__(self, id: str) -> Indices:
        if id not in self._rows:
            remedy = tr(
                "it is no {kind}, or has no supply in the normal state, or was not among those asked for",
                kind=self.kind,
            )
            if id not in self._network.elements:
                remedy = did_you_mean(str(id), self._rows, tr("check the id"))
            raise KeyError(f"no figures for {self.kind} {id!r}; {remedy}")
        return self._rows[id]

    def __contains__(self, id: object) -> bool:
        return id in self._rows

    def __iter__(self) -> Iterator[str]:
        return iter(self._rows)

    def __len__(self) -> int:
        return len(self._rows)

    def values(self) -> ValuesView[Indices]:
        return self._rows.values()

    def __repr__(self) -> str:
        lines = [repr(row) for row, _ in zip(self._rows.values(), range(_ROWS_IN_A_REPR), strict=False)]
        if len(self) > len(lines):
            lines.append(f"… and {len(self) - len(lines)} more")
        return "\n".join(lines) or f"<no {self.kind}>"


@dataclass(frozen=True, repr=False, eq=False)
class Result(MadeWithSettings, ShownInNotebooks):
    """The reliability of a network's buses and loads. A bus with no supply in the normal state is left out."""

    network: Network
    settings: StudySettings
    buses: Mapping[str, Indices]
    loads: Mapping[str, Indices]
    system: SystemIndices
    warnings: tuple[str, ...]
    assumptions: tuple[str, ...]
    broken_limits: tuple[BrokenLimit, ...]
    """Of the loads in `loads`, the furthest over its limit first."""
    _cut_sets_of: Callable[[str], Iterable[CutSet]]
    _planned_cut_sets_of: Callable[[str], Iterable[CutSet]] | None
    _check_categories: Callable[[], tuple[CategoryVerdict, ...]] = tuple
    uncertainty: Uncertainty | None = None
    """How the intervals were made, and whose uncertainty matters most; None unless they were asked for."""

    @cached_property
    def categories(self) -> tuple[CategoryVerdict, ...]:
        """A verdict for each load that states a supply category. They are worked out when first asked for."""
        return self._check_categories()

    @task(tr("Listing the cut sets"))
    def cut_sets(self, bus: str) -> CutSets:
        """The cut sets of a bus, or of the bus of a load. In the cut-set method their rates add up to its λ."""
        (name,) = live_buses(self.network, [bus])
        return CutSets(name, self._cut_sets_of(name))

    def planned_cut_sets(self, bus: str) -> CutSets:
        """The maintenance that by itself interrupts a bus. A classical method gives none."""
        (name,) = live_buses(self.network, [bus])
        return CutSets(name, self._planned_cut_sets_of(name) if self._planned_cut_sets_of else ())

    def to_dict(self, time_yr: float = 1.0) -> dict[str, Any]:
        """What `gridrel analyze --format json` prints. `time_yr` is the t of R(t)."""
        return self.settings.heading(self.network.name) | {
            "time_yr": checked_time(time_yr),
            "buses": [row.to_dict(time_yr) for row in self.buses.values()],
            "loads": [row.to_dict(time_yr) for row in self.loads.values()],
            "system": self.system.to_dict(),
            "broken_limits": limit_data(self.broken_limits),
            "categories": [verdict.to_dict() for verdict in self.categories],
            **({"uncertainty": self.uncertainty.to_dict()} if self.uncertainty else {}),
            "warnings": [*map(english, self.warnings)],
            "assumptions": [*map(english, self.assumptions)],
        }

    def to_dataframe(self, time_yr: float = 1.0) -> DataFrame:
        """A row for each bus and load, indexed by id. Needs pandas."""
        frame = data_frame(index_records(self, time_yr), index_columns(self))
        return frame.astype(dict.fromkeys(INDEX_COLUMNS[2:-1], float)).set_index("id")

    def __repr__(self) -> str:
        return (
            f"<Result of {self.network.name!r} by {self.method}: buses {len(self.buses)}, loads {len(self.loads)},"
            f" SAIFI {figure(self.system.saifi)} /yr, SAIDI {figure(self.system.saidi_h)} h/yr,"
            f" warnings {len(self.warnings)}>"
        )


def make_result(
    network: Network,
    settings: StudySettings,
    buses: dict[str, Indices],
    *,
    only: list[str] | None,
    warnings: Iterable[str],
    assumptions: Iterable[str],
    cut_sets_of: Callable[[str], Iterable[CutSet]],
    planned_cut_sets_of: Callable[[str], Iterable[CutSet]] | None,
    check_categories: Callable[[], tuple[CategoryVerdict, ...]] = tuple,
) -> Result:
    """A result from the indices of the buses. `only` narrows its rows, but not the system's indices."""
    priced = has_costs(network)
    loads = [
        (load, load_indices(load, buses[load.bus], with_cost=priced)) for load in network.loads if load.bus in buses
    ]
    shown = buses if only is None else {name: buses[name] for name in only}
    rows = loads if only is None else [pair for pair in loads if pair[0].bus in shown]
    return Result(
        network,
        settings,
        IndicesById("bus", shown, network),
        IndicesById("load", {row.id: row for _, row in rows}, network),
        system_indices(loads) if len(loads) == len(network.loads) else SystemIndices(None, None, None),
        tuple(warnings),
        tuple(assumptions),
        broken_limits(rows, cut_sets_of),
        cut_sets_of,
        planned_cut_sets_of,
        check_categories,
    )


def narrowed_to_worst(result: Result, most: int) -> Result:
    buses, loads = ({row.id: row for row in worst(rows.values(), most)} for rows in (result.buses, result.loads))
    return replace(result, buses=buses, loads=loads)


def index_columns(result: Result) -> tuple[str, ...]:
    ends = (f"{index}_{end}" for index in (*INDEX_COLUMNS[2:7], *OTHER_INDICES) for end in Interval._fields)
    return (*INDEX_COLUMNS, *(ends if result.uncertainty else ()))


def index_records(result: Result, time_yr: float) -> list[dict[str, Any]]:
    kinds = ("bus", result.buses), ("load", result.loads)
    broken = grouped((item.load, item.index) for item in result.broken_limits)
    for verdict in result.categories:
        if not verdict.met:
            broken[verdict.load].append("category")
    return [index_record(kind, row, time_yr, broken.get(row.id, ())) for kind, rows in kinds for row in rows.values()]


def index_record(kind: str, indices: Indices, time_yr: float, broken: Iterable[str] = ()) -> dict[str, Any]:
    """The indices of a bus or load as one flat row."""
    record: dict[str, Any] = {"kind": kind, "broken_limits": " ".join(broken)} | indices.to_dict(time_yr)
    for scheme in ("first_scheme", "second_scheme"):
        record |= {f"{scheme}_{name}": value for name, value in record.pop(scheme).items()}
    ends = {f"{index}_{end}": v for index, both in record.get("interval", {}).items() for end, v in both.items()}
    return {column: record[column] for column in INDEX_COLUMNS} | ends
