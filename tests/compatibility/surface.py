"""What users' programs may rely on, as the manual shows it. Run it to print one fact to a line."""

import dataclasses
import inspect
import re
from pathlib import Path
from typing import Literal, get_args, get_origin

from pydantic import BaseModel

import trustwell
from trustwell.cli.commands import COMMANDS
from trustwell.cli.entry import command_parser
from trustwell.reservoir.connections import Connections
from trustwell.runs.events import Coordinate
from trustwell.simulators.protocol import Curves, Snapshots

DOCS = Path(__file__).parents[2] / "docs"
HANDED_OUT = (Connections, Coordinate, Curves, Snapshots)


def fields_of(section, prefix=""):
    for name, field in section.model_fields.items():
        yield prefix + name, field
        for kind in (field.annotation, *get_args(field.annotation)):
            if inspect.isclass(kind) and issubclass(kind, BaseModel):
                yield from fields_of(kind, f"{prefix}{name}.")


def study_keys():
    return [key for key, _ in fields_of(trustwell.Study)]


def keys(label, section):
    for key, field in fields_of(section):
        yield f"{label} {key}"
        if get_origin(field.annotation) is Literal:
            yield from (f"{label} {key} = {choice!r}" for choice in get_args(field.annotation))


def parameters(name, function):
    yield f"python {name}()"
    for position, parameter in enumerate(inspect.signature(function).parameters.values()):
        place = f" at {position}" if parameter.kind is parameter.POSITIONAL_OR_KEYWORD else ""
        optional = "" if parameter.default is parameter.empty else ", optional"
        if parameter.name != "self":
            yield f"python {name}({parameter.name}){place}{optional}"


def members(kind):
    yield f"python {kind.__name__}"
    ours = [base for base in kind.__mro__ if base.__module__.startswith("trustwell")]
    if issubclass(kind, Exception):
        yield from (f"python {kind.__name__} is a {base.__name__}" for base in ours[1:])
    if dataclasses.is_dataclass(kind):
        yield from (f"python {kind.__name__}.{field.name}" for field in dataclasses.fields(kind))
    for name, member in (item for base in ours for item in vars(base).items()):
        if isinstance(member, property) and name[0] != "_":
            yield f"python {kind.__name__}.{name}"
        elif inspect.isfunction(member) and not name.startswith(("_", "model_")):
            yield from parameters(f"{kind.__name__}.{name}", member)


def surface():
    yield from keys("study", trustwell.Study)
    yield from keys("settings", trustwell.Settings)
    for name in COMMANDS:
        for action in command_parser(name)._actions:
            yield from (f"trustwell {name} {w}" for w in action.option_strings or [action.metavar])
    for thing in (trustwell.History(), trustwell.InputError(""), trustwell.SimulationError("")):
        yield from (f"python {type(thing).__name__}.{name}" for name in vars(thing))
    for thing in (*(getattr(trustwell, name) for name in trustwell.__all__), *HANDED_OUT):
        if inspect.isclass(thing):
            yield from members(thing)
        elif callable(thing):
            yield from parameters(thing.__name__, thing)


def shown_in(*pages):
    """The words that these pages set as code."""
    text = "".join(page.read_text(encoding="utf-8") for page in pages)
    return set(re.findall(r"[\w-]+", " ".join(re.findall(r"(?s)```.*?```|`[^`]+`", text))))


def documented():
    """A Python name must be on Python's page, or on one that adds keys and attributes to it."""
    anywhere, of_python = (
        shown_in(*DOCS.glob("*.md")),
        shown_in(DOCS / "python.md", DOCS / "commands.md", DOCS / "drilling.md"),
    )
    for line in surface():
        kind, name = line.split(" ", 2)[:2]
        if kind == "python":
            names = re.findall(r"\w+", name)
            is_shown = set(names) - {k.__name__ for k in HANDED_OUT} <= of_python
        else:
            is_shown = kind != "trustwell" or line.split()[-1] in anywhere
        if is_shown:
            yield line


if __name__ == "__main__":
    print(*sorted(set(documented())), sep="\n")
