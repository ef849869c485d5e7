"""One small widget for each type of value in a study."""

import re
from collections.abc import Callable, Sequence
from datetime import date
from types import NoneType, UnionType
from typing import Annotated, Any, Literal, Union, get_args, get_origin

from PySide6.QtCore import QEvent, QLocale, QObject, Qt, Signal
from PySide6.QtGui import QKeyEvent, QWheelEvent
from PySide6.QtWidgets import QApplication, QCheckBox, QComboBox, QGridLayout, QLineEdit, QWidget

from trustwell.gui.models.date_entry import editable_day, parse_day
from trustwell.gui.models.number_entry import editable, parse_number
from trustwell.gui.models.price_entry import editable_price, parse_price
from trustwell.study.control_keys import Day

Pair = tuple[float, float]


def read_number(text: str) -> float:
    return parse_number(text, decimal_comma=QLocale().decimalPoint() == ",")


def read_day(text: str) -> date | float:
    return parse_day(text, decimal_comma=QLocale().decimalPoint() == ",")


def _read_price(texts: list[str]) -> float | dict[str, float]:
    return parse_price(texts[0], decimal_comma=QLocale().decimalPoint() == ",")


def _read_days(texts: list[str]) -> tuple[date | float, ...]:
    parts = (part for text in texts for part in re.split(r";|,\s", text))
    return tuple(read_day(part) for part in parts if part.strip() or len(texts) > 1)


class Editor(QWidget):
    """`value` raises ValueError with a message for the user."""

    committed = Signal()

    def __init__(self, parts: Sequence[QWidget], columns: int = 1) -> None:
        super().__init__()
        layout = QGridLayout(self)
        layout.setContentsMargins(0, 0, 0, 0)
        layout.setSpacing(3)
        for index, part in enumerate(parts):
            layout.addWidget(part, *divmod(index, columns))
        self.setFocusProxy(parts[0])

    def value(self) -> Any:
        raise NotImplementedError

    def set_value(self, value: Any) -> None:
        raise NotImplementedError


class Switch(Editor):
    def __init__(self) -> None:
        self.box = QCheckBox()
        super().__init__([self.box])
        self.box.clicked.connect(self.committed)

    def value(self) -> bool:
        return self.box.isChecked()

    def set_value(self, value: bool) -> None:
        self.box.setChecked(value)


class SteadyComboBox(QComboBox):
    """Lets the wheel scroll the form that it stands in, rather than change a setting unseen."""

    def __init__(self) -> None:
        super().__init__()
        self.setFocusPolicy(Qt.FocusPolicy.StrongFocus)
        self.setSizeAdjustPolicy(self.SizeAdjustPolicy.AdjustToMinimumContentsLengthWithIcon)

    def wheelEvent(self, event: QWheelEvent) -> None:
        event.ignore()


_WORDS = {"None": "automatic", "": "none", "True": "yes", "False": "no"}


class Choice(Editor):
    def __init__(self, choices: Sequence[object]) -> None:
        self.box = SteadyComboBox()
        super().__init__([self.box])
        for choice in choices:
            self.box.addItem(_WORDS.get(str(choice), str(choice)), choice)
        self.box.activated.connect(self.committed)

    def value(self) -> Any:
        return self.box.currentData()

    def set_value(self, value: Any) -> None:
        self.box.setCurrentIndex(self.box.findData(value))


