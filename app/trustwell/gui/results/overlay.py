"""A run drawn over a map or a section: gliding wells, their trail, the trust radius, samples."""

from collections.abc import Callable
from dataclasses import dataclass
from itertools import islice

import numpy as np
import pyqtgraph as pg
from PySide6.QtCore import QElapsedTimer, QObject, QTimer

from trustwell.arrays import Floats
from trustwell.gui.results.marks import Marks
from trustwell.gui.results.session import RunSession
from trustwell.runs.events import Paths, Simulation, Started
from trustwell.runs.report.chart import Series, joined
from trustwell.runs.report.wells import (
    in_space,
    moving_wells,
    reach_outlines,
    recent_samples,
    well_series,
)

Projection = Callable[[Floats], Floats]
_GLIDE_MS, _FRAME_MS = 320, 33
_TRAIL_MOVES = 40
_MOST_SAMPLES = 60
_WHITE, _GOLD, _PINK = "#ffffff", "#ffd43b", "#ff5c8a"


@dataclass(frozen=True, eq=False)
class Pose:
    """Where the moving wells are, each as (n, 3), and the trust radius around them."""

    points: dict[str, Floats]
    radius: float

    def towards(self, other: "Pose", share: float) -> "Pose":
        points = {n: p + share * (other.points[n] - p) for n, p in self.points.items()}
        return Pose(points, self.radius + share * (other.radius - self.radius))


