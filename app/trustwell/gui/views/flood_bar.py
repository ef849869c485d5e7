"""The time slider that plays the flood."""

from PySide6.QtCore import QSignalBlocker, Qt, QTimer, Signal
from PySide6.QtWidgets import QSlider, QToolButton, QWidget

from trustwell.gui.kit.icons import icon
from trustwell.gui.kit.labels import plain_label
from trustwell.gui.kit.theme import theme_signals
from trustwell.gui.kit.widgets import bar_layout, configured
from trustwell.gui.models.number_entry import readable
from trustwell.gui.state.workspace import Workspace
from trustwell.gui.views.view_state import ViewState
from trustwell.reporting.names_and_units import labelled

_FRAME_MS = 160


class FloodBar(QWidget):
    flood_wanted = Signal()
    """Play was pressed, and the wells in front have not been simulated yet."""

    def __init__(self, workspace: Workspace, state: ViewState) -> None:
        super().__init__()
        self._workspace, self._state = workspace, state
        self.play = configured(QToolButton(), text="Flood", checkable=True, autoRaise=True)
        self.play.setToolButtonStyle(Qt.ToolButtonStyle.ToolButtonTextBesideIcon)
        self.play.setToolTip("Play saturations and pressure through time (F7)")
        self.slider = configured(
            QSlider(Qt.Orientation.Horizontal), pageStep=1, accessibleName="Time"
        )
        self.day = plain_label(role="hint", wrap=False)
        self.day.setMinimumWidth(self.fontMetrics().horizontalAdvance("Day 88 888 of 88 888"))
        layout = bar_layout(self)
        layout.setContentsMargins(4, 1, 4, 1)
        layout.addWidget(self.play)
        layout.addWidget(self.slider, 1)
        layout.addWidget(self.day)
        self._timer = QTimer(self, interval=_FRAME_MS)
        self._timer.timeout.connect(self._advance)
        self.play.toggled.connect(self._play_or_pause)
        self.slider.valueChanged.connect(self._show_frame)
        state.changed.connect(self._refresh)
        for signal in (workspace.replaced, workspace.study_changed):
            signal.connect(self.pause)
        workspace.status_changed.connect(self._refresh)
        theme_signals().changed.connect(self._refresh)

    def pause(self) -> None:
        self.play.setChecked(False)

    def _play_or_pause(self, playing: bool) -> None:
        if not playing:
            self._timer.stop()
        else:
            self._timer.start()
            if self._state.flood is None:
                self.flood_wanted.emit()
            at_end = self._state.view.frame == self.slider.maximum()
            self._show_frame(0 if at_end else self._state.view.frame)
        self._refresh()

    def _advance(self) -> None:
        if self._state.flood is not None:
            self._show_frame(self._state.view.frame + 1)
            if self._state.view.frame == self.slider.maximum():
                self.pause()

    def _show_frame(self, frame: int) -> None:
        colouring, view = self._state.colouring, self._state.view
        if colouring is None or colouring.quantity.flows:
            self._state.change(frame=frame)
        else:
            injects = any(well.role == "injector" for well in self._workspace.wells)
            mode = "average" if view.mode == "sum" else view.mode
            self._state.change(frame=frame, quantity="SOIL" if injects else "PRESSURE", mode=mode)

    def _refresh(self) -> None:
        flood, frame = self._state.flood, self._state.view.frame
        playing = self.play.isChecked()
        self.play.setIcon(icon("pause" if playing else "play"))
        self.play.setEnabled(flood is not None or self._workspace.editable)
        self.slider.setEnabled(flood is not None)
        with QSignalBlocker(self.slider):
            self.slider.setRange(0, len(flood.days) if flood else 1)
            self.slider.setValue(frame)
        if flood is None:
            self.day.setText("Simulating…" if playing else "Initial state")
        else:
            day = flood.days[frame - 1] if frame else 0
            text = f"Day {readable(day)} of {readable(flood.days[-1])}"
            self.day.setText(labelled(text, flood.estimate))
