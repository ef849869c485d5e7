"""Everything below the map: the timeline, and a tab for each way to look at a run."""

from typing import TYPE_CHECKING

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QHBoxLayout, QStackedWidget, QTabBar, QVBoxLayout, QWidget

from trustwell.gui.kit.labels import plain_label
from trustwell.gui.results.outcome_banner import OutcomeBanner
from trustwell.gui.results.pages.by_well_page import ByWellPage
from trustwell.gui.results.pages.controls_page import ControlsPage
from trustwell.gui.results.pages.iteration_page import IterationPage
from trustwell.gui.results.pages.oil_left_page import OilLeftPage
from trustwell.gui.results.pages.progress_page import ProgressPage
from trustwell.gui.results.pages.result_page import ResultPage
from trustwell.gui.results.pages.simulations_page import SimulationsPage
from trustwell.gui.results.pages.tab_base import ResultsTab
from trustwell.gui.results.pages.what_if_page import WhatIfPage
from trustwell.gui.results.replay_slider import Timeline, tool_button
from trustwell.gui.results.run_session import RunSession
from trustwell.reporting.well_plans import has_plan
from trustwell.reservoir.units import Units
from trustwell.study.schema import Study

if TYPE_CHECKING:
    from trustwell.runs.evaluation import Evaluation


class ResultsPane(QWidget):
    def __init__(self, session: RunSession, parent: QWidget | None = None) -> None:
        super().__init__(parent)
        self._session = session
        self.what_if = WhatIfPage(session)
        self.progress = ProgressPage(session)
        self.iteration = IterationPage(session)
        self.simulations = SimulationsPage(session)
        self.result = ResultPage(session)
        self.by_well = ByWellPage(session)
        self.controls = ControlsPage(session)
        self.oil_left = OilLeftPage(session)
        self.pages: dict[str, ResultsTab] = {
            "What if": self.what_if,
            "Progress": self.progress,
            "Iteration": self.iteration,
            "Controls": self.controls,
            "Simulations": self.simulations,
            "Result": self.result,
            "By well": self.by_well,
            "Oil left": self.oil_left,
        }
        self.tabs = QTabBar(expanding=False, drawBase=False)
        self.tabs.setAccessibleName("Results")
        self.tabs.setObjectName("results")
        self.timeline = Timeline(session)
        self.take = tool_button(
            "Continue from here",
            "Make the wells that are shown the study's wells, to edit them or run again.",
        )
        self.banner = OutcomeBanner(session)
        self.hint = plain_label(role="hint")
        self.hint.setAlignment(Qt.AlignmentFlag.AlignCenter)
        self.hint.setMargin(16)
        self._stack = QStackedWidget()
        self._stack.addWidget(self.hint)
        for title, page in self.pages.items():
            self.tabs.addTab(title)
            self._stack.addWidget(page)
        self._lay_out()
        self.tabs.currentChanged.connect(self._refresh)
        self.take.clicked.connect(self._continue)
        self.banner.details.clicked.connect(self._show_result)
        session.state_changed.connect(self._follow_run)
        session.started.connect(self._show_progress)
        session.updated.connect(self._refresh)
        self._refresh()

    @property
    def page(self) -> ResultsTab:
        return list(self.pages.values())[self.tabs.currentIndex()]

    def show_page(self, page: ResultsTab) -> None:
        self.tabs.setCurrentIndex(list(self.pages.values()).index(page))

    def show_what_if(
        self, evaluation: "Evaluation | None", units: Units | None, study: Study | None
    ) -> None:
        """The tab comes to the front unless there is a run to look at."""
        self.what_if.show_evaluation(evaluation, units, study)
        if evaluation is not None and self._session.folder is None:
            self.show_page(self.what_if)
        self._refresh()

    def show_preview(self, evaluation: "Evaluation", units: Units | None, study: Study) -> None:
        self.what_if.show_preview(evaluation, units, study)
        self._refresh()

    def show_simulating(self, busy: bool) -> None:
        self.what_if.show_simulating(busy)
        self._refresh()

    def _lay_out(self) -> None:
        top = QHBoxLayout()
        top.setContentsMargins(0, 0, 4, 0)
        top.setSpacing(6)
        top.addWidget(self.tabs)
        top.addWidget(self.timeline, stretch=100)
        top.addStretch(1)
        top.addWidget(self.take)
        layout = QVBoxLayout(self)
        layout.setContentsMargins(0, 0, 0, 0)
        layout.setSpacing(1)
        layout.addLayout(top)
        layout.addWidget(self.banner)
        layout.addWidget(self._stack, stretch=1)

    def _refresh(self) -> None:
        session = self._session
        started, place = session.history.started, list(self.pages.values()).index(self.controls)
        self.tabs.setTabVisible(place, started is not None and has_plan(started))
        page = self.page
        waiting = (session.active or session.loading) and page is not self.what_if
        self.hint.setText("Preparing the run…" if waiting else page.hint)
        self._stack.setCurrentWidget(self.hint if page.is_empty() else page)
        for widget in (self.timeline, self.take):
            widget.setVisible(session.history.started is not None)
        self.banner.set_above_what_if(page is self.what_if)
        self.banner.details.setEnabled(page is not self.result)
        self.take.setEnabled(not session.active)

    def _follow_run(self) -> None:
        if self._session.state == "running":
            self._show_progress()
        self._refresh()

    def _show_progress(self) -> None:
        if self.page is self.what_if:
            self.show_page(self.progress)

    def _show_result(self) -> None:
        self.show_page(self.result)

    def _continue(self) -> None:
        self._session.continue_requested.emit(dict(self._session.paths))
