"""What a function is expected to be made of, as covariances between points.

A point is a row of `steps`, from the centre in units of the radius, and a row of `traits`, the
guide's standardised features.
"""

from dataclasses import dataclass

import numpy as np

from trustwell.arrays import Floats
from trustwell.trustregion.sites import squared_distances


@dataclass(frozen=True, eq=False)
class Inputs:
    steps: Floats
    traits: Floats

    def __getitem__(self, rows: slice) -> "Inputs":
        return Inputs(self.steps[rows], self.traits[rows])


class Smooth:
    """A Taylor series about the centre: slope, curvature, and a remainder that grows outwards."""

    def __init__(self, size: int) -> None:
        self.most_points = min(int(K["pts"] * (size + 1) * (size + 2) / 2) + 2, max(300, 4 * size))
        self.usual = np.array([1.0, 1.0, K["c3"], K["c4"], K["rem"]])

    def between(self, first: Inputs, second: Inputs) -> Floats:
        """Shape (k, m, m'): one covariance for each of the first k weights."""
        return self._powers(first.steps @ second.steps.T)

    def variances(self, inputs: Inputs) -> Floats:
        return self._powers((inputs.steps**2).sum(axis=1))

    def noise(self, inputs: Inputs, excess: Floats) -> Floats:
        """Shape (k', m): variances that no two points share, for the remaining weights."""
        return np.asarray((inputs.steps**2).sum(axis=1)[None] ** K["pow"] + 1e-30)

    def _powers(self, products: Floats) -> Floats:
        squares = products**2
        return np.stack([products, squares, squares * products, squares**2])


class Rough:
    """Hills of three sizes and the guide's features, with noise that is larger at bad points."""

    def __init__(self, size: int, roughness: float, extent: float) -> None:
        """`roughness` and `extent` are the least and greatest sizes, in units of the radius."""
        self.most_points = min(K["cap"] + 3 * size, 260)
        self.usual = np.array([10.0, K["w0"], K["w1"], K["w2"], K["e"], K["f"], K["n"], K["h"]])
        least = K["l0"] * roughness * np.sqrt(size / 4)
        most = max(extent * K["l2"], 4 * least)
        self._lengths = least, np.sqrt(least * most), most

    def between(self, first: Inputs, second: Inputs) -> Floats:
        kernels = np.ones((6, len(first.steps), len(second.steps)))
        distances = np.sqrt(3 * squared_distances(first.steps, second.steps))
        for row, length in enumerate(self._lengths, 1):  # Matérn's, of order 3/2.
            scaled = distances / length
            if row > 3 - K["nu"]:
                scaled *= 1.5
                kernels[row] = (1 + scaled + scaled**2 / 3) * np.exp(-scaled)
            else:
                kernels[row] = (1 + scaled) * np.exp(-scaled)
        kernels[4] = np.outer(first.traits[:, 0], second.traits[:, 0])
        kernels[5] = first.traits[:, 1:] @ second.traits[:, 1:].T
        return kernels

    def variances(self, inputs: Inputs) -> Floats:
        variances = np.ones((6, len(inputs.steps)))
        variances[4], variances[5] = (
            inputs.traits[:, 0] ** 2,
            (inputs.traits[:, 1:] ** 2).sum(axis=1),
        )
        return variances

    def noise(self, inputs: Inputs, excess: Floats) -> Floats:
        return np.stack([np.ones_like(excess), excess**2])


K = dict(
    prior=1.0,
    pts=1.5,
    c3=1e-2,
    c4=1e-4,
    rem=1e-5,
    pow=4,
    cap=60,
    w0=0.03,
    w1=0.15,
    w2=0.3,
    e=0.5,
    f=0.1,
    n=0.002,
    h=0.02,
    l0=3.0,
    l2=0.4,
    rounds=5,
    local=8, localn=2, warm=1, gensn=1, farmax=0.7, breed=1.0,
    pat=3,
    farmin=0.25,
    fardecay=0.8,
    first=3,
    gens=14,
    kappa=1.0,
    near=3.0,
    sv=0.1,
    tail=0.15,
    nu=0, de=0.0, floor=0.0, grow=0, back=3, wide=1.0, hill=5.0, clear=(0.5, 3.0, 1.0, 6.0), stale=3,
)
