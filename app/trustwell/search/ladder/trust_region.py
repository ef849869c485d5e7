"""The trust region around the best wells that the dear model has run.

Each iteration searches the corrected cheap model, and tries its best wells on the dear one. ρ sets
both the radius and how long the next cheap search may be: where the cheap model misleads, it soon
only sifts a few moves, and the dear model does the searching. After Alexandrov, Dennis, Lewis and
Torczon (Structural Optimization 15, 1998).
"""

from collections.abc import Sequence

import numpy as np

from trustwell.arrays import Floats
from trustwell.search.ladder.blocks import Block, Drilled, Order, Place, blocks_of, jump_of
from trustwell.search.ladder.cheap_search import CheapSearch, Rated, Tools
from trustwell.search.ladder.correction import Correction, Distances
from trustwell.search.ladder.inflow_model import InflowModel
from trustwell.search.ladder.move_choice import MoveChoice
from trustwell.search.ladder.realization_split import SCREENED_AT_ONCE, RealizationSplit
from trustwell.search.ladder.rungs import OilLeft, Rung, overall
from trustwell.search.ladder.trial_choice import Trial, first_new, first_unlike, is_new, probes
from trustwell.search.search_space import SearchSpace
from trustwell.study.case import Case
from trustwell.trustregion.iteration_record import CONVERGED, EXHAUSTED, IterationRecord
from trustwell.trustregion.parameters import Settings

_NEGLIGIBLE = 0.003
"""The search has converged once its last half has added less than this share to the gain."""
_SLIGHT = 0.01
"""The share of the gain that may be the cheap model's noise."""
_NARROWEST = 0.45
"""The least share of the first radius in a search that has stalled."""
_LEAST_ITERATIONS = 12
_MOST_EMPTY_ITERATIONS = 6
_TRUSTED = 0.5
_MOST_SPREAD = 32
"""However many wells are simulated at once, a batch of moves is no larger."""


