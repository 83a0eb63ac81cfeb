"""The law of each ageing part, from parameters that have passed the checks."""

import math
from functools import lru_cache
from typing import NamedTuple

from gridrel.components.generator.duty import duty_wear_rate, stated_duty
from gridrel.components.generator.insulation import ageing_pace
from gridrel.components.generator.parameters import GeneratorParameters
from gridrel.components.generator.part import PART_NAMES, Part
from gridrel.components.generator.sudden import sudden_rates
from gridrel.components.generator.wear import FallingWear, GrowingWear, WearLaw
from gridrel.components.laws import Competing, GammaLaw, Law, LifeLaw, NormalLaw, Paced, WeibullLaw, exp_or_inf, renewed


class PartLife(NamedTuple):
    prefix: str
    law: LifeLaw
    replacement_interval: float | None

    @property
    def in_service(self) -> Law:
        return renewed(self.law, self.replacement_interval)


@lru_cache(maxsize=1024)
def part_lives(model: GeneratorParameters) -> tuple[PartLife, ...]:
    lives = []
    for prefix in PART_NAMES:
        part = model.part(prefix)
        if vars(part):
            law = _wear_law(model, prefix, part) if part.has("wear_limit") else _stated_law(part)
            if prefix == "insulation":
                law = Paced(law, ageing_pace(model))
            lives.append(PartLife(prefix, law, part.replacement_interval))
    return tuple(lives)


def whole_law(model: GeneratorParameters) -> Competing:
    """Every failure of the generator, against its running hours."""
    return Competing(tuple(life.in_service for life in part_lives(model)), sum(sudden_rates(model).values()))


def weibull_scale(part: Part) -> float:
    if part.has("weibull_scale"):
        return part.weibull_scale
    return exp_or_inf(math.log(part.weibull_beta) / part.weibull_shape)


def _stated_law(part: Part) -> LifeLaw:
    if part.has("weibull_shape"):
        return WeibullLaw(part.weibull_shape, weibull_scale(part))
    if part.has("gamma_shape"):
        return GammaLaw(part.gamma_shape, part.gamma_scale, part.gamma_threshold)
    return NormalLaw(part.life_mean, part.life_sd)


def initial_wear_rate(model: GeneratorParameters, prefix: str) -> float:
    return duty_wear_rate(model, prefix) if stated_duty(model, prefix) else model.part(prefix).wear_rate


def _wear_law(model: GeneratorParameters, prefix: str, part: Part) -> LifeLaw:
    rate, margin = initial_wear_rate(model, prefix), part.wear_limit - part.initial_wear
    if part.has("life_sd"):
        return NormalLaw(margin / rate, part.life_sd)
    allowance = NormalLaw(margin, part.wear_sd)
    if part.has("wear_halving_time"):
        return WearLaw(FallingWear(rate, part.wear_halving_time), allowance)
    return WearLaw(GrowingWear(rate, part.wear_growth if part.has("wear_growth") else 0.0), allowance)
