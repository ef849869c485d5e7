"""Pairwise aggregation of a weighted graph (Notay, ETNA 37, 2010)."""

from trustwell.arrays import Floats, Ints
from trustwell.engine.jit import entry

_STRONG = 0.25


@entry
def pair_up(rows: Ints, neighbours: Ints, weights: Floats, group: Ints) -> int:
    """Number the groups in `group`, which starts at −1, and return how many there are.

    Node i pairs with its strongest free neighbour j if

        w_ij ≥ ¼ max_k w_ik

    and otherwise joins its strongest neighbour's group. Nodes without neighbours share one
    group, so the graph always halves. The graph is in compressed rows: `rows` (nodes + 1,),
    `neighbours` and `weights` (2 × edges,); `group` is (nodes,).
    """
    count, loners = 0, -1
    for node in range(len(group)):
        if group[node] >= 0:
            continue
        strongest, most, free, most_free = -1, 0.0, -1, 0.0
        for edge in range(rows[node], rows[node + 1]):
            other = neighbours[edge]
            if weights[edge] > most:
                strongest, most = other, weights[edge]
            if group[other] < 0 and weights[edge] > most_free:
                free, most_free = other, weights[edge]
        if strongest < 0:
            if loners < 0:
                loners = count
                count += 1
            group[node] = loners
        elif most_free >= _STRONG * most:
            group[node] = group[free] = count
            count += 1
        else:
            group[node] = group[strongest]
    return count
