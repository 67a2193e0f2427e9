"""The description length of a network under the directed, degree-corrected microcanonical SBM.

It is minus the log of the joint probability of network and partition, in nats, and the best
partition has the shortest. The model and its flat priors are those of Peixoto [1]_. With
``((b, m)) = C(b + m − 1, m)`` ways to put m items in b bins, its four terms are:

    partition     log N! − Σ_k log n_k! + log C(N − 1, B − 1)
    block counts  log ((B², m))
    degrees       Σ_k log ((n_k, E_k·)) + log ((n_k, E_·k))
    edges         Σ_k log E_k·! + log E_·k! − Σ_kl log E_kl!

N nodes lie in B blocks of sizes n_k, ``E_kl`` is the count from block k to l, a dot stands for a
sum, and m is the whole count. Terms that no partition changes are left out, as are nodes without
edges. The second code for the block counts, in ``_block_counts_length``, is ours.

References
----------
.. [1] T. P. Peixoto, "Nonparametric Bayesian inference of the microcanonical stochastic block
   model", Phys. Rev. E 95, 012317 (2017).
"""

import math

import numpy as np
from scipy.special import gammaln

from .._partitions.labels import renumber
from .._runtime.arrays import Floats, Ints, sum_by
from .block_state import BlockState
from .count_graph import CountGraph


def description_length(graph: CountGraph, labels: Ints) -> float:
    """The length for the whole network, given ``labels`` of shape (n,)."""
    if not graph.has_edges.any():
        return 0.0
    state = BlockState(graph, renumber(labels))  # so that equal partitions give equal bits
    one_part = np.zeros(state.n_blocks, dtype=np.int64)
    return float(description_length_by_part(state, one_part)[0])


def description_length_by_part(state: BlockState, part: Ints) -> Floats:
    """The length of each part of a network on its own, given each block's ``part`` (B,).

    No edge may join two parts.
    """
    is_occupied = state.sizes > 0
    sizes = np.maximum(state.sizes, 1)

    def sum_by_part(block_values: Floats) -> Floats:
        return sum_by(part, np.where(is_occupied, block_values, 0.0))

    n_nodes = np.maximum(sum_by_part(sizes), 1)
    n_blocks = np.maximum(sum_by_part(np.ones(state.n_blocks)), 1)
    internal_weight = sum_by_part(state.internal_weight)
    total_weight = sum_by_part(state.out_strength)

    partition = _log_factorial(n_nodes) - sum_by_part(_log_factorial(sizes))
    partition += _log_multisets(n_blocks, n_nodes - n_blocks)

    block_counts = _block_counts_length(n_blocks, internal_weight, total_weight)

    out_degrees = _log_multisets(sizes, state.out_strength)
    in_degrees = _log_multisets(sizes, state.in_strength)
    degrees = sum_by_part(out_degrees + in_degrees)

    edges = sum_by_part(_log_factorial(state.out_strength) + _log_factorial(state.in_strength))
    edges -= sum_by(part[state.entry_rows], _log_factorial(state.block_counts.data), edges.size)

    return partition + (block_counts + degrees + edges) / state.graph.edge_copies


def _block_counts_length(n_blocks: Floats, internal: Floats, total: Floats) -> Floats:
    """The shorter of two flat codes for ``E``, and one bit to say which. All are by part.

    The first treats all pairs of blocks alike. It charges so much for many blocks that it merges
    the cliques of a ring. The second gives the ``internal`` weight, and then the diagonal and
    the rest apart.
    """
    all_alike = _log_multisets(n_blocks**2, total)

    n_off_diagonal = np.maximum(n_blocks**2 - n_blocks, 1)
    off_diagonal = _log_multisets(n_off_diagonal, total - internal)
    diagonal_apart = np.log(total + 1) + _log_multisets(n_blocks, internal) + off_diagonal

    length = math.log(2) + np.minimum(all_alike, diagonal_apart)
    return np.where(n_blocks > 1, length, 0.0)


def _log_factorial(values: Floats) -> Floats:
    return gammaln(values + 1.0)


def _log_multisets(bins: Floats, items: Floats) -> Floats:
    """``log ((bins, items))``: of the number of ways to put ``items`` in ``bins``."""
    return gammaln(bins + items) - gammaln(bins) - _log_factorial(items)
