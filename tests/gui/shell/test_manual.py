from PySide6.QtCore import QUrl
from PySide6.QtWidgets import QWidget

from trustwell.gui.shell.manual_window import ManualWindow


def test_it_opens_on_the_tutorial_follows_links_to_headings_and_is_searched(qtbot):
    qtbot.addWidget(parent := QWidget())
    manual = ManualWindow(parent)
    manual.show()
    text = manual.text
    assert text.toPlainText().startswith("Tutorial")
    assert "<img" in text.toHtml() and text.horizontalScrollBar().maximum() == 0
    manual.follow(QUrl("window.md#editing-wells"))
    assert manual.contents.currentItem().text() == "The window"
    assert text.cursorForPosition(text.rect().topLeft()).block().text() == "Editing wells"
    manual.search.setText("pyaction")
    rows = [row for row in range(manual.contents.count()) if not manual.contents.isRowHidden(row)]
    assert 0 < len(rows) < manual.contents.count() / 2
    manual.contents.setCurrentRow(rows[-1])
    assert text.textCursor().selectedText() == "PYACTION"
