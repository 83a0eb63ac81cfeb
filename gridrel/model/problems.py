"""What is wrong with an input, where, and how to mend it."""

import difflib
import unicodedata
from collections.abc import Collection, Iterable, Sequence
from dataclasses import dataclass

_CYRILLIC_TO_LATIN = str.maketrans("АВЕКМНОРСТХУІаеорсхуі", "ABEKMHOPCTXYIaeopcxyi")
_INVISIBLE = {"Cc", "Cf", "Cs", "Zl", "Zp"}


@dataclass(frozen=True)
class Problem:
    """One fault in an input. `file`, `line` and `element` are empty where they do not apply."""

    fault: str
    remedy: str
    element: str = ""
    file: str = ""
    line: int | None = None

    def __str__(self) -> str:
        place = f"{self.file}:{self.line}" if self.line else self.file
        return printable(": ".join(part for part in (place, self.element, f"{self.fault}; {self.remedy}") if part))


class InputError(ValueError):
    """The input cannot be used. `problems` holds everything that is wrong with it."""

    def __init__(self, *problems: Problem) -> None:
        super().__init__(*problems)
        self.problems = tuple(sorted(problems, key=lambda problem: (problem.file, problem.line or 0)))

    def __str__(self) -> str:
        return "\n".join(map(str, self.problems))


def printable(text: str) -> str:
    """Spell out control characters, so that a name cannot steer a terminal."""
    if text.isprintable():
        return text
    return "".join(ascii(char)[1:-1] if unicodedata.category(char) in _INVISIBLE else char for char in text)


def nearest(name: str, known: Collection[str]) -> str | None:
    """The one of `known` that `name` is most likely a slip for, if any."""
    folded = {candidate.translate(_CYRILLIC_TO_LATIN).casefold(): candidate for candidate in sorted(known)}
    matches = difflib.get_close_matches(name.translate(_CYRILLIC_TO_LATIN).casefold()[:200], folded, n=1)
    return folded[matches[0]] if matches else None


def did_you_mean(name: str, known: Collection[str], otherwise: str) -> str:
    """A remedy that names the nearest of `known`, or `otherwise` if none is near."""
    match = nearest(name, known)
    if match is None:
        return otherwise
    if match.translate(_CYRILLIC_TO_LATIN) == name.translate(_CYRILLIC_TO_LATIN):
        return f"did you mean '{match}'? It looks the same, but one has Latin letters where the other has Cyrillic"
    return f"did you mean '{match}'?"


def name_some(names: Iterable[str], most: int = 8) -> str:
    """`'a', 'b' and 'c'`; a long list ends in a count of the rest."""
    quoted = [f"'{name}'" for name in names]
    if len(quoted) > most + 1:
        quoted[most:] = [f"{len(quoted) - most} more"]
    return join_words(quoted)


def join_words(words: Sequence[str], conjunction: str = "and") -> str:
    return f"{', '.join(words[:-1])} {conjunction} {words[-1]}" if len(words) > 1 else "".join(words)
