import configparser
import os
import shlex
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

from trustwell.gui.system import system_check

PACKAGING = Path(__file__).parents[2] / "packaging"
LINES = (PACKAGING / "system-packages.txt").read_text().splitlines()
PACKAGES = dict(line.split() for line in LINES if not line.startswith("#"))
pytestmark = pytest.mark.skipif(sys.platform != "linux", reason="these scripts are for Linux")


@pytest.fixture
def install(tmp_path):
    """Runs a copy of the installer on a system that has only the programs given as scripts."""
    programs = tmp_path / "bin"
    programs.mkdir()
    shutil.copytree(PACKAGING, tmp_path / "a checkout" / "packaging")
    for name in ("dirname", "grep", "uname"):
        (programs / name).symlink_to(shutil.which(name))

    def run(*words, **scripts):
        for name, text in ({"ldconfig": ""} | scripts).items():
            (programs / name).write_text(f"#!/bin/sh\n{text}\n")
            (programs / name).chmod(0o755)
        command = ["/bin/sh", tmp_path / "a checkout" / "packaging" / "install.sh", *words]
        return subprocess.run(command, env={"PATH": str(programs)}, capture_output=True, text=True)

    return run


def test_on_a_bare_system_the_test_command_names_every_package_and_installs_nothing(install):
    done = install("--test")
    assert done.returncode == 1
    assert f"sudo apt install {' '.join(PACKAGES)}\n" in done.stderr


def test_only_what_is_missing_is_named(install):
    present = [sign for sign in PACKAGES.values() if sign != "libxcb-cursor.so.0"]
    listing = "\n".join(f"echo '\t{name} (libc6,x86-64) => /lib/{name}'" for name in present)
    done = install("--missing", ldconfig=listing, flow="")
    assert (done.returncode, done.stdout.split()) == (0, ["libxcb-cursor0", "xvfb"])


def test_a_python_that_is_too_old_gets_advice(install):
    done = install(python3="exit 1")
    assert done.returncode == 1
    assert "needs Python 3.11 or later" in done.stderr


def test_debians_python_without_venv_is_told_the_package(install):
    done = install(python3=f'case $2 in *ensurepip*) exit 1;; esac; exec "{sys.executable}" "$@"')
    assert done.returncode == 1
    assert f"sudo apt install python3.{sys.version_info.minor}-venv" in done.stderr


def test_the_list_has_every_library_that_the_window_checks_for():
    needed = system_check._QT_CORE | system_check._QT_X11
    assert {(debian, library) for library, (debian, _) in needed.items()} <= PACKAGES.items()


def test_the_menu_entry_starts_the_bundle_wherever_it_lies(tmp_path):
    bundle = shutil.copytree(PACKAGING / "bundle", tmp_path / 'my "50%" tools')
    (bundle / "icon.png").write_bytes(b"icon")
    environment = os.environ | {"XDG_DATA_HOME": str(tmp_path)}
    subprocess.run(["sh", bundle / "add-to-menu.sh"], env=environment, check=True)
    entry = configparser.ConfigParser()  # Reads %% as % too.
    entry.read_string((tmp_path / "applications/trustwell.desktop").read_text().replace("%f", "F"))
    command = entry["Desktop Entry"]["Exec"].replace("\\\\", "\\")
    assert shlex.split(command) == [str(bundle / "trustwell"), "F"]
    icon = tmp_path / f"icons/hicolor/256x256/apps/{entry['Desktop Entry']['Icon']}.png"
    assert icon.read_bytes() == b"icon"
