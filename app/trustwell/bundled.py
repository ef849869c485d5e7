"""Where the example decks, the manual and the window's resources lie."""

from importlib.resources import files
from pathlib import Path
from typing import Literal


def bundled_folder(name: Literal["decks", "docs", "resources"]) -> Path:
    """Inside the package when installed, at the top of the repository in a checkout."""
    package = Path(str(files("trustwell")))
    return package / name if (package / name).is_dir() else package.parents[1] / name
