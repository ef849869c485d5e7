"""How a survey file is read, and the fields that overrule it."""

from collections.abc import Sequence

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QFormLayout, QGridLayout, QLabel, QWidget

from trustwell.errors import InputError
from trustwell.gui.kit.editors import Choice, Editor, Typed, read_number
from trustwell.gui.kit.error_text import explain
from trustwell.gui.kit.labels import plain_label, set_role, show_text, tooltip
from trustwell.gui.kit.widgets import row
from trustwell.gui.models.number_entry import editable
from trustwell.study.importers.surveys.columns import column_number
from trustwell.study.importers.surveys.layout.cell_grid import cell_grid
from trustwell.study.importers.surveys.survey import Question, Survey
from trustwell.study.survey_keys import SurveyColumns, SurveyKeys

_AS_READ = ("as the file says", None)
_UNITS = (_AS_READ, ("metres", "m"), ("feet", "ft"), ("US survey feet", "usft"), ("cm", "cm"))
_ORIGINS = (_AS_READ, ("at the platform", "platform"), ("x and y are on the map", "map"))
_TOPICS = {"map_unit": "unit", "azimuth_correction": "north"}
"""Under which topic of the reading a key stands, if not under its own name."""
_COLUMNS = {
    **{"md": "MD", "inclination": "Inclination", "azimuth": "Azimuth", "tvd": "TVD"},
    **{"x": "Easting", "y": "Northing", "east": "East offset", "north": "North offset"},
    **{"tvdss": "TVDSS", "well": "Well"},
}


def _fill(choice: Choice, items: Sequence[tuple[str, object]], value: object = None) -> Choice:
    choice.box.clear()
    for text, data in items:
        choice.box.addItem(text, data)
    choice.set_value(value)
    return choice


def _number() -> Typed:
    return Typed(lambda t: read_number(t[0]), lambda v: [editable(v)], True, _AS_READ[:1])


class SurveyForm(QWidget):
    edited = Signal()

    def __init__(self, keys: SurveyKeys, platforms: Sequence[str], length: str) -> None:
        super().__init__()
        self._keys = keys
        self.well = Choice(())
        self.platform = _fill(Choice(()), [("platform: any", None), *((n, n) for n in platforms)])
        self.place = Typed(
            lambda t: tuple(map(read_number, t)),
            lambda v: list(map(editable, v)),
            True,
            ("or x", "y"),
        )
        self.editors: dict[str, Editor] = {
            "unit": _fill(Choice(()), _UNITS),
            "map_unit": _fill(Choice(()), [("x and y as the file says", None), *_UNITS[1:]]),
            "datum": _number(),
            "origin": _fill(Choice(()), _ORIGINS),
            "azimuth_correction": _number(),
        }
        self.columns = {key: Choice(()) for key in _COLUMNS}
        self.said: dict[str, QLabel] = {}
        for key, editor in self.editors.items():
            is_place = key == "origin" and isinstance(keys.origin, tuple)
            (self.place if is_place else editor).set_value(getattr(keys, key))
            _describe(editor, key, SurveyKeys.model_fields[key].description)
        _describe(self.well, "well", "Which of the file's wells to look at.")
        _describe(self.platform, "platform", "From where a table of angles or offsets hangs.")
        _describe(self.place, "place", "Where the hole begins, in the study's coordinates.")
        self._lay_out(length)
        everything = (self.well, self.platform, self.place, *self.editors.values())
        for editor in (*everything, *self.columns.values()):
            editor.committed.connect(self.edited)

    def _lay_out(self, length: str) -> None:
        table, editors = QWidget(), self.editors
        grid = QGridLayout(table)
        grid.setContentsMargins(0, 0, 0, 0)
        grid.setSpacing(4)
        for n, (key, caption) in enumerate(_COLUMNS.items()):
            _describe(self.columns[key], caption, SurveyColumns.model_fields[key].description)
            grid.addWidget(plain_label(caption, wrap=False), n // 2, 2 * (n % 2))
            grid.addWidget(self.columns[key], n // 2, 2 * (n % 2) + 1)
            grid.setColumnStretch(2 * (n % 2) + 1, 1)
        layout = QFormLayout(self)
        layout.setContentsMargins(0, 0, 8, 0)
        layout.setVerticalSpacing(4)
        for topic, caption, widgets in (
            ("well", "Well", [self.well]),
            ("columns", "Columns", [table]),
            ("unit", "Unit", [row(editors["unit"], editors["map_unit"])]),
            ("datum", f"Datum ({length})", [editors["datum"]]),
            ("origin", "Origin", [row(editors["origin"], self.platform), self.place]),
            ("north", "Add to azimuths (°)", [editors["azimuth_correction"]]),
            ("passed over", "", []),
        ):
            self.said[topic] = plain_label(role="hint")
            for n, widget in enumerate([*widgets, self.said[topic]]):
                layout.addRow("" if n else caption, widget)

    def keys(self) -> SurveyKeys | None:
        """None if a field cannot be read, which is then said beside it."""
        keys, fields = self._keys, [*self.editors.items(), ("origin", self.place)]
        for key, editor in fields:
            try:
                if editor is not self.place or editor.value():
                    keys = keys.changed(**{key: editor.value()})
            except ValueError as error:
                self._say(_TOPICS.get(key, key), explain(error), is_error=True)
                return None
        columns = {key: c.value() for key, c in self.columns.items() if c.box.count()}
        self._keys = keys.changed(columns=keys.columns.changed(**columns))
        return self._keys

    def show_wells(self, surveys: list[Survey], shown: Survey) -> None:
        """And the columns of the one that is shown."""
        _fill(self.well, [(each.name, each.name) for each in surveys], shown.name)
        self.well.setEnabled(len(surveys) > 1)
        try:
            titles = cell_grid(shown)[0]
        except InputError:
            titles = shown.header.titles
        items: list[tuple[str, object]] = [_AS_READ, ("none", "")]
        for number, title in enumerate(titles, 1):
            is_unique = title and titles.count(title) == 1
            items.append((f"{number}  {title[:24]}", title if is_unique else number))
        for key, given in self._keys.columns:
            try:
                value = given and items[2 + column_number(shown, given, titles)][1]
            except (Question, IndexError):
                value = None
            _fill(self.columns[key], items, value)

    def show_reading(self, reading: dict[str, str], error: InputError | None) -> None:
        """A question stands beside the field that answers it."""
        for topic in self.said:
            lead = {"passed over": "Passed over", "north": "North"}.get(topic, "Read as")
            self._say(topic, f"{lead}: {reading[topic]}." if topic in reading else "")
        if isinstance(error, Question):
            line = f"Line {error.line}: {error.cause}." if error.line else f"{error.cause}."
            self._say(_TOPICS.get(error.setting, error.setting), line, is_error=True)

    def _say(self, topic: str, text: str, is_error: bool = False) -> None:
        set_role(self.said[topic], "error" if is_error else "hint")
        show_text(self.said[topic], text[:1].upper() + text[1:])


def _describe(editor: Editor, name: str, description: str | None) -> None:
    editor.setAccessibleName(name.replace("_", " "))
    editor.setToolTip(tooltip(description or ""))
