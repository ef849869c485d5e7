"""The user's own settings. Command lines live here, so that no study can run a program."""

import os
import tomllib
from pathlib import Path
from typing import Annotated, Literal

import tomlkit
from pydantic import BaseModel, ConfigDict, Field, ValidationError

from trustwell.errors import InputError
from trustwell.folders import config_folder
from trustwell.text import read_text, write_text


class Settings(BaseModel):
    model_config = ConfigDict(
        frozen=True, extra="forbid", allow_inf_nan=False, use_attribute_docstrings=True
    )

    flow: Literal["auto", "path", "wheel", "wsl"] = "auto"
    """Which OPM Flow to use. Auto: the newest that honours the deck."""
    flow_command: str = ""
    """Starts Flow instead, such as: mpirun -np 4 flow"""
    eclipse_command: str = "eclrun eclipse {deck}"
    """Runs ECLIPSE or another simulator; {deck} stands for the deck's full path."""
    timeout_minutes: Annotated[float, Field(gt=0)] = 720.0
    """A simulation that takes longer is ended and counts as failed."""
    workers: Annotated[int, Field(ge=1, le=1024)] | None = None
    """Simulations side by side. Unset: one per core."""
    scheduler: str = ""
    """Address of a Dask scheduler, such as tcp://host:8786."""
    queue: Literal["", "slurm", "pbs", "lsf"] = ""
    """Start workers as jobs of this queue system."""
    queue_options: dict[str, str | int | float | bool | list[str]] = {}
    """Arguments for dask-jobqueue's cluster, such as queue, memory and walltime."""

    @property
    def worker_count(self) -> int:
        cores = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count()
        return self.workers or cores or 1


def settings_file() -> Path:
    return config_folder() / "settings.toml"


def load_settings() -> Settings:
    path = settings_file()
    try:
        return Settings(**tomllib.loads(read_text(path))) if path.exists() else Settings()
    except tomllib.TOMLDecodeError as error:
        raise InputError(str(error), path) from error
    except ValidationError as error:
        first = error.errors()[0]
        raise InputError(f"{first['loc'][0]}: {first['msg']}", path) from error


def save_settings(settings: Settings) -> None:
    write_text(settings_file(), tomlkit.dumps(settings.model_dump(exclude_defaults=True)))
