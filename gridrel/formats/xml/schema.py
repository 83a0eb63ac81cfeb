"""The XML Schema of the format, for editors. `python -m gridrel.formats.xml.schema` prints it.

It checks names, spellings and types. Ranges, members and the rules between values are left to the reader, and so are
the names of buses: one such as TP-7/LV1 is declared nowhere that a schema could look.
"""

import inspect
import sys
from collections.abc import Collection, Iterable

from lxml import etree

from gridrel.formats.xml.document import Node
from gridrel.formats.xml.vocabulary import DECLARED, FORMAT_VERSION, PARTS, RECORDS, VALUE_KINDS, default_of, units_of
from gridrel.formats.xml.writer import serialize
from gridrel.model.blocks.records import BLOCK_KINDS, Block
from gridrel.model.elements import KINDS, Chain, Settings, Type
from gridrel.model.fields import Attribute, Record
from gridrel.model.providers.registry import BUILT_IN
from gridrel.model.units import Choice, Flag, Quantity, ValueKind

_XS = "http://www.w3.org/2001/XMLSchema"
_ENDS = ("from", "to")


def schema() -> bytes:
    root = etree.Element(f"{{{_XS}}}schema", nsmap={"xs": _XS})
    _document(root, f"gridrel network, format {FORMAT_VERSION}. Made by: python -m gridrel.formats.xml.schema")
    _add_network(root)
    for tag, kind in DECLARED.items():
        content = _add(root, "complexType", name=tag)
        if kind is Chain:
            _add_choice(content, [part.tag for part in PARTS], suffix="-in-chain")
        elif kind is Block:
            _add_choice(content, [inner for inner in DECLARED if inner not in (Type.tag, Block.tag)])
        elif "model" in kind.children:
            _allow_model(content)
        else:
            _allow_line_breaks(content)
        if kind in PARTS:
            _add(content, "attributeGroup", ref=tag)
            _add_attributes(content, kind, _ENDS)
            _add_part(root, tag, kind)
        else:
            _add_attributes(content, kind, _labels(kind))
    _add_model(root)
    for value_kind, name in VALUE_KINDS.items():
        _add_value_type(root, name, value_kind)
    return serialize(root)


def _add_network(root: Node) -> None:
    network = _add(root, "element", name=Settings.tag)
    _document(network, "A power supply scheme. Rates are per year and times in hours, unless a value names its unit.")
    content = _add(network, "complexType")
    _add_choice(content, DECLARED)
    version = _add(content, "attribute", name="format", type="xs:token", use="required", fixed=str(FORMAT_VERSION))
    _document(version, "version of the file format")
    _add_attributes(content, Settings, _labels(Settings))

    elements = [tag for tag in KINDS if tag != Type.tag] + [f"{Chain.tag}/*"]
    _add_constraint(network, "unique", "|".join(elements), "id", name="element-id")
    for tag in BLOCK_KINDS:
        _add_constraint(network, "key", tag, "id", name=f"{tag}-id")
    _add_constraint(network, "key", Type.tag, "id", name="type-id")
    # An element's type may be the catalogue's, so the schema cannot ask for it to be declared.


def _add_part(root: Node, tag: str, kind: type[Record]) -> None:
    """A branch or switch inside a chain has the attributes of one outside, less its ends."""
    _add_attributes(_add(root, "attributeGroup", name=tag), kind, _labels(kind) - set(_ENDS))
    content = _add(root, "complexType", name=f"{tag}-in-chain")
    _allow_model(content)
    _add(content, "attributeGroup", ref=tag)


def _allow_model(content: Node) -> None:
    _add(_add(content, "sequence"), "element", name="model", type="model", minOccurs="0")


def _allow_line_breaks(content: Node) -> None:
    """A type with no content at all would refuse a line break between its opening and closing tags."""
    _add(_add(content, "sequence"), "sequence", minOccurs="0")


