"""What the simulation remembers, or finds with no play, against playing it all."""

from itertools import cycle, product

import numpy as np
import pytest

import gridrel
from gridrel.methods.simulation import batches, engine
from gridrel.methods.simulation.effects import Occurrence
from gridrel.methods.simulation.full import FullRulebook
from gridrel.methods.simulation.samples import Samples
from gridrel.operation.course.outages import NONE, NORMAL
from gridrel.operation.course.player import EVENTUALLY, Player
from tests.conftest import sampled
from tests.twins.random_extras import with_extras
from tests.twins.random_networks import SHAPES, random_network


@pytest.mark.parametrize("rule", ["full", "basic"])
def test_remembering_changes_no_digit(rule, monkeypatch):
    monkeypatch.setattr(batches, "_YEARS", 200)
    plays, begin = [], Occurrence.begin

    def simulated(is_forgetful):
        def counted(work, now_h, costs_a_load):
            plays.append(is_forgetful)
            begin(work, now_h, costs_a_load=costs_a_load or is_forgetful)

        monkeypatch.setattr(Occurrence, "begin", counted)
        monkeypatch.setattr(engine, "_MOST_EFFECTS_WITH_STUCK_SWITCHES", -(10**6) if is_forgetful else 10**6)
        return gridrel.simulate(gridrel.example("city-district"), 1000, rule=rule).to_dict()

    assert simulated(is_forgetful=False) == simulated(is_forgetful=True)
    assert plays.count(False) < plays.count(True)


def test_maintenance_beside_another_outage_is_as_the_player_has_it():
    compared = 0
    for seed, shape in zip(range(sampled(60)), cycle(SHAPES)):
        rulebook = FullRulebook(with_extras(random_network(seed, size=6, shape=shape), seed))
        (stage,), player = rulebook._stages, Player(rulebook.wiring)
        outages = [*dict.fromkeys(cause.outage for cause in rulebook.causes)]
        states = {NORMAL} | {player.settled(NORMAL, o, NONE, age).state for o in outages for age in (0, EVENTUALLY)}
        for state, work in product(states, [outage for outage in outages if outage.is_planned]):
            play = player.play(state, work)
            assert stage.course(state, work, NONE)[0].interruptions == player.course_of(play).interruptions
            if footprint := stage.footprint_of_work(state, work):
                assert footprint == stage._footprint_of(work, play)
                compared += 1
    assert compared > 100


def test_samples_add_up_to_those_of_all_their_years():
    values = np.random.default_rng(0).integers(0, 40, (60, 3)) * np.array([1.0, 0.0, 0.37])
    values[:10] = 0
    parts, whole = [Samples.of(part, 4) for part in np.split(values, [10, 12, 40])], Samples.of(values, 4)
    total = parts[0] + parts[1] + parts[2] + parts[3] + parts[0]
    assert (total.keys.tolist(), total.counts.tolist()) == (whole.keys.tolist(), whole.counts.tolist())
