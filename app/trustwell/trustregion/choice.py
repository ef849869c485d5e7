"""Which candidates to evaluate: those with the greatest expected gain."""

import numpy as np
from scipy.special import erfcx

from trustwell.arrays import Bools, Floats, Ints
from trustwell.trustregion.surrogate import Forecast, Surrogate


def merit(forecast: Forecast) -> Floats:
    """The logarithm of each site's expected gain on the centre."""
    return log_expected_gain(-forecast.change, forecast.variance) + forecast.log_success


def choose(model: Surrogate, forecast: Forecast, slots: list[Bools], lead: int | None) -> Ints:
    """One site for each slot, from those that it allows if any are left; `lead` comes first.

    Each choice is taken to come out as forecast, so that the next goes elsewhere: the "kriging
    believer" of Ginsbourger, Le Riche and Carraro.
    """
    variance, log_success = forecast.variance, forecast.log_success.copy()
    explained, level = forecast.whitened, 0.0
    chosen: list[int] = []
    for allowed in slots:
        merits = log_expected_gain(level - forecast.change, variance) + log_success
        if np.isfinite(merits[allowed]).any():
            merits[~allowed] = -np.inf
        elif not np.isfinite(merits).any():
            break
        row = int(merits.argmax()) if chosen or lead is None else lead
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


def log_expected_gain(mean: Floats, variance: Floats) -> Floats:
    """log E[max(gain, 0)] for a normal gain, accurate also where a gain is very unlikely."""
    spread = np.sqrt(variance) + 1e-150
    score = mean / spread
    size = np.minimum(np.abs(score), 1e4)
    tail = np.log(1 / np.sqrt(2 * np.pi) - size * erfcx(size / np.sqrt(2)) / 2) - size**2 / 2
    above = np.log(np.maximum(score, 0) + np.exp(np.maximum(tail, -700)))
    return np.asarray(np.log(spread) + np.where(score > 0, above, tail))
