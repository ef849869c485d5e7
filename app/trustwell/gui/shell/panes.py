"""Panel, views and results side by side, with a run drawn over the views."""

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QSplitter

from trustwell.gui.charts.plot_export import add_export_menu
from trustwell.gui.kit.throttle import Throttle
from trustwell.gui.kit.widgets import configured
from trustwell.gui.models.plan_edits import starting_from
from trustwell.gui.panels.study_panel import StudyPanel
from trustwell.gui.results.overlay import RunOverlay
from trustwell.gui.results.results_pane import ResultsPane
from trustwell.gui.results.run_session import RunSession
from trustwell.gui.state.run_duration import RunDuration
from trustwell.gui.state.what_if import WhatIf
from trustwell.gui.state.workspace import Workspace
from trustwell.gui.views.reservoir_views import ReservoirViews
from trustwell.gui.views.view_state import ViewState
from trustwell.runs.evaluation import Evaluation
from trustwell.runs.events import Paths
from trustwell.simulators.protocol import Snapshots
from trustwell.study.coordinates import Frame, frame_of
from trustwell.study.decisions import Decisions
from trustwell.study.schema import Study

_FOLLOW_MS = 300
"""The section is cut anew along a run's well no oftener than this, however fast one scrubs."""


def _as_drawn(study: Study | None) -> object:
    return study and (study.paths, study.platforms)


