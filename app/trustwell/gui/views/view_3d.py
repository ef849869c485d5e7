"""The reservoir in 3D. Imported only once OpenGL is known to work."""

from dataclasses import dataclass

import numpy as np
import pyqtgraph.opengl as gl
from numpy.typing import NDArray
from OpenGL import GL
from PySide6.QtCore import Signal
from PySide6.QtGui import QColor, QMatrix4x4, QShowEvent
from PySide6.QtWidgets import QVBoxLayout

from trustwell.arrays import Bools, Floats
from trustwell.gui.kit.background_work import Background
from trustwell.gui.kit.theme import colours, theme_signals
from trustwell.gui.models.colouring import Colouring
from trustwell.gui.models.loaded_field import Field
from trustwell.gui.models.outer_faces import Surface, surface_of
from trustwell.gui.models.picture import Bytes, colours_of
from trustwell.gui.models.quantities import Scale
from trustwell.gui.state.workspace import Workspace
from trustwell.gui.views import colour_bar
from trustwell.gui.views.captions_3d import Captions3D
from trustwell.gui.views.view_state import ViewState
from trustwell.gui.views.well_marks import role_colour
from trustwell.reservoir.paths import polyline

_TRIANGLES = [0, 1, 2, 0, 2, 3]
_AUTOMATIC_HEIGHT = 0.22
"""Of the reservoir's width."""


@dataclass(frozen=True, eq=False)
class _Mesh:
    colouring: Colouring
    scale: Scale
    shown: Bools
    surface: Surface
    vertices: NDArray[np.float32]
    rgba: Bytes


def _mesh_of(colouring: Colouring, palette: Bytes, previous: _Mesh | None) -> _Mesh:
    field = colouring.field
    values, shown = colouring.of_cells(field.grid.active_cells)
    if previous and previous.colouring.field is field and np.array_equal(previous.shown, shown):
        surface, vertices = previous.surface, previous.vertices
    else:
        surface = surface_of(field, shown)
        vertices = np.ascontiguousarray(surface.quads[:, _TRIANGLES].reshape(-1, 3, 3))
    scale = colouring.scale
    rgba = colours_of(values[field.grid.active_index[surface.cells]], scale, palette)
    rgba[:, :3] = rgba[:, :3] * surface.light[:, None]
    return _Mesh(colouring, scale, shown, surface, vertices, rgba.repeat(6, 0).reshape(-1, 3, 4))


class View3D(gl.GLViewWidget):
    failed = Signal(object)

    def __init__(self, workspace: Workspace, state: ViewState) -> None:
        super().__init__()
        self.mesh: _Mesh | None = None
        self._workspace, self._state = workspace, state
        self._requested: Colouring | None = None
        self._builder = Background(self)
        self._cells = gl.GLMeshItem(smooth=False, computeNormals=False)
        # Drawn through the rock, or a horizontal well could never be seen.
        self._wells = gl.GLLinePlotItem(mode="lines", width=3, glOptions="translucent")
        self._wells.updateGLOptions({GL.GL_DEPTH_TEST: False})
        self._wells.setDepthValue(1)
        self.captions = Captions3D()
        layout = QVBoxLayout(self)
        layout.setContentsMargins(0, 0, 0, 0)
        layout.addWidget(self.captions)
        self.addItem(self._cells)
        self.addItem(self._wells)
        self.setAccessibleName("3D view")
        self.fit()
        for signal in (state.changed, workspace.wells_changed, theme_signals().changed):
            signal.connect(self._refresh)

    def fit(self) -> None:
        self.reset()
        self.setCameraPosition(distance=3.4, elevation=32, azimuth=-65)
        self._widen()
        self._refresh()

    def resizeGL(self, width: int, height: int) -> None:
        self._widen()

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
        automatic = max(1, round(_AUTOMATIC_HEIGHT * size[:2].max() / size[2]))
        return float(self._state.view.exaggeration or automatic)

    def _widen(self) -> None:
        """pyqtgraph's field of view is horizontal, so a low pane would cut off top and bottom."""
        half_width = max(0.27, 0.19 * self.width() / max(self.height(), 1))
        self.opts["fov"] = 2 * np.degrees(np.arctan(half_width))

    def _refresh(self) -> None:
        colouring = self._state.colouring
        self.setBackgroundColor(colours().background)
        if colouring is None or not self.isVisible():
            return
        field = colouring.field
        self.captions.exaggeration = self._exaggeration(field)
        stretch = np.array([1, 1, -self.captions.exaggeration])
        stretch /= np.ptp(field.grid.bounds[:, :2], axis=0).max()
        self._cells.resetTransform()
        self._cells.scale(*stretch)
        self._draw_wells(field, stretch)
        self.captions.update()
        if colouring != self._requested:
            self._requested = colouring
            palette, previous = colour_bar.palette_of(colouring.quantity.colours), self.mesh
            self._builder.follow(
                lambda _: _mesh_of(colouring, palette, previous), self._show, self.failed.emit
            )

    def _show(self, mesh: _Mesh) -> None:
        self.mesh = mesh
        self.captions.legend = mesh.colouring.quantity, mesh.scale
        self.captions.update()
        self._cells.setVisible(bool(mesh.vertices.size))
        self._cells.setMeshData(meshdata=gl.MeshData(mesh.vertices, vertexColors=mesh.rgba))

    def _draw_wells(self, field: Field, stretch: Floats) -> None:
        middle, selected = field.grid.bounds.mean(axis=0), self._workspace.selected
        top = (field.grid.bounds[0, 2] - middle[2]) * stretch[2]
        legs, inks, names = [np.empty((0, 3))], [np.empty((0, 4))], []
        for well in self._workspace.wells:
            path = polyline(field.grid, self._state.view.moved.get(well.name, well.path))
            points = (path - middle) * stretch
            head = np.array([*points[0, :2], top + 0.08])
            legs.append(np.vstack([head, points]).repeat(2, axis=0)[1:-1])
            inks.append(np.full((len(legs[-1]), 4), QColor(role_colour(well)).getRgbF()))
            names.append((head, well.name, well.optimize or well is selected))
        self.captions.names = names
        self._wells.setVisible(len(legs) > 1)
        self._wells.setData(pos=np.concatenate(legs), color=np.concatenate(inks))
