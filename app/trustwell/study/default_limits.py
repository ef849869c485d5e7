"""The limits that a new study starts with."""

import math

from trustwell.reservoir.model import Reservoir
from trustwell.study.schema import Constraints
from trustwell.study.well_design import USUAL_DOGLEG

_LONGEST_METRES, _SHARE_OF_GRID = 2000.0, 0.75
_TURN = 60.0


def default_limits(reservoir: Reservoir) -> Constraints:
    """A long horizontal well or most of a small grid, long-radius arcs, and no hairpin."""
    width, breadth, height = (reservoir.grid.bounds[1] - reservoir.grid.bounds[0]).tolist()
    across = max(_SHARE_OF_GRID * math.hypot(width, breadth), 1.2 * height)
    longest = float(f"{min(across, _LONGEST_METRES / reservoir.units.metres):.2g}")
    dogleg = None if reservoir.units.name == "LAB" else USUAL_DOGLEG
    return Constraints(length=(0.0, longest), dogleg=dogleg, turn=_TURN)
