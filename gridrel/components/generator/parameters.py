"""Everything that a generator's model can state."""

from gridrel.components.generator import kinds
from gridrel.components.generator.part import Part, part_attribute
from gridrel.components.lifetimes import HOURS_A_YEAR
from gridrel.language import tr
from gridrel.model.fields import attribute
from gridrel.model.providers.protocol import Model
from gridrel.model.units import COUNT, HOURS_PER_YEAR


class GeneratorParameters(Model):
    """Times are running hours. Each part's fields are spelled out, so that editors and type checkers know them."""

    hours_per_year: float = attribute(
        "hours-per-year", HOURS_A_YEAR, tr("running hours a year"), default=HOURS_PER_YEAR
    )

    brush_holders: int = attribute("brush-holders", COUNT, tr("number of brush holders"), default=0)
    brushes: int = attribute("brushes", COUNT, tr("number of brushes"), default=0)
    rings: int = attribute("rings", COUNT, tr("number of slip rings"), default=0)
    wires: int = attribute("wires", COUNT, tr("number of connecting wires"), default=0)
    brush_holder_rate: float = attribute(
        "brush-holder-rate", kinds.SUDDEN_RATE, tr("sudden failures of one brush holder"), default=0.2e-5
    )
    brush_rate: float = attribute("brush-rate", kinds.SUDDEN_RATE, tr("sudden failures of one brush"), default=0.07e-5)
    ring_rate: float = attribute(
        "ring-rate", kinds.SUDDEN_RATE, tr("sudden failures of one slip ring"), default=0.16e-5
    )
    wire_rate: float = attribute("wire-rate", kinds.SUDDEN_RATE, tr("sudden failures of one wire"), default=0.05e-5)

    brush_life_mean: float | None = part_attribute("brush", "life_mean")
    brush_life_sd: float | None = part_attribute("brush", "life_sd")
    brush_weibull_shape: float | None = part_attribute("brush", "weibull_shape")
    brush_weibull_scale: float | None = part_attribute("brush", "weibull_scale")
    brush_weibull_beta: float | None = part_attribute("brush", "weibull_beta")
    brush_gamma_shape: float | None = part_attribute("brush", "gamma_shape")
    brush_gamma_scale: float | None = part_attribute("brush", "gamma_scale")
    brush_gamma_threshold: float = part_attribute("brush", "gamma_threshold")
    brush_wear_limit: float | None = part_attribute("brush", "wear_limit")
    brush_initial_wear: float = part_attribute("brush", "initial_wear")
    brush_wear_sd: float | None = part_attribute("brush", "wear_sd")
    brush_wear_rate: float | None = part_attribute("brush", "wear_rate")
    brush_wear_growth: float | None = part_attribute("brush", "wear_growth")
    brush_wear_halving_time: float | None = part_attribute("brush", "wear_halving_time")
    brush_replacement_interval: float | None = part_attribute("brush", "replacement_interval")

    ring_life_mean: float | None = part_attribute("ring", "life_mean")
    ring_life_sd: float | None = part_attribute("ring", "life_sd")
    ring_weibull_shape: float | None = part_attribute("ring", "weibull_shape")
    ring_weibull_scale: float | None = part_attribute("ring", "weibull_scale")
    ring_weibull_beta: float | None = part_attribute("ring", "weibull_beta")
    ring_gamma_shape: float | None = part_attribute("ring", "gamma_shape")
    ring_gamma_scale: float | None = part_attribute("ring", "gamma_scale")
    ring_gamma_threshold: float = part_attribute("ring", "gamma_threshold")
    ring_wear_limit: float | None = part_attribute("ring", "wear_limit")
    ring_initial_wear: float = part_attribute("ring", "initial_wear")
    ring_wear_sd: float | None = part_attribute("ring", "wear_sd")
    ring_wear_rate: float | None = part_attribute("ring", "wear_rate")
    ring_wear_growth: float | None = part_attribute("ring", "wear_growth")
    ring_wear_halving_time: float | None = part_attribute("ring", "wear_halving_time")
    ring_replacement_interval: float | None = part_attribute("ring", "replacement_interval")

    bearing_life_mean: float | None = part_attribute("bearing", "life_mean")
    bearing_life_sd: float | None = part_attribute("bearing", "life_sd")
    bearing_weibull_shape: float | None = part_attribute("bearing", "weibull_shape")
    bearing_weibull_scale: float | None = part_attribute("bearing", "weibull_scale")
    bearing_weibull_beta: float | None = part_attribute("bearing", "weibull_beta")
    bearing_gamma_shape: float | None = part_attribute("bearing", "gamma_shape")
    bearing_gamma_scale: float | None = part_attribute("bearing", "gamma_scale")
    bearing_gamma_threshold: float = part_attribute("bearing", "gamma_threshold")
    bearing_wear_limit: float | None = part_attribute("bearing", "wear_limit")
    bearing_initial_wear: float = part_attribute("bearing", "initial_wear")
    bearing_wear_sd: float | None = part_attribute("bearing", "wear_sd")
    bearing_wear_rate: float | None = part_attribute("bearing", "wear_rate")
    bearing_wear_growth: float | None = part_attribute("bearing", "wear_growth")
    bearing_wear_halving_time: float | None = part_attribute("bearing", "wear_halving_time")
    bearing_replacement_interval: float | None = part_attribute("bearing", "replacement_interval")

    speed: float | None = attribute("speed", kinds.SPEED, tr("duty: turns of the shaft, n"), default=None)
    brush_spring_factor: float | None = attribute(
        "brush-spring-factor",
        kinds.SPRING_FACTOR,
        tr("brush duty: wear k per unit of pressure and of path"),
        default=None,
    )
    brush_pressure: float | None = attribute(
        "brush-pressure", kinds.PRESSURE, tr("brush duty: pressure P on the ring"), default=None
    )
    ring_radius: float | None = attribute(
        "ring-radius", kinds.SIZE, tr("brush duty: radius R of the ring"), default=None
    )
    bearing_wear_factor: float | None = attribute(
        "bearing-wear-factor",
        kinds.BEARING_WEAR_FACTOR,
        tr("bearing duty: volume m0 worn in an hour at one turn a second"),
        default=None,
    )
    bearing_length: float | None = attribute(
        "bearing-length", kinds.SIZE, tr("bearing duty: length l of the worn surface"), default=None
    )
    bearing_radius: float | None = attribute(
        "bearing-radius", kinds.SIZE, tr("bearing duty: radius R of the worn surface"), default=None
    )

    insulation_life_mean: float | None = part_attribute("insulation", "life_mean")
    insulation_life_sd: float | None = part_attribute("insulation", "life_sd")
    insulation_weibull_shape: float | None = part_attribute("insulation", "weibull_shape")
    insulation_weibull_scale: float | None = part_attribute("insulation", "weibull_scale")
    insulation_weibull_beta: float | None = part_attribute("insulation", "weibull_beta")
    insulation_gamma_shape: float | None = part_attribute("insulation", "gamma_shape")
    insulation_gamma_scale: float | None = part_attribute("insulation", "gamma_scale")
    insulation_gamma_threshold: float = part_attribute("insulation", "gamma_threshold")
    insulation_replacement_interval: float | None = part_attribute("insulation", "replacement_interval")
    insulation_temperature: float | None = attribute(
        "insulation-temperature", kinds.TEMPERATURE, tr("temperature θ of the winding while it runs"), default=None
    )
    insulation_rated_temperature: float | None = attribute(
        "insulation-rated-temperature",
        kinds.TEMPERATURE,
        tr("temperature θr at which the insulation has its stated life"),
        default=None,
    )
    insulation_halving_step: float = attribute(
        "insulation-halving-step", kinds.HALVING_STEP, tr("warming Δ that halves the insulation's life"), default=10.0
    )
    insulation_activation: float | None = attribute(
        "insulation-activation",
        kinds.ACTIVATION,
        tr("activation energy over Boltzmann's constant, B, in place of the halving step"),
        default=None,
    )

    def stated(self, *fields: str) -> list[str]:
        """The labels of those of `fields` that are stated."""
        return [self.attributes[field].label for field in fields if field in vars(self)]

    def part(self, prefix: str) -> Part:
        stated = vars(self)
        return Part(**{field: stated[name] for field in Part.attributes if (name := f"{prefix}_{field}") in stated})