class Typed(Editor):
    """A value typed into one line or a few; all of them empty is None where that is allowed."""

    def __init__(
        self,
        read: Callable[[list[str]], Any],
        write: Callable[[Any], list[str]],
        optional: bool,
        hints: Sequence[str] = ("",),
    ) -> None:
        self.lines = [QLineEdit(placeholderText=hint) for hint in hints]
        super().__init__(self.lines, columns=2)
        self._read, self._write, self._optional = read, write, optional
        self._shown = [""] * len(hints)
        for line in self.lines:
            line.setMinimumWidth(40)
            line.returnPressed.connect(self._finish)
            line.installEventFilter(self)

    def eventFilter(self, watched: QObject, event: QEvent) -> bool:
        """Going from one end of a range to the other does not finish it."""
        if event.type() == QEvent.Type.FocusOut and QApplication.focusWidget() not in self.lines:
            self._finish()
        is_escape = isinstance(event, QKeyEvent) and event.key() == Qt.Key.Key_Escape
        if is_escape and self._shown != [line.text() for line in self.lines]:
            event.accept()  # Or the window's shortcut would take the key.
            if event.type() == QEvent.Type.KeyPress:
                self._show()
                self.committed.emit()
            return True
        return False

    def _finish(self) -> None:
        if any(line.isModified() for line in self.lines):
            for line in self.lines:
                line.setModified(False)
            self.committed.emit()

    def value(self) -> Any:
        texts = [line.text().strip() for line in self.lines]
        return None if self._optional and not any(texts) else self._read(texts)

    def set_value(self, value: Any) -> None:
        self._shown = [""] * len(self.lines) if value is None else self._write(value)
        self._show()

    def _show(self) -> None:
        for line, text in zip(self.lines, self._shown, strict=True):
            if line.text() != text:
                line.setText(text)
                line.setCursorPosition(0)


def _numbers(texts: list[str]) -> tuple[float, ...]:
    return tuple(read_number(text) for text in texts)


def _polygon(texts: list[str]) -> tuple[tuple[float, ...], ...]:
    corners = tuple(_numbers(corner.split()) for corner in texts[0].split(";") if corner.strip())
    if len(corners) < 3 or any(len(corner) != 2 for corner in corners):
        raise ValueError("Write three or more corners as x y; x y; x y.")
    return corners


def _bare(annotation: Any) -> Any:
    """The type without the validators attached to it."""
    origin, arguments = get_origin(annotation), get_args(annotation)
    if origin is Annotated:
        return _bare(arguments[0])
    return tuple.__class_getitem__(tuple(map(_bare, arguments))) if origin is tuple else annotation


def editor_for(annotation: Any) -> Editor | None:
    """None for a type that needs more than a row of a form."""
    is_union = get_origin(annotation) in (Union, UnionType)
    kinds = [_bare(kind) for kind in (get_args(annotation) if is_union else (annotation,))]
    optional, kind = NoneType in kinds, kinds[0]
    if kind is bool:
        return Choice((None, True, False)) if optional else Switch()
    if get_origin(kind) is Literal:
        return Choice((None,) * optional + get_args(kind))
    if dict[str, float] in kinds and kind is float:
        return Typed(_read_price, lambda v: [editable_price(v)], optional)
    if kind == tuple[Day, Day]:
        return Typed(_read_days, lambda v: list(map(editable_day, v)), optional, ("from", "to"))
    if kind == tuple[Day, ...]:
        return Typed(_read_days, lambda v: ["; ".join(map(editable_day, v))], optional)
    if kind in (float, int):
        return Typed(lambda t: read_number(t[0]), lambda v: [editable(v)], optional)
    if kind is str:
        return Typed(lambda t: t[0], lambda v: [v], optional)
    if kind is date:
        return Typed(lambda t: read_day(t[0]), lambda v: [editable_day(v)], optional)
    if kind in (Pair, tuple[int, int]):
        return Typed(_numbers, lambda v: [editable(end) for end in v], optional, ("from", "to"))
    if kind == tuple[Pair, Pair]:
        return Typed(
            lambda t: (_numbers(t[:2]), _numbers(t[2:])),
            lambda v: [editable(end) for pair in v for end in pair],
            optional,
            ("x from", "x to", "y from", "y to"),
        )
    if kind == tuple[Pair, ...]:
        return Typed(
            _polygon,
            lambda v: ["; ".join(f"{editable(x)} {editable(y)}" for x, y in v)],
            optional,
            ("x y; x y; x y",),
        )
    if kind == tuple[str, ...]:
        return Typed(
            lambda t: tuple(t[0].replace(",", " ").split()), lambda v: [", ".join(v)], optional
        )
    return None
