"""The moments of one emergency's wear, over the emergencies that end before the limit."""

import math
from functools import partial
from typing import NamedTuple

import numpy as np

from gridrel.components.motor.duration import Duration
from gridrel.components.motor.heating import Floats, Heating
from gridrel.components.motor.quadrature import log_integrals

ORDERS = (1, 2, 3, 4)
WEARS = ("heating", "cooling", "total")


class LogMoments(NamedTuple):
    of_wear: dict[str, list[float]]
    """ln ν1 … ln ν4 of each of WEARS."""
    mixed: float
    relative_error: float
    """The quadrature's own estimate, for the worst of the moments."""


def log_wear_moments(heating: Heating, duration: Duration, limit_s: float) -> LogMoments:
    mean_s = duration.trip_mean_s
    end_s = limit_s if duration.trip_sd_s else min(limit_s, mean_s)
    # Time is counted from zero at first and from the mean later, so that fine detail near either is not rounded away.
    stretches = [(0.0, 0.0, min(mean_s / 2, end_s)), (mean_s, mean_s / 2, end_s)]
    parts = [
        log_integrals(
            partial(_log_integrands, heating, duration, origin), _edges(heating, duration, origin, start, end)
        )
        for origin, start, end in stretches
        if start - origin < end - origin
    ]
    values = np.logaddexp.reduce([part.values for part in parts])
    errors = np.logaddexp.reduce([part.errors for part in parts])
    if not duration.trip_sd_s and mean_s < limit_s:
        values = np.logaddexp(values, _log_powers(heating, np.array([mean_s]))[:, 0] + duration.log_unnoticed(mean_s))
    relative_error = math.exp(min(0.0, (errors - np.nan_to_num(values, neginf=0.0)).max()))
    of_wear = dict(zip(WEARS, values[:-1].reshape(len(WEARS), -1).tolist(), strict=True))
    return LogMoments(of_wear, float(values[-1]), relative_error)


def _log_powers(heating: Heating, time_s: Floats) -> Floats:
    while_heating, while_cooling = heating.log_heating_wear(time_s), heating.log_cooling_wear(time_s)
    wears = while_heating, while_cooling, np.logaddexp(while_heating, while_cooling)
    return np.array([*(order * wear for wear in wears for order in ORDERS), while_heating + while_cooling])


def _log_integrands(heating: Heating, duration: Duration, origin_s: float, offsets_s: Floats) -> Floats:
    time_s = origin_s + offsets_s
    return _log_powers(heating, time_s) + duration.log_density(time_s, origin_s - duration.trip_mean_s + offsets_s)


def _edges(heating: Heating, duration: Duration, origin_s: float, start_s: float, end_s: float) -> Floats:
    """Panels that widen away from the peak of each law, as offsets from the origin."""
    edges = [np.array([start_s, end_s, heating.peak_time_s]) - origin_s]
    peaks = (0.0, duration.operator_scale_s), (duration.trip_mean_s, duration.trip_sd_s and duration.width_s)
    for centre_s, width_s in peaks:
        if width_s:
            steps = width_s * 4.0 ** np.arange(64)
            edges.append(centre_s - origin_s + np.concatenate([-steps, [0.0], steps]))
    return np.unique(np.clip(np.concatenate(edges), start_s - origin_s, end_s - origin_s))
