"""What each accuracy setting asks of the black-oil solver's steps, iterations and cells."""

from dataclasses import dataclass

from trustwell.engine.coarsening.partition import SCREENING, BlockSize


@dataclass(frozen=True)
class Accuracy:
    longest_step: float
    """As a share of the whole run."""
    first_step: float
    """After the wells change much, as a share of the longest."""
    bend: float
    """The share by which the wells' rates should stray from a straight line in a step."""
    flow_tolerance: float
    """For the sum of the residuals' sizes, as a share of what the wells move. What is left of a
    balance is carried into the next step, so none of it is lost."""
    cell_tolerance: float
    """For one cell's residual, as a share of its pore volume."""
    blocks: tuple[BlockSize, ...] = ()


_FAR_WATER = (BlockSize(1, 4, 1.1, 2), BlockSize(2, 4, 3, 4), BlockSize(4, 8, 6, 8))
ACCURACIES = {
    "screening": Accuracy(1 / 12, 1 / 2, 1.0, 0.1, 0.2, SCREENING),
    "coarse": Accuracy(1 / 16, 1 / 4, 0.1, 0.05, 0.1, _FAR_WATER),
    "normal": Accuracy(1 / 30, 1 / 6, 0.03, 0.03, 0.05),
    "fine": Accuracy(1 / 100, 1 / 10, 0.005, 0.01, 0.02),
}
