"""The map beside the section or the 3D view, with their controls."""

from typing import TYPE_CHECKING

from PySide6.QtCore import Qt, Signal
from PySide6.QtWidgets import QSplitter, QStackedWidget, QVBoxLayout, QWidget

from trustwell.gui.kit.labels import plain_label
from trustwell.gui.kit.widgets import column, configured, row
from trustwell.gui.state.workspace import Workspace
from trustwell.gui.system.opengl_check import has_opengl
from trustwell.gui.views.date_bar import DateBar
from trustwell.gui.views.drill_bar import DrillBar
from trustwell.gui.views.map_view import MapView
from trustwell.gui.views.section_view import SectionView
from trustwell.gui.views.survey_plots import SurveyPlots
from trustwell.gui.views.view_state import ViewState
from trustwell.gui.views.view_toolbars import MapBar, SideBar

if TYPE_CHECKING:
    from trustwell.gui.views.view_3d import View3D

_NO_OPENGL = (
    "The 3D view needs OpenGL 2.1, which this display does not offer.\n"
    "The map and the section work without it."
)


class ReservoirViews(QWidget):
    rearranged = Signal()

    def __init__(self, workspace: Workspace, state: ViewState) -> None:
        super().__init__()
        self._workspace, self._state = workspace, state
        self.map, self.section = MapView(workspace, state), SectionView(workspace, state)
        self.flat = self.map, self.section
        self.solid: View3D | None = None
        self.map_bar, self.side_bar = MapBar(workspace, state), SideBar(workspace, state)
        self.flood_bar, self.drill_bar = DateBar(workspace, state), DrillBar(workspace, state)
        self.side = QStackedWidget()
        self.side.addWidget(self.section)
        self.splitter = configured(QSplitter(), objectName="views")
        self.splitter.addWidget(column(self.map_bar, self.map))
        self.plots = SurveyPlots(workspace, state)
        self.beside = column(self.side_bar, self.side, self.plots, stretched=1)
        self.splitter.addWidget(self.beside)
        self.splitter.setCollapsible(0, False)
        layout = QVBoxLayout(self)
        layout.setContentsMargins(0, 0, 0, 0)
        layout.setSpacing(0)
        layout.addWidget(self.splitter, 1)
        layout.addWidget(row(self.drill_bar, self.map_bar.realization, self.flood_bar))
        for bar in (self.map_bar, self.side_bar):
            bar.large.toggled.connect(self._arrange)
        self.side_bar.solid.toggled.connect(self._show_solid)
        state.changed.connect(self._show_map_to_draw_on)
        self.map.failed.connect(workspace.failed)
        self.section.failed.connect(workspace.failed)

    @property
    def is_large(self) -> bool:
        return self.map_bar.large.isChecked() or self.side_bar.large.isChecked()

    def toggle_large(self) -> None:
        """Of the 3D view if that is on, or else of the map."""
        side = self.side_bar
        is_side = side.large.isChecked() or (side.solid.isChecked() and not self.is_large)
        (side if is_side else self.map_bar).large.toggle()

    def fit(self) -> None:
        for view in (self.map, self.section, self.solid):
            if view is not None:
                view.fit()

    def shutdown(self) -> None:
        self.flood_bar.pause()
        self._state.shutdown()
        for view in (self.map, self.section, self.solid):
            if view is not None:
                view.shutdown()

    def _show_map_to_draw_on(self) -> None:
        if self._state.view.drilling or self._state.view.tool != "select":
            self.side_bar.large.setChecked(False)

    def _arrange(self) -> None:
        """The map's controls serve every view, so they stay, above one that has all the room."""
        only_side = self.side_bar.large.isChecked()
        self.beside.setVisible(not self.map_bar.large.isChecked())
        if only_side and (shown := self.side.currentWidget()):
            shown.setFocus()
        self.map.setVisible(not only_side)
        self.map_bar.large.setVisible(not only_side)
        if only_side != (self.splitter.orientation() == Qt.Orientation.Vertical):
            turned = Qt.Orientation.Vertical if only_side else Qt.Orientation.Horizontal
            self.splitter.setOrientation(turned)
            self.splitter.setSizes([1, 10_000] if only_side else [5000, 5000])
        self.rearranged.emit()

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
