"""The rig that drills the study's wells one after another."""

from PySide6.QtWidgets import QCheckBox, QVBoxLayout, QWidget

from trustwell.gui.kit.forms import SectionForm
from trustwell.gui.kit.labels import plain_label, show_text, tooltip
from trustwell.gui.models.plan_edits import with_rig, without_rig
from trustwell.gui.state.workspace import Workspace
from trustwell.study.control_keys import Drilling
from trustwell.study.schema import Study
from trustwell.study.timetable import rig_wells

_IDLE = "It has no well yet: it takes those with a path and no opening date of their own."


class RigForm(QWidget):
    def __init__(self, workspace: Workspace) -> None:
        super().__init__()
        self._workspace = workspace
        self.use = QCheckBox("One rig drills the wells in turn")
        self.use.setToolTip(tooltip(Drilling.__doc__ or ""))
        self.form, self.order = SectionForm(Drilling), plain_label(role="hint")
        layout = QVBoxLayout(self)
        layout.setContentsMargins(0, 0, 0, 0)
        layout.setSpacing(4)
        for widget in (self.use, self.form, self.order):
            layout.addWidget(widget)
        self.use.clicked.connect(self._switch)
        self.form.edited.connect(lambda rig: workspace.edit_section("drilling", rig))

    def show_study(self, study: Study) -> None:
        rig, names = study.drilling, ", ".join(well.name for well in rig_wells(study))
        self.use.setChecked(rig is not None)
        self.form.setVisible(rig is not None)
        if rig is None:
            self.form.forget_refused()
            show_text(self.order, "")
            return
        self.form.set_section(rig)
        lead = "The search starts from" if rig.free_order else "In this order:"
        show_text(self.order, f"{lead} {names}." if names else _IDLE)

    def _switch(self, wanted: bool) -> None:
        if (study := self._workspace.study) and (field := self._workspace.field):
            changed = with_rig(study, field) if wanted else without_rig(study)
            self._workspace.edit(changed, "change of the rig")