def _add_model(root: Node) -> None:
    """Its parameters depend on its name, which a schema of this version cannot say."""
    model = _add(root, "complexType", name="model")
    _document(model, f"An equipment model that gives a failure rate: {', '.join(BUILT_IN)}, or a user's own.")
    _allow_line_breaks(model)
    _add(model, "attribute", name="name", type="xs:token", use="required")
    _add(model, "anyAttribute", processContents="skip")


def _add_choice(content: Node, tags: Iterable[str], suffix: str = "") -> None:
    choice = _add(content, "choice", maxOccurs="unbounded")
    for tag in tags:
        _document(_add(choice, "element", name=tag, type=tag + suffix), inspect.getdoc(RECORDS[tag]) or "")


def _add_attributes(parent: Node, kind: type[Record], labels: Collection[str]) -> None:
    for field in kind.attributes.values():
        if field.label in labels:
            # What a type may give is not required. The title alone may be empty.
            value_type = "xs:string" if field.label == "name" else VALUE_KINDS[field.kind]
            node = _add(parent, "attribute", name=field.label, type=value_type)
            if field.label in ("id", "members", "block") and kind is not Chain:
                node.set("use", "required")
            _document(node, _summary(field))


def _summary(field: Attribute) -> str:
    unit = getattr(field.kind, "unit", "")
    default = default_of(field)
    return field.meaning + (unit and f" ({unit})") + (default and f"; default {default}")


def _add_value_type(root: Node, name: str, kind: ValueKind) -> None:
    node = _add(root, "simpleType", name=name)
    if isinstance(kind, Quantity):
        units = units_of(kind)
        _document(node, f"A number such as {kind.example}." + (units and f" Units: {units}."))
        _add_pattern(node, _number_pattern(kind))
    elif isinstance(kind, Flag):
        # The two usual words are listed apart, so that editors offer them.
        union = _add(node, "union")
        usual = _add(_add(union, "simpleType"), "restriction", base="xs:token")
        for value in (True, False):
            _add(usual, "enumeration", value=kind.format(value))
        _add_pattern(_add(union, "simpleType"), "|".join(map(_any_case, kind.TRUE + kind.FALSE)))
    elif isinstance(kind, Choice):
        # Editors offer the listed words. The reader judges the many other spellings.
        union = _add(node, "union")
        usual = _add(_add(union, "simpleType"), "restriction", base="xs:token")
        for word in kind.words:
            _add(usual, "enumeration", value=word)
        _add_pattern(_add(union, "simpleType"), ".+")
    else:
        _add_pattern(node, ".+")


def _number_pattern(kind: Quantity) -> str:
    sign = r"[+\-−]?" if kind.lowest < 0 else r"\+?"
    number = sign + r"([0-9]+([.,][0-9]*)?|[.,][0-9]+)([eE][+\-−]?[0-9]+)?"
    if not kind.factors:
        return number
    units = "|".join(_any_case(unit).replace("/", "/ ?", 1).replace("]/", "] ?/ ?") for unit in kind.factors)
    return rf"{number}((\p{{Zs}}1?)?({units})\.?)?"


def _any_case(word: str) -> str:
    return "".join(f"[{char.lower()}{char.upper()}]" if char.isalpha() else char for char in word)


def _add_pattern(simple_type: Node, pattern: str) -> None:
    _add(_add(simple_type, "restriction", base="xs:token"), "pattern", value=pattern)


def _add_constraint(network: Node, sort: str, among: str, label: str, **attributes: str) -> None:
    constraint = _add(network, sort, **attributes)
    _add(constraint, "selector", xpath=among)
    _add(constraint, "field", xpath=f"@{label}")


def _labels(kind: type[Record]) -> set[str]:
    return {field.label for field in kind.attributes.values()}


def _document(node: Node, text: str) -> None:
    _add(_add(node, "annotation"), "documentation").text = text


def _add(parent: Node, tag: str, /, **attributes: str) -> Node:
    return etree.SubElement(parent, f"{{{_XS}}}{tag}", attributes)


if __name__ == "__main__":
    sys.stdout.buffer.write(schema())
