"""The first thing seen: examples, recent files and work to recover."""

from functools import partial
from pathlib import Path

import numpy as np
from PySide6.QtCore import Qt, Signal
from PySide6.QtGui import QImage, QPixmap, QShowEvent
from PySide6.QtWidgets import (
    QFrame,
    QGridLayout,
    QHBoxLayout,
    QLabel,
    QListWidget,
    QListWidgetItem,
    QPushButton,
    QScrollArea,
    QVBoxLayout,
    QWidget,
)

from trustwell.gui.background import Background
from trustwell.gui.icons import application_icon
from trustwell.gui.labels import plain_label, tooltip
from trustwell.gui.models.colouring import Colouring
from trustwell.gui.models.cuts import Cut
from trustwell.gui.models.field import Field
from trustwell.gui.models.picture import Bytes, paint
from trustwell.gui.models.raster import Frame
from trustwell.gui.models.recovery import Abandoned, abandoned_drafts
from trustwell.gui.models.trace import trace_of_slice
from trustwell.gui.panels.page import button, row
from trustwell.gui.preferences import Preferences
from trustwell.gui.views.legend import palette_of
from trustwell.simulators.opening import open_reservoir
from trustwell.study.examples import Example, examples
from trustwell.study.file import load_study

_WIDTH, _CARDS_PER_ROW = 860, 4
_THUMBNAIL = 188, 110


