"""Convert a FieldOpt driver into a study, and list what could not be carried over."""

from argparse import ArgumentParser, Namespace
from pathlib import Path

from trustwell.cli.printing import Report
from trustwell.errors import InputError
from trustwell.study.importers.fieldopt import import_driver
from trustwell.study.study_file import save_study


def add_arguments(parser: ArgumentParser) -> None:
    parser.add_argument("driver", type=Path, metavar="DRIVER", help="FieldOpt's JSON file")
    parser.add_argument("--deck", type=Path, required=True, help="the deck that it was run on")
    parser.add_argument("--out", type=Path, required=True, metavar="STUDY", help="a new file")


def execute(arguments: Namespace) -> Report:

    if arguments.out.exists():
        raise InputError("this exists already; choose another name", arguments.out)
    study, left = import_driver(arguments.driver, arguments.deck)
    save_study(study, arguments.out)
    lines = [f"Wrote {arguments.out}, with {', '.join(study.paths) or 'no wells'}."]
    if left:
        lines += ["Left out or changed:", *(f"- {note}" for note in left)]
    return Report({"study": str(arguments.out.absolute()), "left": left}, "\n".join(lines))
