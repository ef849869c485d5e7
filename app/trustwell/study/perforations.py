"""Where along its hole a well is open."""

from difflib import get_close_matches

import numpy as np

from trustwell.arrays import Bools, Floats, Ints
from trustwell.deck.model import Deck
from trustwell.deck.wells import namesake
from trustwell.errors import InputError
from trustwell.reservoir.crossings import Crossings, crossings_of
from trustwell.reservoir.trajectory import Trajectory
from trustwell.simulators.opening import Model
from trustwell.study.contacts import CONTACTS, contact_depths
from trustwell.study.own_wells import state_on
from trustwell.study.schema import Study, Well
from trustwell.study.timetable import opening_day

STATE = ("SWAT", "SOIL", "SGAS", "PRESSURE")


def open_crossings(study: Study, well: Well, model: Model, trajectory: Trajectory) -> Crossings:
    """The pieces of the hole that `perforate` opens, less those above the heel that are cased."""
    crossings = crossings_of(trajectory, model.reservoir.grid)
    if trajectory.targets[0]:
        above = crossings.top < trajectory.md[trajectory.targets[0]] - 1e-6
        crossings = crossings.where(
            ~above | within_limits(study, well, model, trajectory, crossings)
        )
    if (perforate := well.perforate) is None:
        return crossings
    kept = _in_layers(model, crossings.cells, perforate.layers)
    places = model.reservoir.grid.active_index[crossings.cells]
    for name, limits in perforate.properties.items():
        values = _values(study, well, model, name)[places]
        # A limit of 0.2 includes the 0.2 that a file holds in single precision.
        with np.errstate(over="ignore"):
            least, most = np.array(limits, np.float32 if values.dtype == np.float32 else float)
        kept &= (values >= least) & (values <= most)
    crossings = crossings.where(kept)
    return (
        crossings.within(list(perforate.measured_depth)) if perforate.measured_depth else crossings
    )


def state_day(well: Well, deck: Deck) -> float | None:
    """The day whose pressure or saturations say where the well is open; None if none does."""
    if well.perforate is None or well.perforate.properties.keys().isdisjoint(STATE):
        return None
    own = namesake(well.name, deck)
    return opening_day(well, deck) or (own.day if own else 0.0)


def check_perforate(well: Well, key: str, model: Model) -> None:
    reservoir = model.reservoir
    known = [*reservoir.properties, *(STATE if reservoir.initial else ())]
    for name in well.perforate.properties if well.perforate else ():
        if name not in known:
            nearest = get_close_matches(name, [*known, "LAYERS"], n=1)
            advice = f"did you mean {nearest[0]}?" if nearest else f"it has {', '.join(known)}"
            cause = f"{well.name}: {model.deck.path.name} has no {name} to perforate by; {advice}"
            raise InputError(cause, key=f"{key}.perforate")


def _values(study: Study, well: Well, model: Model, name: str) -> Floats:
    if name not in STATE:
        return model.reservoir.properties[name]
    return state_on(study, model, state_day(well, model.deck) or 0.0)[name]


def _in_layers(model: Model, cells: Ints, layers: tuple[int, int] | None) -> Bools:
    first, last = layers or (1, np.inf)
    layer = model.reservoir.grid.ijk(cells)[:, 2] + 1
    return np.asarray((layer >= first) & (layer <= last))


def within_limits(
    study: Study, well: Well, model: Model, trajectory: Trajectory, crossings: Crossings
) -> Bools:
    """A hole from the surface must pass what lies above its limits, but is not open there."""
    shared = study.constraints
    kept = _in_layers(model, crossings.cells, well.layers or shared.layers)
    depths = np.interp([crossings.top, crossings.bottom], trajectory.md, trajectory.depth)
    least, most = well.depth or shared.depth or (-np.inf, np.inf)
    kept &= (depths.min(axis=0) >= least) & (depths.max(axis=0) <= most)
    places = model.reservoir.grid.active_index[crossings.cells]
    for key, (down, _) in CONTACTS.items():
        distance = getattr(shared if getattr(well, key) is None else well, key)
        if distance is not None and well.role == "producer":
            kept &= (down * (depths - contact_depths(model, key)[places]) >= distance).all(0)
    return kept
