"""Undo, redo and the tools that draw on the map."""

from functools import partial

from PySide6.QtCore import QObject
from PySide6.QtGui import QActionGroup, QKeySequence

from trustwell.gui.shell.commands.action import Action
from trustwell.gui.state.workspace import Workspace
from trustwell.gui.views.view_state import Tool, ViewState

_WELL = "Drag on the map from heel to toe, or click for a vertical well. Esc cancels."
_AREA = "Click the corners and double-click the last, or drag a rectangle. Esc cancels."
# tool: (text, shortcut, colour, what to do with it)
TOOLS: dict[Tool, tuple[str, str, str, str]] = {
    "select": ("&Select", "S", "text", "Drag a well or its handles; double-click it for a bend."),
    "producer": ("&Producer", "P", "producer", _WELL),
    "injector": ("&Injector", "I", "injector", _WELL),
    "platform": ("Pla&tform", "T", "text", "Click where it stands: new wells are drilled from it."),
    "area": ("&Allowed area", "A", "warning", _AREA),
    "no_go": ("&No-go area", "N", "error", _AREA),
}


class EditCommands(QObject):
    def __init__(self, workspace: Workspace, state: ViewState) -> None:
        super().__init__(workspace)
        self._workspace, self._state = workspace, state
        keys = QKeySequence.StandardKey
        self.undo = Action(self, "&Undo", workspace.undo, keys.Undo, "undo")
        self.redo = Action(self, "&Redo", workspace.redo, "Ctrl+Shift+Z Ctrl+Y", "redo")
        self.remove = Action(self, "Remove &well", workspace.remove_selected, "Del")
        self.tools: dict[Tool, Action] = {}
        group = QActionGroup(self)
        for tool, (text, key, colour, explanation) in TOOLS.items():
            choose = partial(state.change, tool=tool)
            self.tools[tool] = Action(group, text, choose, key, tool, explanation, colour)
            self.tools[tool].setCheckable(True)
        for signal in (workspace.status_changed, workspace.selection_changed, state.changed):
            signal.connect(self._refresh)
        self._refresh()

    def _refresh(self) -> None:
        workspace, document = self._workspace, self._workspace.document
        steps = (document.next_undo, document.next_redo) if document else (None, None)
        for action, verb, step in zip(
            (self.undo, self.redo), ("&Undo", "&Redo"), steps, strict=True
        ):
            action.setEnabled(workspace.editable and step is not None)
            action.setText(f"{verb} {step or ''}".strip())
        well = workspace.selected
        self.remove.setEnabled(workspace.editable and well is not None and workspace.in_study(well))
        for tool, action in self.tools.items():
            action.setEnabled(workspace.editable)
            action.setChecked(tool == self._state.view.tool)
