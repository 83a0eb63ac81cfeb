"""Messages that are translated only where they are shown.

A warning is made long before the language of a report is known. So a message is its English text, which is all that
programs and JSON see, and it remembers how it was put together, so that `translated` can do that again.

>>> from gridrel.language import speaking, term
>>> title = compose("{}: {}", "T1.2", compose("{:g} {}", 1.5, term("h")))
>>> with speaking("ru"):
...     title, translated(title)
('T1.2: 1.5 h', 'T1.2: 1,5 ч')
"""

import re
from collections.abc import Callable, Iterable, Mapping, Sequence
from datetime import date
from functools import lru_cache
from string import Formatter
from typing import Any, NamedTuple, SupportsIndex

from gridrel.language.catalogues import catalogue_of, current_language, speaking

Field = tuple[str, str, str | None]
"""A placeholder's name, format and conversion."""

_FORMATTER = Formatter()


class Message(str):
    """Adding, repeating, stripping and `format` give a message again. An f-string and `str.join` give only English."""

    _make: Callable[..., str]
    _parts: tuple[Any, ...]

    def __str__(self) -> str:
        return self

    def __add__(self, other: str) -> str:
        return joined("", (self, other)) if isinstance(other, str) else NotImplemented

    def __radd__(self, other: str) -> str:
        return joined("", (other, self)) if isinstance(other, str) else NotImplemented

    def __mul__(self, times: SupportsIndex) -> str:
        return joined("", [self] * times)

    def capitalize(self) -> str:
        return altered(self, str.capitalize)

    def lower(self) -> str:
        return altered(self, str.lower)

    def strip(self, chars: str | None = None, /) -> str:
        return altered(self, str.strip, chars)

    def lstrip(self, chars: str | None = None, /) -> str:
        return altered(self, str.lstrip, chars)

    def rstrip(self, chars: str | None = None, /) -> str:
        return altered(self, str.rstrip, chars)

    def removeprefix(self, prefix: str, /) -> str:
        return altered(self, str.removeprefix, prefix)

    def removesuffix(self, suffix: str, /) -> str:
        return altered(self, str.removesuffix, suffix)

    def format(self, *values: object, **named: object) -> str:
        """Fill in a text that was marked with no values."""
        return _filled(self, values, named)


class _Key(NamedTuple):
    context: str
    english: str
    number: int | None = None


def tr(text: str, /, **values: object) -> str:
    """Mark a literal text for translation, and fill it in as `str.format` does.

    A float gets the language's decimal sign, a message is translated, and any other text stays as it is.
    """
    template = _message(text, _look_up, _Key("", text), text)
    return _filled(template, (), values) if values else template


def trn(singular: str, plural: str, count: int, /, **values: object) -> str:
    """`tr` for a text whose form depends on `{count}`. Russian and Ukrainian have three forms."""
    text = singular if count == 1 else plural
    return _filled(_message(text, _look_up, _Key("", singular, count), text), (), values | {"count": count})


def trc(context: str, text: str, /, **values: object) -> str:
    """`tr` for a text that has another translation elsewhere."""
    template = _message(text, _look_up, _Key(context, text), text)
    return _filled(template, (), values) if values else template


def term(word: str) -> str:
    """A word of `terms.py` that is also data, such as an element's kind, where people read it."""
    return word if type(word) is Message else _message(word, _look_up, _Key("term", str(word)), str(word))


def compose(layout: str, /, *values: object) -> str:
    """In place of an f-string that has no words of its own, but holds messages or numbers."""
    return _filled(layout, values, {})


def numeral(digits: str) -> str:
    """A number that is already printed, and takes the language's decimal sign."""
    return _message(digits, _with_decimal_sign, digits) if "." in digits or "," in digits else digits


def joined(separator: str, parts: Iterable[str]) -> str:
    """`separator.join(parts)`, where some may be messages."""
    parts = tuple(parts)
    text = str.join(separator, parts)
    return _message(text, _join, separator, *parts) if Message in map(type, (separator, *parts)) else text


def altered(text: str, change: Callable[..., str], *arguments: object) -> str:
    """`change(text, *arguments)`, in whichever language it is shown. `change` must be one that can be pickled."""
    if type(text) is not Message:
        return change(text, *arguments)
    return _message(change(str.__str__(text), *arguments), change, text, *arguments)


