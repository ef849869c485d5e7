"""Convert a FieldOpt driver into a study, and list what could not be carried over."""

from argparse import ArgumentParser, Namespace
from functools import partial
from pathlib import Path

from trustwell.cli.importing import add_deck_and_study, write_imported
from trustwell.cli.printing import Report
from trustwell.study.importers.fieldopt import import_driver


def add_arguments(parser: ArgumentParser) -> None:
    parser.add_argument("driver", type=Path, metavar="DRIVER", help="FieldOpt's JSON file")
    add_deck_and_study(parser)


def execute(arguments: Namespace) -> Report:
    return write_imported(partial(import_driver, arguments.driver, arguments.deck), arguments.out)
