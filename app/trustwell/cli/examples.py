"""List the examples, or copy them to a folder. Their names stand for STUDY in any command."""

from argparse import ArgumentParser, Namespace
from dataclasses import asdict
from pathlib import Path

from trustwell.cli.printing import Report, aligned
from trustwell.study.examples import copy_examples, examples


def add_arguments(parser: ArgumentParser) -> None:
    parser.add_argument("--out", type=Path, metavar="DIR", help="copy the examples to this folder")


def execute(arguments: Namespace) -> Report:
    found = copy_examples(arguments.out) if arguments.out else examples()
    rows = [(str(e.path) if arguments.out else e.name, e.title) for e in found]
    return Report({"examples": [asdict(example) for example in found]}, aligned(rows))
