"""The list of wells, and everything about the selected one."""

from PySide6.QtCore import QSignalBlocker, Qt
from PySide6.QtGui import QResizeEvent
from PySide6.QtWidgets import QTableWidgetItem

from trustwell.gui.editors import Choice
from trustwell.gui.forms import SectionForm
from trustwell.gui.icons import icon
from trustwell.gui.labels import plain_label, show_text
from trustwell.gui.messages import explain
from trustwell.gui.models.defaults import usual_targets
from trustwell.gui.models.well_edits import why_fixed
from trustwell.gui.panels.connection_table import ConnectionTable
from trustwell.gui.panels.control_changes import TARGETS, ControlChanges, show_targets_of
from trustwell.gui.panels.page import Fold, Page
from trustwell.gui.panels.path_table import PathTable
from trustwell.gui.panels.tables import SmallTable
from trustwell.gui.views.state import ViewState
from trustwell.gui.widgets import button, configured, row, stack
from trustwell.gui.workspace import Workspace
from trustwell.study.model import Limits, Study, Well

_NO_WELLS = (
    "No wells yet. Choose Producer or Injector in the toolbar, then drag on the map from heel to"
    " toe, or click for a vertical well."
)
_NONE_MOVES = (
    "Draw a new well with Producer or Injector in the toolbar, or tick May move for one of these."
)
_BEHIND = "These are the wells as drawn. “Continue from here” takes over the run's."
_MOVES = 2
_EDITOR_ROWS = 24
"""The height that the list leaves to the selected well, in its own rows."""


