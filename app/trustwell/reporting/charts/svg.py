"""A Chart as inline SVG. Named colours are the page's CSS variables."""

import base64
import io
import math
from dataclasses import dataclass
from html import escape

import numpy as np
from PIL import Image

from trustwell.arrays import Floats
from trustwell.reporting.charts.axes import Span, power_of
from trustwell.reporting.charts.chart import (
    DASHES,
    LINE_WIDTHS,
    OUTLINE,
    POINT_SIZES,
    Chart,
    Series,
)
from trustwell.reporting.charts.colour_scale import ColourScale

_LEFT, _RIGHT, _TOP, _BOTTOM = 62, 14, 8, 42
_Box = tuple[float, float, float, float]
"""Left, top, width and height."""


@dataclass(frozen=True)
class _Frame:
    """The data's ranges, and the size of the area that they fill."""

    x: Span
    y: Span
    width: float
    height: float

    def across(self, x: Floats) -> Floats:
        return (x - self.x[0]) * self.width / (self.x[1] - self.x[0])

    def down(self, y: Floats) -> Floats:
        return (self.y[1] - y) * self.height / (self.y[1] - self.y[0])


def figure_html(chart: Chart, caption: str, width: int = 480, height: int = 300) -> str:
    left = max(_LEFT, 34 + 8 * max(map(len, chart.y.names), default=0))
    frame = _frame(chart, width - left - _RIGHT, height - _TOP - _BOTTOM)
    height = round(frame.height) + _TOP + _BOTTOM
    marks = "".join(_series(s, frame.across(s.x), frame.down(s.y)) for s in chart.series)
    # An inner svg element clips what it holds.
    return (
        f"<figure><figcaption><b>{escape(caption)}</b>{_key(chart)}</figcaption>\n"
        f'<svg viewBox="0 0 {width} {height}" role="img" aria-label="{escape(caption)}">'
        f'<g transform="translate({left} {_TOP})">{_axes(chart, frame, left)}\n'
        f'<svg width="{frame.width}" height="{frame.height}">{_raster(chart, frame)}{marks}</svg>'
        f"{_names(chart, frame)}</g></svg></figure>\n"
    )


def _frame(chart: Chart, width: float, height: float) -> _Frame:
    x, y = chart.spans()
    if chart.to_scale:
        unit = max((x[1] - x[0]) / width, (y[1] - y[0]) / height)
        height = max(round((y[1] - y[0]) / unit), round(height / 2))
        x = (sum(x) - unit * width) / 2, (sum(x) + unit * width) / 2
        y = (sum(y) - unit * height) / 2, (sum(y) + unit * height) / 2
    return _Frame(x, y, width, height)


def _axes(chart: Chart, frame: _Frame, left: int) -> str:
    parts, width, height = [], frame.width, frame.height
    x_power, y_power = 0 if chart.x.whole else power_of(frame.x), power_of(frame.y)
    values = chart.x.ticks(frame.x, width / 55)
    labels = map(escape, chart.x.tick_labels(values, x_power))
    for x, label in zip(frame.across(np.array(values)), labels, strict=True):
        parts.append(f'<path class="grid" d="M{x:.1f} 0V{height}"/>')
        parts.append(f'<text x="{x:.1f}" y="{height + 16}" text-anchor="middle">{label}</text>')
    values = chart.y.ticks(frame.y, height / 32)
    labels = map(escape, chart.y.tick_labels(values, y_power))
    for y, label in zip(frame.down(np.array(values)), labels, strict=True):
        parts.append(f'<path class="grid" d="M0 {y:.1f}H{width}"/>')
        parts.append(f'<text x="-6" y="{y + 4:.1f}" text-anchor="end">{label}</text>')
    return (
        f'{"".join(parts)}<path class="axis" d="M0 0V{height}H{width}"/>'
        f'<text x="{width / 2}" y="{height + 35}" text-anchor="middle">'
        f"{escape(chart.x.label(x_power))}</text>"
        f'<text transform="translate({14 - left} {height / 2}) rotate(-90)" text-anchor="middle">'
        f"{escape(chart.y.label(y_power))}</text>"
    )


def _raster(chart: Chart, frame: _Frame) -> str:
    if chart.raster is None or chart.scale is None:
        return ""
    png = io.BytesIO()
    Image.fromarray(chart.raster.rgba(chart.scale)[::-1]).save(png, "PNG")
    left, right = frame.across(np.array(chart.raster.x))
    bottom, top = frame.down(np.array(chart.raster.y))
    return (
        f'<image x="{left:.1f}" y="{top:.1f}" width="{right - left:.1f}"'
        f' height="{bottom - top:.1f}" preserveAspectRatio="none"'
        f' href="data:image/png;base64,{base64.b64encode(png.getvalue()).decode()}"/>'
    )


