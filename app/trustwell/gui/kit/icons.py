"""Icons in the colours of the current scheme."""

from functools import cache

from PySide6.QtCore import Qt
from PySide6.QtGui import QIcon, QPainter, QPixmap
from PySide6.QtSvg import QSvgRenderer

from trustwell.bundled import bundled_folder
from trustwell.gui.kit.theme import colours


def icon(name: str, colour: str = "text") -> QIcon:
    """`colour` is a field of `Colours`."""
    return _icon(name, getattr(colours(), colour), colours().faded)


def application_icon() -> QIcon:
    return QIcon(str(bundled_folder("resources") / "icon.png"))


@cache
def _icon(name: str, colour: str, disabled: str) -> QIcon:
    drawing = (bundled_folder("resources") / "icons" / f"{name}.svg").read_text(encoding="utf-8")
    result = QIcon()
    for mode, ink in ((QIcon.Mode.Normal, colour), (QIcon.Mode.Disabled, disabled)):
        for size in (18, 36):
            pixmap = QPixmap(size, size)
            pixmap.fill(Qt.GlobalColor.transparent)
            painter = QPainter(pixmap)
            QSvgRenderer(drawing.replace("currentColor", ink).encode()).render(painter)
            painter.end()
            result.addPixmap(pixmap, mode)
    return result
