"""Describe a reservoir: its grid, units, phases, pore volume and wells."""

from argparse import ArgumentParser, Namespace
from pathlib import Path

from trustwell.cli.printing import Report, aligned, figure
from trustwell.deck.adapt import adapted
from trustwell.deck.timeline import end_day
from trustwell.deck.wells import deck_wells
from trustwell.simulators.opening import is_grid_file, open_model, open_reservoir
from trustwell.study.study_file import load_study, study_file


def add_arguments(parser: ArgumentParser) -> None:
    parser.add_argument("deck", metavar="DECK", help="a deck, an EGRID file, a study or an example")


def execute(arguments: Namespace) -> Report:
    path: Path = study_file(arguments.deck)
    if path.suffix.lower() == ".toml":
        path = load_study(path).decks[0]
    model = None if is_grid_file(path) else open_model(path)
    reservoir = model.reservoir if model else open_reservoir(path)
    grid, units = reservoir.grid, reservoir.units
    wells = deck_wells(model.deck) if model else ()
    notes = [*model.notes, *(f"For Flow: {c}" for c in adapted(model.deck)[1])] if model else []
    data = {
        "dimensions": list(grid.dimensions),
        "active_cells": len(grid.active_cells),
        "units": units.name,
        "phases": list(reservoir.phases),
        "pore_volume": reservoir.pore_volume,
        "wells": [well.name for well in wells],
        "bounds": grid.bounds.tolist(),
        "days": end_day(model.deck) if model else None,
        "notes": notes,
    }
    rows = [
        (
            "Grid",
            f"{' x '.join(map(str, grid.dimensions))}, {len(grid.active_cells):,} active cells",
        ),
        *(
            (axis, f"{figure(low)} to {figure(high)} {units.length}")
            for axis, low, high in zip(("x", "y", "Depth"), *grid.bounds, strict=True)
        ),
        ("Units", units.name),
        ("Phases", ", ".join(reservoir.phases)),
        ("Pore volume", f"{figure(reservoir.pore_volume)} {units.reservoir_volume}"),
        *([("Schedule", f"{end_day(model.deck):g} days")] if model else []),
        ("Wells", ", ".join(f"{well.name} ({well.role})" for well in wells) or "none"),
        *(("Note", note) for note in notes),
    ]
    return Report(data, aligned(rows))
