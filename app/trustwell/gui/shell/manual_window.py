"""The manual that is installed with the program, so that it needs no network."""

import re
from pathlib import Path

from PySide6.QtCore import Qt, QUrl
from PySide6.QtGui import (
    QDesktopServices,
    QImage,
    QResizeEvent,
    QTextBlock,
    QTextCursor,
    QTextDocument,
    QTextFrameFormat,
    QTextTable,
)
from PySide6.QtWidgets import QHBoxLayout, QLineEdit, QListWidget, QTextBrowser, QWidget

from trustwell.bundled import bundled_folder
from trustwell.gui.kit.widgets import configured, stack

_MARGIN = 18


def manual_pages() -> dict[Path, str]:
    """Each page with its title: the tutorial, and then as the front page lists them."""
    folder = bundled_folder("docs").resolve()
    front = folder.parent / "README.md"
    contents = front.read_text("utf-8").partition("## Documentation")[2]
    listed = [folder / name for name in re.findall(r"\(docs/([\w/-]+\.md)", contents)]
    pages = dict.fromkeys([folder / "tutorial.md", *listed, *sorted(folder.rglob("*.md")), front])
    return {
        page: page.read_text("utf-8").partition("\n")[0].lstrip("# ")
        for page in pages
        if page.is_file()
    }


class ManualWindow(QWidget):
    def __init__(self, parent: QWidget) -> None:
        super().__init__(parent, Qt.WindowType.Window)
        self.setWindowTitle("Trustwell's manual")
        self._pages = manual_pages()
        self.search = configured(QLineEdit(), placeholderText="Search", clearButtonEnabled=True)
        self.contents = configured(QListWidget(), accessibleName="Pages", wordWrap=True)
        self.contents.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self.contents.addItems(list(self._pages.values()))
        self.contents.setSpacing(2)
        self.text = _Page()
        side = stack(self.search, self.contents)
        side.setFixedWidth(32 * self.fontMetrics().horizontalAdvance("n"))
        layout = QHBoxLayout(self)
        layout.addWidget(side)
        layout.addWidget(self.text, 1)
        self.resize(1080, min(820, self.screen().availableSize().height() - 60))
        self.contents.currentRowChanged.connect(self._turn_to)
        self.text.anchorClicked.connect(self.follow)
        self.search.textChanged.connect(self._list_matches)
        self.search.returnPressed.connect(self._find_next)
        self.contents.setCurrentRow(0)

    def follow(self, link: QUrl) -> None:
        if not link.isRelative():
            QDesktopServices.openUrl(link)
            return
        page = (self.text.path.parent / (link.path() or self.text.path.name)).resolve()
        if page in self._pages:
            self.contents.setCurrentRow(list(self._pages).index(page))
            self.text.scroll_to_heading(link.fragment())

    def _turn_to(self, row: int) -> None:
        if row >= 0:
            self.text.show_file(list(self._pages)[row])
            self._find_next()

    def _list_matches(self, words: str) -> None:
        for row, page in enumerate(self._pages):
            self.contents.setRowHidden(row, words.lower() not in page.read_text("utf-8").lower())

    def _find_next(self) -> None:
        if (words := self.search.text()) and not self.text.find(words):
            self.text.moveCursor(QTextCursor.MoveOperation.Start)
            self.text.find(words)


class _Page(QTextBrowser):
    def __init__(self) -> None:
        super().__init__(openLinks=False)
        self.setAccessibleName("Page")
        self.path = Path()
        self._picture_width = 0

    def show_file(self, path: Path) -> None:
        self.path, self._picture_width = path, self.viewport().width() - 3 * _MARGIN
        self.clear()
        self.setMarkdown(path.read_text("utf-8"))
        self.document().setDocumentMargin(_MARGIN)
        for table in self.document().rootFrame().childFrames():
            if isinstance(table, QTextTable):
                look = table.format()
                look.setBorderCollapse(True)
                look.setBorderStyle(QTextFrameFormat.BorderStyle.BorderStyle_Solid)
                look.setBorderBrush(Qt.GlobalColor.gray)
                look.setCellPadding(4)
                table.setFormat(look)
        for block in self._blocks():
            if block.blockFormat().headingLevel():
                spaced = block.blockFormat()
                spaced.setTopMargin(_MARGIN)
                QTextCursor(block).setBlockFormat(spaced)

    def scroll_to_heading(self, anchor: str) -> None:
        for block in self._blocks():
            words = re.sub(r"[^\w -]", "", block.text().lower())
            if block.blockFormat().headingLevel() and words.replace(" ", "-") == anchor:
                top = self.document().documentLayout().blockBoundingRect(block).top()
                self.verticalScrollBar().setValue(int(top))
                return

    def loadResource(self, kind: int, name: QUrl | str) -> QImage | None:
        """Pictures, no wider than the page."""
        if kind != QTextDocument.ResourceType.ImageResource.value:
            return None
        image, ratio = QImage(str(self.path.parent / QUrl(name).path())), self.devicePixelRatio()
        if image.width() > self._picture_width > 0:
            smooth = Qt.TransformationMode.SmoothTransformation
            image = image.scaledToWidth(round(self._picture_width * ratio), smooth)
            image.setDevicePixelRatio(ratio)
        return image

    def resizeEvent(self, event: QResizeEvent) -> None:
        super().resizeEvent(event)
        spare = self.viewport().width() - self._picture_width
        if self.path.is_file() and not 2 * _MARGIN <= spare <= 8 * _MARGIN:
            place = self.verticalScrollBar().value()
            self.show_file(self.path)
            self.verticalScrollBar().setValue(place)

    def _blocks(self) -> list[QTextBlock]:
        document = self.document()
        return [document.findBlockByNumber(number) for number in range(document.blockCount())]
