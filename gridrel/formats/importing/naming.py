"""Unique, readable ids from names that may repeat or be missing."""

import unicodedata
from collections import Counter
from collections.abc import Sequence

from gridrel.formats.importing.draft import Item
from gridrel.model.problems import appearance


def clean(name: str) -> str:
    """A name without control and invisible characters, and with single plain spaces."""
    if not name.isprintable():
        name = "".join(char for char in name if char.isprintable() or char.isspace())
    return " ".join(unicodedata.normalize("NFC", name).split())


def unique_ids(items: Sequence[tuple[str, Item]]) -> dict[Item, str]:
    """An id for each (tag, item), no two of which look the same. The earlier item has first claim to a name.

    A name that repeats within a kind gets the file's reference, `Main (7)`. One that another kind has taken gets the
    tag, `load 632`. An item without a name is called by both, `line 7`.
    """
    names = [clean(item.name) for _, item in items]
    uses = Counter((tag, appearance(name)) for (tag, _), name in zip(items, names, strict=True))
    ids: dict[Item, str] = {}
    taken: set[str] = set()

    def claim(item: Item, name: str) -> bool:
        if appearance(name) in taken:
            return False
        taken.add(appearance(name))
        ids[item] = name
        return True

    # The file's own names go first, so that none is lost to a name made up here.
    rest = [
        (tag, item, name)
        for (tag, item), name in zip(items, names, strict=True)
        if not (name and uses[tag, appearance(name)] == 1 and claim(item, name))
    ]
    numbers: Counter[str] = Counter()
    for tag, item, name in rest:
        ref = clean(item.ref)
        if not name:
            wanted = f"{tag} {ref}".strip()
        elif uses[tag, appearance(name)] == 1:
            wanted = f"{tag} {name}"
        else:
            wanted = f"{name} ({ref})" if ref else name
        candidate = wanted
        while not claim(item, candidate):
            numbers[appearance(wanted)] += 1
            candidate = f"{wanted} #{numbers[appearance(wanted)] + 1}"
    return ids
