"""The quick reader of large files gives what the careful one gives, or gives up."""

import pickle

import pytest

import gridrel
from gridrel import InputError
from gridrel.formats.xml import reader as xml_reader
from gridrel.formats.xml.quick import plain_declarations
from gridrel.formats.xml.writer import write_xml
from gridrel.model.findings import Findings
from tests.benchmarks import shapes
from tests.twins.random_extras import with_extras

PLAIN = """<network format="1" name="N"><bus id="A"/><bus id="B"/><source id="G" bus="A"/>
<chain from="A" to="B"><breaker id="Q"/><cable id="W" short-circuit="0.2" repair-time="10"/></chain>
<load id="L" bus="B"/></network>"""
ODDITIES = [
    *(('"0.2"', text) for text in ('"0,2"', '"1,250"', '"-1"', '"x"', '""', '" 0.2 /yr"')),
    *(('id="W"', text) for text in ('id=" W "', 'id=""', 'ID="W"', 'id="Q"', 'id="W" colour="red"', 'id="W&#10;"', "")),
    *(('format="1"', text) for text in ('format="2"', 'format=" 1"', "", 'format="1" xmlns="urn:x"')),
    *(('<breaker id="Q"/>', text) for text in ('<bus id="Q"/>', "<chain/>", "text", '<Breaker id="Q"/>', "<!-- Q -->")),
    *(
        ('<bus id="B"/>', text)
        for text in ('<bus id="B"><bus id="C"/></bus>', '<bus id="b"/>', '<network format="1"/>')
    ),
    ('<load id="L" bus="B"/>', '<load id="L" bus="B"/><![CDATA[text]]>'),
    ('name="N"', 'name=" "'),
    ("<network", '<!DOCTYPE network [<!ENTITY e "x">]><network'),
    ("</network>", ""),
    (PLAIN, '<bus format="1" id="A"/>'),
]


def outcome(text):
    try:
        network = xml_reader.read_xml(text.encode(), "x.xml")
    except InputError as error:
        return error.problems
    return network, network.warnings


@pytest.mark.parametrize(("old", "new"), ODDITIES)
def test_odd_files(old, new, monkeypatch):
    text = PLAIN.replace(old, new)
    careful = outcome(text)
    monkeypatch.setattr(xml_reader, "_WORTH_A_QUICK_TRY", 0)
    assert outcome(text) == careful


@pytest.mark.parametrize("seed", range(10))
def test_plain_files(seed):
    network = gridrel.formats.parse(shapes.city(200).encode()) if seed % 2 else gridrel.example("rbts-bus2")
    data = write_xml(with_extras(network, seed))
    assert plain_declarations(data.decode()) == xml_reader.read_declarations(data, Findings())


@pytest.mark.parametrize("name", ["rbts-bus2", "city-district", "rated-feeders"])
def test_a_network_that_is_read_quickly_gives_its_declarations_again(name, monkeypatch):
    careful = gridrel.formats.parse(data := write_xml(gridrel.example(name)))
    monkeypatch.setattr(xml_reader, "_WORTH_A_QUICK_TRY", 0)
    monkeypatch.setattr(xml_reader, "read_declarations", None)
    quick, some_type = pickle.loads(pickle.dumps(gridrel.formats.parse(data))), next(iter(careful.types))
    assert quick.elements == careful.elements
    assert quick.with_type_changes(some_type, error_factor=2) == careful.with_type_changes(some_type, error_factor=2)
    assert write_xml(quick) == data
