"""What cells can be coloured by."""

from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import NDArray

from trustwell.reservoir.curves import NO_OIL
from trustwell.reservoir.model import Reservoir
from trustwell.reservoir.restart_steps import State

Values = NDArray[Any]
MOBILE_OIL, OPPORTUNITY = "mobile oil", "opportunity"
SATURATIONS, OIL_COLUMN, GAIN, SPREAD = "saturations", "oil column", "gain", "spread"
TERNARY = "SGAS", "SOIL", "SWAT"
_OIL_BEARING = 0.1
"""A cell counts in the oil column with this much saturation above residual."""


@dataclass(frozen=True)
class Quantity:
    key: str
    title: str
    unit: str = ""
    colours: str = "rock"
    log: bool = False

    @property
    def is_state(self) -> bool:
        """Whether a simulator gives it for each date."""
        return self.key in ("PRESSURE", *TERNARY, "RS", SATURATIONS)

    @property
    def flows(self) -> bool:
        """Whether it changes with time."""
        return self.is_state or self.key in (MOBILE_OIL, OPPORTUNITY, OIL_COLUMN)

    @property
    def is_ternary(self) -> bool:
        return self.key == SATURATIONS

    @property
    def is_gain(self) -> bool:
        return self.key in (GAIN, SPREAD)

    @property
    def of_columns(self) -> bool:
        """Whether each cell has the value of its whole column."""
        return self.key == OIL_COLUMN or self.is_gain

    @property
    def legend(self) -> str:
        return f"{self.title} ({self.unit})" if self.unit else self.title


@dataclass(frozen=True)
class Scale:
    low: float
    high: float
    log: bool = False
    uniform: float | None = None
    """The value, where all cells have the same."""

    @classmethod
    def spanning(cls, values: Values, log: bool) -> "Scale":
        usable = values[np.isfinite(values) & (values > 0) if log else np.isfinite(values)]
        if not usable.size:
            return cls(0.0, 1.0)
        low, high = float(usable.min()), float(usable.max())
        if high - low <= 1e-6 * abs(high):
            return cls(low - abs(low) / 10, high + (abs(high) / 10 or 1), log, low)
        # A few nearly sealed cells would otherwise use up most of the colours.
        return cls(max(low, high * 1e-6) if log else low, high, log)

    def position(self, values: Values) -> Values:
        """From 0 at the low end to 1 at the high end."""
        inside = np.clip(np.nan_to_num(values, nan=self.low), self.low, self.high)
        if self.log:
            return np.asarray(np.log(inside / self.low) / np.log(self.high / self.low))
        return np.asarray((inside - self.low) / (self.high - self.low))

    def ticks(self) -> list[float]:
        """A few round values."""
        if self.uniform is not None:
            return [self.uniform]
        if self.log and self.high / self.low >= 8:
            powers = 10.0 ** np.arange(np.floor(np.log10(self.low)), np.log10(self.high) + 1)
            steps = (1,) if self.high / self.low > 300 else (1, 3)
            candidates = np.outer(powers, steps).ravel()
        else:
            rough = (self.high - self.low) / 6
            power = 10 ** np.floor(np.log10(rough))
            step = next(m * power for m in (1, 2, 5, 10) if m * power >= rough)
            candidates = step * np.arange(np.floor(self.low / step), self.high / step + 1)
        slack = 1e-6 * (0 if self.log else self.high - self.low)
        return [float(v) for v in candidates if self.low - slack <= v <= self.high + slack]


