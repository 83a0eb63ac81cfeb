"""The terms of either rule, as a hand calculation sets them out."""

import math
from collections.abc import Hashable, Iterable

from gridrel.methods.cutsets import terms as basic
from gridrel.methods.cutsets.full import branches
from gridrel.methods.cutsets.full.scenarios import RECENT, Duty, Event, Outcome
from gridrel.methods.cutsets.full.study import FullStudy
from gridrel.methods.cutsets.study import BasicStudy
from gridrel.model.failures import Failure
from gridrel.model.selection import grouped
from gridrel.operation.course.wiring import Wiring
from gridrel.operation.ratings.capacity import PEAK
from gridrel.results.by_hand import Consequence, Darkness, HandTerm, Occurrence, Sticking


def hand_terms(study: FullStudy | BasicStudy, bus: str) -> list[HandTerm]:
    """Their rates add up to the λ of the bus, and their hours to its U."""
    if isinstance(study, FullStudy):
        terms = _over_levels(_of_full_rule(term, study.wiring) for term in study.terms(bus))
    else:
        terms = list(map(_of_basic_rule, study.terms(bus)))
    alike = grouped((_circumstances(term), term) for term in terms if term.rate_per_yr or term.hours_per_yr)
    return list(map(_together, alike.values()))


def _over_levels(terms: Iterable[HandTerm]) -> list[HandTerm]:
    """One term for those that are the same at several load levels."""
    alike = grouped((term._replace(levels=(), rate_per_yr=0.0, hours_per_yr=0.0), term) for term in terms)
    merged = []
    for common, group in alike.items():
        levels = tuple(level for term in group for level in term.levels)
        if len(set(levels)) < len(group):
            merged += group
            continue
        rate, hours = math.fsum(term.rate_per_yr for term in group), math.fsum(term.hours_per_yr for term in group)
        is_all_year = math.isclose(math.fsum(share for _, share in levels), 1)
        merged.append(common._replace(rate_per_yr=rate, hours_per_yr=hours, levels=() if is_all_year else levels))
    return merged


def _circumstances(term: HandTerm) -> Hashable:
    """All that its arithmetic depends on, but for the rate of its fresh failure."""

    def needed(consequence: Consequence | None) -> Hashable:
        spells = consequence.interruptions if consequence else ()
        return consequence if any(after_h or switched_h is None for after_h, switched_h in spells) else spells

    running = term.fresh if term.fresh.needs_running else None
    adds = bool(term.rate_per_yr), bool(term.hours_per_yr)
    when = term.standing, term.stuck, term.working, term.levels
    return running, when, needed(term.consequence), needed(term.counted), term.limited_by, adds


def _together(terms: list[HandTerm]) -> HandTerm:
    first = terms[0]
    return first._replace(
        fresh=first.fresh._replace(failures=tuple(failure for term in terms for failure in term.fresh.failures)),
        rate_per_yr=math.fsum(term.rate_per_yr for term in terms),
        hours_per_yr=math.fsum(term.hours_per_yr for term in terms),
    )


def _of_basic_rule(term: basic.Term) -> HandTerm:
    def occurrence(failure: Failure) -> Occurrence:
        return Occurrence((failure,), failure.repair_time_h, failure.repair_time_h)

    fresh, other = occurrence(term.failure), term.other
    standing = (occurrence(other),) if isinstance(other, Failure) else ()
    stuck = (Sticking(other.switch.id, other.probability),) if isinstance(other, basic.StuckSwitch) else ()
    darkness = Darkness(0.0, term.switched_at if term.switched_at < term.repaired_at else None)
    consequence = Consequence((darkness,), tuple(one.mean_h for one in (fresh, *standing)))
    hours = term.rate_per_yr * min(term.switched_at, term.repaired_at)
    return HandTerm(fresh, standing, stuck, (), consequence, None, term.rate_per_yr, hours)


def _of_full_rule(term: branches.Term, wiring: Wiring) -> HandTerm:
    scenario = term.outcome.scenario
    return HandTerm(
        _occurrence(scenario.fresh),
        tuple(map(_occurrence, scenario.standing)),
        tuple(_sticking(duty, chance, wiring) for duty, chance in term.stake.failed),
        tuple(chance for _, chance in term.stake.worked if chance),
        _consequence(term.outcome, wiring),
        _consequence(term.known, wiring) if term.known else None,
        *term.gain,
        () if term.level is PEAK else ((term.level.id, term.level.share),),
        term.outcome.limited_by,
    )


def _occurrence(event: Event) -> Occurrence:
    left_h = 1 / event.ends_per_h if event.ends_per_h else 0.0
    return Occurrence(tuple(event.failures), event.mean_h, left_h, event.outage.needs_running)


def _sticking(duty: Duty, chance: float, wiring: Wiring) -> Sticking:
    event, switch = duty
    gear = None if switch == RECENT else wiring.gear[switch]
    probability = gear.stuck_chance if gear else 1.0
    share = chance / probability
    window = (-math.log1p(-share) * event.mean_h, event.mean_h) if share < 1 else None
    return Sticking(wiring.ids[switch] if gear else None, probability, window)


def _consequence(outcome: Outcome, wiring: Wiring) -> Consequence:
    """As `toll_of`."""
    fresh = outcome.scenario.fresh
    enders = outcome.ended_by or (() if fresh.repairs_per_h else outcome.scenario.standing)
    rates = [rate for rate in (fresh.repairs_per_h, *(event.ends_per_h for event in enders)) if rate]
    interruptions = []
    for spell in outcome.spells:
        if not spell.is_switched(sum(rates)):
            interruptions.append(Darkness(spell.start_h, None))
            break
        if not spell.is_momentary(wiring.momentary_limit_h):
            interruptions.append(Darkness(spell.lost_h if rates else 0.0, spell.end_h - spell.start_h))
    return Consequence(tuple(interruptions), tuple(1 / rate for rate in rates))
