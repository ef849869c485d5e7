"""The holes of the wells in front, which are the study's or a run's, and where they are open."""

from contextlib import suppress
from functools import partial
from threading import Event

from PySide6.QtCore import QObject, Signal

from trustwell.arrays import Floats
from trustwell.errors import InputError
from trustwell.gui.kit.background_work import Background
from trustwell.gui.models.well_shapes import Shape, WellShapes, is_shaped
from trustwell.gui.state.workspace import Workspace
from trustwell.reservoir.crossings import Stretch
from trustwell.simulators.opening import Model
from trustwell.study.case import Case
from trustwell.study.schema import Study, Well


def _open_stretches(study: Study, model: Model, cancel: Event) -> dict[str, list[Stretch]]:
    case, found = Case(study, (model,)), {}
    for well in (well for well in study.wells if well.path and is_shaped(well)):
        with suppress(InputError):  # The well's checks say why.
            found[well.name] = [] if cancel.is_set() else case.open_stretches(well)
    return found


class ShownHoles(QObject):
    """Curves are worked out at once. Open stretches follow, as they may need the history run."""

    changed = Signal()

    def __init__(self, workspace: Workspace) -> None:
        super().__init__(workspace)
        self.background = Background(self)
        self.stretches: dict[str, list[Stretch]] = {}
        self._workspace = workspace
        self._shapes: WellShapes | None = None
        self._run: Study | None = None
        self._asked: tuple[Study | None, Model | None] = None, None
        workspace.wells_changed.connect(self._ask)

    @property
    def study(self) -> Study | None:
        """The one in front."""
        return self._run or self._workspace.study

    def show_run(self, study: Study | None) -> None:
        if study is not self._run:
            self._run, self.stretches = study, {}
            self._ask()

    def as_drawn(self, well: Well) -> Shape:
        return self._of(self._workspace.study, well)

    def in_front(self, well: Well) -> Shape:
        if (own := self.front_well(well)) is well:
            return self.as_drawn(well)
        return self._of(self._run, own)

    def front_well(self, well: Well) -> Well:
        wells = self._run.wells if self._run else ()
        return next((each for each in wells if each.name == well.name and each.path), well)

    def opened(self, well: Well) -> list[Floats]:
        """The points (m, 3) of each open stretch of the well in front."""
        if (hole := self.in_front(well).hole) is None:
            return []
        return [hole.between(*stretch) for stretch in self.stretches.get(well.name, ())]

    def _of(self, study: Study | None, well: Well) -> Shape:
        field = self._workspace.field
        assert field is not None
        if self._shapes is None or self._shapes.field is not field:
            self._shapes = WellShapes(field)
        return self._shapes.of(study, well)

    def _ask(self) -> None:
        study, field = self.study, self._workspace.field
        model = field.model if field else None
        if study is self._asked[0] and model is self._asked[1]:
            return
        self._asked = study, model
        if study and model and any(map(is_shaped, study.wells)):
            job = partial(_open_stretches, study, model)
            self.background.follow(job, self._take, lambda _: self._take({}))
        else:
            self.background.cancel()
            self.stretches = {}

    def _take(self, stretches: dict[str, list[Stretch]]) -> None:
        self.stretches = stretches
        self.changed.emit()
