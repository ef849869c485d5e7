"""OPM Flow, as a program on PATH, as the Python wheel, or through WSL."""

import os
import shutil
import subprocess
import sys
from dataclasses import dataclass
from functools import cache
from importlib.util import find_spec
from pathlib import Path
from threading import Event

from trustwell.deck.inert_gas import with_inert_gas
from trustwell.deck.model import Deck
from trustwell.errors import SimulationError, TrustwellError, UnsupportedError
from trustwell.simulators.flow_log import failure, passed_over
from trustwell.simulators.flow_wheel import WHEEL_FLAG
from trustwell.simulators.process import LOG_NAME, run_process, split_command, tail
from trustwell.simulators.settings import Settings

HOW_TO_GET_FLOW = (
    "Install OPM Flow (on Debian or Ubuntu: apt install libopm-simulators-bin; on Linux x86-64"
    " also: pip install opm-simulators; on Windows: inside WSL), or name its command in the"
    " settings."
)
_ARGUMENTS = ("--threads-per-process=1", "--enable-async-ecl-output=false", "--output-dir=.")
_ONE_QUIET_PROCESS = {
    "OMP_NUM_THREADS": "1",
    "OMP_THREAD_LIMIT": "1",
    "OPENBLAS_NUM_THREADS": "1",
}
# Without these Open MPI starts a daemon and probes the network, even for one process.
_WITHOUT_MPI_START_UP = {
    "OMPI_MCA_ess_singleton_isolated": "1",
    "OMPI_MCA_pml": "ob1",
    "OMPI_MCA_btl": "self",
}


@dataclass(frozen=True)
class Installation:
    kind: str
    command: tuple[str, ...]


def find_flow(settings: Settings) -> Installation | None:
    if command := split_command(settings.flow_command):
        return Installation("command", tuple(command))
    if settings.flow in ("auto", "path") and (program := shutil.which("flow")):
        return Installation("path", (str(Path(program).absolute()),))
    if settings.flow in ("auto", "wheel") and _has_wheel():
        frozen = getattr(sys, "frozen", False)
        script = (WHEEL_FLAG,) if frozen else ("-P", str(Path(__file__).with_name("flow_wheel.py")))
        return Installation("wheel", (sys.executable, *script))
    if settings.flow in ("auto", "wsl") and (wsl := shutil.which("wsl")) and _has_flow(wsl):
        # WSL maps the working folder, and the deck is named relative to it.
        return Installation("wsl", (wsl, "--exec", "flow"))
    return None


@dataclass(frozen=True)
class Flow:
    """Looks for its program on each use, as it may have been sent to another machine."""

    settings: Settings
    name: str = "flow"

    @property
    def installation(self) -> Installation:
        if found := find_flow(self.settings):
            return found
        raise TrustwellError(f"OPM Flow was not found. {HOW_TO_GET_FLOW}")

    def prepared(self, deck: Deck) -> Deck:
        if self.installation.kind != "wheel" or len(deck.phases) == 3:
            return deck
        if deck.phases == ("oil", "water") and not deck.restart:
            return with_inert_gas(deck)
        restarted = "restarted " if deck.restart else ""
        cause = f"the Flow wheel cannot run a {restarted}deck of {' and '.join(deck.phases)} alone"
        raise UnsupportedError(f"{cause}; put a flow program on PATH", deck.path)

    def run(self, deck_file: Path, cancel: Event) -> tuple[str, ...]:
        found, folder = self.installation, deck_file.parent
        environment = dict(_ONE_QUIET_PROCESS)
        if found.kind == "path":
            # Side by side, processes race to create Open MPI's session folder.
            environment |= {**_WITHOUT_MPI_START_UP, "OMPI_MCA_orte_tmpdir_base": str(folder)}
        command = (*found.command, deck_file.name, *_ARGUMENTS)
        status = run_process(
            command, folder, 60 * self.settings.timeout_minutes, cancel, environment
        )
        if status:
            log = tail(folder / LOG_NAME)
            raise SimulationError(failure(status, log), log)
        return passed_over(folder / LOG_NAME)


def _has_wheel() -> bool:
    try:
        return find_spec("opm.simulators") is not None
    except ImportError:
        return False


@cache
def _has_flow(wsl: str) -> bool:
    try:
        probe = [wsl, "--exec", "flow", "--version"]
        done = subprocess.run(probe, stdin=subprocess.DEVNULL, capture_output=True, timeout=60)
    except (OSError, subprocess.TimeoutExpired):
        return False
    return done.returncode == os.EX_OK
