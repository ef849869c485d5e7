"""Where Trustwell keeps its own files. TRUSTWELL_HOME puts them all under one folder."""

import os
from pathlib import Path

import platformdirs


def _folder(name: str, usual: Path) -> Path:
    home = os.environ.get("TRUSTWELL_HOME")
    folder = Path(home).absolute() / name if home else usual
    folder.mkdir(parents=True, exist_ok=True)
    return folder


def cache_folder() -> Path:
    return _folder("cache", platformdirs.user_cache_path("trustwell", appauthor=False))


def config_folder() -> Path:
    return _folder("config", platformdirs.user_config_path("trustwell", appauthor=False))


def data_folder() -> Path:
    return _folder("data", platformdirs.user_data_path("trustwell", appauthor=False))
