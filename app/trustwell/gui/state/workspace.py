"""What is open, and what is selected in it. Widgets talk to this, not to each other."""

from collections.abc import Callable
from functools import partial
from pathlib import Path

from PySide6.QtCore import QObject, Signal

from trustwell.deck.immovable_wells import immovable_wells
from trustwell.gui.kit.background_work import Background
from trustwell.gui.models.document import Document
from trustwell.gui.models.file_opening import Opened, open_fields
from trustwell.gui.models.loaded_field import Field
from trustwell.gui.models.well_checks import Checks, check
from trustwell.gui.models.well_edits import (
    as_stored,
    shown_wells,
    why_fixed,
    with_well,
    without_well,
)
from trustwell.reservoir.units import Units
from trustwell.study.coordinates import Frame, frame_of
from trustwell.study.past import has_past
from trustwell.study.schema import Study, Well


class Workspace(QObject):
    replaced = Signal()
    """Something else was opened."""
    field_changed = Signal()
    reloaded = Signal()
    """The decks were read again."""
    study_changed = Signal()
    """An edit was made, undone or redone."""
    wells_changed = Signal()
    """Wells or areas may look different, if only for the length of a drag."""
    selection_changed = Signal()
    checks_changed = Signal()
    status_changed = Signal()
    """The study was saved, locked or unlocked."""
    failed = Signal(object)

    def __init__(self, parent: QObject | None = None) -> None:
        super().__init__(parent)
        self.opened: Opened | None = None
        self.fields: tuple[Field, ...] = ()
        self.realization = 0
        self.checks = Checks()
        self._selected: str | None = None
        self._wells: tuple[Well, ...] = ()
        self._wells_of: tuple[Study | None, Field | None] = None, None
        self._locked = False
        self._preview: Study | None = None
        self._decks: tuple[Path, ...] = ()
        self._checking, self._loading = Background(self), Background(self)

    @property
    def document(self) -> Document | None:
        return self.opened.document if self.opened else None

    @property
    def study(self) -> Study | None:
        """As it is shown, which in a drag is not yet what the document holds."""
        return self._preview or (self.document.study if self.document else None)

    @property
    def field(self) -> Field | None:
        return self.fields[self.realization] if self.fields else None

    @property
    def units(self) -> Units | None:
        return self.field.reservoir.units if self.field else None

    @property
    def frame(self) -> Frame:
        """Between the study's coordinates, which the forms show, and the views' own: the grid's."""
        return frame_of(self.study, self.field.grid) if self.study and self.field else Frame()

    @property
    def editable(self) -> bool:
        return self.document is not None and not self._locked

    @property
    def dragging(self) -> bool:
        return self._preview is not None

    @property
    def wells(self) -> tuple[Well, ...]:
        """The deck's, with the study's in the place of their namesakes, and then the new ones."""
        study, field = self.study, self.field
        if self._wells_of[0] is not study or self._wells_of[1] is not field:
            self._wells_of, self._wells = (study, field), shown_wells(study, field)
        return self._wells

    @property
    def selected(self) -> Well | None:
        return next((well for well in self.wells if well.name == self._selected), None)

    def may_edit(self, well: Well) -> bool:
        """Its path too."""
        return self.may_control(well) and not self.why_immovable(well)

    def may_control(self, well: Well) -> bool:
        return self.editable and not why_fixed(well)

    def why_immovable(self, well: Well) -> str:
        model = self.field.model if self.field else None
        kind = immovable_wells(model.deck).get(well.name.upper()) if model else None
        if kind:
            return f"{well.name} is {kind}, so it cannot move. Its controls can change."
        study = self.study
        # A study that moves it all the same must stay open to mending.
        if study and model and has_past(well.name, study, model.deck) and not well.optimize:
            return (
                f"{well.name} has a history, so it cannot move, and its controls change with the"
                " forecast. For hindsight, set Forecast from to 0 on the Study tab."
            )
        return ""

    def in_study(self, well: Well) -> bool:
        return self.study is not None and well.name in self.study.paths

    def in_deck(self, well: Well) -> bool:
        in_deck = self.field.deck_wells if self.field else ()
        return any(each.name.upper() == well.name.upper() for each in in_deck)

    def unchanged(self) -> Callable[[], bool]:
        """Tells later whether the study and its decks are still what they are now."""
        fields, study = self.fields, self.document and self.document.study
        return lambda: self.fields is fields and (self.document and self.document.study) is study

    def replace(self, opened: Opened) -> None:
        self._loading.cancel()
        self._checking.cancel()
        self.opened, self.fields, self.realization = opened, opened.fields, 0
        self._preview, self.checks = None, Checks()
        self._decks = self.study.decks if self.study else ()
        self._selected = next((well.name for well in self.wells if well.optimize), None)
        for signal in (self.replaced, self.field_changed, self.selection_changed):
            signal.emit()
        self._announce_edit()

    def edit(self, study: Study, name: str, select: str | None = None) -> None:
        if self.document is None or self._locked:
            return
        self._preview = None
        self.document.edit(study, name)
        if select is not None:
            self._selected = select
            self.selection_changed.emit()
        self._announce_edit()

    def edit_section(self, key: str, section: object) -> None:
        if self.study:
            self.edit(self.study.changed(**{key: section}), f"change of {key.replace('_', ' ')}")

    def edit_well(self, well: Well, name: str, replacing: str | None = None) -> None:
        if self.study and self.field:
            well = as_stored(well, self.study, self.field)
            self.edit(with_well(self.study, well, replacing), name, select=well.name)

    def remove_selected(self) -> None:
        if self.study and (well := self.selected):
            self.edit(without_well(self.study, well.name), f"removal of {well.name}")

    def preview(self, study: Study | None) -> None:
        self._preview = study
        self._announce_wells()

    def undo(self) -> None:
        if self.document and self.editable:
            self.document.undo()
            self._announce_edit()

    def redo(self) -> None:
        if self.document and self.editable:
            self.document.redo()
            self._announce_edit()

    def select(self, name: str | None) -> None:
        if name != self._selected:
            self._selected = name
            self.checks = Checks(self.checks.violations)
            self.selection_changed.emit()
            self._announce_wells()

    def show_realization(self, index: int) -> None:
        self.realization = index
        self.field_changed.emit()
        self._announce_wells()

    def reload(self) -> None:
        if self.study:
            self._decks = self.study.decks
            load = partial(open_fields, self.study)
            self._loading.submit(load, self._take_fields, self.failed.emit)

    def lock(self, locked: bool) -> None:
        self._locked = locked
        self.status_changed.emit()

    def shutdown(self) -> None:
        self._checking.shutdown()
        self._loading.shutdown()

    def _announce_edit(self) -> None:
        if self.study and self.study.decks != self._decks:
            self.reload()
        self.study_changed.emit()
        self.status_changed.emit()
        self._announce_wells()

    def _take_fields(self, fields: tuple[Field, ...]) -> None:
        self.fields = fields
        self.show_realization(0)
        self.reloaded.emit()

    def _announce_wells(self) -> None:
        self.wells_changed.emit()
        study, model, well = self.study, self.field and self.field.model, self.selected
        if study and model:
            self._checking.follow(
                lambda _: check(study, model, well), self._take_checks, self.failed.emit
            )

    def _take_checks(self, checks: Checks) -> None:
        self.checks = checks
        self.checks_changed.emit()
