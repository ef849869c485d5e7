"""What a placement is judged by."""

from PySide6.QtWidgets import QCheckBox

from trustwell.gui.kit.editors import read_number
from trustwell.gui.kit.error_text import explain
from trustwell.gui.kit.forms import SectionForm
from trustwell.gui.kit.labels import plain_label, show_text
from trustwell.gui.kit.widgets import stack
from trustwell.gui.models.defaults import usual_economics
from trustwell.gui.models.number_entry import editable
from trustwell.gui.panels.form_page import Page
from trustwell.gui.panels.small_tables import PairsTable
from trustwell.gui.state.workspace import Workspace
from trustwell.study.objective_defaults import usual_weights
from trustwell.study.schema import Economics, Objective, Study

_VECTORS = (
    "Type a vector in the empty row, or clear its name to remove it. FOPT is the field's total oil"
    " at the end, WOPT:PROD1 one well's, and FOPT@365 the value on day 365."
)
_BY_DATE = "A price or cost may change by date or day, as in 2030-01-01 = 440; 2033-01-01 = 380."


class ObjectivePage(Page):
    def __init__(self, workspace: Workspace) -> None:
        super().__init__(workspace)
        self.sense = self.form_for("objective", ("sense",))
        self.weights = PairsTable("Weights", ("Summary vector", "Weight"))
        self.error = plain_label(role="error")
        self.use_npv = QCheckBox("Net present value")
        self.use_npv.setToolTip("Discounted income less costs, added to the weighted sum, if any.")
        self.economics = SectionForm(Economics)
        self.by_date = plain_label(_BY_DATE, "hint")
        self.risk = self.form_for("objective", ("risk", "level", "min_realizations"))
        self.across = stack(plain_label("Across the realizations", "heading"), self.risk)
        self.fill(
            self.sense,
            plain_label("Weighted sum", "heading"),
            self.weights,
            self.error,
            plain_label(_VECTORS, "hint"),
            plain_label("Economics", "heading"),
            self.use_npv,
            self.economics,
            self.by_date,
            self.across,
        )
        self.weights.edited.connect(self._take_weights)
        self.use_npv.clicked.connect(self._switch_npv)
        self.economics.edited.connect(lambda npv: self._change(npv=npv))

    def show_study(self, study: Study) -> None:
        objective = study.objective
        is_usual = objective.weights is None and objective.npv is None
        terms = self._usual_weights() if is_usual else objective.terms
        self.weights.show_pairs({key: editable(value) for key, value in terms.items()})
        show_text(self.error, "")
        self.use_npv.setChecked(objective.npv is not None)
        self.economics.setVisible(objective.npv is not None)
        self.by_date.setVisible(objective.npv is not None)
        self.economics.set_section(objective.npv or Economics())
        self.across.setVisible(len(study.decks) > 1)
        self.risk.show_field("level", objective.risk != "mean")

    def _take_weights(self, pairs: list[tuple[str, str]]) -> None:
        try:
            if len({name.upper() for name, _ in pairs}) < len(pairs):
                raise ValueError("A vector is named twice.")
            self._change(weights={name: read_number(text or "1") for name, text in pairs})
        except ValueError as error:
            show_text(self.error, explain(error))

    def _switch_npv(self, wanted: bool) -> None:
        """Money takes the place of the usual volumes, but not of weights that the user chose."""
        objective, field = self.sense.section, self.workspace.field
        usual = objective.weights in (None, {}, self._usual_weights())
        npv = usual_economics(field.model) if wanted and field and field.model else None
        self._change(npv=npv, weights=None if usual else objective.weights)

    def _usual_weights(self) -> dict[str, float]:
        field = self.workspace.field
        return usual_weights(field.model) if field and field.model else Objective().terms

    def _change(self, **changes: object) -> None:
        self.workspace.edit_section("objective", self.sense.section.changed(**changes))
