"""The rows of controls above the map and above the section."""

from PySide6.QtCore import QSignalBlocker
from PySide6.QtWidgets import (
    QComboBox,
    QDoubleSpinBox,
    QSpinBox,
    QToolButton,
    QWidget,
)

from trustwell.gui.kit.labels import tooltip
from trustwell.gui.kit.widgets import bar_layout, configured
from trustwell.gui.models.quantities import OPPORTUNITY
from trustwell.gui.state.workspace import Workspace
from trustwell.gui.views.filter_button import FilterButton
from trustwell.gui.views.view_state import ViewState


def choice(name: str, explanation: str, choices: dict[str, str] | None = None) -> QComboBox:
    box = QComboBox()
    box.setAccessibleName(name)
    box.setToolTip(tooltip(explanation))
    for key, text in (choices or {}).items():
        box.addItem(text, key)
    return box


def _show_index(box: QSpinBox, index: int, count: int) -> None:
    with QSignalBlocker(box):
        box.setRange(1, count)
        box.setSuffix(f" of {count}")
        box.setValue(index + 1)


class MapBar(QWidget):
    def __init__(self, workspace: Workspace, state: ViewState) -> None:
        super().__init__()
        self._workspace, self._state = workspace, state
        self.quantity = choice(
            "Property", "What colours the cells. Mobile oil × permeability hints where to drill."
        )
        self.quantity.setSizeAdjustPolicy(
            QComboBox.SizeAdjustPolicy.AdjustToMinimumContentsLengthWithIcon
        )
        self.quantity.setMinimumContentsLength(9)
        self.quantity.setMaxVisibleItems(20)
        self.quantity.view().setMinimumWidth(220)
        modes = {"layer": "Layer", "sum": "Sum", "average": "Average"}
        self.mode = choice("Layers", "One layer, or the sum or average of each column.", modes)
        self.layer = configured(
            QSpinBox(), keyboardTracking=False, toolTip="Layer (Page Up, Page Down)"
        )
        self.realization = choice("Realization", "The realization that the views show.")
        """Stands beside the date, where there is room for it."""
        self.realization.setSizeAdjustPolicy(QComboBox.SizeAdjustPolicy.AdjustToContents)
        self.filter = FilterButton(state)
        self.large = configured(
            QToolButton(), text="Large", checkable=True, toolTip="Give the map all the room (L)"
        )
        layout = bar_layout(self)
        layout.addWidget(self.quantity, 1)
        for widget in (self.mode, self.layer, self.filter, self.large):
            layout.addWidget(widget)

        self.quantity.activated.connect(self._choose_quantity)
        self.mode.activated.connect(lambda: state.change(mode=self.mode.currentData()))
        self.layer.valueChanged.connect(lambda number: state.change(layer=number - 1))
        self.realization.activated.connect(workspace.show_realization)
        workspace.field_changed.connect(self._list_choices)
        state.changed.connect(self._refresh)

    def _choose_quantity(self) -> None:
        key, view = self.quantity.currentData(), self._state.view
        # Where to drill is a question about whole columns, and few other sums mean anything.
        was_summed = view.quantity == OPPORTUNITY and view.mode == "sum"
        mode = "sum" if key == OPPORTUNITY else "layer" if was_summed else view.mode
        unlimited = view.cell_filter.changed(value_range=None)
        self._state.change(quantity=key, mode=mode, cell_filter=unlimited)

    def _list_choices(self) -> None:
        workspace = self._workspace
        assert workspace.field is not None
        self.quantity.clear()
        for key, quantity in workspace.field.quantities.by_key.items():
            self.quantity.addItem(quantity.title, key)
        self.realization.clear()
        self.realization.addItems([f"Realization {n + 1}" for n in range(len(workspace.fields))])
        self.realization.setCurrentIndex(workspace.realization)
        self.realization.setVisible(len(workspace.fields) > 1)
        self._refresh()

    def _refresh(self) -> None:
        view, field = self._state.view, self._workspace.field
        if field is None:
            return
        self.quantity.setCurrentIndex(self.quantity.findData(view.quantity))
        self.mode.setCurrentIndex(self.mode.findData(view.mode))
        _show_index(self.layer, view.layer, field.grid.dimensions[2])
        of_columns = bool(view.drilling) or field.quantities.by_key[view.quantity].of_columns
        self.mode.setEnabled(not of_columns)
        self.layer.setEnabled(view.mode == "layer" and not of_columns)


class SideBar(QWidget):
    """Chooses between the kinds of section and the 3D view."""

    def __init__(self, workspace: Workspace, state: ViewState) -> None:
        super().__init__()
        self._workspace, self._state = workspace, state
        kinds = {
            "curtain": "Along the well",
            "I": "I slice",
            "J": "J slice",
            "line": "Draw a line…",
        }
        self.kind = choice("Section", "A click on the map moves an I or J slice.", kinds)
        self.kind.setSizeAdjustPolicy(QComboBox.SizeAdjustPolicy.AdjustToContents)
        self.index = configured(QSpinBox(), keyboardTracking=False, toolTip="Index of the slice")
        self.exaggeration = configured(
            QDoubleSpinBox(), keyboardTracking=False, decimals=0, maximum=1000, prefix="Depth × "
        )
        self.exaggeration.setSpecialValueText("Depth: fit")
        self.exaggeration.setToolTip("Vertical exaggeration")
        what = "Show the whole path from the platform, with its inclination and dogleg"
        self.path = configured(QToolButton(), text="Path", checkable=True, toolTip=what)
        self.solid = configured(
            QToolButton(), text="3D", checkable=True, toolTip="Show the reservoir in 3D"
        )
        self.large = configured(
            QToolButton(), text="Large", checkable=True, toolTip="Give this view all the room"
        )
        layout = bar_layout(self)
        for widget in (self.kind, self.index):
            layout.addWidget(widget)
        layout.addStretch()
        for control in (self.exaggeration, self.path, self.solid, self.large):
            layout.addWidget(control)

        self.kind.activated.connect(self._choose_kind)
        self.index.valueChanged.connect(self._move_slice)
        self.exaggeration.valueChanged.connect(lambda times: state.change(exaggeration=times))
        self.solid.toggled.connect(self._refresh)
        self.path.clicked.connect(lambda on: state.change(whole_path=on))
        state.changed.connect(self._refresh)

    def _choose_kind(self) -> None:
        if self.kind.currentData() == "line":
            self._state.change(tool="section")
        else:
            self._state.change(section=self.kind.currentData())

    def _move_slice(self, number: int) -> None:
        i, j = self._state.view.slices
        along_i = self._state.view.section == "I"
        self._state.change(slices=(number - 1, j) if along_i else (i, number - 1))

    def _refresh(self) -> None:
        view, field, well = self._state.view, self._workspace.field, self._workspace.selected
        if field is None:
            return
        along = f"Along {well.name}" if well else "Across the field"
        if along != self.kind.itemText(0):
            self.kind.setItemText(0, along)
        kind = "line" if view.tool == "section" else view.section
        self.kind.setCurrentIndex(self.kind.findData(kind))
        self.path.setChecked(view.whole_path)
        self.kind.setEnabled(not self.solid.isChecked())
        self.index.setVisible(view.section in ("I", "J") and not self.solid.isChecked())
        axis = int(view.section != "I")
        _show_index(self.index, view.slices[axis], field.grid.dimensions[axis])
        with QSignalBlocker(self.exaggeration):
            self.exaggeration.setValue(view.exaggeration)
