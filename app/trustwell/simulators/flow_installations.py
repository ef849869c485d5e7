"""The Flows on this machine: a program on PATH, the Python wheel, or one inside WSL."""

import re
import shutil
import subprocess
import sys
import zlib
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cache
from importlib import metadata
from importlib.util import find_spec
from pathlib import Path
from threading import Event

from trustwell.errors import TrustwellError
from trustwell.simulators.flow_wheel import WHEEL_FLAG
from trustwell.simulators.process import LOG_NAME, run_process, split_command, tail
from trustwell.simulators.settings import Settings
from trustwell.temporary import temporary_folder

HOW_TO_GET_FLOW = (
    "Install OPM Flow (on Debian or Ubuntu: apt install libopm-simulators-bin; on Linux x86-64"
    " also: pip install opm-simulators; on Windows: inside WSL), or name its command in the"
    " settings."
)
_PLACES = {
    "path": "on PATH",
    "wheel": "the opm-simulators wheel",
    "wsl": "through WSL",
    "command": "the flow_command of the settings",
}
_VERSION = re.compile(r"\b(20\d\d)\.(\d+)")
_VERSION_SECONDS = 60


@dataclass(frozen=True)
class Release:
    """Which Flow, in terms that mean the same on another machine and on another day."""

    kind: str
    version: str
    """As 2022.10; empty for a command, and for a program that does not say."""

    @property
    def title(self) -> str:
        return f"OPM Flow {self.version}".strip()

    def __str__(self) -> str:
        return f"{self.title} ({_PLACES[self.kind]})"


@dataclass(frozen=True)
class Installation:
    release: Release
    command: tuple[str, ...]

    @property
    def key(self) -> str:
        """Names what is cached of its work."""
        command = " ".join(self.command) if self.release.kind == "command" else ""
        return f"{self.release.kind}{self.release.version}-{zlib.crc32(command.encode()):x}"

    @property
    def version(self) -> str:
        """A command is asked only now, as it may start a job."""
        asks = self.release.kind == "command"
        return (_version_of(self.command, 0) or "") if asks else self.release.version

    def __str__(self) -> str:
        if self.release.kind not in ("path", "command"):
            return str(self.release)
        return f"{self.release.title} ({' '.join(self.command)})"


def installed_flows(settings: Settings) -> list[Installation]:
    """Those that the settings allow, newest first; of two alike, the program before the wheel."""
    if command := split_command(settings.flow_command):
        return [Installation(Release("command", ""), tuple(command))]
    finders = {"path": _on_path, "wheel": _wheel, "wsl": _in_wsl}
    found = (find() for kind, find in finders.items() if settings.flow in ("auto", kind))
    return sorted(filter(None, found), key=lambda flow: flow.release.version, reverse=True)


def required_flows(settings: Settings) -> Sequence[Installation]:
    """Those installed; refuses if there is none."""
    if installed := installed_flows(settings):
        return installed
    raise TrustwellError(f"OPM Flow was not found. {HOW_TO_GET_FLOW}")


def find_flow(settings: Settings) -> Installation | None:
    return next(iter(installed_flows(settings)), None)


def mpi_environment(folder: Path) -> dict[str, str]:
    """Side by side, processes race to create Open MPI's session folder, so each gets its own."""
    names = ("OMPI_MCA_orte_tmpdir_base", "PRTE_MCA_prte_tmpdir_base")  # Open MPI 4, and 5
    # Without the last, a lone process starts a daemon. Under mpirun it has no effect.
    return dict.fromkeys(names, str(folder)) | {"OMPI_MCA_ess_singleton_isolated": "1"}


def _on_path() -> Installation | None:
    if not (found := shutil.which("flow")):
        return None
    program = Path(found).absolute()
    version = _version_of((str(program),), program.stat().st_mtime_ns)
    return Installation(Release("path", version or ""), (str(program),))


def _wheel() -> Installation | None:
    try:
        if find_spec("opm.simulators") is None:
            return None
        version = _version_in(metadata.version("opm-simulators"))
    except metadata.PackageNotFoundError:  # Built from source, or a system package.
        version = ""
    except ImportError:
        return None
    frozen = getattr(sys, "frozen", False)
    script = (WHEEL_FLAG,) if frozen else ("-P", str(Path(__file__).with_name("flow_wheel.py")))
    return Installation(Release("wheel", version), (sys.executable, *script))


def _in_wsl() -> Installation | None:
    if not (wsl := shutil.which("wsl")):
        return None
    # WSL maps the working folder, and the deck is named relative to it.
    command = (wsl, "--exec", "flow")
    version = _version_of(command, 0)
    return None if version is None else Installation(Release("wsl", version), command)


@cache
def _version_of(command: tuple[str, ...], modified: int) -> str | None:
    """None if the program does not run. It is asked again once `modified` changes."""
    try:
        with temporary_folder() as folder:
            asking = (*command, "--version")
            status = run_process(asking, folder, _VERSION_SECONDS, Event(), mpi_environment(folder))
            return None if status else _version_in(tail(folder / LOG_NAME))
    except (OSError, TrustwellError, subprocess.SubprocessError):
        return None


def _version_in(text: str) -> str:
    match = _VERSION.search(text)
    return f"{match[1]}.{int(match[2]):02d}" if match else ""
