"""The tabs at the left of the window."""

from PySide6.QtWidgets import QTabWidget

from trustwell.gui.kit.forms import SectionForm
from trustwell.gui.panels.form_page import Page
from trustwell.gui.panels.limits_page import LimitsPage
from trustwell.gui.panels.objective_page import ObjectivePage
from trustwell.gui.panels.optimizer_page import OptimizerPage
from trustwell.gui.panels.simulation_page import SimulationPage
from trustwell.gui.panels.wells_page import WellsPage
from trustwell.gui.state.workspace import Workspace
from trustwell.gui.views.view_state import ViewState


class StudyPanel(QTabWidget):
    def __init__(self, workspace: Workspace, state: ViewState) -> None:
        super().__init__(documentMode=True, usesScrollButtons=False)
        self._workspace = workspace
        self.wells, self.limits = WellsPage(workspace, state), LimitsPage(workspace, state)
        self.objective, self.optimizer = ObjectivePage(workspace), OptimizerPage(workspace)
        self.simulation = SimulationPage(workspace)
        self._pages: dict[str, Page] = {
            "Wells": self.wells,
            "Limits": self.limits,
            "Objective": self.objective,
            "Optimizer": self.optimizer,
            "Study": self.simulation,
        }
        for title, page in self._pages.items():
            self.addTab(page, title)
        workspace.replaced.connect(self._show_wells)

    def point_at(self, key: str, cause: str) -> None:
        """Show an error beside the field with this study key, such as `wells.0.bhp`."""
        section, *rest = key.split(".")
        study = self._workspace.study
        if section == "wells" and study:
            if rest and rest[0].isdigit() and int(rest[0]) < len(study.wells):
                self._workspace.select(study.wells[int(rest[0])].name)
            if rest[1:2] == ["vary"]:
                self._mark(self.wells, [self.wells.varied.bounds], rest[2:], cause)
            else:
                self._mark(self.wells, list(self.wells.well_forms), rest[1:], cause)
        elif section == "drilling":
            self._mark(self.limits, [self.limits.rig.form], rest, cause)
        elif section in self.simulation.general.editors:
            self._mark(self.simulation, [self.simulation.general], [section], cause)
        for page in self._pages.values():
            if section in page.forms:
                self._mark(page, page.forms[section], rest, cause)

    def point_at_refusal(self) -> bool:
        """Whether some field holds a value that was refused, which is then brought into view."""
        for page in self._pages.values():
            for form in page.findChildren(SectionForm):
                for key in form.refused:
                    page.reveal(form.editors[key])
                    if form.editors[key].isVisibleTo(page):
                        self.setCurrentWidget(page)
                        return True
                    form.forget_refused(key)
        return False

    def _mark(self, page: Page, forms: list[SectionForm], keys: list[str], cause: str) -> None:
        self.setCurrentWidget(page)
        for form in forms:
            if keys and keys[0] in form.editors:
                form.show_error(keys[0], cause)
                page.reveal(form.editors[keys[0]])

    def _show_wells(self) -> None:
        self.setCurrentWidget(self.wells)
