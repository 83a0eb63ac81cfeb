"""The chapter on the method: enough to work out any cut set and index from the input data."""

from collections.abc import Iterator

from gridrel.language import tr, trc, without_advice
from gridrel.methods.descriptors import METHODS, describe_method
from gridrel.model.network import has_limits, load_levels_of, read_warnings_of, stating, switches_of
from gridrel.report.content.maths import EQUALS, MINUS, NEXT, PLUS, TIMES, Fraction, Item, Math, Symbol, decay, joined
from gridrel.report.content.parts import Bullets, Chapter, Equation, Heading, Paragraph, Part
from gridrel.results.result import Result

_RATE, _HOURS, _CHANCE, _YEAR = Symbol("λ"), Symbol("U"), Symbol("q"), "8760"
_RATE_I, _HOURS_I, _RESTORATION_I = Symbol("λ", "i"), Symbol("U", "i"), Symbol("μ", "i")
_FREQUENCY_I, _REPAIR = Symbol("ν", "i"), Symbol("r")
_SUM = "Σ "


def method_chapter(result: Result) -> Chapter:
    method = METHODS[result.method]
    parts: list[Part] = [Paragraph(describe_method(result.settings))]
    if method.is_classical:
        parts += _two_schemes(is_by_hand=method.is_by_hand)
    else:
        parts += [*_rule(result), *_cut_sets(result)]
    parts += [*_hidden_failures(result), *_indices(result)]
    parts += [Heading(tr("Assumptions")), Bullets(list(map(without_advice, result.assumptions)))]
    findings = []
    if of_reader := list(map(without_advice, read_warnings_of(result.network))):
        parts += [Heading(tr("What was assumed in reading the input")), Bullets(of_reader)]
        findings.append(Paragraph(tr("Some data were assumed in reading the input: see “Method and assumptions”.")))
    return Chapter("method", tr("Method and assumptions"), parts, findings)


def _equations(*equations: Math) -> Equation:
    return Equation(joined(NEXT, equations))


def _rule(result: Result) -> Iterator[Paragraph]:
    yield Paragraph(
        tr(
            "A short circuit spreads to the nearest automatic switches, and an open circuit takes out its element"
            " alone. Protection and automatic transfers act at once. Staff then isolate the failure and close the ties,"
            " each switch after its own time. A bus is dark until that switching or a repair, whichever comes first."
        )
    )
    if result.settings.is_basic:
        yield Paragraph(
            tr(
                "Under the basic rule a bus has supply if any path leads to it from a source. A stuck switch, or a"
                " second failure, counts only where one failure alone does not interrupt the bus."
            )
        )
    else:
        yield Paragraph(
            tr(
                "Under the full rule no supply flows backwards through a transformer or an incomer, and a transfer"
                " needs its incomer to open. A second failure strikes the scheme as the first has left it. Where a"
                " stuck switch or a second failure only prolongs an outage, its term adds the difference alone."
            )
        )
    if has_limits(result.network) and not result.settings.is_basic:
        yield Paragraph(
            tr(
                "A load draws its peak power over its power factor. At each switching time only those zones are"
                " restored that overload nothing: the most power of priority 1, then of 2, and so on. A transfer that"
                " would overload something waits for staff, and an overloaded mesh sheds load at once."
            )
        )
        if load_levels_of(result.network):
            yield Paragraph(
                tr(
                    "Each load level has its own terms, with ν multiplied by its share of the year. In EENS and ECOST"
                    " they are also multiplied by the load at that level over the year's mean."
                )
            )


def _cut_sets(result: Result) -> Iterator[Part]:
    one, other, length = Symbol("λ", "a"), Symbol("λ", "b"), Symbol("τ", "i")
    first, second = Symbol("r", "a"), Symbol("r", "b")
    yield Paragraph(
        tr(
            "A cut set is some failures, with any stuck switches, that interrupt a bus. Each term i of it happens ν"
            " times a year. For the failure of one element b, with the rate λ and the mean repair time r:"
        )
    )
    yield _equations([_FREQUENCY_I, EQUALS, other], [_REPAIR, EQUALS, second])
    if result.overlap > 1:
        yield Paragraph(tr("For the failure of b during the repair or maintenance of a, with 8760 h to a year:"))
        yield _equations(
            [_FREQUENCY_I, EQUALS, other, TIMES, Fraction([one, TIMES, first], [_YEAR])],
            [_REPAIR, EQUALS, Fraction([first, TIMES, second], [first, PLUS, second])],
        )
    if result.settings.is_basic:
        yield Paragraph(tr("If a switch does not act, ν is multiplied by its probability q."))
    else:
        yield Paragraph(
            tr("ν is multiplied by q for each switch that does not act, and by 1 − q for each that acts before it.")
        )
    yield Paragraph(tr("The outage lasts τ: the time of the switching that ends it, or r if that is shorter. Then:"))
    yield _equations([_RATE_I, EQUALS, _FREQUENCY_I], [_HOURS_I, EQUALS, _RATE_I, TIMES, length])
    if not result.settings.is_basic and stating(result.network, "autonomy_h", "running_failure_per_yr"):
        yield Paragraph(tr("A reserve that lasts T hours leaves only the outages that are longer:"))
        yield Equation([_RATE_I, EQUALS, _FREQUENCY_I, TIMES, decay([Symbol("T"), "/", _REPAIR])])
        yield Paragraph(
            tr(
                "A standby set can fail only while it runs. Its rate under load λ is multiplied by 8760/(8760 + λ·r),"
                " as it may have failed already. Here r is the mean time until the first repair, its own included."
            )
        )
    yield Paragraph(tr("The terms of a bus add up to its failure rate λ and its hours a year without supply U:"))
    yield _equations([_RATE, EQUALS, _SUM, _RATE_I], [_HOURS, EQUALS, _SUM, _HOURS_I])


