from PySide6.QtWidgets import QApplication, QDialogButtonBox

from tests.gui.user import wait_until
from trustwell.simulators.settings import Settings, load_settings


def open_settings(user):
    user.keys("Ctrl+,")
    wait_until(QApplication.activeModalWidget)
    (dialog := QApplication.activeModalWidget()).activateWindow()
    wait_until(dialog.isActiveWindow)
    return dialog


def verdict_of(user, dialog, name):
    user.click(dialog.tests[name])
    wait_until(lambda: not dialog.background.busy)
    return dialog.verdict.text()


def test_a_simulator_is_tested_with_the_settings_as_typed(launch, flow):
    before = load_settings()
    dialog = open_settings(user := launch())
    assert "simulated a day" in verdict_of(user, dialog, "flow")
    command = dialog.simulators.editors["eclipse_command"].lines[0]
    user.type(command, "no-such-simulator {deck}", enter=False)
    assert "no-such-simulator" in verdict_of(user, dialog, "eclipse")
    user.click(dialog.buttons.button(QDialogButtonBox.StandardButton.Cancel))
    assert load_settings() == before


def test_a_queue_is_set_up_tested_and_saved(launch, monkeypatch, tmp_path):
    monkeypatch.setenv("PATH", str(tmp_path))  # So that no job can reach a real queue.
    dialog = open_settings(user := launch())
    assert "choose a queue" in verdict_of(user, dialog, "cluster")
    user.choose(dialog.cluster.editors["queue"].box, "slurm")
    user.type_in_cell(dialog.options, 0, 0, "cores")
    user.type_in_cell(dialog.options, 0, 1, "8")
    assert "sbatch is not on PATH" in verdict_of(user, dialog, "cluster")

    save = dialog.buttons.button(QDialogButtonBox.StandardButton.Save)
    user.type(dialog.workers.editors["workers"].lines[0], "0", enter=False)
    user.click(save)
    assert dialog.workers.errors["workers"].isVisible()
    user.type(dialog.workers.editors["workers"].lines[0], "16", enter=False)
    user.click(save)
    assert load_settings() == Settings(workers=16, queue="slurm", queue_options={"cores": 8})
