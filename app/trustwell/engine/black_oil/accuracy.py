"""What each accuracy setting asks of the black-oil solver's steps, iterations and cells."""

from dataclasses import dataclass, replace

from trustwell.engine.coarsening.partition import SCREENING, BlockSize

_LARGE_GRID, _TINY_GRID = 5000, 1000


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
    small_grid: float = 1.0
    """The share of those steps that the smallest grids take. They cost little, and a front that
    crosses few cells does not average its errors out."""
    infill_tolerance: float | None = None
    """If set, it replaces `flow_tolerance` where a study changes few of the field's wells, and the
    cells beside those stay whole. What tells its candidates apart is then little of the total."""

    overdraft: float = 0.005
    """Of the wells' oil or gas in a step, the share that may come from cells that hold none."""
    limits_fronts: bool = True
    """Whether swept cells are kept at their residual oil. That moves totals, but not rankings."""
    follows_swings: bool = True
    """Whether it takes Flow's own steps once the oil swings from one step to the next."""

    def for_cells(self, count: int) -> "Accuracy":
        share = min(max((count / _LARGE_GRID) ** 0.5, self.small_grid), 1.0)
        # A reservoir of a few cells can give much of its oil in the first hours after a change.
        start = min(max(count / _TINY_GRID, self.small_grid**3), 1.0)
        return replace(
            self,
            longest_step=share * self.longest_step,
            first_step=start * self.first_step,
            bend=share * self.bend,
            cell_tolerance=max(share, 0.5) * self.cell_tolerance,
        )


_FAR_WATER = (BlockSize(2, 1, 3, 4), BlockSize(2, 2, 6, 6), BlockSize(4, 4, 10, 10))
"""Layers merge last: barriers between them decide where the aquifer's support arrives."""
ACCURACIES = {
    "screening": Accuracy(
        1 / 12,
        1 / 4,
        1.0,
        1.0,
        0.6,
        0.04,
        0.2,
        SCREENING,
        infill_tolerance=0.01,
        overdraft=0.1,
        limits_fronts=False,
        follows_swings=False,
    ),
    "coarse": Accuracy(1 / 20, 1 / 4, 1 / 2, 0.06, 0.3, 0.04, 0.1, _FAR_WATER),
    "normal": Accuracy(1 / 45, 1 / 5, 1 / 2, 0.02, 0.12, 0.03, 0.1, _FAR_WATER, 0.35),
    "fine": Accuracy(1 / 120, 1 / 10, 1 / 3, 0.004, 0.05, 0.01, 0.02, (), 0.35),
}
