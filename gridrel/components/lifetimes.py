"""Providers for any element: a constant rate, or a Weibull, normal or gamma life."""

import math
from collections.abc import Callable, Iterator, Mapping
from dataclasses import replace

from gridrel.components.laws import Competing, GammaLaw, Law, LifeLaw, NormalLaw, WeibullLaw, renewed
from gridrel.language import compose, term, tr
from gridrel.model import units
from gridrel.model.fields import attribute
from gridrel.model.providers.protocol import Model
from gridrel.model.providers.report import ModelReport, Plot, Trace, Value, Values
from gridrel.model.units import HOURS_PER_YEAR, Quantity, time_in

# No real time or size is near this, and a quotient of two values in range cannot overflow.
SMALLEST = 1 / units.LARGEST
_HOUR_UNITS = {name: factor for name, factor in units.TIME.factors.items() if factor == 1}

YEARS = replace(time_in("yr", "25 or '40000 h'", above_zero=False), lowest=SMALLEST)
# In hours only: a year could mean one of the calendar or one of running.
RUNNING_HOURS = Quantity("h", "12000", _HOUR_UNITS, lowest=SMALLEST)
HOURS_A_YEAR = replace(RUNNING_HOURS, example="4000", highest=HOURS_PER_YEAR)
WEIBULL_SHAPE = Quantity("", "2.5", lowest=0.01, highest=1000.0)
GAMMA_SHAPE = Quantity("", "6", lowest=0.01, highest=1e5)

_PLOT_STEPS = 400


class _AnyElement(Model):
    per_km: bool = attribute("per-km", units.FLAG, tr("the law is that of one kilometre of the element"), default=False)


class Constant(_AnyElement):
    """A rate that does not change with age."""

    name = "constant"
    rate: float = attribute("rate", units.RATE, tr("failures a year"))

    def problems(self) -> Iterator[tuple[str, str]]:
        return self.missing("rate")

    def cumulative_hazard(self, age_yr: float, /) -> float:
        return self.rate * age_yr

    def report(self, age_yr: float) -> ModelReport:
        law = Competing(constant_rate=self.rate)
        end = max(age_yr + 1, min(3 / self.rate, units.LARGEST) if self.rate else 0.0)
        return ModelReport([study_year(law, age_yr, 1.0, self.per_km)], law_plots({tr("all"): law}, age_yr, end, "yr"))


class _Lifetime(_AnyElement):
    """A life in running time, of which a year is 8760 h."""

    replacement_interval: float | None = attribute(
        "replacement-interval", YEARS, tr("running time between planned replacements"), default=None
    )
    hours_per_year: float = attribute(
        "hours-per-year", HOURS_A_YEAR, tr("running hours a year"), default=HOURS_PER_YEAR
    )

    @property
    def law(self) -> NormalLaw | WeibullLaw | GammaLaw:
        """One life, in years of running."""
        raise NotImplementedError

    @property
    def _running_share(self) -> float:
        return self.hours_per_year / HOURS_PER_YEAR

    def cumulative_hazard(self, age_yr: float, /) -> float:
        return renewed(self.law, self.replacement_interval).cumulative_hazard(age_yr * self._running_share)

    @property
    def wear_life_yr(self) -> float | None:
        if self.replacement_interval is None and self.law.wears_out:
            return self.law.life / self._running_share
        return None

    def assumptions(self) -> list[str]:
        if self.replacement_interval is None or self.hours_per_year == HOURS_PER_YEAR:
            return []
        return [
            tr(
                "replacement-interval is taken as running time: {replacement_interval:.6g} h, or"
                " {replacement_interval2:.3g} years of the calendar.",
                replacement_interval=self.replacement_interval * HOURS_PER_YEAR,
                replacement_interval2=self.replacement_interval / self._running_share,
            )
        ]

    def report(self, age_yr: float) -> ModelReport:
        share, interval = self._running_share, self.replacement_interval
        law = renewed(self.law, interval)
        life = [
            figure("mean_life_running_yr", tr("mean life if never replaced, in running time"), self.law.mean, "yr"),
            figure("mean_life_yr", tr("the same, by the calendar"), self.law.mean / share, "yr"),
        ]
        if interval is not None:
            life.append(
                figure("replaced_every_yr", tr("time between replacements, by the calendar"), interval / share, "yr")
            )
        end = max((age_yr + 1) * share, telling_span(self.law, interval))
        return ModelReport(
            [Values(tr("Life"), life), study_year(law, age_yr, share, self.per_km)],
            law_plots({tr("all"): law}, age_yr * share, end, "yr"),
        )


