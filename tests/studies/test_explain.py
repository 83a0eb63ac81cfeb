"""A scenario step by step: against hand-worked logs, and against carrying its switching out on the graph."""

import json
import random
from pathlib import Path

import pytest

import gridrel
from gridrel import Breaker, Bus, Chain, Fuse, InputError, Line, Load, Network, Recloser, Source
from gridrel.model.elements import Switch
from gridrel.report.diagram.steps import step_scenes
from gridrel.report.diagram.symbols import NO_FIGURES
from gridrel.report.plots.scene import Circle
from tests.benchmarks import shapes
from tests.conftest import ROOT
from tests.twins.naive import search
from tests.twins.naive_course import Asked, FullRule, Left
from tests.twins.random_schemes import random_scheme

HOSPITAL = gridrel.example("hospital")


def log(story):
    return [(step.time_h, set(step.opened), set(step.closed), set(step.restored)) for step in story.steps]


def hours(story):
    return {name: load.outage_time_h for name, load in story.loads.items()}


def test_a_feeder_with_a_manual_tie():
    story = gridrel.explain(gridrel.example("rbts-bus2"), "S4")
    assert log(story) == [
        (0, {"CB-S1"}, set(), set()),
        (1, {"DS-S4", "DS-S7"}, {"CB-S1", "NO1"}, {"LP1", "LP2", "LP5", "LP6", "LP7"}),
        (5, {"NO1"}, {"DS-S4", "DS-S7"}, {"LP3", "LP4"}),
    ]
    assert hours(story) == {"LP1": 1, "LP2": 1, "LP3": 5, "LP4": 5, "LP5": 1, "LP6": 1, "LP7": 1}


def test_a_transfer_opens_its_incomer_and_waits_for_it_if_it_is_stuck():
    story = gridrel.explain(HOSPITAL, "grid A")
    assert (log(story), hours(story)) == ([(0, {"Q1"}, {"coupler"}, {"wards", "lifts"})], {})
    stuck = gridrel.explain(HOSPITAL, "grid A", stuck="Q1")
    assert log(stuck)[1:] == [(15 / 3600, {"Q3"}, {"QG"}, {"lifts"}), (0.5, {"Q1"}, {"coupler"}, {"wards"})]
    assert "Q1 is called on, but is stuck." in stuck.steps[0].why
    assert stuck.loads["lifts"].momentary
    assert stuck.loads["lifts"].why == "It waits for diesel to start."


def test_a_second_failure_a_failed_start_and_a_battery():
    story = gridrel.explain(HOSPITAL, ["W1", "grid B"], stuck=["QG"])
    assert log(story)[0] == (0, {"QA", "Q1"}, {"coupler"}, set())
    first_repair = 16 * 2 / (16 + 2)
    expected = dict.fromkeys(["wards", "laundry", "lifts"], first_repair) | {"theatres": first_repair - 0.5}
    assert hours(story) == pytest.approx(expected)


def test_the_recloser_tries_once_before_a_saved_fuse_blows():
    trunk = Chain(from_bus="S", to_bus="A", parts=[Recloser("R"), Line("main")])
    lateral = Chain(from_bus="A", to_bus="B", parts=[Fuse("F", fuse_saving=True), Line("W", repair_time_h=4)])
    network = Network(
        [*map(Bus, "SAB"), Source("grid", bus="S"), trunk, lateral, Load("a", bus="A"), Load("b", bus="B")]
    )
    permanent = gridrel.explain(network, "W")
    assert log(permanent) == [(0, {"R", "F"}, {"R"}, {"a"}), (4, set(), {"F"}, {"b"})]
    assert log(gridrel.explain(network, "W:temporary")) == [(0, {"R"}, {"R"}, {"a", "b"})]


def test_an_element_with_no_repair_time_and_a_switch_that_is_not_called_on():
    story = gridrel.explain(HOSPITAL, "Q4", stuck="QB")
    assert hours(story) == {"lifts": None, "theatres": None}
    assert "'QB'" in story.warnings[0]


def test_all_that_is_wrong_is_told_at_once():
    with pytest.raises(InputError) as caught:
        gridrel.explain(HOSPITAL, ["W11", "grid A:short-circuit", "QG:stuck", "T1", "T1"], stuck=["diesel", "couplr"])
    remedies = ["did you mean 'W1'?", "use open-circuit", "--stuck", "name it once", "name its switch", "'coupler'"]
    assert [part in problem.remedy for part, problem in zip(remedies, caught.value.problems, strict=True)] == [True] * 6
    with pytest.raises(InputError, match="carries no load"):
        gridrel.explain(HOSPITAL, "diesel:running-failure")


