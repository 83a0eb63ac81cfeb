"""The intermediate and final figures of each method."""

import math
import sys
from collections.abc import Iterator, Sequence

from gridrel.components.motor.analytic import analyse, share_of
from gridrel.components.motor.expected import expected_hazard
from gridrel.components.motor.fleet import simulate
from gridrel.components.motor.moments import ORDERS, WEARS
from gridrel.components.motor.parameters import MotorParameters
from gridrel.components.motor.wear_law import fit_wear_law
from gridrel.language import term, tr
from gridrel.model.providers.report import Value, Values

_WEAR_TITLES = {
    "heating": tr("Wear in heating, V1"),
    "cooling": tr("Wear in cooling, V2"),
    "total": tr("Total wear, V1 + V2"),
}
_COUNTING_NAMES = {"erlang": tr("Erlang's loss formula"), "poisson": tr("the Poisson tail")}


def analytic_figures(motor: MotorParameters) -> Iterator[Values]:
    analysis = analyse(motor)
    for wear in WEARS:
        values = list(_wear_values(wear, analysis.moments.of_wear[wear], motor.confidence))
        if wear == "total":
            values.append(
                Value("mixed_moment_h2", tr("ν12, the mixed moment of V1 and V2"), _exp(analysis.moments.mixed), "h²")
            )
        yield _section(_WEAR_TITLES[wear], values)

    log_wear_h = analysis.log_design_wear_h
    borne_sd = _exp(math.log(motor.life_sd) - log_wear_h) if motor.life_sd else 0.0
    other = "poisson" if motor.counting == "erlang" else "erlang"
    share, other_share = (share_of(analysis.wear_hazards[name]) for name in (motor.counting, other))
    yield _section(
        tr("Failure by accumulated wear"),
        [
            Value(
                "expected_emergencies", tr("Λ, emergencies in the service life"), motor.emergency_kinds()[0].expected
            ),
            Value("design_wear_h", tr("Δr, design wear ({wear})", wear=term(motor.wear)), _exp(log_wear_h), "h"),
            Value("borne_mean", tr("n̄, emergencies that a motor bears"), _exp(math.log(motor.life_mean) - log_wear_h)),
            Value("borne_sd", tr("σn, their standard deviation"), borne_sd),
            Value(
                "share_worn_out",
                tr("A′, share worn out, by {counting_names}", counting_names=_COUNTING_NAMES[motor.counting]),
                share,
            ),
            Value(
                f"share_worn_out_{other}",
                tr("for comparison, A′ by {counting_names}", counting_names=_COUNTING_NAMES[other]),
                other_share,
            ),
        ],
    )
    yield _section(
        tr("Failure by one long emergency"),
        [
            Value("outlasts_limit", tr("p″, chance that an emergency outlasts limit-time"), analysis.outlasts_limit),
            Value("share_destroyed", tr("A″, share destroyed"), share_of(analysis.limit_hazard)),
        ],
    )
    expected = expected_hazard(motor)
    yield _section(
        tr("Result"),
        [
            Value("share_failed", tr("A, design share that fails in the service life"), share_of(analysis.hazard)),
            Value("expected_share_failed", tr("expected share"), share_of(expected)),
            Value("rate_per_yr", tr("design rate, at every age"), analysis.hazard / motor.period, "/yr"),
            Value(
                "expected_rate_per_yr", tr("expected rate, mean over the service life"), expected / motor.period, "/yr"
            ),
        ],
        tr(
            "Studies use the design rate, which charges every emergency the design wear. The expected figures charge"
            " each its own wear. They are good to about 1 % for Λ up to 200, and rougher above."
        ),
    )


def _wear_values(wear: str, log_moments: Sequence[float], confidence: float) -> Iterator[Value]:
    law = fit_wear_law(*log_moments[:2])
    for order, log_moment, unit in zip(ORDERS, log_moments, ("h", "h²", "h³", "h⁴"), strict=True):
        key = f"moment_{order}_h{order if order > 1 else ''}"
        yield Value(f"{wear}_{key}", f"ν{order}", _exp(log_moment), unit)
        if order > 2:
            yield Value(
                f"{wear}_law_{key}", tr("ν{order} of the fitted law", order=order), _exp(law.log_moment(order)), unit
            )
    yield Value(f"{wear}_law_m", tr("m of the fitted law"), law.shape)
    yield Value(f"{wear}_law_x0", tr("x0 of the fitted law"), _exp(law.log_x0))
    yield Value(
        f"{wear}_quantile_h",
        tr("its {confidence} quantile", confidence=confidence),
        _exp(law.log_quantile(confidence)),
        "h",
    )


def fleet_figures(motor: MotorParameters, age_yr: float) -> Iterator[Values]:
    fleet, emergencies = simulate(motor), motor.emergency_kinds()
    for index, emergency in enumerate(emergencies):
        prefix = f"kind_{index + 1}_" if len(emergencies) > 1 else ""
        ruined_at_once = fleet.share_bearing(index, -math.inf, 1)
        values = [
            Value(f"{prefix}expected_emergencies", tr("Λ, emergencies in the service life"), emergency.expected),
            Value(f"{prefix}share_n_up_to_1", tr("share with n = life / wear ≤ 1"), ruined_at_once),
            Value(f"{prefix}share_n_up_to_16", tr("share with 1 < n ≤ 16"), fleet.share_bearing(index, 1, 16)),
            Value(f"{prefix}share_n_above_16", tr("share with n > 16"), fleet.share_bearing(index, 16, math.inf)),
            Value(
                f"{prefix}share_failed_at_once",
                tr("P′(1)·(1 − e^−Λ), share that one such emergency ruins"),
                ruined_at_once * share_of(emergency.expected),
            ),
        ]
        yield _section(
            tr("Emergencies: {name}", name=emergency.name) if prefix or motor.kinds else tr("Emergencies"), values
        )
    year = age_yr, age_yr + 1
    yield _section(
        tr("Result"),
        [
            Value("motors", tr("motors simulated"), motor.motors),
            Value("share_failed", tr("Q, share that fails in the service life"), fleet.failed(motor.period)),
            Value("share_failed_error", tr("standard error of Q"), fleet.failed_error(motor.period)),
            Value("mean_rate_per_yr", tr("mean rate over the service life"), fleet.rate(0, motor.period), "/yr"),
            Value("rate_per_yr", tr("failure rate in the study year"), fleet.rate(*year), "/yr"),
            Value("rate_error_per_yr", tr("standard error of that rate"), fleet.rate_error(*year), "/yr"),
        ],
        tr(
            "The seed is {seed}. The standard error is that of sampling alone, not of the model or its data.",
            seed=motor.seed,
        ),
    )


def _exp(logarithm: float) -> float:
    return math.exp(logarithm) if logarithm < math.log(sys.float_info.max) else math.inf


def _section(title: str, values: list[Value], *notes: str) -> Values:
    shown = [value._replace(value=None) if value.value == math.inf else value for value in values]
    if shown != values:
        notes += (tr("A figure without a value is infinite, or too large to hold."),)
    return Values(title, shown, notes)
