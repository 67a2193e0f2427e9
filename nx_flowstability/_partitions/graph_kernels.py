"""Compiled loops over a sparse matrix and a partition of its n nodes into B blocks.

The kernels take their indices and labels unsigned: see ``CSR.unsigned``.
"""

import numpy as np
from scipy import sparse

from .._network.csr import CSR, as_csr
from .._runtime.arrays import Bools, Floats, Ints, Unsigned
from .._runtime.compiled import kernel
from .labels import count_labels

_NO_NODE = -1


def aggregate_matrix(matrix: sparse.csr_array, labels: Ints) -> sparse.csr_array:
    """``Hᵀ·matrix·H`` for the indicator matrix H of ``labels``. Its rows are not sorted."""
    n_blocks = count_labels(labels)
    indptr, indices, data = aggregate_edges(as_csr(matrix), labels, n_blocks)
    return sparse.csr_array((data, indices, indptr.astype(np.int32)), shape=(n_blocks, n_blocks))


def aggregate_edges(edges: CSR, labels: Ints, n_blocks: int) -> CSR:
    """The same for the kernels: the (B, B) matrix of the sums of ``edges`` between blocks."""
    capacity = min(edges.indices.size, n_blocks * n_blocks)
    indptr = np.zeros(n_blocks + 1, np.int64)
    indices = np.empty(capacity + 1, np.int32)
    data = np.empty(capacity)
    _aggregate(edges.unsigned(), labels.astype(np.uint32), CSR(indptr, indices, data).unsigned())
    return CSR(indptr, indices[: indptr[-1]], data[: indptr[-1]])


def sum_internal_edges(edges: CSR, labels: Ints, n_blocks: int) -> tuple[Floats, Floats]:
    """The weight and the number of the entries with both ends in each block, each (B,)."""
    weights, counts, is_own = np.zeros((3, n_blocks))
    _sum_internal(edges.unsigned(), labels.astype(np.uint32), weights, counts, is_own)
    return weights, counts


def find_cliques(edges: CSR, labels: Ints) -> Bools:
    """Whether each block has three or more nodes, and each of them an edge to every other.

    ``edges`` has no self-loops. Returns shape (B,).
    """
    sizes = np.bincount(labels)
    is_clique = sizes > 2
    _rule_out_cliques(edges.unsigned(), labels.astype(np.uint32), sizes, is_clique)
    return is_clique


def split_disconnected(edges: CSR, labels: Ints) -> Ints:
    """Split each community into its connected parts. ``edges`` must be symmetric.

    Returns labels (n,), numbered in order of first appearance.
    """
    parts = np.empty(labels.size, np.int64)
    stack = np.empty(labels.size, np.uint32)
    _search_depth_first(edges.unsigned(), (labels + 1).astype(np.uint32), parts, stack)
    return parts


@kernel
def _aggregate(edges: CSR, labels: Unsigned, result: CSR) -> None:
    """Fill ``result``, whose ``indices`` have one place to spare."""
    indptr, indices, data = edges
    block_indptr, block_indices, block_data = result
    n_blocks = block_indptr.size - 1

    # Chain the nodes of each block into a linked list.
    first_node = np.full(n_blocks, _NO_NODE)
    next_node = np.full(labels.size, _NO_NODE)
    for i in range(labels.size - 1, -1, -1):
        next_node[i] = first_node[labels[i]]
        first_node[labels[i]] = i

    sums = np.zeros(n_blocks)
    last_row = np.full(n_blocks, -1, np.int32)  # in which each column was seen
    n_entries = np.uint64(0)
    for block in range(n_blocks):
        # Add up the rows of the block's nodes. Each column is written, and is only kept if it is
        # new: a branch on that would be mispredicted.
        i = first_node[block]
        while i != _NO_NODE:
            for e in range(indptr[i], indptr[i + 1]):
                other = labels[indices[e]]
                block_indices[n_entries] = other
                n_entries += np.uint64(last_row[other] != block)
                last_row[other] = block
                sums[other] += data[e]
            i = next_node[i]

        # Write the sums as one row, and clear them.
        for entry in range(block_indptr[block], n_entries):
            block_data[entry] = sums[block_indices[entry]]
            sums[block_indices[entry]] = 0.0
        block_indptr[block + 1] = n_entries


@kernel
def _sum_internal(
    edges: CSR, labels: Unsigned, weights: Floats, counts: Floats, is_own: Floats
) -> None:
    """``is_own`` (B,) is all 0, but for the present node's block. It stands in for a branch."""
    indptr, indices, data = edges
    for i in range(labels.size):
        own = labels[i]
        is_own[own] = 1.0
        weight = 0.0
        count = 0.0
        for e in range(indptr[i], indptr[i + 1]):
            is_internal = is_own[labels[indices[e]]]
            weight += is_internal * data[e]
            count += is_internal
        weights[own] += weight
        counts[own] += count
        is_own[own] = 0.0


@kernel
def _rule_out_cliques(edges: CSR, labels: Unsigned, sizes: Ints, is_clique: Bools) -> None:
    """Clear ``is_clique`` for each block with a node that lacks an edge to another."""
    indptr, indices, _ = edges
    for i in range(labels.size):
        own = labels[i]
        if is_clique[own]:  # most blocks fail at their first node
            n_linked = 0
            for e in range(indptr[i], indptr[i + 1]):
                n_linked += labels[indices[e]] == own
            is_clique[own] = n_linked == sizes[own] - 1


@kernel
def _search_depth_first(edges: CSR, unvisited: Unsigned, parts: Ints, stack: Unsigned) -> None:
    """Fill ``parts``. ``unvisited`` has each node's label from 1, until a visit makes it 0."""
    indptr, indices, _ = edges
    n_parts = 0
    for root in range(parts.size):
        label = unvisited[root]
        if label == 0:
            continue
        unvisited[root] = 0
        stack[0] = root
        height = 1
        while height > 0:
            height -= 1
            i = stack[height]
            parts[i] = n_parts
            for e in range(indptr[i], indptr[i + 1]):
                j = indices[e]
                if unvisited[j] == label:
                    unvisited[j] = 0
                    stack[height] = j
                    height += 1
        n_parts += 1
