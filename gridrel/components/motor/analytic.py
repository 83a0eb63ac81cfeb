"""The analytic method: a motor fails by accumulated wear, or by one emergency that outlasts the limit."""

import math
from functools import lru_cache
from typing import NamedTuple

from gridrel.components.motor.counting import wear_out_hazard
from gridrel.components.motor.duration import Duration
from gridrel.components.motor.moments import LogMoments, log_wear_moments
from gridrel.components.motor.parameters import MotorParameters
from gridrel.components.motor.wear_law import fit_wear_law


class Analysis(NamedTuple):
    """A hazard is −ln(1 − share) over the service life, so hazards add where shares do not."""

    moments: LogMoments
    log_design_wear_h: float
    wear_hazards: dict[str, float]
    """Of A′, by each way of counting."""
    outlasts_limit: float
    """p″."""
    limit_hazard: float
    hazard: float


def share_of(hazard: float) -> float:
    return -math.expm1(-hazard)


@lru_cache(maxsize=4096)
def analyse(motor: MotorParameters) -> Analysis:
    [emergency] = motor.emergency_kinds()
    duration = Duration(emergency.trip_mean_s, emergency.trip_sd_s, motor.operator_scale)
    moments = log_wear_moments(emergency.heating, duration, motor.limit_time)
    log_wear_h = fit_wear_law(*moments.of_wear[motor.wear][:2]).log_quantile(motor.confidence)
    wear_hazards = {
        counting: wear_out_hazard(emergency.expected, counting, log_wear_h, motor.life_mean, motor.life_sd)
        for counting in ("erlang", "poisson")
    }
    log_outlasts, log_ends = duration.log_outlasts_and_ends(motor.limit_time)
    limit_hazard = emergency.expected * abs(log_ends) if emergency.expected else 0.0
    hazard = wear_hazards[motor.counting] + limit_hazard
    return Analysis(moments, log_wear_h, wear_hazards, math.exp(log_outlasts), limit_hazard, hazard)
