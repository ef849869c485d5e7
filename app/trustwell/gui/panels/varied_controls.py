"""What the search decides of the selected well besides its place: a tick and bounds for each."""

from functools import partial

from PySide6.QtWidgets import QCheckBox, QGridLayout, QVBoxLayout, QWidget

from trustwell.gui.kit.editors import Typed
from trustwell.gui.kit.forms import SectionForm
from trustwell.gui.kit.labels import plain_label
from trustwell.gui.models.plan_edits import usual_bounds, with_vary
from trustwell.gui.panels.control_changes import show_targets_of
from trustwell.gui.state.workspace import Workspace
from trustwell.study.control_keys import Vary
from trustwell.study.schema import Well


class VariedControls(QWidget):
    def __init__(self, workspace: Workspace) -> None:
        super().__init__()
        self._workspace = workspace
        self.bounds = SectionForm(Vary)
        self.ticks = {key: self._add_tick(key) for key in self.bounds.editors}
        self.form = SectionForm(Well, ("vary_from", "optional"))
        layout = QVBoxLayout(self)
        layout.setContentsMargins(0, 0, 0, 0)
        layout.setSpacing(4)
        hint = plain_label("Tick what may vary, and set its bounds.", "hint")
        for widget in (hint, self.bounds, self.form):
            layout.addWidget(widget)
        self.bounds.edited.connect(self._take)

    def show_well(self, well: Well) -> None:
        self.bounds.set_section(well.vary)
        show_targets_of(self.bounds, well, self._workspace)
        for key, tick in self.ticks.items():
            tick.setChecked(getattr(well.vary, key) is not None)
        self.form.show_field("vary_from", bool(well.vary.targets or well.vary_from))

    def _add_tick(self, key: str) -> QCheckBox:
        editor, tick = self.bounds.editors[key], QCheckBox()
        grid = editor.layout()
        assert isinstance(editor, Typed) and isinstance(grid, QGridLayout)
        for column, part in enumerate((tick, *editor.lines)):
            grid.addWidget(part, 0, column)
        QWidget.setTabOrder(tick, editor.lines[0])
        tick.setAccessibleName(f"Vary {editor.accessibleName()}")
        tick.clicked.connect(partial(self._free, key))
        return tick

    def _free(self, key: str, *_: object) -> None:
        study, field, well = self._workspace.study, self._workspace.field, self._workspace.selected
        if study and field and well:
            self.bounds.forget_refused(key)
            bounds = usual_bounds(study, field, well, key) if self.ticks[key].isChecked() else None
            self._take(well.vary.changed(**{key: bounds}))

    def _take(self, vary: Vary) -> None:
        if well := self._workspace.selected:
            self._workspace.edit_well(with_vary(well, vary), "change of what may vary")
