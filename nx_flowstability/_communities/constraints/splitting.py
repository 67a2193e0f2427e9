"""``max_size``: splitting the communities that are too large.

Such a community is split as the coarsest level that divides it, and so are its parts, until they
are small enough. One that no level divides, such as a clique, is split by the Leiden algorithm [1]_
on its own subgraph, with modularity and leidenalg's limit on sizes.

References
----------
.. [1] V. A. Traag, L. Waltman and N. J. van Eck, "From Louvain to Leiden: guaranteeing
   well-connected communities", Sci. Rep. 9, 5233 (2019).
"""

from collections.abc import Sequence

import numpy as np
from scipy import sparse

from ..._partitions.labels import MAX_TINY_COMPONENT, common_refinement, count_labels
from ..._runtime import cancellation
from ..._runtime.arrays import Ints
from ..._sbm.count_graph import CountGraph
from ..nesting import nest_within

_MAX_SEED = 2**31 - 1  # leidenalg takes a C int


def split_large_communities(
    graph: CountGraph, labels: Ints, max_size: int, levels: Sequence[Ints], rng: np.random.Generator
) -> Ints:
    """Labels (n,) with no community over ``max_size``. Smaller ones stay as they are."""
    for level in sorted(levels, key=count_labels):
        is_large = np.bincount(labels) > max_size
        if not is_large.any():
            return labels
        cancellation.check()
        parts = nest_within(graph, level, labels, is_large[labels])

        # A level that shatters a community into tiny parts says nothing about its structure.
        is_in_tiny_part = np.bincount(parts)[parts] <= MAX_TINY_COMPONENT
        is_shattered = 2 * np.bincount(labels, is_in_tiny_part) > np.bincount(labels)
        labels = common_refinement(labels, np.where(is_shattered[labels], 0, parts))

    sizes = np.bincount(labels)
    by_community = np.argsort(labels, kind="stable")
    ends = np.cumsum(sizes)
    parts = np.zeros_like(labels)
    for community in np.flatnonzero(sizes > max_size):
        cancellation.check()
        members = by_community[ends[community] - sizes[community] : ends[community]]
        parts[members] = _split_by_leiden(graph.adjacency[members][:, members], max_size, rng)
    return common_refinement(labels, parts) if parts.any() else labels


def _split_by_leiden(A: sparse.csr_array, max_size: int, rng: np.random.Generator) -> Ints:
    """The communities of one subgraph, with its directions dropped."""
    # These are slow to import, and seldom needed.
    import igraph
    import leidenalg

    edges = sparse.triu(A + A.T, format="coo")
    if max_size == 1 or edges.nnz == 0:
        return np.arange(A.shape[0])
    subgraph = igraph.Graph(A.shape[0], np.column_stack(edges.coords).tolist())
    partition = leidenalg.find_partition(
        subgraph,
        leidenalg.ModularityVertexPartition,
        weights=edges.data.tolist(),
        max_comm_size=max_size,
        seed=int(rng.integers(_MAX_SEED)),
    )
    return np.array(partition.membership)
