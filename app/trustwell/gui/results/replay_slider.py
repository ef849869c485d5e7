"""Scrub and replay a run."""

from PySide6.QtCore import Qt, QTimer
from PySide6.QtGui import QMouseEvent
from PySide6.QtWidgets import QHBoxLayout, QSlider, QStyle, QToolButton, QWidget

from trustwell.gui.kit.labels import plain_label, tooltip
from trustwell.gui.results.run_session import RunSession

_FRAME_MS = 400
_MOST_FRAMES = 75
_ON_THE_MAP = (
    "On the map, circles are the trust region after this iteration and dotted ones before it."
    " Faint wells were sampled. A gold well is a better one than the search is at now, and a pink"
    " one is the simulation that you picked."
)


def tool_button(text: str, tip: str) -> QToolButton:
    button = QToolButton()
    button.setText(text)
    button.setToolTip(tooltip(tip))
    button.setFocusPolicy(Qt.FocusPolicy.StrongFocus)
    return button


class Scrubber(QSlider):
    """A slider that jumps to where it is clicked."""

    def __init__(self) -> None:
        super().__init__(Qt.Orientation.Horizontal)

    def mousePressEvent(self, event: QMouseEvent) -> None:
        if event.button() == Qt.MouseButton.LeftButton:
            handle = self.style().pixelMetric(QStyle.PixelMetric.PM_SliderLength, None, self)
            share = (event.position().x() - handle / 2) / (self.width() - handle)
            self.setValue(round(share * self.maximum()))
        super().mousePressEvent(event)


class Timeline(QWidget):
    def __init__(self, session: RunSession) -> None:
        super().__init__()
        self._session = session
        self.play = tool_button("Replay", "Play the run from the selected iteration on.")
        self.play.setCheckable(True)
        self.slider = Scrubber()
        self.slider.setAccessibleName("Iteration")
        self.slider.setToolTip("Drag, or use the arrow keys, to show any iteration.")
        self.slider.setMinimumWidth(60)
        self.label = plain_label(wrap=False)
        self.label.setToolTip(tooltip(_ON_THE_MAP))
        self.latest = tool_button(
            "Latest", "Follow the run; once it has ended, show the best wells."
        )
        layout = QHBoxLayout(self)
        layout.setContentsMargins(8, 0, 0, 0)
        for widget in (self.play, self.slider, self.label, self.latest):
            layout.addWidget(widget, stretch=widget is self.slider)
        self._frames = QTimer(self, interval=_FRAME_MS)
        self._frames.timeout.connect(self._step)
        self.play.toggled.connect(self._set_playing)
        self.slider.valueChanged.connect(session.select)
        self.slider.sliderPressed.connect(self._halt)
        self.latest.clicked.connect(self._follow)
        session.updated.connect(self._refresh)
        session.selection_changed.connect(self._refresh)
        self._refresh()

    def _refresh(self) -> None:
        session, count = self._session, len(self._session.history.iterations)
        place = count if session.selected is None else session.selected
        self.slider.blockSignals(True)
        if not self.slider.isSliderDown():
            self.slider.setRange(0, count)
        self.slider.setPageStep(max(1, count // 10))
        self.slider.setValue(place)
        self.slider.blockSignals(False)
        # As wide as it gets, so that the slider does not move under the mouse.
        widest = self.fontMetrics().horizontalAdvance(f"Iteration {count:,} of {count:,}")
        self.label.setMinimumWidth(widest + 4)
        if session.picked is not None:
            self.label.setText(f"Simulation {session.picked.number:,}")
        elif session.at_the_end:
            self.label.setText("Best wells")
        else:
            self.label.setText(f"Iteration {place:,} of {count:,}" if place else "Start")
        self.latest.setText("Best" if session.history.result else "Latest")
        self.latest.setEnabled(session.selected is not None or session.picked is not None)
        self.setEnabled(count > 0)
        if not count:
            self._halt()

    def _set_playing(self, playing: bool) -> None:
        if not playing:
            self._frames.stop()
            return
        if self._session.selected in (None, len(self._session.history.iterations)):
            self._session.select(0)
        self._frames.start()

    def _step(self) -> None:
        count, place = len(self._session.history.iterations), self._session.selected
        if place is None or place >= count:
            self._follow()
        else:
            self._session.select(place + 1 + count // _MOST_FRAMES)

    def _halt(self) -> None:
        self.play.setChecked(False)

    def _follow(self) -> None:
        self._halt()
        self._session.select(None)
