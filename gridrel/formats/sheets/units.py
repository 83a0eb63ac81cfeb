"""Units as handbooks print them: `1/(100 км·год)`, `f/yr·km`, `10⁻⁶ h⁻¹`, `тыс. ч`, `хв`.

Such a unit is taken apart into its dimensions and its size, and matched to one of those that a quantity declares.
"""

import math
import re
import unicodedata
from collections.abc import Hashable, Iterable
from contextlib import suppress
from functools import lru_cache
from typing import Any, NamedTuple, cast

from gridrel.language import tr
from gridrel.model.problems import appearance
from gridrel.model.units import HOURS_PER_YEAR, BadValueError, Capacity, Quantity, ValueKind

_WORDS = {
    "time": {
        "s sec secs seconds? с сек секунд[аыи]? секундах": 1 / 3600,
        "mins? minutes? мин минут[аы]? минутах хв хвилин[аи]? хвилинах": 1 / 60,
        "h hrs? hours? ч час часа часов часах годин[аиу]? годинах": 1.0,
        "d days? сут сутки суток сутках дн день дня дней днях дні днів діб доб[аиу] добах": 24.0,
        "wk weeks? нед недел[яьи] неделях тиж тижн[ія] тижнів тиждень": 168.0,
        "months? мес месяц месяца месяцев месяцах міс місяц[ьі] місяців місяцях": HOURS_PER_YEAR / 12,
        "a y yrs? years? annum г год года годы годах лет рік рок[иу] років роках": HOURS_PER_YEAR,
    },
    "length": {
        "km kilomet(?:er|re)s? км километр(?:а|ов|ы|ах)? кілометр(?:и|ів|ах)?": 1.0,
        "m met(?:er|re)s? м метр(?:а|ов|ы|и|ів|ах)?": 1e-3,
        "mi miles?": 1.609344,
        "ft feet foot": 0.0003048,
        "kft": 0.3048,
    },
    "power": {"gw гвт": 1e3, "mw мвт": 1.0, "kw квт": 1e-3, "w вт": 1e-6},
    "power time": {"mwh мвтч мвтгод": 1.0, "kwh квтч квтгод": 1e-3},
    "money": {"[$€£₽₴] usd eur gbp rub руб uah грн": 1.0},
    "": {
        "f fl failures? faults? occ occurrences? outages? events? times pcs no pu cct circuit": 1.0,
        "шт чел осіб раз раза разів ед од ое во отк отказ(?:а|ов|ы)? откл відм відмов[аи]? повр": 1.0,
        "thousands? тыс тысяч тис": 1e3,
        "millions? млн": 1e6,
    },
}
_ATOMS = [
    (re.compile(spellings.replace(" ", "|")), tuple(dimensions.split()), size)
    for dimensions, sizes in _WORDS.items()
    for spellings, size in sizes.items()
]
_PER = ("/", "per", "на", "в", "у", "за")
_TIMES = ("·", "⋅", "∙", "*", "×", "x", "х")
_TOKEN = re.compile(r"10\^?-[0-9]{1,2}|10\^[0-9]{1,2}|1e-[0-9]{1,2}|[0-9]+|[^\W\d_]+(?:\^?-1)?|[^\s.,_()\[\]-]")
_POWER = re.compile(r"(?:10\^?(?=-)|10\^|1e)(-?[0-9]+)")
# `в часах` is in hours, but `в год` is per year.
_IN = re.compile(r"^(?:in|[ву](?! (?:год|рік|час|годину|сутки|добу|месяц|місяць)\b)) ")
_SUPERSCRIPTS = re.compile("[⁻⁰¹²³⁴⁵⁶⁷⁸⁹]+")

GOD = re.compile(r"(?<![^\W\d_])год\b", re.IGNORECASE)
"""A year in Russian, and an hour in Ukrainian."""
# A Latin i may stand in for і, but not in a symbol such as Iдоп or Тi.
_UKRAINIAN = re.compile(r"[іїєґ]|[а-я]{2}i|[а-я]i[а-я]|ння\b|^час[ ,(]|довжин|вузол|\bхв\b", re.IGNORECASE)
_RUSSIAN = re.compile(r"[ыэъё]|ние\b|время|длина|мощност|наработк|отказ|потребител", re.IGNORECASE)


class Unit(NamedTuple):
    """So many of a unit that the quantity declares."""

    name: str
    scale: float = 1.0


# In either alphabet, or a mixture of the two.
_OF_RATINGS = {
    "[mм][vвb][aа]": Unit("MVA"),
    "[kк][vвb][aа]": Unit("kVA"),
    "[vвb][aа]": Unit("kVA", 1e-3),
    "[kк][aа]": Unit("kA"),
    "amps?|amperes?|ампер(?:ах|ы|и)?": Unit("A"),
}