class Panes(QSplitter):
    """The What if tab has the study's wells in front, and every other tab the run's."""

    def __init__(self, workspace: Workspace, session: RunSession) -> None:
        super().__init__(childrenCollapsible=False)
        self.setObjectName("panes")
        self._workspace, self._session = workspace, session
        self.state = ViewState(workspace)
        self.what_if, self.duration = WhatIf(workspace), RunDuration(workspace)
        self.panel = StudyPanel(workspace, self.state)
        self.views = ReservoirViews(workspace, self.state)
        self.results = ResultsPane(session)
        self.overlays = [RunOverlay(view.getPlotItem(), session) for view in self.views.flat]
        self.views.map.add_layer(self.overlays[0].marks)
        for view in self.views.flat:
            add_export_menu(view, view.table)
        self._following = Throttle(_FOLLOW_MS, self)
        self._trace = self.state.view.trace
        self._front: tuple[Paths, Decisions] = {}, {}
        self._flooding = self._front
        self._drawn = _as_drawn(workspace.study)

        self._rows = configured(QSplitter(Qt.Orientation.Vertical), objectName="rows")
        self._rows.addWidget(self.views)
        self._rows.addWidget(self.results)
        self._rows.setCollapsible(0, False)
        self.addWidget(self.panel)
        self.addWidget(self._rows)
        self.setStretchFactor(1, 1)
        self.reset_layout()

        workspace.replaced.connect(self._start_afresh)
        self.views.rearranged.connect(self._arrange)
        workspace.wells_changed.connect(self._follow_wells)
        self.state.changed.connect(self._follow_view)
        self.what_if.evaluated.connect(self._show_evaluation)
        self.what_if.previewed.connect(self._show_preview)
        self.what_if.estimated.connect(self.results.what_if.remember)
        self.what_if.restarted.connect(self.results.what_if.forget)
        self.duration.changed.connect(self.panel.optimizer.show_duration)
        self.what_if.background.busy_changed.connect(self.results.show_simulating)
        self.what_if.flooded.connect(self._show_flood)
        self.views.flood_bar.flood_wanted.connect(self._simulate_flood)
        session.selection_changed.connect(self._show_run)
        session.updated.connect(self._following.request)
        self._following.fired.connect(self._follow_in_turn)
        for signal in (session.state_changed, session.glide_held, self.results.tabs.currentChanged):
            signal.connect(self._follow_front)
        session.continue_requested.connect(self._continue_from)

    @property
    def best_study(self) -> Study | None:
        """The run's study with its best wells, while the run is in front."""
        history = self._session.history
        if not self.state.view.run_shown or history.started is None or history.best is None:
            return None
        return history.started.study.with_paths(history.best.paths).with_decisions(
            history.best.decisions
        )

    def reset_layout(self) -> None:
        self.views.map_bar.large.setChecked(False)
        self.views.side_bar.large.setChecked(False)
        self.setSizes([self.panel.minimumSizeHint().width(), 10_000])
        self._rows.setSizes([6400, 3600])
        self.views.splitter.setSizes([5000, 5000])

    def shutdown(self) -> None:
        self.what_if.shutdown()
        self.duration.background.shutdown()
        self.panel.wells.fluids.background.shutdown()
        self.panel.wells.forecast.background.shutdown()
        self.views.shutdown()

    def show_study(self) -> None:
        self.results.show_page(self.results.what_if)

    @property
    def _study_in_front(self) -> bool:
        return self.results.page is self.results.what_if

    def _start_afresh(self) -> None:
        self._session.clear()
        self.show_study()
        self._arrange()

    def _arrange(self) -> None:
        has_study = self._workspace.document is not None
        self.panel.setVisible(has_study)
        self.results.setVisible(has_study and not self.views.is_large)

    def _follow_wells(self) -> None:
        if (drawn := _as_drawn(self._workspace.study)) != self._drawn:
            self._drawn = drawn
            self.show_study()

    def _show_run(self) -> None:
        if self._study_in_front and self._session.history.started:
            self.results.show_page(self.results.progress)
        self._following.request()

    def _follow_in_turn(self) -> None:
        self._session.draw_soon(self, self._follow_front)

    def _follow_front(self) -> None:
        session, field = self._session, self._workspace.field
        paths, decisions = ({}, {}) if self._study_in_front else (session.paths, session.decisions)
        in_deck = {well.name.upper(): well.path for well in field.deck_wells} if field else {}
        started = session.history.started
        frame = frame_of(started.study, field.grid) if started and field else Frame()
        moved = {
            name: drawn
            for name, path in paths.items()
            if (drawn := frame.path_to_grid(path) or in_deck.get(name.upper()))
        }
        if moved != self.state.view.moved or (paths, decisions) != self._front:
            self._front = paths, decisions
            front = started.study.with_paths(paths) if started and moved else None
            self.state.holes.show_run(front and front.with_decisions(decisions))
            evaluation = None if moved else self.what_if.evaluation
            self.views.flood_bar.pause()
            if session.state == "running":
                session.draw_queue.repaint_in_turn(self.views.section)
            self.state.change(moved=moved, floods=evaluation.snapshots if evaluation else ())

    def _follow_view(self) -> None:
        view, field = self.state.view, self._workspace.field
        for overlay in self.overlays:
            overlay.marks.setVisible(view.run_shown)
            overlay.set_map_axes(field.grid.map_axes if field else None)
        if view.trace is not None and view.trace != self._trace:
            self._trace = view.trace
            self.overlays[1].set_project(view.trace.project, self.views.section.lines_of)

    def _show_evaluation(self, evaluation: Evaluation | None) -> None:
        self.results.show_what_if(evaluation, self._workspace.units, self._workspace.study)
        if not self.state.view.run_shown:
            self.state.change(floods=evaluation.snapshots if evaluation else ())

    def _show_preview(self, evaluation: Evaluation, study: Study) -> None:
        self.results.show_preview(evaluation, self._workspace.units, study)

    def _simulate_flood(self) -> None:
        started, (paths, decisions) = self._session.history.started, self._front
        if started and paths:
            self._flooding = self._front
            self.what_if.simulate_flood(started.study.with_paths(paths).with_decisions(decisions))
        else:
            self.what_if.simulate()

    def _show_flood(self, floods: tuple[Snapshots, ...]) -> None:
        if self._flooding == self._front:
            self.state.change(floods=floods)

    def _continue_from(self, paths: Paths) -> None:
        study, started = self._workspace.study, self._session.history.started
        if study and started:
            # Wells that the run had and the study has since lost come back.
            lost = [well for well in started.study.wells if well.name not in study.paths]
            whole = study.changed(wells=[*study.wells, *lost])
            whole = starting_from(whole.with_paths(paths), started, self._session.decisions)
            self._workspace.edit(whole, "use of the run's wells")
            self.show_study()
