"""Write a study that continues a history deck: each well at its last rate, within a BHP limit."""

import sys
from argparse import ArgumentParser, Namespace
from pathlib import Path

from trustwell.cli.printing import Report, aligned, figure
from trustwell.deck.adapt import adapted
from trustwell.errors import InputError
from trustwell.simulators.opening import open_model
from trustwell.study.forecast import with_forecast
from trustwell.study.schema import Study
from trustwell.study.study_file import load_study, save_study, study_file
from trustwell.study.timetable import day_of
from trustwell.text import is_taken

_LIMITS = "The pressure limits follow from each well's last flowing pressure."


def add_arguments(parser: ArgumentParser) -> None:
    parser.add_argument("deck", metavar="DECK", help="a history deck, or a study of one")
    parser.add_argument("--out", type=Path, required=True, metavar="STUDY", help="a new file")
    parser.add_argument(
        "--days", type=float, help="how long after the history; default: five years"
    )
    for role, limit in (("producer", "least"), ("injector", "greatest")):
        parser.add_argument(
            f"--{role}-bhp",
            type=float,
            metavar="PRESSURE",
            help=f"the {role}s' {limit}; default: from each well's last flowing pressure",
        )


def execute(arguments: Namespace) -> Report:
    if is_taken(arguments.out):
        raise InputError("this exists already; choose another name", arguments.out)
    path = study_file(arguments.deck)
    given = load_study(path) if path.suffix.lower() == ".toml" else Study(deck=path)
    model = open_model(given.decks[0])
    limits = arguments.producer_bhp, arguments.injector_bhp
    if not all(limits) and not arguments.json:
        print("Simulating the history, for the wells' flowing pressures.", file=sys.stderr)
    study = with_forecast(given, model, arguments.days, *limits)
    save_study(study, arguments.out)
    continued = {w.name: w.controls[0] for w in study.wells if w not in given.wells}
    notes = [] if all(limits) else [_LIMITS]
    if adapted(model.deck)[1] and not study.adapt_deck:
        notes.append("The deck has options that Flow lacks; adapt_deck = true would drop them.")
    rows = [
        (name, ", ".join(f"{key} {figure(value)}" for key, value in control.targets.items()))
        for name, control in continued.items()
    ]
    data = {
        "study": arguments.out.absolute(),
        "wells": [{"name": n, **c.model_dump(exclude_defaults=True)} for n, c in continued.items()],
        "notes": notes,
    }
    first = min(day_of(control.day, model.deck) for control in continued.values())
    lines = [f"Wrote {arguments.out}. From day {first:g}:", aligned(rows), *notes]
    return Report(data, "\n".join(lines))
