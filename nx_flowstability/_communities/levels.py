"""Stage 2: refining a partition, and its description-length gain, under planted partition models.

Refinement moves single nodes (``_sbm/planted_partition.py``), which undoes the mistakes that
lumping has frozen in. Tiny communities that hang off large ones are then absorbed.

The gain is by how much the partition shortens the description of the network, compared with the
degrees alone:

    gain = log-likelihood ratio − log(number of partitions like it)

The model has a rate of edges for each community and one for all edges between them, as in Zhang
and Peixoto's [1]_. With the rates at their maximum, the log-likelihood ratio is

    Σ_k e_k·log(e_k / ê_k) + e_out·log(e_out / ê_out),

where e_k is the count within community k, e_out that between communities, and ê what the null
model expects. We add a term for dense communities: see ``_simple_graph_gain``. For N nodes in B
communities of sizes n_k, the partition costs

    log(N! / Π_k n_k!) + log C(N − 1, B − 1) − log B!.

The rates are not charged for, so this approximates a description length. They would take a few
nats for each community, where the labels take some for each node. Each connected component is
scored on its own.

References
----------
.. [1] L. Zhang and T. P. Peixoto, "Statistical inference of assortative community structures",
   Phys. Rev. Research 2, 043271 (2020).
"""

import math
from dataclasses import dataclass

import numpy as np
from scipy import sparse
from scipy.special import gammaln, xlogy

from .._partitions.graph_kernels import find_cliques
from .._partitions.labels import MAX_TINY_COMPONENT, renumber, select_communities
from .._runtime.arrays import Bools, Floats, Ints, reciprocal, sum_by
from .._sbm.block_state import BlockState
from .._sbm.count_graph import CountGraph
from .._sbm.planted_partition import move_nodes_planted, refine_planted
from .time_sweep import TimedPartition

_LARGE_RATIO = 3  # so that communities of four and five nodes, side by side, both stay


@dataclass(frozen=True, eq=False)
class Level:
    """A partition in which no community spans two components, with its scores.

    Attributes
    ----------
    labels : (n,) array
    time, log_span : float
        The first Markov time at which it was found, and log₂ of the factor for which it lasted.
    is_refined : bool
        False if it has only had the one pass of :func:`estimate_level`.
    likelihood_gain, partition_cost, entropy : (components,) arrays
        In nats: the log-likelihood ratio, the cost of the partition, and the entropy of a node's
        label. All are 0 for a component that is one community.
    """

    labels: Ints
    time: float
    log_span: float
    is_refined: bool
    likelihood_gain: Floats
    partition_cost: Floats
    entropy: Floats

    @property
    def description_gain(self) -> Floats:
        """By how much it shortens the description of each component."""
        return self.likelihood_gain - self.partition_cost


def refine_level(
    graph: CountGraph, partition: TimedPartition | Level, rng: np.random.Generator
) -> Level:
    """Refine a partition in full, and score it."""
    refined = refine_planted(BlockState(graph, partition.labels), rng)
    labels = absorb_tiny_communities(graph, refined.labels, partition.labels)
    return score_level(BlockState(graph, labels), partition.time, partition.log_span)


def estimate_level(graph: CountGraph, partition: TimedPartition, rng: np.random.Generator) -> Level:
    """Score a partition after one visit to each node, which makes most of refinement's gain.

    With no refinement at all, the coarse partitions would be underrated: they have been lumped
    more often.
    """
    moved = move_nodes_planted(BlockState(graph, partition.labels), rng, max_visits=1)
    state = BlockState(graph, select_communities(moved, np.bincount(moved) > 0))
    return score_level(state, partition.time, partition.log_span, is_refined=False)


def score_level(
    state: BlockState, time: float = math.nan, log_span: float = 0.0, is_refined: bool = True
) -> Level:
    """Score a partition in which no community spans two components."""
    component = state.component  # of each block
    n_nodes = np.maximum(sum_by(component, state.sizes), 1)
    n_blocks = sum_by(component, np.ones(state.n_blocks))

    gain = _log_likelihood_ratio(state, n_nodes) / state.graph.edge_copies

    # Which nodes are together, in whatever order of the communities, and how many in each.
    cost = gammaln(n_nodes + 1) - sum_by(component, gammaln(state.sizes + 1))
    cost -= gammaln(n_blocks + 1)
    cost += gammaln(n_nodes) - gammaln(n_blocks) - gammaln(n_nodes - n_blocks + 1)

    shares = state.sizes / n_nodes[component]
    is_split = n_blocks > 1
    return Level(
        labels=state.labels,
        time=time,
        log_span=log_span,
        is_refined=is_refined,
        likelihood_gain=np.where(is_split, gain, 0.0),
        partition_cost=np.where(is_split, cost, 0.0),
        entropy=-sum_by(component, xlogy(shares, shares)),
    )


