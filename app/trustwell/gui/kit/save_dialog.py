"""Asking where to save, and saying why it failed."""

import re
from pathlib import Path

from PySide6.QtWidgets import QFileDialog, QMessageBox, QWidget

from trustwell.gui.kit.dialogs import message_box
from trustwell.gui.kit.error_text import explain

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
    path = Path(chosen)
    _folders[:] = [path.parent]
    completed = path.with_name(f"{path.name}.{suffix}")
    # The dialog has asked about replacing only the name as it was typed.
    return path if path.suffix.lower() == f".{suffix}" or completed.exists() else completed


def show_failure(parent: QWidget, title: str, error: BaseException) -> None:
    message_box(parent, f"{title}. {explain(error)}", QMessageBox.Icon.Warning).open()
