"""The window in a process of its own."""

import os
import subprocess
import sys

import pytest

from tests.gui.user import wait_until
from trustwell.gui.system.system_check import window_problem
from trustwell.study.study_file import load_study

REMOTE_DESKTOP = """
import os, signal
from trustwell.gui.shell.application import create_application
from trustwell.gui.kit.theme import apply_theme
application = create_application()
apply_theme("dark")
from tests.gui.user import User
user = User("oil-rim", size=(1200, 600))
user.click(user.views.side_bar.solid)
print(user.views.side.currentWidget().text())
user.drag(user.map, (700, 520), (900, 1000))
user.fill(user.panel.wells.targets, "bhp", "1,250")
user.hover(user.map, (100, 100))
print(user.status, flush=True)
os.kill(os.getpid(), signal.SIGKILL)
"""


def test_without_opengl_at_high_dpi_with_a_decimal_comma_work_survives_a_crash(launch, request):
    unusual = {"QT_XCB_GL_INTEGRATION": "none", "QT_SCALE_FACTOR": "1.25", "LC_ALL": "nb_NO.UTF-8"}
    crashed = subprocess.run(
        [sys.executable, "-c", REMOTE_DESKTOP],
        env=os.environ | unusual,
        cwd=request.config.rootpath,
        capture_output=True,
        text=True,
        timeout=300,
    )
    assert "needs OpenGL" in crashed.stdout and "cell (1, 1, " in crashed.stdout, crashed.stderr
    assert "Recover" in launch("oil-rim").banner.offer.text()

    user = launch()
    user.click(user.window.start_page.recover_button)
    user.settle()
    assert user.well("PROD1").path[0][:2] == pytest.approx((900, 1000))
    assert user.well("PROD1").bhp == 1.25
    assert user.window.isWindowModified()
    assert not launch().window.start_page.recovery.isVisible(), "it belongs to a living window"


def test_the_command_opens_the_window_on_a_file_and_ends_when_told_to(own_home, tmp_path):
    deck = load_study("oil-rim").deck
    command = [sys.executable, "-m", "trustwell", str(deck)]
    remembered = own_home / "config" / "window.ini"
    with subprocess.Popen(command, stderr=subprocess.PIPE, text=True) as process:
        wait_until(lambda: remembered.exists() or process.poll() is not None)
        process.terminate()
        assert process.communicate(timeout=120)[1] == ""
    assert process.returncode == 1
    assert deck.name in remembered.read_text()


@pytest.mark.skipif(sys.platform != "linux", reason="other systems always have a display")
def test_a_missing_display_or_library_gets_a_plain_message(monkeypatch):
    assert window_problem() is None
    monkeypatch.delenv("DISPLAY")
    assert "DISPLAY is not set" in window_problem()
    monkeypatch.setattr(
        "trustwell.gui.system.system_check._loads", lambda name: "cursor" not in name
    )
    assert "apt install libxcb-cursor0" in window_problem()
