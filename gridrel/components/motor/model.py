"""The motor as a provider of a failure rate."""

from gridrel.components.motor.analytic import analyse
from gridrel.components.motor.assumptions import assumptions, warnings, warnings_at
from gridrel.components.motor.figures import analytic_figures, fleet_figures
from gridrel.components.motor.fleet import simulate
from gridrel.components.motor.parameters import MotorParameters
from gridrel.components.motor.plots import analytic_plots, fleet_plots
from gridrel.language import tr, with_advice
from gridrel.model.providers.report import ModelReport


class MotorProtection(MotorParameters):
    """An induction motor whose insulation is worn by each stall or short circuit until it is tripped."""

    name = "motor-protection"
    partial_rate = with_advice(
        tr(
            "The motor-protection model gives only the failures that protection bears on, 15 to 25 % of all in service."
            " State the rest as the motor's short-circuit rate."
        )
    )

    def cumulative_hazard(self, age_yr: float, /) -> float:
        if not age_yr:
            return 0.0
        return analyse(self).hazard / self.period * age_yr if self.is_analytic else simulate(self).hazard(age_yr)

    def assumptions(self) -> list[str]:
        return assumptions(self)

    def warnings(self) -> list[str]:
        return warnings(self)

    def warnings_at(self, age_yr: float) -> list[str]:
        return warnings_at(self, age_yr)

    def report(self, age_yr: float) -> ModelReport:
        if self.is_analytic:
            return ModelReport(tuple(analytic_figures(self)), tuple(analytic_plots(self)))
        return ModelReport(tuple(fleet_figures(self, age_yr)), tuple(fleet_plots(self)))
