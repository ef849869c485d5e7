"""Regression on a sum of kernels whose weights are learnt from the data.

Rasmussen and Williams, Gaussian Processes for Machine Learning, chapters 2 and 5. The weights
follow MacKay's fixed-point iteration on the marginal likelihood, held back by a weak prior.
"""

from dataclasses import dataclass

import numpy as np
from scipy.linalg.lapack import dpotrf, dtrtri

from trustwell.arrays import Floats

_JITTERS = 10.0 ** np.arange(-14, 2, 2)


@dataclass(frozen=True, eq=False)
class Kriging:
    weights: Floats
    whitener: Floats
    """The inverse of the covariance's Cholesky factor."""
    coefficients: Floats


def fit(kernels: Floats, values: Floats, weights: Floats, usual: Floats, rounds: int) -> Kriging:
    """The coefficients α = K⁻¹y (m,), where K = Σ w_k K_k, `kernels` is (k, m, m) and y `values`.

    Learning begins at `weights` (k,); `usual` are the prior's. Each round sets

        w_k ← (w_k² α·K_k α + t_k) / (w_k tr(K⁻¹K_k) + 1)

    Without the prior's t_k and 1, its fixed point is where the marginal likelihood is stationary.
    """
    flat = kernels.reshape(len(kernels), -1)
    for _ in range(rounds):
        whitener = _whitener((weights @ flat).reshape(kernels.shape[1:]))
        precision = whitener.T @ whitener
        coefficients = precision @ values
        explained = weights**2 * np.maximum(flat @ np.outer(coefficients, coefficients).ravel(), 0)
        freedom = weights * np.maximum(flat @ precision.ravel(), 0)
        # The prior is on the weights' proportions; their common level is the data's to set.
        level = np.exp(
            freedom @ np.log(explained / (freedom * usual + 1e-300) + 1e-9) / freedom.sum()
        )
        target = np.sqrt(weights * usual * level)
        weights = np.clip((explained + target) / (freedom + 1), 1e-9 * usual, 1e9 * usual)
    whitener = _whitener((weights @ flat).reshape(kernels.shape[1:]))
    return Kriging(weights, whitener, whitener.T @ (whitener @ values))


def _whitener(covariance: Floats) -> Floats:
    """L⁻¹ (m, m) for K = L Lᵀ, with the least jitter on the diagonal that lets K factorise."""
    sizes = np.sqrt(np.maximum(covariance.diagonal(), 1e-300))
    correlation = covariance / sizes / sizes[:, None]
    for jitter in _JITTERS:
        np.fill_diagonal(correlation, 1 + jitter)
        factor, failed = dpotrf(correlation, lower=True)
        if not failed:
            break
    return np.asarray(dtrtri(factor, lower=True)[0] / sizes)