class LadderSearch:
    """Deterministic for a seed. `longest` is the most batches of moves in one cheap search.

    With `sifts`, the cheap model is dear enough that its moves should be chosen among many.
    """

    def __init__(
        self,
        case: Case,
        space: SearchSpace,
        rungs: tuple[Rung, Rung],
        split: RealizationSplit,
        settings: Settings,
        longest: int,
        oil_left: OilLeft = lambda *_: None,
        sifts: bool = False,
    ) -> None:
        cheap, self._dear = rungs
        self._settings, self._split, self._longest = settings, split, longest
        self._random = random = np.random.default_rng(settings.seed)
        size = int(np.clip(2 * settings.batch_size, 8, _MOST_SPREAD))
        blocks = blocks_of(case, space, settings.explore)
        choice = MoveChoice(random)
        places = [block for block in blocks if isinstance(block, Place)]
        # Its runs must differ in nothing but places.
        sifts = sifts and len(places) == len(blocks) and len(split.seen) == 1
        inflow = InflowModel(case.model.reservoir, places) if sifts else None
        self._tools = Tools(
            case.study, space, blocks, cheap, oil_left, choice, random, size, inflow
        )
        self._distances = Distances(space, case.study.optimizer.initial_radius)
        self._largest = settings.largest_radius(space.problem.diameter / np.sqrt(len(blocks)) / 3)
        self.radius, self._length = settings.initial_radius, float(min(longest, 3))
        self._points: list[Floats] = []
        self._values: list[float] = []
        self._cheap_gains: list[Floats] = []
        self._bests: list[float] = []
        self._last_trials: list[Floats] = []
        self._earned = {"model": 1.0, "jump": 0.0}
        self._shortfalls: dict[Block, float] = {}
        """What each block lost when it was last drawn anew, before it was refined."""
        self._jump_credit, self._empty = 0.5, 0
        self.stop_reason: str | None = None

    @property
    def best(self) -> int:
        """Counting the points given to the dear model, from 0."""
        return int(np.argmax(self._values))

    @property
    def _gain(self) -> float:
        known = [value for value in self._values if value > -np.inf] or [0.0]
        return max(known) - known[0]

    @property
    def _has_stalled(self) -> bool:
        """Sifted moves soon reach a local best, which more of them or shorter ones do not leave."""
        if not (self._tools.sifts and self._settings.explore and len(self._bests) > 2):
            return False
        return self._bests[-1] <= self._bests[-3] + _SLIGHT * self._gain

    def evaluate(self, points: Floats) -> None:
        """On the dear model. The search needs one such point to begin from."""
        objective, judged = self._tools.study.objective, self._split.judged
        self._points += list(points)
        self._last_trials = list(points)
        self._values += overall(objective, self._dear(points, judged).gains).tolist()
        self._cheap_gains += list(self._tools.cheap(points, judged).gains)

    def iterate(self, trials: int) -> IterationRecord | None:
        """Gives the dear model at most `trials` points; None if it found no new one."""
        centre, radius, first = self.best, self.radius, len(self._points)
        correction = self._correction()
        subset = self._random.permutation(self._split.seen)[:SCREENED_AT_ONCE]
        search = CheapSearch(self._tools, correction, self._points[centre], sorted(subset.tolist()))
        proposals = self._proposals(search)
        chosen = self._chosen(proposals + probes(search.rated.values(), correction), trials)
        if not chosen:
            self._empty += 1
            self.radius = min(2 * radius, self._largest) if self._settings.explore else radius
            self.stop_reason = EXHAUSTED if self._empty >= _MOST_EMPTY_ITERATIONS else None
            return None
        self._empty = 0
        self.evaluate(np.array([trial.rated.point for trial in chosen]))
        return self._judged(chosen, centre, radius, first, correction.trust)

    def _correction(self) -> Correction:
        """On the realizations that the cheap model can simulate at the centre."""
        dear, gains = np.array(self._values), np.array(self._cheap_gains)
        works, objective = np.isfinite(gains[self.best]), self._tools.study.objective
        cheap = overall(objective, gains[:, works]) if works.any() else np.zeros(len(dear))
        rows = [self.best, *np.flatnonzero(np.isfinite(dear) & np.isfinite(cheap))]
        rows = list(dict.fromkeys(rows))
        dear, cheap = np.where(np.isfinite(dear), dear, 0.0)[rows], cheap[rows]
        return Correction(self._distances, np.array(self._points)[rows], dear, cheap)

    def _proposals(self, search: CheapSearch) -> list[Trial]:
        """The cheap search's best wells, a well drawn elsewhere, and the best on the way."""
        way = [self._salvaged(search)]
        places = [block for block in self._tools.blocks if jump_of(block)]
        share = (self._earned["jump"] + 1e-300) / (sum(self._earned.values()) + 2e-300)
        least = 0.5 if self._has_stalled else 0.25
        self._jump_credit += np.clip(share, least, 0.7) if places else 0.0
        jumps = self._jump_credit >= 1
        for _ in range(max(round(self._length / (1 + jumps)), 1)):
            way.append(search.improve(way[-1], self.radius))
        found = [way[-1], max((search.rated[w.point.tobytes()] for w in way), key=lambda w: w.gain)]
        self._earned["model"] = 0.7 * self._earned["model"] + found[1].gain / (len(way) - 1)
        if jumps:
            self._jump_credit -= 1
            elsewhere = self._elsewhere(search, way[-1], places)
            won = max([0.0, *(each.gain - way[-1].gain for each in elsewhere)])
            self._earned["jump"] = 0.7 * self._earned["jump"] + won / self._length
            found += elsewhere
        self._earned["jump"] *= 0.9
        if way[-1].gain <= 0 and self._settings.explore:
            found += self._reshuffled(search)
        found.sort(key=lambda each: -each.gain)
        centre = search.centre.point
        return [
            Trial(each, "model" if np.array_equal(each.anchor, centre) else "jump")
            for each in (*found, way[len(way) // 2])
            if each.gain > 0
        ]

    def _salvaged(self, search: CheapSearch) -> Rated:
        """Wells that were refused together may be good one by one."""
        centre, points = search.centre.point, []
        for trial in self._last_trials:
            moved = [b.indices for b in self._tools.blocks if (trial != centre)[b.indices].any()]
            for indices in moved:
                points.append(centre.copy())
                points[-1][indices] = trial[indices]
        if not points:
            return search.centre
        wanted = self._random.permutation(np.array(points))[: self._tools.batch_size]
        admitted = search.admitted(wanted, search.centre)
        fresh = [point for point in admitted if point is not None and is_new(point, self._points)]
        rated = search.rate(fresh, [centre] * len(fresh), search.centre)
        return max([search.centre, *rated], key=lambda each: each.gain)

    def _elsewhere(self, search: CheapSearch, base: Rated, places: Sequence[Block]) -> list[Rated]:
        """One block drawn anew and refined while it catches up, as its rival has been refined."""
        # A well that does nearly as well anywhere is not yet needed where it is.
        losses = np.array([self._shortfalls.get(place, 0.0) for place in places])
        chances = np.array([search.prior(b) if isinstance(b, Place) else 1.0 for b in places]) ** 2
        chances /= losses + (0.3 * losses.mean() or 1.0)
        place = places[self._random.choice(len(places), p=chances / chances.sum())]
        radius = max(self.radius, self._settings.initial_radius)
        length = self._longest if self._has_stalled else self._length
        way = search.jumped(base, place, max(round(length / 2), 1), radius)[:1]
        self._shortfalls[place] = max(base.gain - way[0].gain, 0.0) if way else 0.0
        for left in range(round(1.5 * length) if way else 0, 0, -1):
            last = way[-1]
            way.append(search.improve(Rated(last.point, last.gain, last.point), radius, place))
            pace = (way[-1].gain - way[-3].gain) / 2 if len(way) > 2 else np.inf
            if way[-1].gain + 1.5 * left * pace < base.gain or pace <= 0:
                break
        return way[-1:]

    def _reshuffled(self, search: CheapSearch) -> list[Rated]:
        """Order and choice of wells drawn anew and refined: the best may lie several moves away."""
        blocks = [block for block in self._tools.blocks if isinstance(block, Order | Drilled)]
        if not blocks:
            return []
        points = np.tile(search.centre.point, (self._tools.batch_size, 1))
        for block in blocks:
            points[:, block.indices] = self._random.random((len(points), len(block.indices)))
        fresh = [point for point in search.admitted(points, search.centre) if point is not None]
        rated = [each for each in search.rate(fresh, fresh, None) if each.gain > -np.inf]
        way = sorted(rated, key=lambda each: each.gain)[-1:]
        for block in blocks if way else ():
            way.append(search.improve(way[-1], self.radius, block))
        return way[-1:]

    def _chosen(self, trials: list[Trial], count: int) -> list[Trial]:
        if inflow := self._tools.sifts:
            noise = _SLIGHT * self._gain
            trials = first_unlike(trials, self._points, count, inflow, noise) + trials
        return first_new(trials, self._points, count)

    def _judged(
        self, chosen: list[Trial], centre: int, radius: float, first: int, trust: float
    ) -> IterationRecord:
        before, best = self._values[centre], self.best
        trial = first + int(np.argmax(self._values[first:]))
        predicted, step = chosen[trial - first].rated.gain, chosen[trial - first].step
        has_value = self._values[trial] > -np.inf and before > -np.inf
        actual = self._values[trial] - before if has_value else None
        ratio = actual / predicted if actual is not None and predicted > 0 else None
        if ratio is not None:
            verdict = self._settings.verdict(ratio)
        elif self._values[trial] == -np.inf:
            verdict = "failed"
        else:
            verdict = "satisfactory" if best == trial else "poor"
        self._follow(verdict, chosen[trial - first], trust)
        return IterationRecord(
            number=len(self._bests),
            radius=radius,
            next_radius=self.radius,
            centre=self._points[centre],
            next_centre=self._points[best],
            centre_value=-before,
            gradient=None,
            hessian=None,
            samples=tuple(range(first, len(self._points))),
            trial_point=self._points[trial],
            trial=trial,
            current=best if self._values[best] > -np.inf else None,
            step=step,
            predicted_gain=predicted,
            actual_gain=actual,
            ratio=ratio,
            verdict=verdict,
            best=best,
            best_value=-self._values[best],
        )

    def _follow(self, verdict: str, trial: Trial, trust: float) -> None:
        """A trial moves many wells, so a poor one contracts by only the root of `contraction`."""
        settings, best = self._settings, self._values[self.best]
        self._bests.append(best)
        if best == -np.inf:  # Nothing can be simulated here, so look further.
            self.radius = min(2 * self.radius, self._largest)
            return
        steps = np.abs(trial.rated.point - trial.rated.anchor) / self._tools.space.problem.scale
        is_far_enough, is_probe = steps.max() > self.radius / 2, trial.step == "probe"
        if is_probe or verdict not in ("good", "satisfactory"):
            self.radius *= float(np.sqrt(settings.contraction))
        elif verdict == "good" and is_far_enough:
            self.radius = min(self.radius * settings.expansion, self._largest)
        # A cheap model that is trusted, and found nothing, has not misled.
        otherwise = 1.2 if is_probe and trust > _TRUSTED else 0.7
        longer = {"good": 1.5, "satisfactory": 1.2}.get(verdict, otherwise)
        self._length = float(np.clip(self._length * longer, 1, self._longest))
        if self._has_stalled and self.radius < _NARROWEST * settings.initial_radius:
            self.radius = min(2 * settings.initial_radius, self._largest)
            self._length = max(self._length, min(self._longest, 3))
        if self.radius < settings.min_radius:
            if not settings.explore:
                self.stop_reason = CONVERGED
                return
            self.radius, self._length = (
                settings.initial_radius,
                max(self._length, min(self._longest, 3)),
            )
        least = _LEAST_ITERATIONS * (2 + len(self._tools.blocks))
        half = self._bests[len(self._bests) // 2]
        if len(self._bests) >= least and best - half <= _NEGLIGIBLE * self._gain:
            self.stop_reason = CONVERGED
