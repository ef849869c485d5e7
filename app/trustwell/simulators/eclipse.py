"""ECLIPSE through eclrun, or any other command that writes ECLIPSE's output files."""

import random
import re
import shutil
from dataclasses import dataclass
from pathlib import Path
from threading import Event

from trustwell.deck.model import Deck
from trustwell.errors import CancelledError, SimulationError, TrustwellError
from trustwell.simulators.external import Remarks
from trustwell.simulators.flow_installations import mpi_environment
from trustwell.simulators.process import LOG_NAME, run_process, split_command, tail
from trustwell.simulators.settings import Settings

_COUNT = re.compile(r"^\s*(Errors|Bugs|Problems)\s+(\d+)\s*$", re.MULTILINE)
_NO_LICENCE = re.compile(
    r"LICENSE (ERROR|FAILURE)|NOT ALLOWED IN LICENSE|LICENSED NUMBER OF USERS ALREADY REACHED",
    re.IGNORECASE,
)
_SETTLING_SECONDS = 15
_PROBLEMS = "The simulator counts Problems in its PRT file, such as steps that did not converge."


@dataclass(frozen=True)
class Eclipse:
    settings: Settings
    licence_waits: tuple[float, ...] = (30, 90, 270, 810)
    """Seconds before each new try when no licence was free, each drawn out by up to a half."""
    name: str = "eclipse"

    @property
    def is_available(self) -> bool:
        words = split_command(self.settings.eclipse_command)
        return bool(words) and shutil.which(words[0]) is not None

    @property
    def _is_eclrun(self) -> bool:
        words = split_command(self.settings.eclipse_command)
        return any(Path(word).stem.lower() == "eclrun" for word in words)

    def mended(self, deck: Deck) -> Deck:
        return deck

    def prepared(self, deck: Deck) -> Deck:
        return deck

    def ignored(self, deck: Deck, log: str) -> tuple[str, ...]:
        return ()

    def command(self, deck_file: Path) -> list[str]:
        words = split_command(self.settings.eclipse_command)
        if not any("{deck}" in word for word in words):
            words.append("{deck}")
        if self._is_eclrun and not any(word.startswith("--summary-conversion") for word in words):
            # Otherwise it spends time on an HDF5 copy of the summary, which can fail the run.
            words += ["--summary-conversion", "no"]
        return [word.replace("{deck}", str(deck_file.absolute())) for word in words]

    def run(self, deck_file: Path, cancel: Event) -> Remarks:
        for wait in (0, *self.licence_waits):
            # Workers that were refused together must not all ask again together.
            if cancel.wait(wait * random.SystemRandom().uniform(1, 1.5)):
                raise CancelledError
            try:
                return self._try(deck_file, cancel)
            except SimulationError as error:
                if not _NO_LICENCE.search(error.log):
                    raise
        # This says nothing about the wells, so the run ends and can be resumed.
        raise TrustwellError(f"no ECLIPSE licence was free in {len(self.licence_waits) + 1} tries")

    def _try(self, deck_file: Path, cancel: Event) -> Remarks:
        folder = deck_file.parent
        ending, report = deck_file.with_suffix(".ECLEND"), deck_file.with_suffix(".PRT")
        ending.unlink(missing_ok=True)
        report.unlink(missing_ok=True)
        timeout = 60 * self.settings.timeout_minutes
        status = run_process(
            self.command(deck_file), folder, timeout, cancel, mpi_environment(folder)
        )
        log = tail(report) + tail(folder / LOG_NAME)
        counts = dict(_COUNT.findall(tail(ending) or tail(report)))
        problems = int(counts.pop("Problems", 0))
        if faults := [f"{kind}: {count}" for kind, count in counts.items() if int(count)]:
            raise SimulationError(f"the simulator reports {', '.join(faults)}", log)
        if status:
            raise SimulationError(f"the simulator failed with exit status {status}", log)
        if not deck_file.with_suffix(".UNSMRY").exists() and _NO_LICENCE.search(log):
            raise SimulationError("the simulator got no licence", log)
        return Remarks((_PROBLEMS,) if problems else (), settling_seconds=_SETTLING_SECONDS)
