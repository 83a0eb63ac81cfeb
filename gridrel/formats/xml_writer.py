"""Write a network as XML: its types, chains and stated values, in the order given."""

from lxml import etree

from gridrel.formats.models import stated_texts, texts_of
from gridrel.formats.xml_document import Node
from gridrel.formats.xml_vocabulary import FORMAT_VERSION
from gridrel.model.elements import Chain, Declaration, Settings
from gridrel.model.network import Network, settings_of


def write_xml(network: Network) -> bytes:
    root = etree.Element(Settings.tag, {"format": str(FORMAT_VERSION)} | stated_texts(settings_of(network)))
    for declaration in network.declarations:
        _append(root, declaration)
    return serialize(root)


def serialize(root: Node) -> bytes:
    return b'<?xml version="1.0" encoding="UTF-8"?>\n' + etree.tostring(root, encoding="utf-8", pretty_print=True)


def _append(parent: Node, declaration: Declaration) -> None:
    node = etree.SubElement(parent, declaration.tag, stated_texts(declaration))
    if isinstance(declaration, Chain):
        for part in declaration.parts:
            _append(node, part)
    elif (model := vars(declaration).get("model")) is not None:
        etree.SubElement(node, "model", texts_of(model, declaration))
