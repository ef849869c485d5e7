"""The list of wells, and everything about the selected one."""

from PySide6.QtGui import QResizeEvent

from trustwell.gui.kit.editors import Choice
from trustwell.gui.kit.error_text import explain
from trustwell.gui.kit.forms import SectionForm
from trustwell.gui.kit.labels import plain_label, show_text
from trustwell.gui.kit.widgets import button, configured, row, stack
from trustwell.gui.models.number_entry import editable
from trustwell.gui.models.plan_edits import decides_anything, deck_targets, with_injected
from trustwell.gui.models.well_edits import why_fixed
from trustwell.gui.panels.connection_table import ConnectionTable
from trustwell.gui.panels.control_changes import ControlChanges, show_targets_of
from trustwell.gui.panels.drilling_forms import DrillingForm, PlatformForm
from trustwell.gui.panels.fluids_along_well import FluidsAlongWell
from trustwell.gui.panels.forecast_offer import ForecastOffer
from trustwell.gui.panels.form_page import Fold, Page
from trustwell.gui.panels.path_table import PathTable
from trustwell.gui.panels.varied_controls import VariedControls
from trustwell.gui.panels.well_list import WellList
from trustwell.gui.state.workspace import Workspace
from trustwell.gui.views.view_state import ViewState
from trustwell.study.control_keys import TARGETS, Vary
from trustwell.study.neighbours import usual_targets
from trustwell.study.schema import Limits, Study, Well

_NO_WELLS = (
    "No wells yet. Choose Producer or Injector in the toolbar, then drag on the map from heel to"
    " toe, or click for a vertical well."
)
_NONE_MOVES = (
    "Draw a new well with Producer or Injector in the toolbar, or select one of these to free it."
)
_BEHIND = (
    "Below is the well as drawn, grey on the map. To edit the run's, press Continue from here."
)
_EDITOR_ROWS = 19
"""The height that the list leaves to the selected well, in its own rows."""


