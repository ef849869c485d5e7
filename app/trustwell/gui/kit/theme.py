"""Colours, light and dark, for widgets and plots alike."""

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import asdict, dataclass
from functools import cache
from string import Template
from typing import Literal

import pyqtgraph as pg
from PySide6.QtCore import QDir, QObject, Qt, Signal
from PySide6.QtGui import QColor, QGuiApplication, QPalette
from PySide6.QtWidgets import QApplication

from trustwell.bundled import bundled_folder

Scheme = Literal["system", "light", "dark"]


@dataclass(frozen=True)
class Colours:
    """As `#rrggbb`. `background` lies behind plots and fields, `window` around them."""

    producer: str
    injector: str
    oil: str
    water: str
    gas: str
    text: str
    background: str
    muted: str
    faded: str
    accent: str
    warning: str
    error: str
    window: str
    border: str
    selection: str


LIGHT = Colours(
    producer="#12a150",
    injector="#1f78e0",
    oil="#12893f",
    water="#1f6fd0",
    gas="#d23c32",
    text="#1d232b",
    background="#ffffff",
    muted="#5f6978",
    faded="#9aa3b0",
    accent="#0b7285",
    warning="#b45f06",
    error="#c92a2a",
    window="#f2f4f7",
    border="#cfd5de",
    selection="#cde9ef",
)
DARK = Colours(
    producer="#3ddc84",
    injector="#55a8ff",
    oil="#4cd184",
    water="#62adff",
    gas="#ff7b6e",
    text="#e4e8ee",
    background="#181b20",
    muted="#98a2b0",
    faded="#66707e",
    accent="#3bb8cc",
    warning="#f5b04d",
    error="#ff8080",
    window="#23272e",
    border="#3d444f",
    selection="#1f4852",
)

# All perceptually uniform. "rock" has no green or blue, so that wells stand out on it.
_MAPS = {
    "rock": "magma",
    "opportunity": "plasma",
    "pressure": "plasma",
    "depth": "cividis",
    "oil": "viridis",
    "water": "CET-L12",
    "gas": "CET-L18",
}


class ThemeSignals(QObject):
    changed = Signal()

    def __init__(self) -> None:
        super().__init__()
        self.scheme: Scheme = "system"
        QGuiApplication.styleHints().colorSchemeChanged.connect(self._follow_system)

    def _follow_system(self) -> None:
        if self.scheme == "system":
            apply_theme("system")


@cache
def theme_signals() -> ThemeSignals:
    return ThemeSignals()


def system_is_dark() -> bool:
    return QGuiApplication.styleHints().colorScheme() == Qt.ColorScheme.Dark


def colours() -> Colours:
    scheme = theme_signals().scheme
    return DARK if scheme == "dark" or (scheme == "system" and system_is_dark()) else LIGHT


@cache
def colour_map(name: str) -> pg.ColorMap:
    """The map for a kind of quantity, such as "oil"."""
    return pg.colormap.get(_MAPS[name])


def apply_theme(scheme: Scheme) -> None:
    application = _application()
    theme_signals().scheme = scheme
    current = colours()
    if not application.styleSheet():
        application.setStyle("Fusion")
        QDir.addSearchPath("icons", str(bundled_folder("resources") / "icons"))
    application.setStyleSheet("")  # Replacing a sheet takes far longer than setting a first one.
    application.setPalette(_palette(current))
    sheet = (bundled_folder("resources") / "style.qss").read_text(encoding="utf-8")
    application.setStyleSheet(Template(sheet).substitute(asdict(current)))
    pg.setConfigOptions(background=current.background, foreground=current.text, antialias=True)
    theme_signals().changed.emit()


@contextmanager
def unstyled() -> Iterator[None]:
    """For building a large window: under a style sheet, each new parent restyles all below it."""
    application = _application()
    sheet = application.styleSheet()
    application.setStyleSheet("")
    try:
        yield
    finally:
        application.setStyleSheet(sheet)


def style_plot(plot: pg.PlotWidget) -> None:
    """Give a plot's background and axes the current colours."""
    current = colours()
    plot.setBackground(current.background)
    for side in ("left", "bottom", "right", "top"):
        axis = plot.getPlotItem().getAxis(side)
        axis.setPen(current.muted)
        axis.setTextPen(current.text)


def _application() -> QApplication:
    application = QApplication.instance()
    assert isinstance(application, QApplication)
    return application


def _palette(current: Colours) -> QPalette:
    role = QPalette.ColorRole
    palette = QPalette(QColor(current.window), QColor(current.window))
    for colour, roles in (
        (current.text, (role.WindowText, role.Text, role.ButtonText, role.ToolTipText)),
        (current.background, (role.Base, role.ToolTipBase, role.HighlightedText)),
        (current.window, (role.AlternateBase,)),
        (current.accent, (role.Highlight, role.Link, role.Accent)),
    ):
        for each in roles:
            palette.setColor(each, QColor(colour))
    faded = QColor(current.faded)
    palette.setColor(role.PlaceholderText, faded)
    for each in (role.WindowText, role.Text):
        palette.setColor(QPalette.ColorGroup.Disabled, each, QColor(current.muted))
    palette.setColor(QPalette.ColorGroup.Disabled, role.ButtonText, faded)
    return palette
