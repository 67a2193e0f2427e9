"""Local moving under the degree-corrected planted partition model.

The count from i to j is Poisson, with mean ``ω · null_out[i] · null_in[j]``. The rate ω is ω_in
within a community and ω_out between two. Given the rates, the likelihood is directed modularity
at some resolution (Newman [1]_). Up to a constant, the log-probability that node i is in
community k is

    log(ω_in / ω_out) · (count between i and k, both ways)
    − (ω_in − ω_out) · (the same count, as the null model expects it)
    + log(size of k, without i).

The last term is a prior on the sizes, which is our addition: it absorbs very small communities.
Nodes are visited from a queue, as in Leiden's fast local moving [2]_.

References
----------
.. [1] M. E. J. Newman, "Equivalence between modularity optimization and maximum likelihood
   methods for community detection", Phys. Rev. E 94, 052315 (2016).
.. [2] V. A. Traag, L. Waltman and N. J. van Eck, "From Louvain to Leiden: guaranteeing
   well-connected communities", Sci. Rep. 9, 5233 (2019).
"""

import math
from typing import NamedTuple

import numpy as np

from .._network.csr import CSR
from .._partitions.graph_kernels import split_disconnected
from .._partitions.labels import indicator_matrix, renumber, visiting_order
from .._runtime import cancellation
from .._runtime.arrays import Floats, Ints, Unsigned, sum_by
from .._runtime.compiled import kernel
from .block_state import BlockState

_FITS = 2  # of the rates, each followed by local moving: a trade of time against accuracy
_MAX_VISITS = 4  # for each node, on average: later ones gain next to nothing
_MIN_GAIN = 1e-9  # nats: less is rounding error, and counts as a tie


class _PlantedPartition(NamedTuple):
    """The model with its rates fitted, as the kernel reads it."""

    edges: CSR  # A + Aᵀ
    null_out: Floats  # (n,)
    null_in: Floats  # (n,)
    edge_gain: float  # log(ω_in / ω_out)
    null_cost: float  # ω_in − ω_out
    stay_bonus: Floats  # (n,) nats that a node gains by being in the community where it started


class _BlockSums(NamedTuple):
    """The sums by community, each (B,), which are kept up as nodes move."""

    null_out: Floats
    null_in: Floats
    sizes: Ints


def refine_planted(state: BlockState, rng: np.random.Generator) -> BlockState:
    """Fit the rates and move the nodes, in turn. Each community is left connected."""
    graph = state.graph
    for _ in range(_FITS):
        labels = move_nodes_planted(state, rng)
        state = BlockState(graph, renumber(labels))
    return BlockState(graph, split_disconnected(graph.undirected, state.labels))


def move_nodes_planted(
    state: BlockState,
    rng: np.random.Generator,
    stay_bonus: Floats | None = None,
    max_visits: int = _MAX_VISITS,
) -> Ints:
    """Move each node to its most probable community, under the rates fitted to ``state``.

    A node leaves its own only for a gain of more than its ``stay_bonus`` (n,), in nats. Nodes
    are visited up to ``max_visits`` times each, on average. Returns labels (n,). They keep their
    numbers, so some may go out of use.
    """
    cancellation.check()
    graph = state.graph
    if stay_bonus is None:
        stay_bonus = np.zeros(graph.n_nodes)
    edge_gain, null_cost = _score_coefficients(state)
    model = _PlantedPartition(
        graph.undirected.unsigned(), graph.null_out, graph.null_in, edge_gain, null_cost, stay_bonus
    )
    labels = state.labels.astype(np.uint32)
    sums = _BlockSums(state.null_out.copy(), state.null_in.copy(), np.bincount(state.labels))
    queue = visiting_order(graph.n_nodes, rng).astype(np.uint32)
    _move_nodes(model, labels, sums, queue, max_visits)
    return labels.astype(np.int64)


def own_community_probability(state: BlockState) -> Floats:
    """The probability of each node's own community, given those of all other nodes.

    The alternatives are the communities that the node has an edge with. Returns shape (n,).
    """
    graph = state.graph
    labels = state.labels
    edge_gain, null_cost = _score_coefficients(state)

    # List the pairs of a node and a community. The tiny term adds each node's own.
    membership = indicator_matrix(labels).T  # (n, B)
    pairs = ((graph.adjacency + graph.adjacency.T) @ membership + 1e-300 * membership).tocoo()
    node = pairs.row
    block = pairs.col
    is_own = labels[node] == block

    # Score each pair, with the node taken out of its own community.
    null_out = graph.null_out[node]
    null_in = graph.null_in[node]
    expected = null_out * state.null_in[block] + null_in * state.null_out[block]
    expected -= np.where(is_own, 2 * null_out * null_in, 0.0)
    sizes = np.bincount(labels)[block]
    other_members = np.where(is_own, sizes - 1, sizes)
    scores = edge_gain * pairs.data - null_cost * expected
    scores += np.log(np.maximum(other_members, 0.1))

    # Take the softmax over each node's pairs, at its own community.
    own_score = sum_by(node, np.where(is_own, scores, 0.0))
    odds = np.exp(np.minimum(scores - own_score[node], 100))
    return 1 / sum_by(node, odds)


