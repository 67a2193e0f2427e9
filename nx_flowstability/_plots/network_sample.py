"""The part of a network that the network figure draws, with notes on what it leaves out.

Nodes are sampled uniformly, so that sizes and confidence look as they do in the whole network.
Edges are sampled by weight without replacement, with the Gumbel-top-k trick [1]: keep those with
the largest log(weight) + Gumbel noise.

References
----------
[1] W. Kool, H. van Hoof and M. Welling, "Stochastic beams and where to find them: the Gumbel-top-k
    trick for sampling sequences without replacement", ICML 2019, PMLR 97, 3499–3508.
"""

from typing import NamedTuple

import numpy as np
from scipy import sparse

from .._analysis.roles import weights_between_communities, without_loops
from .._runtime.arrays import Bools, Ints
from .._runtime.words import count_phrase

# Beyond these, drawing takes longer and the eye sees no more.
_MAX_NODES = 20_000
_MAX_EDGES = 20_000
_MAX_COMMUNITIES = 2_000
_MAX_SINGLETONS = 8  # if more communities have one node, they are pooled


class NetworkSample(NamedTuple):
    """What is drawn of a network.

    A *group* is what gets a disc and a colour. The groups are the drawn communities by falling
    size, and then perhaps one *pool* of all other nodes.
    """

    nodes: Ints  # the indices of the drawn nodes, shape (n_drawn,)
    groups: Ints  # the group of each, shape (n_drawn,)
    communities: Ints  # the community label of each group but the pool
    adjacency: sparse.csr_array  # without self-loops, shape (n_drawn, n_drawn)
    edges: sparse.coo_array  # the drawn entries of it; in one direction only if undirected
    flows: sparse.csr_array  # between the groups in the whole network, shape (n_groups, n_groups)
    directed: bool
    notes: list[str]  # sentences on what is left out


def sample_network(
    adjacency: sparse.csr_array, labels: Ints, is_tiny: Bools, nodes: Ints | None = None
) -> NetworkSample:
    """Choose the nodes, communities and edges to draw. The same input gives the same sample.

    Parameters
    ----------
    adjacency : sparse array of shape (n_nodes, n_nodes)
    labels : ndarray of shape (n_nodes,)
    is_tiny : ndarray of shape (n_communities,)
        Whether a community has only isolated nodes and tiny components. Those are always pooled.
    nodes : ndarray of shape (n_drawn,), optional
        The nodes to draw, ascending, in place of a random sample.
    """
    rng = np.random.default_rng(0)
    notes = []

    # Sample the nodes.
    n_nodes = labels.size
    if nodes is None:
        nodes = np.sort(rng.permutation(n_nodes)[:_MAX_NODES])
        if nodes.size < n_nodes:
            notes.append(f"Drawn: {nodes.size:,} of {n_nodes:,} nodes, at random.")

    # Give each drawn community a group, and pool the others.
    sizes = np.bincount(labels)
    communities = _choose_communities(labels[nodes], sizes, is_tiny)
    pool = communities.size
    group_of_community = np.full(sizes.size, pool)
    group_of_community[communities] = np.arange(communities.size)
    groups = group_of_community[labels]
    pooled_sizes = sizes[(group_of_community == pool) & ~is_tiny]
    if pooled_sizes.size:
        notes.append(
            f"Grey pools the smallest: {count_phrase(pooled_sizes.size, 'community')}, "
            f"with {count_phrase(pooled_sizes.sum(), 'node')}."
        )

    # Sample the edges among the drawn nodes.
    loopless = without_loops(adjacency)
    directed = bool((loopless != loopless.T).nnz)
    induced = loopless[nodes][:, nodes]
    edges = _sample_edges(induced, directed, rng)
    n_edges = loopless.nnz if directed else loopless.nnz // 2
    if edges.nnz < n_edges:
        bias = ", heavier ones more likely" if np.ptp(loopless.data) > 0 else ""
        notes.append(f"Drawn: {edges.nnz:,} of {n_edges:,} edges, at random{bias}.")
    n_loops = int(np.count_nonzero(adjacency.diagonal()))
    if n_loops:
        notes.append(f"Not drawn: {count_phrase(n_loops, 'self-loop')}.")

    n_groups = groups[nodes].max() + 1  # the sample may have no node of the pool
    flows = without_loops(weights_between_communities(loopless, groups)[:n_groups, :n_groups])
    return NetworkSample(nodes, groups[nodes], communities, induced, edges, flows, directed, notes)


def _choose_communities(drawn_labels: Ints, sizes: Ints, is_tiny: Bools) -> Ints:
    """Return the labels of the communities that get a disc of their own, the largest first."""
    candidates = np.setdiff1d(drawn_labels, np.flatnonzero(is_tiny))
    largest = candidates[np.argsort(-sizes[candidates], kind="stable")][:_MAX_COMMUNITIES]
    without_singletons = largest[sizes[largest] > 1]
    n_singletons = largest.size - without_singletons.size
    if without_singletons.size > 0 and n_singletons > _MAX_SINGLETONS:
        return without_singletons
    return largest


def _sample_edges(
    adjacency: sparse.csr_array, directed: bool, rng: np.random.Generator
) -> sparse.coo_array:
    """Return up to ``_MAX_EDGES`` edges, in a random order so that no community is on top."""
    edges = adjacency.tocoo() if directed else sparse.triu(adjacency, format="coo")
    keys = np.log(edges.data) + rng.gumbel(size=edges.nnz)
    chosen = np.argsort(keys)[-_MAX_EDGES:]
    ends = (edges.row[chosen], edges.col[chosen])
    return sparse.coo_array((edges.data[chosen], ends), shape=edges.shape)
