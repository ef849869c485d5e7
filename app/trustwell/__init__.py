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
    from trustwell.export.exported_deck import export_run, export_study
    from trustwell.runs.drilling_map import DrillingMap, where_to_drill
    from trustwell.runs.evaluation import Evaluation, evaluate
    from trustwell.runs.events import Iteration, Notice, Progress, Result, Simulation, Started
    from trustwell.runs.history import History
    from trustwell.runs.pause_and_stop import Control
    from trustwell.runs.runner import resume, run
    from trustwell.runs.storage.run_folder import load_run
    from trustwell.simulators.settings import Settings
    from trustwell.study.forecast import forecast
    from trustwell.study.schema import Study, Well
    from trustwell.study.study_file import load_study, save_study

__all__ = [
    "Control",
    "DrillingMap",
    "Evaluation",
    "History",
    "InputError",
    "Iteration",
    "Notice",
    "Progress",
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
    "forecast",
    "load_run",
    "load_study",
    "resume",
    "run",
    "save_study",
    "where_to_drill",
]

# Imported on first use, so that a command loads only what it needs.
_MODULES = {
    "runs.pause_and_stop": ("Control",),
    "runs.drilling_map": ("DrillingMap", "where_to_drill"),
    "runs.evaluation": ("Evaluation", "evaluate"),
    "runs.events": ("Iteration", "Notice", "Progress", "Result", "Simulation", "Started"),
    "export.exported_deck": ("export_run", "export_study"),
    "runs.history": ("History",),
    "runs.runner": ("resume", "run"),
    "runs.storage.run_folder": ("load_run",),
    "simulators.settings": ("Settings",),
    "study.study_file": ("load_study", "save_study"),
    "study.forecast": ("forecast",),
    "study.schema": ("Study", "Well"),
}


def __getattr__(name: str) -> object:
    for module, names in _MODULES.items():
        if name in names:
            return getattr(import_module(f"trustwell.{module}"), name)
    raise AttributeError(f"module 'trustwell' has no attribute {name!r}")


def __dir__() -> list[str]:
    return __all__
