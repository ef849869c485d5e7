"""Estimate what one more well would add at each place."""

import sys
from argparse import ArgumentParser, Namespace
from typing import Any

from tqdm import tqdm

from trustwell.cli.options import add_study_options, count_of, study_from
from trustwell.cli.printing import Report, columns, figure
from trustwell.runs.drilling_map import PLACES, DrillingMap, where_to_drill
from trustwell.runs.simulator_roles import SCREENING
from trustwell.simulators.opening import open_model
from trustwell.simulators.settings import load_settings

_LISTED = 10


def add_arguments(parser: ArgumentParser) -> None:
    add_study_options(parser, simulator=False)
    parser.add_argument(
        "--role",
        type=str.lower,
        choices=("producer", "injector"),
        default="producer",
        help="of the well that is tried; default: producer",
    )
    parser.add_argument(
        "--places", type=count_of, default=PLACES, metavar="N", help=f"to try; default: {PLACES}"
    )
    parser.add_argument(
        "--workers",
        type=count_of,
        metavar="N",
        help="simulations side by side; default: one per core",
    )


def execute(arguments: Namespace) -> Report:
    study, settings = study_from(arguments), load_settings()
    if arguments.workers:
        settings = settings.model_copy(update={"workers": arguments.workers})
    with tqdm(
        total=arguments.places, unit="place", mininterval=0.2 if sys.stderr.isatty() else 10
    ) as bar:

        def show(so_far: DrillingMap) -> None:
            bar.total = so_far.planned
            bar.update()

        found = where_to_drill(
            study, arguments.role, arguments.places, settings=settings, on_progress=show
        )
    reservoir = open_model(study.decks[0]).reservoir
    on_map, mean, spread = reservoir.grid.to_map(found.places), found.mean, found.spread
    order = (-mean).argsort(kind="stable").tolist()
    places: list[dict[str, Any]] = [
        {
            **dict(zip(("x", "y"), found.places[n].tolist(), strict=True)),
            **dict(zip(("easting", "northing"), on_map[n].tolist(), strict=True)),
            "gain": float(mean[n]),
            "spread": float(spread[n]),
            "gains": found.gains[n].tolist(),
            "path": found.wells[n].path,
        }
        for n in order
    ]
    data = {
        "estimate": True,
        "role": arguments.role,
        "well": found.best.model_dump(mode="json", exclude_defaults=True),
        "places": places,
        "failed": found.failed,
        "units": reservoir.units.name,
        "notes": found.notes,
    }
    keys = ["x", "y", *["easting", "northing"] * reservoir.grid.has_map_axes, "gain"]
    keys += ["spread"] * (len(study.decks) > 1)
    rows = [
        [str(rank), *(figure(place[key]) for key in keys)]
        for rank, place in enumerate(places[:_LISTED], 1)
    ]
    failed = [f"{found.failed} places gave no result."] * bool(found.failed)
    lines = [columns([["rank", *keys], *rows]), "", SCREENING, *failed, *found.notes]
    return Report(data, "\n".join(lines))
