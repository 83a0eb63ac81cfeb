"""The elements of a network, by kind and by what they state."""

from collections import defaultdict
from collections.abc import Callable, Hashable, Iterable
from itertools import compress, count
from typing import Any, TypeVar

from gridrel.model.elements import Element

E = TypeVar("E", bound=Element)
Key = TypeVar("Key", bound=Hashable)
Member = TypeVar("Member")


class Selection:
    """A city has few *forms*, each a kind of element with the fields that it states. Only those are searched."""

    def __init__(self, elements: list[Element]) -> None:
        self._elements = elements
        self._by_kind: dict[type[Element], tuple[Any, ...]] = {}
        numbers: dict[tuple[type, tuple[str, ...]], int] = defaultdict(count().__next__)
        forms = zip(map(type, elements), map(tuple, map(vars, elements)), strict=True)
        self._form_of = list(map(numbers.__getitem__, forms))
        self._forms = [(kind, frozenset(fields)) for kind, fields in numbers]

    def where(self, fits: Callable[[type, frozenset[str]], object]) -> list[Element]:
        """Those whose kind and stated fields pass a test, in the order of the network."""
        passes = [fits(*form) for form in self._forms]
        return list(compress(self._elements, map(passes.__getitem__, self._form_of))) if any(passes) else []

    def of(self, kind: type[E]) -> tuple[E, ...]:
        if kind not in self._by_kind:
            self._by_kind[kind] = tuple(self.where(lambda own, _: issubclass(own, kind)))
        return self._by_kind[kind]

    def stating(self, *fields: str) -> list[Element]:
        """Those that state any of these, themselves or through their type."""
        return self.where(lambda _, stated: not stated.isdisjoint(fields))


def grouped(items: Iterable[tuple[Key, Member]]) -> dict[Key, list[Member]]:
    """The members by their key. Any other key has none."""
    groups = defaultdict(list)
    for key, member in items:
        groups[key].append(member)
    return groups
