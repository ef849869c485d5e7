import numpy as np
import pytest

from trustwell.trustregion.example_functions import matyas, rosenbrock
from trustwell.trustregion.methods import minimize
from trustwell.trustregion.parameters import Settings
from trustwell.trustregion.problem import Problem
from trustwell.trustregion.subproblem import STEPS

# Wang (2017). Its Cauchy iterates are rounded at every step, hence the tolerance.
THESIS_ITERATES = [
    (
        "cauchy",
        (2, 3),
        "2.415 2.377 1.167 1.545 1.312 1.282 0.722 0.956 0.812 0.793"
        " 0.447 0.591 0.502 0.490 0.276 0.366 0.310 0.304 0.171 0.226",
    ),
    ("dogleg", (2, 3), "2.033 2.001 0.785 1.168 0 0"),
    ("dogleg", (4, 5), "4.125 4.008 2.768 3.369 1.536 1.486 0 0"),
]


def run(function, problem, **settings):
    return minimize(function, problem, Settings(method="classic", **settings))


@pytest.mark.parametrize(("step", "start", "iterates"), THESIS_ITERATES)
def test_matyas_iterates_are_those_of_the_thesis(step, start, iterates):
    expected = np.array(iterates.split(), dtype=float).reshape(-1, 2)
    records = run(matyas, Problem(start), step=step).iterations[: len(expected)]
    assert np.array([r.next_centre for r in records]) == pytest.approx(expected, abs=2e-3)
    for record in records:
        assert record.ratio == pytest.approx(1)
        assert record.hessian == pytest.approx(np.array([[0.52, -0.48], [-0.48, 0.52]]))


def test_the_first_rosenbrock_model_is_that_of_the_thesis():
    first = run(rosenbrock, Problem([3, 2]), max_evaluations=7).iterations[0]
    centre, gradient, hessian = first.centre, first.gradient, first.hessian
    constant = first.centre_value - gradient @ centre + centre @ hessian @ centre / 2
    found = [constant, *(gradient - hessian @ centre), *np.diag(hessian), hessian[0, 1]]
    # The thesis prints the model about the origin.
    assert found == pytest.approx([23641, -20482, -1020, 10202, 200, -260], rel=2e-3)


@pytest.mark.parametrize("step", ["dogleg", "double-dogleg", "steihaug", "exact"])
def test_it_reaches_the_bottom_of_rosenbrocks_valley(step):
    result = run(rosenbrock, Problem([3, 2]), step=step, max_evaluations=3000)
    assert result.iterations[-1].next_centre == pytest.approx([1, 1], abs=1e-3)


def test_one_well_takes_a_batch_of_28_points():
    result = run(rosenbrock, Problem(np.zeros(6)), max_evaluations=29)
    assert result.iterations[0].trial == 28
    assert np.linalg.norm(result.points[1:28], axis=1) == pytest.approx(1)


def test_the_radius_follows_the_verdict():
    result = run(rosenbrock, Problem([3, 2]), expansion=2, contraction=0.3, max_radius=1.5)
    factors = {"good": 2, "satisfactory": 1, "poor": 0.3}
    records = [r for r in result.iterations if r.verdict != "unfinished"]
    assert {r.verdict for r in records} == set(factors)
    for record in records:
        assert record.next_radius == min(1.5, record.radius * factors[record.verdict])
        assert np.array_equal(record.centre, record.next_centre) == (record.verdict == "poor")


@pytest.mark.parametrize("step", STEPS)
def test_a_start_in_a_corner_still_gets_an_exact_model(step):
    result = run(matyas, Problem([4, 5], [1, -9], [4, 5]), step=step)
    assert result.iterations[0].hessian == pytest.approx(np.array([[0.52, -0.48], [-0.48, 0.52]]))
    assert result.iterations[-1].next_centre == pytest.approx([1, 0.48 / 0.52], abs=1e-4)
