"""The reservoir in 3D. Imported only once OpenGL is known to work."""

from dataclasses import dataclass, replace

import numpy as np
import pyqtgraph.opengl as gl
from numpy.typing import NDArray
from OpenGL import GL
from PySide6.QtCore import Signal
from PySide6.QtGui import QColor, QMatrix4x4, QMouseEvent, QShowEvent, QVector3D, QWheelEvent
from PySide6.QtWidgets import QVBoxLayout

from trustwell.arrays import Bools, Floats
from trustwell.gui.kit.background_work import Background
from trustwell.gui.kit.theme import colours, theme_signals
from trustwell.gui.models.camera import framed
from trustwell.gui.models.colouring import Colouring
from trustwell.gui.models.loaded_field import Field
from trustwell.gui.models.outer_faces import AUTOMATIC_HEIGHT, Surface, surface_of
from trustwell.gui.models.picture import Bytes, colours_of
from trustwell.gui.models.quantities import Scale
from trustwell.gui.models.structure_lines import fault_faces, topmost
from trustwell.gui.state.workspace import Workspace
from trustwell.gui.views import colour_bar
from trustwell.gui.views.captions_3d import Captions3D
from trustwell.gui.views.hole_marks import PLATFORM
from trustwell.gui.views.name_tags import Tag
from trustwell.gui.views.view_state import ViewState
from trustwell.gui.views.well_marks import role_colour
from trustwell.reservoir.paths import polyline

_TRIANGLES = [0, 1, 2, 0, 2, 3]
_STALK, _LIFT = 0.05, 0.002
"""As shares of the reservoir's width: the height of a well above it, and of a fault's line."""
_FILLED = 0.88
"""The share of the view that the reservoir fills when it is fitted."""


@dataclass(frozen=True, eq=False)
class _Mesh:
    colouring: Colouring
    scale: Scale
    shown: Bools
    surface: Surface
    vertices: NDArray[np.float32]
    rgba: Bytes
    faults: dict[str, Floats]
    """The top edges of each, (n, 2, 3), as far as its cells are shown."""


def _mesh_of(colouring: Colouring, palette: Bytes, previous: _Mesh | None) -> _Mesh:
    field = colouring.field
    values, shown = colouring.of_cells(field.grid.active_cells)
    if previous and previous.colouring.field is field and np.array_equal(previous.shown, shown):
        surface, vertices, faults = previous.surface, previous.vertices, previous.faults
    else:
        surface = surface_of(field, shown)
        vertices = np.ascontiguousarray(surface.quads[:, _TRIANGLES].reshape(-1, 3, 3))
        faults = _fault_tops(field, shown)
    scale = colouring.scale
    rgba = colours_of(values[field.grid.active_index[surface.cells]], scale, palette)
    rgba[:, :3] = rgba[:, :3] * surface.light[:, None]
    rgba = rgba.repeat(6, 0).reshape(-1, 3, 4)
    return _Mesh(colouring, scale, shown, surface, vertices, rgba, faults)


def _fault_tops(field: Field, shown: Bools) -> dict[str, Floats]:
    tops = {}
    for fault in field.faults:
        seen = shown[field.grid.active_index[fault.cells]]
        if seen.any():
            part = replace(fault, cells=fault.cells[seen], sides=fault.sides[seen])
            top = topmost(field, part)
            tops[fault.name] = fault_faces(field, part.cells[top], part.sides[top])[:, 0]
    return tops


def _to_scene(field: Field, exaggeration: float) -> Floats:
    """(3, 3), for points from the grid's middle: to east, north and up, in widths of the grid."""
    matrix = np.diag([1.0, 1.0, -exaggeration])
    if turn := field.grid.map_axes:
        matrix[:2, :2] = turn.axes / np.linalg.norm(turn.axes, axis=1, keepdims=True)
    return np.asarray(matrix / np.ptp(field.grid.bounds[:, :2], axis=0).max())


