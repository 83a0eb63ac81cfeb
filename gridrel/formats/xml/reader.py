"""Read a network from XML.

After a slip the reader goes on with what was probably meant, so that the checks find the other faults of the file
and not the consequences of this one. A file with a slip is never accepted.
"""

import re
from collections.abc import Container, Iterator, Sequence
from contextlib import suppress
from functools import partial
from typing import Any, TypeVar

from gridrel.formats.models import ModelReader
from gridrel.formats.named_sources import with_named_sources
from gridrel.formats.read_options import ReadOptions
from gridrel.formats.values import ValueReader, quote, shorten
from gridrel.formats.xml.document import Document, Node, document_text, parse_document
from gridrel.formats.xml.quick import plain_declarations
from gridrel.formats.xml.vocabulary import DECLARED, FIELDS, FORMAT_VERSION, PARTS, SCHEMA_HINTS, holders_of
from gridrel.language import tr
from gridrel.model.blocks.expansion import has_blocks
from gridrel.model.blocks.records import Block, Typed
from gridrel.model.elements import Bus, Chain, CommonCause, Declaration, Edge, Link, Settings, Source, Type
from gridrel.model.fields import Record, from_values
from gridrel.model.findings import Findings, describe
from gridrel.model.network import Network, build_network
from gridrel.model.problems import InputError, Problem, join_words, propose
from gridrel.model.providers.registry import BUILT_IN
from gridrel.model.units import NAME, is_plain_name

R = TypeVar("R", bound=Record)

_CONNECTIONS = {"bus", "from", "to"}
_BUS_OR_ID = _CONNECTIONS | {"id"}
_WORTH_A_QUICK_TRY = 500_000
_NO_OPTIONS = ReadOptions()
_XML_SPACE = " \t\n"


def read_xml(data: bytes, file: str, options: ReadOptions = _NO_OPTIONS) -> Network:
    def build(
        settings: Settings, typed: Sequence[Typed], read_again: partial[list[Declaration]] | None = None
    ) -> Network:
        typed = with_named_sources(typed, options, "gridrel XML", findings)
        return build_network(typed, settings, findings, values_checked=True, read_again=read_again)

    if len(data) > _WORTH_A_QUICK_TRY and (
        plain := plain_declarations(document_text(data, findings := Findings(file)))
    ):
        with suppress(InputError):  # its problems would have no lines
            return build(*plain, None if options.sources or has_blocks(plain[1]) else partial(_read_again, data))
    findings = Findings(file)
    return build(*read_declarations(data, findings))


def _read_again(data: bytes) -> list[Declaration]:
    plain = plain_declarations(document_text(data, Findings()))
    assert plain
    return plain[1]


def read_declarations(data: bytes, findings: Findings) -> tuple[Settings, list[Typed]]:
    """What a file declares, not yet checked as a network. Its slips go to `findings`."""
    return Reader(parse_document(data, findings), findings).read()


