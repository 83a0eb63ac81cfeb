"""Read a large XML file that has nothing odd in it, with no document tree and no line numbers.

It gives up at anything else, such as a slip, a model or a decimal comma, and `reader` then reads the file.
It earns its place by the benchmark's case "quick XML reader".
"""

from typing import Any
from xml.parsers import expat

from gridrel.formats.xml.vocabulary import FIELDS, FORMAT_VERSION, RECORDS
from gridrel.model.elements import Chain, Declaration, Edge, Settings
from gridrel.model.fields import Record, from_values
from gridrel.model.units import NAME, BadValueError, is_plain_name


class _NotPlainError(Exception):
    pass


class _Values(dict[tuple[str, str], tuple[str, Any]]):
    """(label, text) → (field, value) for one kind of record. Most attributes of a large file repeat."""

    def __init__(self, kind: type[Record]) -> None:
        self.kind = kind
        self.names = {label: name for label, name in FIELDS[kind].items() if kind.attributes[name].kind is NAME}
        self.names.pop("type", None)

    def __missing__(self, attribute: tuple[str, str]) -> tuple[str, Any]:
        label, text = attribute
        name = FIELDS[self.kind][label]
        value = self.kind.attributes[name].kind.parse(text)
        if "," in text and not isinstance(value, str):
            raise _NotPlainError
        self[attribute] = name, value
        return name, value


def plain_declarations(text: str) -> tuple[Settings, list[Declaration]] | None:
    tables = {tag: _Values(kind) for tag, kind in RECORDS.items()}
    path: list[Any] = []
    records: list[Any] = []
    chains: list[dict[str, Any]] = []
    between_tags: set[str] = set()
    same_name = dict[str, str]().setdefault  # one object for all mentions of a bus

    def start(tag: str, attributes: dict[str, str]) -> None:
        values: dict[str, Any] = {}
        known = tables[tag]
        kind, names = known.kind, known.names
        if not path and attributes.pop("format") != str(FORMAT_VERSION):
            raise _NotPlainError
        for label, text in attributes.items():
            if label in names and is_plain_name(text):
                values[names[label]] = same_name(text, text)
            else:
                name, values[name] = known[label, text]
        record = from_values(kind, values)
        if len(path) < 2 and (kind is Settings) != bool(path):
            records.append(record)
            if kind is Chain:
                values["parts"] = []
                chains.append(values)
        elif type(path[-1] if path else None) is Chain and issubclass(kind, Edge):
            vars(path[-1])["parts"].append(record)
        else:
            raise _NotPlainError
        path.append(record)

    def refuse(*_: object) -> None:
        raise _NotPlainError

    parser = expat.ParserCreate("utf-8")
    parser.StartElementHandler, parser.EndElementHandler = start, lambda _: path.pop()
    parser.CharacterDataHandler = between_tags.add
    parser.StartDoctypeDeclHandler = refuse
    try:
        parser.Parse(text.encode(errors="surrogatepass"), True)
    except (_NotPlainError, KeyError, BadValueError, expat.ExpatError):
        return None
    for chain in chains:
        chain["parts"] = tuple(chain["parts"])
    return None if "".join(between_tags).strip(" \t\n") else (records[0], records[1:])
