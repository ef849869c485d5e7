"""From a well's path to its connections, by Peaceman's formula and the projection method.

The path's piece in a cell is split along the cell's own axes into Lx, Ly and Lz. Then

    Tx = C · 2π · √(ky·kz) · Lx / (ln(r0x / rw) + skin)
    r0x = 0.28 · √(dz²·ky + dy²·kz) / (√ky + √kz)

with Ty and Tz alike, and the factor is √(Tx² + Ty² + Tz²). Net-to-gross scales both Lz and dz,
as it does in Flow.
"""

from dataclasses import dataclass

import numpy as np

from trustwell.arrays import Bools, Floats, Ints
from trustwell.errors import InputError
from trustwell.reservoir.hexahedra import cell_axes, extents, in_basis
from trustwell.reservoir.model import Reservoir
from trustwell.reservoir.paths import PathPoints, polyline

LEAST_RESISTANCE = 0.1
"""Floor under ln(r0 / rw) + skin, which reaches zero where the bore is as wide as the cell."""

_FIRST, _SECOND = np.array([1, 2, 0]), np.array([2, 0, 1])


@dataclass(frozen=True, eq=False)
class Connections:
    """One for each cell that can flow, in the order that the path first enters them."""

    cells: Ints
    ijk: Ints
    factor: Floats
    kh: Floats
    length: Floats
    direction: Ints
    """The cell's axis, 0 to 2, along which the path runs farthest."""
    depth: Floats
    """Of the cell's centre."""
    capped: Bools
    """Where Peaceman's formula breaks down, and LEAST_RESISTANCE set the factor."""

    def __len__(self) -> int:
        return len(self.cells)


NO_CONNECTIONS = Connections(
    np.zeros(0, np.int64),
    np.zeros((0, 3), np.int64),
    np.zeros(0),
    np.zeros(0),
    np.zeros(0),
    np.zeros(0, np.int64),
    np.zeros(0),
    np.zeros(0, bool),
)


def connect(
    reservoir: Reservoir, path: PathPoints, radius: float, skin: float = 0.0
) -> Connections:
    points = polyline(reservoir.grid, path)
    pieces = reservoir.grid.trace_path(points)
    steps = (pieces.leave - pieces.enter)[:, None] * np.diff(points, axis=0)[pieces.lines]
    return connect_pieces(reservoir, pieces.cells, steps, radius, skin)


def connect_pieces(
    reservoir: Reservoir, crossed: Ints, steps: Floats, radius: float, skin: float = 0.0
) -> Connections:
    """From the open pieces of a hole, in order: their cells, and their vectors (n, 3)."""
    if not radius > 0:
        raise InputError(f"a well's radius must be positive, not {radius}")
    grid = reservoir.grid
    cells, entered, owner = np.unique(crossed, return_index=True, return_inverse=True)

    corners = grid.corners(cells)
    axes = cell_axes(corners)
    shares = np.zeros((len(cells), 3))
    np.add.at(shares, owner, np.abs(in_basis(axes[owner], steps)))
    lengths = np.bincount(owner, np.linalg.norm(steps, axis=1), len(cells)).astype(float)

    sizes = extents(axes)
    direction = (shares * sizes).argmax(axis=1)
    permeability, net_to_gross = _rock(reservoir, grid.active_index[cells])
    sizes[:, 2] *= net_to_gross
    kh = np.sqrt(permeability[:, _FIRST] * permeability[:, _SECOND]) * shares * sizes
    resistance = _log_radius_ratio(permeability, sizes, radius) + skin
    parts = 2 * np.pi * reservoir.units.darcy * kh / np.maximum(resistance, LEAST_RESISTANCE)
    factor = np.linalg.norm(parts, axis=1)
    capped = ((resistance < LEAST_RESISTANCE) & (parts > 1e-6 * factor[:, None])).any(axis=1)

    # A deck reads a factor of zero as "compute it yourself", so such cells are left out.
    order = entered.argsort()
    order = order[factor[order] > 0]
    return Connections(
        cells=cells[order],
        ijk=grid.ijk(cells[order]),
        factor=factor[order],
        kh=np.linalg.norm(kh[order], axis=1),
        length=lengths[order],
        direction=direction[order],
        depth=corners[order, :, 2].sum(axis=1) / 8,
        capped=capped[order],
    )


def _rock(reservoir: Reservoir, positions: Ints) -> tuple[Floats, Floats | float]:
    """Permeabilities (n, 3) and net-to-gross."""
    properties = reservoir.properties
    names = ("PERMX", "PERMY", "PERMZ")
    if missing := [name for name in names if name not in properties]:
        raise InputError(f"the INIT file lacks {', '.join(missing)}, which connections need")
    permeability = np.array([properties[name][positions] for name in names], dtype=float).T
    net_to_gross = properties["NTG"][positions] if "NTG" in properties else 1.0
    return np.maximum(permeability, 0.0), net_to_gross


def _log_radius_ratio(permeability: Floats, sizes: Floats, radius: float) -> Floats:
    """ln(r0 / rw) for each axis, in a form that survives a permeability of zero."""
    first, second = permeability[:, _FIRST], permeability[:, _SECOND]
    spread = np.sqrt(sizes[:, _SECOND] ** 2 * first + sizes[:, _FIRST] ** 2 * second)
    equivalent = 0.28 * spread / np.maximum(np.sqrt(first) + np.sqrt(second), 1e-300)
    return np.asarray(np.log(np.maximum(equivalent / radius, 1e-300)))
