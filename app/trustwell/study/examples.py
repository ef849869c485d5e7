"""The example studies that come with Trustwell."""

import shutil
import tomllib
from dataclasses import dataclass
from pathlib import Path

from trustwell.bundled import bundled_folder
from trustwell.errors import InputError
from trustwell.text import is_taken, read_text


@dataclass(frozen=True)
class Example:
    name: str
    title: str
    path: Path


def examples() -> list[Example]:
    files = sorted(bundled_folder("decks").glob("*/*.toml"), key=lambda file: file.stem)
    return [Example(f.stem, tomllib.loads(read_text(f)).get("title", f.stem), f) for f in files]


def find_example(name: str) -> Example | None:
    return next((example for example in examples() if example.name == name.lower()), None)


def copy_examples(out: Path) -> list[Example]:
    """Copies that the user may edit. Nothing that is already there is overwritten."""
    folders = {example.path.parent for example in examples()}
    for folder in folders:
        if is_taken(out / folder.name):
            raise InputError("this exists already; choose another folder", out / folder.name)
    for folder in folders:
        for file in (file for file in folder.rglob("*") if file.is_file()):
            copy = out / file.relative_to(folder.parent)
            copy.parent.mkdir(parents=True, exist_ok=True)
            shutil.copyfile(file, copy)
    return [Example(e.name, e.title, out / e.path.parent.name / e.path.name) for e in examples()]