class WellsPage(Page):
    def __init__(self, workspace: Workspace, state: ViewState) -> None:
        super().__init__(workspace)
        self._state, self._name = state, ""
        self.list = WellList(workspace)
        self.hint, self.problems = plain_label(role="hint"), plain_label(role="error")
        self.kept = plain_label("It follows the deck's schedule until you type here.", "hint")
        self.immovable = plain_label(role="hint")
        self.behind = plain_label(_BEHIND, "hint")
        self.identity = configured(SectionForm(Well, ("name",)), objectName="inline")
        self.role = Choice(("producer", "injector"))
        self.role.setAccessibleName("Role")
        self.role.box.setMinimumContentsLength(6)
        self.remove = button("Remove", "Take the well out of the study.", workspace.remove_selected)
        self.fluids = FluidsAlongWell(workspace, state)
        self.path = PathTable(workspace, state.holes)
        self.targets = SectionForm(Well, ("injects", *TARGETS, "vfp_table", "keeps_targets"))
        self.varied, self.forecast = VariedControls(workspace), ForecastOffer(workspace)
        self.changes = ControlChanges(workspace)
        self.completion = SectionForm(Well, ("opens", "group", "radius", "skin"))
        self.limits = SectionForm(Well, tuple(Limits.model_fields))
        self.drilling, self.platforms = DrillingForm(workspace), PlatformForm(workspace)
        self.platforms_fold = Fold("Platforms", self.platforms)
        self.well_forms = (
            self.identity,
            self.targets,
            self.completion,
            self.limits,
            self.varied.form,
            self.drilling.form,
        )
        self.connections = ConnectionTable(workspace)
        self.connections_fold = Fold("Connections", self.connections)
        heading = row(self.identity, self.role, self.remove)
        self.editor = stack(
            heading,
            self.problems,
            self.immovable,
            self.fluids,
            self.path,
            Fold("Rates and pressure", self.kept, self.targets, unfolded=True),
            Fold("What the search decides", self.varied),
            Fold("Drilling and perforations", self.drilling),
            self.connections_fold,
            Fold("Later control changes", self.changes),
            Fold("Opening, group and bore", self.completion),
            Fold("Limits of its own", self.limits),
        )
        self.fill(
            self.forecast, self.list, self.hint, self.behind, self.editor, self.platforms_fold
        )
        self.lockable = heading, self.path, self.changes, self.varied, *self.well_forms[1:]

        for form in self.well_forms:
            form.edited.connect(self._take_well)
        self.role.committed.connect(self._change_role)
        workspace.selection_changed.connect(self.refresh)
        workspace.field_changed.connect(self.refresh)
        workspace.checks_changed.connect(self._show_checks)
        state.changed.connect(self._follow_front)

    def resizeEvent(self, event: QResizeEvent) -> None:
        super().resizeEvent(event)
        rows = self.height() // self.list.verticalHeader().defaultSectionSize()
        self.list.limit_rows(max(rows - _EDITOR_ROWS, 5))

    def show_study(self, study: Study) -> None:
        wells, well = self.workspace.wells, self.workspace.selected
        self.list.refresh()
        hint = "" if well else "Select a well to edit it."
        self.forecast.show_study(study)
        if not decides_anything(study):
            hint = _NONE_MOVES if wells else _NO_WELLS
        show_text(self.hint, hint)
        self.editor.setVisible(well is not None)
        self.platforms_fold.setVisible(bool(study.platforms))
        self.platforms.show_study(study)
        if well is None:
            return
        if well.name != self._name:
            self._name = well.name
            self.forget_refused()
        for form in self.well_forms:
            form.set_section(well)
        show_targets_of(self.targets, well, self.workspace)
        self.varied.show_well(well)
        self.drilling.show_well(study, well)
        self.role.set_value(well.role)
        show_text(self.immovable, self.workspace.why_immovable(well))
        self.changes.refresh()
        in_deck = self.workspace.in_deck(well)
        self.targets.show_field("keeps_targets", in_deck and well.has_targets)
        self._show_kept(self._deck_targets(well))
        self.identity.setEnabled(self.workspace.in_study(well))
        self.role.setEnabled(not in_deck)
        self.remove.setText("Reset" if in_deck else "Remove")
        self.remove.setEnabled(self.workspace.in_study(well))
        self.lock()
        self._show_checks()

    def lock(self) -> None:
        well = self.workspace.selected
        for widget in self.lockable:
            widget.setEnabled(well is not None and self.workspace.may_control(well))
        self.forecast.setEnabled(self.workspace.editable)
        self.platforms.setEnabled(self.workspace.editable)
        for widget in (self.path, self.drilling):
            widget.setEnabled(well is not None and self.workspace.may_edit(well))

    def _deck_targets(self, well: Well) -> dict[str, float] | None:
        """None unless the well keeps the deck's controls."""
        study, field = self.workspace.study, self.workspace.field
        if not (study and field) or well.has_targets or not self.workspace.in_deck(well):
            return None
        return deck_targets(study, field, well)

    def _show_kept(self, targets: dict[str, float] | None) -> None:
        self.kept.setVisible(targets is not None)
        for key in TARGETS:
            known = targets and key in targets and f"{editable(targets[key])} in the deck"
            self.targets.show_hint(key, known or ("as in the deck" if targets == {} else ""))

    def _follow_front(self) -> None:
        self.behind.setVisible(self._state.view.run_shown)

    def _show_checks(self) -> None:
        checks, well = self.workspace.checks, self.workspace.selected
        messages = [*checks.messages(well.name), checks.problem, why_fixed(well)] if well else []
        show_text(self.problems, "\n".join(filter(None, dict.fromkeys(messages))))
        count = "" if checks.connections is None else f" ({len(checks.connections)} cells)"
        self.connections_fold.heading.setText(f"Connections{count.replace('(1 cells', '(1 cell')}")

    def _take_well(self, well: Well) -> None:
        if before := self.workspace.selected:
            if well.has_targets and (kept := self._deck_targets(before)):
                # What stood in grey beside it stays, where a rate would lift the deck's unseen.
                well = well.changed(**{k: v for k, v in kept.items() if getattr(well, k) is None})
            if well.injects != before.injects:
                well = with_injected(well)
            try:
                self.workspace.edit_well(well, f"change of {before.name}", replacing=before.name)
            except ValueError as error:
                self.identity.section = before
                self.identity.show_error("name", explain(error))

    def _change_role(self) -> None:
        study, field, well = self.workspace.study, self.workspace.field, self.workspace.selected
        if study and field and field.model and well and (role := self.role.value()) != well.role:
            targets = usual_targets(study, field.model, well.model_copy(update={"role": role}))
            cleared = dict.fromkeys(("injects", "thp", "vfp_table")) | {
                "controls": (),
                "vary_from": (),
            }
            changed = well.changed(
                role=role, vary=Vary(opens=well.vary.opens), **cleared, **targets
            )
            self.workspace.edit_well(changed, "change of role")
