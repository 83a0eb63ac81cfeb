"""A drawing at the coordinates of the buses."""

from typing import NamedTuple

from gridrel.report.diagram.colours import Scale
from gridrel.report.scene import Scene
from gridrel.results.result import Result


class Plan(NamedTuple):
    body: Scene
    complete: bool
    notes: list[str]


def draw_plan(result: Result, scale: Scale) -> Plan | None:
    return None
