"""What a function is expected to be made of, as covariances between points.

A point is a row of `steps`, from the centre in units of the radius, and a row of `traits`, the
guide's standardised features. `usual` holds a weight for each part, which the data then correct.
"""

from dataclasses import dataclass

import numpy as np

from trustwell.arrays import Floats
from trustwell.trustregion.adaptive.candidates import squared_distances


@dataclass(frozen=True, eq=False)
class Inputs:
    steps: Floats
    traits: Floats

    def __getitem__(self, rows: slice) -> "Inputs":
        return Inputs(self.steps[rows], self.traits[rows])


class Smooth:
    """A Taylor series about the centre: four powers, and a remainder that grows outwards."""

    usual = np.array([1.0, 1.0, 1e-2, 1e-4, 1e-5])

    def __init__(self, size: int) -> None:
        self.most_points = min(5 * (size + 1) * (size + 2) // 4 + 2, max(300, 4 * size))

    def between(self, first: Inputs, second: Inputs) -> Floats:
        """k_p(s, s′) = (s·s′)ᵖ for p = 1 to 4. Shape (4, m, m′): one for each weight."""
        return self._powers(first.steps @ second.steps.T)

    def variances(self, inputs: Inputs) -> Floats:
        return self._powers((inputs.steps**2).sum(axis=1))

    def noise(self, inputs: Inputs, excess: Floats) -> Floats:
        """Shape (k', m): variances that no two points share, for the remaining weights."""
        return np.asarray((inputs.steps**2).sum(axis=1)[None] ** 4 + 1e-30)

    def _powers(self, products: Floats) -> Floats:
        squares = products**2
        return np.stack([products, squares, squares * products, squares**2])


class Rough:
    """A level, hills of three sizes, the guide's estimate and its other features; then noise, and
    more noise at bad points, which should not bend the model where the good ones are.
    """

    usual = np.array([10.0, 0.03, 0.15, 0.3, 0.5, 0.15, 0.002, 0.02])

    def __init__(self, size: int, roughness: float, diameter: float) -> None:
        """`roughness` and `diameter` are in units of the radius."""
        self.most_points = min(60 + 3 * size, 260)
        least = 1.15 * roughness * np.sqrt(size)
        most = float(np.clip(0.15 * diameter, 3 * least, 30 * least))
        self._lengths = least, np.sqrt(least * most / 1.5), most

    def between(self, first: Inputs, second: Inputs) -> Floats:
        """Shape (6, m, m′): 1, three Matérn kernels, and two linear ones in the guide's features.

        With r = ‖s − s′‖ / length, the Matérn kernels are (1 + r) e⁻ʳ and (1 + r + r² / 3) e⁻ʳ
        (Rasmussen and Williams, Gaussian Processes for Machine Learning, section 4.2).
        """
        kernels = np.empty((6, len(first.steps), len(second.steps)))
        distances = np.sqrt(squared_distances(first.steps, second.steps))
        small, middle, large = (distances / length for length in self._lengths)
        kernels[0] = 1.0
        # Matérn's: the small hills have kinks (order 3/2), the larger ones run on as ridges (5/2).
        kernels[1] = (1 + small) * np.exp(-small)
        kernels[2] = (1 + middle * (1 + middle / 3)) * np.exp(-middle)
        kernels[3] = (1 + large * (1 + large / 3)) * np.exp(-large)
        kernels[4] = first.traits[:, :1] * second.traits[:, 0]
        kernels[5] = first.traits[:, 1:] @ second.traits[:, 1:].T
        return kernels

    def variances(self, inputs: Inputs) -> Floats:
        variances, squares = np.ones((6, len(inputs.steps))), inputs.traits**2
        variances[4], variances[5] = squares[:, 0], squares[:, 1:].sum(axis=1)
        return variances

    def noise(self, inputs: Inputs, excess: Floats) -> Floats:
        return np.array([np.ones_like(excess), excess**2])
