"""What a user states about a motor, and the checks that it makes sense as a whole."""

from collections.abc import Iterator
from typing import NamedTuple

from gridrel.components.motor import value_kinds as kind
from gridrel.components.motor.heating import Heating
from gridrel.language import tr, trn
from gridrel.model.fields import attribute
from gridrel.model.providers.protocol import Model
from gridrel.model.units import NAME, Several

MOST_KINDS = 20
_PER_KIND = ("emergencies", "trip_mean", "trip_sd", "heating_rate", "heating_slowdown")
_ONLY_FOR = {
    "analytic": ("limit_time", "operator_scale", "wear", "confidence", "counting"),
    "monte-carlo": ("kinds", "correlation", "negative_trip", "motors", "seed"),
}


class Emergency(NamedTuple):
    """One kind of emergency."""

    name: str
    expected: float
    """Λ, the mean number in the motor's service life."""
    trip_mean_s: float
    trip_sd_s: float
    heating: Heating


class MotorParameters(Model):
    method: str = attribute(
        "method", kind.METHOD, tr("formulas for one kind of emergency, or a simulated fleet"), default="analytic"
    )
    emergencies: tuple[float, ...] = attribute(
        "emergencies", Several(kind.FLOW), tr("emergencies a year, of each kind")
    )
    period: float = attribute("period", kind.PERIOD, tr("the motor's service life"))
    trip_mean: tuple[float, ...] = attribute(
        "trip-mean", Several(kind.SECONDS), tr("mean trip time of the protection, for each kind")
    )
    trip_sd: tuple[float, ...] = attribute(
        "trip-sd", Several(kind.SECONDS_SPREAD), tr("standard deviation of the trip time, for each kind")
    )
    life_mean: float = attribute("life-mean", kind.LIFE, tr("mean life of the insulation at the permitted temperature"))
    life_sd: float = attribute("life-sd", kind.LIFE_SPREAD, tr("standard deviation of the insulation's life"))

    heating_rate: tuple[float, ...] = attribute(
        "heating-rate", Several(kind.HEATING_RATE), tr("v in the rise (v − a·t)·t, for each kind"), default=(5.0,)
    )
    heating_slowdown: tuple[float, ...] = attribute(
        "heating-slowdown",
        Several(kind.HEATING_SLOWDOWN),
        tr("a in the rise (v − a·t)·t, for each kind"),
        default=(0.01,),
    )
    cooling_time: float = attribute(
        "cooling-time", kind.SECONDS, tr("the winding's cooling time constant"), default=210.0
    )
    initial_temperature: float = attribute(
        "initial-temperature", kind.TEMPERATURE, tr("the winding's temperature before an emergency"), default=40.0
    )
    permitted_temperature: float = attribute(
        "permitted-temperature", kind.TEMPERATURE, tr("temperature at which the insulation has its life"), default=105.0
    )
    ageing_coefficient: float = attribute(
        "ageing-coefficient", kind.AGEING_COEFFICIENT, tr("b: a degree more speeds ageing by exp(b)"), default=0.0866
    )

    limit_time: float = attribute(
        "limit-time", kind.SECONDS, tr("how long an emergency must last to destroy the motor (analytic)")
    )
    operator_scale: float | None = attribute(
        "operator-scale", kind.SECONDS, tr("Rayleigh scale of the operator's reaction time, if there is one (analytic)")
    )
    wear: str = attribute(
        "wear", kind.WEAR, tr("count the wear of heating and cooling, or of cooling alone (analytic)"), default="total"
    )
    confidence: float = attribute(
        "confidence", kind.CONFIDENCE, tr("the quantile of the wear that is the design wear (analytic)"), default=0.995
    )
    counting: str = attribute(
        "counting",
        kind.COUNTING,
        tr("the chance of n emergencies: Erlang's loss formula or the Poisson tail (analytic)"),
        default="erlang",
    )

    kinds: tuple[str, ...] | None = attribute(
        "kinds", Several(NAME), tr("a name for each kind of emergency (monte-carlo)")
    )
    correlation: float = attribute(
        "correlation", kind.CORRELATION, tr("between a motor's trip times of any two kinds (monte-carlo)"), default=0.0
    )
    negative_trip: str = attribute(
        "negative-trip",
        kind.NEGATIVE_TRIP,
        tr("a trip time ≤ 0 is cut out of the law, or is a protection that never trips (monte-carlo)"),
        default="truncated",
    )
    motors: int = attribute("motors", kind.MOTORS, tr("size of the simulated fleet (monte-carlo)"), default=1_000_000)
    seed: int = attribute("seed", kind.SEED, tr("seed of the random numbers (monte-carlo)"), default=1)

    @property
    def is_analytic(self) -> bool:
        return self.method == "analytic"

    def emergency_kinds(self) -> list[Emergency]:
        count = max(self._lengths().values())
        names = self.kinds or [tr("kind {number}", number=number + 1) for number in range(count)]
        columns = (getattr(self, field) * (count // len(getattr(self, field))) for field in _PER_KIND)
        below_permitted = self.permitted_temperature - self.initial_temperature
        winding = self.cooling_time, self.ageing_coefficient, below_permitted
        return [
            Emergency(name, flow * self.period, mean, sd, Heating(rate, slowdown, *winding))
            for name, flow, mean, sd, rate, slowdown in zip(names, *columns, strict=True)
        ]

    def problems(self) -> Iterator[tuple[str, str]]:
        yield from self.missing("emergencies", "period", "trip_mean", "trip_sd", "life_mean", "life_sd")
        other = "monte-carlo" if self.is_analytic else "analytic"
        for field in _ONLY_FOR[other]:
            if field in vars(self):
                label = self.attributes[field].label
                yield (
                    tr("{label} has no effect on the {method} method", label=label, method=self.method),
                    tr('remove it, or write method="{other}"', other=other),
                )
        yield from self._analytic_problems() if self.is_analytic else self._fleet_problems()

    def _lengths(self) -> dict[str, int]:
        """How many values each per-kind parameter has, by its label."""
        values = {self.attributes[field].label: getattr(self, field) for field in (*_PER_KIND, "kinds")}
        return {label: len(value) for label, value in values.items() if value}

    def _analytic_problems(self) -> Iterator[tuple[str, str]]:
        yield from self.missing("limit_time")
        for label, length in self._lengths().items():
            if length > 1 and label != "kinds":
                yield (
                    tr(
                        "{label} has {length} values, but the analytic method takes one kind of emergency",
                        label=label,
                        length=length,
                    ),
                    tr('give one value, or write method="monte-carlo"'),
                )
        if self.confidence == 1:
            yield tr("confidence is 1, which makes the design wear infinite"), tr("give a value below 1, such as 0.995")

    def _fleet_problems(self) -> Iterator[tuple[str, str]]:
        lengths = self._lengths()
        longest, count = max(lengths.items(), key=lambda item: item[1])
        if count > MOST_KINDS:
            yield (
                tr("{longest} has {count} values", longest=longest, count=count),
                tr("give at most {most_kinds} kinds of emergency", most_kinds=MOST_KINDS),
            )
        for label, length in lengths.items():
            if length != count and (length > 1 or label == "kinds"):
                remedy = tr("name every kind") if label == "kinds" else tr("give one for each kind, or one for all")
                yield (
                    trn(
                        "{label} has {count} value, but {longest} has {most}",
                        "{label} has {count} values, but {longest} has {most}",
                        length,
                        label=label,
                        longest=longest,
                        most=count,
                    ),
                    remedy,
                )
        names = self.kinds or ()
        if len(set(names)) < len(names):
            yield tr("kinds has the same name twice"), tr("give each kind a name of its own")
        if any(";" in name for name in names):
            yield tr("kinds has a name with a semicolon"), tr("give the names one by one")
        if count == 1 and "correlation" in vars(self):
            yield tr("correlation has no effect on one kind of emergency"), tr("remove it, or state several kinds")
        if self.correlation * (count - 1) < -1:
            yield (
                tr(
                    "correlation cannot be {correlation:g} between every two of {count} kinds",
                    correlation=self.correlation,
                    count=count,
                ),
                tr("give a value of at least -1/{count}", count=count - 1),
            )