class Reader:
    def __init__(self, document: Document, findings: Findings) -> None:
        self.root, self.lines = document
        self.findings = findings
        self.values = ValueReader(findings)
        self.models = ModelReader(findings, self.values)
        self.declarations: list[Typed] = []
        # Most attributes of a large file repeat: (label, text) → (field, value), for each kind of record.
        self.seen: dict[type[Record], dict[tuple[str, str], tuple[str, Any]]] = {kind: {} for kind in FIELDS}

    def read(self) -> tuple[Settings, list[Typed]]:
        self._check_root()
        _lower_attributes(self.root, {"format", "name"})
        self._check_version(self.root.attrib.pop("format", None))
        if not self.root.get("name", "").strip():
            self.root.attrib.pop("name", None)
        settings = self._record(Settings, self.root)
        self.findings.network_line = self.lines[self.root]
        for node in self._children(self.root):
            self._declare(node)
        self.values.settle_commas()
        return settings, self.declarations

    def _check_root(self) -> None:
        if _tag(self.root).lower() == Settings.tag:
            return
        if _tag(self.root).endswith("}" + Settings.tag):
            fault, remedy = tr("<network> is in an XML namespace"), tr("remove its xmlns attribute and any prefix")
        else:
            fault = tr("the root element is <{local_name}>, not <network>", local_name=_local_name(self.root))
            remedy = tr(
                'check that it is the right file, and put its elements in <network format="{format_version}">',
                format_version=FORMAT_VERSION,
            )
        raise InputError(self._problem(self.root, fault, remedy))

    def _check_version(self, text: str | None) -> None:
        current = quote("format", str(FORMAT_VERSION))
        if text is None:
            self._report(
                self.root, tr("it does not state its format"), tr("add {current}", current=current), Settings.tag
            )
        elif re.fullmatch(r"[0-9]+(\.[0-9]+)?", text.strip()) and float(text) > FORMAT_VERSION:
            # Nothing else is reported: what looks like a fault may be a feature of that format.
            fault = tr(
                "{quote} is newer than the {current} that this gridrel reads",
                quote=quote("format", text),
                current=current,
            )
            raise InputError(self._problem(self.root, fault, tr("upgrade gridrel"), Settings.tag))
        elif text.strip() != str(FORMAT_VERSION):
            self._report(
                self.root,
                tr("{quote} is not a known format", quote=quote("format", text)),
                tr("write {current}", current=current),
                Settings.tag,
            )

    def _declare(self, node: Node) -> None:
        kind = DECLARED.get(_tag(node)) or self._kind_meant(node)
        if kind is None:
            self._stand_in_for(node)
        else:
            self.declarations.append(self._declaration(kind, node))

    def _declaration(self, kind: type[Typed], node: Node) -> Typed:
        record = self._record(kind, node)
        if kind is Chain:
            vars(record)["parts"] = tuple(self._parts(record, node))
        elif kind is Block:
            vars(record)["parts"] = self._contents(node)
        elif len(node) or node.text:
            for child in self._children(node):
                if _tag(child).lower() == "model" and "model" in kind.children:
                    self._read_model(record, child)
                else:
                    self._report_child(record, child)
        return record

    def _contents(self, block: Node) -> tuple[Typed, ...]:
        outside, self.declarations = self.declarations, []
        for child in self._children(block):
            self._declare(child)
        inside, self.declarations = self.declarations, outside
        for record in inside:
            if isinstance(record, Type | Block):
                self.findings.add(record, tr("it is defined inside a block"), tr("move it out: all blocks share it"))
                outside.append(record)
        return tuple(record for record in inside if not isinstance(record, Type | Block))

    def _parts(self, chain: Record, node: Node) -> Iterator[Typed]:
        for child in self._children(node):
            kind = DECLARED.get(_tag(child)) or self._kind_meant(child)
            if kind is None:
                yield self._stand_in(Link, child)
            elif issubclass(kind, Edge):
                yield self._declaration(kind, child)
            elif kind is Chain:
                self._report(
                    child, tr("it is inside a chain"), tr("move it out, or keep only its parts"), _describe(child)
                )
                yield from self._parts(chain, child)
            else:
                fault = tr(
                    "it is inside a chain, which holds only {words}", words=join_words([part.tag for part in PARTS])
                )
                self._report(child, fault, tr("move it out of the chain"), _describe(child))
                self.findings.excused.add(id(chain))
                self._rescue(child)

    def _read_model(self, record: Record, node: Node) -> None:
        if any(_tag(other).lower() == "model" for other in node.itersiblings(preceding=True)):
            self._report(node, tr("it has more than one model"), tr("keep one"), describe(record))
            return
        for child in self._children(node):
            remedy = tr("write its values as attributes of the model")
            self._report(
                child,
                tr("its model cannot hold the element <{local_name}>", local_name=_local_name(child)),
                remedy,
                describe(record),
            )
        # The parameters of a user's own model are the arguments of a function, and keep their case.
        _lower_attributes(node, {"name"})
        if node.get("name", "").strip().casefold() in BUILT_IN:
            _lower_attributes(node, {str(label).lower() for label in node.attrib})
        self.models.read(record, dict(node.items()), self.lines[node])

    def _report_child(self, record: Record, child: Node) -> None:
        """Equipment and types hold nothing but a model, so any other child is a slip of one sort or another."""
        tag = _tag(child)
        name = FIELDS[type(record)].get(tag)
        if name and not child.attrib:
            remedy = tr("write it as an attribute: {quote}", quote=quote(tag, (child.text or "").strip()))
            self._take_as(record, name, child.text or "")
        elif isinstance(record, CommonCause):
            remedy = tr('write its members and its rate as attributes: members="W1 W2" short-circuit="0.01"')
            self.findings.unreadable |= {(id(record), field) for field in record.attributes}
        else:
            remedy = tr("move it out, and end the outer element with />") if tag in DECLARED else tr("remove it")
            self._rescue(child)
        self._report(
            child,
            tr("it cannot hold the element <{local_name}>", local_name=_local_name(child)),
            remedy,
            describe(record),
        )

    def _children(self, node: Node) -> Iterator[Node]:
        if node.text and node.text.strip(_XML_SPACE):
            self._report_text(node.text, node, node)
        for child in node:
            yield child
            if (tail := child.tail) and tail.strip(_XML_SPACE):
                self._report_text(tail, node, child)

    def _record(self, kind: type[R], node: Node) -> R:
        values: dict[str, Any] = {}
        record = from_values(kind, values)
        self.findings.lines[id(record)] = self.lines[node]
        seen, fields = self.seen[kind], FIELDS[kind]
        new = []
        for attribute in node.items():
            label, text = attribute
            if label not in fields:
                if _lower_attributes(node, fields):
                    del self.findings.lines[id(record)]
                    return self._record(kind, node)
                new.append(attribute)
            elif label in _BUS_OR_ID and is_plain_name(text):
                values[fields[label]] = text
            elif known := seen.get(attribute):
                name, values[name] = known
            else:
                new.append(attribute)
        # These come last, so that a problem can name the id wherever it stands.
        for label, text in new:
            if label in fields:
                if self.values.read(record, name := fields[label], text):
                    seen[label, text] = name, values[name]
            elif label not in SCHEMA_HINTS:
                self._report_attribute(record, node, label, text)
        return record

    def _report_attribute(self, record: Record, node: Node, label: str, text: str) -> None:
        kind, fields = type(record), FIELDS[type(record)]
        meant = None
        if label == "name" and "id" in fields and "id" not in node.attrib:
            meant = "id"
        elif label in kind.attributes:
            meant = kind.attributes[label].label
        elif not holders_of(label):
            meant = self.findings.nearest(label, fields)
        fault = tr("the attribute '{label}' is not known", label=shorten(label))
        if meant:
            remedy = propose(meant, label)
            if meant not in node.attrib:
                self._take_as(record, fields[meant], text)
        elif holders := holders_of(label):
            fault = tr("the attribute '{label}' does not apply to it", label=label)
            remedy = tr("remove it: it belongs on {words}", words=join_words(holders, "or"))
        else:
            remedy = tr("remove it, or use one of {words}", words=join_words(list(fields), "or"))
        self.findings.add(record, fault, remedy)

    def _take_as(self, record: Record, name: str, text: str) -> None:
        """Let a misplaced value count as stated. Only a name matters to the other elements."""
        self.findings.unreadable.add((id(record), name))
        if record.attributes[name].kind is NAME and text.strip():
            vars(record).setdefault(name, text.strip())

    def _kind_meant(self, node: Node) -> type[Typed] | None:
        """Report an element that is unknown in any letter case. Returns the kind to read it as, if there is one."""
        if kind := DECLARED.get(_tag(node).lower()):
            return kind
        name = _local_name(node)
        tag = self.findings.nearest(name, DECLARED)
        kind, remedy = None, tr("use one of {words}", words=join_words(list(DECLARED), "or"))
        if tag and FIELDS[DECLARED[tag]].keys() >= _CONNECTIONS.intersection(node.keys()):
            kind, remedy = DECLARED[tag], propose(tag, name)
        if name == "model":
            self._report(
                node, tr("a model stands outside any equipment"), tr("put it inside an element or a type"), name
            )
            return None
        if name in DECLARED:
            remedy = tr("take it out of its XML namespace")
        elif len(node) and not node.attrib:
            kind, remedy = None, tr("remove its opening and closing tags: elements are not grouped")
        self._report(node, tr("the element <{name}> is not known", name=name), remedy, _describe(node))
        return kind if kind and node.attrib and FIELDS[kind].keys() >= set(node.keys()) else None

    def _rescue(self, node: Node) -> None:
        """Keep what a misplaced element declares, without finding more faults in it."""
        kind = DECLARED.get(_tag(node))
        if kind is None or kind in (Chain, Block):
            self._stand_in_for(node)
        else:
            self.declarations.append(self._stand_in(kind, node))

    def _stand_in_for(self, node: Node) -> None:
        """Declare whatever an element of this shape may have been meant as."""
        kinds: tuple[type[Typed], ...] = ()
        if "from" in node.attrib or "to" in node.attrib:
            kinds = (Link,)
        elif "bus" in node.attrib:
            kinds = (Source,)
        elif "id" in node.attrib:
            kinds = (Bus, Type)
        self.declarations.extend(self._stand_in(kind, node) for kind in kinds)
        if Link not in kinds:
            for child in node:
                if _tag(child) in DECLARED:
                    self._declare(child)
                else:
                    self._stand_in_for(child)

    def _stand_in(self, kind: type[R], node: Node) -> R:
        record = from_values(kind, {})
        self.findings.lines[id(record)] = self.lines[node]
        self.findings.excused.add(id(record))
        for label, name in FIELDS[kind].items():
            self._take_as(record, name, node.get(label, ""))
        return record

    def _report_text(self, text: str, parent: Node, neighbour: Node) -> None:
        if text.isspace():  # such as the non-breaking spaces that indent an example copied from a web page
            return
        where = tr("inside it") if neighbour is parent else tr("after {describe}", describe=_describe(neighbour))
        fault = tr("there is stray text {where}: '{items}'", where=where, items=shorten(" ".join(text.split())))
        remedy = tr("remove it, make it an attribute, or put it in a comment: <!-- … -->")
        line = self.lines[[*neighbour.iter()][-1] if neighbour is not parent else parent]
        line += text.count("\n", 0, len(text) - len(text.lstrip()))
        self.findings.problems.append(Problem(fault, remedy, _describe(parent), self.findings.file, line))

    def _report(self, node: Node, fault: str, remedy: str, element: str) -> None:
        self.findings.problems.append(self._problem(node, fault, remedy, element))

    def _problem(self, node: Node, fault: str, remedy: str, element: str = "") -> Problem:
        return Problem(fault, remedy, element, self.findings.file, self.lines[node])


def _lower_attributes(node: Node, known: Container[str]) -> bool:
    """Spell the attributes that are known, apart from letter case, as they are known. True if there were any."""
    renamed = False
    for label in map(str, node.keys()):
        if label.lower() in known and label.lower() not in node.attrib:
            node.set(label.lower(), node.attrib.pop(label, ""))
            renamed = True
    return renamed


def _tag(node: Node) -> str:
    return str(node.tag)


def _local_name(node: Node) -> str:
    return shorten(_tag(node).rpartition("}")[2])


def _describe(node: Node) -> str:
    name = node.get("id")
    return f"{_local_name(node)} '{name}'" if name else _local_name(node)
