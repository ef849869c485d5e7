"""A plot as data, which the window paints and the report writes as SVG."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Literal

import numpy as np

from trustwell.arrays import Floats
from trustwell.reporting.charts.axes import Axis, Span, span_of
from trustwell.reporting.charts.colour_scale import ColourScale, Raster, pixel_centres

Style = Literal[
    "line",
    "thin",
    "dashed",
    "dotted",
    "well",
    "beads",
    "band",
    "dots",
    "rings",
    "discs",
    "triangles",
    "crosses",
]
"""Beads are a thin line with a dot at each point."""
Table = tuple[list[str], list[list[object]]]
"""A header and its rows."""

OUTLINE = "#101418"
COLOURS = ("#2f80ed", "#e8710a", "#1fa558", "#e03e52", "#9a6bdb", "#12a3b4", "#d459b5", "#a58a12")
"""To tell lines apart: mid tones, which read on light and dark alike."""
POINT_SIZES = {
    "dots": 4.0,
    "beads": 6.0,
    "rings": 6.0,
    "discs": 10.0,
    "triangles": 12.0,
    "crosses": 6.0,
}
LINE_WIDTHS = {"line": 2.0, "thin": 1.0, "dashed": 1.6, "dotted": 1.6, "well": 4.0, "beads": 1.0}
DASHES = {"dashed": (4.0, 2.5), "dotted": (1.0, 2.0)}
"""Lengths of dash and gap, in line widths."""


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
    """False where y means nothing, as for failures marked along an edge."""
    number: int | None = None
    """Of the simulation or the run that a click on it chooses."""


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
    names: tuple[tuple[str, float, float], ...] = ()
    """Texts and their places."""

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


def joined(lines: list[Floats]) -> tuple[Floats, Floats]:
    """The x and y of several (n, 2) lines as one, broken between them."""
    gap = np.full((1, 2), np.nan)
    points = np.concatenate([np.empty((0, 2)), *(part for line in lines for part in (line, gap))])
    return points[:-1, 0], points[:-1, 1]


def rectangles(spans: list[tuple[Span, Span]]) -> tuple[Floats, Floats]:
    """The outlines of bars, each given by its range in x and in y."""
    return joined([np.array([[a, c], [a, d], [b, d], [b, c]]) for (a, b), (c, d) in spans])


def ellipse(centre: Floats, axes: Floats) -> Floats:
    """The outline (n, 2) of the unit ball under the map u → centre + axes·u, axes being (2, m)."""
    directions, lengths, _ = np.linalg.svd(axes)
    angles = np.linspace(0, 2 * np.pi, 73)
    circle = np.column_stack([np.cos(angles), np.sin(angles)])
    return np.asarray(centre + (circle * lengths) @ directions.T)
