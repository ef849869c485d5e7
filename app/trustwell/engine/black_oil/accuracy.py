"""What each accuracy setting asks of the black-oil solver's steps, iterations and cells."""

from dataclasses import dataclass

from trustwell.engine.coarsening.partition import SCREENING, BlockSize


@dataclass(frozen=True)
class Accuracy:
    longest_step: float
    """As a share of the whole run."""
    first_step: float
    """After the wells change much, as a share of the longest."""
    usual_step: float
    """The share of the longest below which no bend holds the steps."""
    bend: float
    """The share by which the wells' rates should stray from a straight line in a step."""
    last_update: float
    """The volume that Newton's last update may move, as a share of what the wells move."""
    flow_tolerance: float
    """The same for what a linear solve leaves. That is carried into the next step, not lost."""
    cell_tolerance: float
    """The share of its pore volume by which a cell's state may differ from its account."""
    blocks: tuple[BlockSize, ...] = ()


_FAR_WATER = (BlockSize(1, 4, 2.1, 3), BlockSize(2, 4, 4, 5))
ACCURACIES = {
    "screening": Accuracy(1 / 12, 1 / 4, 1.0, 1.0, 0.6, 0.04, 0.2, SCREENING),
    "coarse": Accuracy(1 / 20, 1 / 4, 1 / 2, 0.06, 0.3, 0.04, 0.1, _FAR_WATER),
    "normal": Accuracy(1 / 45, 1 / 5, 1 / 2, 0.02, 0.12, 0.03, 0.05, _FAR_WATER),
    "fine": Accuracy(1 / 120, 1 / 10, 1 / 3, 0.004, 0.05, 0.01, 0.02),
}
