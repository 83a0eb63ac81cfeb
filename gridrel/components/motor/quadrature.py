"""Adaptive integration of several positive functions at once, given and returned as logarithms."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from gridrel.components.motor.heating import Floats

_ORDER = 32
_TOLERANCE = 1e-10
_MOST_ROUNDS = 60
_MOST_PANELS = 2000


class LogIntegrals(NamedTuple):
    values: Floats
    errors: Floats


def _clenshaw_curtis_weights(order: int) -> Floats:
    """For the interval from 0 to 1."""
    degrees = np.arange(order + 1)
    integrals = [0.0 if degree % 2 else 1 / (1 - degree**2) for degree in degrees]
    return np.asarray(np.linalg.solve(np.cos(np.outer(degrees, degrees) * np.pi / order), integrals), dtype=float)


# The nodes include a panel's ends, so a steep peak just inside one cannot hide from it.
_NODES = (1 - np.cos(np.arange(_ORDER + 1) * np.pi / _ORDER)) / 2
_FINE = _clenshaw_curtis_weights(_ORDER)
_COARSE = _clenshaw_curtis_weights(_ORDER // 2)


def log_integrals(log_functions: Callable[[Floats], Floats], edges: Floats) -> LogIntegrals:
    """`log_functions` gives a row for each function. The sorted `edges` are the bounds and the first panels."""
    starts, ends = edges[:-1], edges[1:]
    values, errors = _on_panels(log_functions, starts, ends)
    for _ in range(_MOST_ROUNDS):
        totals = np.logaddexp.reduce(values, axis=1, keepdims=True)
        # A large logarithm is itself rounded, which no finer panel mends.
        tolerance = _TOLERANCE + 1e-14 * np.abs(np.nan_to_num(totals, neginf=0.0))
        middles = (starts + ends) / 2
        rough = (errors > totals + np.log(tolerance)).any(axis=0) & (starts < middles) & (middles < ends)
        if not rough.any() or len(starts) > _MOST_PANELS:
            break
        new_starts, new_ends = np.append(starts[rough], middles[rough]), np.append(middles[rough], ends[rough])
        new_values, new_errors = _on_panels(log_functions, new_starts, new_ends)
        starts, ends = np.append(starts[~rough], new_starts), np.append(ends[~rough], new_ends)
        values, errors = np.hstack([values[:, ~rough], new_values]), np.hstack([errors[:, ~rough], new_errors])
    return LogIntegrals(np.logaddexp.reduce(values, axis=1), np.logaddexp.reduce(errors, axis=1))


def _on_panels(log_functions: Callable[[Floats], Floats], starts: Floats, ends: Floats) -> LogIntegrals:
    widths = ends - starts
    points = starts[:, None] + np.outer(widths, _NODES)
    logs = log_functions(points.ravel()).reshape(-1, *points.shape)
    highest = np.nan_to_num(logs.max(axis=2), neginf=0.0)
    scaled = np.exp(logs - highest[..., None])
    fine, coarse = scaled @ _FINE, scaled[..., ::2] @ _COARSE
    log_scale = highest + np.log(widths)
    with np.errstate(divide="ignore"):
        return LogIntegrals(log_scale + np.log(fine), log_scale + np.log(np.abs(fine - coarse)))
