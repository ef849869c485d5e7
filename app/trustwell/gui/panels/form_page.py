"""The parts that the pages of the study panel are made of."""

from collections.abc import Sequence

from PySide6.QtCore import Qt
from PySide6.QtWidgets import (
    QFrame,
    QScrollArea,
    QToolButton,
    QVBoxLayout,
    QWidget,
)

from trustwell.gui.kit.forms import SectionForm, align_captions
from trustwell.gui.kit.widgets import configured, stack
from trustwell.gui.state.workspace import Workspace
from trustwell.study.schema import Study


class Fold(QWidget):
    """A heading that shows or hides what stands under it."""

    def __init__(self, title: str, *widgets: QWidget, unfolded: bool = False) -> None:
        super().__init__()
        self.heading = configured(QToolButton(), text=title, checkable=True, objectName="fold")
        self.heading.setToolButtonStyle(Qt.ToolButtonStyle.ToolButtonTextBesideIcon)
        self._body = stack(*widgets)
        layout = QVBoxLayout(self)
        layout.setContentsMargins(0, 0, 0, 0)
        layout.setSpacing(2)
        layout.addWidget(self.heading)
        layout.addWidget(self._body)
        self.heading.toggled.connect(self.unfold)
        self.unfold(unfolded)

    def unfold(self, unfolded: bool = True) -> None:
        self.heading.setChecked(unfolded)
        self.heading.setArrowType(Qt.ArrowType.DownArrow if unfolded else Qt.ArrowType.RightArrow)
        self._body.setVisible(unfolded)


class Page(QScrollArea):
    """One tab. `show_study` is called after every edit, whoever made it."""

    def __init__(self, workspace: Workspace) -> None:
        super().__init__(widgetResizable=True)
        self.workspace = workspace
        self.forms: dict[str, list[SectionForm]] = {}
        """By the key of their section in a study file."""
        self.setFrameShape(QFrame.Shape.NoFrame)
        self.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        workspace.replaced.connect(self.forget_refused)
        workspace.study_changed.connect(self.refresh)
        workspace.status_changed.connect(self.lock)

    def fill(self, *widgets: QWidget) -> None:
        body = stack(*widgets, margin=8)
        layout = body.layout()
        assert isinstance(layout, QVBoxLayout)
        layout.addStretch()
        self.setWidget(body)
        self.lockable: Sequence[QWidget] = widgets
        """What is disabled during a run."""

    def form_for(self, key: str, fields: Sequence[str] | None = None) -> SectionForm:
        """A form that stays in step with one of the study's sections."""
        form = SectionForm(type(Study.model_fields[key].default), fields)
        form.edited.connect(lambda section: self.workspace.edit_section(key, section))
        self.forms.setdefault(key, []).append(form)
        return form

    def refresh(self) -> None:
        if study := self.workspace.study:
            for key, forms in self.forms.items():
                for form in forms:
                    form.set_section(getattr(study, key))
            for form in self.findChildren(SectionForm):
                form.set_units(self.workspace.units)
            align_captions(
                [f for f in self.findChildren(SectionForm) if f.objectName() != "inline"]
            )
            self.show_study(study)

    def show_study(self, study: Study) -> None:
        pass

    def forget_refused(self) -> None:
        for form in self.findChildren(SectionForm):
            form.forget_refused()

    def reveal(self, widget: QWidget) -> None:
        for fold in self.findChildren(Fold):
            if fold.isAncestorOf(widget):
                fold.unfold()
        self.ensureWidgetVisible(widget)

    def lock(self) -> None:
        for widget in self.lockable:
            widget.setEnabled(self.workspace.editable)
