"""Report the simulators, Qt's libraries and OpenGL, and how to get what is missing."""

import platform
import sys
from argparse import ArgumentParser, Namespace
from collections.abc import Callable
from importlib.util import find_spec
from typing import Literal, NamedTuple

from trustwell.cli.printing import Report, aligned
from trustwell.errors import TrustwellError
from trustwell.folders import cache_folder, data_folder
from trustwell.gui.system.opengl_check import opengl_description
from trustwell.gui.system.system_check import window_problem
from trustwell.simulators.choice import flow_available, probe_simulator
from trustwell.simulators.eclipse import Eclipse
from trustwell.simulators.flow import HOW_TO_GET_FLOW
from trustwell.simulators.settings import load_settings, settings_file
from trustwell.version import __version__

_HOW_TO_GET_OPENGL = (
    "Only the 3D view needs it, in version 2.1 or later. Install your graphics driver, or Mesa"
    " (Debian, Ubuntu: sudo apt install libglx-mesa0; Fedora, RHEL: sudo dnf install"
    " mesa-dri-drivers)."
)
_NEW_LINE = "\n" + " " * len("eclipse  missing  ")


class Finding(NamedTuple):
    state: Literal["ok", "missing", "broken"]
    detail: str


_NOT_ASKED = Finding("missing", "It cannot be asked for until the window can open.")


def add_arguments(parser: ArgumentParser) -> None:
    parser.epilog = "The exit status is 1 if something is there but broken, and otherwise 0."


def execute(arguments: Namespace) -> Report:
    about = {
        "version": __version__,
        "python": f"{platform.python_version()} ({sys.executable})",
        "system": platform.platform(),
        "settings": str(settings_file()),
        "cache": str(cache_folder()),
        "data": str(data_folder()),
    }
    checks = _builtin, _flow, _eclipse, _dask, _window
    findings = {check.__name__.lstrip("_"): _tried(check) for check in checks}
    findings["opengl"] = _tried(_opengl) if findings["window"].state == "ok" else _NOT_ASKED
    rows = [
        (f"{name:<9}{found.state}", found.detail.replace("\n", _NEW_LINE))
        for name, found in findings.items()
    ]
    return Report(
        {**about, "checks": {name: found._asdict() for name, found in findings.items()}},
        f"{aligned(list(about.items()))}\n\n{aligned(rows)}",
        status=any(found.state == "broken" for found in findings.values()),
    )


def _tried(check: Callable[[], Finding]) -> Finding:
    try:
        return check()
    except (TrustwellError, ImportError, OSError) as error:
        return Finding("broken", str(error))


def _builtin() -> Finding:
    from trustwell.simulators.builtin import compiled_solvers

    states = {True: "is compiled", False: "will compile when a deck first needs it"}
    lines = (f"The {name} solver {states[ready]}." for name, ready in compiled_solvers().items())
    return Finding("ok", "\n".join(lines))


def _flow() -> Finding:
    settings = load_settings()
    if flow_available(settings):
        return Finding("ok", probe_simulator("flow", settings))
    return Finding(
        "missing", f"Without it, decks open only beside a simulator's output. {HOW_TO_GET_FLOW}"
    )


def _eclipse() -> Finding:
    """It is not started, as that would take a licence."""
    settings = load_settings()
    if Eclipse(settings).is_available:
        return Finding("ok", f"The program of {settings.eclipse_command!r} is there (not started).")
    return Finding(
        "missing", "Optional. Put eclrun on PATH, or set eclipse_command in the settings."
    )


def _dask() -> Finding:
    if find_spec("distributed") and find_spec("dask_jobqueue"):
        return Finding("ok", "Runs can use a scheduler, Slurm, PBS or LSF.")
    return Finding("missing", "Optional, for clusters: pip install distributed dask-jobqueue")


def _window() -> Finding:
    if problem := window_problem():
        return Finding("missing", problem)
    return Finding("ok", "Qt's system libraries and a display are there.")


def _opengl() -> Finding:
    description = opengl_description()
    return Finding("ok", description) if description else Finding("missing", _HOW_TO_GET_OPENGL)
