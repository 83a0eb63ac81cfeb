"""From a network to a result."""

from collections.abc import Iterable

from gridrel.methods.caveats import assumptions_about, warnings_about
from gridrel.methods.cutsets.study import CutSetStudy
from gridrel.model.lookup import live_buses
from gridrel.model.network import Network
from gridrel.model.problems import InputError, Problem
from gridrel.results.result import Result, make_result

METHODS = ("cutsets",)


def analyze(
    network: Network, *, method: str = "cutsets", overlap: int = 2, buses: Iterable[str] | None = None
) -> Result:
    """The reliability of every bus and load of a network, and of the system.

    With `overlap=1`, two failures at once are left out; a failure with a stuck switch still counts. `buses` narrows
    the result to some buses and their loads.

    >>> import gridrel
    >>> result = gridrel.analyze(gridrel.example("rbts-bus2"), overlap=1)
    >>> round(result.system.saifi, 3)
    0.248
    """
    if not isinstance(network, Network):
        raise TypeError(f"analyze needs a Network, not {type(network).__name__}; read a file with gridrel.load")
    problems = []
    if method not in METHODS:
        problems.append(Problem(f"there is no method {method!r}", f"use {' or '.join(METHODS)}"))
    if overlap not in (1, 2):
        problems.append(Problem(f"overlap is {overlap!r}", "use 1 or 2"))
    if problems:
        raise InputError(*problems)
    only = None if buses is None else live_buses(network, [buses] if isinstance(buses, str) else buses)
    study = CutSetStudy(network, overlap)
    return make_result(
        network,
        method,
        overlap,
        study.indices(),
        only=only,
        warnings=warnings_about(network),
        assumptions=assumptions_about(network),
        cut_sets_of=study.cut_sets,
    )
