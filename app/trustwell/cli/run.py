"""Optimize a study's wells. Ctrl-C stops the run so that it can be resumed."""

import sys
from argparse import ArgumentParser, Namespace
from pathlib import Path

from trustwell.cli.options import add_study_options, add_worker_options, settings_from, study_from
from trustwell.cli.printing import Report
from trustwell.cli.progress_bar import watched
from trustwell.runs.duration import estimate_duration
from trustwell.runs.runner import run
from trustwell.runs.storage.run_folder import new_run_folder


def add_arguments(parser: ArgumentParser) -> None:
    add_study_options(parser)
    parser.add_argument(
        "--out",
        type=Path,
        metavar="RUN",
        help="a new or empty folder for the run; default: one in your data folder",
    )
    add_worker_options(parser)


def execute(arguments: Namespace) -> Report:
    study, settings = study_from(arguments), settings_from(arguments)
    print(
        f"This run will take {estimate_duration(study, settings=settings).text}.", file=sys.stderr
    )
    folder = arguments.out or new_run_folder(Path(arguments.study).stem)
    return watched(
        lambda show, progress, control: run(
            study, folder, on_event=show, on_progress=progress, control=control, settings=settings
        ),
        folder,
    )
