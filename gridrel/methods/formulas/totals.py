"""From the two schemes to λ, τ, T_cp and R(t), in symbols."""

import sympy

from gridrel.language import tr, trc
from gridrel.methods.classical.reduction.algebra import Rates, total
from gridrel.methods.formulas.cut_set_sums import YEAR, Sums
from gridrel.methods.formulas.derivation import PER_YEAR, Derivation
from gridrel.results.formula import Label


def define_totals(
    derivation: Derivation, first: Rates | Sums | None, second: Sums, time_yr: float, by_ageing: float | None
) -> None:
    """A result that has no value, such as τ where λ = 0, is left out. `by_ageing` is ∫λ dt − λ·t, if anything ages."""
    derivation.begin(tr("Totals"))
    schemes = [_define_scheme(derivation, "first", "0", first), _define_scheme(derivation, "second", "s", second)]
    failing = [scheme for scheme in schemes if scheme]
    result = derivation.result
    rate = result("failure_rate_per_yr", "λ", Label("λ", "", PER_YEAR), total(s.failure for s in failing))
    hours = result("unavailability_h_per_yr", "U", Label("U", "", "h/yr"), YEAR * total(s.ratio for s in failing))
    if failing:
        result("outage_time_h", "τ", Label("τ", "", "h"), hours / rate)
        result("mtbf_yr", "T_cp", Label("T", "cp", "yr"), 1 / rate)
        time = derivation.parameter(Label("t", "", "yr", tr("the time of R(t)")), time_yr, "t")
        expected = rate * time
        if by_ageing is not None:
            expected += derivation.parameter(Label("ΔH", "", "", tr("what ageing adds up to t")), by_ageing, "ΔH")
        result("reliability", "R", Label("R", ""), sympy.exp(-expected))
        result("reliability_linear", "R_linear", Label("R", trc("index", "linear")), 1 - expected)


def _define_scheme(derivation: Derivation, which: str, index: str, scheme: Rates | Sums | None) -> Rates | None:
    key = f"{which}_scheme_failure_rate_per_yr"
    rate = derivation.result(key, f"λ{index}", Label("λ", index, PER_YEAR), scheme[0] if scheme else 0)
    if scheme is None or scheme[0] == 0:
        return None
    restoration = scheme.restoration if isinstance(scheme, Rates) else YEAR * rate / scheme.hours
    key = f"{which}_scheme_restoration_rate_per_yr"
    return Rates(rate, derivation.result(key, f"μ{index}", Label("μ", index, PER_YEAR), restoration))
