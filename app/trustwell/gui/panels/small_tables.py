"""Small tables that are as tall as their rows."""

from collections.abc import Mapping, Sequence

from PySide6.QtCore import Qt, Signal
from PySide6.QtWidgets import QHeaderView, QTableWidget, QTableWidgetItem

_LEFT = Qt.AlignmentFlag.AlignLeft | Qt.AlignmentFlag.AlignVCenter


class SmallTable(QTableWidget):
    def __init__(self, name: str, most_rows: int = 8) -> None:
        super().__init__()
        self._most_rows = most_rows
        self.setAccessibleName(name)
        self.setTabKeyNavigation(False)
        self.setWordWrap(False)
        self.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self.horizontalHeader().setSectionResizeMode(QHeaderView.ResizeMode.Stretch)
        self.horizontalHeader().setDefaultAlignment(_LEFT)
        self.horizontalHeader().setHighlightSections(False)
        self.verticalHeader().setMinimumSectionSize(1)
        self.verticalHeader().setDefaultSectionSize(self.fontMetrics().height() + 7)
        self.verticalHeader().hide()

    def show_rows(self, header: Sequence[str], rows: Sequence[Sequence[str]]) -> None:
        """Items are reused, so that a cell being edited is not destroyed under its editor."""
        was_blocked = self.blockSignals(True)
        self.setColumnCount(len(header))
        self.setHorizontalHeaderLabels(list(header))
        self.setRowCount(len(rows))
        for index, texts in enumerate(rows):
            for column, text in enumerate(texts):
                if self.item(index, column) is None:
                    self.setItem(index, column, QTableWidgetItem())
                self.cell(index, column).setText(text)
        self.blockSignals(was_blocked)
        self.limit_rows(self._most_rows)

    def limit_rows(self, most_rows: int) -> None:
        self._most_rows = most_rows
        body = min(self.rowCount(), most_rows) * self.verticalHeader().defaultSectionSize()
        self.setFixedHeight(self.horizontalHeader().sizeHint().height() + body + 2)

    def cell(self, index: int, column: int) -> QTableWidgetItem:
        item = self.item(index, column)
        assert item is not None
        return item


class PairsTable(SmallTable):
    """Names and values as text. The last row is empty, for a new pair; no name, no pair."""

    edited = Signal(object)
    """The pairs, as a list."""

    def __init__(self, name: str, header: tuple[str, str]) -> None:
        super().__init__(name)
        self._header = header
        self.setEditTriggers(self.EditTrigger.AllEditTriggers)
        self.itemChanged.connect(self._announce)
        self.show_pairs({})

    def show_pairs(self, pairs: Mapping[str, str]) -> None:
        self.show_rows(self._header, [*pairs.items(), ("", "")])

    def _announce(self) -> None:
        rows = [[self.cell(r, c).text().strip() for c in (0, 1)] for r in range(self.rowCount())]
        self.edited.emit([(name, value) for name, value in rows if name])
