"""The trust-region method's settings, the usual ones first."""

from trustwell.gui.panels.page import Fold, Page
from trustwell.gui.workspace import Workspace
from trustwell.study.model import Optimizer, Study

_USUAL = ("method", "step", "max_simulations", "initial_radius", "min_radius", "explore")


class OptimizerPage(Page):
    def __init__(self, workspace: Workspace) -> None:
        super().__init__(workspace)
        self.usual = self.form_for("optimizer", _USUAL)
        self.others = self.form_for(
            "optimizer", [key for key in Optimizer.model_fields if key not in _USUAL]
        )
        self.fill(self.usual, Fold("Fine tuning", self.others, unfolded=True))

    def show_study(self, study: Study) -> None:
        classic = study.optimizer.method == "classic"
        self.usual.show_field("step", classic)
        self.others.show_field("pivot_threshold", classic)
