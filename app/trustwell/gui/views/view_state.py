"""How the reservoir is being looked at; shared by the views, which keeps them linked."""

import dataclasses
from dataclasses import dataclass, replace
from typing import Any, Literal

import numpy as np
from PySide6.QtCore import QObject, Signal

from trustwell.deck.schedule.control_records import Role
from trustwell.gui.models.colouring import CellFilter, Colouring
from trustwell.gui.models.cuts import Cut
from trustwell.gui.models.loaded_field import Field
from trustwell.gui.models.quantities import GAIN, Quantity
from trustwell.gui.models.section_line import Trace, trace_along, trace_of_slice
from trustwell.gui.models.timeline import Timeline, first_change
from trustwell.gui.state.shown_holes import ShownHoles
from trustwell.gui.state.simulated_history import SimulatedHistory
from trustwell.gui.state.where_to_drill import WhereToDrill
from trustwell.gui.state.workspace import Workspace
from trustwell.reporting.names_and_units import objective_unit
from trustwell.reservoir.restart_steps import State
from trustwell.runs.events import Paths
from trustwell.simulators.protocol import Snapshots
from trustwell.study.coordinates import Frame, frame_of

Tool = Literal["select", "producer", "injector", "platform", "area", "no_go", "section"]


@dataclass(frozen=True)
class View:
    quantity: str = "PERMX"
    mode: Literal["layer", "sum", "average"] = "layer"
    layer: int = 0
    section: Literal["curtain", "I", "J", "line"] = "curtain"
    line: Trace | None = None
    """The last that was drawn for a section."""
    slices: tuple[int, int] = (0, 0)
    """The I and the J of the slices, from 0."""
    trace: Trace | None = None
    exaggeration: float = 0.0
    """0 fits the reservoir's height to the view."""
    cell_filter: CellFilter = CellFilter()  # noqa: RUF009
    floods: tuple[Snapshots, ...] = ()
    """One for each realization."""
    day: float = 0.0
    """The day wanted. The views show the nearest that is known."""
    set_aside: str | None = None
    """A quantity that returns with the next flood, as without one it is the same everywhere."""
    whole_path: bool = False
    """Whether the section and the 3D view reach up to the platform, over plots of the survey."""
    structure: bool = True
    """Whether faults and contacts are drawn."""
    drilling: str | None = None
    """GAIN or SPREAD, while the map shows where to drill."""
    drilling_role: Role = "producer"
    tool: Tool = "select"
    moved: Paths = dataclasses.field(default_factory=dict)
    """Where in the grid a run has the wells, while it is in front of the study's own."""

    @property
    def run_shown(self) -> bool:
        return bool(self.moved)


