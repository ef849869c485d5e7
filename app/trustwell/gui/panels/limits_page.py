"""Limits on every well that may move, on the rig's pace, and on sums of rates."""

from trustwell.gui.kit.editors import SteadyComboBox, editor_for
from trustwell.gui.kit.error_text import explain
from trustwell.gui.kit.labels import plain_label, show_text
from trustwell.gui.kit.widgets import button, row
from trustwell.gui.panels.form_page import Fold, Page
from trustwell.gui.panels.rig_form import RigForm
from trustwell.gui.state.workspace import Workspace
from trustwell.gui.views.view_state import ViewState
from trustwell.study.schema import Constraints, Polygon, Study


class LimitsPage(Page):
    def __init__(self, workspace: Workspace, state: ViewState) -> None:
        super().__init__(workspace)
        keys = [key for key in Constraints.model_fields if key not in ("spacing", "area", "no_go")]
        self.form = self.form_for("constraints", ("spacing", *keys))
        self.area = self.form_for("constraints", ("area",))
        self.violations = plain_label(role="error")
        self.clear_area = button("Remove", "Allow the whole grid.", self._clear_area)
        self.no_go = SteadyComboBox()
        self.no_go.setAccessibleName("No-go area")
        self.no_go.setPlaceholderText("None")
        corners = editor_for(Polygon)
        assert corners is not None
        self.corners, self.corners_error = corners, plain_label(role="error")
        self.remove_no_go = button("Remove", "Remove this no-go area.", self._remove_no_go)
        self.rig, self.capacity = RigForm(workspace), self.form_for("capacity")
        sums = plain_label("The most that the whole field takes, in the forecast.", "hint")
        how = "Click its corners on the map, or drag a rectangle."
        self.fill(
            plain_label("The search keeps these. A well that stays is only warned of.", "hint"),
            self.violations,
            self.form,
            plain_label("Where wells may be", "heading"),
            self.area,
            row(button("Draw", how, lambda: state.change(tool="area")), self.clear_area),
            plain_label("No-go areas", "heading"),
            row(
                self.no_go,
                button("Draw", how, lambda: state.change(tool="no_go")),
                self.remove_no_go,
            ),
            self.corners,
            self.corners_error,
            plain_label("Rig", "heading"),
            self.rig,
            Fold("Capacity", sums, self.capacity),
        )
        self.no_go.activated.connect(self.refresh)
        self.corners.committed.connect(self._take_corners)
        workspace.checks_changed.connect(self._show_violations)

    def show_study(self, study: Study) -> None:
        areas, index = study.constraints.no_go, self.no_go.currentIndex()
        index = index if len(areas) == self.no_go.count() else len(areas) - 1
        self.no_go.clear()
        self.no_go.addItems([f"Area {number + 1}" for number in range(len(areas))])
        self.no_go.setCurrentIndex(index)
        self.corners.setVisible(bool(areas))
        self.corners.set_value(areas[index] if areas else None)
        show_text(self.corners_error, "")
        self.remove_no_go.setEnabled(bool(areas))
        self.clear_area.setEnabled(study.constraints.area is not None)
        self.rig.show_study(study)
        self._show_violations()

    def _show_violations(self) -> None:
        found = self.workspace.checks.violations
        show_text(self.violations, "\n".join(violation.message for violation in found))

    def _clear_area(self) -> None:
        self.workspace.edit_section("constraints", self.form.section.changed(area=None))

    def _remove_no_go(self) -> None:
        self._replace_no_go([])

    def _take_corners(self) -> None:
        try:
            self._replace_no_go([self.corners.value()])
        except ValueError as error:
            show_text(self.corners_error, explain(error))

    def _replace_no_go(self, replacement: list[object]) -> None:
        areas, index = list(self.form.section.no_go), self.no_go.currentIndex()
        areas[index : index + 1] = replacement
        self.workspace.edit_section("constraints", self.form.section.changed(no_go=areas))
