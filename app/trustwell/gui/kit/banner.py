"""A message across the top of the window, which does not block the work."""

from collections.abc import Callable
from typing import Literal

from PySide6.QtCore import Qt, QTimer
from PySide6.QtWidgets import (
    QApplication,
    QFrame,
    QHBoxLayout,
    QMessageBox,
    QPushButton,
    QToolButton,
)

from trustwell.errors import CancelledError, SimulationError
from trustwell.gui.kit.dialogs import message_box
from trustwell.gui.kit.error_text import explain
from trustwell.gui.kit.labels import plain_label, set_role
from trustwell.gui.kit.widgets import configured

Offer = tuple[str, Callable[[], object]]
Cause = Callable[[], object]
"""True for as long as a message holds."""
_MOST_LINES, _MOST_LETTERS = 3, 420
_REVIEW_MS = 150


class Banner(QFrame):
    def __init__(self) -> None:
        super().__init__()
        self.setObjectName("banner")
        self.label = plain_label()
        self.label.setTextInteractionFlags(Qt.TextInteractionFlag.TextSelectableByMouse)
        self.offer, self.more = QPushButton(), QPushButton("Details…")
        self.dismiss = configured(QToolButton(), text="×", autoRaise=True, accessibleName="Dismiss")
        self._details = ""
        self._offer: Offer | None = None
        self._cause: Cause | None = None
        self._reviews = QTimer(self, interval=_REVIEW_MS)
        self._reviews.timeout.connect(self._review)
        layout = QHBoxLayout(self)
        layout.setContentsMargins(12, 3, 4, 3)
        layout.addWidget(self.label, 1)
        for widget in (self.offer, self.more, self.dismiss):
            layout.addWidget(widget)
        self.offer.clicked.connect(self._accept_offer)
        self.more.clicked.connect(self._show_details)
        self.dismiss.clicked.connect(self.hide)
        self.hide()

    def tell(
        self,
        text: str,
        role: Literal["hint", "warning", "error"] = "hint",
        details: str = "",
        offer: Offer | None = None,
        holds: Cause | None = None,
    ) -> None:
        """Without `holds`, the message stays until it is dismissed or replaced."""
        self._cause = holds
        self._reviews.start()
        short = "\n".join(text.splitlines()[:_MOST_LINES])[:_MOST_LETTERS]
        cut = short != text.rstrip("\n")
        self._details, self._offer = f"{text}\n\n{details}".strip() if cut else details, offer
        self.label.setText(f"{short} …" if cut else short)
        self.more.setVisible(bool(self._details))
        self.offer.setVisible(offer is not None)
        self.offer.setText(offer[0] if offer else "")
        set_role(self, role)
        self.show()

    def report(
        self, error: BaseException, offer: Offer | None = None, holds: Cause | None = None
    ) -> None:
        if not isinstance(error, CancelledError):
            text = explain(error)
            log = error.log if isinstance(error, SimulationError) else ""
            self.tell(text, "error", log, offer, holds)

    def _review(self) -> None:
        if self._cause is None or self.isHidden():
            self._reviews.stop()
        # Not during a drag, or the map would move under the mouse.
        elif QApplication.mouseButtons() == Qt.MouseButton.NoButton and not self._cause():
            self.hide()

    def _accept_offer(self) -> None:
        self.hide()
        if self._offer:
            self._offer[1]()

    def _show_details(self) -> None:
        box = message_box(self, self.label.text(), QMessageBox.Icon.NoIcon)
        box.setDetailedText(self._details)
        for button in box.buttons():
            if box.buttonRole(button) == QMessageBox.ButtonRole.ActionRole:
                button.click()
        box.addButton(QMessageBox.StandardButton.Close)
        box.open()