class WellsPage(Page):
    def __init__(self, workspace: Workspace, state: ViewState) -> None:
        super().__init__(workspace)
        self._state = state
        self.list = SmallTable("Wells", most_rows=5)
        self.list.setSelectionBehavior(self.list.SelectionBehavior.SelectRows)
        self.list.setSelectionMode(self.list.SelectionMode.SingleSelection)
        self.list.setEditTriggers(self.list.EditTrigger.NoEditTriggers)
        self.list.setShowGrid(False)
        self.hint, self.problems = plain_label(role="hint"), plain_label(role="error")
        self.kept = plain_label("It keeps the deck's controls until you give some.", "hint")
        self.behind = plain_label(_BEHIND, "hint")
        self.identity = configured(SectionForm(Well, ("name",)), objectName="inline")
        self.role = Choice(("producer", "injector"))
        self.role.setAccessibleName("Role")
        self.role.box.setMinimumContentsLength(6)
        self.remove = button("Remove", "Take the well out of the study.", workspace.remove_selected)
        self.path = PathTable(workspace)
        self.targets = SectionForm(Well, TARGETS)
        self.changes = ControlChanges(workspace)
        self.completion = SectionForm(Well, ("opens", "group", "radius", "skin"))
        self.limits = SectionForm(Well, tuple(Limits.model_fields))
        self.well_forms = self.identity, self.targets, self.completion, self.limits
        self.connections = ConnectionTable(workspace)
        self.connections_fold = Fold("Connections", self.connections)
        heading = row(self.identity, self.role, self.remove)
        self.editor = stack(
            heading,
            self.problems,
            self.path,
            Fold("Rates and pressure", self.kept, self.targets, unfolded=True),
            self.connections_fold,
            Fold("Later control changes", self.changes),
            Fold("Opening, group and bore", self.completion),
            Fold("Limits of its own", self.limits),
        )
        self.fill(self.list, self.hint, self.behind, self.editor)
        self.lockable = heading, self.path, self.changes, *self.well_forms[1:]

        for form in self.well_forms:
            form.edited.connect(self._take_well)
        self.role.committed.connect(self._change_role)
        self.list.itemSelectionChanged.connect(self._select)
        self.list.itemChanged.connect(self._toggle_movable)
        workspace.selection_changed.connect(self.refresh)
        workspace.field_changed.connect(self.refresh)
        workspace.checks_changed.connect(self._show_checks)
        state.changed.connect(self._follow_front)

    def resizeEvent(self, event: QResizeEvent) -> None:
        super().resizeEvent(event)
        rows = self.height() // self.list.verticalHeader().defaultSectionSize()
        self.list.limit_rows(max(rows - _EDITOR_ROWS, 5))

    def show_study(self, study: Study) -> None:
        wells, well = self.workspace.wells, self.workspace.selected
        self._list(wells, well)
        hint = "" if well else "Select a well to edit it."
        if not any(each.optimize for each in wells):
            hint = _NONE_MOVES if wells else _NO_WELLS
        show_text(self.hint, hint)
        self.editor.setVisible(well is not None)
        if well is None:
            return
        for form in self.well_forms:
            form.set_section(well)
        show_targets_of(self.targets, well)
        self.role.set_value(well.role)
        self.changes.refresh()
        in_deck = self.workspace.in_deck(well)
        self.kept.setVisible(in_deck and not well.has_targets)
        self.identity.setEnabled(self.workspace.in_study(well))
        self.role.setEnabled(not in_deck)
        self.remove.setText("Reset" if in_deck else "Remove")
        self.remove.setEnabled(self.workspace.in_study(well))
        self.lock()
        self._show_checks()

    def lock(self) -> None:
        well = self.workspace.selected
        for widget in self.lockable:
            widget.setEnabled(well is not None and self.workspace.may_edit(well))

    def _list(self, wells: tuple[Well, ...], selected: Well | None) -> None:
        origins = ["Deck" if self.workspace.in_deck(well) else "New" for well in wells]
        rows = [(well.name, origin, "") for well, origin in zip(wells, origins, strict=True)]
        self.list.show_rows(("Well", "From", "May move"), rows)
        self.list.setVisible(bool(wells))
        with QSignalBlocker(self.list):
            for index, well in enumerate(wells):
                self.list.cell(index, 0).setIcon(icon(well.role, well.role))
                state = Qt.CheckState.Checked if well.optimize else Qt.CheckState.Unchecked
                self.list.cell(index, _MOVES).setCheckState(state)
            if selected is None:
                self.list.clearSelection()
            else:
                self.list.setCurrentCell(wells.index(selected), _MOVES)

    def _follow_front(self) -> None:
        self.behind.setVisible(self._state.view.run_shown)

    def _show_checks(self) -> None:
        checks, well = self.workspace.checks, self.workspace.selected
        messages = [*checks.messages(well.name), checks.problem, why_fixed(well)] if well else []
        show_text(self.problems, "\n".join(filter(None, messages)))
        count = "" if checks.connections is None else f" ({len(checks.connections)} cells)"
        self.connections_fold.heading.setText(f"Connections{count.replace('(1 cells', '(1 cell')}")

    def _select(self) -> None:
        if items := self.list.selectedItems():
            self.workspace.select(self.workspace.wells[items[0].row()].name)

    def _toggle_movable(self, item: QTableWidgetItem) -> None:
        well = self.workspace.wells[item.row()]
        movable = item.checkState() == Qt.CheckState.Checked
        if self.workspace.may_edit(well):
            self.workspace.edit_well(well.changed(optimize=movable), "change of what may move")
        else:
            self.refresh()

    def _take_well(self, well: Well) -> None:
        if before := self.workspace.selected:
            try:
                self.workspace.edit_well(well, f"change of {before.name}", replacing=before.name)
            except ValueError as error:
                self.identity.section = before
                self.identity.show_error("name", explain(error))

    def _change_role(self) -> None:
        study, field, well = self.workspace.study, self.workspace.field, self.workspace.selected
        if study and field and well and (role := self.role.value()) != well.role:
            changed = well.changed(role=role, controls=(), **usual_targets(study, field, role))
            self.workspace.edit_well(changed, "change of role")
