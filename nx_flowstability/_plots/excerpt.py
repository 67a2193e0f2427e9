"""As much of a network as one picture can show, and the words for the rest."""

from typing import NamedTuple

import numpy as np
from scipy import sparse

from .._analysis.roles import flows_between, without_loops
from .._runtime.arrays import Bools, Ints
from .._runtime.words import count_phrase

_NODES, _EDGES, _GROUPS = 20_000, 20_000, 2_000
_LONE = 8  # communities of one node, beyond which they are pooled


class Excerpt(NamedTuple):
    """Groups are the communities by falling size, and then perhaps a pool of the rest."""

    nodes: Ints  # the positions of those that are drawn
    groups: Ints  # of each of those
    communities: Ints  # the label of each group but the pool
    adjacency: sparse.csr_array  # among the drawn nodes, without self-loops
    edges: sparse.coo_array  # those of it that are drawn; in one direction if undirected
    flows: sparse.csr_array  # from each group to the others, in the whole network
    directed: bool
    notes: list[str]


def excerpt(adjacency: sparse.csr_array, labels: Ints, is_stray: Bools) -> Excerpt:
    """Samples are random, so that sizes and confidence look as they do in the whole."""
    n, sizes, notes, rng = labels.size, np.bincount(labels), [], np.random.default_rng(0)
    nodes = np.sort(rng.permutation(n)[:_NODES])
    if nodes.size < n:
        notes.append(f"Drawn: {nodes.size:,} of {n:,} nodes, at random.")
    present = np.setdiff1d(labels[nodes], np.flatnonzero(is_stray))
    ranked = present[np.argsort(-sizes[present], kind="stable")][:_GROUPS]
    several = ranked[sizes[ranked] > 1]
    communities = several if 0 < several.size < ranked.size - _LONE else ranked
    group_of = np.full(sizes.size, communities.size)
    group_of[communities] = np.arange(communities.size)
    if (pooled := sizes[(group_of == communities.size) & ~is_stray]).size:
        these = (
            f"{count_phrase(pooled.size, 'community')}, with {count_phrase(pooled.sum(), 'node')}"
        )
        notes.append(f"Grey pools the smallest: {these}.")

    simple, groups = without_loops(adjacency), group_of[labels]
    directed, among = bool((simple != simple.T).nnz), simple[nodes][:, nodes]
    edges = among.tocoo() if directed else sparse.triu(among, format="coo")
    # A sample by weight, without replacement, in an order that favours no community.
    chosen = np.argsort(np.log(edges.data) + rng.gumbel(size=edges.nnz))[-_EDGES:]
    edges = sparse.coo_array((edges.data[chosen], np.array(edges.coords)[:, chosen]), edges.shape)
    if edges.nnz < (total := simple.nnz // (1 if directed else 2)):
        how = ", heavier ones more likely" if np.ptp(simple.data) else ""
        notes.append(f"Drawn: {edges.nnz:,} of {total:,} edges, at random{how}.")
    if loops := int(np.count_nonzero(adjacency.diagonal())):
        notes.append(f"Not drawn: {count_phrase(loops, 'self-loop')}.")
    shown = groups[nodes].max() + 1  # a sample may miss the pool
    flows = without_loops(flows_between(simple, groups)[:shown, :shown])
    return Excerpt(nodes, groups[nodes], communities, among, edges, flows, directed, notes)