class Quantities:
    """The usual quantities first, then every other array of the INIT file."""

    def __init__(self, reservoir: Reservoir) -> None:
        self._reservoir = reservoir
        units = reservoir.units
        volume, flow = units.reservoir_volume, f"cP·{units.reservoir_volume}/day/{units.pressure}"
        known = [
            *(Quantity(f"PERM{axis}", f"Permeability {axis}", "mD", log=True) for axis in "XYZ"),
            Quantity("PORO", "Porosity", "fraction"),
            Quantity("DEPTH", "Depth", units.length, "depth"),
            Quantity("PRESSURE", "Pressure", units.pressure, "pressure"),
            Quantity(SATURATIONS, "Oil, gas and water"),
            Quantity(OIL_COLUMN, "Oil column", units.length, "oil"),
            Quantity("SOIL", "Oil saturation", "fraction", "oil"),
            Quantity("SWAT", "Water saturation", "fraction", "water"),
            Quantity("SGAS", "Gas saturation", "fraction", "gas"),
            Quantity("RS", "Dissolved gas", f"{units.gas}/{units.liquid}", "gas"),
            Quantity(OPPORTUNITY, "Mobile oil × permeability", f"{volume}·mD", "opportunity"),
            Quantity(MOBILE_OIL, "Mobile oil", volume, "oil"),
            Quantity("PORV", "Pore volume", volume),
            Quantity("NTG", "Net to gross", "fraction"),
            *(Quantity(f"D{axis}", f"Cell size {axis}", units.length) for axis in "XYZ"),
            *(
                Quantity(f"TRAN{axis}", f"Transmissibility {axis}", flow, log=True)
                for axis in "XYZ"
            ),
        ]
        self.initial = dict(reservoir.initial)
        if "gas" in reservoir.phases and np.any(ratio := reservoir.initial_extras.get("RS", 0.0)):
            self.initial["RS"] = ratio * (reservoir.initial["SOIL"] > NO_OIL)
        present = {*reservoir.properties, *self.initial}
        if "PORV" in present:
            present |= {MOBILE_OIL, OPPORTUNITY} if "PERMX" in present else {MOBILE_OIL}
        if {"SOIL", "DZ"} <= present and "oil" in reservoir.phases:
            present.add(OIL_COLUMN)
        if set(TERNARY) <= present and len(reservoir.phases) == 3:
            present.add(SATURATIONS)
        if "gas" not in reservoir.phases:
            present.discard("SGAS")
        self.by_key = {quantity.key: quantity for quantity in known if quantity.key in present}
        for key in sorted(set(reservoir.properties) - set(self.by_key)):
            self.by_key[key] = Quantity(key, key)
        self._scales: dict[str, Scale] = {}

    @cached_property
    def mobile_oil(self) -> Values:
        return self._reservoir.mobile_oil()

    @cached_property
    def first(self) -> str:
        """What to show at first: permeability, unless that is the same everywhere."""
        usual = [key for key in ("PERMX", "SOIL", "PORO", "DEPTH") if key in self.by_key]
        varied = [key for key in usual if self.scale(key).uniform is None]
        return [*varied, *self.by_key][0]

    @property
    def fluids(self) -> str:
        """What best shows where the oil is."""
        return next((key for key in (SATURATIONS, "SOIL") if key in self.by_key), self.first)

    def values(self, key: str, state: State | None = None) -> Values:
        """One for each active cell, at first or in a later `state`."""
        properties, state = self._reservoir.properties, {**self.initial, **(state or {})}
        if key == MOBILE_OIL:
            return self._reservoir.mobile_oil(state)
        if key == OPPORTUNITY:
            along_x = properties["PERMX"]
            permeability = np.sqrt(along_x * properties.get("PERMY", along_x))
            return np.asarray(self._reservoir.mobile_oil(state) * permeability)
        if key == OIL_COLUMN:
            return self._oil_column(state)
        key = "SOIL" if key == SATURATIONS else key
        return state[key] if key in state else properties[key]

    def scale(self, key: str) -> Scale:
        """Of the initial state. The same for every layer, so that colours can be compared."""
        if key not in self._scales:
            self._scales[key] = Scale.spanning(self.values(key), self.by_key[key].log)
        return self._scales[key]

    def _oil_column(self, state: State) -> Values:
        reservoir, oil = self._reservoir, state["SOIL"]
        bears_oil = (oil >= reservoir.residual_oil + _OIL_BEARING) & (oil > state.get("SGAS", 0))
        nx, ny, _ = reservoir.grid.dimensions
        column = reservoir.grid.active_cells % (nx * ny)
        return np.asarray(np.bincount(column, reservoir.properties["DZ"] * bears_oil)[column])
