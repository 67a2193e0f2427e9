"""As much of a network as one picture can show, and the words for the rest."""

from typing import NamedTuple

import numpy as np
from scipy import sparse

from .._analysis.roles import flows_between
from .._runtime.arrays import Ints
from .._runtime.words import counted

_NODES = 20_000
_EDGES = 20_000
_GROUPS = 2_000
_LONE = 8  # communities of one node, beyond which they are pooled


class Excerpt(NamedTuple):
    """Groups are the communities by falling size, and then perhaps a pool of the smallest."""

    nodes: Ints  # the positions of those that are drawn
    groups: Ints  # of each of those
    communities: Ints  # the label of each group but the pool
    adjacency: sparse.csr_array  # among the drawn nodes, without self-loops
    edges: sparse.coo_array  # those of it that are drawn; in one direction if undirected
    flows: sparse.csr_array  # from each group to the others, in the whole network
    directed: bool
    notes: list[str]


def excerpt(adjacency: sparse.csr_array, labels: Ints, rng: np.random.Generator) -> Excerpt:
    """Samples are random, so that sizes and confidence look as they do in the whole."""
    n, notes = labels.size, []
    nodes = np.sort(rng.permutation(n)[:_NODES])
    if nodes.size < n:
        notes.append(f"Drawn: {nodes.size:,} of {n:,} nodes, at random.")
    communities = _with_own_place(labels, nodes)
    group_of = np.full(labels.max() + 1, communities.size)
    group_of[communities] = np.arange(communities.size)
    groups, pooled = group_of[labels], group_of.size - communities.size
    if pooled:
        notes.append(
            f"Grey pools the smallest: {counted(pooled, 'community')}, "
            f"with {counted(int((groups == communities.size).sum()), 'node')}."
        )

    loops = int(np.count_nonzero(adjacency.diagonal()))
    simple = _without_loops(adjacency)
    directed = bool((simple != simple.T).nnz)
    among = simple[nodes][:, nodes]
    edges = _sampled(among.tocoo() if directed else sparse.triu(among, format="coo"), rng)
    if edges.nnz < (total := simple.nnz // (1 if directed else 2)):
        how = ", heavier ones more likely" if np.ptp(simple.data) else ""
        notes.append(f"Drawn: {edges.nnz:,} of {total:,} edges, at random{how}.")
    if loops:
        notes.append(f"Not drawn: {counted(loops, 'self-loop')}.")
    shown = groups[nodes].max() + 1  # a sample may miss the pool
    flows = _without_loops(flows_between(simple, groups)[:shown, :shown])
    return Excerpt(nodes, groups[nodes], communities, among, edges, flows, directed, notes)


def _without_loops(weights: sparse.csr_array) -> sparse.csr_array:
    """The other weights, as shares of the largest, so that no sum of them overflows."""
    others = sparse.csr_array(weights - sparse.diags_array(weights.diagonal()))
    others.data /= others.data.max(initial=0.0) or 1.0
    others.eliminate_zeros()
    return others


def _with_own_place(labels: Ints, nodes: Ints) -> Ints:
    """The communities that are not pooled, the largest first."""
    sizes = np.bincount(labels)
    present = np.unique(labels[nodes])
    ranked = present[np.argsort(-sizes[present], kind="stable")][:_GROUPS]
    several = ranked[sizes[ranked] > 1]
    return several if 0 < several.size < ranked.size - _LONE else ranked


def _sampled(edges: sparse.coo_array, rng: np.random.Generator) -> sparse.coo_array:
    """A sample by weight, without replacement, in an order that favours no community."""
    chosen = np.argsort(np.log(edges.data) + rng.gumbel(size=edges.nnz))[-_EDGES:]
    ends = edges.row[chosen], edges.col[chosen]
    return sparse.coo_array((edges.data[chosen], ends), shape=edges.shape)
