"""A copy of unsaved work that outlives a crash."""

from collections.abc import Iterator
from contextlib import nullcontext
from dataclasses import dataclass
from pathlib import Path
from uuid import uuid4

from filelock import FileLock, Timeout
from pydantic import BaseModel

from trustwell.folders import data_folder
from trustwell.locks import locking_fault
from trustwell.study.schema import Study


class Draft(BaseModel):
    source: str
    name: str
    path: Path | None
    study: Study


@dataclass(frozen=True)
class Abandoned:
    file: Path
    draft: Draft

    @property
    def story(self) -> str:
        return f"Trustwell ended with unsaved changes to “{self.draft.name}”."

    def discard(self) -> None:
        self.file.unlink(missing_ok=True)


class DraftFile:
    """Locked while its window lives, so that a second window does not take it for abandoned."""

    def __init__(self) -> None:
        self._file = _folder() / f"{uuid4().hex}.json"
        self._lock = FileLock(self._file.with_suffix(".lock"))

    def keep(self, draft: Draft) -> None:
        if not self._lock.is_locked:
            self._file.parent.mkdir(exist_ok=True)
            if not locking_fault(self._file.parent):
                self._lock.acquire()
        partial = self._file.with_suffix(".partial")
        partial.write_text(draft.model_dump_json(), encoding="utf-8")
        partial.replace(self._file)

    def discard(self) -> None:
        self._file.unlink(missing_ok=True)
        self._lock.release()
        Path(self._lock.lock_file).unlink(missing_ok=True)


def abandoned_drafts() -> Iterator[Abandoned]:
    """Newest first."""
    for file in sorted(_folder().glob("*.json"), key=lambda file: -file.stat().st_mtime):
        try:
            # Without locks a living window's draft is offered too, which loses nothing.
            lock = FileLock(file.with_suffix(".lock"), timeout=0)
            with nullcontext() if locking_fault(file.parent) else lock:
                draft = Draft.model_validate_json(file.read_bytes())
        except (Timeout, OSError, ValueError):
            continue
        yield Abandoned(file, draft)


def _folder() -> Path:
    return data_folder() / "recovery"
