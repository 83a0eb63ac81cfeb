"""One scenario, step by step."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from itertools import groupby
from typing import Any, Literal

from gridrel.language import english
from gridrel.model.network import Network
from gridrel.results.views import ShownInNotebooks
from gridrel.version import __version__

Phase = Literal["before", "trip", "automatic", "later", "repair"]
_LISTS = "opened", "closed", "interrupted", "restored", "why"


@dataclass(frozen=True)
class Snapshot:
    """How the network stands after a step. Nodes are buses and the junctions of chains."""

    open_switches: frozenset[str]
    dark: frozenset[str]
    area: frozenset[str]
    backed_by: Mapping[str, str]
    """The tie or the UPS through which a node has supply."""
    out: frozenset[str]
    """The elements that have failed, or are in maintenance."""


@dataclass(frozen=True)
class Step:
    """What changes at one time. A switch in both `opened` and `closed` has opened and closed again."""

    time_h: float
    opened: tuple[str, ...]
    closed: tuple[str, ...]
    interrupted: tuple[str, ...]
    restored: tuple[str, ...]
    why: tuple[str, ...]
    phase: Phase = field(repr=False)
    after: Snapshot | None = field(repr=False)
    """None where it depends on which repair is done first."""
    loadings: Mapping[str, float] = field(default_factory=dict, repr=False, hash=False)
    """Flow over rating, for what limits the plan and what it loads the most."""

    def to_dict(self) -> dict[str, Any]:
        return (
            {"time_h": self.time_h}
            | {name: [*map(english, getattr(self, name))] for name in _LISTS}
            | {"loadings": dict(self.loadings)}
        )


@dataclass(frozen=True)
class LoadOutage:
    """How long a load is without supply, if each repair takes its mean time."""

    id: str
    outage_time_h: float | None
    """None if it waits for a repair whose time is not stated."""
    momentary: bool
    why: str
    limited_by: str | None = None

    def to_dict(self) -> dict[str, Any]:
        return {
            "id": self.id,
            "outage_time_h": self.outage_time_h,
            "momentary": self.momentary,
            "why": english(self.why),
            "limited_by": self.limited_by,
        }


@dataclass(frozen=True)
class FailureCourse:
    """The course of one failure of a scenario."""

    element: str
    mode: str
    stages: tuple[Step, ...]
    """The trip and the automatic switching are apart here, though both are at t = 0."""
    loads: tuple[LoadOutage, ...]
    restored_at_once: tuple[str, ...]
    """The loads that have supply again at t = 0."""

    @property
    def steps(self) -> tuple[Step, ...]:
        """One for each time, after one for the state that earlier failures have left."""
        alike = groupby(self.stages, key=lambda stage: (stage.phase == "before", stage.time_h))
        return tuple(_joined(list(stages)) for _, stages in alike)

    def to_dict(self) -> dict[str, Any]:
        return {
            "element": self.element,
            "mode": self.mode,
            "steps": [step.to_dict() for step in self.steps],
            "loads": [load.to_dict() for load in self.loads],
            "restored_at_once": list(self.restored_at_once),
        }


def _joined(stages: list[Step]) -> Step:
    def union(name: str) -> Any:
        return tuple(dict.fromkeys(item for stage in stages for item in getattr(stage, name)))

    return replace(stages[-1], **{name: union(name) for name in _LISTS})


@dataclass(frozen=True, repr=False, eq=False)
class Explanation(ShownInNotebooks):
    """The course of some failures, each played on the state that those before it have left."""

    network: Network
    courses: tuple[FailureCourse, ...]
    stuck: tuple[str, ...]
    warnings: tuple[str, ...]
    assumptions: tuple[str, ...]
    rule: str = "full"

    @property
    def steps(self) -> tuple[Step, ...]:
        """Those of the last failure."""
        return self.courses[-1].steps

    @property
    def loads(self) -> Mapping[str, LoadOutage]:
        """The loads that the last failure interrupts, and those that earlier ones have left dark."""
        return {load.id: load for load in self.courses[-1].loads}

    def to_dict(self) -> dict[str, Any]:
        """What `gridrel explain --format json` prints."""
        *earlier, last = (course.to_dict() for course in self.courses)
        heading = {"gridrel": __version__, "network": self.network.name, "rule": self.rule, "stuck": list(self.stuck)}
        caveats = {"warnings": [*map(english, self.warnings)], "assumptions": [*map(english, self.assumptions)]}
        return heading | last | {"earlier": earlier} | caveats

    def __repr__(self) -> str:
        failures = ", ".join(course.element for course in self.courses)
        return f"<Explanation of {failures}: steps {len(self.steps)}, loads interrupted {len(self.loads)}>"
