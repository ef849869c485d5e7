"""A run as an animated GIF, filmed from the map."""

import io
from functools import partial
from pathlib import Path
from threading import Event

import numpy as np
from PIL import Image
from PySide6.QtCore import QObject, QRect, Qt, QTimer, Signal
from PySide6.QtGui import QImage, QPainter
from PySide6.QtWidgets import QWidget

from trustwell.errors import CancelledError
from trustwell.gui.charts.series_painting import colour_of
from trustwell.gui.kit.background_work import Background
from trustwell.gui.results.run_session import RunSession
from trustwell.reporting.number_format import change, figure
from trustwell.runs.history import History

Shot = tuple[int | None, float, int]
"""What is selected, how far the wells have glided there, and for how many milliseconds."""

_MOST_ITERATIONS = 40
_WIDEST = 800


def shots(history: History) -> list[Shot]:
    """The start, the iterations that moved the wells or an even choice of them, and the end."""
    numbers = [iteration.number for iteration in history.iterations]
    if len(numbers) > _MOST_ITERATIONS:
        numbers = [i.number for i in history.iterations if i.centre != i.next_centre] or numbers
    chosen = np.linspace(0, len(numbers) - 1, min(len(numbers), _MOST_ITERATIONS)).round()
    film: list[Shot] = [(0, 1.0, 1000)]
    for index in chosen.astype(int):
        film += [(numbers[index], *glide) for glide in ((0.45, 70), (0.8, 70), (1.0, 220))]
    return [*film, (None, 0.6, 70), (None, 1.0, 2500)]


def _encode(frames: list[Image.Image], durations: list[int], path: Path, cancel: Event) -> Path:
    # One palette for all frames: the map does not flicker, and only changes are stored.
    some = frames[:: max(1, len(frames) // 3)]
    sheet = Image.fromarray(np.vstack([np.asarray(frame) for frame in some]))
    palette = sheet.quantize(255, Image.Quantize.MAXCOVERAGE)
    indexed = []
    for frame in frames:
        if cancel.is_set():
            raise CancelledError
        indexed.append(frame.quantize(palette=palette, dither=Image.Dither.NONE))
    gif = io.BytesIO()
    indexed[0].save(
        gif, "GIF", save_all=True, append_images=indexed[1:], duration=durations, loop=0
    )
    path.write_bytes(gif.getvalue())
    return path


class GifAnimation(QObject):
    """Takes one frame at each turn of the event loop, and encodes in the background."""

    advanced = Signal(int, int)
    """Frames taken, and how many there will be."""
    saved = Signal(object)
    failed = Signal(object)

    def __init__(self, session: RunSession, stage: QWidget, parent: QObject) -> None:
        super().__init__(parent)
        self._session, self._stage = session, stage
        self._shots: list[Shot] = []
        self._frames: list[Image.Image] = []
        self._path = Path()
        self._selected: int | None = None
        self._background = Background(self)
        self._timer = QTimer(self, interval=5)
        self._timer.timeout.connect(self._shoot)
        session.closing.connect(self.cancel)

    def record(self, path: Path) -> None:
        self._shots, self._frames, self._path = shots(self._session.history), [], path
        self._selected = self._session.selected
        self._timer.start()

    def cancel(self) -> None:
        if self._timer.isActive():
            self._wrap_up()
        self._background.shutdown()

    def _shoot(self) -> None:
        selected, share, _ = self._shots[len(self._frames)]
        self._session.select(selected)
        self._session.glide_held.emit(share)
        self._frames.append(self._frame())
        taken = len(self._frames)
        if taken == len(self._shots):
            job = partial(_encode, self._frames, [shot[2] for shot in self._shots], self._path)
            self._wrap_up()
            self._background.submit(job, self.saved.emit, self.failed.emit)
        self.advanced.emit(taken, len(self._shots))

    def _wrap_up(self) -> None:
        self._timer.stop()
        self._frames = []
        self._session.select(self._selected)

    def _frame(self) -> Image.Image:
        strip = self._stage.fontMetrics().height() + 10
        if self._frames:
            width, height = self._frames[0].size
        else:
            width = min(self._stage.width(), _WIDEST)
            height = self._stage.height() * width // self._stage.width() + strip
        image = QImage(width, height, QImage.Format.Format_RGBX8888)
        image.fill(colour_of("background"))
        picture = self._stage.grab().scaled(
            width, height - strip, mode=Qt.TransformationMode.SmoothTransformation
        )
        painter = QPainter(image)
        painter.drawPixmap(QRect(0, strip, width, height - strip), picture)
        painter.setFont(self._stage.font())
        painter.setPen(colour_of("text"))
        painter.drawText(QRect(0, 0, width, strip), Qt.AlignmentFlag.AlignCenter, self._caption())
        painter.end()
        return Image.frombytes("RGBX", (width, height), bytes(image.constBits())).convert("RGB")

    def _caption(self) -> str:
        session, history = self._session, self._session.history
        initial = history.initial.objective if history.initial else None
        if (shown := session.shown) is None:
            return f"Start: objective {figure(initial)}"
        if session.at_the_end and history.best is not None:
            place, best = "Best wells:", history.best.objective
        else:
            place = f"Iteration {shown.number:,} of {len(history.iterations):,}: best"
            best = shown.best_value
        return f"{place} {figure(best)}, {change(initial, best)}"
