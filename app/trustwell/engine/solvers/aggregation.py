"""Pairwise aggregation of a weighted graph, by quality (Napov and Notay, SISC 34, 2012)."""

from trustwell.arrays import Floats, Ints
from trustwell.engine.jit import entry

_DOMINANT = 0.4


@entry
def pair_up(
    rows: Ints, neighbours: Ints, weights: Floats, diagonal: Floats, least: float, group: Ints
) -> None:
    """Number the groups in `group`, which starts at −1.

    Node i pairs with the free neighbour j that has the highest

        q = w_ij (1 / d_i + 1 / d_j)

    if that is over `least`; d is the sum of weights that the smoother sees. Failing that, it joins
    a neighbour that holds much of its d, or stays alone. Nodes without neighbours share one group.
    The graph is in compressed rows: `rows` (nodes + 1,), `neighbours` and `weights` (2 × edges,);
    `diagonal` and `group` are (nodes,).
    """
    count, loners = 0, -1
    for node in range(len(group)):
        if group[node] >= 0:
            continue
        free, best, taken, most = -1, least, -1, _DOMINANT * diagonal[node]
        for edge in range(rows[node], rows[node + 1]):
            other = neighbours[edge]
            quality = weights[edge] * (1.0 / diagonal[node] + 1.0 / diagonal[other])
            if group[other] < 0 and quality > best:
                free, best = other, quality
            elif group[other] >= 0 and weights[edge] > most:
                taken, most = other, weights[edge]
        if rows[node] == rows[node + 1]:
            taken, loners = loners, node
        if free < 0 and taken >= 0:
            group[node] = group[taken]
            continue
        group[node] = group[max(free, node)] = count
        count += 1
