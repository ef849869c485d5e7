"""What the commands that import another program's files share."""

from argparse import ArgumentParser
from collections.abc import Callable
from pathlib import Path

from trustwell.cli.printing import Report
from trustwell.errors import InputError
from trustwell.study.schema import Study
from trustwell.study.study_file import save_study
from trustwell.text import is_taken


def add_deck_and_study(parser: ArgumentParser) -> None:
    parser.add_argument("--deck", type=Path, required=True, help="the deck that it was run on")
    parser.add_argument("--out", type=Path, required=True, metavar="STUDY", help="a new file")


def write_imported(convert: Callable[[], tuple[Study, list[str]]], out: Path) -> Report:
    if is_taken(out):
        raise InputError("this exists already; choose another name", out)
    study, left = convert()
    save_study(study, out)
    lines = [f"Wrote {out}, with {', '.join(well.name for well in study.wells) or 'no wells'}."]
    if left:
        lines += ["Left out or changed:", *(f"- {note}" for note in left)]
    return Report({"study": str(out.absolute()), "left": left}, "\n".join(lines))
