"""Runs a sweep, and shows its convergence curves and table as they grow."""

from collections.abc import Callable
from functools import partial
from pathlib import Path

from PySide6.QtCore import Qt, QUrl, Signal
from PySide6.QtGui import QCloseEvent, QDesktopServices
from PySide6.QtWidgets import (
    QCheckBox,
    QHBoxLayout,
    QPushButton,
    QScrollArea,
    QSplitter,
    QVBoxLayout,
    QWidget,
)

from trustwell.errors import InputError
from trustwell.gui.charts.chart_view import ChartView
from trustwell.gui.kit.error_text import explain
from trustwell.gui.kit.labels import plain_label, set_role, tooltip
from trustwell.gui.kit.throttle import Throttle
from trustwell.gui.kit.widgets import button
from trustwell.gui.results.event_bridge import EventBridge
from trustwell.gui.results.record_table import RecordTable
from trustwell.gui.sweep.sweep_form import SweepForm
from trustwell.reporting.number_format import counted
from trustwell.reporting.sweep_comparison import columns_for, convergence_chart, write_comparison
from trustwell.reservoir.units import Units
from trustwell.runs.duration import Duration
from trustwell.runs.pause_and_stop import Control
from trustwell.runs.storage.run_folder import new_run_folder
from trustwell.runs.sweep import variants
from trustwell.runs.sweep.sweep_request import SweepRequest
from trustwell.runs.sweep.sweep_runner import VariantRun, run_sweep, variant_runs_of
from trustwell.simulators.settings import load_settings
from trustwell.study.schema import Study

_HINT = "Tick the settings to vary, or add starts, then press Run sweep."


def _sweep(
    order: SweepRequest, folder: Path, control: Control, announce: Callable[[VariantRun], None]
) -> None:
    variants = order.variants(control.cancel)
    for variant_run in variant_runs_of(variants, folder):
        announce(variant_run)
    done = run_sweep(
        variants, folder, on_change=announce, control=control, settings=load_settings()
    )
    write_comparison(done, folder)


