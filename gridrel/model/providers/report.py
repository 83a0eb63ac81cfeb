"""What a model has to show, as plain data. Laying it out and drawing it is done elsewhere."""

from collections.abc import Sequence
from typing import Literal, NamedTuple


class Value(NamedTuple):
    key: str
    """Its name in JSON, unique in the report, with its unit: `design_wear_h`."""
    meaning: str
    value: float | None
    unit: str = ""


class Values(NamedTuple):
    title: str
    values: Sequence[Value]
    notes: Sequence[str] = ()


class Trace(NamedTuple):
    """Bars have one more x than y: their edges. A mark is a vertical line at each x, and has no y."""

    label: str
    x: Sequence[float]
    y: Sequence[float] = ()
    style: Literal["line", "points", "bars", "mark"] = "line"


class Plot(NamedTuple):
    title: str
    x_label: str
    y_label: str
    traces: Sequence[Trace]
    log_x: bool = False
    log_y: bool = False


class ModelReport(NamedTuple):
    sections: Sequence[Values]
    plots: Sequence[Plot]
