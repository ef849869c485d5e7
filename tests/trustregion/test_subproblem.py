from itertools import pairwise

import numpy as np
import pytest
from scipy import optimize
from scipy.optimize._trustregion_dogleg import DoglegSubproblem
from scipy.sparse.linalg import cg

from trustwell.trustregion import subproblem
from trustwell.trustregion.quadratic_model import Quadratic


def models(definite):
    random = np.random.default_rng(1)
    for _ in range(40):
        size = random.integers(2, 7)
        root = random.normal(size=(size, size))
        hessian = root @ root.T + 0.05 * np.eye(size) if definite else root + root.T
        yield Quadratic(random.normal(size=size) * 10 ** random.uniform(-1.5, 1), hessian)


ALL = [*models(definite=True), *models(definite=False)]


def leaving_point(corners):
    """Where a path from the origin leaves the unit ball, or its end."""
    for start, end in pairwise([0 * corners[0], *corners]):
        if np.linalg.norm(end) > 1:
            share = optimize.brentq(
                lambda t, a, b: np.linalg.norm(a + t * (b - a)) - 1, 0, 1, (start, end)
            )
            return start + share * (end - start)
    return corners[-1]


def test_the_cauchy_point_is_the_result_of_a_line_search():
    for model in ALL:
        line = np.linspace(0, 1, 20001)[:, None] * -model.gradient / np.linalg.norm(model.gradient)
        assert subproblem.cauchy(model)[0] == pytest.approx(line[model(line).argmin()], abs=1e-4)


def test_the_dogleg_is_scipys():
    for model in models(definite=True):
        theirs = DoglegSubproblem(
            0 * model.gradient, model, lambda _, m=model: m.gradient, lambda _, m=model: m.hessian
        )
        assert subproblem.dogleg(model)[0] == pytest.approx(theirs.solve(1.0)[0])


def test_the_double_dogleg_leaves_the_ball_on_dennis_and_meis_path():
    names = set()
    for model in models(definite=True):
        g, inverse = model.gradient, np.linalg.inv(model.hessian)
        gamma = (g @ g) ** 2 / (g @ model.hessian @ g) / (g @ inverse @ g)
        newton = -inverse @ g
        path = [-g * (g @ g) / (g @ model.hessian @ g), (0.8 * gamma + 0.2) * newton, newton]
        step, name = subproblem.double_dogleg(model)
        assert step == pytest.approx(leaving_point(path))
        names.add(name)
    assert names == {"Cauchy", "double dogleg", "scaled Newton", "Newton"}


@pytest.mark.parametrize("method", [subproblem.dogleg, subproblem.double_dogleg])
def test_doglegs_take_the_cauchy_point_of_an_indefinite_model(method):
    for model in models(definite=False):
        if np.linalg.eigvalsh(model.hessian)[0] < 0:
            step, name = method(model)
            assert (name, list(step)) == ("Cauchy", list(subproblem.cauchy(model)[0]))


def test_steihaug_follows_scipys_conjugate_gradients():
    for model in ALL:
        iterates = [0 * model.gradient]
        cg(
            model.hessian,
            -model.gradient,
            rtol=1e-10,
            callback=lambda x, kept=iterates: kept.append(x.copy()),
        )
        path = []
        for start, end in pairwise(iterates):
            move = end - start
            if move @ model.hessian @ move < 0:  # CG goes uphill here; Steihaug goes the other way.
                path.append(start - 3 * move / np.linalg.norm(move))
                break
            path.append(end)
        assert subproblem.steihaug(model)[0] == pytest.approx(leaving_point(path), abs=1e-6)


def test_the_exact_step_attains_the_dual_bound():
    for model in ALL:
        least = max(0.0, -np.linalg.eigvalsh(model.hessian)[0])

        def negative_dual(shift, m=model):
            shifted = m.hessian + shift * np.eye(len(m.gradient))
            return (m.gradient @ np.linalg.solve(shifted, m.gradient) + shift) / 2

        dual = optimize.minimize_scalar(
            negative_dual, bounds=(least + 1e-10, least + 100), options={"xatol": 1e-11}
        )
        step, _ = subproblem.exact(model)
        assert np.linalg.norm(step) <= 1 + 1e-9
        assert model(step) == pytest.approx(-dual.fun, rel=1e-6, abs=1e-8)


def test_the_exact_step_solves_the_hard_case():
    step, name = subproblem.exact(Quadratic(np.array([0.0, 1.0]), np.diag([-2.0, 2.0])))
    assert name == "hard case"
    assert (abs(step[0]), step[1]) == pytest.approx((np.sqrt(15) / 4, -0.25))


@pytest.mark.parametrize("method", subproblem.STEPS.values())
def test_a_flat_model_gives_no_step(method):
    assert not method(Quadratic(np.zeros(3), np.zeros((3, 3))))[0].any()
