"""Confidence intervals of fitted laws."""

import json
from collections import Counter

import numpy as np
import pytest
from scipy import stats

from gridrel.components.intervals import intervals_of
from gridrel.components.likelihood import likeliest_gamma, likeliest_normal, likeliest_weibull
from gridrel.components.sample import Sample
from tests.conftest import IS_LONG


def test_a_normal_mean_gets_students_interval():
    lives = [900, 1000, 1100, 1200, 1500]
    found = intervals_of(likeliest_normal(Sample(lives)), Sample(lives))
    assert found["mean_h"] == pytest.approx(stats.t.interval(0.9, 4, 1140, stats.sem(lives)), rel=1e-5)


def test_a_censored_weibull_against_a_grid_of_scipys_likelihood():
    failed, running = np.array([310.0, 520, 690, 800, 1010, 1150]), np.full(9, 1200.0)
    shape, scale = np.meshgrid(np.geomspace(0.5, 6, 400), np.geomspace(800, 6000, 400))
    law = stats.weibull_min(shape[..., None], scale=scale[..., None])
    heights = law.logpdf(failed).sum(-1) + law.logsf(running).sum(-1)
    inside = heights > heights.max() - 3 * np.log1p(2.015**2 / 5)
    found = intervals_of(likeliest_weibull(Sample(failed, running)), Sample(failed, running))
    assert found["shape"] == pytest.approx((shape[inside].min(), shape[inside].max()), rel=0.01)
    assert found["scale_h"] == pytest.approx((scale[inside].min(), scale[inside].max()), rel=0.01)


def test_a_gamma_law_against_a_grid_of_scipys_likelihood():
    lives = 500 + stats.gamma(4, scale=300).ppf((np.arange(40) + 0.5) / 40)
    shape, mean, threshold = np.meshgrid(np.geomspace(1, 16, 90), np.linspace(1500, 1900, 21), np.linspace(0, 740, 38))
    scale = (mean - threshold) / shape
    heights = sum(stats.gamma.logpdf(life, shape, threshold, scale) for life in lives)
    inside = heights > heights.max() - 20 * np.log1p(1.686**2 / 38)
    found = intervals_of(likeliest_gamma(Sample(lives)), Sample(lives))
    for key, grid in (("shape", shape), ("scale_h", scale), ("threshold_h", threshold)):
        assert found[key] == pytest.approx((grid[inside].min(), grid[inside].max()), rel=0.08)


@pytest.mark.parametrize(("units", "stop"), [(40, 550), *[(5, np.inf)] * IS_LONG])
def test_nine_intervals_in_ten_hold_the_truth(units, stop):
    chance, held, samples = np.random.default_rng(1), Counter(), 1000 if IS_LONG else 60
    for _ in range(samples):
        lives = 1000 * chance.weibull(2, units)
        sample = Sample(lives[lives < stop], np.full((lives >= stop).sum(), stop))
        found = intervals_of(likeliest_weibull(sample), sample)
        held.update(key for key, truth in (("shape", 2), ("scale_h", 1000)) if found[key].low < truth < found[key].high)
    assert [held[key] / samples for key in found] == pytest.approx([0.9, 0.9], abs=0.03 if IS_LONG else 0.09)


def test_the_command_gives_them(cli):
    best = json.loads(cli("fit networks/bearing-lives.csv --format json").out)["best"]
    assert all(
        best["interval"][key]["low"] < x < best["interval"][key]["high"] for key, x in best["parameters"].items()
    )
