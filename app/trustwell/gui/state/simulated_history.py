"""The history of the deck that is shown, simulated once unless its restart files hold it."""

from functools import partial

from PySide6.QtCore import QObject, Signal

from trustwell.errors import TrustwellError
from trustwell.gui.kit.background_work import Background
from trustwell.gui.models.loaded_field import Field
from trustwell.gui.state.workspace import Workspace
from trustwell.reservoir.curves import Snapshots
from trustwell.simulators.history_maps import simulate_history, step_on


class SimulatedHistory(QObject):
    changed = Signal()

    def __init__(self, workspace: Workspace) -> None:
        super().__init__(workspace)
        self.maps: Snapshots | None = None
        self.busy = False
        self.background = Background(self)
        self._workspace = workspace
        self._field: Field | None = None

    def follow_field(self) -> None:
        if (field := self._workspace.field) is self._field:
            return
        self._field, self.maps, self.busy = field, None, False
        self.background.cancel()
        if field and field.model and field.end_of_history:
            self.busy = step_on(field.steps, field.end_of_history) is None
            if self.busy:
                job = partial(simulate_history, field.model)
                self.background.submit(job, self._take, self._fail)

    def _take(self, maps: Snapshots | None) -> None:
        self.maps, self.busy = maps, False
        self.changed.emit()

    def _fail(self, error: Exception) -> None:
        self._take(None)
        if isinstance(error, TrustwellError):
            error = TrustwellError(f"The history cannot be shown without restart files. {error}")
        self._workspace.failed.emit(error)