def _names(chart: Chart, frame: _Frame) -> str:
    """Each at that corner of its place where it hides least of the other places and names."""
    xs, ys = np.array([place for _, *place in chart.names]).reshape(-1, 2).T
    places = list(zip(frame.across(xs).tolist(), frame.down(ys).tolist(), strict=True))
    taken: list[_Box] = [(x - 6, y - 6, 12, 12) for x, y in places]
    parts = []
    for (name, _, _), (x, y) in zip(chart.names, places, strict=True):
        width = 9 * len(name)
        corners = [(a, b, width, 12) for b in (y - 18, y + 6) for a in (x + 6, x - 6 - width)]
        inside = [box for box in corners if 0 <= box[0] <= frame.width - width] or corners
        taken.append(min(inside, key=lambda box: sum(_overlap(box, other) for other in taken)))
        left, top, _, _ = taken[-1]
        parts.append(
            f'<text class="name" x="{left + width / 2:.1f}" y="{top + 10:.1f}"'
            f' text-anchor="middle">{escape(name)}</text>'
        )
    return "".join(parts)


def _overlap(a: _Box, b: _Box) -> float:
    sides = (min(a[n] + a[n + 2], b[n] + b[n + 2]) - max(a[n], b[n]) for n in (0, 1))
    return math.prod(max(side, 0) for side in sides)


def _series(series: Series, x: Floats, y: Floats) -> str:
    colour = series.colour if series.colour.startswith("#") else f"var(--{series.colour})"
    seen, parts = np.isfinite(x + y), []
    if not seen.any():
        return ""
    points = [f"{a:.1f} {b:.1f}" for a, b in zip(x[seen], y[seen], strict=True)]
    pen_down = np.r_[False, seen[:-1]][seen]
    line = "".join(f"{'L' if down else 'M'}{p}" for down, p in zip(pen_down, points, strict=True))
    if series.style == "band":
        parts.append(_path(line, f"fill:{colour}"))
    if (width := LINE_WIDTHS.get(series.style)) is not None:
        if series.outlined:
            parts.append(_path(line, f"stroke:{OUTLINE};stroke-width:{width + 2}"))
        dashes = " ".join(f"{length * width:.1f}" for length in DASHES.get(series.style, ()))
        pattern = f";stroke-dasharray:{dashes};stroke-linecap:butt" if dashes else ""
        parts.append(_path(line, f"stroke:{colour};stroke-width:{width}{pattern}"))
    if series.style in POINT_SIZES:
        parts.append(_points(series, colour, points))
    return f'<g opacity="{series.opacity}">{"".join(parts)}</g>'


def _points(series: Series, colour: str, points: list[str]) -> str:
    size, filled = POINT_SIZES[series.style], f"fill:{colour};stroke:{OUTLINE}"
    half = size / 2
    turn = f"a{half} {half} 0 1 0"
    shape, style = {
        "discs": (f"m-{half} 0{turn} {size} 0{turn} -{size} 0", filled),
        "rings": (f"m-{half} 0{turn} {size} 0{turn} -{size} 0", f"stroke:{colour}"),
        "triangles": (f"m-{half} -{half}h{size}l-{half} {size}z", filled),
        "crosses": (f"m-{half} -{half}l{size} {size}m0 -{size}l-{size} {size}", f"stroke:{colour}"),
    }.get(series.style, ("h0", f"stroke:{colour};stroke-width:{size}"))
    return _path("".join(f"M{point}{shape}" for point in points), style)


def _path(outline: str, style: str) -> str:
    return f'<path d="{outline}" style="{style}"/>'


def _key(chart: Chart) -> str:
    entries = []
    for series in chart.key():
        if series.style == "band":
            x, y = np.array([1.0, 21, 21, 1]), np.array([2.0, 2, 10, 10])
        else:
            x = np.array([11.0] if series.style in POINT_SIZES else [3.0, 19])
            y = np.full(x.size, 6.0)
        entries.append(
            f'<svg width="22" height="12">{_series(series, x, y)}</svg> {escape(series.name)}'
        )
    if chart.scale is not None:
        entries.append(_scale(chart.scale))
    return "".join(f" <span>{entry}</span>" for entry in entries)


def _scale(scale: ColourScale) -> str:
    stops = ",".join(f"#{shade.tobytes().hex()}" for shade in scale.ramp(9))
    low, high = scale.ends()
    return (
        f"{escape(scale.axis.label())}: {low}"
        f' <i style="background:linear-gradient(90deg,{stops})"></i> {high}'
    )
