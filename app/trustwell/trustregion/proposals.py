"""Choosing the points of a batch: inside the trust region, and elsewhere."""

import numpy as np

from trustwell.arrays import Bools, Floats, Ints
from trustwell.trustregion.kernels import K
from trustwell.trustregion.quadratic import Quadratic, interpolate
from trustwell.trustregion.region import into_ball
from trustwell.trustregion.sites import Sites, survey
from trustwell.trustregion.steps import exact
from trustwell.trustregion.surrogate import Forecast, Surrogate, log_expected_gain


def random_steps(random: np.random.Generator, count: int, size: int) -> Floats:
    """Unit vectors; in many dimensions most of them move only a few neighbouring variables."""
    steps = random.normal(size=(count, size))
    moved = np.rint(size ** random.uniform(0.2, 1.2, (count, 1)))
    steps *= (np.arange(size) - random.integers(size, size=(count, 1))) % size < moved
    return np.asarray(steps / np.linalg.norm(steps, axis=1, keepdims=True))


def local_candidates(
    model: Surrogate, wanted: int, random: np.random.Generator
) -> tuple[Sites, Quadratic]:
    """Feasible sites in the region that crowd about the model's best; the model as a quadratic."""
    region = model.region
    problem, size = region.problem, region.problem.size

    def sites_at(steps: Floats) -> Sites:
        return survey(problem, region.admit(problem.snap(region.points(into_ball(steps)))))

    count = K["local"] + 2 * size + 3 * wanted
    if problem.roughness:
        steps = random_steps(random, count, size) * random.uniform(0.3, 1.2, (count, 1))
    else:  # Enough for the quadratic to be the model's own, and close in.
        steps = random.normal(size=(max(count, min(size * (size + 5) // 2, 600)), size))
        steps /= np.linalg.norm(steps, axis=1, keepdims=True)
    sites = sites_at(steps)
    if not len(sites):
        return sites, Quadratic(np.zeros(size), np.zeros((size, size)))
    first = model.forecast(sites)
    if not problem.roughness:
        quadratic = model.taylor()
        point = region.feasible_step(quadratic, exact(quadratic)[0])[0]
        return survey(problem, point[None]) + sites + sites_at(
            region.steps(point) * random.uniform(0.3, 1, (8 + wanted, 1))
            + 0.2 * np.linalg.norm(region.steps(point)) * steps[: 8 + wanted]
        ), quadratic
    quadratic = interpolate(region.steps(sites.points), first.change)
    newton = exact(quadratic)[0]
    leaders = np.vstack([newton, region.steps(sites.points[np.argsort(-first.merit)[:3]])])
    count = count // 2
    spread = random_steps(random, count, size) * random.uniform(0.1, 0.5, (count, 1))
    steps = np.vstack([newton, newton / 2, leaders[np.arange(count) % len(leaders)] + spread])
    return sites + sites_at(steps), quadratic


def choose(model: Surrogate, forecast: Forecast, slots: list[Bools], repair: bool) -> Ints:
    """One site for each slot, from those it allows, by the greatest expected gain.

    Each choice is taken to come out as forecast, so the next goes elsewhere (Ginsbourger's
    "kriging believer"). With `repair` the first goes where the model is least sure.
    """
    variance, log_success = forecast.variance, forecast.log_success.copy()
    explained, level, chosen = forecast.whitened, 0.0, []
    for allowed in slots:
        merit = log_expected_gain(level - forecast.change, variance)
        merit = (np.log(variance + 1e-300) if repair and not chosen else merit) + log_success
        if np.isfinite(merit[allowed]).any():
            merit[~allowed] = -np.inf
        elif not np.isfinite(merit).any():
            break
        row = int(merit.argmax())
        chosen.append(row)
        if len(chosen) == len(slots):
            break
        steps = forecast.inputs.steps
        log_success[np.abs(steps - steps[row]).max(axis=1) < 1e-9] = -np.inf
        shared = model.covariance(forecast.inputs[row : row + 1], forecast.inputs)[0]
        shared = (shared - explained[:, row] @ explained) / np.sqrt(1.001 * variance[row] + 1e-300)
        variance = np.maximum(variance - shared**2, 1e-6 * variance)
        explained = np.vstack([explained, shared])
        level = min(level, forecast.change[row])
    return np.array(chosen, dtype=np.int64)
