"""The cells that the selected well connects."""

from PySide6.QtGui import QShowEvent
from PySide6.QtWidgets import QHeaderView

from trustwell.gui.models.number_entry import readable
from trustwell.gui.panels.small_tables import SmallTable
from trustwell.gui.state.workspace import Workspace


class ConnectionTable(SmallTable):
    def __init__(self, workspace: Workspace) -> None:
        super().__init__("Connections", most_rows=10)
        self._workspace = workspace
        self.setEditTriggers(self.EditTrigger.NoEditTriggers)
        self.horizontalHeader().setSectionResizeMode(QHeaderView.ResizeMode.Stretch)
        workspace.checks_changed.connect(self._refresh)

    def showEvent(self, event: QShowEvent) -> None:
        self._refresh()

    def _refresh(self) -> None:
        found, units = self._workspace.checks.connections, self._workspace.units
        if units is None or not self.isVisible():
            return
        time = "day" if units.days_per_time_unit == 1 else "h"
        factor = f"Factor\n(cP·{units.reservoir_volume}/{time}/{units.pressure})"
        header = ["Cell\n(I, J, K)", f"Length\n({units.length})", factor]
        cells = zip(found.ijk + 1, found.length, found.factor, strict=True) if found else ()
        self.show_rows(
            header, [[f"{i}, {j}, {k}", readable(a), readable(b)] for (i, j, k), a, b in cells]
        )
        self.horizontalHeader().setSectionResizeMode(2, QHeaderView.ResizeMode.ResizeToContents)
