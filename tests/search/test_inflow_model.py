"""Wells compared by where their inflow lies, and the moves that this picks out."""

from itertools import islice

import numpy as np
import pytest

from tests.small_field import small_study
from trustwell.reservoir.connections import connect
from trustwell.search.ladder.blocks import blocks_of
from trustwell.search.ladder.cheap_search import Rated
from trustwell.search.ladder.inflow_model import InflowModel
from trustwell.search.ladder.trial_choice import Trial, first_unlike
from trustwell.search.search_space import SearchSpace
from trustwell.study.case import open_case

WELL = np.array([60.0, 310, 2008, 190, 240, 2009])
REVERSED = np.array([190.0, 240, 2009, 60, 310, 2008])
HIGHER = np.array([60.0, 310, 2002, 190, 240, 2003])
"""By 6 m, in the same layer."""
LOWER = np.array([60.0, 310, 2011, 190, 240, 2012])
"""By 3 m, in the next layer."""


@pytest.fixture(scope="module")
def case(tmp_path_factory, flow):
    return open_case(small_study(tmp_path_factory.mktemp("field")))


@pytest.fixture
def model(case):
    return InflowModel(case.model.reservoir, blocks_of(case, SearchSpace(case), True))


def random_wells(count, seed):
    return np.random.default_rng(seed).uniform([5, 5, 2001] * 2, [395, 395, 2019] * 2, (count, 6))


def inflow_from_the_lower_east(case, points):
    wells = (connect(case.model.reservoir, p.reshape(2, 3).tolist(), 0.1) for p in points)
    return np.array([np.average(w.ijk @ [1, 0, 4], weights=w.factor) for w in wells])


def test_wells_are_alike_by_their_cells_and_not_by_their_points(model):
    assert model.is_like(WELL, [REVERSED]) and model.is_like(WELL, [LOWER, HIGHER])
    assert not model.is_like(WELL, [LOWER]) and not model.is_like(WELL, [])


@pytest.mark.parametrize("runs", [60, 700])
@pytest.mark.parametrize("sign", [1, -1])
def test_the_first_of_many_new_wells_are_among_the_best(case, model, runs, sign):
    known, new = random_wells(runs, 0), random_wells(100, 1)
    model.learn(known, sign * inflow_from_the_lower_east(case, known))
    values = sign * inflow_from_the_lower_east(case, new)
    first = list(islice(model.ranked(new, lambda hoped: hoped), 5))
    assert len(set(first)) == 5 and np.median(values[first]) > np.quantile(values, 0.85)


def test_failed_runs_teach_nothing_and_equal_values_still_rank_every_well(model):
    known = random_wells(30, 0)
    model.learn(known, np.full(30, np.nan))
    assert not model.is_ready
    model.learn(known, np.zeros(30))
    assert model.is_ready
    assert sorted(model.ranked(random_wells(9, 1), lambda hoped: hoped)) == list(range(9))


@pytest.mark.parametrize(("gain", "expected"), [(0.5, [LOWER]), (2.0, [HIGHER, LOWER])])
def test_a_dear_run_goes_to_a_well_like_a_known_one_only_for_a_clear_gain(model, gain, expected):
    trials = [Trial(Rated(point, gain, WELL), "model") for point in (WELL, HIGHER, REVERSED, LOWER)]
    chosen = first_unlike(trials, [WELL], 2, model, noise=1.0)
    assert np.array_equal([each.rated.point for each in chosen], expected)
