"""A run drawn over a map or a section, in which the wells glide from place to place."""

from collections.abc import Callable, Mapping

import pyqtgraph as pg
from PySide6.QtCore import QElapsedTimer, QObject, QTimer

from trustwell.arrays import Floats
from trustwell.gui.charts.series_painting import Marks
from trustwell.gui.results.overlay_series import OverlaySeries, Pose, Section
from trustwell.gui.results.run_session import RunSession
from trustwell.reporting.charts.well_series import in_space, moving_wells
from trustwell.reservoir.grid import MapAxes
from trustwell.runs.events import Paths, Started

_GLIDE_MS, _FRAME_MS = 320, 33


class RunOverlay(QObject):
    def __init__(self, plot_item: pg.PlotItem, session: RunSession) -> None:
        super().__init__(plot_item)
        self.pose: Pose | None = None
        """As drawn now."""
        self.marks = Marks()
        self.marks.setZValue(50)
        plot_item.getViewBox().addItem(self.marks, ignoreBounds=True)
        self._session = session
        self._section: Section | None = None
        self._map_axes: MapAxes | None = None
        self._started: Started | None = None
        self._goal: tuple[Paths, float] | None = None
        self._glide: tuple[Pose, Pose] | None = None
        self._series: OverlaySeries | None = None
        self._clock = QElapsedTimer()
        self._frames = QTimer(self, interval=_FRAME_MS)
        self._frames.timeout.connect(self._ask_to_advance)
        session.updated.connect(self._refresh)
        session.selection_changed.connect(self._refresh)
        session.glide_held.connect(self._hold)
        self._refresh()

    def set_project(
        self,
        project: Callable[[Floats], Floats],
        wells_in: Callable[[Paths], Mapping[str, Floats]],
    ) -> None:
        """Draw in this section, rather than from above."""
        self._section = Section(project, wells_in)
        self._refresh()

    def set_map_axes(self, map_axes: MapAxes | None) -> None:
        """The grid's, in which the views draw a run that is in map coordinates."""
        if map_axes is not self._map_axes:
            self._map_axes = map_axes
            self._refresh()

    def _refresh(self) -> None:
        started, self._series = self._session.history.started, None
        if started is not self._started:
            self._started, self._goal, self._glide, self.pose = started, None, None, None
        if started is None:
            self._frames.stop()
            self.marks.set_series(())
            return
        if (goal := (self._session.current_paths, self._radius(started))) != self._goal:
            target = Pose(in_space(goal[0], moving_wells(started)), goal[1])
            self._goal, self._glide = goal, (self.pose or target, target)
            self._clock.start()
        # Restarting the timer would put off the next frame for as long as the user scrubs.
        if not self._frames.isActive():
            self._frames.start()

    def _radius(self, started: Started) -> float:
        session = self._session
        if session.at_the_end:
            return 0.0
        if session.shown is not None:
            return session.shown.next_radius
        first = session.history.iterations[:1]
        return first[0].radius if first else started.study.optimizer.initial_radius

    def _ask_to_advance(self) -> None:
        self._session.draw_soon(self, self._advance)

    def _advance(self) -> None:
        if not self._frames.isActive():
            return
        share = min((self._clock.elapsed() + _FRAME_MS) / _GLIDE_MS, 1.0)
        if share == 1:
            self._frames.stop()
        self._draw(1 - (1 - share) ** 2)

    def _hold(self, share: float) -> None:
        self._frames.stop()
        self._draw(share)

    def _draw(self, share: float) -> None:
        if self._started is not None and self._glide is not None:
            self._series = self._series or OverlaySeries(
                self._started, self._session, self._section, self._map_axes
            )
            self.pose = self._glide[0].towards(self._glide[1], share)
            self.marks.set_series(self._series.around(self.pose))
