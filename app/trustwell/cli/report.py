"""Write a run as one self-contained HTML page."""

from argparse import ArgumentParser, BooleanOptionalAction, Namespace
from pathlib import Path

from trustwell.cli.printing import Report


def add_arguments(parser: ArgumentParser) -> None:
    parser.add_argument("run", type=Path, metavar="RUN", help="the run's folder")
    parser.add_argument(
        "--out",
        type=Path,
        metavar="FILE",
        help="the page, or a folder for report.html (default: RUN)",
    )
    parser.add_argument(
        "--oil-maps",
        action=BooleanOptionalAction,
        help="simulate again, for maps of the oil left and for the deck's own objective"
        " (default: only if that is quick)",
    )


def execute(arguments: Namespace) -> Report:
    from trustwell.reporting.html_report import write_report
    from trustwell.runs.storage.run_folder import load_run

    out = arguments.out or arguments.run
    path = out / "report.html" if out.is_dir() or not (out.suffix or out.exists()) else out
    write_report(load_run(arguments.run), path, arguments.oil_maps, run=arguments.run)
    return Report({"report": str(path.absolute())}, f"Wrote {path}")
