"""Bringing surveyed wells into the study."""

from collections.abc import Callable
from pathlib import Path

from PySide6.QtCore import QObject
from PySide6.QtWidgets import QFileDialog

from trustwell.errors import TrustwellError
from trustwell.gui.kit.banner import Banner
from trustwell.gui.kit.widgets import commit_typing
from trustwell.gui.shell.commands.action import Action
from trustwell.gui.shell.panes import Panes
from trustwell.gui.shell.survey_dialog import SurveyDialog
from trustwell.gui.state.workspace import Workspace
from trustwell.reporting.number_format import listed

_SURVEYS = "Surveys (*.dev *.DEV *.w *.rmswell *.csv *.tsv *.txt *.dat *.las *.LAS);;All files (*)"


class ImportCommands(QObject):
    def __init__(
        self, panes: Panes, workspace: Workspace, banner: Banner, usual_folder: Callable[[], Path]
    ) -> None:
        super().__init__(panes)
        self._panes, self._workspace = panes, workspace
        self._banner, self._usual_folder = banner, usual_folder
        what = (
            "Add the wells of a .dev file, an RMS well, or a table of MD, inclination and azimuth"
        )
        self.survey = Action(self, "&Import survey…", self._import_survey, "Ctrl+I", "", what)
        workspace.status_changed.connect(self._refresh)
        self._refresh()

    def _refresh(self) -> None:
        self.survey.setEnabled(self._workspace.editable)

    def _import_survey(self) -> None:
        commit_typing()
        folder, workspace = str(self._usual_folder()), self._workspace
        name = QFileDialog.getOpenFileName(self._panes, "Import a survey", folder, _SURVEYS)[0]
        study, field = workspace.study, workspace.field
        if not (name and study and field and field.model):
            return
        file = Path(name).parent.resolve() / Path(name).name
        try:
            dialog = SurveyDialog(self._panes, study, field.model, file, workspace.selected)
        except TrustwellError as error:
            self._banner.report(error, holds=workspace.unchanged())
            return
        dialog.exec()
        dialog.deleteLater()
        if (found := dialog.imported) is None:
            return
        workspace.edit(found.study, "import of a survey", select=found.names[0])
        self._panes.state.change(whole_path=True, section="curtain")
        text = f"Imported {listed(found.names)}."
        if any(each not in study.paths for each in found.names):
            text += " Check the role and the rates of what is new."
        text += "".join(f" Left out: {cause}." for cause in found.left_out[:1])
        if len(found.left_out) > 1:
            text += f" So are {len(found.left_out) - 1} more."
        self._banner.tell(text, holds=workspace.unchanged())
