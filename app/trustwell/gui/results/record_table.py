"""A table of records that grows as a run goes on."""

import math
from collections.abc import Sequence
from typing import Any

from PySide6.QtCore import QModelIndex, QSize, QSortFilterProxyModel, Qt, QTimer, Signal
from PySide6.QtGui import QShowEvent, QStandardItemModel
from PySide6.QtWidgets import QHeaderView, QTableView

from trustwell.gui.charts.series_painting import colour_of
from trustwell.gui.kit.labels import tooltip
from trustwell.gui.kit.theme import theme_signals
from trustwell.reporting.table_columns import Column

_ROWS_AT_ONCE = 40
_MOST_LETTERS = 70
_Role = Qt.ItemDataRole
_TEXT, _TIP, _ORDER = _Role.DisplayRole.value, _Role.ToolTipRole.value, _Role.UserRole.value
_ALIGNMENT, _COLOUR = _Role.TextAlignmentRole.value, _Role.ForegroundRole.value
_LEFT = int(Qt.AlignmentFlag.AlignLeft | Qt.AlignmentFlag.AlignVCenter)
_RIGHT = int(Qt.AlignmentFlag.AlignRight | Qt.AlignmentFlag.AlignVCenter)


class RecordTable(QTableView):
    """The model is Qt's own, so painting never waits for Python, which a run keeps busy.

    Long tables are filled a few rows at a time, those in sight first.
    """

    chosen = Signal(int)
    """The user moved to the record of this index."""
    widened = Signal()

    def __init__(self, name: str, sortable: bool = False) -> None:
        super().__init__()
        self.records: list[Any] = []
        self._columns: Sequence[Column] = ()
        self._unfilled: set[int] = set()
        self._marking = False
        self._widths: list[int] = []
        self._cells = QStandardItemModel(self)
        self._sorted = QSortFilterProxyModel(self)
        self._sorted.setSortRole(_Role.UserRole)
        self._sorted.setSourceModel(self._cells)
        self.setModel(self._sorted)
        self.setAccessibleName(name)
        self.setEditTriggers(self.EditTrigger.NoEditTriggers)
        self.setSelectionBehavior(self.SelectionBehavior.SelectRows)
        self.setSelectionMode(self.SelectionMode.SingleSelection)
        self.setAlternatingRowColors(True)
        self.setShowGrid(False)
        self.setWordWrap(False)
        self.setTabKeyNavigation(False)
        self.setFrameShape(self.Shape.NoFrame)
        rows, header = self.verticalHeader(), self.horizontalHeader()
        rows.hide()
        rows.setMinimumSectionSize(0)
        rows.setDefaultSectionSize(self.fontMetrics().height() + 4)
        rows.setSectionResizeMode(QHeaderView.ResizeMode.Fixed)
        header.setStretchLastSection(True)
        header.setHighlightSections(False)
        header.setMinimumSectionSize(20)
        header.setSortIndicator(-1, Qt.SortOrder.AscendingOrder)
        self.setSortingEnabled(sortable)
        self._filler = QTimer(self, interval=10, singleShot=True)
        self._filler.timeout.connect(self._fill)
        self.selectionModel().currentRowChanged.connect(self._announce)
        self.clicked.connect(self._announce)
        theme_signals().changed.connect(self._refill)

    def set_columns(self, columns: Sequence[Column]) -> None:
        if [c.title for c in columns] == [c.title for c in self._columns]:
            return
        self._columns = columns
        self._cells.setHorizontalHeaderLabels([_indented(c, c.title) for c in columns])
        self._cells.setColumnCount(len(columns))
        side = Qt.Orientation.Horizontal
        for index, column in enumerate(columns):
            self._cells.setHeaderData(index, side, tooltip(column.meaning), _Role.ToolTipRole)
            self._cells.setHeaderData(index, side, _alignment(column), _Role.TextAlignmentRole)
        self._fit_titles()
        self._refill()

    def sizeHint(self) -> QSize:
        return QSize(sum(self._widths) + self.verticalScrollBar().sizeHint().width() + 6, 160)

    def set_records(self, records: Sequence[Any]) -> None:
        """Only rows whose record is another object than before are written anew."""
        if records == self.records:
            return
        kept = {i for i, (a, b) in enumerate(zip(self.records, records, strict=False)) if a is b}
        self._unfilled = (self._unfilled & kept) | (set(range(len(records))) - kept)
        if self.records and not kept:
            self._fit_titles()
        self.records = list(records)
        self._marking = True
        self._cells.setRowCount(len(records))
        self._marking = False
        self._fill()

    def mark(self, index: int | None, reveal: bool = True) -> None:
        """Show a record as the selected one, without announcing it."""
        self._marking = True
        if index is None or not 0 <= index < len(self.records):
            self.selectionModel().clear()
        elif (place := self.place_of(index)).row() != self.currentIndex().row():
            self.setAutoScroll(reveal)
            self.setCurrentIndex(place)
            self.setAutoScroll(True)
        self._marking = False

    def place_of(self, index: int, column: int = 0) -> QModelIndex:
        return self._sorted.mapFromSource(self._cells.index(index, column))

    def showEvent(self, event: QShowEvent) -> None:
        super().showEvent(event)
        self._fill()

    def _fit_titles(self) -> None:
        self._widths = [0] * len(self._columns)
        self._make_room([[_indented(column, column.title) for column in self._columns]])

    def _make_room(self, rows: list[list[str]]) -> None:
        """Columns grow to hold these texts too."""
        before, advance = sum(self._widths), self.fontMetrics().horizontalAdvance
        for index, texts in enumerate(zip(*rows, strict=True)):
            longest = sorted(set(texts), key=len)[-4:]
            width = max(advance(text[:_MOST_LETTERS]) for text in longest) + 12
            if width > self._widths[index]:
                self._widths[index] = width
                self.setColumnWidth(index, width)
        if sum(self._widths) > before:
            self.updateGeometry()
            self.widened.emit()

    def _announce(self, place: QModelIndex) -> None:
        if place.isValid() and not self._marking:
            self.chosen.emit(self._sorted.mapToSource(place).row())

    def _refill(self) -> None:
        self._unfilled = set(range(len(self.records)))
        self._fill()

    def _fill(self) -> None:
        if not self._unfilled or not self.isVisible():
            return
        top = max(self.rowAt(0), 0) + _ROWS_AT_ONCE // 3
        rows = sorted(self._unfilled, key=lambda row: abs(row - top))[:_ROWS_AT_ONCE]
        self._unfilled.difference_update(rows)
        self._cells.blockSignals(True)
        texts = [[_indented(c, c.text(self.records[row])) for c in self._columns] for row in rows]
        for row, line in zip(rows, texts, strict=True):
            for index, (column, text) in enumerate(zip(self._columns, line, strict=True)):
                cell = _cell(column, self.records[row], text)
                self._cells.setItemData(self._cells.index(row, index), cell)
        self._cells.blockSignals(False)
        self._make_room(texts)
        last = self._cells.index(max(rows), len(self._columns) - 1)
        self._cells.dataChanged.emit(self._cells.index(min(rows), 0), last)
        if self._unfilled:
            self._filler.start()


def _alignment(column: Column) -> int:
    return _LEFT if column.digits is None else _RIGHT


def _indented(column: Column, text: str) -> str:
    """Words keep their distance from the numbers to their left."""
    return f"  {text}" if column.digits is None else text


def _cell(column: Column, record: object, text: str) -> dict[int, object]:
    value, colour = column.value(record), column.colour(record)
    if not isinstance(value, str):
        value = -math.inf if value is None else float(value)
    return {
        _TEXT: text,
        _TIP: tooltip(text) if len(text) > _MOST_LETTERS // 3 else None,
        _ALIGNMENT: _alignment(column),
        _ORDER: value,
        _COLOUR: colour and colour_of(colour),
    }
