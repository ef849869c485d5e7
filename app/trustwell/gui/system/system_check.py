"""What the window needs of the system, checked before Qt can abort for the lack of it."""

import ctypes
import os
import sys

# library: (Debian and Ubuntu package, Fedora and RHEL package)
_QT_CORE = {
    "libEGL.so.1": ("libegl1", "libglvnd-egl"),
    "libGL.so.1": ("libgl1", "libglvnd-glx"),
    "libglib-2.0.so.0": ("libglib2.0-0", "glib2"),
    "libdbus-1.so.3": ("libdbus-1-3", "dbus-libs"),
    "libfontconfig.so.1": ("libfontconfig1", "fontconfig"),
    "libxkbcommon.so.0": ("libxkbcommon0", "libxkbcommon"),
}
_QT_X11 = {
    "libxkbcommon-x11.so.0": ("libxkbcommon-x11-0", "libxkbcommon-x11"),
    "libX11-xcb.so.1": ("libx11-xcb1", "libX11-xcb"),
    "libxcb-cursor.so.0": ("libxcb-cursor0", "xcb-util-cursor"),
    "libxcb-icccm.so.4": ("libxcb-icccm4", "xcb-util-wm"),
    "libxcb-image.so.0": ("libxcb-image0", "xcb-util-image"),
    "libxcb-keysyms.so.1": ("libxcb-keysyms1", "xcb-util-keysyms"),
    "libxcb-render-util.so.0": ("libxcb-render-util0", "xcb-util-renderutil"),
    "libxcb-randr.so.0": ("libxcb-randr0", "libxcb"),
    "libxcb-shape.so.0": ("libxcb-shape0", "libxcb"),
    "libxcb-xfixes.so.0": ("libxcb-xfixes0", "libxcb"),
    "libxcb-xkb.so.1": ("libxcb-xkb1", "libxcb"),
}
_WITHOUT_WINDOW = "The commands, such as `trustwell run`, work without a window."


def window_problem() -> str | None:
    """Why the window cannot open here and what to do about it, or None if it can."""
    if not sys.platform.startswith("linux"):
        return None
    platform = os.environ.get("QT_QPA_PLATFORM") or (
        "wayland" if os.environ.get("WAYLAND_DISPLAY") else "xcb"
    )
    on_x11 = platform.startswith("xcb")
    needed = _QT_CORE | _QT_X11 if on_x11 else _QT_CORE
    missing = {name: packages for name, packages in needed.items() if not _loads(name)}
    if missing:
        debian, fedora = (" ".join(dict.fromkeys(p[i] for p in missing.values())) for i in (0, 1))
        return (
            f"The window needs system libraries that are missing: {', '.join(missing)}.\n"
            f"  Debian, Ubuntu:  sudo apt install {debian}\n"
            f"  Fedora, RHEL:    sudo dnf install {fedora}\n{_WITHOUT_WINDOW}"
        )
    if on_x11 and not _display_answers():
        display = os.environ.get("DISPLAY")
        cause = f"the display {display} does not answer" if display else "DISPLAY is not set"
        return (
            f"The window needs a display, and {cause}. Start it from a desktop, or connect with"
            f" `ssh -X`.\n{_WITHOUT_WINDOW}"
        )
    return None


def _loads(library: str) -> bool:
    try:
        ctypes.CDLL(library)
    except OSError:
        return False
    return True


def _display_answers() -> bool:
    if not os.environ.get("DISPLAY"):
        return False
    xcb = ctypes.CDLL("libxcb.so.1")
    xcb.xcb_connect.restype = ctypes.c_void_p
    connection = ctypes.c_void_p(xcb.xcb_connect(None, None))
    failed = xcb.xcb_connection_has_error(connection)
    xcb.xcb_disconnect(connection)
    return not failed
