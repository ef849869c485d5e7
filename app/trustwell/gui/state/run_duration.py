"""How long a run of the study as it stands would take."""

from functools import partial
from threading import Event

from PySide6.QtCore import QObject, Signal

from trustwell.gui.kit.background_work import Background
from trustwell.gui.state.workspace import Workspace
from trustwell.runs.duration import Duration, estimate_duration
from trustwell.study.schema import Study


def _estimate(study: Study, cancel: Event) -> Duration:
    """A deck that needs adapting runs only once that is agreed."""
    return estimate_duration(study.changed(adapt_deck=True))


class RunDuration(QObject):
    changed = Signal(object)
    """A Duration; None if nothing may vary, or the study is at fault."""

    def __init__(self, workspace: Workspace) -> None:
        super().__init__(workspace)
        self.expected: Duration | None = None
        self.background = Background(self)
        self._workspace = workspace
        workspace.study_changed.connect(self.refresh)

    def refresh(self) -> None:
        study = self._workspace.study
        if study and any(well.optimize or well.optional or well.vary for well in study.wells):
            self.background.submit(partial(_estimate, study), self._take, self._fail)
        else:
            self.background.cancel()
            self._take(None)

    def _take(self, expected: Duration | None) -> None:
        self.expected = expected
        self.changed.emit(expected)

    def _fail(self, error: Exception) -> None:
        """Run will say what is wrong."""
        self._take(None)
