"""A private X display, so that tests and screenshots neither need nor disturb a desktop."""

import os
import shutil
import subprocess
import tempfile


def use_private_display(size="1600x1000"):
    """The server ends with this process, however that ends."""
    if not shutil.which("Xvfb"):
        return False
    lifeline, _held_until_exit = os.pipe()
    server = f"Xvfb -displayfd 1 -screen 0 {size}x24 -dpi 96 -nolisten tcp -noreset"
    # Detached, or tests that look for leftover child processes would find it.
    command = f"exec 3<&0; ({server} & exec >&-; read _ <&3; kill $!) &"
    pipes = {"stdin": lifeline, "stdout": subprocess.PIPE, "stderr": subprocess.DEVNULL}
    with subprocess.Popen(command, shell=True, text=True, **pipes) as shell:
        number = int(shell.stdout.readline())
    os.close(lifeline)
    os.environ.update(DISPLAY=f":{number}", QT_QPA_PLATFORM="xcb", LIBGL_ALWAYS_SOFTWARE="1")
    os.environ.pop("WAYLAND_DISPLAY", None)
    os.environ.setdefault("XDG_RUNTIME_DIR", tempfile.mkdtemp(prefix="runtime-"))
    return True
