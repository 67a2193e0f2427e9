"""Stage 2: a refined partition's description-length gain, under a planted partition model.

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

from dataclasses import dataclass

import numpy as np
from scipy.special import gammaln, xlogy

from .._runtime.arrays import Floats, Ints, reciprocal, sum_by
from .._sbm.block_state import BlockState


@dataclass(frozen=True, eq=False)
class Level:
    """A partition in which no community spans two components, with its scores.

    Attributes
    ----------
    labels : (n,) array
    log_span : float
        log₂ of the ratio of the Markov times between which it was found.
    likelihood_gain, partition_cost, entropy : (components,) arrays
        In nats: the log-likelihood ratio, the cost of the partition, and the entropy of a node's
        label. All are 0 for a component that is one community.
    """

    labels: Ints
    log_span: float
    likelihood_gain: Floats
    partition_cost: Floats
    entropy: Floats

    @property
    def description_gain(self) -> Floats:
        """By how much it shortens the description of each component."""
        return self.likelihood_gain - self.partition_cost


def score_level(state: BlockState, log_span: float = 0.0) -> Level:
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
        log_span=log_span,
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
    internal_edges = state.internal_edges.astype(float)
    internal_pairs = state.sizes * (state.sizes - 1)
    external_pairs = pairs - sum_by(component, internal_pairs)
    external_edges = edges - sum_by(component, internal_edges)
    within = sum_by(component, _simple_graph_gain(internal_edges, internal_pairs))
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
