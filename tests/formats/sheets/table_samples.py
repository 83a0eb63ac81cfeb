"""One small network as a table, and the means to save and read it as a user would."""

import io
import re

import openpyxl
import pytest

from gridrel.formats.read_options import ReadOptions
from gridrel.formats.tables import read_table_network
from gridrel.model.elements import Breaker, Bus, Cable, Load, Source
from gridrel.model.network import Network
from gridrel.model.problems import InputError

CLEAN = """\
kind;id;bus;from;to;length, m;short-circuit-per-km;repair-time;normally-open;customers;power, kW
bus;1;;;;;;;;;
bus;ТП Южная;;;;;;;;;
source;grid;1;;;;;;;;
cable;W1;;1;ТП Южная;850;0.075;16;;;
breaker;Q1;;1;ТП Южная;;;;yes;;
load;Жильё;ТП Южная;;;;;;;1420;450
"""
EXPECTED = Network(
    [
        Bus("1"),
        Bus("ТП Южная"),
        Source("grid", bus="1"),
        Cable("W1", from_bus="1", to_bus="ТП Южная", length_km=0.85, short_circuit_per_km_yr=0.075, repair_time_h=16),
        Breaker("Q1", from_bus="1", to_bus="ТП Южная", normally_open=True),
        Load("Жильё", bus="ТП Южная", customers=1420, power_mw=0.45),
    ]
)
HEADER, BODY = CLEAN.split("\n", 1)
CHAINED = """\
kind;id;bus;from;to;chain;position
bus;A
bus;B
source;grid;A
chain;F;;A;B
breaker;Q;;;;F;1
cable;W;;;;F;2
"""


def read(content, *variants):
    data = content.encode() if isinstance(content, str) else content
    return read_table_network(
        data, "net.xlsx" if data.startswith(b"PK") else "net.csv", options=ReadOptions(variants=tuple(variants))
    )


def problems(content):
    with pytest.raises(InputError) as caught:
        read(content)
    return [str(problem) for problem in caught.value.problems]


def book(text=CLEAN, cells=(), formats=(), merge=(), **sheets):
    """A workbook as a user would type it: what looks like a number is one."""
    workbook = openpyxl.Workbook()
    workbook.remove(workbook.active)
    for name, content in (({"Лист1": text} if text else {}) | sheets).items():
        sheet = workbook.create_sheet(name)
        for line in content.splitlines():
            sheet.append([float(c) if re.fullmatch(r"[0-9.]+", c) else c or None for c in line.split(";")])
    first = workbook.worksheets[0]
    for address, value in dict(cells).items():
        first[address] = value
    for address, style in dict(formats).items():
        first[address].number_format = style
    for span in merge:
        first.merge_cells(span)
    return saved(workbook)


def saved(workbook):
    stream = io.BytesIO()
    workbook.save(stream)
    return stream.getvalue()
