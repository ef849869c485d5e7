"""Asks which OpenGL the display offers, in a process of its own: a bad driver aborts Qt."""

from concurrent.futures import BrokenExecutor, ProcessPoolExecutor
from multiprocessing import get_context

from trustwell.errors import TrustwellError

_GL_RENDERER = 0x1F01


def opengl_description() -> str | None:
    """Version and renderer, or None if they are not enough for the 3D view."""
    with ProcessPoolExecutor(1, get_context("spawn")) as child:
        try:
            return child.submit(_ask).result()
        except (BrokenExecutor, ImportError) as error:
            cause = error if isinstance(error, ImportError) else "it aborts"
            raise TrustwellError(f"Qt cannot start on this display: {cause}") from error


def _ask() -> str | None:
    from PySide6.QtGui import QGuiApplication, QOffscreenSurface, QOpenGLContext

    from trustwell.gui.views.reservoir_views import has_opengl

    application = QGuiApplication(["trustwell"])
    context, surface = QOpenGLContext(application), QOffscreenSurface(parent=application)
    surface.create()
    if not (has_opengl() and context.create() and context.makeCurrent(surface)):
        return None
    version = context.format()
    renderer = context.functions().glGetString(_GL_RENDERER)
    return f"{version.majorVersion()}.{version.minorVersion()} on {renderer}"
