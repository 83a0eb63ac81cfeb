"""The figures that the cable model reports."""

import math

from gridrel.components.cable.kinds import ZERO_CELSIUS_K
from gridrel.components.cable.life_law import exp_or_inf
from gridrel.components.cable.service import Service
from gridrel.components.cable.stress import NORMAL_REACH, Fluctuating
from gridrel.language import tr, trc
from gridrel.model.providers.report import Value, Values

_QUANTILES_PERCENT = (5, 50, 95)


def nominal_point(service: Service) -> Values:
    law, field, temperature = service.law, service.field.nominal, service.temperature.nominal
    values = [
        Value("field_kv_per_mm", tr("mean field E"), field, "kV/mm"),
        Value("temperature_c", tr("mean temperature T"), temperature - ZERO_CELSIUS_K, "°C"),
        Value("endurance_exponent", tr("endurance exponent n0 − b·cT"), float(law.endurance_at(temperature))),
        _life("nominal_life_yr", tr("life τ at this point"), service.log_nominal_life()),
    ]
    notes = []
    if service.field.high <= law.threshold_field:
        notes.append(
            tr(
                "The field never passes the threshold of {threshold_field:g} kV/mm, so only heat counts.",
                threshold_field=law.threshold_field,
            )
        )
    return _section(tr("At the nominal point"), values, notes)


def life_distribution(service: Service, fire_safe_share: float, share_is_default: bool) -> Values:
    worst, best = service.log_life_range()
    term = tr("fire-safe service term, the {fire_safe_share:g} % quantile", fire_safe_share=100 * fire_safe_share)
    values = [
        _life("mean_life_yr", trc("life", "mean"), service.log_mean_life()),
        _life("worst_life_yr", tr("worst case"), worst),
        _life("fire_safe_term_yr", term, service.log_quantile(fire_safe_share)),
        *(
            _life(f"life_p{p:02}_yr", tr("{p} % quantile", p=p), service.log_quantile(p / 100))
            for p in _QUANTILES_PERCENT
        ),
        _life("best_life_yr", tr("best case"), best),
    ]
    notes = [
        tr("These cover the spread of field and temperature, not the Weibull scatter between one cable and another.")
    ]
    if share_is_default:
        notes.append(tr("The level of the fire-safe quantile is assumed, not from a standard; set fire-safe-share."))
    if any(isinstance(stress, Fluctuating) and stress.normal for stress in (service.field, service.temperature)):
        notes.append(
            tr(
                "The worst and best cases are where the normal law is cut: {normal_reach:g} standard deviations.",
                normal_reach=NORMAL_REACH,
            )
        )
    return _section(tr("Life τ over the stresses in service"), values, notes)


def accumulated_damage(log_damage_life: float, age_yr: float, hazard: float, hazard_a_year_on: float) -> Values:
    rate = hazard_a_year_on - hazard if hazard_a_year_on < math.inf else math.inf
    values = [
        _life("damage_life_yr", tr("life under accumulated damage α"), log_damage_life),
        Value("cumulative_hazard_per_km", tr("cumulative hazard H at age {age_yr:g}", age_yr=age_yr), hazard, "/km"),
        Value("rate_per_km_yr", tr("failure rate in the study year"), rate, "/km/yr"),
    ]
    return _section(tr("Accumulated damage"), values, [])


def _life(key: str, meaning: str, log_life: float) -> Value:
    return Value(key, meaning, exp_or_inf(log_life), "yr")


def _section(title: str, values: list[Value], notes: list[str]) -> Values:
    if any(value.value == math.inf for value in values):
        values = [value._replace(value=None) if value.value == math.inf else value for value in values]
        notes = [*notes, tr("A figure that is left out is above 1e308.")]
    return Values(title, values, notes)
