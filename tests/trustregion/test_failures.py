import zlib

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from tests.trustregion.rough_problems import CELL, FOOTHILL, best_point, hills, landscape, rough
from trustwell.trustregion.example_functions import matyas
from trustwell.trustregion.methods import minimize
from trustwell.trustregion.parameters import Settings
from trustwell.trustregion.problem import Problem

METHODS = pytest.mark.parametrize("method", ["adaptive", "classic"])


def failing(function, seed):
    """At one point in five, and always at the same points."""
    return lambda x: None if zlib.crc32(x.tobytes(), seed) % 5 == 0 else function(x)


@METHODS
@settings(max_examples=6)
@given(seed=st.integers(0, 2**31), batch=st.sampled_from([1, 3]))
def test_a_smooth_search_converges_though_a_fifth_of_its_evaluations_fail(method, seed, batch):
    chosen = Settings(method, seed=seed, batch_size=batch, min_radius=1e-4, max_evaluations=400)
    result = minimize(failing(matyas, seed), Problem([4, 5]), chosen)
    assert np.isnan(result.values).any()
    assert best_point(result) == pytest.approx([0, 0], abs=1e-2)


@settings(max_examples=6)
@given(seed=st.integers(0, 2**31), batch=st.sampled_from([1, 3]))
def test_a_rough_search_converges_though_a_fifth_of_its_evaluations_fail(seed, batch):
    chosen = rough(seed=seed, batch_size=batch, explore=False)
    result = minimize(failing(hills, seed), landscape(), chosen)
    assert np.isnan(result.values).any()
    assert np.linalg.norm(best_point(result) - FOOTHILL) < 2.5 * CELL


def test_a_region_that_fails_steers_the_search_away():
    edge = FOOTHILL[0] + 50
    problem = landscape(guide=lambda points: hills(points, summit=0)[:, None])
    result = minimize(lambda x: None if x[0] < edge else hills(x, summit=0), problem, rough())
    assert np.isnan(result.values).mean() < 0.4
    assert np.nanmin(result.values) < 0.95 * hills([edge, *FOOTHILL[1:]], summit=0)


@METHODS
def test_a_start_that_fails_with_all_around_it_is_left_behind(method):
    def function(x):
        return None if x.sum() > 5 else matyas(x)

    result = minimize(function, Problem([4, 5]), Settings(method, min_radius=1e-4))
    assert best_point(result) == pytest.approx([0, 0], abs=1e-2)


@METHODS
@pytest.mark.parametrize("failure", [None, np.nan, np.inf])
def test_where_everything_fails_the_search_ends_with_no_iteration(method, failure):
    result = minimize(lambda _: failure, landscape(), rough(method=method, max_evaluations=40))
    assert result.iterations == []
    assert result.stop_reason in ("budget", "exhausted")
