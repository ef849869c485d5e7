"""The jobs that Everest runs for each set of wells, and the files that they are given."""

import shlex
from contextlib import suppress
from dataclasses import dataclass
from itertools import pairwise
from pathlib import Path, PurePosixPath

from trustwell.errors import InputError
from trustwell.study.importers.config_node import Node
from trustwell.text import find_file

_SIMULATORS = ("flow", "eclipse100", "eclipse300")


@dataclass(frozen=True)
class Job:
    name: str
    words: tuple[str, ...]
    root: Node

    def option(self, *flags: str) -> str | None:
        """As argparse has it: the last one counts, and a long flag may be cut short."""

        def is_meant(word: str) -> bool:
            is_long = word.startswith("--") and len(word) > 2
            return any(flag.startswith(word) if is_long else flag == word for flag in flags)

        pairs = reversed(list(pairwise(self.words)))
        return next((value for word, value in pairs if is_meant(word)), None)

    def error(self, cause: str) -> InputError:
        return self.root.error("forward_model", f"has the job {self.name}, whose {cause}")


class ForwardModel:
    def __init__(self, root: Node, left: list[str]) -> None:
        self._root = root
        self.jobs: dict[str, Job] = {}
        for step in root.entries("forward_model"):
            command = step.text("job") if isinstance(step, Node) else str(step)
            try:
                name, *words = shlex.split(command.replace("\\", "/"))
            except ValueError:
                raise root.error(
                    "forward_model", f"has a job that is no command: {command}"
                ) from None
            name = name.removeprefix("fm_")
            if name in ("well_trajectory", "npv"):
                if name in self.jobs:
                    left.append(f"Only the last {name} job is read.")
                joined = (w.split("=", 1) if w.startswith("-") else [w] for w in words)
                self.jobs[name] = Job(name, tuple(part for word in joined for part in word), root)
            elif name not in _SIMULATORS:
                left.append(f"The job {name} is left out.")
        self._installed = {}
        for entry in root.children("install_data"):
            self._installed[PurePosixPath(entry.text("target"))] = entry.text("source", "")
            entry.skip()

    def file(self, name: str, *beside: Path) -> Path:
        """Where a file comes from that a job finds under this name in its own folder."""
        wanted, folder = PurePosixPath(name.replace("\\", "/")), self._root.file.parent
        places = [
            folder / source / wanted.relative_to(target)
            for target, source in self._installed.items()
            if wanted.is_relative_to(target)
        ]
        places += [folder / wanted, *(other.parent / wanted.name for other in beside)]
        for place in places:
            with suppress(OSError, ValueError):
                if (found := find_file(place)) and found.is_file():
                    return found.resolve()
        raise InputError(f"cannot find {name}, through install_data or here", self._root.file)
