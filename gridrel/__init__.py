"""How often each bus of a supply scheme loses power, for how long, and why.

The names in `__all__` are the public interface. Every module below this one is private.
"""

from gridrel.formats import load, save
from gridrel.formats.examples import example
from gridrel.model.blocks.records import Block, Placement
from gridrel.model.elements import (
    Breaker,
    Bus,
    Cable,
    Chain,
    CommonCause,
    Disconnector,
    Fuse,
    Generator,
    Line,
    Link,
    Load,
    LoadLevel,
    Motor,
    Reactor,
    Recloser,
    Source,
    Transformer,
    Type,
    Ups,
)
from gridrel.model.network import Network
from gridrel.model.problems import InputError
from gridrel.model.providers.protocol import Provider
from gridrel.model.providers.registry import provider
from gridrel.report.publishing import draw, write_report
from gridrel.report.tables import notebook as _notebook  # noqa: F401 (it registers how results show there)
from gridrel.results.result import Result
from gridrel.studies.analysis import analyze
from gridrel.studies.calibrating.study import calibrate
from gridrel.studies.comparison import compare
from gridrel.studies.explaining.study import explain
from gridrel.studies.forecast import forecast
from gridrel.studies.formula import formula
from gridrel.studies.history import history
from gridrel.studies.importance import importance
from gridrel.studies.planning.study import plan
from gridrel.studies.prepared.study import prepare
from gridrel.studies.simulation import simulate
from gridrel.version import __version__

__all__ = [
    "Block",
    "Breaker",
    "Bus",
    "Cable",
    "Chain",
    "CommonCause",
    "Disconnector",
    "Fuse",
    "Generator",
    "InputError",
    "Line",
    "Link",
    "Load",
    "LoadLevel",
    "Motor",
    "Network",
    "Placement",
    "Provider",
    "Reactor",
    "Recloser",
    "Result",
    "Source",
    "Transformer",
    "Type",
    "Ups",
    "__version__",
    "analyze",
    "calibrate",
    "compare",
    "draw",
    "example",
    "explain",
    "forecast",
    "formula",
    "history",
    "importance",
    "load",
    "plan",
    "prepare",
    "provider",
    "save",
    "simulate",
    "write_report",
]
