"""The measures that a search has chosen, and what they buy."""

from dataclasses import dataclass
from typing import Any

from gridrel.language import english
from gridrel.model.network import Network
from gridrel.results.digits import figure
from gridrel.results.limits import limit_data
from gridrel.results.planning.goal import INDICES, Goal
from gridrel.results.result import Result
from gridrel.results.settings import MadeWithSettings, StudySettings
from gridrel.results.views import DataFrame, ShownInNotebooks, data_frame

PLAN_COLUMNS = "measure", "element", "opens", "cost", "gain"


@dataclass(frozen=True)
class ChosenMeasure:
    measure: str
    element: str | None
    """None for an `add`."""
    cost: float
    gain: float | None
    """How much higher the index would be if the plan lacked this one. None if the others cannot do without it."""
    opens: str | None = None
    """The switch to which an open point moves."""
    built: tuple[str, ...] = ()
    """The ids of the new elements."""

    def to_dict(self) -> dict[str, Any]:
        return {name: getattr(self, name) for name in PLAN_COLUMNS}


@dataclass(frozen=True, repr=False, eq=False)
class Plan(MadeWithSettings, ShownInNotebooks):
    settings: StudySettings
    goal: Goal
    chosen: tuple[ChosenMeasure, ...]
    """The greatest gain first."""
    cost: float
    network: Network
    """With the chosen measures."""
    before: Result
    after: Result
    """A fresh analysis of the improved network."""
    optimal: bool
    """Whether it is proved that no set is better."""
    stopped_early: bool
    """By Ctrl-C."""
    frontier: tuple[tuple[float, float], ...]
    """Each cost, with the lowest value that was found for it."""
    candidates: int
    sets_tried: int
    warnings: tuple[str, ...]
    assumptions: tuple[str, ...]

    @property
    def loads_short(self) -> list[str]:
        """The loads that still break a limit or miss their category."""
        missed = (verdict.load for verdict in self.after.categories if not verdict.met)
        return list(dict.fromkeys([*(item.load for item in self.after.broken_limits), *missed]))

    def to_dict(self) -> dict[str, Any]:
        """What `gridrel plan --format json` prints."""
        return self.settings.heading(self.network.name) | {
            "minimize": self.goal.minimize,
            "budget": self.goal.budget,
            "chosen": [one.to_dict() for one in self.chosen],
            "cost": self.cost,
            "before": self.before.system.to_dict(),
            "after": self.after.system.to_dict(),
            "optimal": self.optimal,
            "stopped_early": self.stopped_early,
            "frontier": [{"cost": cost, "value": value} for cost, value in self.frontier],
            "limits_met": not self.loads_short,
            "broken_limits": limit_data(self.after.broken_limits),
            "categories": [verdict.to_dict() for verdict in self.after.categories],
            "warnings": [*map(english, self.warnings)],
            "assumptions": [*map(english, self.assumptions)],
        }

    def to_dataframe(self) -> DataFrame:
        """A row for each chosen measure. Needs pandas."""
        return data_frame([one.to_dict() for one in self.chosen], PLAN_COLUMNS)

    def __repr__(self) -> str:
        before, after = (figure(self.goal.index_of(result.system)) for result in (self.before, self.after))
        return (
            f"<Plan for {self.network.name!r}: measures {len(self.chosen)}, cost {self.cost:.12g},"
            f" {INDICES[self.goal.minimize]} {before} → {after}, {'proved' if self.optimal else 'not proved'}>"
        )
