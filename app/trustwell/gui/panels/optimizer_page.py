"""The trust-region method's settings, the usual ones first."""

from trustwell.gui.kit.labels import plain_label, show_text
from trustwell.gui.panels.form_page import Fold, Page
from trustwell.gui.state.workspace import Workspace
from trustwell.runs.duration import Duration
from trustwell.study.schema import Optimizer, Study

_USUAL = (
    "method",
    "step",
    "max_simulations",
    "max_minutes",
    "initial_radius",
    "min_radius",
    "explore",
)


class OptimizerPage(Page):
    def __init__(self, workspace: Workspace) -> None:
        super().__init__(workspace)
        self.usual = self.form_for("optimizer", _USUAL)
        self.others = self.form_for(
            "optimizer", [key for key in Optimizer.model_fields if key not in _USUAL]
        )
        self.estimate = plain_label(role="hint")
        self.fill(self.usual, self.estimate, Fold("Fine tuning", self.others))

    def show_duration(self, expected: Duration | None) -> None:
        text = ""
        if expected:
            text = f"A run takes {expected.text}, verification included."
            text += "" if expected.is_limit else " That is a guess from the size of the deck."
        show_text(self.estimate, text)

    def show_study(self, study: Study) -> None:
        classic = study.optimizer.method == "classic"
        self.usual.show_field("step", classic)
        self.usual.show_field("explore", not classic)
        self.others.show_field("pivot_threshold", classic)
