"""Forms made from the study's schema, so that every key is editable and explained."""

from collections.abc import Sequence
from typing import Any

from pydantic import BaseModel, ValidationError
from PySide6.QtCore import Signal
from PySide6.QtWidgets import QFormLayout, QLabel, QWidget

from trustwell.gui.kit.captions import caption, meaning_of_empty
from trustwell.gui.kit.editors import Editor, Typed, editor_for
from trustwell.gui.kit.error_text import explain
from trustwell.gui.kit.labels import plain_label, tooltip
from trustwell.reservoir.units import Units

_UNREADABLE = object()


class SectionForm(QWidget):
    """Edits `fields` of a section, or all that fit a row. `edited` gives only valid sections."""

    edited = Signal(object)

    def __init__(
        self,
        section_type: type[BaseModel],
        fields: Sequence[str] | None = None,
        parent: QWidget | None = None,
    ) -> None:
        super().__init__(parent)
        self.editors: dict[str, Editor] = {}
        self.errors: dict[str, QLabel] = {}
        self.section: Any = None
        self._type = section_type
        self.captions: dict[str, QLabel] = {}
        # Typed but not accepted: a second field may have to change before the first is valid.
        self._refused: dict[str, object] = {}
        self._layout = QFormLayout(self)
        self._layout.setContentsMargins(0, 0, 0, 0)
        self._layout.setVerticalSpacing(4)
        self._layout.setFieldGrowthPolicy(QFormLayout.FieldGrowthPolicy.AllNonFixedFieldsGrow)
        for key in section_type.model_fields if fields is None else fields:
            if editor := editor_for(section_type.model_fields[key].annotation):
                self.add_row(key, editor)
        if not any(field.is_required() for field in section_type.model_fields.values()):
            self.set_section(section_type())

    def set_section(self, section: BaseModel) -> None:
        """What was refused stays to be corrected, unless its key has got another value."""
        before, self.section = dict(self.section or ()), section
        stored = dict(section)  # An attribute may read as a number where the key is unset.
        for key, editor in self.editors.items():
            if key not in self._refused or stored[key] != before[key]:
                self._refused.pop(key, None)
                editor.set_value(stored[key])
                self.show_error(key, "")

    def forget_refused(self, *keys: str) -> None:
        """Of these keys or of all, as when the form turns to another well."""
        if forgotten := [key for key in self._refused if key in keys or not keys]:
            for key in forgotten:
                del self._refused[key]
            self.set_section(self.section)

    def set_units(self, units: Units | None) -> None:
        for key, label in self.captions.items():
            label.setText(caption(key, units))

    @property
    def refused(self) -> list[str]:
        """The keys whose fields hold something that the section does not."""
        return list(self._refused)

    def show_error(self, key: str, text: str) -> None:
        if text != self.errors[key].text():
            self.errors[key].setText(text)
            self._layout.setRowVisible(self.errors[key], bool(text))

    def show_hint(self, key: str, text: str = "") -> None:
        """What the field means while it is empty, if not the usual."""
        editor, text = self.editors[key], text or meaning_of_empty(key)
        if isinstance(editor, Typed) and len(editor.lines) == 1 and text:
            editor.lines[0].setPlaceholderText(text)

    def show_field(self, key: str, visible: bool) -> None:
        self._layout.setRowVisible(self.editors[key], visible)
        if not visible:
            self.forget_refused(key)

    def add_row(self, key: str, editor: Editor) -> None:
        """Also for a key whose type has no editor of its own."""
        label = plain_label(caption(key, None), wrap=False)
        label.setBuddy(editor)
        for widget in (label, editor):
            widget.setToolTip(tooltip(self._type.model_fields[key].description or ""))
        editor.setObjectName(key)
        editor.setAccessibleName(label.text())
        editor.committed.connect(self._commit)
        error = plain_label(role="error")
        self._layout.addRow(label, editor)
        self._layout.addRow(error)
        self._layout.setRowVisible(error, False)
        self.editors[key], self.errors[key], self.captions[key] = editor, error, label
        self.show_hint(key)

    def _commit(self) -> None:
        key = self.sender().objectName()
        if self.section is None:
            return
        self._refused[key] = _UNREADABLE
        try:
            self._refused[key] = self.editors[key].value()
            section, taken = self._valid_section(key)
        except ValueError as error:
            self.show_error(key, explain(error))
            return
        for each in taken:
            del self._refused[each]
        changed = section != self.section
        self.set_section(section)
        if changed:
            self.edited.emit(section)

    def _valid_section(self, key: str) -> tuple[BaseModel, list[str]]:
        """With the keys whose typed values it holds."""
        typed = {k: value for k, value in self._refused.items() if value is not _UNREADABLE}
        try:
            return self._type.model_validate({**dict(self.section), **typed}), list(typed)
        except ValidationError:
            return self._type.model_validate({**dict(self.section), key: typed[key]}), [key]


def align_captions(forms: Sequence[SectionForm]) -> None:
    """Make the fields of several forms begin under each other."""
    labels = [label for form in forms for label in form.captions.values()]
    width = max(label.fontMetrics().horizontalAdvance(label.text()) for label in labels)
    for label in labels:
        label.setMinimumWidth(width)
