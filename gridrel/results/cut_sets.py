"""The cut sets of one bus."""

import math
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from itertools import accumulate
from typing import TYPE_CHECKING, Any, NamedTuple, overload

from gridrel.model.failures import Mode
from gridrel.results.display import Table, data_frame, figure, html_view, percent

if TYPE_CHECKING:
    import pandas

CUT_SET_COLUMNS = (
    *("element_1", "mode_1", "element_2", "mode_2", "scheme"),
    *("failure_rate_per_yr", "outage_time_h", "unavailability_h_per_yr"),
)
NO_CUT_SET = "no cut set up to the order analysed; more failures at once may still cut the supply"
_ROWS_IN_A_NOTEBOOK = 30


class ElementFailure(NamedTuple):
    element: str
    mode: Mode

    def __str__(self) -> str:
        return f"{self.element} {self.mode.replace('-', ' ')}"


@dataclass(frozen=True, slots=True, repr=False)
class CutSet:
    """Failures that together interrupt a bus, how often they do, and for how long."""

    failures: tuple[ElementFailure, ...]
    failure_rate_per_yr: float
    outage_time_h: float

    @property
    def scheme(self) -> str:
        """'second' for a failure with a stuck switch, else 'first'."""
        return "second" if self.failures[-1].mode is Mode.STUCK else "first"

    @property
    def unavailability_h_per_yr(self) -> float:
        return self.failure_rate_per_yr * self.outage_time_h

    def to_dict(self) -> dict[str, Any]:
        return {
            "failures": [{"element": element, "mode": mode.value} for element, mode in self.failures],
            "scheme": self.scheme,
            "failure_rate_per_yr": self.failure_rate_per_yr,
            "outage_time_h": self.outage_time_h,
        }

    def __str__(self) -> str:
        return " + ".join(map(str, self.failures))

    def __repr__(self) -> str:
        return f"<CutSet {self}: λ {figure(self.failure_rate_per_yr)} /yr, τ {figure(self.outage_time_h)} h>"


class CutSets(Sequence[CutSet]):
    """All cut sets of a bus, the most frequent first."""

    def __init__(self, bus: str, cut_sets: Iterable[CutSet]) -> None:
        self._bus = bus
        self._ranked = tuple(sorted(cut_sets, key=lambda cut: (-cut.failure_rate_per_yr, cut.failures)))

    @property
    def bus(self) -> str:
        return self._bus

    @property
    def failure_rate_per_yr(self) -> float:
        return math.fsum(cut.failure_rate_per_yr for cut in self)

    @property
    def unavailability_h_per_yr(self) -> float:
        return math.fsum(cut.unavailability_h_per_yr for cut in self)

    @overload
    def __getitem__(self, index: int) -> CutSet: ...
    @overload
    def __getitem__(self, index: slice) -> Sequence[CutSet]: ...
    def __getitem__(self, index: int | slice) -> CutSet | Sequence[CutSet]:
        return self._ranked[index]

    def __iter__(self) -> Iterator[CutSet]:
        return iter(self._ranked)

    def __len__(self) -> int:
        return len(self._ranked)

    def to_dataframe(self) -> "pandas.DataFrame":
        """A row for each cut set. Needs pandas."""
        return data_frame(list(map(cut_set_record, self)), CUT_SET_COLUMNS)

    def __repr__(self) -> str:
        first = f", the most frequent {self[0]}" if self else ""
        return f"<CutSets of bus {self.bus!r}: {len(self)}, λ {figure(self.failure_rate_per_yr)} /yr{first}>"

    def _repr_html_(self) -> str:
        return html_view(f"Bus {self.bus}", [cut_set_table(self, _ROWS_IN_A_NOTEBOOK)])


def cut_set_record(cut: CutSet) -> dict[str, Any]:
    """A cut set as one flat row."""
    named = [text for element, mode in cut.failures for text in (element, mode.value)]
    values = *[*named, None, None][:4], cut.scheme, cut.failure_rate_per_yr, cut.outage_time_h
    return dict(zip(CUT_SET_COLUMNS, (*values, cut.unavailability_h_per_yr), strict=True))


def cut_set_table(cut_sets: CutSets, most: int) -> Table:
    total, shown = cut_sets.failure_rate_per_yr, cut_sets[:most]
    running = accumulate(cut.failure_rate_per_yr for cut in shown)
    rows = [
        [
            str(cut),
            cut.scheme,
            *map(figure, (cut.failure_rate_per_yr, cut.outage_time_h, cut.unavailability_h_per_yr)),
            percent(cut.failure_rate_per_yr / total),
            percent(so_far / total),
        ]
        for cut, so_far in zip(shown, running, strict=True)
    ]
    notes = [] if cut_sets else [f"Bus {cut_sets.bus} has {NO_CUT_SET}."]
    if len(shown) < len(cut_sets):
        notes.append(f"Shown: the {len(shown)} most frequent of {len(cut_sets)} cut sets.")
    header = "Failures", "Scheme", "λ, 1/yr", "τ, h", "U, h/yr", "% of λ", "Σ %"
    return Table(f"Cut sets of bus {cut_sets.bus}", header, rows, notes, text_columns=(0, 1))


def planned_table(planned: CutSets, most: int) -> Table:
    rows = [
        [str(cut), *map(figure, (cut.failure_rate_per_yr, cut.outage_time_h, cut.unavailability_h_per_yr))]
        for cut in planned[:most]
    ]
    rate, hours = figure(planned.failure_rate_per_yr), figure(planned.unavailability_h_per_yr)
    shown = f" Shown: the {len(rows)} most frequent of {len(planned)}." * (len(rows) < len(planned))
    header = "Maintenance", "Rate, 1/yr", "Length, h", "Total, h/yr"
    return Table(
        "Planned interruptions", header, rows, [f"In all {rate} a year and {hours} h/yr, not in λ and U.{shown}"]
    )
