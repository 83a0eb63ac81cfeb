"""The terms of the full rule, in symbols.

Each failure of an event keeps its own symbols. Whether switching or a repair ends an outage is decided by the network's
values, except in the plain case, where the formula takes the smaller of the two times.
"""

import math
from collections.abc import Iterator
from itertools import count, product
from math import prod

import sympy

from gridrel.language import compose, joined, tr
from gridrel.methods.classical.reduction.algebra import total
from gridrel.methods.cutsets.full.branches import Term
from gridrel.methods.cutsets.full.scenarios import RECENT, Duty, Event, Outcome
from gridrel.methods.cutsets.full.study import FullStudy
from gridrel.methods.formulas.cut_set_sums import YEAR, Sums, added, names_of
from gridrel.methods.formulas.derivation import PER_YEAR, Derivation
from gridrel.methods.formulas.element_symbols import ElementSymbols
from gridrel.model.network import switches_of
from gridrel.model.problems import join_words
from gridrel.model.selection import grouped
from gridrel.model.units import HOURS_PER_YEAR
from gridrel.operation.circuit import NEVER
from gridrel.results.formula import Label, smaller

_Choice = dict[Event, sympy.Expr]
"""For each event of a term, the restoration rate of the failures that stand for it."""


class CourseSums:
    """Writes the terms of a bus into a derivation. Those with the same stuck switches and ending make one line."""

    def __init__(self, derivation: Derivation, symbols: ElementSymbols, study: FullStudy) -> None:
        self._derivation, self._symbols, self._wiring = derivation, symbols, study.wiring
        self._switches = {switch.id: switch for switch in switches_of(study.network)}
        self._numbers = count(1)
        self._rates: dict[Event, dict[sympy.Expr, sympy.Expr]] = {}

    def schemes(self, terms: list[Term]) -> tuple[Sums, Sums]:
        """λ and U of the first scheme, and of the second."""
        parts: dict[bool, list[Sums]] = {False: [], True: []}
        lines = grouped((self._line_of(term), term) for term in terms)
        for (is_second, _, circumstances, ending), alike in sorted(lines.items(), key=lambda item: item[0][:2]):
            failures = [failure for term in alike for failure in term.outcome.scenario.fresh.failures]
            self._derivation.begin(compose("{}{}; {}", names_of(failures), circumstances, ending))
            counted: list[Sums] = []
            replaced: dict[bool, list[Sums]] = {False: [], True: []}
            for term in alike:
                for choice, weight in self._weights(term):
                    own = self._toll(term.outcome, choice)
                    if known := term.known:
                        had = self._toll(known, choice)
                        replaced[known.scenario.has_a_stuck_switch].append(Sums(weight * had.rate, weight * had.hours))
                        own = Sums(*(own[n] if term.outcome.toll[n] == term.toll[n] else had[n] for n in (0, 1)))
                    counted.append(Sums(weight * own.rate, weight * own.hours))
            number = str(next(self._numbers))
            parts[is_second].append(self._defined(number, added(counted)))
            for scheme, taken in replaced.items():
                if taken:  # these outages were counted above, as shorter ones
                    rate, hours = self._defined(f"{number} {'s' if scheme else '0'} replaced", added(taken))
                    parts[scheme].append(Sums(-rate, -hours))
        return added(parts[False]), added(parts[True])

    def _defined(self, number: str, sums: Sums) -> Sums:
        define = self._derivation.define
        return Sums(define(Label("H", number, PER_YEAR), sums.rate), define(Label("U", number, "h/yr"), sums.hours))

    def _line_of(self, term: Term) -> tuple[bool, int, str, str]:
        scenario, last = term.outcome.scenario, term.outcome.spells[-1]
        stuck = sorted({self._wiring.ids[switch] for _, switch in scenario.stuck if switch != RECENT})
        during = [tr("while {names_of} is out", names_of=names_of(event.failures)) for event in scenario.standing]
        circumstances = joined(
            "",
            (
                compose(", {}", text)
                for text in (*during, *[tr("with {words} stuck", words=join_words(stuck))] * bool(stuck))
            ),
        )
        ending = tr("until repair") if last.end_h == NEVER else tr("switched around in {end_h:.4g} h", end_h=last.end_h)
        ending = (
            tr("once a reserve has run out at {start_h:.4g} h, {ending}", start_h=last.start_h, ending=ending)
            if last.start_h
            else ending
        )
        return bool(stuck), len(scenario.standing) + len(stuck), circumstances, ending

    def _by_restoration(self, event: Event) -> dict[sympy.Expr, sympy.Expr]:
        """The rate of an event's failures, by their μ. That of a temporary fault is a number, like its time."""
        if event not in self._rates:
            symbols, is_temporary = self._symbols, event.outage.is_temporary
            fixed = sympy.Float(HOURS_PER_YEAR / event.mean_h) if event.mean_h else sympy.Integer(0)
            rates = grouped(
                (fixed if is_temporary else symbols.of_failure(failure).restoration, symbols.rate_of(failure))
                for failure in event.failures
            )
            self._rates[event] = {restoration: total(parts) for restoration, parts in rates.items()}
        return self._rates[event]

    def _weights(self, term: Term) -> Iterator[tuple[_Choice, sympy.Expr]]:
        """As `Scenario.rate_per_yr`, times the chances of the switches."""
        standing, fresh, _ = term.outcome.scenario
        events = (*standing, fresh)
        for restorations in product(*map(self._by_restoration, events)):
            choice = dict(zip(events, restorations, strict=True))
            weight, ends = sympy.Integer(1), sympy.Integer(0)
            for event in events:
                rate = self._by_restoration(event)[choice[event]]
                ends += _ends(event, choice)
                if event.outage.needs_running:
                    weight *= rate / (rate + ends) * (ends if event is fresh else 1)
                else:
                    weight *= rate if event is fresh else rate / choice[event]
            chances = [self._chance(duty, chance, choice) for duty, chance in term.stake.failed]
            works = [1 - self._chance(duty, chance, choice) for duty, chance in term.stake.worked]
            yield choice, sympy.Rational(f"{term.level.share:.12g}") * weight * prod(chances) * prod(works)

    def _chance(self, duty: Duty, chance: float, choice: _Choice) -> sympy.Expr:
        """q, and for a standing outage also the share of its time for which the switch is not yet mended."""
        event, switch = duty
        gear = None if switch == RECENT else self._wiring.gear[switch]
        q = self._symbols.of_stuck(self._switches[self._wiring.ids[switch]]) if gear else sympy.Integer(1)
        share = chance / (gear.stuck_chance if gear else 1.0)
        if share >= 1:
            return q
        hours = float(f"{-math.log1p(-share) * event.mean_h:.12g}")
        return q * (1 - sympy.exp(-_number(hours) * choice[event] / YEAR))

    def _toll(self, outcome: Outcome, choice: _Choice) -> Sums:
        """As `toll_of`."""
        fresh = outcome.scenario.fresh
        enders = outcome.ended_by or (() if fresh.repairs_per_h else outcome.scenario.standing)
        per_h = fresh.repairs_per_h + sum(event.ends_per_h for event in enders)
        restoration = total([*[choice[fresh]] * bool(fresh.repairs_per_h), *(_ends(event, choice) for event in enders)])
        parts = []
        for spell in outcome.spells:
            is_plain = len(outcome.spells) == 1 and not spell.start_h and spell.end_h < NEVER and per_h
            if spell.is_switched(per_h) and spell.is_momentary(self._wiring.momentary_limit_h):
                continue
            if is_plain:
                parts.append(Sums(sympy.Integer(1), smaller(_number(spell.end_h), YEAR / restoration)))
            elif spell.is_switched(per_h):
                chance = sympy.exp(-_number(spell.lost_h) * restoration / YEAR)
                parts.append(Sums(chance, chance * _number(spell.end_h - spell.start_h)))
            else:
                chance = sympy.exp(-_number(spell.start_h) * restoration / YEAR)
                parts.append(Sums(chance, chance * YEAR / restoration))
                break
        return added(parts)


def _ends(event: Event, choice: _Choice) -> sympy.Expr:
    return choice[event] * (2 if event.outage.is_temporary else 1)


def _number(hours: float) -> sympy.Expr:
    return sympy.Integer(hours) if float(hours).is_integer() else sympy.Float(hours)