class Weibull(_Lifetime):
    """A Weibull life: R = exp(−(t/scale)^shape)."""

    name = "weibull"
    shape: float = attribute("shape", WEIBULL_SHAPE, tr("Weibull shape; the hazard grows if it is above 1"))
    scale: float = attribute("scale", YEARS, tr("running time by which 63.2 % have failed"))

    def problems(self) -> Iterator[tuple[str, str]]:
        return self.missing("shape", "scale")

    @property
    def law(self) -> WeibullLaw:
        return WeibullLaw(self.shape, self.scale)


class Normal(_Lifetime):
    """A normal life, cut off at zero."""

    name = "normal"
    mean: float = attribute("mean", YEARS, tr("mean life, in running time"))
    sd: float = attribute("sd", YEARS, tr("standard deviation of the life"))

    def problems(self) -> Iterator[tuple[str, str]]:
        return self.missing("mean", "sd")

    @property
    def law(self) -> NormalLaw:
        return NormalLaw(self.mean, self.sd)


class Gamma(_Lifetime):
    """A shifted gamma life, whose mean is threshold + shape × scale."""

    name = "gamma"
    shape: float = attribute("shape", GAMMA_SHAPE, tr("number of steps of damage that make a failure"))
    scale: float = attribute("scale", YEARS, tr("mean running time between steps of damage"))
    threshold: float = attribute(
        "threshold", replace(YEARS, lowest=0.0), tr("running time before which nothing fails"), default=0.0
    )

    def problems(self) -> Iterator[tuple[str, str]]:
        return self.missing("shape", "scale")

    @property
    def law(self) -> GammaLaw:
        return GammaLaw(self.shape, self.scale, self.threshold)


def figure(key: str, meaning: str, value: float, unit: str = "") -> Value:
    """A figure of a report. It is left empty if it is too large for a float."""
    return Value(key, meaning, value if math.isfinite(value) else None, unit)


def failures_in_year(law: Law, age_yr: float, time_per_year: float) -> float:
    start, end = (law.cumulative_hazard(age * time_per_year) for age in (age_yr, age_yr + 1))
    return end if end == math.inf else max(0.0, end - start)


def study_year(law: Law, age_yr: float, time_per_year: float, per_km: bool = False) -> Values:
    """The final figures of a law whose clock moves on by `time_per_year` each year."""
    now, rate = age_yr * time_per_year, failures_in_year(law, age_yr, time_per_year)
    return Values(
        tr("Reliability of one kilometre") if per_km else tr("Reliability"),
        [
            figure("cumulative_hazard", tr("expected failures from new to this age, H"), law.cumulative_hazard(now)),
            figure("survival_to_age", tr("chance of no failure from new to this age, R"), law.survival(now)),
            figure("survival_of_year", tr("chance of no failure in the study year"), math.exp(-rate)),
            figure("failures_per_yr", tr("failure rate in the study year"), rate, "/km/yr" if per_km else "/yr"),
        ],
    )


def telling_span(law: LifeLaw, replacement_interval: float | None) -> float:
    """How long a plot must run to show a whole life, or a few replacements that come sooner."""
    if replacement_interval is not None and replacement_interval < law.life:
        return 3 * replacement_interval
    return min(2 * law.life, units.LARGEST)


def law_plots(laws: Mapping[str, Law], now: float, end: float, unit: str) -> list[Plot]:
    """R, the density and the hazard of each law, from new to the running time `end`."""
    times = [end * step / _PLOT_STEPS for step in range(_PLOT_STEPS + 1)]

    def plot(title: str, y_label: str, quantity: Callable[[Law, float], float]) -> Plot:
        traces = []
        for label, law in laws.items():
            points = [(time, y) for time in times if math.isfinite(y := quantity(law, time))]
            traces.append(Trace(label, [time for time, _ in points], [y for _, y in points]))
        return Plot(
            title,
            tr("running time T, {unit}", unit=term(unit)),
            y_label,
            [*traces, Trace(tr("present age"), [now], style="mark")],
        )

    return [
        plot(tr("Chance of no failure"), "R(T)", Law.survival),
        plot(tr("Density of the first failure"), compose("f(T), {}", term(f"1/{unit}")), Law.density),
        plot(tr("Hazard"), compose("λ(T), {}", term(f"1/{unit}")), lambda law, time: law.hazard(time)),
    ]
