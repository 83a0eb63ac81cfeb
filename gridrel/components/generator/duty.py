"""Wear rates that follow from how a generator is built and run."""

import math

from gridrel.components.generator.parameters import GeneratorParameters

DUTY_FIELDS = {
    "brush": ("brush_spring_factor", "brush_pressure", "ring_radius"),
    "bearing": ("bearing_wear_factor", "bearing_length", "bearing_radius"),
}
"""What the duty of each part needs, besides the speed."""

_SECONDS_PER_HOUR = 3600
_MM_PER_KM = 1e6


def stated_duty(model: GeneratorParameters, prefix: str) -> list[str]:
    return model.stated(*DUTY_FIELDS.get(prefix, ()))


def duty_wear_rate(model: GeneratorParameters, prefix: str) -> float:
    """The depth that a part with a stated duty loses, in mm/h."""
    values: list[float] = [getattr(model, field) for field in ("speed", *DUTY_FIELDS[prefix])]
    return _brush_wear_rate(*values) if prefix == "brush" else _bearing_wear_rate(*values)


def _brush_wear_rate(speed: float, spring_factor: float, pressure: float, ring_radius: float) -> float:
    path_km_per_h = 2 * math.pi * ring_radius / _MM_PER_KM * speed * _SECONDS_PER_HOUR
    return spring_factor * pressure * path_km_per_h


def _bearing_wear_rate(speed: float, wear_factor: float, length: float, radius: float) -> float:
    volume_per_h = wear_factor * speed**2
    return volume_per_h / (length * 2 * math.pi * radius)
