"""How the reservoir is being looked at; shared by the views, which keeps them linked."""

import dataclasses
from dataclasses import dataclass, replace
from typing import Any, Literal

import numpy as np
from PySide6.QtCore import QObject, Signal

from trustwell.gui.models.colouring import CellFilter, Colouring
from trustwell.gui.models.cuts import Cut
from trustwell.gui.models.section_line import Trace, trace_along, trace_of_slice
from trustwell.gui.state.workspace import Workspace
from trustwell.runs.events import Paths
from trustwell.simulators.protocol import Snapshots

Tool = Literal["select", "producer", "injector", "area", "no_go"]


@dataclass(frozen=True)
class View:
    quantity: str = "PERMX"
    mode: Literal["layer", "sum", "average"] = "layer"
    layer: int = 0
    section: Literal["curtain", "I", "J"] = "curtain"
    slices: tuple[int, int] = (0, 0)
    """The I and the J of the slices, from 0."""
    trace: Trace | None = None
    exaggeration: float = 0.0
    """0 fits the reservoir's height to the view."""
    cell_filter: CellFilter = CellFilter()  # noqa: RUF009
    floods: tuple[Snapshots, ...] = ()
    """One for each realization."""
    frame: int = 0
    tool: Tool = "select"
    moved: Paths = dataclasses.field(default_factory=dict)
    """Where a run has the wells, while it is in front of the study's own."""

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
        workspace.replaced.connect(self._start_afresh)
        workspace.field_changed.connect(self._follow_field)
        workspace.selection_changed.connect(self.change)
        workspace.study_changed.connect(self.change)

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
        return Colouring(field, quantity, view.cell_filter, self.flood, view.frame)

    @property
    def map_cut(self) -> Cut:
        return Cut(self.view.mode, self.view.layer if self.view.mode == "layer" else 0)

    @property
    def section_cut(self) -> Cut:
        view = self.view
        index = 0 if view.section == "curtain" else view.slices["IJ".index(view.section)]
        return Cut(view.section, index, view.trace)

    def change(self, **changes: Any) -> None:
        self.view = self._consistent(replace(self.view, **changes))
        self.changed.emit()

    def _start_afresh(self) -> None:
        field, well = self._workspace.field, self._workspace.selected
        assert field is not None
        nx, ny, _ = field.grid.dimensions
        layer = field.richest_layer
        if well and len(well.path) > 1:
            cell = field.grid.locate(np.mean(well.path, axis=0))
            layer = layer if cell is None else cell // (nx * ny)
        self.view = self._consistent(
            View(field.quantities.first, layer=layer, slices=(nx // 2, ny // 2))
        )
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
        if view.section != "curtain":
            axis = "IJ".index(view.section)
            trace = trace_of_slice(field, axis, slices[axis])
        elif well is None:
            trace = trace_of_slice(field, 1, slices[1])
        elif self._workspace.dragging and view.trace:
            trace = view.trace
        else:
            trace = trace_along(field, view.moved.get(well.name, well.path))
        return replace(
            view,
            quantity=view.quantity if view.quantity in known else field.quantities.first,
            layer=max(0, min(view.layer, nz - 1)),
            slices=slices,
            trace=trace,
            frame=min(view.frame, min((len(flood.days) for flood in view.floods), default=0)),
        )