def _thumbnail(example: Example, palettes: dict[str, Bytes]) -> Bytes:
    """A layered reservoir from the side by its oil, a flat one from above by its rock."""
    study = load_study(example.path)
    field = Field(open_reservoir(study.deck))
    _, ny, nz = field.grid.dimensions
    injects = any(well.role == "injector" for well in study.wells)
    key, cut, axes = "PERMX" if injects else "PORO", Cut("layer"), [0, 1]
    if nz > 1:
        key, cut, axes = "SOIL", Cut("J", ny // 2, trace_of_slice(field, 1, ny // 2)), [0, 2]
    quantity = field.quantities.by_key[key]
    (left, top), (right, bottom) = field.grid.bounds[:, axes]
    if nz == 1:
        bottom = top + (right - left) * _THUMBNAIL[1] / _THUMBNAIL[0]
    frame = Frame((left, right), (top, bottom), *(2 * size for size in _THUMBNAIL))
    rgba = paint(Colouring(field, quantity), cut, frame, palettes[quantity.colours]).rgba
    return rgba if nz > 1 else np.ascontiguousarray(rgba[::-1])


class Card(QPushButton):
    def __init__(self, example: Example) -> None:
        super().__init__(objectName="card", autoDefault=True, accessibleName=example.title)
        self.picture = QLabel()
        self.picture.setFixedSize(*_THUMBNAIL)
        name = plain_label(example.name.replace("-", " ").capitalize(), "heading")
        layout = QVBoxLayout(self)
        layout.setSpacing(2)
        for widget in (self.picture, name, plain_label(example.title, "hint")):
            widget.setAttribute(Qt.WidgetAttribute.WA_TransparentForMouseEvents)
            layout.addWidget(widget)
        layout.addStretch()
        self.setFixedSize(_THUMBNAIL[0] + 20, _THUMBNAIL[1] + 44 + 4 * self.fontMetrics().height())
        self.setCursor(Qt.CursorShape.PointingHandCursor)

    def show_picture(self, rgba: Bytes) -> None:
        height, width, _ = rgba.shape
        pixmap = QPixmap(
            QImage(rgba.tobytes(), width, height, QImage.Format.Format_RGBA8888).copy()
        )
        pixmap.setDevicePixelRatio(2)
        self.picture.setPixmap(pixmap)


class StartPage(QScrollArea):
    chosen = Signal(str)
    browse = Signal()
    recover = Signal(object)

    def __init__(self, preferences: Preferences) -> None:
        super().__init__(widgetResizable=True)
        self.setFrameShape(QFrame.Shape.NoFrame)
        self._preferences = preferences
        self._examples = examples()
        self.cards = {example.name: Card(example) for example in self._examples}
        self.recent = QListWidget(accessibleName="Recent files")
        self.recent.setTextElideMode(Qt.TextElideMode.ElideMiddle)
        self.recent.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self.no_recent = plain_label("Decks, studies and runs that you open appear here.", "hint")
        self.abandoned: Abandoned | None = None
        self.recovery_text = plain_label(role="warning")
        self.recover_button = button("Recover", "", lambda: self.recover.emit(self.abandoned))
        self.discard_button = button("Discard", "", self._discard)
        self.recovery = row(self.recovery_text, self.recover_button, self.discard_button)
        self.background = Background(self)
        self._has_pictures = False
        self._lay_out()
        for name, card in self.cards.items():
            card.clicked.connect(partial(self._choose, name))
        self.recent.itemClicked.connect(self._choose_recent)
        self.recent.itemActivated.connect(self._choose_recent)

    def showEvent(self, event: QShowEvent) -> None:
        super().showEvent(event)
        self._list_recent()
        self._offer_recovery()
        if not self._has_pictures:
            self._has_pictures = True
            shown, palettes = self._examples, {name: palette_of(name) for name in ("rock", "oil")}
            self.background.submit(
                lambda cancel: [_thumbnail(e, palettes) for e in shown if not cancel.is_set()],
                self._show_pictures,
                # Opening the example will say what is wrong with it.
                lambda error: None,
            )

    def _lay_out(self) -> None:
        logo = QLabel()
        logo.setPixmap(application_icon().pixmap(56))
        names = QVBoxLayout()
        names.setSpacing(0)
        names.addWidget(plain_label("Trustwell", "title"))
        names.addWidget(plain_label("Open a deck, draw wells, and see where to drill.", "hint"))
        top = QHBoxLayout()
        top.setSpacing(14)
        top.addWidget(logo)
        top.addLayout(names, 1)
        what = "A deck, an EGRID, a study or a FieldOpt driver. You can also drop it here."
        self.open_button = button("  Open a deck or study…  ", what, self.browse.emit)
        self.open_button.setMinimumHeight(36)
        top.addWidget(self.open_button)
        cards = QGridLayout()
        for index, card in enumerate(self.cards.values()):
            cards.addWidget(card, *divmod(index, _CARDS_PER_ROW))
        cards.setColumnStretch(_CARDS_PER_ROW, 1)

        column = QWidget(maximumWidth=_WIDTH)
        layout = QVBoxLayout(column)
        layout.setContentsMargins(0, 24, 0, 12)
        layout.addLayout(top)
        layout.addSpacing(12)
        layout.addWidget(self.recovery)
        layout.addWidget(plain_label("Examples: open one and press Run", "heading"))
        layout.addLayout(cards)
        for widget in (plain_label("Recent", "heading"), self.no_recent, self.recent):
            layout.addWidget(widget)
        layout.addStretch()
        body = QWidget()
        centred = QHBoxLayout(body)
        centred.addStretch(1)
        centred.addWidget(column, 100)
        centred.addStretch(1)
        self.setWidget(body)

    def _show_pictures(self, pictures: list[Bytes]) -> None:
        for card, picture in zip(self.cards.values(), pictures, strict=True):
            card.show_picture(picture)

    def _list_recent(self) -> None:
        self.recent.clear()
        for path in self._preferences.recent:
            item = QListWidgetItem(f"{recent_title(path)}    {path.parent}", self.recent)
            item.setData(Qt.ItemDataRole.UserRole, str(path))
            item.setToolTip(tooltip(str(path)))
        self.recent.setSpacing(2)
        self.recent.setFixedHeight(self.recent.count() * (self.recent.sizeHintForRow(0) + 4) + 6)
        self.recent.setVisible(self.recent.count() > 0)
        self.no_recent.setVisible(self.recent.count() == 0)

    def _offer_recovery(self) -> None:
        self.abandoned = next(abandoned_drafts(), None)
        self.recovery.setVisible(self.abandoned is not None)
        if self.abandoned:
            name = self.abandoned.draft.name
            self.recovery_text.setText(f"Trustwell ended with unsaved changes to “{name}”.")

    def _discard(self) -> None:
        if self.abandoned:
            self.abandoned.discard()
        self._offer_recovery()

    def _choose(self, name: str, *_: object) -> None:
        self.chosen.emit(name)

    def _choose_recent(self, item: QListWidgetItem) -> None:
        self.chosen.emit(item.data(Qt.ItemDataRole.UserRole))


def recent_title(path: Path) -> str:
    return f"Run {path.name}" if path.is_dir() else path.name
