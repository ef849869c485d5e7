"""The adaptive method: a trust region whose model learns from every evaluation."""

from collections.abc import Generator

import numpy as np

from trustwell.arrays import Floats, Ints
from trustwell.trustregion.kernels import K
from trustwell.trustregion.ledger import Ledger, Search, Trial
from trustwell.trustregion.problem import Problem
from trustwell.trustregion.proposals import choose, local_candidates, random_steps
from trustwell.trustregion.records import BUDGET, CONVERGED, EXHAUSTED
from trustwell.trustregion.region import Region
from trustwell.trustregion.scout import Scout
from trustwell.trustregion.settings import Settings
from trustwell.trustregion.sites import Sites, squared_distances, survey
from trustwell.trustregion.surrogate import Surrogate


def adaptive(problem: Problem, settings: Settings, ledger: Ledger) -> Search:
    return _Adaptive(problem, settings, ledger).run()


class _Adaptive:
    def __init__(self, problem: Problem, settings: Settings, ledger: Ledger) -> None:
        self.problem, self.settings, self.ledger = problem, settings, ledger
        self.random = np.random.default_rng(settings.seed)
        self.known = survey(problem, problem.start[None])[:0]
        self.largest = settings.largest_radius(problem.diameter)
        self.centre, self.radius, self.misses = 0, settings.initial_radius, 0
        self.finished: list[int] = []
        self.scout = None
        self.far_share, self.far_credit = 1.0, 0.0
        self.repair = False
        self.spacing = K["niche"] * max(2 * problem.roughness, problem.diameter / 30)

    def run(self) -> Search:
        problem, settings, ledger = self.problem, self.settings, self.ledger
        explores = settings.explore and np.isfinite(problem.diameter)
        if explores:
            self.scout = Scout(problem, self.spacing, settings.batch_size, self.random)
            if problem.guide:
                for _ in range(K["gens"] + problem.size):
                    self.scout.breed(lambda sites: -sites.features[:, 0], problem.start)
        region = Region(problem, problem.start, self.radius)
        yield from self.evaluate(self.opening(region))
        reach = self.radius
        for _ in range(10_000):
            if ledger.best is not None or not ledger.left:
                break
            reach = min(1.5 * reach, self.largest)
            steps = random_steps(self.random, 8 * settings.batch_size, problem.size)
            points, ok = problem.restore(problem.start + steps * reach * problem.scale)
            yield from self.evaluate(survey(problem, points[ok][: settings.batch_size]))
        if ledger.best is None:
            return EXHAUSTED
        self.centre = ledger.best
        ledger.record(
            region,
            (0, self.centre),
            self.radius,
            None,
            Trial("opening", "satisfactory" if self.centre else "poor", self.centre or None),
        )
        idle = 0
        while ledger.left:
            before = len(ledger.values)
            if self.radius < settings.min_radius and not explores:
                return CONVERGED
            yield from self.iterate()
            idle = idle + 1 if len(ledger.values) == before else 0
            if idle > 200:
                return EXHAUSTED
        return BUDGET

    def opening(self, region: Region) -> Sites:
        problem, batch = self.problem, self.settings.batch_size
        sites = survey(problem, problem.start[None])
        if self.scout and problem.guide:
            count = -(-(1 + K["first"]) // batch) * batch
            return (sites + self.scout.sites)[:count]
        size = problem.size
        axes = np.eye(size)
        axes[(region.points(axes) > problem.upper).any(axis=1)] *= -1
        steps = np.vstack([axes, -axes, random_steps(self.random, batch, size)])
        points = region.admit(problem.snap(region.points(steps)))
        count = -(-(1 + (0 if problem.guide else size)) // batch) * batch
        return (sites + survey(problem, points))[:count]

    def evaluate(self, sites: Sites) -> Generator[Floats, Ints, Ints]:
        indices = yield sites.points
        self.known = self.known + sites[: len(indices)]
        return indices

    def iterate(self) -> Generator[Floats, Ints, None]:
        problem, settings, ledger = self.problem, self.settings, self.ledger
        closing = ledger.left <= K["tail"] * ledger.budget
        is_best = ledger.values[self.centre] <= ledger.values[ledger.best]
        floor = settings.min_radius if is_best else max(settings.min_radius, problem.roughness)
        if self.scout and (self.radius < floor or (closing and not is_best)):
            self.restart(closing)
        centre = self.centre
        region = Region(problem, ledger.points[centre], self.radius)
        model = Surrogate(region, self.known, ledger.values, centre)
        count = min(settings.batch_size, ledger.left)
        far = 0
        if self.scout and problem.roughness and not closing:
            self.far_credit += self.far_share * count * (1 if count == 1 else 0.7)
            far = min(int(self.far_credit), count)
            self.far_credit -= far
        quadratic, sites = None, self.known[:0]
        if far < count or True:
            sites, quadratic = local_candidates(model, count - far, self.random)
        near = len(sites)
        if far:
            self.scout.breed(lambda sites: self.far_merit(model, sites), region.centre)
            sites = sites + self.scout.sites
        local = np.arange(len(sites)) < near
        forecast = model.forecast(sites)
        rows = choose(model, forecast, [local] * (count - far) + [~local] * far, self.repair)
        if (
            not problem.roughness
            and not self.repair
            and len(rows)
            and forecast.log_success[0] > -2
            and forecast.change[0] < 0
            and 0 not in rows
        ):
            rows[0] = 0
        if not len(rows):
            self.radius *= settings.contraction
            return
        indices = yield from self.evaluate(self.facing(sites[rows], region))
        best = ledger.best_of(indices)
        index = int(indices[0]) if best is None else best
        row = rows[index - indices[0]]
        predicted = -float(forecast.change[row])
        if not problem.roughness:
            predicted = -float(quadratic(forecast.inputs.steps[row]))
        gain = float(ledger.values[centre] - ledger.values[index])
        ratio = gain / predicted if predicted > 0 and best is not None else None
        verdict = (
            "failed"
            if best is None
            else settings.verdict(ratio)
            if ratio is not None
            else "satisfactory"
            if gain > 0
            else "poor"
        )
        length = float(np.linalg.norm(forecast.inputs.steps[row]))
        step = (
            "jump"
            if length > 1.001
            else "geometry"
            if self.repair
            else "model"
            if predicted > 0
            else "probe"
        )
        repaired, self.repair = self.repair, False
        if far:
            won = gain > 0 and not local[row]
            self.far_share = (
                min(1.0, self.far_share * 1.5)
                if won
                else max(K["farmin"], self.far_share * K["fardecay"] ** min(far, 2))
            )
        if gain > 0:
            self.centre = index
        if gain > 0 and step == "jump":
            self.radius, self.misses = max(self.radius, settings.initial_radius), 0
        elif repaired:
            pass
        elif verdict in ("good", "satisfactory"):
            self.misses = 0
            if not problem.roughness:
                self.radius = max(
                    self.radius * settings.contraction,
                    self.radius * length * (settings.expansion if verdict == "good" else 1),
                )
                if verdict == "good":
                    self.radius = min(
                        self.largest, max(self.radius, region.radius * min(1, 4 * length))
                    )
            elif verdict == "good" and length > 0.7:
                self.radius = min(self.radius * settings.expansion, self.largest)
        elif problem.roughness:
            self.misses += min(count - far, 2 + (count - far) // 4)
            patience = (
                K["pat"]
                * np.sqrt(problem.size / 4)
                * (1 if self.radius > problem.roughness else 1.5)
            )
            if self.misses >= patience:
                self.radius, self.misses = self.radius * settings.contraction, 0
        else:
            self.misses += 1
            close = model.steps[
                (np.linalg.norm(model.steps, axis=1) < K["near"])
                & ~np.isnan(ledger.values[: len(model.steps)])
            ]
            spans = (
                len(close) > problem.size and np.linalg.svd(close, compute_uv=False)[-1] > K["sv"]
            )
            if (spans and (best is not None or self.misses > 1)) or self.misses > problem.size:
                self.radius, self.misses = self.radius * settings.contraction, 0
            else:
                self.repair = True
        ledger.record(
            region,
            (centre, self.centre),
            self.radius,
            quadratic,
            Trial(step, verdict, index, predicted, ratio),
        )

    def facing(self, sites: Sites, region: Region) -> Sites:
        twins = self.problem.align(sites.points, region.centre)
        changed = np.flatnonzero((twins != sites.points).any(axis=1))
        points = sites.points.copy()
        if len(changed):
            restored, ok = self.problem.restore(twins[changed])
            ok &= (restored == twins[changed]).all(axis=1)
            points[changed[ok]] = restored[ok]
        return Sites(points, sites.features)

    def distance_to_finished(self, points: Floats) -> Floats:
        problem, distance = self.problem, np.full(len(points), np.inf)
        for index in self.finished:
            other = self.ledger.points[index]
            distance = np.minimum(
                distance,
                np.linalg.norm((problem.align(points, other) - other) / problem.scale, axis=1),
            )
        return distance

    def far_merit(self, model: Surrogate, sites: Sites) -> Floats:
        forecast = model.forecast(sites)
        nearest = (
            squared_distances(forecast.inputs.steps, model.steps).min(axis=1)
            * model.region.radius**2
        )
        return forecast.merit - 1e3 * (nearest < self.spacing**2 / 4)

    def restart(self, closing: bool) -> None:
        ledger = self.ledger
        if self.centre not in self.finished:
            self.finished.append(self.centre)
        self.restarts = getattr(self, "restarts", 0) + 1
        rivals = ledger.best_of(
            np.flatnonzero(self.distance_to_finished(ledger.points) > 2 * self.spacing)
        )
        home = closing or rivals is None or self.restarts % 3 == 0
        self.centre = ledger.best if home else rivals
        self.radius, self.misses = self.settings.initial_radius, 0
        if closing:
            self.radius = max(
                self.settings.min_radius, min(self.radius, 2 * self.problem.roughness)
            )
        self.far_share = max(self.far_share, 0.5)
