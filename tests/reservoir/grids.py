"""Grids made for tests, and their files."""

import numpy as np
import resfo

from trustwell.reservoir.grid import Grid
from trustwell.reservoir.model import Reservoir
from trustwell.reservoir.units import UNITS

CELL = np.array([40.0, 30.0, 5.0])
TOP = 1000.0


def corner_point(shape, seed=0, *, warp=0.0, slope=0.0, throw=0.0, pinch=False, turn=0.0, hand=1):
    """COORD and ZCORN. `warp` moves nodes, `slope` tilts each pillar, `throw` faults columns."""
    nx, ny, nz = shape
    random = np.random.default_rng(seed)
    plan = np.stack(np.meshgrid(np.arange(nx + 1.0), np.arange(ny + 1.0)), axis=-1)
    plan = (plan + warp * random.uniform(-0.2, 0.2, plan.shape)) * CELL[:2] * (1, hand)
    plan = plan @ np.array([[np.cos(turn), np.sin(turn)], [-np.sin(turn), np.cos(turn)]])
    lean = slope * (0.5 + random.uniform(-0.25, 0.25, plan.shape))
    height = nz * CELL[2]
    level = np.ones((ny + 1, nx + 1, 1))
    coord = np.concatenate([plan, TOP * level, plan + lean * height, (TOP + height) * level], -1)
    thickness = CELL[2] * (1 + warp * random.uniform(-0.5, 0.5, (nz + 1, ny + 1, nx + 1)))
    if pinch:
        thickness[2:-1] *= random.random(thickness[2:-1].shape) < 0.5
    nodes = TOP - CELL[2] + thickness.cumsum(axis=0)
    zcorn = nodes.repeat(2, 0).repeat(2, 1).repeat(2, 2)[1:-1, 1:-1, 1:-1]
    return coord, zcorn + throw * random.integers(0, 3, (ny, nx)).repeat(2, 0).repeat(2, 1) / 2


def make_grid(shape, seed=0, active=None, **distortion):
    return Grid(shape, *corner_point(shape, seed, **distortion), active)


def make_reservoir(grid, units="METRIC", **properties):
    values = {"PERMX": 100.0, "PERMY": 100.0, "PERMZ": 10.0, "PORV": 1.0, **properties}
    arrays = {name: np.broadcast_to(value, grid.active.sum()) for name, value in values.items()}
    return Reservoir(grid, UNITS[units], ("oil", "water"), arrays)


def header(size, entries):
    values = np.zeros(size, np.int32)
    values[list(entries)] = list(entries.values())
    return values


def write_arrays(path, arrays, formatted=False):
    """Writes with resfo, which shares no code with our reader. None leaves an array out."""
    kinds = {"f": np.float32, "i": np.int32, "b": bool, "U": "S8"}
    contents = []
    for name, values in arrays.items():
        if values is not None:
            values = np.ravel(values)
            if values.dtype.kind == "U":
                values = np.char.ljust(values, 8)
            contents.append((name.ljust(8), values.astype(kinds[values.dtype.kind])))
    resfo.write(path, contents, resfo.Format.FORMATTED if formatted else resfo.Format.UNFORMATTED)
    return path


def write_files(folder, shape=(3, 2, 2), egrid=None, init=None, **distortion):
    """An EGRID and an INIT file, with any of their arrays replaced."""
    nx, ny, nz = shape
    count = nx * ny * nz
    coord, zcorn = corner_point(shape, **distortion)
    geometry = {
        "FILEHEAD": header(100, {0: 3, 1: 2007}),
        "MAPUNITS": None,
        "MAPAXES": None,
        "GRIDUNIT": ["METRES", ""],
        "GRIDHEAD": header(100, {0: 1, 1: nx, 2: ny, 3: nz, 24: 1}),
        "COORD": coord,
        "ZCORN": zcorn,
        "ACTNUM": np.ones(count, int),
        "ENDGRID": np.empty(0, int),
    }
    properties = {
        "INTEHEAD": header(411, {2: 1, 8: nx, 9: ny, 10: nz, 11: count, 14: 3}),
        **dict.fromkeys(("PORV", "PORO", "PERMX", "PERMY", "PERMZ"), np.arange(1.0, count + 1)),
    }
    return (
        write_arrays(folder / "T.EGRID", geometry | (egrid or {})),
        write_arrays(folder / "T.INIT", properties | (init or {})),
    )
