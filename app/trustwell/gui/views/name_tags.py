"""Names beside their wells, placed so that they hide neither each other nor a well."""

import math
from collections import deque
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from PySide6.QtCore import QPointF, QRectF, Qt
from PySide6.QtGui import QColor, QPainter, QPen, QTransform

from trustwell.arrays import Bools, Floats
from trustwell.gui.views.mark_layer import HALO, pixels_of

_SIDES = np.array([(1, -1), (-1, -1), (1, 1), (-1, 1), (1, 0), (-1, 0), (0, -1), (0, 1)])
_GAPS = np.array([9, 20, 34, 52])
"""Pixels from the well. Beyond the first a line leads to it; only essential names use the last."""
_HEAD_PIXELS, _SAMPLES = 6, 12
_MOST_TAGS = 60
"""With more names in view than this, only those that matter are shown."""


@dataclass(frozen=True, eq=False)
class Tag:
    points: Floats
    """Of what is named. The name stands by the first that is in view."""
    text: str
    essential: bool = False
    of_fault: bool = False


Placed = list[tuple[Tag, QPointF, QRectF]]
_recent: deque[tuple[object, Placed]] = deque(maxlen=4)


@dataclass(frozen=True, eq=False)
class Tags:
    """A tag that finds no room is left out, until the user zooms in."""

    tags: Sequence[Tag]

    def draw(self, painter: QPainter, to_pixels: QTransform) -> None:
        for tag, anchor, box in self._as_last_placed(painter, to_pixels):
            near = QPointF(
                min(max(anchor.x(), box.left()), box.right()),
                min(max(anchor.y(), box.top()), box.bottom()),
            )
            if (gap := float(np.hypot(*(near - anchor).toTuple()))) > _GAPS[0] + 1:
                for pen in (QPen(HALO, 3), QPen(QColor("white"), 1)):
                    painter.setPen(pen)
                    painter.drawLine(anchor + (near - anchor) * (_HEAD_PIXELS / gap), near)
            painter.setPen(Qt.PenStyle.NoPen)
            painter.setBrush(QColor(255, 255, 255, 205) if tag.of_fault else HALO)
            painter.drawRoundedRect(box, 3, 3)
            painter.setPen(QColor("black" if tag.of_fault else "white"))
            painter.drawText(box, Qt.AlignmentFlag.AlignCenter, tag.text)

    def _as_last_placed(self, painter: QPainter, to_pixels: QTransform) -> Placed:
        """Placing takes half of a repaint, and most repaints move no name."""
        tags = [(t.points.tobytes(), t.text, t.essential, t.of_fault) for t in self.tags]
        question = tags, QTransform(to_pixels), painter.clipBoundingRect(), painter.font().key()
        placed = next((answer for asked, answer in _recent if asked == question), None)
        if placed is None:
            _recent.append((question, placed := self.placed(painter, to_pixels)))
        return placed

    def placed(self, painter: QPainter, to_pixels: QTransform) -> Placed:
        """Each tag that has room, with the place that it names and its box."""
        room, metrics = np.array(painter.clipBoundingRect().getCoords()), painter.fontMetrics()
        seen = []
        for tag in self.tags:
            line = pixels_of(tag.points if tag.of_fault else _sampled(tag.points), to_pixels)
            if len(line := line[_holds(room[None], line)[0]]):
                seen.append((tag, line))
        wells = [line for tag, line in seen if not tag.of_fault]
        if len(wells) > _MOST_TAGS:
            seen = [(tag, line) for tag, line in seen if tag.essential]
        seen = _joined(seen)
        heads = np.array([line[0] for line in wells]).reshape(-1, 2)
        bores = np.concatenate([heads, *wells])
        taken = np.hstack([heads - _HEAD_PIXELS, heads + _HEAD_PIXELS])
        placed = []
        for tag, line in sorted(seen, key=lambda pair: (pair[0].of_fault, not pair[0].essential)):
            half = np.array([metrics.horizontalAdvance(tag.text) + 6, metrics.height() + 2]) / 2
            if tag.of_fault:  # On the fault itself, anywhere along it.
                anchors = centres = line[:: max(len(line) // 24, 1)]
                costs = np.zeros(len(centres))
            else:
                gaps = _GAPS if tag.essential else _GAPS[:-1]
                reach = gaps[:, None, None] / np.linalg.norm(_SIDES, axis=1, keepdims=True) + half
                centres = line[0] + (reach * _SIDES).reshape(-1, 2)
                anchors, costs = np.broadcast_to(line[0], centres.shape), gaps.repeat(len(_SIDES))
            boxes = np.hstack([centres - half, centres + half])
            # Over a well, or close to another's head and so taken for its name.
            others = heads[(heads != line[0]).any(axis=1)]
            costs = costs + 15 * _holds(_grown(boxes, 2), bores).any(axis=1)
            costs = costs + 15 * _holds(_grown(boxes, _GAPS[0] + 2), others).any(axis=1)
            free = (boxes[:, :2] >= room[:2]).all(axis=1) & (boxes[:, 2:] <= room[2:]).all(axis=1)
            free &= ~_overlap(boxes, taken).any(axis=1)
            if free.any():
                best = np.where(free, costs, np.inf).argmin()
                taken = np.vstack([taken, _grown(boxes[[best]], 1)])
                box = QRectF(QPointF(*boxes[best, :2]), QPointF(*boxes[best, 2:]))
                placed.append((tag, QPointF(*anchors[best]), box))
        return placed


def _joined(seen: list[tuple[Tag, Floats]]) -> list[tuple[Tag, Floats]]:
    """Two wells whose heads cover each other share a tag."""
    joined: list[tuple[Tag, Floats]] = []
    alone: dict[int, list[float]] = {}
    for tag, line in seen:
        head = line[0].tolist()
        near = (n for n, other in alone.items() if math.dist(head, other) < _HEAD_PIXELS / 2)
        if tag.of_fault:
            joined.append((tag, line))
        elif (n := next(near, None)) is None:
            alone[len(joined)] = head
            joined.append((tag, line))
        else:
            del alone[n]
            first, text = joined[n][0], f"{joined[n][0].text}, {tag.text}"
            joined[n] = Tag(first.points, text, first.essential or tag.essential), joined[n][1]
    return joined


def _sampled(points: Floats) -> Floats:
    shares = np.linspace(0, 1, _SAMPLES, endpoint=False)[:, None]
    between = points[:-1, None] + shares * np.diff(points, axis=0)[:, None]
    return np.vstack([between.reshape(-1, 2), points[-1:]])


def _grown(boxes: Floats, pixels: float) -> Floats:
    return np.asarray(boxes + pixels * np.array([-1, -1, 1, 1]))


def _holds(boxes: Floats, points: Floats) -> Bools:
    """(boxes, points). A box is left, top, right, bottom."""
    return _overlap(boxes, np.hstack([points, points]))


def _overlap(boxes: Floats, others: Floats) -> Bools:
    left, top, right, bottom = boxes.T[..., None]
    across = (left < others[:, 2]) & (others[:, 0] < right)
    return np.asarray(across & (top < others[:, 3]) & (others[:, 1] < bottom))
