"""Makes a grid from the arrays of an EGRID file, and refuses by name what we cannot model."""

import math
from collections.abc import Mapping
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray

from trustwell.arrays import Bools
from trustwell.errors import InputError, UnsupportedError
from trustwell.reservoir.grid import Grid, MapAxes
from trustwell.reservoir.units import UNITS, Units

Arrays = Mapping[str, NDArray[Any]]

_LENGTHS = {"M": UNITS["METRIC"], "F": UNITS["FIELD"], "C": UNITS["LAB"]}


def grid_dimensions(arrays: Arrays, path: Path) -> tuple[int, int, int]:
    head = arrays.get("GRIDHEAD", np.empty(0))
    if len(head) < 4 or head.dtype.kind != "i" or head[1:4].min() < 1:
        raise InputError("this is no EGRID file: it has no valid GRIDHEAD", path)
    unsupported = {
        "local grid refinements (CARFIN, RADFIN)": "LGR" in arrays,
        "dual porosity (DUALPORO, DUALPERM)": _flag(arrays.get("FILEHEAD"), 5) > 0,
        "coarsened cells (COARSEN)": "CORSNUM" in arrays and bool(arrays["CORSNUM"].any()),
        "radial coordinates (RADIAL)": _flag(head, 26) > 0,
        "several sets of pillars (NUMRES)": _flag(head, 24) > 1,
        "unstructured cells": head[0] > 1,
    }
    for feature, present in unsupported.items():
        if present:
            raise UnsupportedError(f"Trustwell cannot place wells in a grid with {feature}", path)
    nx, ny, nz = head[1:4].tolist()
    return nx, ny, nz


def make_grid(arrays: Arrays, path: Path, units: Units, active: Bools) -> Grid:
    nx, ny, nz = dimensions = grid_dimensions(arrays, path)
    coord = numbers(arrays, "COORD", 6 * (nx + 1) * (ny + 1), path)
    zcorn = numbers(arrays, "ZCORN", 8 * nx * ny * nz, path)
    written_in = _length_unit(arrays.get("GRIDUNIT"), units)
    scale = written_in.metres / units.metres
    if scale != 1:
        coord, zcorn = coord.astype(float) * scale, zcorn.astype(float) * scale
    faces = zcorn.reshape(nz, 2, ny, 2, nx, 2)
    alive = active.reshape(nz, ny, 1, nx, 1)
    if not any(((faces[k, 0] != faces[k, 1]) & alive[k]).any() for k in range(nz)):
        raise InputError("the grid has no active cell with any volume", path)
    return Grid(dimensions, coord, zcorn, active, map_axes_in(arrays, path, units, written_in))


def numbers(arrays: Arrays, name: str, count: int, path: Path) -> NDArray[Any]:
    """An array that must be there, with so many finite numbers."""
    if name not in arrays:
        raise InputError(f"the file has no {name}", path)
    values = arrays[name]
    if len(values) != count:
        raise InputError(f"{name} has {len(values)} values where the grid needs {count}", path)
    if values.dtype.kind not in "if" or not np.isfinite(values).all():
        raise InputError(f"{name} has values that are not finite numbers", path)
    return values


def _flag(head: NDArray[Any] | None, position: int) -> int:
    known = head is not None and head.dtype.kind == "i" and len(head) > position
    return int(head[position]) if head is not None and known else 0


def _length_unit(words: NDArray[Any] | None, default: Units) -> Units:
    """METRES, FEET or CM."""
    word = "" if words is None or not len(words) else str(words[0])
    return _LENGTHS.get(word[:1].upper(), default)


def map_axes_in(arrays: Arrays, path: Path, units: Units, written_in: Units) -> MapAxes | None:
    """For a grid whose x and y are in `units`, and whose EGRID file has them in `written_in`.

    As in resdata, a place is the origin plus the file's x and y along the axes, whatever MAPUNITS
    says. A grid that GRIDUNIT puts on the MAP is there as it was given.
    """
    given_in = _length_unit(arrays.get("GRIDUNIT"), units)
    if "MAP" in [str(word).strip().upper() for word in arrays.get("GRIDUNIT", [])]:
        axes = np.eye(2) * units.metres / given_in.metres
        return None if given_in == units else MapAxes(np.zeros(2), axes, given_in.length)
    if "MAPAXES" not in arrays:
        return None
    on_y, origin, on_x = numbers(arrays, "MAPAXES", 6, path).astype(float).reshape(3, 2)
    axes = np.array([on_x - origin, on_y - origin])
    # Some programs write six zeros for "no map".
    if math.isclose(np.linalg.det(axes), 0.0):
        return None
    axes *= units.metres / written_in.metres / np.linalg.norm(axes, axis=1, keepdims=True)
    stated = _length_unit(arrays.get("MAPUNITS"), written_in)
    return MapAxes(origin, axes, written_in.length, stated.length * (stated != written_in))
