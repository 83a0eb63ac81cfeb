"""Files as other programs save them. A new case needs only its file and a row in expected-programs.json."""

import html
import importlib.util
import json
import shutil
from pathlib import Path

import networkx
import numpy
import pytest

import gridrel
from gridrel.formats.opendss import engine
from tests.conftest import ROOT
from tests.formats.opendss_feeders import evaluate_here

FILES = ROOT / "tests" / "cases" / "files"
CASES = json.loads((FILES / "expected-programs.json").read_text("utf-8"))


@pytest.fixture
def fetch(cli, monkeypatch):
    monkeypatch.setattr(engine, "evaluate", evaluate_here)

    def copy(file):
        if file.endswith(".dss") and not importlib.util.find_spec("opendssdirect"):
            pytest.skip("needs the extra 'opendss'")
        return shutil.copy(FILES / file, file)

    return copy


@pytest.mark.parametrize("case", CASES, ids=lambda case: case["file"])
def test_case_also_once_converted(cli, fetch, case):
    file, options = fetch(case["file"]), " ".join(case["options"])
    assert cli(f"convert {file} saved.xml {options.replace('--overlap 1', '')}").status == 0
    for path in (file, "saved.xml"):
        system = json.loads(cli(f"analyze {path} {options} --format json").out)["system"]
        assert {key: system[key] for key in case["expect"]["system"]} == pytest.approx(
            case["expect"]["system"], rel=1e-3
        )


@pytest.mark.parametrize("file", ["empty-value.dss", "metres.xml", "own-rates.json", "nan.graphml"])
def test_all_that_a_reader_assumed_is_in_the_json_and_the_report(cli, fetch, file):
    network = gridrel.load(fetch(file))
    assumed, bus = set(network.warnings), network.loads[0].bus
    assert len(assumed) > 2
    for command in ("analyze", f"cutsets --bus {bus}", "importance", "simulate --years 5", "forecast --years 1"):
        assert assumed <= set(json.loads(cli(f"{command} {file} --format json").out)["warnings"]), command
    assert cli(f"report {file} -o report.html").status == 0
    page = html.unescape(Path("report.html").read_text("utf-8"))
    assert [warning for warning in assumed if warning.partition(". ")[0] not in page] == []
    assert not any(option in page for option in ("--source", "--catalogue", "--failure-rate-attribute"))


@pytest.mark.parametrize(
    ("file", "name", "bus"), [("neutral.dss", "A", "a"), ("own-rates.json", "1", "A"), ("metres.xml", "#grid", "A")]
)
def test_source_is_named_in_any_case_by_index_or_by_equipment(fetch, file, name, bus):
    network = gridrel.load(fetch(file), sources=name)
    assert [source.bus for source in network.sources] == [bus]
    assert any("--source names the only infeeds" in warning for warning in network.warnings) == (file != "metres.xml")
    assert not any("no effect" in warning for warning in network.warnings)


def test_a_missing_or_wrong_source_gets_advice(cli, fetch):
    fetch("no-source.xml")
    assert "with --source (sources= in Python), perhaps 'A'" in cli("check no-source.xml").err
    status, _, err = cli("check no-source.xml --source X --source Y")
    assert (status, err.count("is not a bus; the buses are 'A', 'B' and 'C'")) == (2, 2)


@pytest.mark.parametrize("suffix", ["xml", "json"])
def test_source_feeds_a_file_of_gridrels_own_only_if_it_has_none(cli, suffix):
    bridge = gridrel.example("bridge")
    (source,) = bridge.sources
    gridrel.save(bridge, file := Path(f"net.{suffix}"))
    assert gridrel.load(file, sources=bridge.buses[-1].id) == bridge
    if suffix == "xml":
        file.write_text("".join(line for line in file.read_text().splitlines(True) if "<source" not in line))
    else:
        graph = json.loads(file.read_text())
        graph["nodes"] = [node for node in graph["nodes"] if node["id"] != source.id]
        graph["edges"] = [edge for edge in graph["edges"] if source.id not in (edge["source"], edge["target"])]
        file.write_text(json.dumps(graph))
    assert gridrel.analyze(gridrel.load(file, sources=source.bus)).buses == gridrel.analyze(bridge).buses
    assert "the source 'nowhere' is not a bus" in cli(f"check {file} --source nowhere").err


