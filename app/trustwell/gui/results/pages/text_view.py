"""Figures and messages that can be read, selected and copied."""

from PySide6.QtCore import QSize, Qt
from PySide6.QtWidgets import QTextBrowser

from trustwell.gui.kit.theme import colours, theme_signals


class TextView(QTextBrowser):
    def __init__(self, name: str, characters: int) -> None:
        super().__init__()
        self._html, self._characters, self._faded = "", characters, False
        self.setAccessibleName(name)
        self.setFrameShape(self.Shape.NoFrame)
        self.setOpenLinks(False)
        self.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        theme_signals().changed.connect(self._render)

    def sizeHint(self) -> QSize:
        return QSize(self.fontMetrics().horizontalAdvance("0") * self._characters, 160)

    def show_html(self, html: str) -> None:
        if html != self._html:
            self._html = html
            self._render()

    def fade(self, faded: bool) -> None:
        """For figures that are about to be replaced."""
        self._faded = faded
        self._render()

    def _render(self) -> None:
        current, place = colours(), self.verticalScrollBar().value()
        ink = current.faded if self._faded else current.text
        self.document().setDefaultStyleSheet(
            f"p {{ margin: 3px 4px; }} .warning {{ color: {current.warning}; }}"
            f" .note {{ color: {current.muted}; }} td, th {{ padding: 1px 4px; color: {ink}; }}"
            f" th {{ background: {current.window}; }} table {{ margin-bottom: 4px; }}"
        )
        self.setHtml(self._html)
        self.verticalScrollBar().setValue(place)
