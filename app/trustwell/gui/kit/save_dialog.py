"""Asking where to save, and saying why it failed."""

import re
from itertools import count
from pathlib import Path

from PySide6.QtWidgets import QFileDialog, QMessageBox, QWidget

from trustwell.gui.kit.dialogs import ask, message_box
from trustwell.gui.kit.error_text import explain
from trustwell.text import is_taken

_KINDS = {
    "png": "PNG image",
    "svg": "SVG drawing",
    "csv": "CSV table",
    "html": "HTML page",
    "gif": "GIF animation",
}
_folders: list[Path] = []


def ask_for_file(parent: QWidget, name: str, suffix: str) -> Path | None:
    """Starts in the folder that was saved to last."""
    stem = re.sub(r"\W+", "-", name.lower()).strip("-")[:60] or "plot"
    suggestion = (_folders[-1] if _folders else Path.home()) / f"{stem}.{suffix}"
    kind = _KINDS[suffix]
    chosen, _ = QFileDialog.getSaveFileName(
        parent, f"Save as {kind}", str(suggestion), f"{kind} (*.{suffix})"
    )
    if not chosen:
        return None
    _folders[:] = [Path(chosen).parent]
    return ending_in(suffix, Path(chosen), parent)


def ending_in(suffix: str, chosen: Path, parent: QWidget) -> Path | None:
    """A dialog's answer with the suffix. The dialog has asked only about the name as typed."""
    if chosen.suffix.lower() == f".{suffix}":
        return chosen
    path = chosen.with_name(f"{chosen.name}.{suffix}")
    if not is_taken(path):
        return path
    answers = {"Keep both": unused(chosen, f".{suffix}"), "Replace it": path}
    question = f"{path.name} exists already. Keep both files, or replace it?"
    return answers.get(ask(parent, question, *answers) or "")


def unused(stem: Path, suffix: str = "") -> Path:
    """Numbered if need be: nothing is overwritten."""
    paths = (Path(f"{stem}{f'-{n}' if n > 1 else ''}{suffix}") for n in count(1))
    return next(path for path in paths if not is_taken(path))


def show_failure(parent: QWidget, title: str, error: BaseException) -> None:
    message_box(parent, f"{title}. {explain(error)}", QMessageBox.Icon.Warning).open()
