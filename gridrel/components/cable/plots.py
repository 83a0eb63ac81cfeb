"""Life against temperature and against field, with the scatter that the swings give it."""

from typing import Literal

import numpy as np

from gridrel.components.cable.service import Service
from gridrel.components.cable.stress import Fluctuating, Listed, Stress
from gridrel.components.laws import Array
from gridrel.language import compose, joined, tr
from gridrel.model.providers.report import Plot, Trace

_COOLER_K, _HOTTER_K = 20.0, 60.0
_FIELD_HEADROOM = 4 / 3
_POINTS = 1201
_WIDEST_LINEAR_RATIO = 30
# A logarithmic axis overflows well before a float does.
_LARGEST_LOG_LIFE = 230.0


def life_plots(service: Service, temperature_swing_is_relative: bool) -> list[Plot]:
    """Two plots; with swings, four: each at half the swings and at the whole of them."""
    swings = isinstance(service.field, Fluctuating) or isinstance(service.temperature, Fluctuating)
    field, temperature = service.field, service.temperature
    coldest = max(temperature.nominal - _COOLER_K, temperature.nominal / 2)
    temperatures = np.linspace(coldest, temperature.nominal + _HOTTER_K, _POINTS)
    fields = np.linspace(0, _FIELD_HEADROOM * max(field.nominal, service.law.threshold_field), _POINTS)
    return [
        _plot(service, along, sweep, scale, temperature_swing_is_relative)
        for along, sweep in (("temperature", temperatures), ("field", fields))
        for scale in ((0.5, 1.0) if swings else (0.0,))
    ]


def _plot(service: Service, along: str, sweep: Array, scale: float, relative: bool) -> Plot:
    field, temperature = service.field, service.temperature
    if along == "temperature":
        fields, temperatures = np.full_like(sweep, field.nominal), sweep
        title, x_label = tr("Life at {nominal:.4g} kV/mm", nominal=field.nominal), tr("Temperature, K")
        in_service = temperature.nominal
    else:
        fields, temperatures = sweep, np.full_like(sweep, temperature.nominal)
        title, x_label = tr("Life at {nominal:.5g} K", nominal=temperature.nominal), tr("Field, kV/mm")
        in_service = field.nominal
    traces = []
    if scale:
        random = np.random.default_rng(0)
        met_fields = _scattered(field, fields, scale, True, random)
        met_temperatures = _scattered(temperature, temperatures, scale, relative, random)
        possible = met_temperatures > 0
        lives = service.law.log_life(met_fields[possible], met_temperatures[possible])
        traces.append(_trace(tr("with swings"), sweep[possible], lives, "points"))
        swings = _swing_words(field, "E", scale, True), _swing_words(temperature, "T", scale, relative)
        title += tr(", swings: {items}", items=joined(", ", filter(None, swings)))
    if any(isinstance(stress, Listed) and len(stress.values) > 1 for stress in (field, temperature)):
        traces.append(_measured(service, along))
    traces.append(_trace(tr("steady"), sweep, service.law.log_life(fields, temperatures), "line"))
    traces.append(Trace(tr("in service"), (in_service,), style="mark"))
    drawn = [life for trace in traces for life in trace.y]
    wide = bool(drawn) and max(drawn) > _WIDEST_LINEAR_RATIO * min(drawn)
    return Plot(title, x_label, tr("Life τ, years"), traces, log_y=wide)


def _scattered(stress: Stress, centres: Array, scale: float, relative: bool, random: np.random.Generator) -> Array:
    if not isinstance(stress, Fluctuating):
        return centres
    offsets = random.standard_normal(len(centres)) if stress.normal else random.uniform(-1, 1, len(centres))
    swings = stress.swing / stress.nominal * centres if relative else stress.swing
    return np.asarray(centres + scale * swings * offsets)


def _swing_words(stress: Stress, symbol: str, scale: float, relative: bool) -> str:
    if not isinstance(stress, Fluctuating):
        return ""
    amount = (
        compose("{:.3g} %", stress.swing / stress.nominal * 100 * scale)
        if relative
        else compose("{:.3g} K", stress.swing * scale)
    )
    return compose("{} {}{}", symbol, "σ = " if stress.normal else "±", amount)


def _measured(service: Service, along: str) -> Trace:
    """Every row at its own field and temperature. A stress that was not measured is at its nominal value."""
    columns = (s.values if isinstance(s, Listed) else (s.nominal,) for s in (service.field, service.temperature))
    fields, temperatures = np.broadcast_arrays(*columns)
    lives = service.law.log_life(fields, temperatures)
    return _trace(tr("measured rows"), temperatures if along == "temperature" else fields, lives, "points")


def _trace(label: str, x: Array, log_lives: Array, style: Literal["line", "points"]) -> Trace:
    drawable = np.abs(log_lives) < _LARGEST_LOG_LIFE
    return Trace(label, tuple(x[drawable].tolist()), tuple(np.exp(log_lives[drawable]).tolist()), style)
