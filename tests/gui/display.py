"""A private X display, so that tests and screenshots neither need nor disturb a desktop."""

import os
import shutil
import subprocess
import tempfile


def use_private_display(size="1600x1000"):
    """Create the QApplication straight after this: the server ends with its last client."""
    if not shutil.which("Xvfb"):
        return False
    # Detached, or tests that look for leftover child processes would find it.
    command = f"Xvfb -displayfd 1 -screen 0 {size}x24 -dpi 96 -nolisten tcp -terminate &"
    with subprocess.Popen(
        command, shell=True, stdout=subprocess.PIPE, stderr=subprocess.DEVNULL, text=True
    ) as shell:
        number = int(shell.stdout.readline())
    os.environ.update(DISPLAY=f":{number}", QT_QPA_PLATFORM="xcb", LIBGL_ALWAYS_SOFTWARE="1")
    os.environ.pop("WAYLAND_DISPLAY", None)
    os.environ.setdefault("XDG_RUNTIME_DIR", tempfile.mkdtemp(prefix="runtime-"))
    return True
