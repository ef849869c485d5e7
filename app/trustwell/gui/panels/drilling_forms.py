"""How the selected well is drilled and where it is open; and the study's platforms."""

import math

from PySide6.QtWidgets import QVBoxLayout, QWidget

from trustwell.gui.kit.editors import Choice, SteadyComboBox, Typed, read_number
from trustwell.gui.kit.error_text import explain
from trustwell.gui.kit.forms import SectionForm
from trustwell.gui.kit.labels import plain_label, show_text, tooltip
from trustwell.gui.kit.widgets import button, row
from trustwell.gui.models.number_entry import editable
from trustwell.gui.models.platform_edits import from_platform, with_platform
from trustwell.gui.state.workspace import Workspace
from trustwell.study.schema import Perforate, Platform, Study, Well

_HOW_TO_PERFORATE = "Write names and ranges, as in layers 1 3; PERMX 10 inf; md 2100 2400."
_NO_PLATFORM = "To drill it from the surface, choose Platform in the toolbar and click on the map."


def _read_end(text: str) -> float:
    return float(text) if text.lower() in ("inf", "-inf") else read_number(text)


def _write_range(limits: tuple[float, float]) -> str:
    return " ".join(editable(end) if math.isfinite(end) else str(end) for end in limits)


def _read_perforate(texts: list[str]) -> Perforate:
    keys: dict[str, object] = {}
    stretches = []
    for words in filter(None, (part.split() for part in texts[0].split(";"))):
        if len(words) != 3:
            raise ValueError(_HOW_TO_PERFORATE)
        name, limits = words[0].lower(), (_read_end(words[1]), _read_end(words[2]))
        if name in ("md", "measured_depth"):
            stretches.append(limits)
        elif keys.setdefault(name, limits) is not limits:
            raise ValueError(f"{words[0]} is given twice.")
    return Perforate.model_validate(keys | {"measured_depth": stretches or None})


def _write_perforate(perforate: Perforate) -> list[str]:
    ranges = [("layers", perforate.layers), *perforate.properties.items()]
    ranges += [("md", stretch) for stretch in perforate.measured_depth or ()]
    return ["; ".join(f"{name} {_write_range(limits)}" for name, limits in ranges if limits)]


class DrillingForm(QWidget):
    """`form` gives the edited well, like the page's other forms."""

    def __init__(self, workspace: Workspace) -> None:
        super().__init__()
        self._workspace = workspace
        self.platform = Choice(())
        self.perforate = Typed(_read_perforate, _write_perforate, True)
        self.form = SectionForm(Well, ("follow_layer", "below_top"))
        self.origin = SectionForm(Well, ())
        self.origin.add_row("platform", self.platform)
        self.origin.edited.connect(self._take_platform)
        self.form.add_row("perforate", self.perforate)
        self.perforate.setToolTip(tooltip(_HOW_TO_PERFORATE))
        self.hint = plain_label(role="hint")
        layout = QVBoxLayout(self)
        layout.setContentsMargins(0, 0, 0, 0)
        layout.setSpacing(4)
        for widget in (self.origin, self.form, self.hint):
            layout.addWidget(widget)

    def show_well(self, study: Study, well: Well) -> None:
        box, platform = self.platform.box, study.platform_of(well)
        box.clear()
        box.addItem("none", None)
        for each in study.platforms:
            box.addItem(each.name, each.name)
        self.origin.set_section(well.changed(platform=platform.name) if platform else well)
        for key in ("follow_layer", "below_top"):
            self.form.show_field(key, not well.stations)
        hint = "" if study.platforms else _NO_PLATFORM
        if well.stations:
            source = f" in {keys.file.name}" if (keys := well.survey_keys) else ""
            hint = f"As surveyed{source}, until a target or its platform moves."
        show_text(self.hint, hint)
        self.hint.setToolTip(tooltip(well.survey_reading or ""))

    def _take_platform(self, well: Well) -> None:
        self._workspace.edit_well(from_platform(well, well.platform), "change of platform")


class PlatformForm(QWidget):
    def __init__(self, workspace: Workspace) -> None:
        super().__init__()
        self._workspace = workspace
        self.which = SteadyComboBox()
        self.which.setAccessibleName("Platform")
        self.remove = button("Remove", "Its wells stay in the reservoir.", lambda: self._take(None))
        self.form = SectionForm(Platform)
        layout = QVBoxLayout(self)
        layout.setContentsMargins(0, 0, 0, 0)
        layout.setSpacing(4)
        layout.addWidget(row(self.which, self.remove))
        layout.addWidget(self.form)
        self.form.edited.connect(self._take)
        self.which.activated.connect(self._choose)

    def show_study(self, study: Study) -> None:
        platforms, index = study.platforms, self.which.currentIndex()
        index = index if len(platforms) == self.which.count() else len(platforms) - 1
        self.which.clear()
        self.which.addItems([platform.name for platform in platforms])
        self.which.setCurrentIndex(index)
        if platforms:
            self.form.set_section(platforms[index])

    def _choose(self) -> None:
        if study := self._workspace.study:
            self.form.forget_refused()
            self.show_study(study)

    def _take(self, platform: Platform | None) -> None:
        if study := self._workspace.study:
            try:
                changed = with_platform(study, self.which.currentIndex(), platform)
            except ValueError as error:
                self.form.section = study.platforms[self.which.currentIndex()]
                self.form.show_error("name", explain(error))
            else:
                self._workspace.edit(
                    changed, f"{'change' if platform else 'removal'} of a platform"
                )
