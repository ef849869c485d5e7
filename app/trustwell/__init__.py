"""Well placement by trust-region optimization. These names are public; all else is private.

study = trustwell.load_study("five-spot")
result = trustwell.run(study, "my-run")
trustwell.export_run("my-run", "my-deck")
"""

from importlib import import_module
from typing import TYPE_CHECKING

from trustwell.errors import InputError, SimulationError, TrustwellError, UnsupportedError
from trustwell.version import __version__

if TYPE_CHECKING:
    from trustwell.runs.control import Control
    from trustwell.runs.evaluation import Evaluation, evaluate
    from trustwell.runs.events import Iteration, Notice, Result, Simulation, Started
    from trustwell.runs.export import export_run, export_study
    from trustwell.runs.history import History
    from trustwell.runs.runner import resume, run
    from trustwell.runs.storage import load_run
    from trustwell.simulators.settings import Settings
    from trustwell.study.file import load_study, save_study
    from trustwell.study.model import Study, Well

__all__ = [
    "Control",
    "Evaluation",
    "History",
    "InputError",
    "Iteration",
    "Notice",
    "Result",
    "Settings",
    "Simulation",
    "SimulationError",
    "Started",
    "Study",
    "TrustwellError",
    "UnsupportedError",
    "Well",
    "__version__",
    "evaluate",
    "export_run",
    "export_study",
    "load_run",
    "load_study",
    "resume",
    "run",
    "save_study",
]

# Imported on first use, so that a command loads only what it needs.
_MODULES = {
    "runs.control": ("Control",),
    "runs.evaluation": ("Evaluation", "evaluate"),
    "runs.events": ("Iteration", "Notice", "Result", "Simulation", "Started"),
    "runs.export": ("export_run", "export_study"),
    "runs.history": ("History",),
    "runs.runner": ("resume", "run"),
    "runs.storage": ("load_run",),
    "simulators.settings": ("Settings",),
    "study.file": ("load_study", "save_study"),
    "study.model": ("Study", "Well"),
}


def __getattr__(name: str) -> object:
    for module, names in _MODULES.items():
        if name in names:
            return getattr(import_module(f"trustwell.{module}"), name)
    raise AttributeError(f"module 'trustwell' has no attribute {name!r}")


def __dir__() -> list[str]:
    return __all__
