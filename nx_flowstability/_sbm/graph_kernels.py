"""Compiled loops over a sparse matrix and a partition of its nodes."""

import numpy as np

from .._network.csr import CSR
from .._runtime.arrays import Floats, Index, Ints
from .._runtime.compiled import kernel, subroutine

_NO_NODE = -1
_UNVISITED = -1


@subroutine
def sum_row_by_block(
    edges: CSR, i: Index, labels: Ints, sums: Floats, touched: Ints, n_touched: Index
) -> Index:
    """Add row i of ``edges`` to the ``sums`` (B,) of the blocks at the edges' far ends.

    A block whose sum was 0 is appended to ``touched[:n_touched]``, which needs room for B + 1.
    Returns the new ``n_touched``.
    """
    for e in range(edges.indptr[i], edges.indptr[i + 1]):
        block = labels[edges.indices[e]]
        # Always write, and keep the entry only if it is new: a branch here is mispredicted.
        touched[n_touched] = block
        n_touched += sums[block] == 0
        sums[block] += edges.data[e]
    return n_touched


@kernel
def aggregate_edges(edges: CSR, labels: Ints, n_blocks: int) -> CSR:
    """The (B, B) matrix of the sums of ``edges`` between blocks. Its rows are not sorted."""
    # Chain the nodes of each block into a linked list.
    first_node = np.full(n_blocks, _NO_NODE)
    next_node = np.empty(labels.size, np.int64)
    for i in range(labels.size):
        next_node[i] = first_node[labels[i]]
        first_node[labels[i]] = i

    capacity = min(edges.indices.size, n_blocks * n_blocks)
    indptr = np.zeros(n_blocks + 1, np.int64)
    indices = np.empty(capacity, np.int32)
    data = np.empty(capacity)
    sums = np.zeros(n_blocks)
    touched = np.zeros(n_blocks + 1, np.int64)
    for block in range(n_blocks):
        # Add up the rows of the block's nodes.
        n_touched: Index = np.int64(0)
        i = first_node[block]
        while i != _NO_NODE:
            n_touched = sum_row_by_block(edges, i, labels, sums, touched, n_touched)
            i = next_node[i]

        # Write the sums as one row, and clear them.
        for place in range(n_touched):
            other = touched[place]
            indices[indptr[block] + place] = other
            data[indptr[block] + place] = sums[other]
            sums[other] = 0.0
        indptr[block + 1] = indptr[block] + n_touched
    n_entries = indptr[n_blocks]
    return CSR(indptr, indices[:n_entries], data[:n_entries])


@kernel
def count_internal_edges(edges: CSR, labels: Ints, n_blocks: int) -> Ints:
    """The number of entries of ``edges`` with both ends in each block, of shape (B,)."""
    internal = np.zeros(n_blocks, np.int64)
    for i in range(labels.size):
        of_node = 0
        for e in range(edges.indptr[i], edges.indptr[i + 1]):
            of_node += labels[edges.indices[e]] == labels[i]
        internal[labels[i]] += of_node
    return internal


@kernel
def split_disconnected(edges: CSR, labels: Ints) -> Ints:
    """Split each community into its connected parts, by depth-first search.

    ``edges`` must be symmetric. Returns labels (n,), numbered in order of first appearance.
    """
    parts = np.full(labels.size, _UNVISITED)
    stack = np.empty(labels.size, np.int64)
    n_parts = 0
    for root in range(labels.size):
        if parts[root] != _UNVISITED:
            continue
        parts[root] = n_parts
        stack[0] = root
        height = 1
        while height > 0:
            height -= 1
            i = stack[height]
            for e in range(edges.indptr[i], edges.indptr[i + 1]):
                j = edges.indices[e]
                if parts[j] == _UNVISITED and labels[j] == labels[i]:
                    parts[j] = n_parts
                    stack[height] = j
                    height += 1
        n_parts += 1
    return parts
