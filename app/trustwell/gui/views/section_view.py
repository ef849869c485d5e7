"""The reservoir cut vertically: along the selected well, a drawn line, or an I or J slice."""

from collections.abc import Sequence
from itertools import accumulate

import numpy as np

from trustwell.arrays import Floats
from trustwell.gui.models.picture import Picture
from trustwell.gui.models.section_line import Trace
from trustwell.gui.models.structure_lines import Structure
from trustwell.gui.models.well_edits import moved_in_depth
from trustwell.gui.state.workspace import Workspace
from trustwell.gui.views.canvas import CellCanvas
from trustwell.gui.views.dragging import Dragging
from trustwell.gui.views.hole_marks import hole_key, hole_marks, platform_mark
from trustwell.gui.views.mark_layer import Stroke
from trustwell.gui.views.structure_marks import fault_tags, structure_key, structure_marks
from trustwell.gui.views.view_state import ViewState
from trustwell.gui.views.well_marks import WHITE, Drawn, connection_marks, name_tags, well_marks
from trustwell.runs.events import Paths
from trustwell.study.schema import Well, WellPath

_NEAR_CELLS = 1.0
"""Wells this near to the section are shown in it."""
_SPARE_SHARE, _SPARE_CELLS = 0.25, 2.5
"""Shown beyond each end of the well: this share of its length, but at least so many cells."""


