"""The ladder's trust region on formulas, whose optimum is known."""

from itertools import pairwise

import numpy as np
import pytest

from tests.small_field import NEW_WELL, small_study
from trustwell.search.ladder.realization_split import RealizationSplit, split_realizations
from trustwell.search.ladder.rungs import Ratings
from trustwell.search.ladder.trust_region import LadderSearch
from trustwell.search.search_space import SearchSpace
from trustwell.study.case import open_case

OPTIMUM = np.array([290.0, 120.0])


@pytest.fixture(scope="module")
def case(tmp_path_factory, flow):
    wells = [NEW_WELL | {"free": ["toe.x", "toe.y"]}]
    return open_case(small_study(tmp_path_factory.mktemp("field"), wells=wells))


def hill(points, top=OPTIMUM):
    return -((points - top) ** 2).sum(axis=1)


def rung(function):
    def rate(points, realizations):
        gains = np.repeat(function(points)[:, None], len(realizations), axis=1)
        return Ratings(gains, np.ones((len(points), 1)))

    return rate


def searched(case, cheap, iterations, sifts):
    space, split = SearchSpace(case), RealizationSplit.of_all([0])
    rungs = rung(cheap), rung(hill)
    search = LadderSearch(case, space, rungs, split, space.settings(2), 3, sifts=sifts)
    search.evaluate(space.problem.start[None])
    return [record for _ in range(iterations) if (record := search.iterate(2))]


def share_gained(records):
    first, last = hill(np.array([records[0].centre, records[-1].next_centre]))
    return 1 - last / first


@pytest.mark.parametrize("sifts", [False, True])
def test_a_true_cheap_model_needs_few_dear_runs(case, sifts):
    assert share_gained(searched(case, hill, 3, sifts)) > 0.98


def test_a_sifting_search_that_has_stalled_widens_its_radius_early(case):
    radii = [record.radius for record in searched(case, hill, 8, sifts=True)]
    first = case.study.optimizer.initial_radius
    assert min(radii) > 0.4 * first
    assert any(before < first and after == 2 * first for before, after in pairwise(radii))


@pytest.mark.parametrize("sifts", [False, True])
@pytest.mark.parametrize(
    "cheap",
    [
        lambda points: -hill(points),
        lambda points: hill(points, np.array([60.0, 350.0])),
        lambda points: 3e4 * np.sin(points @ [12.9898, 78.233]),
        lambda points: np.full(len(points), np.nan),
    ],
    ids=["upside down", "another hill", "noise", "always fails"],
)
def test_a_wilfully_wrong_cheap_model_loses_its_say(case, cheap, sifts):
    assert share_gained(searched(case, cheap, 15, sifts)) > 0.9


@pytest.mark.parametrize(("count", "unseen"), [(1, 0), (4, 0), (5, 1), (100, 20)])
def test_a_fifth_of_five_or_more_realizations_is_kept_from_the_search(count, unseen):
    split = split_realizations(count, seed=3)
    assert len(split.unseen) == unseen and sorted(split.seen + split.unseen) == list(range(count))
    assert 0 in split.judged and set(split.judged) <= set(split.seen) and len(split.judged) <= 8
