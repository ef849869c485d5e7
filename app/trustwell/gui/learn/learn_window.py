"""Click a start on a test function, and step through what the optimizer does."""

from dataclasses import replace
from functools import partial
from threading import Event

from PySide6.QtCore import QSignalBlocker, Qt, QTimer
from PySide6.QtGui import QCloseEvent, QKeySequence, QShortcut
from PySide6.QtWidgets import (
    QComboBox,
    QDoubleSpinBox,
    QHBoxLayout,
    QPushButton,
    QSplitter,
    QVBoxLayout,
    QWidget,
)

from trustwell.gui.charts.chart_view import ChartView
from trustwell.gui.kit.background_work import Background
from trustwell.gui.kit.error_text import explain
from trustwell.gui.kit.forms import SectionForm
from trustwell.gui.kit.labels import plain_label
from trustwell.gui.kit.throttle import Throttle
from trustwell.gui.kit.widgets import row
from trustwell.gui.learn import lesson
from trustwell.gui.learn.lesson import LANDSCAPES, STAGES, Landscape
from trustwell.gui.learn.narration import narration
from trustwell.gui.results.record_table import RecordTable
from trustwell.gui.results.replay_slider import Scrubber
from trustwell.reporting.table_columns import iteration_columns
from trustwell.study.schema import Optimizer
from trustwell.trustregion.methods import Minimization

_FIRST_SETTINGS = Optimizer(
    method="classic", initial_radius=1, min_radius=1e-3, max_simulations=600
)
_PLAY_MS = 450


def _solve(
    landscape: Landscape, start: tuple[float, float], section: Optimizer, _: Event
) -> Minimization:
    return lesson.solve(landscape, start, section)


def _coordinate_box(name: str) -> QDoubleSpinBox:
    box = QDoubleSpinBox(prefix=f"{name} ", decimals=2, minimum=-99, maximum=99, singleStep=0.5)
    box.setKeyboardTracking(False)
    box.setAccessibleName(f"{name} of the start")
    return box


