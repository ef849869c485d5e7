"""Shown while a file is being read."""

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QProgressBar, QPushButton, QVBoxLayout, QWidget

from trustwell.gui.kit.labels import plain_label


class LoadingPage(QWidget):
    def __init__(self) -> None:
        super().__init__()
        self.name = plain_label(role="heading", wrap=False)
        self.cancel = QPushButton("Cancel")
        why = plain_label("A deck is initialised by the simulator the first time.", "hint", False)
        bar = QProgressBar(maximum=0, textVisible=False)
        bar.setFixedSize(280, 10)
        layout = QVBoxLayout(self)
        layout.addStretch()
        for widget in (self.name, bar, why, self.cancel):
            layout.addWidget(widget, alignment=Qt.AlignmentFlag.AlignHCenter)
        layout.addStretch()
