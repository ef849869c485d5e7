"""Run a study with several optimizer settings or starts, and compare the runs."""

from argparse import ArgumentParser, Namespace
from pathlib import Path
from typing import TYPE_CHECKING

from trustwell.cli.options import add_study_options, add_worker_options, settings_from, study_from
from trustwell.cli.printing import Report
from trustwell.errors import InputError

if TYPE_CHECKING:
    from trustwell.runs.sweep.sweep_runner import VariantRun
    from trustwell.runs.sweep.variants import Variant


def add_arguments(parser: ArgumentParser) -> None:
    add_study_options(parser)
    add_worker_options(parser)
    parser.add_argument(
        "--out",
        type=Path,
        required=True,
        metavar="DIR",
        help="folder for the runs and their comparison; the same command goes on with it",
    )
    parser.add_argument(
        "--vary",
        action="append",
        default=[],
        metavar="KEY=A,B,...",
        help="values of an optimizer setting, such as initial_radius=60,80,100 (repeatable)",
    )
    parser.add_argument(
        "--start",
        action="append",
        default=[],
        metavar="STUDY",
        help="also start from this study's wells (repeatable)",
    )
    parser.add_argument(
        "--random-starts", type=int, default=0, metavar="N", help="also start from N random places"
    )
    parser.add_argument(
        "--one-at-a-time",
        action="store_true",
        help="vary each setting alone, instead of running every combination",
    )


def execute(arguments: Namespace) -> Report:
    from tqdm import tqdm

    from trustwell.reporting.sweep_comparison import (
        PAGE,
        check_comparison,
        columns_for,
        write_comparison,
    )
    from trustwell.reporting.table_columns import rows_of
    from trustwell.runs.sweep.sweep_runner import run_sweep

    variants, out = _variants(arguments), arguments.out
    check_comparison(out)
    with tqdm(total=len(variants), unit="run", disable=None, leave=False) as bar:

        def advance(variant_run: "VariantRun") -> None:
            bar.n = variant_run.number - 1
            done = len(variant_run.objectives)
            bar.set_postfix_str(f"{variant_run.variant.label}: {done} simulated")

        variant_runs = run_sweep(
            variants, out, on_change=advance, settings=settings_from(arguments)
        )
    failures = [variant_run.failure for variant_run in variant_runs if variant_run.failure]
    if len(failures) == len(variant_runs):
        raise failures[0]
    write_comparison(variant_runs, out)
    rows = rows_of(columns_for(variant_runs), variant_runs)
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    lines = [
        "  ".join(
            text.ljust(width) if index in (1, len(row) - 1) else text.rjust(width)
            for index, (text, width) in enumerate(zip(row, widths, strict=True))
        ).rstrip()
        for row in rows
    ]
    page = (out / PAGE).absolute()
    data = {"runs": [_described(variant_run) for variant_run in variant_runs], "report": str(page)}
    return Report(data, "\n".join([*lines, f"The curves are in {page}"]), int(bool(failures)))


def _variants(arguments: Namespace) -> list["Variant"]:
    from trustwell.runs.sweep import variants
    from trustwell.runs.sweep.sweep_request import SweepRequest

    study = study_from(arguments)
    settings: dict[str, list[str]] = {}
    for given in arguments.vary:
        key, equals, values = given.partition("=")
        if not equals:
            raise InputError(f"{given!r} should read key=value,value,...", "--vary")
        settings.setdefault(key.strip(), []).extend(variants.split_values(values))
    if not 0 <= arguments.random_starts < variants.MOST_RUNS:
        raise InputError(f"give a number from 0 to {variants.MOST_RUNS - 1}", "--random-starts")
    starts = variants.starts_from_files(study, arguments.start)
    return SweepRequest(
        study, settings, starts, arguments.random_starts, arguments.one_at_a_time
    ).variants()


def _described(variant_run: "VariantRun") -> dict[str, object]:
    keys = (
        "initial_objective",
        "best_objective",
        "verified_objective",
        "estimate",
        "simulations",
        "iterations",
        "stop_reason",
        "seconds",
    )
    return {
        "label": variant_run.variant.label,
        "folder": str(variant_run.folder.absolute()),
        **{key: getattr(variant_run.result, key, None) for key in keys},
        "failure": variant_run.failure and str(variant_run.failure),
    }
