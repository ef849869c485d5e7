"""Go on with a run where it stopped. No finished simulation is repeated."""

from argparse import ArgumentParser, Namespace
from pathlib import Path

from trustwell.cli.options import add_worker_options, settings_from
from trustwell.cli.printing import Report
from trustwell.cli.progress_bar import watched
from trustwell.runs.runner import resume


def add_arguments(parser: ArgumentParser) -> None:
    parser.add_argument("run", type=Path, metavar="RUN", help="the run's folder")
    add_worker_options(parser)


def execute(arguments: Namespace) -> Report:
    folder, settings = arguments.run, settings_from(arguments)
    return watched(
        lambda show, progress, control: resume(
            folder, on_event=show, on_progress=progress, control=control, settings=settings
        ),
        folder,
    )
