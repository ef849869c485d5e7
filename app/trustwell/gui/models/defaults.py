"""First guesses taken from the reservoir, so that a study runs without any typing."""

from itertools import count
from pathlib import Path

import numpy as np

from trustwell.deck.scenario import Role
from trustwell.deck.timeline import end_day
from trustwell.gui.models.deck_targets import deck_targets
from trustwell.gui.models.loaded_field import Field
from trustwell.gui.models.number_entry import rounded
from trustwell.gui.models.well_edits import tidy
from trustwell.reservoir.units import Units
from trustwell.study.schema import (
    RATES,
    Economics,
    Optimizer,
    Point,
    Schedule,
    Study,
    Well,
    WellPath,
)

_USUAL_DAYS = 1825.0
_SHORTEST_USEFUL_DAYS = 30.0
_BHP_SHARE = {"producer": 0.6, "injector": 1.5}
"""Of the initial pressure."""
_BAR_PER_METRE = 0.1
_BARS = {"METRIC": 1.0, "FIELD": 0.0689476, "LAB": 1.01325}
_BARRELS = {"METRIC": 6.28981, "FIELD": 1.0, "LAB": 6.28981e-6}


def new_study(deck: Path, field: Field) -> Study:
    cell = float(np.mean(field.grid.cell_size[:2]))
    width = float(np.ptp(field.grid.bounds[:, :2], axis=0).max())
    optimizer = Optimizer(
        initial_radius=rounded(max(width / 10, cell)), min_radius=rounded(cell / 4, 1)
    )
    own_days = end_day(field.model.deck) if field.model else 0.0
    # A core flood is over in hours.
    long_enough = own_days >= _SHORTEST_USEFUL_DAYS or (
        own_days > 0 and field.reservoir.units.name == "LAB"
    )
    schedule = Schedule(days=None if long_enough else _USUAL_DAYS)
    return Study(deck=deck, schedule=schedule, optimizer=optimizer)


def duration(study: Study, field: Field) -> float:
    return study.schedule.days or (field.model and end_day(field.model.deck)) or _USUAL_DAYS


def new_well(study: Study, field: Field, role: Role, path: WellPath) -> Well:
    taken = {well.name.upper() for well in (*study.wells, *field.deck_wells)}
    stem = "PROD" if role == "producer" else "INJ"
    name = next(f"{stem}{number}" for number in count(1) if f"{stem}{number}" not in taken)
    well = Well(name=name, role=role, path=path, optimize=True)
    radius = next((w.radius for w in (*study.wells, *field.deck_wells) if w.radius), None)
    return well.changed(radius=radius, **usual_targets(study, field, role))


def usual_targets(study: Study, field: Field, role: Role) -> dict[str, float | None]:
    """Those of the last such well in the study, or in the deck; or else from the oil in place."""
    keys = (*RATES, "bhp")
    for well in reversed(study.wells):
        if well.role == role and well.has_targets:
            return {key: getattr(well, key) for key in keys}
    bhp = rounded(_BHP_SHARE[role] * _initial_pressure(field))
    targets = deck_targets(field, role)
    if not targets:
        oil = float(field.quantities.mobile_oil.sum()) or field.reservoir.pore_volume
        rate = rounded(0.5 * oil / duration(study, field))
        targets = {"liquid_rate" if role == "producer" else "water_rate": rate}
    return {**dict.fromkeys(keys), "bhp": bhp, **targets}


def usual_economics(units: Units) -> Economics:
    """Round figures in US dollars, for the user to replace."""
    barrels = _BARRELS[units.name]
    return Economics(
        oil_price=rounded(70 * barrels),
        water_production_cost=rounded(5 * barrels),
        water_injection_cost=rounded(2 * barrels),
        discount_rate=0.08,
    )


def landing_point(field: Field, role: Role, x: float, y: float, layer: int | None) -> Point:
    """In the layer shown, unless a producer would find little oil there: then amid the oil."""
    grid = field.grid
    cells = field.column_at(x, y)
    layers, active = grid.ijk(cells)[:, 2], grid.active_index[cells]
    oil = field.quantities.mobile_oil[active]
    saturation = oil / np.maximum(field.reservoir.properties["PORV"][active], 1e-30)
    suitable = saturation >= (0.5 * saturation.max() if role == "producer" else 0)
    if layer is None or layer not in layers[suitable]:
        middle = np.average(layers, weights=oil if oil.any() else None)
        layer = int(layers[suitable][np.abs(layers[suitable] - middle).argmin()])
    span = grid.depth_range(x, y, (layer, layer))
    depth = np.mean(span) if span else grid.centres(cells[layers == layer])[0, 2]
    return tidy(np.array([x, y, depth]))


def _initial_pressure(field: Field) -> float:
    """Hydrostatic where the initial state is not known."""
    reservoir = field.reservoir
    if "PRESSURE" in reservoir.initial:
        return float(np.mean(reservoir.initial["PRESSURE"]))
    metres = abs(float(field.grid.bounds[:, 2].mean())) * reservoir.units.metres
    return (1 + _BAR_PER_METRE * metres) / _BARS[reservoir.units.name]
