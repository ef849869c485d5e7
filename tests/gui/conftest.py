"""Every test here fails on a leaked thread, a Qt warning or an exception in a slot.

The last two are pytest-qt's doing, with `qt_log_level_fail` in pyproject.toml.
"""

import os
import sys
import threading

import pytest

from tests.conftest import missing
from tests.gui.display import use_private_display


@pytest.fixture(scope="session")
def qapp_args():
    has_desktop = sys.platform != "linux" or "DISPLAY" in os.environ
    if not use_private_display() and not has_desktop:
        missing("Xvfb is not installed")
    return ["trustwell"]


@pytest.fixture(scope="session")
def themed(qapp):
    from trustwell.gui.theme import apply_theme

    apply_theme("light")


@pytest.fixture(autouse=True)
def no_leaks(themed):
    from trustwell.gui.garbage import InterfaceCollector

    collector = InterfaceCollector()
    before = set(threading.enumerate())
    yield
    started = set(threading.enumerate()) - before
    for thread in started:
        thread.join(timeout=2)
    collector.stop()
    assert not [thread.name for thread in started if thread.is_alive()], "threads were left"
