"""The date that all views show, and the button that plays through the dates."""

from datetime import timedelta

from PySide6.QtCore import QSignalBlocker, Qt, QTimer, Signal
from PySide6.QtGui import QColor, QPainter, QPaintEvent
from PySide6.QtWidgets import QSlider, QToolButton, QWidget

from trustwell.gui.kit.icons import icon
from trustwell.gui.kit.labels import plain_label
from trustwell.gui.kit.theme import colours, theme_signals
from trustwell.gui.kit.widgets import bar_layout, configured
from trustwell.gui.models.number_entry import readable
from trustwell.gui.models.timeline import Moment, Timeline
from trustwell.gui.state.workspace import Workspace
from trustwell.gui.views.view_state import ViewState

_FRAME_MS = 160
_HALF_HANDLE = 7


class _Slider(QSlider):
    """With a tick where the history ends."""

    def __init__(self) -> None:
        super().__init__(Qt.Orientation.Horizontal)
        configured(self, pageStep=1, accessibleName="Date", minimumWidth=80)
        self.tick: int | None = None

    def paintEvent(self, event: QPaintEvent) -> None:
        if self.tick and self.maximum():
            x = _HALF_HANDLE + (self.width() - 2 * _HALF_HANDLE) * self.tick // self.maximum()
            painter = QPainter(self)
            painter.fillRect(x - 1, 0, 2, self.height(), QColor(colours().muted))
            painter.end()
        super().paintEvent(event)


class DateBar(QWidget):
    flood_wanted = Signal()
    """Play was pressed, and the wells in front have not been simulated yet."""

    def __init__(self, workspace: Workspace, state: ViewState) -> None:
        super().__init__()
        self._workspace, self._state = workspace, state
        self.play = configured(QToolButton(), text="Flood", checkable=True, autoRaise=True)
        self.play.setToolButtonStyle(Qt.ToolButtonStyle.ToolButtonTextBesideIcon)
        self.play.setToolTip("Play saturations and pressure through time (F7)")
        self.slider = _Slider()
        self.day, self.source = plain_label(wrap=False), plain_label(role="hint", wrap=False)
        self.day.setMinimumWidth(self.fontMetrics().horizontalAdvance("28 May 2088, day 8888"))
        self.source.setMinimumWidth(
            self.fontMetrics().horizontalAdvance("End of history, estimate")
        )
        layout = bar_layout(self)
        layout.setContentsMargins(4, 1, 4, 1)
        layout.addWidget(self.play)
        layout.addWidget(self.slider, 1)
        layout.addWidget(self.day)
        layout.addWidget(self.source)
        self._timer = QTimer(self, interval=_FRAME_MS)
        self._timer.timeout.connect(self._advance)
        self.play.toggled.connect(self._play_or_pause)
        self.slider.valueChanged.connect(state.show_frame)
        for signal in (workspace.replaced, workspace.study_changed):
            signal.connect(self.pause)
        for signal in (state.changed, workspace.status_changed, theme_signals().changed):
            signal.connect(self._refresh)

    def pause(self) -> None:
        self.play.setChecked(False)

    @property
    def _lacks_flood(self) -> bool:
        """One can be simulated, and the deck's own files do not stand for it."""
        timeline, study = self._state.timeline, self._workspace.study
        if timeline is None or study is None or timeline.flood or not self._workspace.editable:
            return False
        return bool(study.wells) or not timeline.field.steps

    def _play_or_pause(self, playing: bool) -> None:
        if not playing:
            self._timer.stop()
        else:
            self._timer.start()
            if self._lacks_flood:
                self.flood_wanted.emit()
            elif self._state.frame == self.slider.maximum():
                self._state.show_frame(0)
        self._refresh()

    def _advance(self) -> None:
        if not self._lacks_flood:
            self._state.show_frame(min(self._state.frame + 1, self.slider.maximum()))
            if self._state.frame == self.slider.maximum():
                self.pause()

    def _refresh(self) -> None:
        timeline, frame = self._state.timeline, self._state.frame
        if timeline is None:
            return
        field, moments, playing = timeline.field, timeline.moments, self.play.isChecked()
        self.play.setIcon(icon("pause" if playing else "play"))
        self.play.setEnabled(len(moments) > 1 or self._workspace.editable)
        self.slider.setEnabled(len(moments) > 1)
        self.slider.tick = timeline.nearest(field.end_of_history) if field.end_of_history else None
        with QSignalBlocker(self.slider):
            self.slider.setRange(0, max(len(moments) - 1, 1))
            self.slider.setValue(frame)
        self.slider.update()
        day = moments[frame].day
        if field.start is None:
            self.day.setText(f"Day {readable(day)}")
        else:
            date = field.start + timedelta(days=day, minutes=5)  # Single precision may fall short.
            count = readable(day if day < 10 else round(day))
            self.day.setText(f"{date.day} {date:%b %Y}, day {count}")
        if self._state.history.busy:
            self.source.setText("Simulating the history…")
        elif playing and self._lacks_flood:
            self.source.setText("Simulating…")
        else:
            self.source.setText(_origin(timeline, moments[frame]))


def _origin(timeline: Timeline, moment: Moment) -> str:
    end = timeline.field.end_of_history
    if moment is timeline.moments[0]:
        return "Initial state"
    if timeline.lacks_study(moment):
        part = "Without the study's wells"
    elif end is None or moment.day >= end + 1:
        part = "Forecast"
    else:
        part = "History" if moment.day <= end - 1 else "End of history"
    return f"{part}, {'estimate' if moment.estimate else moment.source}"