@pytest.mark.parametrize(
    ("file", "text", "words"),
    [
        ("a.glm", "// a, b\n// c, d\nclock {\n}\n", "GridLAB-D model; gridrel does not read those: convert it"),
        ("a.txt", "object overhead_line:12 {\n from n1;\n to n2;\n}\n", "GridLAB-D"),
        ("a.json", '{"bus": {"vn_kv": {"0": 20}}, "ext_grid": {"bus": {"0": 0}}}', "pandapower 1.x, which has other"),
    ],
)
def test_what_cannot_be_read_is_named(cli, file, text, words):
    Path("model").mkdir()
    Path("model", file).write_text(text)
    for path in [f"model/{file}", "model"][: 1 if file == "a.txt" else 2]:
        status, _, err = cli(f"check {path}")
        assert (status, words in err) == (2, True)


def path_with_gaps(gap):
    graph = networkx.Graph()
    graph.add_node("S", is_source=1.0, customers=gap, x=gap, y=gap)
    graph.add_node("A", is_source=gap, customers=gap, power=gap)
    graph.add_node("B", is_source=gap, customers=12.0)
    graph.add_edge("S", "A", failure_rate=0.1, repair_time=4.0, one_way=gap)
    graph.add_edge("A", "B", failure_rate=gap, repair_time=gap, one_way=gap)
    return graph


@pytest.mark.parametrize("suffix", ["graphml", "gexf", "gml", "json", "float32", "NA"])
def test_nan_is_an_empty_value(tmp_path, suffix):
    source = tmp_path / f"graph.{suffix}"
    if suffix == "json":
        source.write_text(json.dumps(networkx.node_link_data(path_with_gaps(numpy.nan))))
    elif suffix in ("float32", "NA"):
        source = path_with_gaps(numpy.float32("nan") if suffix == "float32" else pytest.importorskip("pandas").NA)
    else:
        getattr(networkx, f"write_{suffix}")(path_with_gaps(float("nan")), source)
    system = gridrel.analyze(gridrel.load(source)).system
    assert (system.saifi, system.saidi_h) == pytest.approx((0.1, 0.4))


@pytest.mark.parametrize("suffix", ["graphml", "gexf", "gml", "json"])
def test_a_saved_name_nan_stays_a_name(tmp_path, suffix):
    elements = [gridrel.Type("nan", customers=3), gridrel.Bus("nan"), gridrel.Source("S", bus="nan")]
    network = gridrel.Network([*elements, gridrel.Load("P", bus="nan", type="nan")], name="nan")
    gridrel.save(network, tmp_path / f"net.{suffix}")
    assert gridrel.load(tmp_path / f"net.{suffix}") == network


def test_a_saved_graph_whose_gaps_pandas_has_filled(tmp_path):
    network = gridrel.example("city-rp")
    gridrel.save(network, file := tmp_path / "net.graphml")
    graph = networkx.read_graphml(file)
    for items in ([data for _, data in graph.nodes(data=True)], [data for *_, data in graph.edges(data=True)]):
        gaps = dict.fromkeys({name for data in items for name in data} - {"x", "y"}, "nan")
        for data in items:
            data |= gaps | data
    networkx.write_graphml(graph, file)
    assert gridrel.analyze(gridrel.load(file)).system == gridrel.analyze(network).system


def test_defaults_serve_only_what_states_none(cli):
    graph = networkx.path_graph("SABC")
    networkx.write_gml(graph, "bare.gml")
    assert "--default-failure-rate and --default-repair-time" in cli("check bare.gml --source S").err
    assert "or use --default-repair-time" in cli("check bare.gml --source S --default-failure-rate 1").err
    assert "--default-repair-time 'long' is not a" in cli("check bare.gml --default-repair-time long").err
    graph.edges["S", "A"]["failure_rate"] = 0
    graph.edges["A", "B"]["mttr"] = 10
    graph.nodes["C"]["failure_rate"] = 0.01
    network = gridrel.load(graph, sources="S", default_failure_rate_per_yr=0.2, default_repair_time_h="30 min")
    end = gridrel.analyze(network, overlap=1).buses["C"]
    assert (end.failure_rate_per_yr, end.unavailability_h_per_yr) == pytest.approx((0.41, 2 + 0.1 + 0.005))
    assert "--default-failure-rate gives λ = 0.2 per year to 2 of the edges ('A-B' and 'B-C')." in network.warnings
