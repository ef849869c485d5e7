"""Whether a simulator has kept the field's capacities. Flow's group control can miss a step."""

from collections.abc import Iterator, Mapping

import numpy as np

from trustwell.reservoir.curves import Curves

_RATES = {
    "water_injection": "FWIR",
    "gas_injection": "FGIR",
    "oil_production": "FOPR",
    "water_production": "FWPR",
    "liquid_production": "FLPR",
    "gas_production": "FGPR",
}
_MATTERS = 2e-3
"""The share of all that the capacity allows in the forecast."""


def overflows(
    capacity: Mapping[str, float], first: float, curves: Curves, days_per_unit: float
) -> Iterator[str]:
    steps = np.diff(np.maximum(curves.days, first), prepend=first)
    for key, most in capacity.items():
        if most and (rates := curves.vectors.get(_RATES.get(key, ""))) is not None:
            excess = np.maximum(rates / days_per_unit / most - 1, 0) * steps
            if excess.sum() > _MATTERS * steps.sum():
                yield (
                    f"The simulator let the field exceed capacity.{key} for a while, and the"
                    " figures include that. Try a smaller schedule.max_step_days."
                )
