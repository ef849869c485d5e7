"""Every well, with a tick for those that may move."""

from PySide6.QtCore import QSignalBlocker, Qt
from PySide6.QtGui import QMouseEvent
from PySide6.QtWidgets import QTableWidgetItem

from trustwell.gui.kit.icons import icon
from trustwell.gui.kit.labels import tooltip
from trustwell.gui.kit.theme import theme_signals
from trustwell.gui.panels.small_tables import SmallTable
from trustwell.gui.state.workspace import Workspace

_MOVES = 2


class WellList(SmallTable):
    def __init__(self, workspace: Workspace) -> None:
        super().__init__("Wells")
        self._workspace = workspace
        self.setSelectionBehavior(self.SelectionBehavior.SelectRows)
        self.setSelectionMode(self.SelectionMode.SingleSelection)
        self.setEditTriggers(self.EditTrigger.NoEditTriggers)
        self.setShowGrid(False)
        self.itemSelectionChanged.connect(self._select)
        self.itemChanged.connect(self._toggle_movable)
        theme_signals().changed.connect(self.refresh)

    def refresh(self) -> None:
        workspace = self._workspace
        wells, selected = workspace.wells, workspace.selected
        rows = [(well.name, "Deck" if workspace.in_deck(well) else "New", "") for well in wells]
        self.show_rows(("Well", "From", "May move"), rows)
        self.setVisible(bool(wells))
        with QSignalBlocker(self):
            self.clearSelection()
            for index, well in enumerate(wells):
                self.cell(index, 0).setIcon(icon(well.role, well.role))
                state = Qt.CheckState.Checked if well.optimize else Qt.CheckState.Unchecked
                tick, why_not = self.cell(index, _MOVES), workspace.why_immovable(well)
                has_box = well.optimize or not why_not
                tick.setData(Qt.ItemDataRole.CheckStateRole, state if has_box else None)
                tick.setText("" if has_box else "cannot")
                tick.setToolTip(tooltip(why_not))
                if well is selected:
                    self.setCurrentCell(index, _MOVES)

    def mouseMoveEvent(self, event: QMouseEvent) -> None:
        """The selection stays with the row that was pressed, even if the list scrolls."""

    def _select(self) -> None:
        if items := self.selectedItems():
            self._workspace.select(self._workspace.wells[items[0].row()].name)

    def _toggle_movable(self, item: QTableWidgetItem) -> None:
        well = self._workspace.wells[item.row()]
        movable = item.checkState() == Qt.CheckState.Checked
        if self._workspace.may_edit(well) if movable else self._workspace.may_control(well):
            self._workspace.edit_well(well.changed(optimize=movable), "change of what may move")
        else:
            self._workspace.select(well.name)
            self.refresh()
