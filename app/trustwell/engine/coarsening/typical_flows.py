"""Single-phase flows through the deck's cells, to which merged transmissibilities are fitted."""

import numpy as np

from trustwell.arrays import Bools, Floats, Ints
from trustwell.engine.solvers.hierarchy import (
    Graph,
    banded_numbers,
    coarsen,
    renumbered,
    with_wells,
)
from trustwell.engine.solvers.multigrid import solve

_WAVES = ((1, 0), (0, 1), (1, 1), (1, -1), (2, 0), (0, 2), (3, 2), (2, -3))
"""Half waves across the oil, along i and j."""


def typical_pressures(faces: Graph, ijk: Ints, volume: Floats, has_oil: Bools) -> Floats:
    """(cells, flows), each the solution of

        Σⱼ Tᵢⱼ (pᵢ − pⱼ) + σ Vᵢ pᵢ = qᵢ

    with q drawn from all of the oil, or moved from one part of it to another. σ lets a pressure
    drop reach about across the grid. Each flow is scaled to the same loss by friction.
    """
    has_oil = has_oil if has_oil.any() else ~has_oil
    number = banded_numbers(faces)
    graph, none = renumbered(faces, number)[0], np.empty(0, np.int64)
    equations, skyline = with_wells(coarsen(graph), np.zeros(1, np.int64), none)
    sideways = faces.weight[ijk[2, faces.first] == ijk[2, faces.second]].sum() or faces.weight.sum()
    storage = sideways / volume.sum() / (ijk[:2].max() + 1) ** 2 * 2
    equations.weight[: len(graph.weight)] = graph.weight
    equations.storage[number] = max(storage, 1e-30) * volume
    low, high = (bound(ijk[:2, has_oil], axis=1, keepdims=True) for bound in (np.min, np.max))
    place = np.pi * (ijk[:2] - low + 0.5) / (high - low + 1)
    pressures = []
    for wave in ((0, 0), *_WAVES):
        source = volume * has_oil * np.cos(wave @ place)
        equations.right[number] = source
        solve(equations, skyline, 1e-3 * float(abs(source).sum()))
        pressure = equations.solution[number]
        loss = float(faces.weight @ (pressure[faces.first] - pressure[faces.second]) ** 2)
        # A source that is even, or nil across a single row of cells, leaves only rounding errors.
        flows = loss > 1e-6 * (source @ pressure) and abs(source).sum() > 1e-6 * (volume @ has_oil)
        pressures.append(pressure / np.sqrt(loss) if flows else np.zeros_like(pressure))
    return np.column_stack(pressures)