class View3D(gl.GLViewWidget):
    failed = Signal(object)

    def __init__(self, workspace: Workspace, state: ViewState) -> None:
        super().__init__()
        self.mesh: _Mesh | None = None
        self._workspace, self._state = workspace, state
        self._requested: Colouring | None = None
        self._scene: object = None
        self._builder = Background(self)
        self._cells = gl.GLMeshItem(smooth=False, computeNormals=False)
        # Drawn through the rock, or a horizontal well could never be seen.
        self._wells = gl.GLLinePlotItem(mode="lines", width=3, glOptions="translucent")
        self._wells.updateGLOptions({GL.GL_DEPTH_TEST: False})
        self._wells.setDepthValue(1)
        self._cased = gl.GLLinePlotItem(mode="lines", width=1.5, glOptions="translucent")
        self._cased.updateGLOptions({GL.GL_DEPTH_TEST: False})
        self._cased.setDepthValue(0.5)
        # Or a green producer would be lost on green oil.
        self._halo = gl.GLLinePlotItem(mode="lines", width=5, color="k", glOptions="translucent")
        self._halo.updateGLOptions({GL.GL_DEPTH_TEST: False})
        self._halo.setDepthValue(0.75)
        self._above = np.empty((0, 3))
        """In the scene: what is drawn of holes from platforms."""
        self._faults = gl.GLLinePlotItem(mode="lines", width=2, color="k", glOptions="opaque")
        self._fitted, self._matrix = True, np.eye(3)
        self.captions = Captions3D()
        layout = QVBoxLayout(self)
        layout.setContentsMargins(0, 0, 0, 0)
        layout.addWidget(self.captions)
        self.addItem(self._cells)
        self.addItem(self._faults)
        self.addItem(self._cased)
        self.addItem(self._halo)
        self.addItem(self._wells)
        self.setAccessibleName("3D view")
        self.fit()
        workspace.replaced.connect(self.fit)
        state.changed.connect(self._follow_state)
        for signal in (state.holes.changed, workspace.wells_changed, theme_signals().changed):
            signal.connect(self._refresh)

    def fit(self) -> None:
        self.reset()
        self.setCameraPosition(elevation=35, azimuth=-70)
        self._fitted = True
        self._widen()
        self._refresh()

    def resizeGL(self, width: int, height: int) -> None:
        self._widen()
        self._keep_fitted()

    def mouseMoveEvent(self, event: QMouseEvent) -> None:
        self._fitted = False
        super().mouseMoveEvent(event)

    def wheelEvent(self, event: QWheelEvent) -> None:
        self._fitted = False
        super().wheelEvent(event)

    def projectionMatrix(self, *area: object) -> QMatrix4x4:
        """Centred on the room that the legend leaves."""
        shift = QMatrix4x4()
        shift.translate(-colour_bar.WIDTH / self.width(), 0, 0)
        projection: QMatrix4x4 = super().projectionMatrix(*area)
        return shift * projection

    def paintGL(self) -> None:
        super().paintGL()
        self.captions.follow(self.currentProjection(), self.viewMatrix())

    def shutdown(self) -> None:
        self._builder.shutdown()

    def showEvent(self, event: QShowEvent) -> None:
        super().showEvent(event)
        self._refresh()

    def _exaggeration(self, field: Field) -> float:
        size = np.ptp(field.grid.bounds, axis=0)
        automatic = max(1, round(AUTOMATIC_HEIGHT * size[:2].max() / size[2]))
        study, view = self._state.holes.study, self._state.view
        from_surface = view.whole_path and study is not None and bool(study.platforms)
        return float(view.exaggeration or (1 if from_surface else automatic))

    def _widen(self) -> None:
        """pyqtgraph's field of view is horizontal, so a low pane would cut off top and bottom."""
        half_width = max(0.27, 0.19 * self.width() / max(self.height(), 1))
        self.opts["fov"] = 2 * np.degrees(np.arctan(half_width))

    def _keep_fitted(self) -> None:
        """Until the user moves the camera, all that is shown fits in beside the legend."""
        if not (self._fitted and self.mesh and self.mesh.vertices.size):
            return
        corners = self.mesh.surface.quads.reshape(-1, 3)
        points = corners[:: len(corners) // 20_000 * 2 + 1] @ self._matrix
        rotation = np.array(self.viewMatrix().data()).reshape(4, 4)[:3, :3]
        tangent = _FILLED * np.tan(np.radians(self.opts["fov"] / 2)) / self.width()
        room = max(self.width() - colour_bar.WIDTH, 1), self.height()
        seen = np.vstack([points, points + np.array([0, 0, _STALK]), self._above]) @ rotation
        middle, distance = framed(seen, tangent * room[0], tangent * room[1])
        self.setCameraPosition(pos=QVector3D(*rotation @ middle), distance=distance)

    def _follow_state(self) -> None:
        """Without a graphics card each repaint is slow, and new colours bring their own."""
        view = self._state.view
        if (
            scene := (view.moved, view.structure, view.whole_path, view.exaggeration)
        ) == self._scene:
            self._recolour()
        else:
            self._scene = scene
            self._refresh()

    def _refresh(self) -> None:
        self.setBackgroundColor(colours().background)
        if self.isVisible():
            self._arrange()
        self._recolour()

    def _recolour(self) -> None:
        colouring = self._state.colouring
        if colouring and self.isVisible() and colouring != self._requested:
            self._requested = colouring
            palette, previous = colour_bar.palette_of(colouring.quantity.colours), self.mesh
            self._builder.follow(
                lambda _: _mesh_of(colouring, palette, previous), self._show, self.failed.emit
            )

    def _show(self, mesh: _Mesh) -> None:
        self.mesh = mesh
        self.captions.legend = mesh.colouring.quantity, mesh.scale
        self._cells.setVisible(bool(mesh.vertices.size))
        self._cells.setMeshData(meshdata=gl.MeshData(mesh.vertices, vertexColors=mesh.rgba))
        self._arrange()

    def _arrange(self) -> None:
        if self.mesh is None:
            return
        field = self.mesh.colouring.field
        self.captions.exaggeration = self._exaggeration(field)
        self.captions.has_north = field.grid.has_map_axes
        self._matrix, whole = _to_scene(field, self.captions.exaggeration), np.eye(4)
        whole[:3, :3] = self._matrix.T
        self._cells.setTransform(QMatrix4x4(*whole.ravel().tolist()))
        self.captions.names = [*self._draw_wells(field), *self._draw_faults(self.mesh)]
        self.captions.update()
        self._keep_fitted()

    def _in_scene(self, field: Field, points: Floats) -> Floats:
        return np.asarray((points - field.grid.bounds.mean(axis=0)) @ self._matrix)

    def _draw_faults(self, mesh: _Mesh) -> list[Tag]:
        lines, names = [np.empty((0, 3))], []
        for name, edges in mesh.faults.items() if self._state.view.structure else ():
            points = self._in_scene(mesh.colouring.field, edges.reshape(-1, 3))
            lines.append(points + np.array([0, 0, _LIFT]))
            names.append(Tag(points[points[:, 2].argsort()[::-1]], name, of_fault=True))
        self._faults.setVisible(len(lines) > 1)
        self._faults.setData(pos=np.concatenate(lines))
        return names

    def _draw_wells(self, field: Field) -> list[Tag]:
        """Each stands a little above the reservoir, or on its platform; thin where it is cased."""
        selected, holes = self._workspace.selected, self._state.holes
        height = _STALK / abs(self._matrix[2, 2])
        lines: dict[gl.GLLinePlotItem, list[tuple[Floats, str]]] = {
            self._wells: [],
            self._cased: [],
        }
        names = []
        for well in self._workspace.wells:
            shape = holes.in_front(well)
            if shape.hole is None:
                path = polyline(field.grid, shape.targets)
                top = min(path[0, 2], *field.grid.depth_range(*path[0, :2]) or (np.inf,))
                path = np.vstack([(*path[0, :2], top - height), path])
                lines[self._wells].append((path, role_colour(well)))
            else:
                whole = self._state.view.whole_path
                path = shape.whole if whole else shape.below(field.grid.bounds[0, 2] - height)
                lines[self._cased].append((path, PLATFORM))
                lines[self._wells] += [(part, role_colour(well)) for part in holes.opened(well)]
                path = path[::-1]  # Wells share their platform, so the name is at the toe.
            essential = well.optimize or well is selected
            names.append(Tag(self._in_scene(field, path), well.name, essential))
        for item, drawn in lines.items():
            legs = [self._in_scene(field, path).repeat(2, axis=0)[1:-1] for path, _ in drawn]
            inks = [QColor(colour).getRgbF() for _, colour in drawn]
            points = np.concatenate([np.empty((0, 3)), *legs])
            item.setVisible(bool(drawn))
            item.setData(
                pos=points,
                color=np.array(inks).reshape(-1, 4).repeat(np.fromiter(map(len, legs), int), 0),
            )
        self._above = points
        self._halo.setVisible(self._wells.visible())
        self._halo.setData(pos=self._wells.pos)
        return names
