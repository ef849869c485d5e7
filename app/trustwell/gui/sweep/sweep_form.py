"""What a sweep varies."""

from pathlib import Path
from typing import Literal, get_args, get_origin

from PySide6.QtCore import Signal
from PySide6.QtWidgets import (
    QCheckBox,
    QFileDialog,
    QFormLayout,
    QLineEdit,
    QPushButton,
    QSpinBox,
    QWidget,
)

from trustwell.gui.kit.captions import caption
from trustwell.gui.kit.labels import plain_label, show_text, tooltip
from trustwell.gui.models.number_entry import editable, rounded
from trustwell.reservoir.units import Units
from trustwell.runs.sweep.variants import split_values
from trustwell.study.schema import Optimizer, Study

_USUAL = {
    "expansion": "1.1, 1.5, 2, 2.5",
    "contraction": "0.5, 0.65, 0.8",
    "accept_ratio": "0.1, 0.25",
    "seed": "0, 1, 2",
    "explore": "true, false",
}


def _suggested(key: str, optimizer: Optimizer) -> str:
    annotation, value = Optimizer.model_fields[key].annotation, getattr(optimizer, key)
    if get_origin(annotation) is Literal:
        return ", ".join(get_args(annotation))
    if key == "initial_radius":
        radii = {max(rounded(share * value), optimizer.min_radius) for share in (0.6, 0.8)}
        return ", ".join(map(editable, sorted({*radii, value})))
    return _USUAL.get(key, "" if value is None else editable(value))


class SweepForm(QWidget):
    changed = Signal()

    def __init__(self, study: Study, units: Units | None) -> None:
        super().__init__()
        self.start_files: list[str] = []
        self.ticks: dict[str, QCheckBox] = {}
        self.values: dict[str, QLineEdit] = {}
        self._folder = study.deck.parent
        self._layout = layout = QFormLayout(self)
        layout.setVerticalSpacing(3)
        layout.addRow(plain_label("Starts, besides the wells as drawn", "heading"))
        self.random = QSpinBox(maximum=99)
        self.random.setToolTip(tooltip("Wells anywhere that the study's limits allow."))
        self.choose = QPushButton("Choose studies…")
        self.choose.setToolTip(tooltip("Start from their wells. Choose none to clear the list."))
        self._files = plain_label(role="hint")
        self._files.hide()
        layout.addRow("&Random places", self.random)
        layout.addRow("Other wells", self.choose)
        layout.addRow(self._files)
        layout.addRow(plain_label("Settings to vary, and their values", "heading"))
        for key in Optimizer.model_fields:
            self._add_setting(key, caption(key, units), _suggested(key, study.optimizer))
        self.ticks["initial_radius"].setChecked(True)
        self.random.valueChanged.connect(self.changed)
        self.choose.clicked.connect(self._choose_files)

    def settings(self) -> dict[str, list[str]]:
        ticked = (key for key, tick in self.ticks.items() if tick.isChecked())
        return {key: split_values(self.values[key].text()) for key in ticked}

    def _add_setting(self, key: str, name: str, suggested: str) -> None:
        tick, values = QCheckBox(name), QLineEdit(suggested)
        values.setCursorPosition(0)
        values.setPlaceholderText("values to try")
        values.setAccessibleName(f"Values of {tick.text()}")
        values.setMinimumWidth(17 * self.fontMetrics().horizontalAdvance("n"))
        for widget in (tick, values):
            widget.setToolTip(tooltip(Optimizer.model_fields[key].description or ""))
        tick.setMinimumHeight(values.sizeHint().height())
        tick.toggled.connect(self.changed)
        values.textEdited.connect(self._tick_edited)
        self.ticks[key], self.values[key] = tick, values
        self._layout.addRow(tick, values)

    def _tick_edited(self) -> None:
        key = next(key for key, values in self.values.items() if values is self.sender())
        self.ticks[key].setChecked(True)
        self.changed.emit()

    def _choose_files(self) -> None:
        self.start_files, _ = QFileDialog.getOpenFileNames(
            self, "Studies to start from", str(self._folder), "Studies (*.toml)"
        )
        show_text(self._files, ", ".join(Path(file).stem for file in self.start_files))
        self.changed.emit()
