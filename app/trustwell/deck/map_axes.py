"""The map as the deck states it.

A simulator's EGRID file rounds MAPAXES to single precision, which turns short axes by degrees, and
Flow's leaves out GRIDUNIT's MAP.
"""

from copy import copy
from typing import Any

import numpy as np
from numpy.typing import NDArray

from trustwell.deck.model import Deck
from trustwell.reservoir.binary import read_keywords
from trustwell.reservoir.egrid import map_axes_in
from trustwell.reservoir.grid import Grid, MapAxes

_NAMES = ("MAPAXES", "MAPUNITS", "GRIDUNIT")


def on_the_decks_map(grid: Grid, deck: Deck) -> Grid:
    placed = copy(grid)
    placed.map_axes = map_axes_of(deck)
    return placed


def map_axes_of(deck: Deck) -> MapAxes | None:
    return map_axes_in(_stated(deck), deck.path, deck.units, deck.units)


def egrid_error(grid: Grid, deck: Deck) -> float:
    """How far off, in the map's unit, Flow's EGRID file puts a corner of the grid."""
    if "MAPAXES" not in (stated := _stated(deck)):
        return 0.0
    rounded = {"MAPAXES": stated["MAPAXES"].astype(np.float32)}
    axes, corners = map_axes_in(rounded, deck.path, deck.units, deck.units), grid.bounds[:, :2]
    return float(np.abs((axes.to_map(corners) if axes else corners) - grid.to_map(corners)).max())


def _stated(deck: Deck) -> dict[str, NDArray[Any]]:
    stated: dict[str, NDArray[Any]] = {}
    for keyword in (*deck.find("GDFILE"), *deck.find("IMPORT")):
        if keyword.target:
            stated |= dict(read_keywords(keyword.target.path, _NAMES, first_only=True))
    for keyword in deck.find(*_NAMES):
        if keyword.name == "MAPAXES":
            stated["MAPAXES"] = np.array([keyword.record.number(n, 0.0) for n in range(1, 7)])
        else:
            stated[keyword.name] = np.array([keyword.record.word(n, "METRES") for n in (1, 2)])
    return stated


def map_notes(grid: Grid) -> tuple[str, ...]:
    if not (axes := grid.map_axes) or not axes.origin_unit:
        return ()
    return (
        f"MAPAXES is in {axes.origin_unit}, and the grid in {axes.unit}. Unless the study has"
        ' coordinates = "mapunits", a place on the map is as in resdata: the origin\'s numbers plus'
        f" distances in {axes.unit}, which is no true easting and northing.",
    )
