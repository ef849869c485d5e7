"""Works out the map of where to drill while it is shown, and keeps the last one."""

from functools import partial
from typing import Any

from PySide6.QtCore import QObject, QTimer, Signal

from trustwell.deck.schedule.control_records import Role
from trustwell.gui.kit.background_work import Background
from trustwell.gui.models.well_edits import with_well
from trustwell.gui.state.workspace import Workspace
from trustwell.runs.drilling_map import DrillingMap, where_to_drill

_REDRAW_MS = 400
_NO_BEARING: dict[str, Any] = {
    **dict.fromkeys(("title", "optimizer", "simulator", "builtin"), True),
    "wells": {"__all__": {"optimize", "free"}},
}


class WhereToDrill(QObject):
    changed = Signal()
    failed = Signal(object)

    def __init__(self, workspace: Workspace) -> None:
        super().__init__(workspace)
        self.map: DrillingMap | None = None
        self.background = Background(self)
        self._workspace = workspace
        self._question: object = None
        self._is_whole = False
        self._latest: list[DrillingMap] = []
        self._watch = QTimer(self, interval=_REDRAW_MS)
        self._watch.timeout.connect(self._take_latest)

    def work_out(self, role: Role) -> None:
        """Unless that is done or under way for the study as it stands."""
        document = self._workspace.document
        if document is None:
            return
        question = role, self._workspace.fields, document.study.model_dump(exclude=_NO_BEARING)
        if question != self._question:
            self._question, self._is_whole, self._latest, self.map = question, False, [], None
            job = partial(where_to_drill, document.study, role, on_progress=self._latest.append)
            self.background.submit(lambda cancel: job(cancel=cancel), self._finish, self._fail)
            self._watch.start()

    def stop(self) -> None:
        if self._question and not self._is_whole:
            self._question = None
            self._watch.stop()
            self.background.cancel()

    def drill(self, x: float, y: float) -> None:
        """Add the well that the map stands for."""
        if self.map and (study := self._workspace.study):
            well = self.map.sites.well_at(x, y)
            self._workspace.edit(with_well(study, well), f"new well {well.name}", select=well.name)

    def _take_latest(self) -> None:
        if self._latest and self._latest[-1] is not self.map:
            self.map = self._latest[-1]
            self.changed.emit()

    def _finish(self, whole: DrillingMap) -> None:
        self._watch.stop()
        self.map, self._is_whole = whole, True
        self.changed.emit()

    def _fail(self, error: Exception) -> None:
        self.stop()
        self.failed.emit(error)
