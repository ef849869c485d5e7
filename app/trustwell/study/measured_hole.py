"""One hole as it would be drilled, measured against each limit on its shape and place."""

from collections.abc import Iterator
from functools import cached_property
from weakref import WeakKeyDictionary

import numpy as np

from trustwell.arrays import Floats
from trustwell.reservoir.crossings import Crossings, crossings_of
from trustwell.reservoir.extent import extent_in
from trustwell.reservoir.paths import polyline
from trustwell.reservoir.trajectory import course_length, turn_in_plan
from trustwell.simulators.opening import Model
from trustwell.study import hole_measures as measures
from trustwell.study.case import Case
from trustwell.study.contacts import CONTACTS, contact_depths
from trustwell.study.coordinates import frame_of
from trustwell.study.fault_lines import fault_lines
from trustwell.study.schema import Well, WellPath
from trustwell.study.well_defaults import existing_wells
from trustwell.study.well_limits import inapplicable, limits_of

_SLACK = 0.01
"""For rounding, in the unit of the limit."""
_TOUCHING = 5e-4

_Found = Iterator[tuple[str, str]]
"""A limit's key, and what the well does instead."""

_deck_paths: WeakKeyDictionary[Model, dict[str, Floats]] = WeakKeyDictionary()


class MeasuredHole:
    def __init__(self, case: Case, well: Well, path: WellPath, realization: int) -> None:
        self.well, self._case, self._path = well, case, path
        self._model = model = case.models[realization]
        self._grid, self._unit = model.reservoir.grid, model.reservoir.units.length
        self._frame = frame_of(case.study, self._grid)
        self._hole = case.trajectory(well, path, realization)
        idle = dict.fromkeys(inapplicable(well))
        self._limits = limits_of(well, case.study.constraints).model_copy(update=idle)
        self._heel = float(self._hole.md[self._hole.targets[0]])

    @cached_property
    def _crossings(self) -> Crossings:
        return crossings_of(self._hole, self._grid)

    @cached_property
    def _from_heel(self) -> Floats:
        return self._hole.between(self._heel, self._hole.measured_depth)

    @cached_property
    def from_entry(self) -> Floats:
        """From where it enters the reservoir, or from the heel if that comes first."""
        if len(set(self._path)) == 1:
            return polyline(self._grid, self._frame.path_to_grid(self._path))
        entry = self._crossings.top.min(initial=self._heel) if self._heel else 0.0
        return self._hole.between(entry, self._hole.measured_depth)

    def shape(self) -> _Found:
        limits, hole, unit = self._limits, self._hole, f" {self._unit}"
        yield from outside("length", limits.length, [hole.length], unit)
        yield from outside("measured_depth", limits.measured_depth, [hole.measured_depth], unit)
        if limits.dogleg and hole.max_dogleg > limits.dogleg + _SLACK:
            per = f"° per {course_length(self._model.reservoir.units):g}{unit}"
            yield "dogleg", f"it bends by {hole.max_dogleg:.2f}{per}, and may by {limits.dogleg:g}"
        if limits.inclination:
            angles = measures.inclinations(self._from_heel)
            yield from outside("inclination", limits.inclination, angles, "°")
        if limits.azimuth and limits.azimuth[1] - limits.azimuth[0] < 360:
            first, last = limits.azimuth
            angles = measures.azimuths(self._frame.from_grid(self._from_heel))
            for angle in angles[
                (angles - first + _SLACK) % 360 > (last - first) % 360 + 2 * _SLACK
            ][:1]:
                yield "azimuth", f"it points to {angle:.1f}°, outside {first:g} to {last:g}"
        if limits.turn is not None:
            turn = turn_in_plan(self._from_heel[None])
            yield from outside("turn", (0, limits.turn), turn, "°")

    def depths(self) -> _Found:
        limits, unit = self._limits, self._unit
        if limits.depth:
            yield from outside("depth", limits.depth, self._from_heel[:, 2], f" {unit}")
        if limits.layers:
            yield from self._layers(limits.layers)
        for key, (down, where) in CONTACTS.items() if self.well.role == "producer" else ():
            if (wanted := getattr(limits, key)) is not None:
                pieces = self._crossings.within([(self._heel, np.inf)])
                contacts = contact_depths(self._model, key)[self._grid.active_index[pieces.cells]]
                ends = self._hole.at([pieces.top, pieces.bottom])[..., 2]
                if (least := (down * (ends - contacts)).min(initial=np.inf)) < wanted - _SLACK:
                    yield key, f"it keeps {least:.1f} {unit} {where}, and must keep {wanted:g}"

    def _layers(self, layers: tuple[int, int]) -> _Found:
        pieces, (nx, ny, _) = self._crossings.within([(self._heel, np.inf)]), self._grid.dimensions
        crossed = pieces.cells[pieces.bottom - pieces.top > _SLACK] // (nx * ny) + 1
        allowed, extent = (
            f"outside layers {layers[0]} to {layers[1]}",
            extent_in(self._grid, layers),
        )
        ends = self._from_heel[[0, -1]]
        if len(astray := crossed[(crossed < layers[0]) | (crossed > layers[1])]):
            yield "layers", f"it crosses layer {astray[0]}, {allowed}"
        elif len(extent.columns):
            place = extent.place(ends)
            if ((ends[:, 2] < place.top - _SLACK) | (ends[:, 2] > place.bottom + _SLACK)).any():
                yield "layers", f"it ends {allowed}"

    def place(self) -> _Found:
        limits, unit = self._limits, self._unit
        for axis, sides in enumerate(limits.box or ()):
            values = self._frame.from_grid(self.from_entry)[:, axis]
            yield from outside("box", sides, values, f" in {'xy'[axis]}")
        areas = [("area", -1, "out of its area", limits.area)] if limits.area else []
        for number, polygon in enumerate(self._case.study.constraints.no_go, 1):
            areas.append(("no_go", 1, f"into polygon {number}", polygon))
        for key, sign, where, polygon in areas:
            corners, points = self._frame.to_grid(polygon), measures.samples(self.from_entry, 1000)
            if (most := (sign * measures.depths_in_polygon(corners, points)).max()) > _SLACK:
                yield key, f"it reaches {most:.1f} {unit} {where}"
        if (wanted := limits.fault_distance) is not None:
            plan, faults = self.from_entry * [1, 1, 0], fault_lines(self._model)
            if (gap := measures.least_distance(plan, faults, wanted)) < max(
                wanted - _SLACK, _TOUCHING
            ):
                yield (
                    "fault_distance",
                    f"it comes within {gap:.1f} {unit} of a fault, and must keep {wanted:g}",
                )

    def spacing(self, holes: list["MeasuredHole"]) -> _Found:
        """A pair is told once: of the well that may move, or else of the first."""
        if not (wanted := self._case.study.constraints.spacing):
            return
        ranked = sorted(holes, key=lambda hole: not hole.well.optimize)
        gone = {*self._case.study.undrilled, *(well.name for well in self._case.wells if well.path)}
        gone = {name.upper() for name in gone}
        others = {n: p for n, p in _paths_in_deck(self._model).items() if n.upper() not in gone}
        others |= {hole.well.name: hole.from_entry for hole in ranked[ranked.index(self) + 1 :]}
        for name, path in others.items():
            gap = measures.least_distance(self.from_entry, measures.lines_of(path), wanted)
            if gap < wanted - _SLACK:
                yield (
                    "spacing",
                    f"it comes within {gap:.1f} {self._unit} of {name}, and must keep {wanted:g}",
                )


def _paths_in_deck(model: Model) -> dict[str, Floats]:
    if model not in _deck_paths:
        grid = model.reservoir.grid
        _deck_paths[model] = {w.name: polyline(grid, w.path) for w in existing_wells(model)}
    return _deck_paths[model]


def outside(
    key: str, limits: tuple[float, float] | None, values: Floats | list[float], unit: str
) -> _Found:
    if limits and len(values):
        excess = np.maximum(limits[0] - np.asarray(values), np.asarray(values) - limits[1])
        if excess.max() > _SLACK:
            worst = round(float(values[excess.argmax()]), 2)
            yield key, f"it has {worst:.10g}{unit}, outside {limits[0]:.10g} to {limits[1]:.10g}"
