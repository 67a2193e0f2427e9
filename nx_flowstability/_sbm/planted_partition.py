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
from .._partitions.labels import indicator_matrix, renumber
from .._runtime import cancellation
from .._runtime.arrays import Floats, Ints, sum_by
from .._runtime.compiled import kernel
from .block_state import BlockState
from .graph_kernels import split_disconnected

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


def refine_planted(state: BlockState, rng: np.random.Generator) -> BlockState:
    """Fit the rates and move the nodes, in turn. Each community is left connected."""
    graph = state.graph
    for _ in range(_FITS):
        labels = move_nodes_planted(state, rng)
        state = BlockState(graph, renumber(labels))
    return BlockState(graph, split_disconnected(graph.undirected, state.labels))


def move_nodes_planted(
    state: BlockState, rng: np.random.Generator, stay_bonus: Floats | None = None
) -> Ints:
    """Move each node to its most probable community, under the rates fitted to ``state``.

    A node leaves its own only for a gain of more than its ``stay_bonus`` (n,), in nats. Returns
    labels (n,). They keep their numbers, so some may go out of use.
    """
    cancellation.check()
    graph = state.graph
    if stay_bonus is None:
        stay_bonus = np.zeros(graph.n_nodes)
    edge_gain, null_cost = _score_coefficients(state)
    model = _PlantedPartition(
        graph.undirected, graph.null_out, graph.null_in, edge_gain, null_cost, stay_bonus
    )
    order = rng.permutation(graph.n_nodes)
    return _move_nodes(model, state.labels, state.n_blocks, order)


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
def _move_nodes(model: _PlantedPartition, start: Ints, n_blocks: int, order: Ints) -> Ints:
    """From the labels ``start``, visit each node in ``order``, and again if a neighbour moves."""
    n = start.size
    edges = model.edges
    labels = start.copy()

    # The sums by community, which are kept up as nodes move.
    block_out = np.zeros(n_blocks)
    block_in = np.zeros(n_blocks)
    sizes = np.zeros(n_blocks)
    for i in range(n):
        block_out[labels[i]] += model.null_out[i]
        block_in[labels[i]] += model.null_in[i]
        sizes[labels[i]] += 1

    queue = order.copy()  # a ring buffer
    n_queued = n  # so far, in all
    is_queued = np.ones(n, np.bool_)
    weight_to = np.zeros(n_blocks)
    candidates = np.zeros(n_blocks + 1, np.int64)
    for visit in range(_MAX_VISITS * n):
        if visit == n_queued:
            break

        # Take the next node out of its community.
        i = queue[visit % n]
        is_queued[i] = False
        own = labels[i]
        block_out[own] -= model.null_out[i]
        block_in[own] -= model.null_in[i]
        sizes[own] -= 1

        # List its own community, which so wins ties, and then its neighbours'.
        candidates[0] = own
        n_candidates = 1
        for e in range(edges.indptr[i], edges.indptr[i + 1]):
            k = labels[edges.indices[e]]
            candidates[n_candidates] = k
            n_candidates += weight_to[k] == 0 and k != own  # kept only if it is new
            weight_to[k] += edges.data[e]

        # Find the most probable one.
        best = own
        best_score = -np.inf
        for place in range(n_candidates):
            k = candidates[place]
            expected = model.null_out[i] * block_in[k] + model.null_in[i] * block_out[k]
            score = model.edge_gain * weight_to[k] - model.null_cost * expected
            score += math.log(sizes[k] + 1e-100)
            weight_to[k] = 0.0
            if k == start[i]:
                score += model.stay_bonus[i]
            if score > best_score + _MIN_GAIN:
                best = k
                best_score = score

        # Put the node there. If it has moved, its neighbours elsewhere may follow.
        labels[i] = best
        block_out[best] += model.null_out[i]
        block_in[best] += model.null_in[i]
        sizes[best] += 1
        if best != own:
            for e in range(edges.indptr[i], edges.indptr[i + 1]):
                j = edges.indices[e]
                if labels[j] != best and not is_queued[j]:
                    queue[n_queued % n] = j
                    is_queued[j] = True
                    n_queued += 1
    return labels
