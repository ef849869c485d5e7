"""Where the simulators are, and how many run at once and where."""

from functools import partial

from PySide6.QtWidgets import QDialog, QDialogButtonBox, QLabel, QVBoxLayout, QWidget

from trustwell.errors import TrustwellError
from trustwell.gui.background import Background
from trustwell.gui.forms import SectionForm, align_captions
from trustwell.gui.labels import Role, plain_label, set_role, show_text
from trustwell.gui.messages import explain
from trustwell.gui.panels.tables import PairsTable
from trustwell.gui.widgets import button, row
from trustwell.simulators.choice import probe_simulator
from trustwell.simulators.settings import Settings, load_settings, save_settings

_CLUSTER = (
    "Give a Dask scheduler's address, or a queue to start workers on, with dask-jobqueue's options"
    " such as cores, memory and walltime. With neither, simulations run on this computer."
)


class SettingsDialog(QDialog):
    def __init__(self, parent: QWidget) -> None:
        super().__init__(parent)
        self.setWindowTitle("Settings")
        self.simulators = SectionForm(Settings, ("flow", "flow_command", "eclipse_command"))
        self.workers = SectionForm(Settings, ("workers", "timeout_minutes"))
        self.cluster = SectionForm(Settings, ("scheduler", "queue"))
        self.options = PairsTable("Queue options", ("Queue option", "Value"))
        self.verdict, self.error = plain_label(role="hint"), plain_label(role="error")
        self.tests = {
            name: button(f"Test {title}", "Start it as a run would.", partial(self._test, name))
            for name, title in (("flow", "Flow"), ("eclipse", "ECLIPSE"))
        }
        kinds = QDialogButtonBox.StandardButton
        self.buttons = QDialogButtonBox(kinds.Save | kinds.Cancel)
        self.background = Background(self)
        layout = QVBoxLayout(self)
        layout.setSizeConstraint(QVBoxLayout.SizeConstraint.SetMinimumSize)
        for widget in (
            plain_label("Simulators", "heading"),
            self.simulators,
            row(*self.tests.values()),
            self.verdict,
            plain_label("Workers", "heading"),
            self.workers,
            plain_label("Cluster", "heading"),
            plain_label(_CLUSTER, "hint"),
            self.cluster,
            self.options,
            self.error,
        ):
            layout.addWidget(widget)
        layout.addStretch()
        layout.addWidget(self.buttons)
        self.verdict.setMinimumWidth(500)
        align_captions(self.findChildren(SectionForm))
        for form in (self.simulators, self.workers, self.cluster):
            form.edited.connect(self._show)
        self.options.edited.connect(self._take_options)
        self.buttons.accepted.connect(self._save)
        self.buttons.rejected.connect(self.reject)
        self.finished.connect(self.background.shutdown)
        try:
            self._show(load_settings())
        except TrustwellError as error:
            self._show(Settings())
            show_text(self.error, explain(error))

    def _show(self, settings: Settings) -> None:
        self.settings = settings
        for form in (self.simulators, self.workers, self.cluster):
            form.set_section(settings)
        self.options.show_pairs({key: str(value) for key, value in settings.queue_options.items()})
        self.options.setEnabled(bool(settings.queue))
        show_text(self.error, "")

    def _take_options(self, pairs: list[tuple[str, str]]) -> None:
        """An option that was not retyped keeps its type, which may be a list."""
        known = self.settings.queue_options
        options = {
            key: known[key] if key in known and str(known[key]) == text else _typed(text)
            for key, text in pairs
        }
        self._show(self.settings.model_copy(update={"queue_options": options}))

    def _test(self, name: str) -> None:
        settings = self.settings
        _say(self.verdict, "Testing…", "hint")
        self.background.submit(
            partial(probe_simulator, name, settings),
            lambda text: _say(self.verdict, text, ""),
            lambda error: _say(self.verdict, explain(error), "error"),
        )

    def _save(self) -> None:
        if any(
            label.text()
            for form in self.findChildren(SectionForm)
            for label in form.errors.values()
        ):
            return
        try:
            save_settings(self.settings)
        except (OSError, TrustwellError) as error:
            show_text(self.error, explain(error))
        else:
            self.accept()


def _typed(text: str) -> object:
    return int(text) if text.isdecimal() else {"true": True, "false": False}.get(text.lower(), text)


def _say(label: QLabel, text: str, role: Role) -> None:
    set_role(label, role)
    label.setText(text)
