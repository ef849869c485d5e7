import json
import re
import shutil
import subprocess
import sys

import pytest

from tests.conftest import missing
from trustwell.cli import main
from trustwell.gui.system import system_check

pytestmark = pytest.mark.skipif(sys.platform != "linux", reason="the displays here are X11's")


@pytest.fixture(autouse=True)
def settings(tmp_path, monkeypatch):
    """The settings file of a user with no display, and no Flow but one on PATH."""
    monkeypatch.setenv("TRUSTWELL_HOME", str(tmp_path))
    for name in ("DISPLAY", "WAYLAND_DISPLAY", "QT_QPA_PLATFORM"):
        monkeypatch.delenv(name, raising=False)
    (tmp_path / "config").mkdir()
    (file := tmp_path / "config" / "settings.toml").write_text('flow = "path"')
    return file


def examined(capsys, status=0):
    assert main(["doctor", "--json"]) == status
    return json.loads(capsys.readouterr().out)["checks"]


def test_a_bare_machine_is_told_how_to_get_each_thing(tmp_path, monkeypatch, capsys):
    monkeypatch.setenv("PATH", str(tmp_path))
    monkeypatch.setattr(system_check, "_loads", lambda library: "cursor" not in library)
    assert main(["doctor"]) == 0
    text = capsys.readouterr().out
    assert re.search(r"flow +missing .*apt install libopm-simulators-bin", text)
    assert re.search(r"eclipse +missing .*eclrun", text)
    assert re.search(r"window +missing .*\n.*sudo apt install libxcb-cursor0\n", text)
    assert re.search(r"builtin +ok", text)


def test_flow_is_tried_and_not_only_found(flow, capsys):
    found = examined(capsys)["flow"]
    assert found["state"] == "ok"
    assert f"{flow}) simulated a day" in found["detail"]


def test_a_flow_that_fails_is_broken_in_its_own_words(settings, capsys):
    settings.write_text("""flow_command = "sh -c 'echo Error: no MPI; exit 3'" """)
    found = examined(capsys, status=1)["flow"]
    assert found["state"] == "broken"
    assert "no MPI" in found["detail"]


def test_faulty_settings_are_named_and_the_rest_is_still_reported(settings, capsys):
    settings.write_text("flow = ")
    checks = examined(capsys, status=1)
    assert str(settings) in checks["flow"]["detail"]
    assert "DISPLAY is not set" in checks["window"]["detail"]


@pytest.mark.parametrize(
    ("qt", "state", "detail"),
    [
        ({}, "ok", r"^\d\.\d on \w"),
        ({"QT_XCB_GL_INTEGRATION": "none"}, "missing", "libglx-mesa0"),
        ({"QT_QPA_PLATFORM": "no-such-platform"}, "broken", "Qt cannot start"),
    ],
    ids=["Mesa", "no OpenGL", "Qt aborts"],
)
def test_opengl_is_asked_for_on_a_real_display(settings, monkeypatch, capsys, qt, state, detail):
    settings.write_text('flow = "wsl"')
    if not shutil.which("Xvfb"):
        missing("Xvfb is not installed")
    server = ["Xvfb", "-displayfd", "1", "-screen", "0", "640x480x24", "-nolisten", "tcp"]
    with subprocess.Popen([*server, "-noreset"], stdout=subprocess.PIPE, text=True) as xvfb:
        try:
            for name, value in (qt | {"DISPLAY": f":{int(xvfb.stdout.readline())}"}).items():
                monkeypatch.setenv(name, value)
            found = examined(capsys, status=int(state == "broken"))["opengl"]
        finally:
            xvfb.terminate()
    assert found["state"] == state
    assert re.search(detail, found["detail"])
