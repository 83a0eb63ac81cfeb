"""A generator's figures and plots, cause by cause."""

from collections.abc import Iterator

from gridrel.components.generator.insulation import ageing_pace
from gridrel.components.generator.lives import PartLife, initial_wear_rate, part_lives, whole_law
from gridrel.components.generator.parameters import GeneratorParameters
from gridrel.components.generator.part import PART_NAMES
from gridrel.components.generator.sudden import sudden_rates
from gridrel.components.laws import Competing, Law
from gridrel.components.lifetimes import failures_in_year, figure, law_plots, study_year, telling_span
from gridrel.language import compose, term, tr
from gridrel.model.providers.report import ModelReport, Value, Values

# Where nothing ages, the plots run for this many years.
_YEARS_PLOTTED = 10


def generator_report(model: GeneratorParameters, age_yr: float) -> ModelReport:
    hours, whole, lives = model.hours_per_year, whole_law(model), part_lives(model)
    running = [
        figure("running_h_per_yr", tr("running hours a year"), hours, "h"),
        figure("running_h", tr("running hours at this age"), age_yr * hours, "h"),
    ]
    sections = [
        Values(tr("Running"), running),
        Values(tr("Sudden failures"), list(_sudden_figures(model))),
        *(_part_section(model, life, age_yr) for life in lives),
        study_year(whole, age_yr, hours),
    ]
    causes: dict[str, Law] = {PART_NAMES[life.prefix]: life.in_service for life in lives}
    if whole.constant_rate:
        causes[tr("sudden")] = Competing(constant_rate=whole.constant_rate)
    span = min((telling_span(life.law, life.replacement_interval) for life in lives), default=_YEARS_PLOTTED * hours)
    laws = {tr("all"): whole, **causes} if len(causes) != 1 else causes
    return ModelReport(sections, law_plots(laws, age_yr * hours, max(span, (age_yr + 1) * hours), "h"))


def _sudden_figures(model: GeneratorParameters) -> Iterator[Value]:
    rates = sudden_rates(model)
    for count, rate in rates.items():
        yield figure(
            f"{count}_sudden_per_h", compose("{}: {}", term(count.replace("_", " ")), getattr(model, count)), rate, "/h"
        )
    total = sum(rates.values())
    yield figure("sudden_per_h", tr("all, λ"), total, "/h")
    yield figure("sudden_per_yr", tr("failure rate in any year"), total * model.hours_per_year, "/yr")


def _part_section(model: GeneratorParameters, life: PartLife, age_yr: float) -> Values:
    prefix, hours, interval = life.prefix, model.hours_per_year, life.replacement_interval
    figures, notes = [], []
    life_meaning = tr("mean life, in running time")
    if model.part(prefix).has("wear_limit"):
        life_meaning = tr("running time until the mean wear reaches its limit")
        figures.append(figure("wear_rate_mm_per_h", tr("wear rate when new"), initial_wear_rate(model, prefix), "mm/h"))
    if prefix == "insulation":
        figures.append(figure("ageing_pace", tr("hours of rated life used in a running hour"), ageing_pace(model)))
    figures.append(figure("life_h", life_meaning, life.law.life, "h"))
    figures.append(figure("life_yr", tr("the same, by the calendar"), life.law.life / hours, "yr"))
    if interval is not None:
        figures.append(
            figure("replaced_every_yr", tr("time between replacements, by the calendar"), interval / hours, "yr")
        )
        figures.append(
            figure("survival_of_interval", tr("chance of lasting until replaced"), life.law.survival(interval))
        )
        if life.law.wears_out and interval > life.law.life:
            notes.append(tr("{prefix}-replacement-interval is longer than the life.", prefix=prefix))
    rate = failures_in_year(life.in_service, age_yr, hours)
    figures.append(figure("failures_per_yr", tr("failure rate in the study year"), rate, "/yr"))
    keyed = [value._replace(key=f"{prefix}_{value.key}") for value in figures]
    return Values(PART_NAMES[prefix].capitalize(), keyed, notes)
