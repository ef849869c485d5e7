"""Shows how a survey file is read beside the hole that it gives, before the study takes it."""

from dataclasses import replace
from functools import partial
from pathlib import Path

from PySide6.QtWidgets import (
    QDialog,
    QDialogButtonBox,
    QFrame,
    QHBoxLayout,
    QScrollArea,
    QVBoxLayout,
    QWidget,
)

from trustwell.errors import InputError
from trustwell.gui.charts.chart_view import ChartView
from trustwell.gui.kit.labels import plain_label, set_role, show_text
from trustwell.gui.kit.widgets import button, commit_typing, stack
from trustwell.gui.models.survey_import import Imported, Preview, SurveyImport
from trustwell.gui.panels.survey_form import SurveyForm
from trustwell.reporting.charts.survey_charts import hole_charts
from trustwell.simulators.opening import Model
from trustwell.study.importers.surveys.survey import Question, Survey
from trustwell.study.importers.surveys.survey_file import read_surveys
from trustwell.study.schema import Study, Well
from trustwell.study.survey_keys import SurveyKeys

_SIZE, _FORM_WIDTH = (1100, 680), 600


class SurveyDialog(QDialog):
    """`imported` is what the user took. Raises InputError for a file that holds no table."""

    def __init__(
        self, parent: QWidget, study: Study, model: Model, file: Path, selected: Well | None
    ) -> None:
        # A file that the study has already is shown as the study reads it.
        users = (w for w in (selected, *study.wells) if w and w.survey_keys)
        user = next((w for w in users if w.survey_keys and w.survey_keys.file == file), None)
        keys = (user and user.survey_keys) or SurveyKeys(file=file)
        surveys = read_surveys(file, keys.columns.well)
        super().__init__(parent)
        self.setWindowTitle(f"Import {file.name}")
        self._study, self._import = study, SurveyImport(model, surveys, keys, selected)
        self.imported: Imported | None = None
        self.preview = Preview(study)
        names = [platform.name for platform in study.platforms]
        self.form = SurveyForm(keys, names, model.reservoir.units.length)
        self.form.platform.set_value(user.platform if user else None)
        self.form.show_wells(surveys, (user and self._import.survey_of(user)) or surveys[0])
        self.views = ChartView("From above"), ChartView("From the side")
        self.verdict = plain_label()
        self.take = button("Import", "Take the well as it is shown.", partial(self._take, False))
        self.take_all = button("", "Take every well, read in this way.", partial(self._take, True))
        self._lay_out()
        self.form.edited.connect(self._refresh)
        self._refresh()

    def _lay_out(self) -> None:
        buttons = QDialogButtonBox(QDialogButtonBox.StandardButton.Cancel)
        for each in (self.take, self.take_all):
            buttons.addButton(each, QDialogButtonBox.ButtonRole.ActionRole)
        buttons.button(QDialogButtonBox.StandardButton.Cancel).setAutoDefault(False)
        buttons.rejected.connect(self.reject)
        fields = QScrollArea(widgetResizable=True)
        fields.setFrameShape(QFrame.Shape.NoFrame)
        fields.setWidget(self.form)
        fields.setMinimumWidth(_FORM_WIDTH)
        panes, layout = QHBoxLayout(), QVBoxLayout(self)
        panes.addWidget(fields)
        panes.addWidget(stack(*self.views), 1)
        layout.addLayout(panes, 1)
        layout.addWidget(self.verdict)
        layout.addWidget(buttons)
        self.resize(*_SIZE)

    @property
    def _shown(self) -> Survey:
        surveys, name = self._import.surveys, self.form.well.value()
        return next((survey for survey in surveys if survey.name == name), surveys[0])

    def _refresh(self) -> None:
        keys, before = self.form.keys(), self._import
        for each in (self.take, self.take_all):
            each.setEnabled(False)
        if keys is None:
            return
        try:
            is_same = keys.columns.well == before.keys.columns.well
            surveys = before.surveys if is_same else read_surveys(keys.file, keys.columns.well)
            platform = self.form.platform.value()
            self._import = replace(before, surveys=surveys, keys=keys, platform=platform)
            self.form.show_wells(surveys, self._shown)
            self._show(self._import.preview(self._study, self._shown))
        except InputError as error:
            self._show(Preview(self._study, error=error))

    def _show(self, preview: Preview) -> None:
        self.preview, error, count = preview, preview.error, len(self._import.surveys)
        self.form.show_reading(preview.reading, error)
        if preview.points is None:
            for view in self.views:
                view.show_hint("The hole is shown once the file can be read.")
        else:
            charts = hole_charts(preview.points, self._import.model.reservoir)
            for view, chart in zip(self.views, charts, strict=True):
                view.show_chart(chart)
                view.reset_zoom()
        set_role(self.verdict, "error" if error else "")
        show_text(self.verdict, self._verdict())
        self.take.setEnabled(error is None)
        self.take_all.setEnabled(True)
        self.take_all.setText(f"Import all {count}")
        self.take_all.setVisible(count > 1)

    def _verdict(self) -> str:
        error, name = self.preview.error, self.preview.name
        if isinstance(error, Question):
            return "The file leaves something open. Answer it in the field above the red text."
        if error:
            cause = error.cause.partition(". Its survey is read")[0]
            return f"Line {error.line}: {cause}." if error.line else f"{cause}."
        is_known = any(well.name == name for well in self._study.wells)
        return f"{name} takes this hole." if is_known else f"It is added to the study as {name}."

    def _take(self, everything: bool) -> None:
        commit_typing()
        if not (self.take_all if everything else self.take).isEnabled():
            return
        surveys = self._import.surveys if everything else [self._shown]
        found = self._import.imported(self._study, surveys)
        if found.names:
            self.imported = found
            self.accept()

    def done(self, result: int) -> None:
        for view in self.views:
            view.close()
        super().done(result)
