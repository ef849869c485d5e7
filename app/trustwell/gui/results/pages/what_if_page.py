"""The wells as they are drawn now, against how they were before the last change."""

import math
from typing import TYPE_CHECKING

from PySide6.QtGui import QResizeEvent, QShowEvent

from trustwell.gui.results.pages.curves_view import CurvesView
from trustwell.gui.results.pages.tab_base import ResultsTab
from trustwell.gui.results.pages.text_view import TextView
from trustwell.gui.results.run_session import RunSession
from trustwell.reporting import markup
from trustwell.reporting.charts.axes import Axis
from trustwell.reporting.charts.production_charts import Forecast
from trustwell.reporting.names_and_units import (
    labelled,
    objective_formula,
    objective_unit,
    simulator_name,
    vector_unit,
)
from trustwell.reporting.number_format import change, duration, figure
from trustwell.reporting.run_summary import TOTALS
from trustwell.reservoir.curves import mean_total
from trustwell.reservoir.units import Units
from trustwell.runs.events import Notice
from trustwell.study.schema import Study

if TYPE_CHECKING:
    from trustwell.runs.evaluation import Evaluation

_IDLE = "Press Simulate to see what the wells give as they are drawn, or Run to optimize them."


class WhatIfPage(ResultsTab):
    hint = _IDLE

    def __init__(self, session: RunSession) -> None:
        super().__init__(session)
        self._evaluations: list[Evaluation] = []
        self._settled: dict[tuple[str, bool, int], list[Evaluation]] = {}
        """The last two that differ, of each model: figures compare with their own kind."""
        self._is_simulating = False
        self._units: Units | None = None
        self._study: Study | None = None
        self.text = TextView("The wells as drawn", 56)
        self.curves = CurvesView(), CurvesView(quantity=1)
        self.add(self.text, 0)
        for view in self.curves:
            self.add(view, 1)

    def is_empty(self) -> bool:
        return not self._evaluations

    def show_evaluation(
        self, evaluation: "Evaluation | None", units: Units | None, study: Study | None
    ) -> None:
        if evaluation and study:
            self.remember(evaluation, study)
        self.show_preview(evaluation, units, study)

    def show_preview(
        self, evaluation: "Evaluation | None", units: Units | None, study: Study | None
    ) -> None:
        """Against the wells as they were before the drag or the edit."""
        self._follow_aim(study)
        self._units = units
        self._evaluations = [*self._before(evaluation), evaluation] if evaluation else []
        self.text.fade(False)
        if self.isVisible():
            self._draw()

    def remember(self, evaluation: "Evaluation", study: Study) -> None:
        self._follow_aim(study)
        kind = evaluation.simulator, evaluation.estimate, len(evaluation.objectives)
        self._settled[kind] = [*self._before(evaluation), evaluation]

    def forget(self) -> None:
        self._settled = {}

    def show_simulating(self, busy: bool) -> None:
        self.hint, self._is_simulating = "Simulating…" if busy else _IDLE, busy
        self.text.fade(busy)
        if self.isVisible() and self._stands_in:
            self._draw()

    @property
    def _stands_in(self) -> bool:
        """The figures are an estimate, in the place of those that the study asks for."""
        now, study = self._evaluations[-1:], self._study
        return bool(now and now[0].estimate and study and study.builtin.accuracy != "screening")

    def _follow_aim(self, study: Study | None) -> None:
        if not (study and self._study and study.objective == self._study.objective):
            self.forget()
        self._study = study

    def _before(self, now: "Evaluation") -> "list[Evaluation]":
        """An edit that changed nothing leaves the last real change on show."""
        earlier = self._settled.get((now.simulator, now.estimate, len(now.objectives)), [])
        return [each for each in earlier if not math.isclose(each.objective, now.objective)][-1:]

    def resizeEvent(self, event: QResizeEvent) -> None:
        """The second plot gives way before the figures wrap."""
        needed = self.text.sizeHint().width() + 2 * self.curves[0].minimumSizeHint().width()
        self.curves[1].setVisible(self.width() >= needed)
        super().resizeEvent(event)

    def showEvent(self, event: QShowEvent) -> None:
        super().showEvent(event)
        self._draw()

    def _draw(self) -> None:
        if not self._evaluations or self._units is None or self._study is None:
            return
        *before, now = self._evaluations
        forecasts = [Forecast("before", each.curves, "dotted", each.estimate) for each in before]
        forecasts.append(Forecast("now", now.curves, estimate=now.estimate))
        for view in self.curves:
            view.show_forecasts(forecasts, self._units)
        simulator = simulator_name(now.simulator, now.estimate)
        source = (
            f"Aim: {objective_formula(self._study)}."
            f" Simulated on {simulator} in {duration(now.seconds)}."
        )
        if self._stands_in:
            source += " It is of the first realization." * (len(self._study.decks) > 1)
            source += " Refining…" if self._is_simulating else " Press Simulate to refine it."
        if len(now.objectives) > 1:
            source += (
                f" Over {len(now.objectives)} realizations the objective runs from"
                f" {figure(min(now.objectives))} to {figure(max(now.objectives))}."
            )
        self.text.show_html(
            markup.table(self._figures(self._study, self._units))
            + markup.paragraph(source, "note")
            + markup.notices(Notice(note) for note in now.notes)
        )

    def _figures(self, study: Study, units: Units) -> list[tuple[str, ...]]:
        objective = Axis("Objective", objective_unit(study.objective, units)).label()
        values: dict[str, list[float | None]] = {
            objective: [each.objective for each in self._evaluations]
        }
        for key, name in TOTALS.items():
            totals = [mean_total(each.curves, key) for each in self._evaluations]
            if any(totals):
                values[f"{name} ({vector_unit(key, units)})"] = totals
        heading = labelled("As drawn", self._evaluations[-1].estimate)
        if len(self._evaluations) == 1:
            return [("", heading), *((name, figure(v[0])) for name, v in values.items())]
        rows = ((name, figure(v[1]), change(v[0], v[1])) for name, v in values.items())
        return [("", heading, "Last change"), *rows]