def with_advice(text: str) -> str:
    """Mark the last sentence of a warning as advice to the modeller. That sentence must hold no name."""
    return altered(text, _advised)


def without_advice(text: str) -> str:
    """A message as a report has it: with what limits the figures, and not what to change in the file."""
    if type(text) is not Message:
        return text
    if text._make is _advised:
        return altered(text._parts[0], _without_last_sentence)
    parts = tuple(map(without_advice, text._parts))
    if all(new is old for new, old in zip(parts, text._parts, strict=True)):
        return text
    with speaking("en"):
        return _message(text._make(*map(translated, parts)), text._make, *parts)


def _advised(text: str) -> str:
    return text


def _without_last_sentence(text: str) -> str:
    ends = [stop.start() + 1 for stop in re.finditer(r"\. (?=\w)", text) if text[stop.end()].isupper()]
    return text[: ends[-1]] if ends else text


def translated(text: str) -> str:
    """A message as plain text in the current language. Any other text, such as a user's name, stays as it is."""
    if type(text) is not Message:
        return text
    if current_language() == "en":
        return str.__str__(text)
    return text._make(*map(translated, text._parts))


def english(text: str) -> str:
    """A message as a plain `str`, for data: a writer of YAML, say, takes no subclass."""
    return str.__str__(text)


def help_texts(docstring: str) -> list[str]:
    """What is translated of a command's help: its paragraphs, and the heading of each block of examples."""
    return [part.splitlines()[1] if part.startswith("\b") else part for part in docstring.split("\n\n")]


def translated_help(docstring: str) -> str:
    for text in help_texts(docstring):
        docstring = docstring.replace(text, translated(_message(text, _look_up, _Key("help", text), text)), 1)
    return docstring


def _message(english: str, make: Callable[..., str], *parts: object) -> str:
    message = Message(english)
    message._make, message._parts = make, parts
    return message


def _look_up(key: _Key, english: str) -> str:
    catalogue = catalogue_of(current_language())
    if not (forms := catalogue.forms.get((key.context, key.english))):
        return english
    return forms[0 if key.number is None or len(forms) == 1 else catalogue.plural_form(key.number)]


def _with_decimal_sign(digits: str) -> str:
    return digits.translate(catalogue_of(current_language()).signs)


def _day_first(day: str) -> str:
    """As both Russian and Ukrainian write a date."""
    return day if current_language() == "en" else ".".join(reversed(day.split("-")))


def _join(separator: str, *parts: str) -> str:
    return separator.join(parts)


def _filled(template: str, values: Sequence[object], named: Mapping[str, object]) -> str:
    """Each value becomes text at once, so that a message holds on to no network and can go to another process."""
    fields = tuple(field for _, field in pieces_of(template) if field)
    texts = [_printed(_FORMATTER.get_field(name, values, named)[0], *how) for name, *how in fields]
    return _message(_fill(template, fields, *texts), _fill, template, fields, *texts)


def _printed(value: object, spec: str | None, conversion: str | None) -> str:
    if conversion:
        return format(_FORMATTER.convert_field(value, conversion), spec or "")
    if isinstance(value, int | float):
        return numeral(format(value, spec or ""))
    if type(value) is date and not spec:
        return _message(str(value), _day_first, str(value))
    return format(value, spec) if spec else str(value)


def _fill(template: str, fields: Sequence[Field], *texts: str) -> str:
    text_of = dict(zip(fields, texts, strict=True))
    return "".join(piece for words, field in pieces_of(template) for piece in (words, text_of[field] if field else ""))


@lru_cache(maxsize=4096)
def pieces_of(template: str) -> tuple[tuple[str, Field | None], ...]:
    """Each run of words, and the placeholder after it. Those without a name are numbered."""
    pieces: list[tuple[str, Field | None]] = []
    unnamed = 0
    for words, name, spec, conversion in _FORMATTER.parse(template):
        if name == "":
            name, unnamed = str(unnamed), unnamed + 1
        pieces.append((words, None if name is None else (name, spec or "", conversion)))
    return tuple(pieces)
