"""Values as colours."""

import math
from dataclasses import dataclass
from typing import Literal

import numpy as np
from numpy.typing import NDArray

from trustwell.arrays import Floats
from trustwell.reporting.charts.axes import Axis, Span
from trustwell.reporting.number_format import figure

# Viridis and magma (van der Walt and Smith) and ColorBrewer's BrBG (Brewer), at even steps.
_PALETTES = {
    "rising": "440154 472d7b 3b528b 2c728e 21918c 28ae80 5ec962 addc30 fde725",
    # Without its ends, which vanish on a dark or a light background.
    "lines": "414487 2a788e 22a884 7ad151 bddf26",
    "rock": "000004 1d1147 51127c 832681 b73779 e75263 fc8961 fec488 fcfdbf",
    "diverging": "8c510a bf812d dfc27d f6e8c3 f5f5f5 c7eae5 80cdc1 35978f 01665e",
}


@dataclass(frozen=True, eq=False)
class ColourScale:
    axis: Axis
    low: float
    high: float
    palette: Literal["rising", "lines", "rock", "diverging"] = "rising"
    log: bool = False
    ranks: Floats | None = None
    """Increasing values that take evenly spaced colours."""

    def ends(self) -> tuple[str, str]:
        digits = 3 if self.high - self.low > 0.05 * abs(self.high) else 6
        return figure(self.low, digits), figure(self.high, digits)

    def shares(self, values: Floats) -> Floats:
        """How far along the scale each value lies, from 0 to 1."""
        if self.ranks is not None and self.ranks.size > 1:
            return np.asarray(np.interp(values, self.ranks, np.linspace(0, 1, self.ranks.size)))
        ends = np.array([self.low, self.high])
        if self.log:
            values, ends = np.log(np.maximum(values, self.low)), np.log(ends)
        if ends[0] == ends[1]:
            return np.full_like(values, 0.5)
        return np.asarray(np.clip((values - ends[0]) / (ends[1] - ends[0]), 0.0, 1.0))

    def ramp(self, count: int) -> NDArray[np.uint8]:
        """Evenly spaced colours, shape (count, 3)."""
        stops = np.frombuffer(bytes.fromhex(_PALETTES[self.palette]), np.uint8).reshape(-1, 3)
        wanted, given = np.linspace(0, 1, count), np.linspace(0, 1, len(stops))
        channels = [np.interp(wanted, given, channel) for channel in stops.T]
        return np.stack(channels, axis=1).round().astype(np.uint8)

    def colours(self, values: Floats) -> list[str]:
        shades = self.ramp(256)[(255 * self.shares(values)).astype(int)]
        return [f"#{shade.tobytes().hex()}" for shade in shades]


@dataclass(frozen=True, eq=False)
class Raster:
    """Values on even pixels, indexed [y, x] from the start of each span; NaN is left blank."""

    values: Floats
    x: Span
    y: Span
    contours: int = 0

    def at(self, x: float, y: float) -> float | None:
        rows, columns = self.values.shape
        row = math.floor(rows * (y - self.y[0]) / (self.y[1] - self.y[0]))
        column = math.floor(columns * (x - self.x[0]) / (self.x[1] - self.x[0]))
        inside = 0 <= row < rows and 0 <= column < columns
        value = float(self.values[row, column]) if inside else math.nan
        return None if math.isnan(value) else value

    def rgba(self, scale: ColourScale) -> NDArray[np.uint8]:
        count = self.contours or 256
        shares = np.nan_to_num(scale.shares(self.values))
        level = np.minimum((count * shares).astype(np.intp), count - 1)
        pixels = np.column_stack([scale.ramp(count), np.full(count, 255, np.uint8)])[level]
        pixels[np.isnan(self.values)] = 0
        return np.asarray(pixels)


def ranked_scale(
    axis: Axis, values: Floats, palette: Literal["rising", "lines"] = "rising"
) -> ColourScale:
    """Each colour goes to as many values, so that one outlier cannot make the rest look alike."""
    ranks = np.unique(np.quantile(values, np.linspace(0, 1, 65)))
    return ColourScale(axis, float(ranks[0]), float(ranks[-1]), palette, ranks=ranks)


def pixel_centres(span: Span, count: int) -> Floats:
    return span[0] + (np.arange(count, dtype=np.float64) + 0.5) * (span[1] - span[0]) / count