class RunOverlay(QObject):
    def __init__(
        self, plot_item: pg.PlotItem, session: RunSession, project: Projection | None = None
    ) -> None:
        super().__init__(plot_item)
        self.pose: Pose | None = None
        """As drawn now."""
        self.marks = Marks()
        self.marks.setZValue(50)
        self._view = plot_item.getViewBox()
        self._view.addItem(self.marks, ignoreBounds=True)
        self._session, self._project = session, project
        self._started: Started | None = None
        self._goal: tuple[Paths, float] | None = None
        self._glide: tuple[Pose, Pose] | None = None
        self._below: list[Series] = []
        self._above: list[Series] = []
        self._stale = True
        self._clock = QElapsedTimer()
        self._frames = QTimer(self, interval=_FRAME_MS)
        self._frames.timeout.connect(self._advance)
        session.updated.connect(self._refresh)
        session.selection_changed.connect(self._refresh)
        session.glide_held.connect(self._hold)
        self._refresh()

    def set_project(self, project: Projection | None) -> None:
        self._project = project
        self._refresh()

    def _refresh(self) -> None:
        started = self._session.history.started
        if started is not self._started:
            self._started, self._goal, self._glide, self.pose = started, None, None, None
        if started is None:
            self._frames.stop()
            self.marks.set_series(())
            return
        self._stale = True
        if (goal := self._selected_goal(started)) != self._goal:
            target = Pose(in_space(goal[0], moving_wells(started)), goal[1])
            self._goal, self._glide = goal, (self.pose or target, target)
            self._clock.start()
        self._frames.start()

    def _selected_goal(self, started: Started) -> tuple[Paths, float]:
        history, shown = self._session.history, self._session.shown
        if self._at_the_end() and history.best is not None:
            return history.best.paths, 0.0
        if shown is not None:
            return shown.next_centre, shown.next_radius
        if history.iterations:
            return history.iterations[0].centre, history.iterations[0].radius
        paths = history.initial.paths if history.initial else started.study.paths
        return paths, started.study.optimizer.initial_radius

    def _at_the_end(self) -> bool:
        return self._session.selected is None and self._session.history.result is not None

    def _advance(self) -> None:
        share = min(self._clock.elapsed() / _GLIDE_MS, 1.0)
        if share == 1:
            self._frames.stop()
        self._draw(1 - (1 - share) ** 2)

    def _hold(self, share: float) -> None:
        self._frames.stop()
        self._draw(share)

    def _draw(self, share: float) -> None:
        if self._started is None or self._glide is None:
            return
        started, self.pose = self._started, self._glide[0].towards(self._glide[1], share)
        if self._stale:
            self._stale = False
            self._below, self._above = self._backdrop(started), self._picked(started)
        series = list(self._below)
        if self.pose.radius > 0:
            outlines = reach_outlines(started, self.pose.points, self.pose.radius, self._seen)
            x, y = joined(self._upright_reach(started, outlines))
            series.append(Series("trust region", x, y, _WHITE, "band", 0.14))
            series.append(Series("trust radius", x, y, _WHITE, "thin", outlined=True))
        series += well_series(started, self._lines(self.pose.points), "current")
        self.marks.set_series([*series, *self._above])

    def _backdrop(self, started: Started) -> list[Series]:
        names, history, shown = moving_wells(started), self._session.history, self._session.shown
        series = [Series("trail", *joined(self._trail(names)), _WHITE, "thin", 0.9, outlined=True)]
        if self._at_the_end():
            return series
        lines = [self._lines(in_space(sample.paths, names)) for sample in self._samples()]
        x, y = joined([line for wells in lines for line in wells.values()])
        series.insert(0, Series("samples", x, y, _WHITE, "beads", 0.3))
        best = history.simulations.get(shown.best) if shown else None
        if shown is not None and best is not None and best.paths != shown.next_centre:
            wells = self._lines(in_space(best.paths, names))
            series += well_series(started, wells, "best so far", "line", _GOLD)
        return series

    def _picked(self, started: Started) -> list[Series]:
        if (picked := self._session.picked) is None:
            return []
        lines = self._lines(in_space(picked.paths, moving_wells(started)))
        return well_series(started, lines, f"simulation {picked.number}", colour=_PINK)

    def _samples(self) -> list[Simulation]:
        """Following a live run, the newest, so that a slow simulator is seen at work."""
        history, shown = self._session.history, self._session.shown
        samples = recent_samples(history, shown)
        if self._session.selected is None:
            newest = islice(reversed(history.simulations.values()), max(len(samples), 24))
            samples = [sample for sample in newest if sample.purpose == "search"]
        return samples[-_MOST_SAMPLES:]

    def _trail(self, names: list[str]) -> list[Floats]:
        """The way of each heel and toe. A jump to another region leaves no line."""
        history, shown = self._session.history, self._session.shown
        if self._at_the_end() and history.best is not None:
            found = (step for step in history.iterations if step.best == history.best.number)
            shown = next(found, shown)
        steps = reversed(history.iterations[: shown.number if shown else 0])
        moves = (s for s in steps if s.centre != s.next_centre and s.step != "restart")
        lines = []
        for move in islice(moves, _TRAIL_MOVES):
            start, end = in_space(move.centre, names), in_space(move.next_centre, names)
            for name in names:
                if len(start[name]) > 1 or self._project is None:
                    lines += list(np.stack([self._seen(start[name]), self._seen(end[name])], 1))
        return lines

    def _seen(self, points: Floats) -> Floats:
        return points[:, :2] if self._project is None else self._project(points)

    def _lines(self, points: dict[str, Floats]) -> dict[str, Floats]:
        """In a section, a vertical well runs from the top of the view to its bottom."""
        lines = {name: self._seen(well) for name, well in points.items()}
        if self._project is not None:
            for name in [name for name, line in lines.items() if len(line) == 1]:
                lines[name] = np.column_stack([np.full(2, lines[name][0, 0]), self._depths()])
        return lines

    def _upright_reach(self, started: Started, outlines: list[Floats]) -> list[Floats]:
        """In a section, a vertical well's trust region is a band as tall as the well."""
        if self._project is None or self.pose is None:
            return outlines
        points = dict.fromkeys((variable.well, variable.point) for variable in started.variables)
        for index, (well, _) in enumerate(points):
            if len(self.pose.points[well]) == 1:
                ends = outlines[index][:, 0].min(), outlines[index][:, 0].max()
                x, y = np.array(ends)[[0, 1, 1, 0, 0]], self._depths()[[0, 0, 1, 1, 0]]
                outlines[index] = np.column_stack([x, y])
        return outlines

    def _depths(self) -> Floats:
        top, bottom = self._view.viewRange()[1]
        return np.array([top + 0.04 * (bottom - top), bottom])
