"""The View menu, and the windows that open from the main one."""

from functools import partial
from typing import get_args

from PySide6.QtCore import QObject, Qt, Signal
from PySide6.QtGui import QActionGroup
from PySide6.QtWidgets import QMessageBox, QWidget

from trustwell.gui.kit.dialogs import message_box
from trustwell.gui.kit.theme import Scheme, apply_theme
from trustwell.gui.shell.commands.action import Action
from trustwell.gui.shell.panes import Panes
from trustwell.gui.shell.preferences import Preferences
from trustwell.gui.shell.settings_dialog import SettingsDialog
from trustwell.gui.state.workspace import Workspace
from trustwell.version import __version__


def _show_until_closed(window: QWidget) -> None:
    window.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
    window.show()


class ViewCommands(QObject):
    run_requested = Signal(object)
    """The folder of one of a sweep's runs."""

    def __init__(self, panes: Panes, workspace: Workspace, preferences: Preferences) -> None:
        super().__init__(panes)
        self._panes, self._workspace, self._preferences = panes, workspace, preferences
        views = panes.views
        self.fit = Action(self, "&Fit the reservoir", views.fit, "F", "fit")
        self.of_views = [
            self.fit,
            Action(self, "&Large map or 3D", views.toggle_large, "L"),
            Action(self, "&Where to drill", views.drill_bar.button.click, "W"),
            Action(self, "Section along a li&ne", partial(panes.state.change, tool="section"), "X"),
            Action(self, "Show or &hide faults and contacts", self._toggle_structure),
            Action(self, "Layer &up", partial(self._step_layer, -1), "PgUp"),
            Action(self, "Layer &down", partial(self._step_layer, 1), "PgDown"),
            Action(self, "Section or &3D", views.side_bar.solid.toggle, "Ctrl+3"),
            Action(self, "&Play the flood", views.flood_bar.play.click, "F7"),
            Action(self, "Go to the &map", views.map.setFocus, "Ctrl+1"),
            Action(self, "Go to the &section", views.section.setFocus, "Ctrl+2"),
            Action(self, "&Reset the layout", panes.reset_layout),
        ]
        self.schemes = QActionGroup(self)
        for scheme in get_args(Scheme):
            text = "As the &system" if scheme == "system" else f"&{scheme.capitalize()}"
            action = Action(self.schemes, text, partial(self._choose_scheme, scheme))
            action.setCheckable(True)
            action.setChecked(scheme == preferences.scheme)
        self.sweep = Action(self, "&Compare settings…", self._open_sweep, "Ctrl+K")
        self.learn = Action(self, "&Learn how the optimizer works", self._open_learn, "Shift+F1")
        self.manual = Action(self, "&Manual", self._open_manual, "F1")
        self.settings = Action(self, "Settin&gs…", self._open_settings, "Ctrl+,")
        self.about = Action(self, "&About Trustwell", self._open_about)
        workspace.status_changed.connect(self._refresh)
        self._refresh()

    def close_windows(self) -> bool:
        """Whether all those that were opened from here agreed to close."""
        direct = Qt.FindChildOption.FindDirectChildrenOnly
        parts = self._panes.window().findChildren(QWidget, options=direct)
        return all(part.close() for part in parts if part.isWindow() and part.isVisible())

    def _refresh(self) -> None:
        for action in self.of_views:
            action.setEnabled(self._workspace.field is not None)
        self.sweep.setEnabled(self._workspace.document is not None)

    def _step_layer(self, step: int) -> None:
        state = self._panes.state
        state.change(mode="layer", layer=state.view.layer + step)

    def _toggle_structure(self) -> None:
        self._panes.state.change(structure=not self._panes.state.view.structure)

    def _choose_scheme(self, scheme: Scheme) -> None:
        self._preferences.scheme = scheme
        apply_theme(scheme)

    def _open_sweep(self) -> None:
        from trustwell.gui.sweep.sweep_window import SweepWindow

        if study := self._workspace.study:
            units, each = self._workspace.units, self._panes.duration.expected
            sweep = SweepWindow(study, self._panes.window(), units, each)
            sweep.run_requested.connect(self.run_requested)
            _show_until_closed(sweep)

    def _open_learn(self) -> None:
        from trustwell.gui.learn.learn_window import LearnWindow

        _show_until_closed(LearnWindow(self._panes.window()))

    def _open_manual(self) -> None:
        from trustwell.gui.shell.manual_window import ManualWindow

        window = self._panes.window()
        manual = window.findChild(ManualWindow) or ManualWindow(window)
        _show_until_closed(manual)
        manual.activateWindow()

    def _open_settings(self) -> None:
        dialog = SettingsDialog(self._panes.window())
        dialog.finished.connect(dialog.deleteLater)
        dialog.open()

    def _open_about(self) -> None:
        text = (
            f"Trustwell {__version__}\n\nWell placement by trust-region optimization.\n"
            "Free software under the GNU General Public License, version 3 or later."
        )
        message_box(self._panes.window(), text, QMessageBox.Icon.Information).open()