def _log_likelihood_ratio(state: BlockState, n_nodes: Floats) -> Floats:
    """For each component, given its number of nodes. An undirected edge counts twice."""
    graph = state.graph
    component = state.component

    # The counts, within each community and between them all.
    weight = sum_by(component, state.out_strength)
    external = weight - sum_by(component, state.internal_weight)
    expected_external = weight - sum_by(component, state.expected_internal)
    ratio = sum_by(component, _poisson_gain(state.internal_weight, state.expected_internal))
    ratio += _poisson_gain(external, expected_external)

    # The densities, likewise, against that of the whole component.
    pairs = n_nodes * (n_nodes - 1)
    edges = sum_by(graph.component, np.diff(graph.adjacency.indptr))
    internal_pairs = state.sizes * (state.sizes - 1)
    external_pairs = pairs - sum_by(component, internal_pairs)
    external_edges = edges - sum_by(component, state.internal_edges)
    within = sum_by(component, _simple_graph_gain(state.internal_edges, internal_pairs))
    ratio += within - _simple_graph_gain(edges, pairs)
    ratio += _simple_graph_gain(external_edges, external_pairs)
    return ratio


def _poisson_gain(observed: Floats, expected: Floats) -> Floats:
    """``observed · log(observed / expected)``, where rounding may have left either just below 0."""
    rate = np.maximum(observed, 1e-9) / np.maximum(expected, 1e-9)
    return xlogy(np.maximum(observed, 0), rate)


def _simple_graph_gain(edges: Floats, pairs: Floats) -> Floats:
    """What knowing that no pair is linked twice adds to the log-likelihood.

    It is the Bernoulli log-likelihood of so many ``edges`` among ``pairs``, less the Poisson
    one: nothing for a sparse group, and one nat for each pair of a clique.
    """
    density = np.minimum(edges * reciprocal(pairs), 1)
    return pairs * (xlogy(1 - density, 1 - density) + density)


def absorb_tiny_communities(graph: CountGraph, labels: Ints, before: Ints) -> Ints:
    """Merge each tiny community that hangs off a large one into the one it has most edges with.

    *Tiny* is up to four nodes. *Large* is more than that, and three times the tiny one's size.
    A whole component stays, as it has nothing to join. So does a clique, unless it is only a
    fragment that refinement has cut off from a large community of the partition ``before``.
    """
    sizes = np.bincount(labels)
    is_tiny = sizes <= MAX_TINY_COMPONENT
    if not is_tiny.any():
        return labels
    was_in_large = _is_large(np.bincount(before)[before], sizes[labels])
    is_fragment = np.bincount(labels, ~was_in_large) == 0
    is_tiny &= is_fragment | ~find_cliques(graph.undirected, labels)

    # List the edges from a tiny community to a large one.
    nodes = np.flatnonzero(is_tiny[labels])
    edges = graph.undirected_matrix[nodes].tocoo()
    tiny = labels[nodes[edges.row]]
    other = labels[edges.col]
    is_large = _is_large(sizes[other], sizes[tiny])
    if not is_large.any():
        return labels

    # Sum them by pair of communities, and take each tiny one's heaviest.
    pairs = sparse.coo_array((edges.data[is_large], (tiny[is_large], other[is_large])))
    pairs.sum_duplicates()
    heaviest_first = np.argsort(-pairs.data, kind="stable")
    absorbed, first = np.unique(pairs.row[heaviest_first], return_index=True)
    merged_into = np.arange(sizes.size)
    merged_into[absorbed] = pairs.col[heaviest_first[first]]
    return renumber(merged_into[labels])


def _is_large(sizes: Ints, tiny_sizes: Ints) -> Bools:
    """Whether communities of these ``sizes`` are large beside those of the ``tiny_sizes``."""
    return (sizes > MAX_TINY_COMPONENT) & (sizes >= _LARGE_RATIO * tiny_sizes)
