"""The reservoir from above."""

from collections.abc import Iterator

import numpy as np

from trustwell.arrays import Floats
from trustwell.gui.models.camera import map_extent
from trustwell.gui.models.structure_lines import Structure
from trustwell.gui.models.well_edits import moved_on_map
from trustwell.gui.state.workspace import Workspace
from trustwell.gui.views.canvas import CellCanvas
from trustwell.gui.views.dragging import Dragging
from trustwell.gui.views.drawing import AreaDrawing, PlatformDrawing, WellDrawing
from trustwell.gui.views.gesture import Gesture
from trustwell.gui.views.hole_marks import hole_key, hole_marks, platform_mark
from trustwell.gui.views.map_furniture import Entry, ScaleBar
from trustwell.gui.views.mark_layer import Mark, Marker, Stroke
from trustwell.gui.views.name_tags import Tag
from trustwell.gui.views.section_drawing import SectionDrawing
from trustwell.gui.views.structure_marks import SAMPLE, fault_tags, structure_key, structure_marks
from trustwell.gui.views.view_state import Tool, ViewState
from trustwell.gui.views.well_marks import (
    ALARM,
    WHITE,
    connection_marks,
    name_tags,
    well_key,
    well_marks,
)
from trustwell.study.schema import Limits, WellPath

_ALLOWED = "#ffe066"
_BOX = np.array([(-6, -4), (6, -4), (6, 4), (-6, 4)])


