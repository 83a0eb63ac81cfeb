"""The cable model's parameters, their checks, and the hazard that follows from them."""

import math
from collections.abc import Iterator, Mapping
from functools import lru_cache
from typing import ClassVar

from gridrel.components.cable import figures, kinds
from gridrel.components.cable.kinds import ZERO_CELSIUS_K, Percent
from gridrel.components.cable.life_law import LifeLaw, exp_or_inf
from gridrel.components.cable.plots import life_plots
from gridrel.components.cable.service import Service
from gridrel.components.cable.stress import NORMAL_REACH, Listed, Stress, around
from gridrel.language import compose, term, tr, with_advice
from gridrel.model.fields import attribute
from gridrel.model.problems import join_words
from gridrel.model.providers.protocol import Model
from gridrel.model.providers.report import ModelReport
from gridrel.model.units import Choice, Several, time_in

_XLPE_CONSTANTS = ("activation", "synergy", "endurance", "threshold_field", "reference_temperature")
_ASSUMED = ("design_life", "design_temperature", "shape")
_TEMPERATURES = ("temperature", "temperature_series", "reference_temperature", "design_temperature")
# Too hot for a cable in service, yet below any ambient temperature in kelvins.
_SUSPECT_CELSIUS = 200.0


class CableAgeing(Model):
    """Electrothermal ageing of cable insulation, under a field and a temperature that may fluctuate."""

    name: ClassVar[str] = "cable-ageing"
    table_columns: ClassVar[Mapping[str, str]] = {"field": "field_series", "temperature": "temperature_series"}

    field: float | None = attribute("field", kinds.FIELD, tr("electric field in the insulation, E"), default=None)
    temperature: float | None = attribute(
        "temperature", kinds.TEMPERATURE, tr("temperature of the insulation, T"), default=None
    )
    field_swing: float = attribute(
        "field-swing", kinds.FIELD_SWING, tr("fluctuation of the field, as a fraction or percentage of it"), default=0.0
    )
    temperature_swing: float | Percent = attribute(
        "temperature-swing",
        kinds.TEMPERATURE_SWING,
        tr("fluctuation of the temperature, in kelvins or as a percentage of the absolute temperature"),
        default=0.0,
    )
    swing_law: str = attribute(
        "swing-law",
        Choice(("uniform", "normal")),
        tr("a swing is the half-width of a uniform law, or the standard deviation of a normal one"),
        default="uniform",
    )
    field_series: tuple[float, ...] | None = attribute(
        "field-series", Several(kinds.FIELD), tr("fields at equal steps of time, in place of field"), default=None
    )
    temperature_series: tuple[float, ...] | None = attribute(
        "temperature-series",
        Several(kinds.TEMPERATURE),
        tr("temperatures at equal steps of time, in place of temperature"),
        default=None,
    )
    activation: float = attribute(
        "activation", kinds.COEFFICIENT_K, tr("activation energy over Boltzmann's constant, B"), default=12430.0
    )
    synergy: float = attribute(
        "synergy", kinds.COEFFICIENT_K, tr("how fast the endurance exponent falls with heat, b"), default=4420.0
    )
    endurance: float = attribute(
        "endurance", kinds.EXPONENT, tr("voltage endurance exponent at the reference temperature, n0"), default=15.0
    )
    threshold_field: float = attribute(
        "threshold-field", kinds.THRESHOLD_FIELD, tr("field below which only heat ages the insulation, E0"), default=5.0
    )
    reference_temperature: float = attribute(
        "reference-temperature", kinds.TEMPERATURE, tr("temperature at which the exponent is n0, T0"), default=19.85
    )
    design_life: float = attribute(
        "design-life", time_in("yr", "30"), tr("life at the design temperature and the threshold field"), default=30.0
    )
    design_temperature: float = attribute(
        "design-temperature", kinds.TEMPERATURE, tr("temperature at which the design life holds"), default=90.0
    )
    shape: float = attribute("shape", kinds.SHAPE, tr("Weibull shape of the life of one kilometre, β"), default=2.0)
    fire_safe_share: float = attribute(
        "fire-safe-share", kinds.LOW_SHARE, tr("the quantile of life that is the fire-safe service term"), default=0.01
    )

    def problems(self) -> Iterator[tuple[str, str]]:
        stated = vars(self)
        for stress in ("field", "temperature"):
            series = f"{stress}-series"
            if f"{stress}_series" not in stated:
                for fault, remedy in self.missing(stress):
                    yield (
                        fault,
                        tr(
                            "{remedy}; or give {series}, or a table with a column '{stress}'",
                            remedy=remedy,
                            series=series,
                            stress=stress,
                        ),
                    )
                continue
            if stress in stated:
                yield (
                    tr("{stress} and {series} (or a table's column) are both given", stress=stress, series=series),
                    tr("keep one of them"),
                )
            if f"{stress}_swing" in stated:
                yield (
                    tr("{stress}-swing is not used with {series}", stress=stress, series=series),
                    tr("remove it: the series holds the fluctuation"),
                )
        if "swing_law" in stated and not stated.keys() & {"field_swing", "temperature_swing"}:
            yield tr("swing-law is not used without a swing"), tr("add field-swing or temperature-swing, or remove it")
        fields, temperatures = self.field_series, self.temperature_series
        if fields and temperatures and len(fields) != len(temperatures):
            yield (
                tr(
                    "field-series and temperature-series differ in length: {count} and {count2}",
                    count=len(fields),
                    count2=len(temperatures),
                ),
                tr("give both at the same moments"),
            )
        if self.temperature is not None and _temperature_of(self).low <= 0:
            normal = self.swing_law == "normal"
            within = tr(" within {normal_reach:g} standard deviations", normal_reach=NORMAL_REACH) if normal else ""
            limit = (self.temperature + ZERO_CELSIUS_K) / (NORMAL_REACH if normal else 1)
            yield (
                tr("temperature-swing reaches absolute zero{within}", within=within),
                tr("give a swing below {limit:.4g} K", limit=limit),
            )

    def cumulative_hazard(self, age_yr: float, /) -> float:
        """H of one kilometre."""
        return exp_or_inf(self.shape * (math.log(age_yr) - _log_damage_life(self))) if age_yr > 0 else 0.0

    @property
    def per_km(self) -> bool:
        return True

    @property
    def wear_life_yr(self) -> float:
        """α, the life under accumulated damage."""
        return exp_or_inf(_log_damage_life(self))

    def assumptions(self) -> list[str]:
        sentences = []
        if constants := self._defaults_in_use(_XLPE_CONSTANTS):
            sentences.append(
                tr("The cable's life rests on illustrative values for XLPE: {constants}.", constants=constants)
            )
        if assumed := self._defaults_in_use(_ASSUMED):
            sentences.append(tr("The cable's life rests on assumed values: {assumed}.", assumed=assumed))
        return sentences

    def warnings(self) -> list[str]:
        return list(self._range_warnings())

    def report(self, age_yr: float) -> ModelReport:
        service = _service_of(self)
        hazards = self.cumulative_hazard(age_yr), self.cumulative_hazard(age_yr + 1)
        sections = (
            figures.nominal_point(service),
            figures.life_distribution(service, self.fire_safe_share, "fire_safe_share" not in vars(self)),
            figures.accumulated_damage(_log_damage_life(self), age_yr, *hazards),
        )
        return ModelReport(sections, life_plots(service, isinstance(self.temperature_swing, Percent)))

    def _defaults_in_use(self, names: tuple[str, ...]) -> str:
        fields = (self.attributes[name] for name in names if name not in vars(self))
        return join_words(
            [compose("{} {:g} {}", f.label, f.default, term(getattr(f.kind, "unit", ""))).rstrip() for f in fields]
        )

    def _range_warnings(self) -> Iterator[str]:
        service = _service_of(self)
        law, (fields, temperatures) = service.law, service.extremes()
        if ((law.endurance_at(temperatures) < 0) & (fields > law.threshold_field)).any():
            yield (
                with_advice(
                    tr(
                        "The life law is out of its range: at the highest temperatures the endurance exponent n0 − b·cT"
                        " is negative, so a stronger field lengthens life. Check endurance, synergy and the"
                        " temperature."
                    )
                )
            )
        if (law.activation_at(fields) < 0).any():
            yield (
                with_advice(
                    tr(
                        "The life law is out of its range: at the highest fields B − b·ln(E/E0) is negative, so heat"
                        " lengthens life. Check activation, synergy and the field."
                    )
                )
            )
        for name in _TEMPERATURES:
            value = getattr(self, name)
            if value is not None and (max(value) if isinstance(value, tuple) else value) > _SUSPECT_CELSIUS:
                yield (
                    with_advice(
                        tr(
                            "The cable's {label} is above {suspect_celsius:g} °C. If it is meant in kelvins, write the"
                            " unit, as in '293 K'.",
                            label=self.attributes[name].label,
                            suspect_celsius=_SUSPECT_CELSIUS,
                        )
                    )
                )


