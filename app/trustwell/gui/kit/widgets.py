"""Short ways to make and arrange plain widgets."""

from collections.abc import Callable
from typing import TypeVar

from PySide6.QtWidgets import QApplication, QHBoxLayout, QPushButton, QVBoxLayout, QWidget

from trustwell.gui.kit.labels import tooltip

W = TypeVar("W", bound=QWidget)


def configured(widget: W, **properties: object) -> W:
    """PySide's constructors take these too, but its type stubs lack the inherited ones."""
    for name, value in properties.items():
        is_known = widget.setProperty(name, value)
        assert is_known, name
    return widget


def button(text: str, explanation: str, act: Callable[[], object]) -> QPushButton:
    result = configured(QPushButton(text), toolTip=tooltip(explanation), autoDefault=False)
    result.clicked.connect(lambda: act())
    return result


def commit_typing() -> None:
    """Menus and toolbar buttons take no focus, so a number just typed would be left out."""
    if focused := QApplication.focusWidget():
        focused.clearFocus()
        focused.setFocus()


def stack(*widgets: QWidget, margin: int = 0) -> QWidget:
    return _holding(QVBoxLayout(), widgets, margin, spacing=4)


def row(*widgets: QWidget) -> QWidget:
    return _holding(QHBoxLayout(), widgets, margin=0, spacing=4)


def column(*widgets: QWidget, stretched: int = -1) -> QWidget:
    """Without gaps; one of the widgets takes the spare room."""
    layout = QVBoxLayout()
    holder = _holding(layout, widgets, margin=0, spacing=0)
    layout.setStretchFactor(widgets[stretched], 1)
    return holder


def bar_layout(owner: QWidget) -> QHBoxLayout:
    layout = QHBoxLayout(owner)
    layout.setContentsMargins(4, 3, 4, 3)
    layout.setSpacing(4)
    return layout


def _holding(
    layout: QHBoxLayout | QVBoxLayout, widgets: tuple[QWidget, ...], margin: int, spacing: int
) -> QWidget:
    holder = QWidget()
    holder.setLayout(layout)
    layout.setContentsMargins(margin, margin, margin, margin)
    layout.setSpacing(spacing)
    for widget in widgets:
        layout.addWidget(widget)
    return holder