class MapView(CellCanvas):
    def __init__(self, workspace: Workspace, state: ViewState) -> None:
        super().__init__()
        self._workspace, self._state = workspace, state
        self._tool: Tool = "select"
        self._whole = False
        self.gesture = self._handling = Dragging(workspace, self, self._move, True)
        self.setAccessibleName("Map")
        self.box.setAspectLocked(True)
        workspace.replaced.connect(self._start_afresh)
        state.changed.connect(self._follow_state)
        state.pointed.connect(self._show_pointer)
        for signal in (
            workspace.wells_changed,
            workspace.checks_changed,
            state.holes.changed,
            self.painted,
        ):
            signal.connect(self._redraw)
        self.hovered.connect(self._read_out)
        self.clicked.connect(self._click)

    def fit(self) -> None:
        """The oil and the wells; if those are fitted already, the whole grid."""
        self._whole = self.is_fitted and not self._whole
        self._frame()
        super().fit()

    def _start_afresh(self) -> None:
        self._whole = False
        super().fit()

    def _frame(self) -> None:
        workspace = self._workspace
        if workspace.field is None or workspace.dragging:
            return
        field, holes = workspace.field, self._state.holes
        shapes = (each(w) for w in workspace.wells for each in (holes.as_drawn, holes.in_front))
        points = np.vstack([self._platforms(), *(shape.whole[:, :2] for shape in shapes)])
        wells = field.grid.to_map(points)
        extent = field.map_bounds if self._whole else map_extent(field, wells)
        # A platform may stand beside the grid.
        seen = np.vstack([extent, field.grid.to_map(self._platforms())])
        low, high = seen.min(axis=0), seen.max(axis=0)
        beyond = np.array([low, high]) != extent
        self.set_extent((low, high) + 0.05 * beyond * (low - high, high - low))

    def _follow_state(self) -> None:
        colouring = self._state.map_colouring
        if colouring is None:
            return
        field, map_axes = colouring.field, colouring.field.grid.map_axes
        names = ("Easting", "Northing") if map_axes else ("x", "y")
        unit = map_axes.unit if map_axes else field.reservoir.units.length
        self.name_axes(*(f"{name} ({unit})" for name in names))
        self.set_map_axes(map_axes)
        self._frame()
        self.show_cut(colouring, self._state.map_cut)
        if self._state.view.tool != self._tool:
            self._tool = self._state.view.tool
            self.gesture = self._gesture_for(self._tool)
            self.pointer.set_marks(())
            self.viewport().unsetCursor()
            self.setFocus()
        self._redraw()

    def _gesture_for(self, tool: Tool) -> Gesture:
        if tool == "select":
            return self._handling
        if tool == "section":
            return SectionDrawing(self._state, self)
        if tool == "producer" or tool == "injector":
            return WellDrawing(self._workspace, self._state, self, tool)
        if tool == "platform":
            return PlatformDrawing(self._workspace, self._state, self)
        return AreaDrawing(self._workspace, self._state, self, tool)

    def _move(self, path: WellPath, point: int | None, shift: Floats) -> WellPath:
        assert self._workspace.field is not None
        return moved_on_map(self._workspace.field, path, point, shift)

    def _redraw(self) -> None:
        workspace, view = self._workspace, self._state.view
        holes = self._state.holes
        shapes = [(well, holes.as_drawn(well)) for well in workspace.wells]
        self._handling.drawn = [(well, shape.targets[:, :2]) for well, shape in shapes]
        self._handling.curves = {w.name: shape.whole[:, :2] for w, shape in shapes if shape.hole}
        structure = self.picture.structure if self.picture and view.structure else Structure()
        marks = [*structure_marks(structure), *self._tried_marks()]
        if (
            view.trace
            and not workspace.dragging
            and not (view.run_shown and view.section == "curtain")
        ):
            marks.append(Stroke(view.trace.points, "#d0ffffff", dashed=True, halo=False))
        if not view.run_shown:
            marks += connection_marks(workspace, self.picture)
        marks += self._area_marks()
        for well in workspace.wells:
            marks += hole_marks(holes, well, lambda p: p[:, :2], well is workspace.selected)
        marks += map(platform_mark, platforms := self._platforms())
        marks += well_marks(workspace, self._handling.drawn, view.run_shown, self._handling.curves)
        self.drawn.set_marks(marks)
        in_front = [
            (well, np.array(view.moved.get(well.name, points))[:, :2])
            for well, points in self._handling.drawn
        ]
        if field := workspace.field:
            bar = ScaleBar(field.reservoir.units.length, field.grid.has_map_axes)
            named = zip(platforms, holes.study.platforms if holes.study else (), strict=True)
            others = [
                Tag(place[None], each.name if len(each.name) > 3 else f"Platform {each.name}")
                for place, each in named
            ]
            others += [*self._best_tag(), *fault_tags(structure, False)]
            self.names.set_marks([bar, name_tags(workspace, in_front, others)])
        wells = [*well_key(workspace.wells, view.run_shown), *hole_key(workspace.wells)]
        self.key.set_entries([*wells, *structure_key(structure), *self._other_entries()])

    def _platforms(self) -> Floats:
        study = self._state.holes.study
        places = [platform.position for platform in study.platforms] if study else []
        return self._state.front_frame.to_grid(places).reshape(-1, 2)

    def _other_entries(self) -> Iterator[Entry]:
        study = self._workspace.study
        yield "section", Stroke(SAMPLE, WHITE, dashed=True)
        if study and any(each.box or each.area for each in (study.constraints, *study.wells)):
            yield "allowed", Stroke(_BOX, _ALLOWED, 1.5, closed=True)
        if study and study.constraints.no_go:
            yield "no-go", Stroke(_BOX, ALARM, 1.5, closed=True, fill="hatch")
        if self._state.view.drilling:
            yield "tried", Marker(np.zeros(2), "circle", WHITE, size=0.4)

    def _tried_marks(self) -> Iterator[Mark]:
        found = self.picture.colouring.gains if self.picture else None
        if found and found.wells and self._state.view.drilling:
            yield from (Marker(place, "circle", WHITE, size=0.4) for place in found.places)
            yield Marker(found.places[found.mean.argmax()], "circle", "transparent", size=8)

    def _best_tag(self) -> Iterator[Tag]:
        found = self.picture.colouring.gains if self.picture else None
        if found and found.wells and self._state.view.drilling:
            yield Tag(found.places[[found.mean.argmax()]], "Best place", essential=True)

    def _area_marks(self) -> Iterator[Mark]:
        study, well = self._workspace.study, self._workspace.selected
        if study is None:
            return
        in_grid = self._workspace.frame.to_grid
        for limits in (study.constraints, well or Limits()):
            if limits.box:
                (x0, x1), (y0, y1) = limits.box
                corners = in_grid([(x0, y0), (x1, y0), (x1, y1), (x0, y1)])
                yield Stroke(corners, _ALLOWED, 1.5, dashed=True, closed=True)
            if limits.area:
                yield Stroke(in_grid(limits.area), _ALLOWED, 2, closed=True)
        for corner in study.constraints.area or ():
            yield Marker(in_grid(corner), "square", _ALLOWED, _ALLOWED, 2)
        for area in study.constraints.no_go:
            yield Stroke(in_grid(area), ALARM, 2, closed=True, fill="hatch")
            yield from (Marker(in_grid(corner), "square", ALARM, ALARM, 2) for corner in area)

    def _read_out(self, point: Floats | None) -> None:
        field = self._workspace.field
        if point is None or field is None:
            self._state.pointed.emit(None, "")
            return
        place = f"x {point[0]:.1f}   y {point[1]:.1f} {field.reservoir.units.length}"
        if field.grid.has_map_axes:
            east, north = np.ravel(field.grid.to_map(point[None]))
            place += f"   E {east:.1f}   N {north:.1f}"
        self._state.pointed.emit(
            point, f"{place}   {self.describe(point)}   {self._handling.name_at(point)}".strip()
        )

    def _show_pointer(self, point: Floats | None) -> None:
        if self._tool == "select":
            echo = point is not None and not self.underMouse()
            self.pointer.set_marks([Marker(np.asarray(point), "circle", WHITE, size=2)] * echo)

    def _click(self, point: Floats) -> None:
        shape = self.picture.shape_at(*point) if self.picture else None
        if self.picture is None or shape is None:
            return
        if self._state.view.drilling:
            if self._state.where.map:
                self._state.change(drilling=None)
                self._state.where.drill(*point.tolist())
        else:
            i, j, _ = self.picture.colouring.field.grid.ijk(self.picture.shapes.cells[[shape]])[0]
            self._state.change(slices=(int(i), int(j)))
