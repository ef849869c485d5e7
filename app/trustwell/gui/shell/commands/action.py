"""Actions whose icons follow the colour scheme."""

from collections.abc import Callable

from PySide6.QtCore import QObject
from PySide6.QtGui import QAction, QKeySequence

from trustwell.gui.kit.icons import icon
from trustwell.gui.kit.theme import theme_signals


class Action(QAction):
    def __init__(
        self,
        parent: QObject,
        text: str,
        act: Callable[[], object],
        shortcut: QKeySequence.StandardKey | str = "",
        picture: str = "",
        explanation: str = "",
        colour: str = "text",
    ) -> None:
        super().__init__(text, parent)
        self._picture, self._colour = picture, colour
        if isinstance(shortcut, str):
            self.setShortcuts([QKeySequence(key) for key in shortcut.split()])
        else:
            self.setShortcuts(shortcut)
        keys = self.shortcut().toString(QKeySequence.SequenceFormat.NativeText)
        self.setToolTip(f"{explanation or self.iconText()}{f' ({keys})' if keys else ''}")
        self.setIconVisibleInMenu(False)
        self.triggered.connect(lambda: act())
        if picture:
            theme_signals().changed.connect(self._recolour)
            self._recolour()

    def _recolour(self) -> None:
        self.setIcon(icon(self._picture, self._colour))
