"""Write a self-contained deck with a run's best wells, their paths and the run's history."""

from argparse import ArgumentParser, Namespace
from pathlib import Path

from trustwell.cli.printing import Report
from trustwell.export.exported_deck import export_run
from trustwell.export.given_study import STUDY_FILE
from trustwell.export.trajectories import SURVEYS


def add_arguments(parser: ArgumentParser) -> None:
    parser.add_argument("run", type=Path, metavar="RUN", help="the run's folder")
    parser.add_argument(
        "--out", type=Path, metavar="DIR", required=True, help="a new or empty folder"
    )


def execute(arguments: Namespace) -> Report:
    deck = export_run(arguments.run, arguments.out)
    study, surveys = (arguments.out.absolute() / name for name in (STUDY_FILE, SURVEYS))
    text = f"Wrote {deck}, the plan as {study.name} and the wells' surveys in {surveys.name}"
    return Report({"deck": deck, "study": study, "surveys": surveys}, text)
