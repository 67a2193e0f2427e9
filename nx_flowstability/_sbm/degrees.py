"""How much a node's degrees say about its community, judged by how they scatter within each.

In the paper's block model they say a lot: a source sends, a sink receives, a core does both.
Where hubs and lurkers share a community they say nothing, and trusting them would split it.
Both estimates are by the method of moments, on degrees that include the edges known to be lost.
"""

import numpy as np

from .._runtime.arrays import Floats, Ints
from .count_graph import CountGraph

_HEAVY_TAILED = 4.0  # the gamma shape at which expected degrees scatter by half their mean


def share_trust(counts: CountGraph, labels: Ints) -> Floats:
    """For each node ``1 / (1 + ρ·(degree − 1))``: a beta-binomial's share of independent edges.

    ρ is the correlation between the directions of two edges of one node, given its community.
    """
    out, degree = counts.whole_degrees
    o, d, own = out[counts.linked], degree[counts.linked], labels[counts.linked]
    rest = np.bincount(own, d)[own] - d
    share = (np.bincount(own, o)[own] - o + 0.5) / (rest + 1)
    variance = share * (1 - share)
    excess = ((o - d * share) ** 2 / d - variance)[rest > 0].sum()
    room = (variance * np.maximum(d - 1, 0))[rest > 0].sum()
    rho = np.clip(excess / max(room, 1e-9), 0, 1)
    return 1 / (1 + rho * np.maximum(degree - 1, 0))


def degree_shape(counts: CountGraph, labels: Ints) -> float:
    """The negative-binomial shape of the degrees within communities, less 4 and at least 0.

    It is large if they are Poisson. At 0 the size of a node's degree is not used at all.
    """
    d, own = counts.whole_degrees[1][counts.linked], labels[counts.linked]
    size = np.bincount(own)[own]
    mean = np.bincount(own, d)[own] / size
    d, mean, size = d[size > 1], mean[size > 1], size[size > 1]
    if d.size == 0:
        return 0.0
    excess = ((d - mean) ** 2 * size / (size - 1) - mean).sum() / (mean**2).sum()
    return float(max(1 / max(excess, 1e-3) - _HEAVY_TAILED, 0.0))
