"""The direct and the multigrid pressure solver against SciPy's."""

import numpy as np
import pytest
from scipy.sparse import csc_array, diags_array
from scipy.sparse.linalg import spsolve

from trustwell.engine.solvers.hierarchy import (
    Graph,
    banded_numbers,
    coarsen,
    renumbered,
    with_wells,
)
from trustwell.engine.solvers.multigrid import solve


def rough_box(shape, random):
    """Weights span four decades, and one face in twenty is sealed."""
    index = np.arange(np.prod(shape)).reshape(shape)
    first, second = (
        np.concatenate([np.delete(index, end, axis).ravel() for axis in range(3)])
        for end in (-1, 0)
    )
    kept = random.random(len(first)) > 0.05
    graph = Graph(index.size, first[kept], second[kept], 10 ** random.uniform(-2, 2, kept.sum()))
    return renumbered(graph, banded_numbers(graph))[0]


@pytest.mark.parametrize(
    ("shape", "is_direct"),
    [((2, 1, 1), True), ((13, 1, 7), True), ((50, 40, 1), True), ((24, 22, 14), False)],
)
def test_the_solution_is_scipys(shape, is_direct):
    random = np.random.default_rng(1)
    graph = rough_box(shape, random)
    levels, cells = coarsen(graph), random.integers(graph.size, size=5)
    assert (len(levels) == 1) == is_direct
    starts, size = np.array([0, 2, 5]), graph.size + 2
    equations, skyline = with_wells(levels, starts, cells)

    weight = np.concatenate([graph.weight, random.uniform(1, 50, 5)])
    weight = weight.astype(equations.weight.dtype).astype(float)
    storage = np.concatenate([random.uniform(1e-4, 1e-3, graph.size), [0, 0]])
    right = random.normal(size=size)
    equations.weight[: len(weight)], equations.storage[:size] = weight, storage
    equations.right[:size] = right
    assert 0 < solve(equations, skyline, 1e-8) < 150

    wells = graph.size + np.repeat([0, 1], np.diff(starts))
    ends = np.concatenate([graph.first, cells]), np.concatenate([graph.second, wells])
    links = csc_array((weight, ends), shape=(size, size))
    links = links + links.T
    expected = spsolve(csc_array(diags_array(links.sum(0) + storage) - links), right)
    assert equations.solution == pytest.approx(expected, abs=1e-6 * abs(expected).max())
