"""Every test here fails on a leaked thread, a Qt warning or an exception in a slot.

The last two are pytest-qt's doing, with `qt_log_level_fail` in pyproject.toml.
"""

import gc
import os
import sys
import threading

import pytest

from tests.conftest import missing
from tests.gui.display import use_private_display
from tests.small_field import DECK, write


@pytest.fixture(scope="session")
def qapp_args():
    has_desktop = sys.platform != "linux" or "DISPLAY" in os.environ
    if not use_private_display() and not has_desktop:
        missing("Xvfb is not installed")
    return ["trustwell"]


@pytest.fixture(scope="session")
def themed(qapp):
    from trustwell.gui.kit.theme import apply_theme

    apply_theme("light")


@pytest.fixture(autouse=True)
def no_leaks(themed):
    from trustwell.gui.kit.garbage_collection import GuiThreadCollector

    collector = GuiThreadCollector()
    before = set(threading.enumerate())
    yield
    started = set(threading.enumerate()) - before
    for thread in started:
        thread.join(timeout=2)
    collector.stop()
    assert not [thread.name for thread in started if thread.is_alive()], "threads were left"


@pytest.fixture(scope="session")
def engine():
    """Compiled beforehand: a compilation outlives the simulation that asked for it."""
    from trustwell import evaluate, load_study

    for example in ("five-spot", "oil-rim"):  # One for each of the engine's solvers.
        evaluate(load_study(example), "builtin")
    gc.freeze()  # Or the collection after each test would go through all of numba.


@pytest.fixture
def own_home(tmp_path, monkeypatch):
    """No settings, recent files or drafts of other tests, but their initialised decks."""
    from trustwell.folders import cache_folder

    home = tmp_path / "home"
    home.mkdir()
    (home / "cache").symlink_to(cache_folder(), target_is_directory=True)
    monkeypatch.setenv("TRUSTWELL_HOME", str(home))
    return home


@pytest.fixture
def launch(qtbot, engine, own_home):
    """Opens a main window, on a file or an example if one is named."""
    from tests.gui.user import User

    users = []

    def launch(source=None, **options):
        users.append(user := User(source, **options))
        return user

    yield launch
    for user in users:
        user.leave()


@pytest.fixture
def five_spot(launch):
    return launch("five-spot")


@pytest.fixture
def oil_rim(launch):
    return launch("oil-rim")


@pytest.fixture
def small_deck(tmp_path, flow):
    """400 m square, with P1 in its far corner and I1 in the near one."""
    return write(tmp_path / "deck" / "SMALL.DATA", DECK)