def unit_of(kind: ValueKind, text: str) -> Unit | None:
    """None if the quantity cannot be stated in it."""
    return _unit_of(cast(Hashable, kind), text)


@lru_cache(maxsize=4096)
def _unit_of(kind: Any, text: str) -> Unit | None:
    # `°С` is often typed with a Cyrillic letter.
    for name in (text, appearance(unicodedata.normalize("NFKC", text.replace("º", "°")))):
        for number in ("1", "300"):  # one of them is in the range of any quantity
            with suppress(BadValueError):
                kind.parse(f"{number} {name}")
                return Unit(name)
    if isinstance(kind, Capacity):
        spelt = re.sub(r"[\s.·⋅∙*×-]", "", _IN.sub("", text.lower()))
        if unit := next((unit for pattern, unit in _OF_RATINGS.items() if re.fullmatch(pattern, spelt)), None):
            return unit
    if not isinstance(kind, Quantity) or not (measured := measure(text)):
        return None
    dimensions, size = measured
    if not dimensions:
        return None if kind.unit else Unit("", size)
    # A alone is also short for a year.
    for name in ("MW",) if isinstance(kind, Capacity) else kind.factors:
        if (own := measure(name)) and own[0] == dimensions:
            return Unit(name, size / own[1])
    return None


def size_of(kind: ValueKind, text: str) -> float | None:
    """In the quantity's own unit."""
    unit = unit_of(kind, text)
    if unit is None or not isinstance(kind, Quantity):
        return None
    one = Quantity(kind.unit, kind.example, kind.factors, highest=math.inf).parse(f"1 {unit.name}")
    return float(f"{one * unit.scale:.12g}")


def with_plain_powers(text: str) -> str:
    """10⁻³ as 10^-3."""
    text = _SUPERSCRIPTS.sub(lambda match: "^" + unicodedata.normalize("NFKC", match[0]), text)
    return re.sub("[−–]", "-", text)


def measure(text: str) -> tuple[list[tuple[str, int]], float] | None:
    """The dimensions of a unit, each with its power of 1 or -1, and its size. None if it is no unit."""
    if re.search(r"\b[mм][wвWВ]", text):  # milli or mega
        return None
    text = re.sub(r"\b([оpв])\. ?([еuо])\b", r"\1\2", _IN.sub("", with_plain_powers(text).lower()))
    tokens = _TOKEN.findall(text)
    dimensions: list[tuple[str, int]] = []
    size, side, is_unit = 1.0, 1, False
    for before, token, after in zip(["", *tokens], tokens, [*tokens[1:], ""], strict=False):
        if token in _PER:
            side = -1
        elif power := _POWER.fullmatch(token):
            exponent = int(power[1])
            # Some mean by `λ·10⁶` that the numbers were multiplied, and some that they are to be.
            if exponent > 0 and before and before not in _PER:
                return None
            size, is_unit = size * 10.0 ** (exponent * side if exponent > 0 else exponent), True
        elif token.isdigit():
            if not (re.fullmatch("10{0,9}", token) and (side < 0 or (token == "1" and after in _PER))):
                return None
            size /= int(token)
        elif token not in _TIMES:
            word = token.removesuffix("-1").removesuffix("^")
            sign = side if word == token else -1
            if not (atom := next((atom for atom in _ATOMS if atom[0].fullmatch(word)), None)):
                return None
            dimensions += ((dimension, sign) for dimension in atom[1])
            size, is_unit = size * atom[2] ** sign, True
    return (sorted(dimensions), size) if is_unit else None


def is_ukrainian(headings: Iterable[str], cells: Iterable[str]) -> bool | None:
    """Whether год is an hour in a table. None if its words point both ways, or only its names are Ukrainian."""
    texts = list(headings)
    ukrainian, russian = (any(map(marks.search, texts)) for marks in (_UKRAINIAN, _RUSSIAN))
    if ukrainian != russian:
        return ukrainian
    return None if ukrainian or any(re.search("[іїєґІЇЄҐ]", text) for text in cells) else False


def in_language(unit: str, ukrainian: bool | None) -> str:
    """The unit with a Ukrainian год spelt as h. Raises BadValueError where it may be either."""
    if ukrainian is False or not GOD.search(unit):
        return unit
    if ukrainian is None:
        raise BadValueError(tr("has год, which is a year in Russian and an hour in Ukrainian"), tr("write h or yr"))
    return GOD.sub("h", unit)