class SweepWindow(QWidget):
    run_requested = Signal(object)
    """The folder of a run that the user wants to inspect."""

    def __init__(
        self,
        study: Study,
        parent: QWidget | None,
        units: Units | None,
        each: Duration | None = None,
    ) -> None:
        """`each` is how long one run of the study as it stands takes."""
        super().__init__(parent, Qt.WindowType.Window)
        self.setWindowTitle(f"Compare settings and starts: {study.title or study.deck.name}")
        self.variant_runs: dict[int, VariantRun] = {}
        self.folder: Path | None = None
        self._study, self._each, self._control = study, each, Control()
        self._stopped: SweepRequest | None = None
        self._order: SweepRequest | None = None
        self._chosen: int | None = None
        self._bridge, self._redraws = EventBridge(self), Throttle(250, self)
        self.form = SweepForm(study, units)
        self.alone = QCheckBox("Vary one &thing at a time")
        self.alone.setToolTip(tooltip("Otherwise every combination is run."))
        self.plan = plain_label()
        self.run, self.stop = QPushButton(), QPushButton("&Stop")
        self.inspect = QPushButton("&Inspect in the main window")
        self.run.setObjectName("primary")
        self.browse = button("Show &folder", "The runs, sweep.csv and sweep.html", self._browse)
        self.status = plain_label(role="hint")
        self.status.setTextInteractionFlags(Qt.TextInteractionFlag.TextSelectableByMouse)
        self.chart, self.table = ChartView("Convergence"), RecordTable("Runs", sortable=True)
        self.chart.show_hint(_HINT)
        self._lay_out()
        self.form.changed.connect(self._plan)
        self.alone.toggled.connect(self._plan)
        self.run.clicked.connect(self._start)
        self.stop.clicked.connect(self._stop)
        self.inspect.clicked.connect(self._inspect)
        self.table.chosen.connect(self._choose_row)
        self.chart.series_clicked.connect(self._choose)
        self.table.activated.connect(self._inspect)
        self._bridge.arrived.connect(self._take)
        self._bridge.ended.connect(self._end)
        self._redraws.fired.connect(self._draw)
        self._plan()
        self._draw()

    @property
    def busy(self) -> bool:
        return self._bridge.busy

    def closeEvent(self, event: QCloseEvent) -> None:
        self._control.stop()
        self._bridge.finish()
        super().closeEvent(event)

    def _lay_out(self) -> None:
        scroll = QScrollArea(widgetResizable=True)
        scroll.setFrameShape(QScrollArea.Shape.NoFrame)
        scroll.setWidget(self.form)
        scroll.setFixedWidth(self.form.sizeHint().width() + 20)
        buttons = QHBoxLayout()
        buttons.addWidget(self.run)
        buttons.addWidget(self.stop)
        left = QVBoxLayout()
        left.addWidget(scroll, stretch=1)
        left.addWidget(self.alone)
        left.addWidget(self.plan)
        left.addLayout(buttons)
        views = QSplitter(Qt.Orientation.Vertical)
        views.addWidget(self.chart)
        views.addWidget(self.table)
        views.setSizes([420, 190])
        footer = QHBoxLayout()
        footer.addWidget(self.status, stretch=1)
        footer.addWidget(self.browse)
        footer.addWidget(self.inspect)
        right = QVBoxLayout()
        right.addWidget(views, stretch=1)
        right.addLayout(footer)
        layout = QHBoxLayout(self)
        layout.addLayout(left)
        layout.addLayout(right, stretch=1)
        self.resize(1240, 680)

    def _plan(self) -> None:
        if not self.busy:
            try:
                self._order = self._read_order()
                budgets = self._order.budgets()
                most = counted(sum(budgets), "simulation")
                text = f"{counted(len(budgets), 'run')}, at most {most}."
                if self._each:
                    text += f" Unchanged, each takes {self._each.text}."
            except InputError as error:
                self._order, text = None, explain(error)
            self.plan.setText(text)
            set_role(self.plan, "hint" if self._order else "error")
        self.run.setText(
            "Res&ume" if self._order and self._order == self._stopped else "R&un sweep"
        )
        self.run.setEnabled(self._order is not None and not self.busy)
        self.stop.setEnabled(self.busy)
        for widget in (self.form, self.alone):
            widget.setEnabled(not self.busy)

    def _read_order(self) -> SweepRequest:
        form = self.form
        starts = variants.starts_from_files(self._study, form.start_files)
        return SweepRequest(
            self._study, form.settings(), starts, form.random.value(), self.alone.isChecked()
        )

    def _start(self) -> None:
        if self._order is None:
            return
        if self.folder is None or self._order != self._stopped:
            try:
                self.folder = new_run_folder(f"sweep {self._study.title or self._study.deck.stem}")
            except OSError as error:
                self._say(explain(error), failed=True)
                return
        self.variant_runs, self._chosen, self._stopped, self._control = {}, None, None, Control()
        self._bridge.start(partial(_sweep, self._order, self.folder, self._control))
        self._say("Running…")
        self._plan()
        self._draw()

    def _stop(self) -> None:
        self._control.stop()
        self._say("Stopping…")

    def _take(self, variant_runs: list[VariantRun]) -> None:
        self.variant_runs |= {variant_run.number: variant_run for variant_run in variant_runs}
        self._redraws.request()

    def _end(self, error: Exception | None) -> None:
        failures = [each.failure for each in self.variant_runs.values() if each.failure]
        self._stopped = self._order if self._control.cancel.is_set() else None
        if error is not None:
            self._say(explain(error), failed=True)
        elif failures:
            self._say(f"{counted(len(failures), 'run')} failed: {failures[0]}", failed=True)
        else:
            self._say(f"{'Stopped' if self._stopped else 'Finished'}. Choose a run to inspect it.")
        self._plan()
        self._draw()

    def _say(self, text: str, failed: bool = False) -> None:
        self.status.setText(text)
        set_role(self.status, "error" if failed else "hint")

    def _draw(self) -> None:
        variant_runs = list(self.variant_runs.values())
        self.table.set_columns(columns_for(variant_runs))
        self.table.set_records(variant_runs)
        self.browse.setEnabled(self.folder is not None)
        self.inspect.setEnabled(self._inspectable() is not None)
        if any(variant_run.objectives for variant_run in variant_runs):
            self.chart.show_chart(convergence_chart(variant_runs, self._chosen))
        else:
            self.chart.show_hint("Waiting for the first simulation…" if self.busy else _HINT)

    def _choose_row(self, index: int) -> None:
        self._choose(self.table.records[index].number)

    def _choose(self, number: int) -> None:
        self._chosen = number
        self.table.mark(number - 1)
        self._draw()

    def _browse(self) -> None:
        QDesktopServices.openUrl(QUrl.fromLocalFile(str(self.folder)))

    def _inspectable(self) -> VariantRun | None:
        variant_run = self.variant_runs.get(self._chosen or 0)
        return variant_run if variant_run is not None and variant_run.result is not None else None

    def _inspect(self) -> None:
        if (variant_run := self._inspectable()) is not None:
            self.run_requested.emit(variant_run.folder)
