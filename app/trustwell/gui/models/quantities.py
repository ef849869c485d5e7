"""What cells can be coloured by."""

from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import NDArray

from trustwell.reservoir.curves import NO_OIL
from trustwell.reservoir.model import Reservoir
from trustwell.simulators.protocol import Snapshots

Values = NDArray[Any]
MOBILE_OIL, OPPORTUNITY = "mobile oil", "opportunity"


@dataclass(frozen=True)
class Quantity:
    key: str
    title: str
    unit: str = ""
    colours: str = "rock"
    log: bool = False

    @property
    def flows(self) -> bool:
        """Whether it changes with time."""
        return self.key in ("PRESSURE", "SOIL", "SWAT", "SGAS", "RS")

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
        self._initial = dict(reservoir.initial)
        if "gas" in reservoir.phases and np.any(ratio := reservoir.initial_extras.get("RS", 0.0)):
            self._initial["RS"] = ratio * (reservoir.initial["SOIL"] > NO_OIL)
        present = {*reservoir.properties, *self._initial, MOBILE_OIL}
        if "PERMX" in present:
            present.add(OPPORTUNITY)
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

    def values(self, key: str, flood: Snapshots | None = None, frame: int = 0) -> Values:
        """One for each active cell. Frame 0 is the initial state, frame 1 the first snapshot."""
        if flood is not None and frame > 0 and key in flood.maps:
            return np.asarray(flood.maps[key][frame - 1])
        properties, initial = self._reservoir.properties, self._initial
        if key == MOBILE_OIL:
            return self.mobile_oil
        if key == OPPORTUNITY:
            along_x = properties["PERMX"]
            return np.asarray(self.mobile_oil * np.sqrt(along_x * properties.get("PERMY", along_x)))
        return initial[key] if key in initial else properties[key]

    def scale(self, key: str, flood: Snapshots | None = None) -> Scale:
        """The same for every layer and time, so that colours can be compared."""
        if flood is not None and key in flood.maps:
            ends = [f(v) for v in (flood.maps[key], self.values(key)) for f in (np.min, np.max)]
            return Scale.spanning(np.array(ends), log=False)
        if key not in self._scales:
            self._scales[key] = Scale.spanning(self.values(key), self.by_key[key].log)
        return self._scales[key]
