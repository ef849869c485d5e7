"""The map beside the section or the 3D view, with their controls."""

from typing import TYPE_CHECKING

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QSplitter, QStackedWidget, QVBoxLayout, QWidget

from trustwell.gui.kit.labels import plain_label
from trustwell.gui.kit.widgets import column, configured
from trustwell.gui.state.workspace import Workspace
from trustwell.gui.system.opengl_check import has_opengl
from trustwell.gui.views.flood_bar import FloodBar
from trustwell.gui.views.map_view import MapView
from trustwell.gui.views.section_view import SectionView
from trustwell.gui.views.view_state import ViewState
from trustwell.gui.views.view_toolbars import MapBar, SideBar

if TYPE_CHECKING:
    from trustwell.gui.views.view_3d import View3D

_NO_OPENGL = (
    "The 3D view needs OpenGL 2.1, which this display does not offer.\n"
    "The map and the section work without it."
)


class ReservoirViews(QWidget):
    def __init__(self, workspace: Workspace, state: ViewState) -> None:
        super().__init__()
        self._workspace, self._state = workspace, state
        self.map, self.section = MapView(workspace, state), SectionView(workspace, state)
        self.flat = self.map, self.section
        self.solid: View3D | None = None
        self.map_bar, self.side_bar = MapBar(workspace, state), SideBar(workspace, state)
        self.flood_bar = FloodBar(workspace, state)
        self.side = QStackedWidget()
        self.side.addWidget(self.section)
        self.splitter = configured(QSplitter(), objectName="views")
        self.splitter.addWidget(column(self.map_bar, self.map))
        self.beside = column(self.side_bar, self.side, self.flood_bar, stretched=1)
        self.splitter.addWidget(self.beside)
        self.splitter.setCollapsible(0, False)
        layout = QVBoxLayout(self)
        layout.setContentsMargins(0, 0, 0, 0)
        layout.addWidget(self.splitter)
        self.side_bar.solid.toggled.connect(self._show_solid)
        self.map.failed.connect(workspace.failed)
        self.section.failed.connect(workspace.failed)

    def fit(self) -> None:
        for view in (self.map, self.section, self.solid):
            if view is not None:
                view.fit()

    def shutdown(self) -> None:
        self.flood_bar.pause()
        for view in (self.map, self.section, self.solid):
            if view is not None:
                view.shutdown()

    def _show_solid(self, wanted: bool) -> None:
        if wanted and self.side.count() == 1:
            self.side.addWidget(self._solid_or_excuse())
        self.side.setCurrentIndex(int(wanted))

    def _solid_or_excuse(self) -> QWidget:
        if not has_opengl():
            excuse = plain_label(_NO_OPENGL, "hint")
            excuse.setAlignment(Qt.AlignmentFlag.AlignCenter)
            return excuse
        from trustwell.gui.views.view_3d import View3D

        self.solid = View3D(self._workspace, self._state)
        self.solid.failed.connect(self._workspace.failed)
        return self.solid