def _two_schemes(*, is_by_hand: bool) -> Iterator[Part]:
    restoration, ratio = Symbol("μ"), Fraction([_RATE_I], [_RESTORATION_I])
    rate_0, rate_s, restoration_0 = Symbol("λ", "0"), Symbol("λ", "s"), Symbol("μ", "0")
    yield Paragraph(
        tr(
            "In the first scheme a bus has supply if any path leads to it from a source. Each element is one block,"
            " with the failure rate λ and the restoration rate μ = 8760/r."
        )
    )
    if is_by_hand:
        yield Paragraph(tr("Blocks in series, and blocks in parallel, are replaced by one:"))
        yield _equations([_RATE, EQUALS, _SUM, _RATE_I], [restoration, EQUALS, Fraction([_RATE], [_SUM, ratio])])
        yield _equations([_RATE, EQUALS, restoration, TIMES, "Π ", ratio], [restoration, EQUALS, _SUM, _RESTORATION_I])
    else:
        chance, frequency = Symbol("Q"), Symbol("f")
        yield Paragraph(tr("The probability Q of no supply, and its frequency f, are found exactly. Then:"))
        yield _equations(
            [rate_0, EQUALS, Fraction([frequency], ["1", MINUS, chance])],
            [restoration_0, EQUALS, Fraction([frequency], [chance])],
        )
    yield Paragraph(
        tr(
            "The second scheme sums the failures that interrupt the bus because a switch does not act, which has the"
            " probability q. The two schemes give the failure rate λ and the hours a year without supply U:"
        )
    )
    shares: list[Item] = [Fraction([rate_0], [restoration_0]), PLUS, Fraction([rate_s], [Symbol("μ", "s")])]
    yield _equations([rate_s, EQUALS, _SUM, _RATE_I, TIMES, Symbol("q", "i")], [_RATE, EQUALS, rate_0, PLUS, rate_s])
    yield Equation([_HOURS, EQUALS, _YEAR, TIMES, "(", *shares, ")"])


def _hidden_failures(result: Result) -> Iterator[Part]:
    if not any(switch.stuck_rate_per_yr for switch in switches_of(result.network)):
        return
    x = Symbol("x")
    exact: Math = ["1", MINUS, Fraction(["1", MINUS, decay([x])], [x])]
    yield Paragraph(tr("A switch with the rate of hidden failures λ_stuck, which is inspected every Θ years, has:"))
    yield _equations(
        [_CHANCE, EQUALS, *([Fraction([x], ["2"])] if METHODS[result.method].is_by_hand else exact)],
        [x, EQUALS, Symbol("λ", trc("index", "stuck")), TIMES, Symbol("Θ")],
    )


def _indices(result: Result) -> Iterator[Part]:
    time, customers = Symbol("t"), Symbol("N")
    yield Paragraph(
        tr("The mean outage time, the mean time between interruptions, and the probability of none within t years:")
    )
    yield _equations(
        [Symbol("τ"), EQUALS, Fraction([_HOURS], [_RATE])],
        [Symbol("T", "cp"), EQUALS, Fraction(["1"], [_RATE])],
        [Symbol("R"), EQUALS, decay([_RATE, TIMES, time])],
    )
    if result.loads:
        yield Paragraph(tr("The system's indices are sums over the loads, each with N customers and the mean power P:"))
        yield _equations(
            ["SAIFI", EQUALS, Fraction([_SUM, _RATE, TIMES, customers], [_SUM, customers])],
            ["SAIDI", EQUALS, Fraction([_SUM, _HOURS, TIMES, customers], [_SUM, customers])],
            ["EENS", EQUALS, _SUM, _HOURS, TIMES, Symbol("P")],
        )
        yield _equations(
            ["CAIDI", EQUALS, Fraction(["SAIDI"], ["SAIFI"])],
            ["ASAI", EQUALS, "1", MINUS, Fraction(["SAIDI"], [_YEAR])],
        )
