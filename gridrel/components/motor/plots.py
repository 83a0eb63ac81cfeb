"""The pictures of each method, as data."""

import math
from collections.abc import Iterator

import numpy as np
from scipy.special import ndtr

from gridrel.components.motor.analytic import analyse, share_of
from gridrel.components.motor.fleet import HISTOGRAM_EDGES, simulate
from gridrel.components.motor.parameters import MotorParameters
from gridrel.language import compose, tr
from gridrel.model.providers.report import Plot, Trace

_SETTING_FACTORS = tuple(eighths / 8 for eighths in range(2, 17))
_SWEEP_DRAWS = 400_000
_SWEEP_TITLE = tr("Failed share against the protection's setting")
_FAILED = tr("share that fails in the service life")
_MOST_BARS = 40


def analytic_plots(motor: MotorParameters) -> Iterator[Plot]:
    [stated_s] = motor.trip_mean
    settings_s = [factor * stated_s for factor in _SETTING_FACTORS]
    analyses = [analyse(motor.with_changes(trip_mean=(setting,))) for setting in settings_s]
    traces = [
        Trace(tr("A, the design share"), settings_s, [share_of(each.hazard) for each in analyses]),
        Trace(tr("A′, worn out"), settings_s, [share_of(each.wear_hazards[motor.counting]) for each in analyses]),
        Trace(tr("A″, destroyed at once"), settings_s, [share_of(each.limit_hazard) for each in analyses]),
        Trace(tr("stated setting"), [stated_s], style="mark"),
    ]
    yield Plot(_SWEEP_TITLE, tr("mean trip time, s"), _FAILED, traces)
    log_wear_h = analyse(motor).log_design_wear_h
    # Past this there is next to no wear, or the motor's whole life is a speck of it: nothing to draw.
    if abs(log_wear_h) < 200:
        yield _normal_histogram(motor, math.exp(log_wear_h))


def _normal_histogram(motor: MotorParameters, wear_h: float) -> Plot:
    mean, sd = motor.life_mean / wear_h, max(motor.life_sd, 1e-9 * motor.life_mean) / wear_h
    first, last = math.floor(max(mean - 4 * sd, 0)), math.ceil(mean + 4 * sd)
    step = max(-((first - last) // _MOST_BARS), 1)
    edges = [float(edge) for edge in range(first, max(last, first + 1) + step, step)]
    shares = np.diff(ndtr((np.array(edges) - mean) / sd)).tolist()
    traces = [
        Trace(tr("normal law"), edges, shares, "bars"),
        Trace(tr("Λ, emergencies expected"), [motor.emergency_kinds()[0].expected], style="mark"),
    ]
    return Plot(tr("Emergencies that a motor bears"), tr("n = life / design wear"), tr("share of motors"), traces)


def fleet_plots(motor: MotorParameters) -> Iterator[Plot]:
    yield _fleet_sweep(motor)
    emergencies = motor.emergency_kinds()
    for emergency, shares in zip(emergencies, simulate(motor).histograms, strict=True):
        subject = compose(": {}", emergency.name) if len(emergencies) > 1 else ""
        traces = [
            Trace("", HISTOGRAM_EDGES.tolist(), shares.tolist(), "bars"),
            Trace("n = 1", [1.0], style="mark"),
        ]
        x_label = tr("n = life / wear (the outer bars include all beyond them)")
        yield Plot(
            tr("Emergencies that a motor bears{subject}", subject=subject),
            x_label,
            tr("share of motors"),
            traces,
            log_x=True,
        )


def _fleet_sweep(motor: MotorParameters) -> Plot:
    """Each kind's setting is varied alone. Every point has the same seed, and so the same motors."""
    emergencies = motor.emergency_kinds()
    smaller = motor.with_changes(motors=min(motor.motors, round(_SWEEP_DRAWS // len(emergencies) ** 2, -3)))
    stated_s = tuple(emergency.trip_mean_s for emergency in emergencies)
    several = len(emergencies) > 1
    traces = []
    for index, emergency in enumerate(emergencies):
        settings_s = [factor * stated_s[index] for factor in _SETTING_FACTORS]
        changed = ((*stated_s[:index], setting, *stated_s[index + 1 :]) for setting in settings_s)
        shares = [simulate(smaller.with_changes(trip_mean=means)).failed(motor.period) for means in changed]
        traces.append(Trace(emergency.name, _SETTING_FACTORS, shares) if several else Trace("Q", settings_s, shares))
    traces.append(Trace(tr("stated setting"), [1.0] if several else stated_s, style="mark"))
    x_label = tr("one kind's mean trip time, as a multiple of the stated one") if several else tr("mean trip time, s")
    return Plot(_SWEEP_TITLE, x_label, tr("share that fails, of {motors} motors", motors=smaller.motors), traces)
