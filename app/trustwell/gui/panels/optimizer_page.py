"""The trust-region method's settings, the usual ones first."""

from trustwell.gui.kit.labels import plain_label
from trustwell.gui.panels.form_page import Fold, Page
from trustwell.gui.state.workspace import Workspace
from trustwell.reporting.names_and_units import simulator_name
from trustwell.reporting.number_format import duration
from trustwell.runs.evaluation import Evaluation
from trustwell.study.schema import Optimizer, Study

_USUAL = ("method", "step", "max_simulations", "initial_radius", "min_radius", "explore")


class OptimizerPage(Page):
    def __init__(self, workspace: Workspace) -> None:
        super().__init__(workspace)
        self.usual = self.form_for("optimizer", _USUAL)
        self.others = self.form_for(
            "optimizer", [key for key in Optimizer.model_fields if key not in _USUAL]
        )
        self.estimate = plain_label(role="hint")
        self._evaluation: Evaluation | None = None
        self.fill(self.usual, self.estimate, Fold("Fine tuning", self.others))

    def show_evaluation(self, evaluation: Evaluation | None) -> None:
        self._evaluation = evaluation
        if self.workspace.study:
            self.show_study(self.workspace.study)

    def show_study(self, study: Study) -> None:
        classic = study.optimizer.method == "classic"
        self.usual.show_field("step", classic)
        self.usual.show_field("explore", not classic)
        self.others.show_field("pivot_threshold", classic)
        if (last := self._evaluation) is None:
            self.estimate.setText("Press Simulate to learn how long a run will take.")
        else:
            budget = study.optimizer.max_simulations
            self.estimate.setText(
                f"One simulation took {duration(last.seconds)} on {simulator_name(last.simulator)}:"
                f" about {duration(budget * last.seconds)} for {budget:,} on one core."
            )
