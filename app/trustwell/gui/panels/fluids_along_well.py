"""How much of the selected well lies in oil, gas and water when it opens, and how much outside."""

from functools import partial
from threading import Event

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QLabel

from trustwell.gui.kit.background_work import Background
from trustwell.gui.kit.labels import set_role, show_text, tooltip
from trustwell.gui.models.number_entry import readable, rounded
from trustwell.gui.models.timeline import Moment
from trustwell.gui.state.workspace import Workspace
from trustwell.gui.views.view_state import ViewState
from trustwell.reservoir.crossings import Lengths, fluid_lengths
from trustwell.simulators.opening import Model
from trustwell.study.case import Case
from trustwell.study.schema import Study, Well

_PLACES = ("in oil", "in gas", "in water", "outside")
_LEAST_SHARE = 0.001


def _measure(study: Study, model: Model, well: Well, moment: Moment, cancel: Event) -> Lengths:
    return fluid_lengths(Case(study, (model,)).trajectory(well), model.reservoir, moment.state())


class FluidsAlongWell(QLabel):
    def __init__(self, workspace: Workspace, state: ViewState) -> None:
        super().__init__(wordWrap=True, textFormat=Qt.TextFormat.PlainText, indent=0)
        self.background = Background(self)
        self._workspace, self._state = workspace, state
        self._question: object = None
        for signal in (workspace.wells_changed, state.changed):
            signal.connect(self._refresh)
        self.hide()

    def _refresh(self) -> None:
        workspace, timeline = self._workspace, self._state.timeline
        study, well, field = workspace.study, workspace.selected, workspace.field
        if not (study and well and well.path and timeline and field and field.model):
            self.background.cancel()
            self._question = None
            self.hide()
            return
        moment = timeline.at_opening(well, study)
        if (question := (field, study, well, moment.day)) != self._question:
            self._question, job = question, partial(_measure, study, field.model, well, moment)
            # Why a well has no path is said beside this.
            self.background.follow(job, partial(self._show, well, moment), lambda _: self.hide())

    def _show(self, well: Well, moment: Moment, lengths: Lengths) -> None:
        whole, field = sum(lengths), self._workspace.field
        assert field is not None
        unit = field.reservoir.units.length
        parts = [
            f"{readable(round(length) or rounded(length))} {unit} {place}"
            for length, place in zip(lengths, _PLACES, strict=True)
            if length > _LEAST_SHARE * whole
        ]
        wanted = "oil" if "oil" in field.reservoir.phases else "gas"
        useful = getattr(lengths, wanted) if well.role == "producer" else whole - lengths.outside
        is_poor = useful < whole / 2
        day = f" on day {moment.day:,.0f}" if moment.day > field.first_day else ""
        aim = wanted if well.role == "producer" else "reservoir"
        verdict = f" Less than half of it is in the {aim}." if is_poor else ""
        set_role(self, "warning" if is_poor else "")
        show_text(self, f"{', '.join(parts)}{day}.{verdict}" if parts else "")
        self.setToolTip(
            tooltip("A cell counts for the fluid of which it holds most that can move.")
        )
