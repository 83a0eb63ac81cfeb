"""Scale the ratings of a network that has been read, for what its equipment may carry in an emergency."""

from collections import Counter
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field, replace
from typing import Any

from gridrel.language import compose, joined, term, tr
from gridrel.model.elements import EQUIPMENT, Chain, Element, Rated
from gridrel.model.findings import Findings
from gridrel.model.network import Network, build_network, read_warnings_of, settings_of, stating
from gridrel.model.problems import InputError, Problem, did_you_mean, join_words
from gridrel.model.ratings import stated_rating, unit_of_rating
from gridrel.model.units import LOAD_FACTOR, RATING, BadValueError

RatingFactor = float | str | Mapping[str, float | str] | Iterable[str]
"""One factor for every kind, a factor by kind, or texts such as `transformer=1.3`."""

_ALL = "all"
_KINDS = [*(kind.tag for kind in EQUIPMENT if issubclass(kind, Rated)), _ALL]
_FACTOR = replace(LOAD_FACTOR, example="1.3", above_lowest=True)


@dataclass(frozen=True)
class RatingOptions:
    """How a study is to take the ratings. A network that the study saves keeps them as they were stated."""

    factors: Mapping[str, float] = field(default_factory=dict)
    are_ignored: bool = False

    def applied(self, network: Network) -> Network:
        scaled = with_scaled_ratings(network, self.factors)
        return scaled.without_ratings() if self.are_ignored else scaled


AS_STATED = RatingOptions()


def factors_of(given: RatingFactor | None) -> dict[str, float]:
    """By kind. Raises InputError with every one that is wrong."""
    if isinstance(given, Mapping):
        pairs: list[tuple[str, object]] = [(str(kind), value) for kind, value in given.items()]
    else:
        several = given if isinstance(given, Iterable) and not isinstance(given, str) else [given] * (given is not None)
        pairs = [item.rpartition("=")[::2] if isinstance(item, str) else ("", item) for item in several]
    factors: dict[str, float] = {}
    problems = []
    for typed, value in pairs:
        place = " ".join(("--rating-factor", f"{typed}={value}" if typed else str(value)))
        kind = typed.strip().lower() or _ALL
        kind = kind if kind in _KINDS else kind.removesuffix("s")
        if kind not in _KINDS:
            remedy = did_you_mean(kind, _KINDS, tr("use {words}", words=join_words(_KINDS, "or")))
            problems.append(
                Problem(tr("'{kind}' is no kind of equipment that has a rating", kind=typed), remedy, place)
            )
        elif kind in factors:
            problems.append(Problem(tr("that kind has a factor already"), tr("keep one of them"), place))
        try:
            factors[kind] = _FACTOR.parse(value, True) if isinstance(value, str) else _FACTOR.checked(value)
        except BadValueError as bad:
            remedy = tr("write KIND=FACTOR, such as transformer=1.3, or the factor alone for all kinds")
            problems.append(Problem(tr("the factor {fault}", fault=bad.fault), remedy, place))
    if problems:
        raise InputError(*problems)
    return factors


def with_scaled_ratings(network: Network, factors: Mapping[str, float]) -> Network:
    """A scaled rating is stated on the element itself, for its type may serve other kinds too."""
    if not factors:
        return network
    changes, counts = {}, Counter[str]()
    for element in stating(network, "rating"):
        if factor := factors.get(element.tag, factors.get(_ALL)):
            changes[element.id] = _scaled(element, factor)
            counts[element.tag] += 1

    def edited(item: Any) -> Any:
        if isinstance(item, Chain):
            return item.with_changes(parts=tuple(map(edited, item.parts)))
        return item.with_changes(**changes[item.id]) if isinstance(item, Element) and item.id in changes else item

    findings = Findings()
    findings.warnings += read_warnings_of(network)
    done = [compose("{} × {:g} ({})", term(x), factors.get(x) or factors[_ALL], count) for x, count in counts.items()]
    if done:
        findings.warnings.append(tr("Ratings are scaled, as --rating-factor says: {what}.", what=joined(", ", done)))
    if idle := [kind for kind in factors if not (counts.total() if kind == _ALL else counts[kind])]:
        words = join_words(idle)
        findings.warnings.append(tr("--rating-factor found no rating to scale for: {kinds}.", kinds=words))
    return build_network(map(edited, network.declarations), settings_of(network), findings)


def _scaled(element: Element, factor: float) -> dict[str, Any]:
    values = {"rating": RATING.parse(f"{stated_rating(element) * factor:.12g}{unit_of_rating(element)}")}
    # u_k is on the base of the rating, and the impedance is to stay.
    if u_k := vars(element).get("short_circuit_voltage_pu"):
        values["short_circuit_voltage_pu"] = float(f"{u_k * factor:.12g}")
    return values
