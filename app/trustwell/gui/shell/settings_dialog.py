"""Where the simulators are, and how many run at once and where."""

from functools import partial
from threading import Event

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QDialog, QDialogButtonBox, QLabel, QVBoxLayout, QWidget

from trustwell.errors import TrustwellError
from trustwell.gui.kit.background_work import Background
from trustwell.gui.kit.error_text import explain
from trustwell.gui.kit.forms import SectionForm, align_captions
from trustwell.gui.kit.labels import Role, plain_label, set_role, show_text
from trustwell.gui.kit.widgets import button, commit_typing, row
from trustwell.gui.panels.small_tables import PairsTable
from trustwell.simulators.choice import probe_simulator
from trustwell.simulators.settings import Settings, load_settings, save_settings

_CLUSTER = (
    "Give a Dask scheduler's address, or a queue to start workers on, with dask-jobqueue's options"
    " such as cores, memory and walltime. With neither, simulations run on this computer."
)
_TEST = "Simulate a day of an example there, with the settings as they stand here."


def _probe(name: str, settings: Settings, cancel: Event) -> str:
    if name != "cluster":
        return probe_simulator(name, settings, cancel)
    if not (settings.scheduler or settings.queue):
        raise TrustwellError("Give a scheduler's address, or choose a queue.")
    from trustwell.runs.workers.cluster import probe_cluster

    return probe_cluster(settings, cancel)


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
            name: button(f"Test {title}", _TEST, partial(self._test, name))
            for name, title in (("flow", "Flow"), ("eclipse", "ECLIPSE"), ("cluster", "cluster"))
        }
        kinds = QDialogButtonBox.StandardButton
        self.buttons = QDialogButtonBox(kinds.Save | kinds.Cancel)
        self.background = Background(self)
        layout = QVBoxLayout(self)
        layout.setSizeConstraint(QVBoxLayout.SizeConstraint.SetMinimumSize)
        for widget in (
            plain_label("Simulators", "heading"),
            self.simulators,
            plain_label("Workers", "heading"),
            self.workers,
            plain_label("Cluster", "heading"),
            plain_label(_CLUSTER, "hint"),
            self.cluster,
            self.options,
            row(*self.tests.values()),
            self.verdict,
            self.error,
        ):
            layout.addWidget(widget)
        layout.addStretch()
        layout.addWidget(self.buttons)
        self.verdict.setMinimumSize(520, 3 * self.fontMetrics().height())
        self.verdict.setAlignment(Qt.AlignmentFlag.AlignTop)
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
        commit_typing()
        settings = self.settings
        _say(self.verdict, "Waiting for a worker…" if name == "cluster" else "Testing…", "hint")
        self.background.submit(
            partial(_probe, name, settings),
            lambda text: _say(self.verdict, text, ""),
            lambda error: _say(self.verdict, explain(error), "error"),
        )

    def _save(self) -> None:
        commit_typing()
        if any(form.refused for form in self.findChildren(SectionForm)):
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
