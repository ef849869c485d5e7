"""The selected well's points: typed here, and ticked where the optimizer may move them."""

import numpy as np
from PySide6.QtCore import QSignalBlocker, Qt
from PySide6.QtWidgets import QTableWidgetItem, QVBoxLayout, QWidget

from trustwell.gui.kit.editors import read_number
from trustwell.gui.kit.labels import plain_label, show_text, tooltip
from trustwell.gui.kit.widgets import button, row
from trustwell.gui.models import well_edits
from trustwell.gui.models.well_shapes import in_study
from trustwell.gui.panels.small_tables import SmallTable
from trustwell.gui.state.shown_holes import ShownHoles
from trustwell.gui.state.workspace import Workspace
from trustwell.reporting.charts.survey_charts import dogleg_unit
from trustwell.reservoir.paths import polyline
from trustwell.study.new_well import path_in_the_oil
from trustwell.study.schema import Well

_FIRST_LENGTH_CELLS = 4


class PathTable(QWidget):
    def __init__(self, workspace: Workspace, holes: ShownHoles) -> None:
        super().__init__()
        self._workspace, self._holes = workspace, holes
        self.table = SmallTable("Path")
        self.table.verticalHeader().show()
        self.table.setToolTip(tooltip("The optimizer may move the coordinates that are ticked."))
        self.error, self.summary = plain_label(role="error"), plain_label(role="hint")
        self.add_bend = button("Add bend", "Or double-click the well.", self._add_bend)
        self.remove_bend = button("Remove bend", "Or double-click it.", self._remove_bend)
        self.reshape = button("", "A vertical well runs through every layer.", self._reshape)
        layout = QVBoxLayout(self)
        layout.setContentsMargins(0, 0, 0, 0)
        layout.setSpacing(4)
        buttons = row(self.add_bend, self.remove_bend, self.reshape)
        for widget in (self.table, self.error, self.summary, buttons):
            layout.addWidget(widget)
        self.table.itemChanged.connect(self._take)
        workspace.wells_changed.connect(self._refresh)

    def _refresh(self) -> None:
        well, field = self._workspace.selected, self._workspace.field
        if well is None or field is None:
            return
        unit, size = field.reservoir.units.length, len(well.path[0])
        on_map, shape = self._workspace.frame.map_axes, self._holes.as_drawn(well)
        places = (f"East ({on_map.unit})", f"North ({on_map.unit})") if on_map else ()
        header = [*(places or (f"x ({unit})", f"y ({unit})")), f"Depth ({unit})"][:size]
        texts = [[f"{round(value, 2):.10g}" for value in point] for point in well.path]
        self.table.show_rows(header, texts)
        names = [name.capitalize() for name in well_edits.point_names(well.path)]
        self.table.setVerticalHeaderLabels(names)
        free = well_edits.free_coordinates(well)
        with QSignalBlocker(self.table):
            for point, axis in np.ndindex(len(names), size):
                state = Qt.CheckState.Checked if (point, axis) in free else Qt.CheckState.Unchecked
                self.table.cell(point, axis).setCheckState(state)
        points = polyline(field.grid, shape.targets)
        length = np.linalg.norm(np.diff(points, axis=0), axis=1).sum()
        length = shape.hole.length if shape.hole else length
        lines = [f"{'Vertical, ' * (size == 2)}{length:.1f} {unit} long. Ticked: may move."]
        if shape.hole and well.platform:
            dogleg = f"{shape.hole.max_dogleg:.1f}{dogleg_unit(field.reservoir.units)}"
            lines.append(
                f"Measured depth {shape.hole.measured_depth:,.0f} {unit}, dogleg {dogleg}."
            )
        if field.grid.has_map_axes and not on_map:
            mapped = field.grid.to_map(shape.targets[:, :2])
            lines += [f"{n}: E {e:.1f}, N {y:.1f}" for n, (e, y) in zip(names, mapped, strict=True)]
        self.summary.setText("\n".join(lines))
        show_text(self.error, "")
        self.add_bend.setVisible(size == 3)
        self.remove_bend.setVisible(len(well.path) > 2)
        self.reshape.setText("Make vertical" if size == 3 else "Make horizontal")

    def _take(self, item: QTableWidgetItem) -> None:
        well, (point, axis) = self._workspace.selected, (item.row(), item.column())
        if well is None:
            return
        free = well_edits.free_coordinates(well)
        if ((point, axis) in free) != (item.checkState() == Qt.CheckState.Checked):
            changed = well_edits.with_free(well, free ^ {(point, axis)})
            self._workspace.edit_well(changed, "change of what may move")
            return
        path = [list(each) for each in well.path]
        try:
            path[point][axis] = read_number(item.text())
        except ValueError as error:
            show_text(self.error, str(error))
        else:
            self._workspace.edit_well(well.changed(path=path), f"move of {well.name}")

    def _add_bend(self) -> None:
        if well := self._workspace.selected:
            longest = int(np.linalg.norm(np.diff(well.path, axis=0), axis=1).argmax())
            self._workspace.edit_well(well_edits.with_bend(well, longest), "new bend")

    def _remove_bend(self) -> None:
        if well := self._workspace.selected:
            index = min(max(self.table.currentRow(), 1), len(well.path) - 2)
            self._workspace.edit_well(well_edits.without_bend(well, index), "removal of a bend")

    def _reshape(self) -> None:
        if well := self._workspace.selected:
            path = self._horizontal(well) if len(well.path) == 1 else (well.path[0][:2],)
            self._workspace.edit_well(well.changed(path=path, free=None), "change of shape")

    def _horizontal(self, well: Well) -> tuple[tuple[float, ...], ...]:
        field = self._workspace.field
        assert field is not None
        frame = self._workspace.frame
        ((x, y),) = head = frame.path_to_grid(well.path)
        inwards = 1 if x < field.grid.bounds[:, 0].mean() else -1
        step = np.array([inwards * _FIRST_LENGTH_CELLS * field.grid.cell_size[0], 0])
        toe = well_edits.moved_on_map(field, head, None, step)[0]
        return in_study(
            frame, path_in_the_oil(field.reservoir, well.role, (x, y), (toe[0], toe[1]))
        )