def test_an_id_may_hold_a_colon():
    ends = [Bus("A"), Bus("B"), Source("grid", bus="A"), Load("L", bus="B")]
    network = Network([*ends, Breaker("Q:1", from_bus="A", to_bus="B", repair_time_h=3)])
    assert [gridrel.explain(network, name).courses[0].mode for name in ("Q:1", "Q:1:open-circuit")] == [
        "short-circuit",
        "open-circuit",
    ]


@pytest.mark.parametrize("seed", range(40))
def test_the_switches_of_each_step_give_supply_to_just_the_loads_that_it_says(seed):
    network, rng = random_scheme(seed), random.Random(seed)
    rule = FullRule(network)
    for failure in rule.failures:
        if failure.mode in ("maintenance", "running-failure"):
            continue
        stuck = [name for name, chance in rule.q.items() if chance and rng.random() < 0.2]
        story = gridrel.explain(
            network, f"{failure.id}:{'temporary' if failure.temporary else failure.mode}", stuck=stuck
        )
        opened = {edge.id for edge in network.edges if isinstance(edge, Switch) and edge.normally_open}
        out, spent, dark = set() if failure.temporary else {failure.id}, set(), set()
        for step in story.courses[0].stages:
            opened, dark = opened - {*step.closed} | {*step.opened}, dark - {*step.restored} | {*step.interrupted}
            if step.phase == "repair":
                assert not dark
                break
            spent |= {line.split()[0] for line in step.why if line.endswith("has run out.")}

            def onward(node, apart=opened | out):
                for edge, other in rule.touching[node]:
                    is_against = other == (edge.from_bus if edge.one_way else rule.upstream.get(edge.id))
                    if edge.id not in apart and not (is_against and not isinstance(edge, Switch)):
                        yield other

            batteries = [
                ups.to_bus for ups in rule.upses if ups.id not in out | spent and ups.to_bus not in step.after.area
            ]
            live = search(
                [
                    *(s.bus for s in network.sources if s.id not in out | spent and s.bus not in step.after.area),
                    *batteries,
                ],
                onward,
            )
            assert {load.id for load in network.loads if load.bus not in live} == dark, (failure, stuck, step)
            assert live.isdisjoint(step.after.area)
        spells, repair_h = rule.spells(Left(), failure, Asked(stuck)), failure.repair_time or float("inf")
        expected = {
            load.id: sum(max(min(end, repair_h) - start, 0) for _, start, end in spells.get(load.bus, ()))
            for load in network.loads
        }
        assert hours(story) == pytest.approx({name: time for name, time in expected.items() if time})


def test_the_picture_greys_what_is_dead_and_rings_what_moves():
    trip, transfer = step_scenes(gridrel.explain(HOSPITAL, "W1"))

    def is_grey(scene, name):
        return any(shape.element == name and shape.colour == NO_FIGURES for shape in scene.shapes)

    def rings(scene):
        return sum(isinstance(shape, Circle) and shape.radius == 9.5 for shape in scene.shapes) - 1  # the legend's

    assert [is_grey(trip, name) for name in ("section I", "wards", "section II", "theatres")] == [
        True,
        True,
        False,
        False,
    ]
    assert not is_grey(transfer, "section I")
    assert (rings(trip), rings(transfer)) == (1, 2)


def test_of_a_city_only_what_takes_part_is_drawn():
    city = gridrel.formats.parse(shapes.city(1500).encode())
    cable = [edge.id for edge in city.edges if edge.tag == "cable"][20]
    story = gridrel.explain(city, cable)
    (scene,) = step_scenes(story, on_one_sheet=True)
    drawn = {shape.element for shape in scene.shapes}
    assert {cable, *story.loads, *(name for step in story.steps for name in step.opened + step.closed)} <= drawn
    assert len(drawn) < 200


def test_the_command(cli):
    case = ROOT / "tests" / "cases" / "operation" / "stuck-prolongs.xml"
    data = json.loads(cli(f"explain '{case}' --fail {gridrel.load(case).edges[1].id} --format json").out)
    assert {"time_h", "opened", "closed", "restored"} <= data["steps"][0].keys()
    assert (data["rule"], data["loads"][0]["id"], data["loads"][0]["outage_time_h"]) == ("full", "L", 0.25)
    for name in ("steps.png", "steps.pdf"):
        assert "coupler closes by itself." in cli(f"explain networks/hospital.xml --fail W1 --plot {name}").out
        assert Path(name).stat().st_size > 10_000
    assert cli("explain networks/hospital.xml --fail W9").status == 2
    assert len(gridrel.draw(story := gridrel.explain(HOSPITAL, "W1"))) == 2
    assert "coupler closes by itself." in story._repr_html_()
