"""A run on disk: a manifest, a copy of the study, and a database of its events."""

import re
import sqlite3
import zlib
from collections.abc import Iterable, Iterator, Mapping, Sequence
from contextlib import closing, contextmanager, suppress
from dataclasses import replace
from datetime import datetime
from itertools import count
from pathlib import Path
from typing import Any
from urllib.parse import quote

from filelock import FileLock, Timeout

from trustwell.errors import InputError, TrustwellError
from trustwell.folders import data_folder
from trustwell.locks import locking_fault
from trustwell.runs.events import Event, Result, Simulation, Started, gives_estimates
from trustwell.runs.history import History
from trustwell.runs.storage.event_encoding import decode, encode
from trustwell.runs.storage.manifest import MANIFEST, Manifest, read_manifest, with_found_decks
from trustwell.runs.storage.migration import migration
from trustwell.study.schema import Study
from trustwell.study.study_file import load_study, save_study

DATABASE, STUDY, _LOCK = "run.sqlite", "study.toml", "run.lock"
_OWN = DATABASE, STUDY, _LOCK, MANIFEST
_SCHEMA = """CREATE TABLE IF NOT EXISTS events (
    id INTEGER PRIMARY KEY,
    kind TEXT NOT NULL,
    data TEXT NOT NULL,
    curves BLOB,
    connections TEXT,
    elapsed REAL NOT NULL
)"""
_ADD = "INSERT INTO events VALUES (NULL, ?, ?, ?, ?, ?)"
_KEPT = "CREATE TABLE IF NOT EXISTS kept (key TEXT PRIMARY KEY, value BLOB NOT NULL)"

Row = tuple[Event, str | None, float]
"""An event, its key if it is a simulation, and the run's seconds."""


def is_run(path: Path | str) -> bool:
    return (Path(path) / MANIFEST).is_file()


def new_run_folder(name: str) -> Path:
    """An empty folder among the user's runs."""
    stem = f"{re.sub(r'[^A-Za-z0-9_-]+', '-', name)[:40]}-{datetime.now():%Y%m%d-%H%M%S}"
    for copy in count(1):
        folder = data_folder() / "runs" / (stem if copy == 1 else f"{stem}-{copy}")
        if not folder.exists():
            break
    folder.mkdir(parents=True)
    return folder


def load_run(folder: Path | str) -> History:
    """All that a run has stored so far. Neither its deck nor a simulator is needed."""
    return History(stored_events(folder))


def stored_events(folder: Path | str) -> Iterator[Event]:
    return (event for event, _, _ in stored_rows(Path(folder)))


def stored_rows(folder: Path) -> Iterator[Row]:
    version = read_manifest(folder).format
    path = folder / DATABASE
    try:
        # Opened for writing where allowed, so that a killed writer's journal is rolled back.
        # Not `as_uri`: SQLite refuses the host that it gives to a path on a Windows share.
        uri = f"file:{quote(bytes(path), safe='')}?mode=rw"
        with closing(sqlite3.connect(uri, uri=True)) as database:
            query = "SELECT kind, data, curves, connections, elapsed FROM events ORDER BY id"
            rows = database.execute(query).fetchall()
        study = None
        for kind, data, curves, connections, elapsed in rows:
            event = decode(kind, data, curves)
            if isinstance(event, Started):
                study = with_found_decks(event.study, _study_copy(folder))
                event, migrated = replace(event, study=study), migration(version, study)
            elif study and isinstance(event, Simulation | Result):
                event = replace(event, estimate=gives_estimates(study, event.simulator))
            yield migrated(event) if study else event, connections, elapsed
    except (sqlite3.Error, zlib.error, ValueError, KeyError, TypeError) as error:
        cause = f"the run's database cannot be read: {error}"
        with suppress(OSError):
            if locking_fault(folder):
                cause += ". This file system cannot lock files: copy the run to another disk"
        raise InputError(cause, path) from error


def check_vacant(folder: Path) -> None:
    if is_run(folder.resolve()):
        cause = "this holds a run already: resume it, or choose another folder"
        raise InputError(cause, folder)
    folder = folder.resolve()
    names = {entry.name for entry in folder.iterdir()} if folder.is_dir() else set()
    # Without a manifest, our own files are those of a run killed before it began.
    is_ours = _LOCK in names and all(name.lstrip(".").startswith(_OWN) for name in names)
    is_unborn = is_ours and (DATABASE in names or STUDY not in names)
    if (folder.exists() and not folder.is_dir()) or (names and not is_unborn):
        raise InputError("a run needs a new or empty folder", folder)


