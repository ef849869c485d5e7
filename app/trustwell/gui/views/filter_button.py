"""The button that hides cells, with its form in a pop-up."""

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QFrame, QToolButton, QVBoxLayout

from trustwell.gui.kit.forms import SectionForm
from trustwell.gui.kit.labels import plain_label
from trustwell.gui.kit.widgets import button, configured
from trustwell.gui.models.colouring import CellFilter
from trustwell.gui.views.view_state import ViewState


class FilterButton(QToolButton):
    def __init__(self, state: ViewState) -> None:
        super().__init__()
        configured(self, checkable=True, toolTip="Hide cells by index or value, in every view")
        self._state = state
        self.form = SectionForm(CellFilter)
        self.clear = button("Show all cells", "", lambda: state.change(cell_filter=CellFilter()))
        # Not a menu, which would take Tab and Enter for itself.
        self.popup = configured(QFrame(self, Qt.WindowType.Popup), objectName="popup")
        layout = QVBoxLayout(self.popup)
        for widget in (plain_label("Show only", "heading"), self.form, self.clear):
            layout.addWidget(widget)
        self.form.edited.connect(lambda wanted: state.change(cell_filter=wanted))
        self.clicked.connect(self._pop_up)
        state.changed.connect(self._refresh)
        self._refresh()

    def _pop_up(self) -> None:
        self._refresh()
        self.popup.move(self.mapToGlobal(self.rect().bottomLeft()))
        self.popup.show()
        self.form.editors["i_range"].setFocus()

    def _refresh(self) -> None:
        wanted = self._state.view.cell_filter
        if self.form.section != wanted:
            self.form.set_section(wanted)
        self.setChecked(wanted != CellFilter())
        self.setText("Filtered" if self.isChecked() else "Filter")
