"""Which candidates to evaluate: those with the greatest expected gain."""

import numpy as np
from scipy.special import erfcx

from trustwell.arrays import Bools, Floats, Ints
from trustwell.trustregion.adaptive.surrogate import Prediction, Surrogate


def merit(prediction: Prediction) -> Floats:
    """The logarithm of each candidate's expected gain on the centre."""
    return log_expected_gain(-prediction.change, prediction.variance) + prediction.log_success


def choose(
    model: Surrogate, prediction: Prediction, slots: list[Bools], lead: int | None, taken: Ints
) -> Ints:
    """One candidate for each slot, from those that it allows if any are left; `lead` comes first.

    Each choice, like those `taken` before, is believed to come out as predicted, so that the
    next goes elsewhere: the "kriging believer" of Ginsbourger, Le Riche and Carraro.
    """
    belief = _Belief(model, prediction)
    for row in taken.tolist():
        belief.accept(row)
    chosen: list[int] = []
    for allowed in slots:
        if chosen:
            belief.accept(chosen[-1])
        merits = belief.merits()
        if np.isfinite(merits[allowed]).any():
            merits[~allowed] = -np.inf
        elif not np.isfinite(merits).any():
            break
        chosen.append(int(merits.argmax()) if chosen or lead is None else lead)
    return np.array(chosen, dtype=np.int64)


class _Belief:
    """The prediction once some candidates have been evaluated, if they come out as predicted."""

    def __init__(self, model: Surrogate, prediction: Prediction) -> None:
        self._model, self._inputs, self._change = model, prediction.inputs, prediction.change
        self._variance, self._log_success = prediction.variance, prediction.log_success.copy()
        self._explained, self._level = prediction.whitened, 0.0

    def merits(self) -> Floats:
        return log_expected_gain(self._level - self._change, self._variance) + self._log_success

    def accept(self, row: int) -> None:
        """Conditions on the candidate r: variance(x) −= cov(x, r)² / variance(r), for all x."""
        steps, variance, explained = self._inputs.steps, self._variance, self._explained
        self._log_success[np.abs(steps - steps[row]).max(axis=1) < 1e-9] = -np.inf
        shared = self._model.covariance(self._inputs[row : row + 1], self._inputs)[0]
        shared = (shared - explained[:, row] @ explained) / np.sqrt(1.001 * variance[row] + 1e-300)
        self._variance = np.maximum(variance - shared**2, 1e-6 * variance)
        self._explained = np.vstack([explained, shared])
        self._level = min(self._level, self._change[row])


def log_expected_gain(mean: Floats, variance: Floats) -> Floats:
    """log E[max(gain, 0)] for a normal gain, accurate also where a gain is very unlikely.

    E = σ (z Φ(z) + φ(z)), with z = mean / σ; all arrays are (m,). The expected improvement of
    Jones, Schonlau and Welch, J. Global Optim. 13 (1998).
    """
    spread = np.sqrt(variance) + 1e-150
    score = mean / spread
    size = np.minimum(np.abs(score), 1e4)
    tail = np.log(1 / np.sqrt(2 * np.pi) - size * erfcx(size / np.sqrt(2)) / 2) - size**2 / 2
    above = np.log(np.maximum(score, 0) + np.exp(np.maximum(tail, -700)))
    return np.asarray(np.log(spread) + np.where(score > 0, above, tail))
