"""The selected well's later changes of rates and pressure."""

from datetime import date

from PySide6.QtWidgets import QVBoxLayout, QWidget

from trustwell.deck.wells import namesake
from trustwell.gui.kit.editors import SteadyComboBox
from trustwell.gui.kit.error_text import explain
from trustwell.gui.kit.forms import SectionForm
from trustwell.gui.kit.widgets import button, row
from trustwell.gui.models.defaults import duration
from trustwell.gui.models.number_entry import editable
from trustwell.gui.state.workspace import Workspace
from trustwell.study.control_keys import TARGETS
from trustwell.study.neighbours import usual_targets
from trustwell.study.schema import ControlChange, Well
from trustwell.study.timetable import day_of, forecast_day

_TABLES = {"producer": "VFPPROD", "injector": "VFPINJ"}


def show_targets_of(form: SectionForm, well: Well, workspace: Workspace) -> None:
    """Those that the well's role and the deck allow, and any that are set."""
    field, produces = workspace.field, well.role == "producer"
    has_gas = field is not None and "gas" in field.reservoir.phases
    has_tables = bool(field and field.model and field.model.deck.find(_TABLES[well.role]))
    allowed = {
        **dict.fromkeys(("oil_rate", "liquid_rate"), produces),
        **dict.fromkeys(("thp", "vfp_table"), has_tables),
        "gas_rate": has_gas,
        "injects": has_gas and not produces,
    }
    for key in allowed.keys() & form.editors.keys():
        form.show_field(key, allowed[key] or getattr(form.section, key) is not None)


def _title(change: ControlChange) -> str:
    return str(change.day) if isinstance(change.day, date) else f"Day {editable(change.day)}"


class ControlChanges(QWidget):
    def __init__(self, workspace: Workspace) -> None:
        super().__init__()
        self._workspace = workspace
        self.choice = SteadyComboBox()
        self.choice.setAccessibleName("Control change")
        self.choice.setPlaceholderText("None")
        self.add = button(
            "Add", "From a day on, give the well other targets, or shut it.", self._add
        )
        self.remove = button("Remove", "Remove this change.", self._remove)
        self.form = SectionForm(ControlChange, ("day", "shut", "reopen", *TARGETS))
        layout = QVBoxLayout(self)
        layout.setContentsMargins(0, 0, 0, 0)
        layout.addWidget(row(self.choice, self.add, self.remove))
        layout.addWidget(self.form)
        self.choice.activated.connect(lambda: self.form.forget_refused())
        self.choice.activated.connect(self.refresh)
        self.form.edited.connect(self._replace)

    def refresh(self) -> None:
        well, index = self._workspace.selected, max(self.choice.currentIndex(), 0)
        changes = well.controls if well else ()
        self.choice.clear()
        self.choice.addItems([_title(change) for change in changes])
        self.choice.setCurrentIndex(min(index, len(changes) - 1))
        self.form.setVisible(bool(changes))
        self.remove.setEnabled(bool(changes))
        if well and changes:
            self.form.set_section(changes[self.choice.currentIndex()])
            show_targets_of(self.form, well, self._workspace)
            field = self._workspace.field
            is_own = bool(field and field.model and namesake(well.name, field.model.deck))
            self.form.show_field("reopen", is_own or any(each.reopen for each in changes))

    def _others(self, well: Well) -> list[ControlChange]:
        return [c for index, c in enumerate(well.controls) if index != self.choice.currentIndex()]

    def _add(self) -> None:
        study, field, well = self._workspace.study, self._workspace.field, self._workspace.selected
        if study and field and field.model and well:
            latest = well.controls[-1] if well.controls else well
            day = day_of(well.controls[-1].day, field.model.deck) if well.controls else 0
            targets = {key: getattr(latest, key) for key in TARGETS}
            if not latest.has_targets:
                targets = usual_targets(study, field.model, well)
            day = max(day, forecast_day(study, field.model.deck))
            day = max(round((day + duration(study, field)) / 2), day + 1)
            change = ControlChange.model_validate({"day": day, **targets})
            self._set(well, list(well.controls), change)

    def _remove(self) -> None:
        if well := self._workspace.selected:
            self.form.forget_refused()
            changed = well.changed(controls=self._others(well))
            self._workspace.edit_well(changed, "removal of a control change")

    def _replace(self, change: ControlChange) -> None:
        if well := self._workspace.selected:
            try:
                self._set(well, self._others(well), change)
            except ValueError as error:
                self.form.show_error("day", explain(error))

    def _set(self, well: Well, others: list[ControlChange], change: ControlChange) -> None:
        changes, field = [*others, change], self._workspace.field
        if field and (model := field.model):
            changes.sort(key=lambda each: day_of(each.day, model.deck))
        self._workspace.edit_well(well.changed(controls=changes), "control change")
        self.choice.setCurrentIndex(changes.index(change))
        self.refresh()
