"""A plot as data, which the window paints and the report writes as SVG."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Literal

import numpy as np
from numpy.typing import NDArray

from trustwell.arrays import Floats
from trustwell.runs.report.numbers import figure

Style = Literal[
    "line",
    "thin",
    "dashed",
    "dotted",
    "well",
    "beads",
    "band",
    "dots",
    "discs",
    "triangles",
    "crosses",
]
"""Beads are a thin line with a dot at each point."""
Span = tuple[float, float]
Table = tuple[list[str], list[list[object]]]
"""A header and its rows."""

OUTLINE = "#101418"
POINT_SIZES = {"dots": 4.0, "beads": 6.0, "discs": 10.0, "triangles": 12.0, "crosses": 6.0}
LINE_WIDTHS = {"line": 2.0, "thin": 1.0, "dashed": 1.6, "dotted": 1.6, "well": 4.0, "beads": 1.0}
DASHES = {"dashed": (4.0, 2.5), "dotted": (1.0, 2.0)}
"""Lengths of dash and gap, in line widths."""

# Viridis and magma (van der Walt and Smith) and ColorBrewer's BrBG (Brewer), at even steps.
_PALETTES = {
    "rising": "440154 472d7b 3b528b 2c728e 21918c 28ae80 5ec962 addc30 fde725",
    "rock": "000004 1d1147 51127c 832681 b73779 e75263 fc8961 fec488 fcfdbf",
    "diverging": "8c510a bf812d dfc27d f6e8c3 f5f5f5 c7eae5 80cdc1 35978f 01665e",
}
_POWERS = {0: "", 3: "10³", 6: "10⁶", 9: "10⁹", 12: "10¹²"}


@dataclass(frozen=True)
class Axis:
    name: str
    unit: str = ""
    whole: bool = False
    """Only whole numbers make sense along it."""

    def label(self, power: int = 0) -> str:
        unit = f"{_POWERS[power]} {self.unit}".strip()
        return f"{self.name} ({unit})" if unit else self.name


@dataclass(frozen=True, eq=False)
class Series:
    """Points or a line, broken at NaN. A band is the outline of an area."""

    name: str
    x: Floats
    y: Floats
    colour: str = "text"
    """A name from the theme, or #rrggbb."""
    style: Style = "line"
    opacity: float = 1.0
    keyed: bool = True
    """Whether the key lists it."""
    value: float | None = None
    """What its colour stands for."""
    outlined: bool = False
    """A dark edge sets the line off from a map."""
    placed: bool = True
    """False where y means nothing, as for failures marked along the bottom."""


@dataclass(frozen=True)
class ColourScale:
    axis: Axis
    low: float
    high: float
    palette: Literal["rising", "rock", "diverging"] = "rising"
    log: bool = False

    def ends(self) -> tuple[str, str]:
        digits = 3 if self.high - self.low > 0.05 * abs(self.high) else 6
        return figure(self.low, digits), figure(self.high, digits)

    def shares(self, values: Floats) -> Floats:
        """How far along the scale each value lies, from 0 to 1."""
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
    """Values on even pixels, indexed [y, x] from the least of each; NaN is left blank."""

    values: Floats
    x: Span
    y: Span
    contours: int = 0

    def rgba(self, scale: ColourScale) -> NDArray[np.uint8]:
        count = self.contours or 256
        shares = np.nan_to_num(scale.shares(self.values))
        level = np.minimum((count * shares).astype(np.intp), count - 1)
        pixels = np.column_stack([scale.ramp(count), np.full(count, 255, np.uint8)])[level]
        pixels[np.isnan(self.values)] = 0
        return np.asarray(pixels)


@dataclass(frozen=True, eq=False)
class Chart:
    x: Axis
    y: Axis
    series: tuple[Series, ...] = ()
    title: str = ""
    scale: ColourScale | None = None
    raster: Raster | None = None
    cursor: float | None = None
    """The x of an upright line that marks what is selected."""
    to_scale: bool = False
    """A unit is as long on one axis as on the other."""
    x_span: Span | None = None
    y_span: Span | None = None

    def spans(self) -> tuple[Span, Span]:
        """The ranges that show what matters."""
        if self.raster is not None:
            return self.x_span or self.raster.x, self.y_span or self.raster.y
        return (
            self.x_span or span_of([series.x for series in self.series]),
            self.y_span or span_of([series.y for series in self.series]),
        )

    def key(self) -> list[Series]:
        first: dict[str, Series] = {}
        for series in self.series:
            if series.keyed:
                first.setdefault(series.name, series)
        return list(first.values())

    def table(self) -> Table:
        header = ["series", self.x.label(), self.y.label()]
        if self.scale is None:
            return header, [row[:3] for row in self._rows()]
        return [*header, self.scale.axis.label()], list(self._rows())

    def _rows(self) -> Iterator[list[object]]:
        for series in self.series:
            for x, y in zip(series.x.tolist(), series.y.tolist(), strict=True):
                if np.isfinite(x + y):
                    yield [series.name, x, y if series.placed else None, series.value]
        if (raster := self.raster) is not None:
            rows, columns = raster.values.shape
            xs, ys = pixel_centres(raster.x, columns), pixel_centres(raster.y, rows)
            for row, column in np.argwhere(np.isfinite(raster.values)):
                yield ["map", float(xs[column]), float(ys[row]), float(raster.values[row, column])]


def pixel_centres(span: Span, count: int) -> Floats:
    return span[0] + (np.arange(count, dtype=np.float64) + 0.5) * (span[1] - span[0]) / count


def span_of(arrays: list[Floats], margin: float = 0.04) -> Span:
    """A range around all the finite values, never empty."""
    values = np.concatenate([np.empty(0), *arrays])
    values = values[np.isfinite(values)]
    if not values.size:
        return 0.0, 1.0
    low, high = float(values.min()), float(values.max())
    flat = high - low <= 1e-9 * abs(high)
    room = (0.01 * abs(high) or 1.0) if flat else margin * (high - low)
    return low - room, high + room


def power_of(span: Span) -> int:
    """The power of ten that an axis is counted in, to keep its tick labels short."""
    largest = max(abs(span[0]), abs(span[1]))
    return 0 if largest < 2e4 else min(3 * int(np.log10(largest) // 3), max(_POWERS))


def joined(lines: list[Floats]) -> tuple[Floats, Floats]:
    """The x and y of several (n, 2) lines as one, broken between them."""
    gap = np.full((1, 2), np.nan)
    points = np.concatenate([np.empty((0, 2)), *(part for line in lines for part in (line, gap))])
    return points[:-1, 0], points[:-1, 1]


def ellipse(centre: Floats, axes: Floats) -> Floats:
    """The outline (n, 2) of the unit ball under the map u → centre + axes·u, axes being (2, m)."""
    directions, lengths, _ = np.linalg.svd(axes)
    angles = np.linspace(0, 2 * np.pi, 73)
    circle = np.column_stack([np.cos(angles), np.sin(angles)])
    return np.asarray(centre + (circle * lengths) @ directions.T)
