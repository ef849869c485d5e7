import numpy as np
import pytest

import trustwell
from tests.small_field import NEW_WELL, small_study
from trustwell.runs.polish import polish
from trustwell.search.search_space import SearchSpace
from trustwell.study.case import open_case


@pytest.fixture(scope="module")
def space(tmp_path_factory, flow):
    wells = [NEW_WELL | {"free": ["toe.x", "toe.y"]}]
    return SearchSpace(open_case(small_study(tmp_path_factory.mktemp("field"), wells=wells)))


def bowl(points, centre):
    return (((points - centre) ** 2).sum(axis=1) - 1e5).tolist()


@pytest.mark.parametrize("cheap_fails", [False, True])
def test_a_few_accurate_runs_correct_the_cheap_models_optimum(space, cheap_fails):
    start, asked = space.problem.start, []
    truth = start + np.array([30, -25])

    def cheap(points):
        values = zip(points, bowl(points, start), strict=True)
        return [None if cheap_fails and x < start[0] - 20 else value for (x, _), value in values]

    def accurate(points):
        asked.extend(points)
        return bowl(points, truth)

    polish(space, start, cheap, accurate, budget=10)
    assert np.array_equal(asked[0], start) and len(asked) <= 11
    assert np.linalg.norm(asked - truth, axis=1).min() < 12


def test_a_polished_run_keeps_to_its_flow_runs_and_reports_the_best_of_them(tmp_path, flow):
    study = small_study(tmp_path, optimizer={"max_simulations": 6, "polish": 3, "batch_size": 2})
    result = trustwell.run(study, tmp_path / "run", simulator="auto", workers=1)
    history = trustwell.load_run(tmp_path / "run")
    on_flow = [s for s in history.in_order() if s.simulator == "flow"]
    assert [s.purpose for s in on_flow] == ["verify"] * 2 + ["polish"] * 3
    best = max(on_flow[1:], key=lambda simulation: simulation.objective)
    assert (result.verified_objective, result.paths) == (best.objective, best.paths)
    assert result.simulations == 6
