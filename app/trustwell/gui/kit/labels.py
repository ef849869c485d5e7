"""Labels that show text as text, whoever wrote it."""

from html import escape
from typing import Literal

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QLabel, QWidget

Role = Literal["", "error", "warning", "hint", "heading", "title"]


def plain_label(text: str = "", role: Role = "", wrap: bool = True) -> QLabel:
    label = QLabel()
    label.setTextFormat(Qt.TextFormat.PlainText)
    label.setText(text)
    label.setWordWrap(wrap)
    label.setIndent(0)
    label.setProperty("role", role)
    return label


def show_text(label: QLabel, text: str) -> None:
    """A label with nothing to say takes no room."""
    label.setText(text)
    label.setVisible(bool(text))


def set_role(widget: QWidget, role: Role) -> None:
    if widget.property("role") != role:
        widget.setProperty("role", role)
        widget.style().unpolish(widget)
        widget.style().polish(widget)


def tooltip(text: str) -> str:
    """Rich text, so that Qt wraps it, in which `text` stays text."""
    return f"<p>{escape(text)}</p>" if text else ""
