"""Which OpenGL the display offers. Qt is imported late, as it may not load."""

from concurrent.futures import BrokenExecutor, ProcessPoolExecutor
from multiprocessing import get_context

from trustwell.errors import TrustwellError

_GL_RENDERER = 0x1F01


def has_opengl() -> bool:
    """Whether the running application can show the 3D view."""
    from PySide6.QtGui import QOpenGLContext

    context = QOpenGLContext()
    return context.create() and context.format().version() >= (2, 1)


def opengl_description() -> str | None:
    """Version and renderer, if they will do. A child process asks: a bad driver aborts Qt."""
    with ProcessPoolExecutor(1, get_context("spawn")) as child:
        try:
            return child.submit(_ask).result()
        except (BrokenExecutor, ImportError) as error:
            cause = error if isinstance(error, ImportError) else "it aborts"
            raise TrustwellError(f"Qt cannot start on this display: {cause}") from error


def _ask() -> str | None:
    from PySide6.QtGui import QGuiApplication, QOffscreenSurface, QOpenGLContext

    application = QGuiApplication(["trustwell"])
    context, surface = QOpenGLContext(application), QOffscreenSurface(parent=application)
    surface.create()
    if not (has_opengl() and context.create() and context.makeCurrent(surface)):
        return None
    version = context.format()
    renderer = context.functions().glGetString(_GL_RENDERER)
    return f"{version.majorVersion()}.{version.minorVersion()} on {renderer}"
