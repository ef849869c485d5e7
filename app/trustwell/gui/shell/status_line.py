"""The foot of the window: what is under the mouse or what to do next, and work in progress."""

from PySide6.QtWidgets import QSizePolicy, QStatusBar

from trustwell.gui.kit.labels import plain_label, set_role
from trustwell.gui.results.run_progress import RunProgress
from trustwell.gui.results.run_session import RunSession
from trustwell.gui.results.simulator_log import SimulatorLog
from trustwell.gui.shell.commands.edit_commands import TOOLS
from trustwell.gui.shell.panes import Panes
from trustwell.gui.state.workspace import Workspace
from trustwell.gui.views.section_drawing import ADVICE

_WHERE_TO_DRILL = "Click the map to put a well there."


class StatusLine(QStatusBar):
    def __init__(self, workspace: Workspace, panes: Panes, session: RunSession) -> None:
        super().__init__(sizeGripEnabled=False)
        self._workspace, self._state, self._pointed = workspace, panes.state, ""
        self.readout = plain_label(wrap=False)
        self.readout.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Preferred)
        self.activity = plain_label(role="hint", wrap=False)
        self.readout.setIndent(6)
        self.addWidget(self.readout, 1)
        self.progress, self.log = RunProgress(session), SimulatorLog(self)
        for widget in (self.activity, self.progress, self.log):
            self.addPermanentWidget(widget)
        panes.duration.changed.connect(self.progress.expect)
        for signal in (session.progressed, panes.what_if.progressed):
            signal.connect(self.log.follow)
        workspace.replaced.connect(self.log.forget)
        panes.state.pointed.connect(self._point)
        for signal in (panes.state.changed, workspace.checks_changed, workspace.status_changed):
            signal.connect(self._refresh)
        panes.what_if.activity.connect(self.activity.setText)

    def _point(self, _: object, text: str) -> None:
        self._pointed = text
        self._refresh()

    def _refresh(self) -> None:
        workspace, tool = self._workspace, self._state.view.tool
        violations = workspace.checks.violations
        if violations and (workspace.dragging or not self._pointed) and tool == "select":
            set_role(self.readout, "error")
            self.readout.setText(violations[0].message)
            return
        drilling = self._state.view.drilling
        if tool == "section" or drilling:
            advice = _WHERE_TO_DRILL if drilling else ADVICE
        else:
            has_use = workspace.editable and (workspace.wells or tool != "select")
            advice = TOOLS[tool][3] if has_use else ""
        both = self._pointed and (tool != "select" or drilling)
        set_role(self.readout, "" if self._pointed else "hint")
        self.readout.setText(f"{advice}      {self._pointed}" if both else self._pointed or advice)
