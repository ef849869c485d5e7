"""The deck, its realizations, how long it is simulated and by what."""

from pathlib import Path

from PySide6.QtWidgets import QFileDialog

from trustwell.gui.kit.forms import SectionForm
from trustwell.gui.kit.labels import plain_label, tooltip
from trustwell.gui.kit.widgets import button, row
from trustwell.gui.models.defaults import duration
from trustwell.gui.models.number_entry import readable
from trustwell.gui.panels.form_page import Page
from trustwell.gui.panels.small_tables import SmallTable
from trustwell.gui.state.workspace import Workspace
from trustwell.study.schema import Study
from trustwell.study.timetable import forecast_day

DECK_FILES = "Decks (*.DATA *.data);;All files (*)"


class SimulationPage(Page):
    def __init__(self, workspace: Workspace) -> None:
        super().__init__(workspace)
        self.general = SectionForm(Study, ("title", "simulator", "adapt_deck", "undrilled"))
        self.schedule, self.builtin = self.form_for("schedule"), self.form_for("builtin")
        self.period, self.deck = plain_label(role="hint"), plain_label()
        self.realizations = SmallTable("Realizations", most_rows=6)
        self.realizations.setEditTriggers(self.realizations.EditTrigger.NoEditTriggers)
        self.add = button(
            "Add decks…", Study.model_fields["realizations"].description or "", self._add
        )
        self.remove = button("Remove", "Remove the selected realization.", self._remove)
        self.fill(
            self.general,
            self.builtin,
            plain_label("Schedule", "heading"),
            self.schedule,
            self.period,
            plain_label("Deck", "heading"),
            self.deck,
            button("Change deck…", "Try these wells and settings on another deck.", self._change),
            plain_label("Realizations", "heading"),
            plain_label("Optimize for several equally likely versions of the deck.", "hint"),
            self.realizations,
            row(self.add, self.remove),
        )
        self.general.edited.connect(lambda study: workspace.edit(study, "change of the study"))
        workspace.field_changed.connect(self.refresh)

    def show_study(self, study: Study) -> None:
        field = self.workspace.field
        assert field is not None and field.model is not None
        self.general.set_section(study)
        deck = field.model.deck
        period = f"{readable(duration(study, field))} days from {deck.start:%Y-%m-%d}"
        if (day := forecast_day(study, deck)) > deck.first_day:
            period += f"; the first {readable(day)} stay as the deck has them"
        self.period.setText(period)
        self.deck.setText("\n".join([study.deck.name, field.description, *field.model.notes]))
        self.deck.setToolTip(tooltip(str(study.deck)))
        names = [(f"{n}.  {p.parent.name}/{p.name}",) for n, p in enumerate(study.realizations, 1)]
        self.realizations.show_rows(("Deck",), names)
        self.realizations.setVisible(bool(names))
        self.remove.setEnabled(bool(names))

    def _change(self) -> None:
        if study := self.workspace.study:
            name, _ = QFileDialog.getOpenFileName(self, "Deck", str(study.deck.parent), DECK_FILES)
            if name:
                self.workspace.edit(study.changed(deck=name, realizations=()), "change of deck")

    def _add(self) -> None:
        if study := self.workspace.study:
            folder = str(study.deck.parent)
            names, _ = QFileDialog.getOpenFileNames(self, "Realizations", folder, DECK_FILES)
            if names:
                decks = dict.fromkeys([*study.decks, *map(Path, names)])
                self.workspace.edit_section("realizations", list(decks))

    def _remove(self) -> None:
        if study := self.workspace.study:
            decks = list(study.realizations)
            del decks[self.realizations.currentRow()]
            self.workspace.edit_section("realizations", [] if decks == [study.deck] else decks)