class LearnWindow(QWidget):
    def __init__(self, parent: QWidget | None = None) -> None:
        super().__init__(parent, Qt.WindowType.Window)
        self.setWindowTitle("Learn: how the trust region works")
        self.run: Minimization | None = None
        self._background = Background(self)
        self.function = QComboBox()
        self.function.addItems(list(LANDSCAPES))
        self.function.setAccessibleName("Function")
        self.start = [_coordinate_box(name) for name in "xy"]
        self.form = SectionForm(Optimizer, lesson.FIELDS)
        self.form.set_section(_FIRST_SETTINGS)
        self.contours, self.model = ChartView("Test function"), ChartView("Close-up")
        self.table = RecordTable("Iterations")
        self.table.set_columns(iteration_columns())
        self.back, self.next, self.play = (
            QPushButton(text) for text in ("&Back", "&Next", "&Play")
        )
        self.play.setCheckable(True)
        self.slider = Scrubber()
        self.slider.setPageStep(len(STAGES))
        self.slider.setAccessibleName("Stage")
        self.heading, self.story = plain_label(role="heading"), plain_label()
        self._frames = QTimer(self, interval=_PLAY_MS)
        self._repaints = Throttle(120, self)
        self._lay_out()
        self._connect()
        self._choose_function()

    def closeEvent(self, event: QCloseEvent) -> None:
        self.play.setChecked(False)
        self._background.shutdown()
        super().closeEvent(event)

    def _lay_out(self) -> None:
        settings = QVBoxLayout()
        settings.addWidget(plain_label("Function", "heading"))
        settings.addWidget(self.function)
        settings.addWidget(plain_label("Start", "heading"))
        settings.addWidget(row(*self.start))
        settings.addWidget(plain_label("Or click the contours.", "hint"))
        settings.addWidget(plain_label("Optimizer", "heading"))
        settings.addWidget(self.form)
        settings.addStretch()
        side = QSplitter(Qt.Orientation.Vertical)
        side.addWidget(self.model)
        side.addWidget(self.table)
        side.setSizes([350, 200])
        views = QSplitter()
        views.addWidget(self.contours)
        views.addWidget(side)
        views.setSizes([560, 440])
        controls = QHBoxLayout()
        for widget in (self.back, self.next, self.play, self.slider):
            controls.addWidget(widget)
        self.story.setAlignment(Qt.AlignmentFlag.AlignTop)
        self.story.setFixedHeight(2 * self.fontMetrics().lineSpacing() + 4)
        stage = QVBoxLayout()
        stage.addWidget(views, stretch=1)
        stage.addWidget(self.heading)
        stage.addWidget(self.story)
        stage.addLayout(controls)
        layout = QHBoxLayout(self)
        layout.addLayout(settings)
        layout.addLayout(stage, stretch=1)
        self.resize(1240, 680)
        self.next.setFocus()

    def _connect(self) -> None:
        self.function.currentIndexChanged.connect(self._choose_function)
        self.form.edited.connect(self._restart)
        for box in self.start:
            box.valueChanged.connect(self._restart)
        self.contours.clicked.connect(self._start_at)
        self.contours.view.sigRangeChanged.connect(self._repaints.request)
        self._repaints.fired.connect(self._cover_view, Qt.ConnectionType.QueuedConnection)
        self.table.chosen.connect(self._show_iteration)
        self.slider.valueChanged.connect(self._draw)
        self.play.toggled.connect(self._set_playing)
        self._frames.timeout.connect(self._forward)
        for button, key, slot in (
            (self.back, Qt.Key.Key_Left, self._backward),
            (self.next, Qt.Key.Key_Right, self._forward),
        ):
            button.clicked.connect(slot)
            button.setToolTip(f"Or press the {QKeySequence(key).toString().lower()} arrow key")
            QShortcut(QKeySequence(key), self).activated.connect(slot)

    def _choose_function(self) -> None:
        self._landscape = landscape = LANDSCAPES[self.function.currentText()]
        self._backdrop = lesson.backdrop(landscape, landscape.x, landscape.y)
        self.run = None
        self.contours.show_chart(self._backdrop)
        self.contours.reset_zoom()
        self._repaints.request()
        self._start_at(*landscape.start)

    def _cover_view(self) -> None:
        x, y = (tuple(span) for span in self.contours.view.viewRange())
        self._backdrop = lesson.backdrop(self._landscape, x, y)
        series = self.contours.chart.series if self.contours.chart else ()
        self.contours.show_chart(replace(self._backdrop, series=series))

    def _start_at(self, x: float, y: float) -> None:
        # To the nearest pixel or so, which makes round starts easy to hit.
        coarse = self.contours.view.viewRect().width() > 3
        for box, value in zip(self.start, (x, y), strict=True):
            with QSignalBlocker(box):
                box.setValue(round(value, 1 if coarse else 2))
        self._restart()

    def _restart(self) -> None:
        self.form.show_field("step", self.form.section.method == "classic")
        start = self.start[0].value(), self.start[1].value()
        job = partial(_solve, self._landscape, start, self.form.section)
        self.heading.setText("Minimising…")
        self._background.submit(job, self._receive, self._fail)

    def _receive(self, run: Minimization) -> None:
        self.run = run
        self.slider.blockSignals(True)
        self.slider.setRange(0, max(len(STAGES) * len(run.iterations) - 1, 0))
        self.slider.setValue(0)
        self.slider.blockSignals(False)
        self.table.set_records(run.iterations)
        self._draw()

    def _fail(self, error: Exception) -> None:
        self.story.setText(explain(error))

    def _draw(self) -> None:
        if (run := self.run) is None:
            return
        if not run.iterations:
            self.story.setText("The budget is too small for one iteration. Allow more simulations.")
            return
        index, stage = divmod(self.slider.value(), len(STAGES))
        series = lesson.function_series(self._landscape, run, index, stage)
        self.contours.show_chart(replace(self._backdrop, series=tuple(series)))
        self.model.show_chart(lesson.close_up_chart(self._landscape, run, index, stage))
        self.table.mark(index)
        self.heading.setText(
            f"Iteration {index + 1} of {len(run.iterations)},"
            f" stage {stage + 1} of {len(STAGES)}: {STAGES[stage]}"
        )
        self.story.setText(narration(run, index, stage))

    def _show_iteration(self, index: int) -> None:
        self.slider.setValue(len(STAGES) * index + STAGES.index("Step"))

    def _backward(self) -> None:
        self.slider.setValue(self.slider.value() - 1)

    def _forward(self) -> None:
        self.slider.setValue(self.slider.value() + 1)
        if self.slider.value() == self.slider.maximum():
            self.play.setChecked(False)

    def _set_playing(self, playing: bool) -> None:
        if not playing:
            self._frames.stop()
            return
        if self.slider.value() == self.slider.maximum():
            self.slider.setValue(0)
        self._frames.start()
