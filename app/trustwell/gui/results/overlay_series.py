"""What is drawn of a run over a map or a section, at one moment."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, replace
from itertools import islice

import numpy as np

from trustwell.arrays import Floats
from trustwell.gui.models.well_shapes import is_shaped
from trustwell.gui.results.run_session import RunSession
from trustwell.reporting.charts.chart import Series, joined
from trustwell.reporting.charts.well_series import (
    PICKED,
    from_above,
    in_space,
    moving_wells,
    reach_outlines,
    recent_samples,
    well_series,
)
from trustwell.reporting.names_and_units import place_variables
from trustwell.reporting.well_plans import undrilled
from trustwell.reservoir.grid import MapAxes
from trustwell.runs.events import Iteration, Paths, Simulation, Started
from trustwell.study.coordinates import frame_on

_TRAIL_STEPS, _TRAIL_JUMPS = 40, 3
_LEAST_SAMPLES, _MOST_SAMPLES = 24, 60
_WHITE, _GOLD, _SLATE = "#ffffff", "#ffd43b", "#5b6470"


@dataclass(frozen=True)
class Section:
    project: Callable[[Floats], Floats]
    """From x, y and depth to the distance along the section and depth."""
    wells_in: Callable[[Paths], Mapping[str, Floats]]
    """Those of these wells that are near enough to be shown, as lines in it."""


@dataclass(frozen=True, eq=False)
class Pose:
    """Where the moving wells are, each as (n, 3), and the trust radius around them."""

    points: dict[str, Floats]
    radius: float

    def towards(self, other: "Pose", share: float) -> "Pose":
        points = {n: p + share * (other.points[n] - p) for n, p in self.points.items()}
        return Pose(points, self.radius + share * (other.radius - self.radius))


class OverlaySeries:
    """Trail and samples are worked out once; only the pose changes from frame to frame."""

    def __init__(
        self,
        started: Started,
        session: RunSession,
        section: Section | None,
        map_axes: MapAxes | None,
    ) -> None:
        self._frame = frame_on(started.study, map_axes)
        self._started, self._section = started, section
        self._names = moving_wells(started)
        self._upright: dict[str, Floats] = {}
        """The depths of top and bottom of each vertical well in a section."""
        if section is not None:
            paths = session.paths
            lines = section.wells_in({name: path for name, path in paths.items() if path})
            self._names = [name for name in self._names if name in lines]
            self._upright = {n: lines[n][:, 1] for n in self._names if len(paths[n]) == 1}
        current = session.current
        self._undrilled = undrilled(current.decisions) if current else []
        fixed = [n for n in self._undrilled if n not in self._names and session.current_paths[n]]
        lines = {} if section else from_above(session.current_paths, fixed)
        self._fixed = {name: self._frame.to_grid(line) for name, line in lines.items()}
        """Of the undrilled wells that do not move."""
        self._below, self._above = self._backdrop(session), []
        if (picked := session.picked) is not None:
            name = f"simulation {picked.number}"
            self._above = well_series(
                started.study.wells, self._lines_of(picked.paths), name, colour=PICKED
            )

    def around(self, pose: Pose) -> list[Series]:
        series = list(self._below)
        if pose.radius > 0:
            x, y = self._reach(pose)
            series.append(Series("trust region", x, y, _WHITE, "band", 0.14))
            series.append(Series("trust radius", x, y, _WHITE, "thin", outlined=True))
        lines = self._lines(pose.points)
        left_out = self._fixed | {
            name: lines.pop(name) for name in self._undrilled if name in lines
        }
        wells = well_series(self._started.study.wells, left_out, "not drilled", colour=_SLATE)
        # The views draw the holes of shaped wells, and where they are open.
        shaped = [well for well in self._started.study.wells if is_shaped(well)]
        plain = [well for well in self._started.study.wells if not is_shaped(well)]
        wells += well_series(plain, lines, "current")
        for each in well_series(shaped, lines, "current", "thin"):
            wells.append(replace(each, outlined=each.style != "thin"))
        return [*series, *wells, *self._above]

    def _backdrop(self, session: RunSession) -> list[Series]:
        history, shown = session.history, session.shown
        if session.at_the_end:
            best = history.best.number if history.best else None
            found = next((step for step in history.iterations if step.best == best), shown)
            return self._trail(history.iterations[: found.number if found else 0])
        series = [Series("samples", *self._all_of(_samples(session)), _WHITE, "beads", 0.3)]
        if shown is None:
            return series
        series += self._trail(history.iterations[: shown.number])
        changed = shown.centre != shown.next_centre or shown.radius != shown.next_radius
        if session.selected and changed:
            before = self._reach(Pose(in_space(shown.centre, shown.centre), shown.radius))
            series.append(Series("radius before", *before, _WHITE, "dotted", 0.7))
        leader = history.simulations.get(shown.best)
        if leader is not None and leader.paths != shown.next_centre:
            wells = self._lines_of(leader.paths)
            series += well_series(self._started.study.wells, wells, "best so far", "line", _GOLD)
        return series

    def _trail(self, iterations: list[Iteration]) -> list[Series]:
        """The way of each heel and toe. Of the jumps out of a trust region, only the last few."""
        steps: list[Iteration] = []
        jumps: list[Iteration] = []
        moves = (step for step in reversed(iterations) if step.centre != step.next_centre)
        for move in islice(moves, _TRAIL_STEPS):
            (jumps if _is_jump(self._started, move) else steps).append(move)
            if len(jumps) == _TRAIL_JUMPS:
                break
        return [
            Series("jumps", *self._ways(jumps), _WHITE, "dotted", 0.55),
            Series("trail", *self._ways(steps), _WHITE, "thin", 0.9, outlined=True),
        ]

    def _ways(self, moves: list[Iteration]) -> tuple[Floats, Floats]:
        legs = [
            (*point, 0.0)[:3]
            for move in moves
            for name in self._names
            if name not in self._upright
            for leg in zip(move.centre[name], move.next_centre[name], strict=True)
            for point in leg
        ]
        return joined(list(self._seen(np.array(legs).reshape(-1, 3)).reshape(-1, 2, 2)))

    def _all_of(self, samples: list[Simulation]) -> tuple[Floats, Floats]:
        lines: list[Floats] = []
        for name in self._names if samples else ():
            points = np.array([[(*point, 0.0)[:3] for point in s.paths[name]] for s in samples])
            seen = self._seen(points.reshape(-1, 3)).reshape(len(samples), -1, 2)
            lines += (self._stood_up(name, line) for line in seen)
        return joined(lines)

    def _seen(self, points: Floats) -> Floats:
        points = self._frame.to_grid(points)
        return points[:, :2] if self._section is None else self._section.project(points)

    def _lines_of(self, paths: Paths) -> dict[str, Floats]:
        return self._lines(in_space(paths, self._names))

    def _lines(self, points: dict[str, Floats]) -> dict[str, Floats]:
        return {name: self._stood_up(name, self._seen(points[name])) for name in self._names}

    def _stood_up(self, name: str, line: Floats) -> Floats:
        if name not in self._upright:
            return line
        return np.column_stack([np.full(2, line[0, 0]), self._upright[name]])

    def _reach(self, pose: Pose) -> tuple[Floats, Floats]:
        """In a section, a vertical well's trust region is a band as tall as the well."""
        outlines = []
        for name, outline in reach_outlines(self._started, pose.points, pose.radius, self._seen):
            if name in self._upright:
                x = np.array([outline[:, 0].min(), outline[:, 0].max()])[[0, 1, 1, 0, 0]]
                outlines.append(np.column_stack([x, self._upright[name][[0, 0, 1, 1, 0]]]))
            elif name in self._names:
                outlines.append(outline)
        return joined(outlines)


def _is_jump(started: Started, move: Iteration) -> bool:
    reach = 1.5 * max(move.radius, started.study.optimizer.initial_radius)
    before, after = move.centre, move.next_centre
    return any(
        abs(after[v.well][v.point][v.axis] - before[v.well][v.point][v.axis]) > reach * v.scale
        for v in place_variables(started)
    )


def _samples(session: RunSession) -> list[Simulation]:
    """Following a live run, the newest, so that a slow simulator is seen at work."""
    samples = recent_samples(session.history, session.shown)
    if session.selected is None:
        count = max(len(samples), _LEAST_SAMPLES)
        newest = list(islice(reversed(session.history.simulations.values()), count))
        samples = [sample for sample in reversed(newest) if sample.purpose == "search"]
    return samples[-_MOST_SAMPLES:]