@lru_cache(maxsize=16384)
def _log_damage_life(model: CableAgeing) -> float:
    return _service_of(model).log_damage_life()


def _service_of(model: CableAgeing) -> Service:
    law = LifeLaw(
        activation=model.activation,
        synergy=model.synergy,
        endurance=model.endurance,
        threshold_field=model.threshold_field,
        reference_temperature=model.reference_temperature + ZERO_CELSIUS_K,
        design_life_yr=model.design_life,
        design_temperature=model.design_temperature + ZERO_CELSIUS_K,
    )
    return Service(law, _field_of(model), _temperature_of(model))


def _field_of(model: CableAgeing) -> Stress:
    if model.field is None:
        assert model.field_series
        return Listed(model.field_series)
    return around(model.field, model.field * model.field_swing, model.swing_law == "normal")


def _temperature_of(model: CableAgeing) -> Stress:
    if model.temperature is None:
        assert model.temperature_series
        return Listed(tuple(celsius + ZERO_CELSIUS_K for celsius in model.temperature_series))
    kelvins, swing = model.temperature + ZERO_CELSIUS_K, model.temperature_swing
    swing_k = swing.percent / 100 * kelvins if isinstance(swing, Percent) else swing
    return around(kelvins, swing_k, model.swing_law == "normal")
