"""The first thing seen: examples, recent files and work to recover."""

from functools import partial
from pathlib import Path

from PySide6.QtCore import Qt, Signal
from PySide6.QtGui import QShowEvent
from PySide6.QtWidgets import (
    QFrame,
    QGridLayout,
    QHBoxLayout,
    QLabel,
    QListWidget,
    QListWidgetItem,
    QScrollArea,
    QVBoxLayout,
    QWidget,
)

from trustwell.gui.kit.background_work import Background
from trustwell.gui.kit.icons import application_icon
from trustwell.gui.kit.labels import plain_label, tooltip
from trustwell.gui.kit.widgets import button, configured, row
from trustwell.gui.models.crash_recovery import Abandoned, abandoned_drafts
from trustwell.gui.shell.example_card import PALETTES, WIDTH, ExampleCard, Thumbnail, thumbnail_of
from trustwell.gui.shell.preferences import Preferences
from trustwell.gui.views.colour_bar import palette_of
from trustwell.runs.storage.unfinished import is_unfinished
from trustwell.study.examples import examples

_CARDS_PER_ROW, _GAP = 5, 12


class StartPage(QScrollArea):
    chosen = Signal(str)
    browse = Signal()
    learn = Signal()
    recover = Signal(object)

    def __init__(self, preferences: Preferences) -> None:
        super().__init__(widgetResizable=True)
        self.setFrameShape(QFrame.Shape.NoFrame)
        self._preferences = preferences
        # The waterflood, which shows most, comes first.
        self._examples = sorted(examples(), key=lambda example: example.name != "five-spot")
        self.cards = {example.name: ExampleCard(example) for example in self._examples}
        self.recent = configured(QListWidget(), accessibleName="Recent files")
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
            shown, palettes = self._examples, {name: palette_of(name) for name in PALETTES}
            self.background.submit(
                lambda cancel: [thumbnail_of(e, palettes) for e in shown if not cancel.is_set()],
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
        self.open_button = button("Open a deck or study…", what, self.browse.emit)
        self.open_button.setObjectName("primary")
        what = "Step through the trust-region method on a test function."
        self.learn_button = button("How it works", what, self.learn.emit)
        for each in (self.learn_button, self.open_button):
            each.setMinimumHeight(34)
            top.addWidget(each)
        cards = QGridLayout()
        for index, card in enumerate(self.cards.values()):
            cards.addWidget(card, *divmod(index, _CARDS_PER_ROW))
        cards.setSpacing(_GAP)

        column = QWidget(maximumWidth=_CARDS_PER_ROW * (WIDTH + _GAP) - _GAP)
        layout = QVBoxLayout(column)
        layout.setContentsMargins(0, 36, 0, 12)
        layout.addLayout(top)
        layout.addSpacing(12)
        layout.addWidget(self.recovery)
        layout.addWidget(plain_label("Examples: open one and press Run", "heading"))
        layout.addLayout(cards)
        layout.addSpacing(8)
        for widget in (plain_label("Recent", "heading"), self.no_recent, self.recent):
            layout.addWidget(widget)
        layout.addStretch()
        body = QWidget()
        centred = QHBoxLayout(body)
        centred.addStretch(1)
        centred.addWidget(column, 100)
        centred.addStretch(1)
        self.setWidget(body)

    def _show_pictures(self, pictures: list[Thumbnail]) -> None:
        for card, picture in zip(self.cards.values(), pictures, strict=True):
            card.show_thumbnail(picture)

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
            self.recovery_text.setText(self.abandoned.story)

    def _discard(self) -> None:
        if self.abandoned:
            self.abandoned.discard()
        self._offer_recovery()

    def _choose(self, name: str, *_: object) -> None:
        self.chosen.emit(name)

    def _choose_recent(self, item: QListWidgetItem) -> None:
        self.chosen.emit(item.data(Qt.ItemDataRole.UserRole))


def recent_title(path: Path) -> str:
    if not path.is_dir():
        return path.name
    return f"Run {path.name}{' (unfinished)' * is_unfinished(path)}"
