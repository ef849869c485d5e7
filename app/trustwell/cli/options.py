"""Arguments that several commands share."""

from argparse import ArgumentParser, ArgumentTypeError, Namespace
from typing import get_args

from trustwell.simulators.settings import Settings, load_settings
from trustwell.study.schema import SimulatorName, Study
from trustwell.study.study_file import load_study


def add_study_options(parser: ArgumentParser, simulator: bool = True) -> None:
    parser.add_argument("study", metavar="STUDY", help="a study file, or the name of an example")
    parser.set_defaults(simulator=None)
    if simulator:
        parser.add_argument(
            "--simulator",
            type=str.lower,
            choices=get_args(SimulatorName),
            help="instead of the study's, which by default is auto",
        )
    parser.add_argument(
        "--set",
        action="append",
        default=[],
        metavar="SECTION.KEY=VALUE",
        help="change a value of the study, such as optimizer.seed=3; may be repeated",
    )


def add_worker_options(parser: ArgumentParser) -> None:
    parser.add_argument(
        "--workers",
        type=count_of,
        metavar="N",
        help="simulations side by side; default: one per core",
    )
    cluster = parser.add_mutually_exclusive_group()
    cluster.add_argument("--scheduler", metavar="ADDRESS", help="simulate on this Dask scheduler")
    cluster.add_argument(
        "--queue", choices=("slurm", "pbs", "lsf"), help="start the workers as jobs of this queue"
    )


def study_from(arguments: Namespace) -> Study:
    study = load_study(arguments.study, arguments.set)
    if any(well.survey for well in study.wells):
        from trustwell.simulators.opening import open_model
        from trustwell.study.surveyed_wells import with_surveys_read

        study = with_surveys_read(study, open_model(study.decks[0]))
    return study.changed(simulator=arguments.simulator) if arguments.simulator else study


def settings_from(arguments: Namespace) -> Settings:
    changes: dict[str, object] = {"workers": arguments.workers} if arguments.workers else {}
    if arguments.scheduler or arguments.queue:
        changes |= {"scheduler": arguments.scheduler or "", "queue": arguments.queue or ""}
    return load_settings().model_copy(update=changes)


def count_of(text: str) -> int:
    if not text.isdecimal() or not 1 <= int(text) <= 1024:
        raise ArgumentTypeError(f"{text!r} is not a number from 1 to 1024")
    return int(text)