class ViewState(QObject):
    changed = Signal()
    pointed = Signal(object, str)
    """The x and y under the mouse, or None, and what is there."""

    def __init__(self, workspace: Workspace) -> None:
        super().__init__(workspace)
        self.view = View()
        self._workspace, self._fields = workspace, workspace.fields
        self.timeline: Timeline | None = None
        self.frame = 0
        """The index in the timeline of the date shown."""
        self.history, self.where = SimulatedHistory(workspace), WhereToDrill(workspace)
        self.holes = ShownHoles(workspace)
        self.history.changed.connect(self.change)
        self.where.changed.connect(self.change)
        self.where.failed.connect(self._give_up_drilling)
        workspace.status_changed.connect(self._follow_lock)
        workspace.replaced.connect(self._start_afresh)
        workspace.field_changed.connect(self._follow_field)
        workspace.selection_changed.connect(self.change)
        workspace.study_changed.connect(self.change)

    @property
    def front_frame(self) -> Frame:
        """Of the run's study while that is in front, or else of the one being edited."""
        study, field = self.holes.study, self._workspace.field
        return frame_of(study, field.grid) if study and field else Frame()

    @property
    def flood(self) -> Snapshots | None:
        floods, index = self.view.floods, self._workspace.realization
        return floods[index] if index < len(floods) else None

    @property
    def colouring(self) -> Colouring | None:
        field, view = self._workspace.field, self.view
        if field is None:
            return None
        quantity = field.quantities.by_key[view.quantity]
        if not quantity.flows:
            return Colouring(field, quantity, view.cell_filter)
        return Colouring(field, quantity, view.cell_filter, self.timeline, self.frame)

    @property
    def map_colouring(self) -> Colouring | None:
        field, view = self._workspace.field, self.view
        if field is None or view.drilling is None:
            return self.colouring
        title = "Estimated gain" if view.drilling == GAIN else "Spread of the gain"
        title += f" from one more {view.drilling_role}"
        study = self._workspace.study
        unit = objective_unit(study.objective, field.reservoir.units) if study else ""
        quantity = Quantity(view.drilling, title, unit, "opportunity")
        return Colouring(field, quantity, gains=self.where.map)

    @property
    def day(self) -> float:
        """The day shown."""
        return self.timeline.moments[self.frame].day if self.timeline else 0.0

    @property
    def fluids(self) -> State | None:
        """Pressure and saturations on the day shown."""
        return self.timeline.moments[self.frame].state() if self.timeline else None

    @property
    def map_cut(self) -> Cut:
        colouring = self.map_colouring
        if colouring and colouring.quantity.of_columns:
            return Cut("average")
        return Cut(self.view.mode, self.view.layer if self.view.mode == "layer" else 0)

    @property
    def section_cut(self) -> Cut:
        view = self.view
        if view.section == "I" or view.section == "J":
            return Cut(view.section, view.slices["IJ".index(view.section)], view.trace)
        return Cut("curtain", 0, view.trace)

    def change(self, **changes: Any) -> None:
        had_flood = self.timeline is not None and self.timeline.flood is not None
        if "quantity" in changes:
            changes = {"set_aside": None, "drilling": None, **changes}
        if changes.get("tool", "select") != "select":
            changes["drilling"] = None
        self.view = self._consistent(replace(self.view, **changes))
        self._follow_time(had_flood)
        if self.view.drilling:
            self.where.work_out(self.view.drilling_role)
        else:
            self.where.stop()
        self.changed.emit()

    def show_frame(self, frame: int) -> None:
        """With a quantity that changes in time, if the one shown does not."""
        if self.timeline is None or self.colouring is None:
            return
        day, view = self.timeline.moments[frame].day, self.view
        if self.colouring.quantity.flows:
            self.change(day=day)
            return
        quantities = self.timeline.field.quantities
        injects = any(well.role == "injector" for well in self._workspace.wells)
        quantity = (
            quantities.fluids if injects or "PRESSURE" not in quantities.by_key else "PRESSURE"
        )
        unlimited = view.cell_filter.changed(value_range=None)
        mode = "average" if view.mode == "sum" else view.mode
        self.change(day=day, quantity=quantity, mode=mode, cell_filter=unlimited)

    def shutdown(self) -> None:
        self.where.stop()
        self.where.background.shutdown()
        self.history.background.shutdown()
        self.holes.background.shutdown()

    def _follow_time(self, had_flood: bool) -> None:
        field, study = self._workspace.field, self._workspace.study
        if field is None:
            return
        self.history.follow_field()
        begins = first_change(study, field.model.deck) if study and field.model else np.inf
        timeline = Timeline(field, self.history.maps, self.flood, begins)
        if self.timeline is None or timeline != self.timeline:
            self.timeline = timeline
        view, self.frame = self.view, self.timeline.nearest(self.view.day)
        if self.flood and view.set_aside:
            self.view = replace(view, quantity=view.set_aside, set_aside=None)
        elif had_flood and not self.flood and not self.frame and _is_flat(field, view.quantity):
            self.view = replace(view, quantity=field.quantities.first, set_aside=view.quantity)

    def _follow_lock(self) -> None:
        """A run needs the cores."""
        if self.view.drilling and not self._workspace.editable:
            self.change(drilling=None)

    def _give_up_drilling(self, error: Exception) -> None:
        self.change(drilling=None)
        self._workspace.failed.emit(error)

    def _start_afresh(self) -> None:
        field, well = self._workspace.field, self._workspace.selected
        assert field is not None
        self.holes.show_run(None)
        nx, ny, _ = field.grid.dimensions
        layer = field.richest_layer
        if well and len(well.path) > 1:
            cell = field.grid.locate(self._workspace.frame.to_grid(well.path).mean(axis=0))
            layer = layer if cell is None else cell // (nx * ny)
        quantity = field.quantities.fluids if field.end_of_history else field.quantities.first
        day = field.end_of_history or 0.0
        j, i = divmod(field.middle_column, nx)
        self.view = self._consistent(View(quantity, layer=layer, slices=(i, j), day=day))
        self.timeline, self.frame = None, 0
        self.pointed.emit(None, "")

    def _follow_field(self) -> None:
        """A flood belongs to the cells that it was simulated on."""
        same, self._fields = self._fields is self._workspace.fields, self._workspace.fields
        self.change(floods=self.view.floods if same else ())

    def _consistent(self, view: View) -> View:
        field, well = self._workspace.field, self._workspace.selected
        if field is None:
            return view
        nx, ny, nz = field.grid.dimensions
        known = field.quantities.by_key
        slices = min(view.slices[0], nx - 1), min(view.slices[1], ny - 1)
        if view.section == "line" and view.line:
            trace = view.line
        elif view.section in ("I", "J"):
            axis = "IJ".index(view.section)
            trace = trace_of_slice(field, axis, slices[axis])
        elif well is None:
            trace = trace_of_slice(field, 1, slices[1])
        elif self._workspace.dragging and view.trace:
            trace = view.trace
        else:
            trace = trace_along(
                field, self.holes.in_front(well).plan(min(field.grid.cell_size[:2]))
            )
        return replace(
            view,
            quantity=view.quantity if view.quantity in known else field.quantities.first,
            layer=max(0, min(view.layer, nz - 1)),
            slices=slices,
            trace=trace,
            set_aside=view.set_aside if view.set_aside in known else None,
        )


def _is_flat(field: Field, key: str) -> bool:
    """Whether the initial state is of one colour, on the scale of a flood."""
    quantity, scale = field.quantities.by_key[key], field.quantities.scale(key)
    return quantity.is_state and (key == "PRESSURE" or scale.uniform is not None)