def fit_rates(state: BlockState) -> tuple[float, float]:
    """ω_in and ω_out: the observed count over the expected, with one pseudo-edge in each."""
    total = state.graph.total_weight
    internal = state.internal_weight.sum()
    # More than the total is expected only if known labels have joined components.
    expected = min(state.expected_internal.sum(), total)
    rate_in = (internal + 1) / (expected + 1)
    rate_out = (total - internal + 1) / (total - expected + 1)
    return rate_in, rate_out


def _score_coefficients(state: BlockState) -> tuple[float, float]:
    """``log(ω_in / ω_out)`` and ``ω_in − ω_out``, both positive, for each copy of an edge."""
    rate_in, rate_out = fit_rates(state)
    rate_out = min(rate_out, rate_in * (1 - 1e-6))
    copies = state.graph.edge_copies
    return math.log(rate_in / rate_out) / copies, (rate_in - rate_out) / copies


@kernel
def _move_nodes(
    model: _PlantedPartition, labels: Unsigned, sums: _BlockSums, queue: Unsigned, max_visits: int
) -> None:
    """Visit each node of the ``queue`` (n,), and again if a neighbour moves. All is in place."""
    (indptr, neighbours, weights), null_out, null_in, edge_gain, null_cost, stay_bonus = model
    block_out, block_in, sizes = sums
    n = labels.size
    start = labels.copy()
    log_sizes = np.zeros(sizes.size)
    for k in range(sizes.size):
        log_sizes[k] = math.log(sizes[k] + 1e-100)

    is_queued = np.ones(n, np.bool_)
    n_queued = n
    head = 0  # of the queue, which is a ring buffer
    weight_to = np.zeros(sizes.size)
    candidates = np.zeros(sizes.size + 1, np.uint32)
    for visit in range(max_visits * n):
        if n_queued == 0:
            break
        i = queue[head]
        is_queued[i] = False
        n_queued -= 1
        head = head + 1 if head + 1 < n else 0

        # List the communities of its neighbours. Each is written, and is only kept if it is new.
        n_candidates = np.uint64(0)
        for e in range(indptr[i], indptr[i + 1]):
            k = labels[neighbours[e]]
            candidates[n_candidates] = k
            n_candidates += np.uint64(weight_to[k] == 0)
            weight_to[k] += weights[e]
        own = labels[i]
        if n_candidates == 1 and candidates[0] == own:
            weight_to[own] = 0.0
            continue

        # Score its own community without it, and then the others. Its own wins ties.
        own_in = block_in[own] - null_in[i]
        own_out = block_out[own] - null_out[i]
        own_log_size = math.log(sizes[own] - 1 + 1e-100)
        expected = null_out[i] * own_in + null_in[i] * own_out
        best_score = edge_gain * weight_to[own] - null_cost * expected + own_log_size
        if own == start[i]:
            best_score += stay_bonus[i]
        best = own
        for place in range(n_candidates):
            k = candidates[place]
            expected = null_out[i] * block_in[k] + null_in[i] * block_out[k]
            score = edge_gain * weight_to[k] - null_cost * expected + log_sizes[k]
            weight_to[k] = 0.0
            if k == start[i]:
                score += stay_bonus[i]
            if score > best_score + _MIN_GAIN and k != own:
                best = k
                best_score = score
        if best == own:
            continue

        # Move it.
        labels[i] = best
        block_out[own] = own_out
        block_in[own] = own_in
        sizes[own] -= 1
        log_sizes[own] = own_log_size
        block_out[best] += null_out[i]
        block_in[best] += null_in[i]
        sizes[best] += 1
        log_sizes[best] = math.log(sizes[best])

        # Its neighbours elsewhere may follow, if they can still get a visit.
        if visit + n_queued >= max_visits * n:
            continue
        for e in range(indptr[i], indptr[i + 1]):
            j = neighbours[e]
            if labels[j] != best and not is_queued[j]:
                tail = head + n_queued
                queue[tail if tail < n else tail - n] = j
                is_queued[j] = True
                n_queued += 1
