"""The description length of a network under a directed, degree-corrected block model."""

import math
from typing import Any

import numpy as np
from scipy.special import gammaln

from .._partitions.labels import indicator
from .._runtime.arrays import Ints
from .counts import Counts


def description_length(counts: Counts, labels: Ints) -> float:
    """In nats: microcanonical, with flat priors, less the terms that no partition changes.

    Nodes without edges are left out. A symmetric network holds each edge twice, and is charged
    for one of them.
    """
    linked = counts.linked
    if not linked.any():
        return 0.0
    blocks = np.full(labels.size, -1)
    blocks[linked] = np.unique(labels[linked], return_inverse=True)[1]
    G = indicator(blocks)
    between = G @ counts.edges @ G.T.tocsr()
    sizes, n = G.sum(axis=1), np.count_nonzero(linked)
    totals = between.sum(axis=1), between.sum(axis=0)

    partition = (
        _log_factorial(n) - _log_factorial(sizes) + _log_multisets(sizes.size, n - sizes.size)
    )
    block_counts = _block_counts(sizes.size, between.diagonal().sum(), between.sum())
    degrees = sum(_log_multisets(sizes, total) for total in totals)
    edges = sum(map(_log_factorial, totals)) - _log_factorial(between.data)
    return partition + (block_counts + degrees + edges) / (2 if counts.is_symmetric else 1)


def _block_counts(blocks: int, within: float, total: float) -> float:
    """The shorter of two flat codes: all pairs of blocks alike, or the diagonal on its own.

    The first alone charges so much for many blocks that it merges the cliques of a ring.
    """
    if blocks == 1:
        return 0.0
    apart = _log_multisets(blocks, within) + _log_multisets(blocks**2 - blocks, total - within)
    return math.log(2) + min(_log_multisets(blocks**2, total), math.log(total + 1) + apart)


def _log_factorial(values: Any) -> float:
    """Summed in order of size, so that the numbering of the blocks cannot break a tie."""
    return float(np.sort(gammaln(np.atleast_1d(values) + 1.0)).sum())


def _log_multisets(bins: Any, items: Any) -> float:
    """The log of the number of ways to put ``items`` in ``bins``."""
    return _log_factorial(bins + items - 1) - _log_factorial(bins - 1) - _log_factorial(items)