class RunWriter:
    """Each event is one transaction, so a kill or a full disk loses none that was announced."""

    def __init__(self, folder: Path, database: sqlite3.Connection) -> None:
        self._folder = folder
        self._database = database
        self._has_kept = False

    def begin(self, manifest: Manifest, started: Started) -> None:
        save_study(started.study, self._folder / STUDY)
        self._execute(_SCHEMA)
        self._execute("DELETE FROM events")
        self.drop_all()
        self.add(started, None, 0.0)
        manifest.write(self._folder)

    def rewrite(self, manifest: Manifest, rows: Sequence[Row], kept: Mapping[str, bytes]) -> None:
        """In one transaction, and the manifest last: a run killed before that migrates again."""
        started = rows[0][0]
        assert isinstance(started, Started)
        self._execute(_KEPT)
        with self._storing(), self._database as database:
            database.execute("BEGIN IMMEDIATE")
            database.execute("DELETE FROM events")
            database.execute("DELETE FROM kept")
            database.executemany(_ADD, [(*encode(event), *rest) for event, *rest in rows])
            database.executemany("INSERT INTO kept VALUES (?, ?)", kept.items())
        save_study(started.study, self._folder / STUDY)
        manifest.write(self._folder)

    def add(self, event: Event, connections: str | None, elapsed: float) -> None:
        self._execute(_ADD, *encode(event), connections, elapsed)

    def forget(self, kind: str) -> None:
        self._execute("DELETE FROM events WHERE kind = ?", kind)

    def forget_failed_checks(self) -> None:
        failed = [
            (key,)
            for event, key, _ in stored_rows(self._folder)
            if isinstance(event, Simulation) and event.is_failed_check
        ]
        self._execute_all("DELETE FROM events WHERE connections = ?", failed)

    def kept(self) -> dict[str, bytes]:
        self._has_kept = bool(self._execute("SELECT 1 FROM sqlite_master WHERE name = 'kept'"))
        return dict(self._execute("SELECT key, value FROM kept")) if self._has_kept else {}

    def keep(self, values: Mapping[str, bytes]) -> None:
        if not self._has_kept:
            self._execute(_KEPT)
            self._has_kept = True
        self._execute_all("INSERT OR REPLACE INTO kept VALUES (?, ?)", values.items())

    def drop(self, keys: Sequence[str]) -> None:
        self._execute_all("DELETE FROM kept WHERE key = ?", [(key,) for key in keys])

    def drop_all(self) -> None:
        self._execute("DROP TABLE IF EXISTS kept")
        if self._has_kept:
            self._has_kept = False
            with suppress(sqlite3.Error):  # It only returns space, and needs some to do so.
                self._database.execute("VACUUM")

    def _execute(self, statement: str, *values: object) -> list[Any]:
        with self._storing():
            return self._database.execute(statement, values).fetchall()

    def _execute_all(self, statement: str, rows: Iterable[Sequence[object]]) -> None:
        with self._storing(), self._database:
            self._database.execute("BEGIN IMMEDIATE")
            self._database.executemany(statement, rows)

    @contextmanager
    def _storing(self) -> Iterator[None]:
        try:
            yield
        except sqlite3.Error as error:
            raise TrustwellError(
                f"{self._folder}: the run cannot be stored: {error}."
                " What was stored before is safe, and the run can be resumed."
            ) from error


@contextmanager
def writing(folder: Path) -> Iterator[RunWriter]:
    lock = FileLock(folder / _LOCK)
    try:
        folder.mkdir(parents=True, exist_ok=True)
        if fault := locking_fault(folder):
            raise InputError(
                f"this file system cannot lock files ({fault}), so the run could not be kept safe"
                " from a second writer. Choose a folder on another disk, or have this one mounted"
                " with locks (on Lustre: the option flock)",
                folder,
            )
        lock.acquire(timeout=0)
    except Timeout:
        raise InputError("this run is going on in another window or process", folder) from None
    except OSError as error:
        raise InputError(f"cannot be written: {error.strerror}", folder) from error
    try:
        with closing(
            sqlite3.connect(folder / DATABASE, timeout=60, isolation_level=None)
        ) as database:
            # Reusing the journal spares each event a new file. WAL fails on network shares.
            _keep_journal(database, "PERSIST")
            try:
                yield RunWriter(folder, database)
            finally:
                _keep_journal(database, "DELETE")
    finally:
        lock.release()


def _keep_journal(database: sqlite3.Connection, mode: str) -> None:
    with suppress(sqlite3.Error):  # The next write reports what is wrong.
        database.execute(f"PRAGMA journal_mode = {mode}")


def _study_copy(folder: Path) -> Study | None:
    try:
        return load_study(folder / STUDY)
    except InputError:
        return None
