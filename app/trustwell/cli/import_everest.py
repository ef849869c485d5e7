"""Convert Everest's well-trajectory configuration into a study, and list what is left out."""

from argparse import ArgumentParser, Namespace
from functools import partial
from pathlib import Path

from trustwell.cli.importing import add_deck_and_study, write_imported
from trustwell.cli.printing import Report
from trustwell.study.importers.everest import import_experiment


def add_arguments(parser: ArgumentParser) -> None:
    parser.add_argument("config", type=Path, metavar="CONFIG", help="Everest's YAML file")
    add_deck_and_study(parser)


def execute(arguments: Namespace) -> Report:
    convert = partial(import_experiment, arguments.config, arguments.deck)
    return write_imported(convert, arguments.out)