class SectionView(CellCanvas):
    def __init__(self, workspace: Workspace, state: ViewState) -> None:
        super().__init__()
        self._workspace, self._state = workspace, state
        self._exaggeration = 0.0
        self._subject: object = None
        self.gesture = self._handling = Dragging(workspace, self, self._move, False)
        self.setAccessibleName("Section")
        self.box.invertY(True)
        workspace.replaced.connect(self.fit)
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
        self.clicked.connect(self._pick_layer)

    @property
    def trace(self) -> Trace:
        assert self._state.view.trace is not None
        return self._state.view.trace

    def lines_of(self, paths: Paths) -> dict[str, Floats]:
        """How the wells would look at these paths of a run, as far as the section shows them."""
        wells = [well for well in self._workspace.wells if well.name in paths]
        paths = {name: self._state.front_frame.path_to_grid(path) for name, path in paths.items()}
        return {well.name: line for well, line in self._in_section(wells, paths)}

    def _follow_state(self) -> None:
        colouring, exaggeration = self._state.colouring, self._state.view.exaggeration
        if colouring is None:
            return
        length = colouring.field.reservoir.units.length
        self.name_axes(f"{self.trace.axis_name} ({length})", f"Depth ({length})")
        if exaggeration != self._exaggeration:
            self._exaggeration = exaggeration
            self.box.setAspectLocked(exaggeration > 0, 1 / (exaggeration or 1))
            self.fit()
        view, well = self._state.view, self._workspace.selected
        if (
            subject := (view.section, view.line, view.whole_path, well and well.name)
        ) != self._subject:
            self._subject = subject
            self.fit()
        self.show_cut(colouring, self._state.section_cut)
        self._redraw()

    def _frame(self, picture: Picture, drawn: Drawn) -> None:
        """The well that the section follows; or else all of its cells."""
        quads, grid, chosen = picture.shapes.quads, picture.colouring.field.grid, self._followed()
        line = next((line for well, line in drawn if well is chosen), np.empty((0, 2)))
        if chosen and len(line) and (shape := self._state.holes.in_front(chosen)).hole:
            whole = self._state.view.whole_path
            line = self.trace.project(shape.whole if whole else shape.below(grid.bounds[0, 2]))
        ends = self.trace.distances[[0, -1]]
        if len(quads) and self._state.view.section != "line":
            ends = np.array([quads[..., 0].min(), quads[..., 0].max()])
        if len(line):
            first, last = line[:, 0].min(), line[:, 0].max()
            spare = max(_SPARE_SHARE * (last - first), _SPARE_CELLS * max(grid.cell_size[:2]))
            ends = np.array([first - spare, last + spare]).clip(*self.trace.distances[[0, -1]])
        seen = (quads[..., 0].max(axis=1) > ends[0]) & (quads[..., 0].min(axis=1) < ends[1])
        depths = np.append(quads[seen, :, 1] if seen.any() else grid.bounds[:, 2], line[:, 1])
        margin = 0.08 * np.ptp(depths)
        self.set_extent(np.column_stack([ends, (depths.min() - margin, depths.max() + margin)]))

    def _followed(self) -> Well | None:
        return self._workspace.selected if self._state.view.section == "curtain" else None

    def _move(self, path: WellPath, point: int | None, shift: Floats) -> WellPath:
        assert self._workspace.field is not None
        along = self.trace.locate(np.array([path[point or 0]]))[0][0]
        sideways = self.trace.place(along + shift[0]) - self.trace.place(along)
        return moved_in_depth(self._workspace.field, path, point, np.append(sideways, shift[1]))

    def _in_section(self, wells: Sequence[Well], paths: Paths) -> Drawn:
        """The wells near the section, and the one that it follows wherever that is dragged."""
        workspace, view = self._workspace, self._state.view
        if workspace.field is None or not wells:
            return []
        grid, drawn = workspace.field.grid, []
        near = _NEAR_CELLS * max(grid.cell_size[:2])
        followed = None if view.run_shown else self._followed()
        shown = [paths.get(w.name) or self._state.holes.as_drawn(w).targets.tolist() for w in wells]
        along, gaps = self.trace.locate(np.array([point[:2] for path in shown for point in path]))
        for well, path, end in zip(wells, shown, accumulate(map(len, shown)), strict=True):
            own = slice(end - len(path), end)
            if well is followed or gaps[own].min() <= near:
                if len(path) == 1:
                    depths = grid.depth_range(path[0][0], path[0][1]) or grid.bounds[:, 2]
                    drawn.append((well, np.column_stack([along[own].repeat(2), depths])))
                else:
                    drawn.append((well, np.column_stack([along[own], np.array(path)[:, 2]])))
        return drawn

    def _redraw(self) -> None:
        workspace, view = self._workspace, self._state.view
        if view.trace is None:
            return
        drawn = self._handling.drawn = self._in_section(workspace.wells, {})
        picture = self.picture
        structure = picture.structure if picture and view.structure else Structure()
        marks = structure_marks(structure)
        if not view.run_shown:
            marks += connection_marks(workspace, picture)
        in_front = self._in_section(workspace.wells, view.moved) if view.run_shown else drawn
        holes, project, curves = self._state.holes, self.trace.project, {}
        for well, _ in in_front:
            # Above the heel, only the well that the section follows lies in it.
            top = None if well is self._followed() else np.inf
            marks += hole_marks(holes, well, project, well is workspace.selected, top)
            if (shape := holes.as_drawn(well)).hole:
                curves[well.name] = project(shape.whole if top is None else shape.below(top))
            if top is None and (head := holes.in_front(well).head) is not None:
                marks.append(platform_mark(project(head[None])[0]))
        self._handling.curves = curves
        self.drawn.set_marks([*marks, *well_marks(workspace, drawn, view.run_shown, curves)])
        self.names.set_marks([name_tags(workspace, in_front, fault_tags(structure, True))])
        self.key.set_entries([*hole_key([well for well, _ in in_front]), *structure_key(structure)])
        if picture and picture.cut.trace == view.trace and not workspace.dragging:
            self._frame(picture, in_front)

    def _read_out(self, point: Floats | None) -> None:
        units = self._workspace.units
        if point is None or units is None:
            self._state.pointed.emit(None, "")
            return
        x, y = place = self.trace.place(point[0])
        where = f"x {x:.1f}   y {y:.1f}   depth {point[1]:.1f} {units.length}"
        self._state.pointed.emit(place, f"{where}   {self.describe(point)}")

    def _show_pointer(self, point: Floats | None) -> None:
        marks = []
        if point is not None and not self.underMouse():
            along = self.trace.locate(point[None])[0][0]
            line = np.array([(along, depth) for depth in self.box.viewRange()[1]])
            marks = [Stroke(line, WHITE, dashed=True, halo=False)]
        self.pointer.set_marks(marks)

    def _pick_layer(self, point: Floats) -> None:
        shape = self.picture.shape_at(*point) if self.picture else None
        if self.picture and shape is not None:
            layer = self.picture.colouring.field.grid.ijk(self.picture.shapes.cells[[shape]])[0, 2]
            self._state.change(mode="layer", layer=int(layer))
