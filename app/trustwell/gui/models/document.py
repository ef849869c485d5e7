"""A study being edited: its file, and the way back through every edit."""

from pathlib import Path

from trustwell.study.schema import Study


class Document:
    def __init__(self, study: Study, path: Path | None = None, unsaved: bool = False) -> None:
        """`path` is None for a study that has no file of the user's own yet."""
        self.study = study
        self.path = path
        self._saved = None if unsaved else study
        self._before: list[tuple[str, Study]] = []
        self._after: list[tuple[str, Study]] = []

    @property
    def modified(self) -> bool:
        return self.study != self._saved

    @property
    def next_undo(self) -> str | None:
        return self._before[-1][0] if self._before else None

    @property
    def next_redo(self) -> str | None:
        return self._after[-1][0] if self._after else None

    def edit(self, study: Study, name: str) -> None:
        """`name` completes "Undo …"."""
        if study != self.study:
            self._before.append((name, self.study))
            self._after.clear()
            self.study = study

    def undo(self) -> None:
        self._step(self._before, self._after)

    def redo(self) -> None:
        self._step(self._after, self._before)

    def mark_saved(self, path: Path) -> None:
        self.path, self._saved = path, self.study

    def _step(self, source: list[tuple[str, Study]], target: list[tuple[str, Study]]) -> None:
        if source:
            name, study = source.pop()
            target.append((name, self.study))
            self.study = study
