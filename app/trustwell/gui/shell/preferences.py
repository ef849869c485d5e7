"""What the window remembers between sessions."""

from pathlib import Path
from typing import cast, get_args

from PySide6.QtCore import QByteArray, QSettings
from PySide6.QtWidgets import QSplitter, QWidget

from trustwell.folders import config_folder
from trustwell.gui.kit.theme import Scheme

_MOST_RECENT = 8


class Preferences:
    def __init__(self) -> None:
        self._store = QSettings(str(config_folder() / "window.ini"), QSettings.Format.IniFormat)

    @property
    def scheme(self) -> Scheme:
        scheme = self._store.value("scheme")
        return cast(Scheme, scheme) if scheme in get_args(Scheme) else "system"

    @scheme.setter
    def scheme(self, scheme: Scheme) -> None:
        self._store.setValue("scheme", scheme)

    @property
    def recent(self) -> list[Path]:
        """Newest first, without those that are gone."""
        paths = map(Path, filter(None, str(self._store.value("recent", "")).split("\n")))
        return [path for path in paths if path.exists()]

    def add_recent(self, path: Path) -> None:
        paths = list(dict.fromkeys([path, *self.recent]))[:_MOST_RECENT]
        self._store.setValue("recent", "\n".join(map(str, paths)))
        self._store.sync()

    def save_layout(self, window: QWidget) -> None:
        self._store.setValue("layout/window", window.saveGeometry())
        for splitter in _named_splitters(window):
            if any(splitter.sizes()):
                self._store.setValue(f"layout/{splitter.objectName()}", splitter.saveState())
        self._store.sync()

    def restore_layout(self, window: QWidget) -> bool:
        for splitter in _named_splitters(window):
            if isinstance(
                state := self._store.value(f"layout/{splitter.objectName()}"), QByteArray
            ):
                splitter.restoreState(state)
        geometry = self._store.value("layout/window")
        return isinstance(geometry, QByteArray) and window.restoreGeometry(geometry)


def _named_splitters(window: QWidget) -> list[QSplitter]:
    return [splitter for splitter in window.findChildren(QSplitter) if splitter.objectName()]
