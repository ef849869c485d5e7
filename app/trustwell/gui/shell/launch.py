"""Starting the window. Qt is imported only once it is known to load."""

from trustwell.errors import TrustwellError
from trustwell.gui.system.system_check import window_problem


def launch(path: str | None = None) -> int:
    """Open the window on a file, a run or an example, and return when it is closed."""
    if problem := window_problem():
        raise TrustwellError(problem)
    try:
        from trustwell.gui.shell.application import run_application
    except ImportError as error:
        raise TrustwellError(f"The window cannot start: {error}") from error
    return run_application(path)
