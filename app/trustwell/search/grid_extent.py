"""Where a model's active grid lies."""

from trustwell.reservoir.extent import GridExtent, extent_in
from trustwell.simulators.opening import Model

__all__ = ["GridExtent", "extent_of"]


def extent_of(model: Model, layers: tuple[int, int] | None = None) -> GridExtent:
    """`layers` count from 1 and include both ends."""
    return extent_in(model.reservoir.grid, layers)
