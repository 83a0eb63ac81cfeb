"""Loads that break the limits that they state."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, field
from functools import partial
from math import fsum, inf
from typing import Any

from gridrel.model.elements import Element, Load
from gridrel.model.network import Network, stating
from gridrel.results.cut_sets import CutSet
from gridrel.results.display import Table, figure
from gridrel.results.indices import Indices

INDEX_NAMES = {"failure_rate_per_yr": "λ, 1/yr", "outage_time_h": "τ, h", "unavailability_h_per_yr": "U, h/yr"}
MOST_EXPLAINED = 20
"""Cut sets are spelt out bus by bus, which takes too long for the thousands of loads that a city may list."""
_MOST_NAMED = 3
_ROUNDING = 1e-9


@dataclass(frozen=True)
class BrokenLimit:
    load: str
    index: str
    """The name of the index in `Indices`."""
    limit: float
    value: float
    _cut_sets_of: Callable[[], Iterable[CutSet]] = field(repr=False, compare=False)

    def cut_sets(self) -> list[CutSet]:
        """The fewest cut sets without which the load would keep its limit, the weightiest first."""
        weighed = sorted(
            ((self._weight(cut), cut) for cut in self._cut_sets_of()), key=lambda p: (-p[0], p[1].failures)
        )
        excess = fsum(weight for weight, _ in weighed) - (0.0 if self.index == "outage_time_h" else self.limit)
        to_blame: list[CutSet] = []
        for weight, cut in weighed:
            if weight <= 0 or (to_blame and excess <= _ROUNDING * weighed[0][0]):
                break
            to_blame.append(cut)
            excess -= weight
        return to_blame

    def _weight(self, cut: CutSet) -> float:
        if self.index == "outage_time_h":
            return cut.failure_rate_per_yr * (cut.outage_time_h - self.limit)
        return float(getattr(cut, self.index))


def broken_limits(
    loads: Iterable[tuple[Load, Indices]], cut_sets_of: Callable[[str], Iterable[CutSet]]
) -> tuple[BrokenLimit, ...]:
    """The furthest over its limit first."""
    broken = []
    for load, indices in loads:
        limits = load.max_failure_rate_per_yr, load.max_outage_time_h, load.max_unavailability_h_per_yr
        for index, limit in zip(INDEX_NAMES, limits, strict=True) if limits != (None, None, None) else ():
            if limit is not None and (value := getattr(indices, index) or 0.0) > limit * (1 + _ROUNDING):
                broken.append(BrokenLimit(load.id, index, limit, value, partial(cut_sets_of, load.bus)))
    return tuple(sorted(broken, key=lambda item: -item.value / item.limit if item.limit else -inf))


def loads_with_limits(network: Network) -> list[Element]:
    return stating(network, *(f"max_{index}" for index in INDEX_NAMES))


def limit_data(broken: Sequence[BrokenLimit]) -> list[dict[str, Any]]:
    return [
        {"load": item.load, "index": item.index, "limit": item.limit, "value": item.value}
        | {"cut_sets": [cut.to_dict() for cut in item.cut_sets()] if rank < MOST_EXPLAINED else None}
        for rank, item in enumerate(broken)
    ]


def named(cut_sets: Sequence[CutSet]) -> str:
    more = [f"{len(cut_sets) - _MOST_NAMED} more"] * (len(cut_sets) > _MOST_NAMED)
    return "; ".join([*map(str, cut_sets[:_MOST_NAMED]), *more])


def value_text(broken: BrokenLimit) -> str:
    """With enough digits to be seen to be over the limit."""
    texts = (figure(broken.value, digits) for digits in range(4, 13))
    return next((text for text in texts if float(text) > broken.limit), repr(broken.value))


def limit_table(broken: Sequence[BrokenLimit], checked: int, not_checked: int, method: str) -> Table:
    rows = [
        [item.load, INDEX_NAMES[item.index], value_text(item), f"{item.limit:.12g}", named(item.cut_sets())]
        for item in broken[:MOST_EXPLAINED]
    ]
    over = len({item.load for item in broken})
    by = f", by the figures of the {method} method" * (method != "cutsets")
    rest = f" Not checked, as they are on other buses: {not_checked}." * bool(not_checked)
    notes = [f"Loads whose limits were checked: {checked}. Over a limit{by}: {over or 'none'}.{rest}"]
    if len(rows) < len(broken):
        notes.append(f"Shown: the {len(rows)} furthest over, of {len(broken)} broken limits.")
    return Table("Limits", ("Load", "Index", "Value", "Limit", "Cut sets to blame"), rows, notes, (0, 1, 4))
