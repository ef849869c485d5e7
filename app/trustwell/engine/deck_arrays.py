"""The arrays that a deck sets, and whether the simulator's INIT and restart files hold them."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from trustwell.arrays import Floats, Ints
from trustwell.deck.end_points import END_POINTS, computed_end_points, scales_end_points
from trustwell.deck.keyword import Keyword
from trustwell.deck.model import Deck, per_deck
from trustwell.deck.record import Record
from trustwell.deck.shapes import ARRAY_OPERATIONS
from trustwell.engine.keywords import Omissions, is_allowed, subject_of
from trustwell.errors import UnsupportedError
from trustwell.reservoir.binary import read_keywords
from trustwell.reservoir.hexahedra import cell_axes, extents
from trustwell.reservoir.model import Reservoir

UNSET = -1e19
"""An end point that the deck left to the table may be written as −1e20."""
_GEOMETRY = ("PORV", "DEPTH", "TRANX", "TRANY", "TRANZ")
_REGIONS = {1: "SATNUM", 2: "PVTNUM"}
"""By the item of TABDIMS that counts them."""
_SATURATIONS = {"water": "SWAT", "gas": "SGAS", "oil": "SOIL"}
_INERT = ("WORK", "MULTNUM", "FLUXNUM", "TEMPI")


@per_deck
def arrays_set(deck: Deck) -> dict[str, Keyword | Record]:
    """Each name that PROPS, REGIONS or SOLUTION gives, changes or imports, and where it is."""
    return {name: where for _, name, where in _settings(deck)}


def _settings(deck: Deck) -> Iterator[tuple[Keyword, str, Keyword | Record]]:
    for keyword in deck.keywords:
        if keyword.section not in ("PROPS", "REGIONS", "SOLUTION"):
            continue
        if keyword.name in ARRAY_OPERATIONS:
            item = 2 if keyword.name.startswith("COPY") else 1
            yield from ((keyword, r.word(item, ""), r) for r in keyword.records)
        elif keyword.name == "IMPORT" and keyword.target:
            yield from ((keyword, name, keyword) for name, _ in read_keywords(keyword.target.path))
        else:
            yield keyword, keyword.name, keyword


def check_array_edits(deck: Deck, omissions: Omissions) -> None:
    """An operation or IMPORT may set only what the engine would accept as a keyword."""
    for keyword, name, where in _settings(deck):
        if name != keyword.name and not name.startswith(_INERT):
            as_keywords = [
                replace(keyword, name=name, section=section)
                for section in ("GRID", "PROPS", "REGIONS", "SOLUTION")
            ]
            if not any(map(is_allowed, as_keywords)):
                subject = subject_of(as_keywords[0]).replace("this keyword", "this array")
                omissions.decline(where, f"{subject}: {name}")


def regions_of(reservoir: Reservoir, name: str) -> Ints:
    """Each active cell's, from 0."""
    given = reservoir.properties.get(name, np.ones(len(reservoir.properties["PORV"])))
    return np.maximum(given.astype(np.int64), 1) - 1


def has_thresholds(deck: Deck) -> bool:
    """Flow passes over THPRES unless EQLOPTS names it."""
    options = deck.last("EQLOPTS")
    named = options is not None and any(options.record.word(n) == "THPRES" for n in range(1, 5))
    return named and deck.has("THPRES")


def missing_arrays(deck: Deck, reservoir: Reservoir) -> dict[str, Keyword | Record]:
    """Those that the files lack, each with the place in the deck that calls for it."""
    runspec, given = deck.header("RUNSPEC"), arrays_set(deck)
    needed: dict[str, Keyword | Record] = dict.fromkeys([*_GEOMETRY, "PRESSURE"], runspec)
    for sizes in deck.find("TABDIMS"):
        needed |= {name: sizes for n, name in _REGIONS.items() if sizes.record.integer(n, 1) > 1}
    wanted = set(END_POINTS - {"SWATINIT"}) if scales_end_points(deck) else set()
    wanted |= {"ROCKNUM"} if deck.find("ROCKCOMP", "ROCKOPTS") else set()
    wanted |= {"EQLNUM"} if has_thresholds(deck) else set()
    needed |= {name: given[name] for name in sorted(wanted & given.keys())}
    callers = {"SWATINIT": "PPCW"} if deck.has("EQUIL") else {}
    callers |= {"THPRES": "THRESHPR"} if has_thresholds(deck) else {}
    needed |= {name: given[by] for by, name in callers.items() if by in given}
    if {"oil", "gas"} <= set(deck.phases):
        needed |= {n: k for by, n in (("DISGAS", "RS"), ("VAPOIL", "RV")) for k in deck.find(by)}
    present = {*reservoir.properties, *reservoir.initial_extras, *reservoir.initial}
    unknown = [_SATURATIONS[p] for p in _SATURATIONS if p in deck.phases]
    unknown = [name for name in unknown if name in reservoir.unwritten or not reservoir.initial]
    missing = {name: where for name, where in needed.items() if name not in present}
    for name, where in computed_end_points(deck).items():
        if name in wanted and name in reservoir.properties and not deck.has("FILLEPS"):
            missing |= {name: where} if reservoir.properties[name].min() < UNSET else {}
    missing |= dict.fromkeys(unknown[:-1], runspec)
    return missing | (
        {"TRANNNC": runspec} if np.isnan(reservoir.nnc.transmissibility).any() else {}
    )


def with_all_arrays(deck: Deck, reservoir: Reservoir, omissions: Omissions) -> Reservoir:
    """Refuses files that lack an array; or notes that, and estimates depths and faces."""
    missing = missing_arrays(deck, reservoir)
    if not missing:
        return reservoir
    if not omissions.tolerated:
        cause = (
            f"the built-in engine needs {', '.join(missing)} from the INIT and restart files;"
            " without the ones beside the deck, they are made anew"
        )
        raise UnsupportedError(cause, deck.path)
    for name, where in missing.items():
        omissions.note(where, f"estimated {name}, which the INIT and restart files lack")
    grid, properties = reservoir.grid, dict(reservoir.properties)
    if "DEPTH" in missing:
        properties["DEPTH"] = grid.centres(grid.active_cells)[:, 2]
    for axis, name in enumerate(_GEOMETRY[2:]):
        if name in missing:
            properties[name] = _transmissibility(reservoir, axis)
    nnc = replace(reservoir.nnc, transmissibility=np.nan_to_num(reservoir.nnc.transmissibility))
    return replace(reservoir, properties=properties, nnc=nnc)


def _transmissibility(reservoir: Reservoir, axis: int) -> Floats:
    """Two half cells in series, as if they met face to face."""
    grid, properties = reservoir.grid, reservoir.properties
    sizes = np.maximum(extents(cell_axes(grid.corners(grid.active_cells))), 1e-6)
    permeability = properties.get("PERM" + "XYZ"[axis], properties.get("PERMX", 100.0))
    net = properties.get("NTG", 1.0) if axis < 2 else 1.0
    half = np.zeros(grid.active.size)
    half[grid.active_cells] = 2 * permeability * net * sizes.prod(axis=1) / sizes[:, axis] ** 2
    beyond = np.roll(half.reshape(grid.dimensions[::-1]), -1, 2 - axis).ravel()
    in_series = half * beyond / np.maximum(half + beyond, 1e-30)
    return np.asarray(reservoir.units.darcy * in_series[grid.active_cells], float)
