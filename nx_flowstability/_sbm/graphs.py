"""Kernels on a sparse matrix and a partition of its nodes."""

import numpy as np

from .._network.csr import CSR
from .._runtime.arrays import Floats, Index, Ints
from .._runtime.compiled import kernel, subroutine


@subroutine
def gather(edges: CSR, i: Index, labels: Ints, totals: Floats, listed: Ints, found: Index) -> Index:
    """Add i's edges to the ``totals`` of the communities at their far ends, and list new ones."""
    for e in range(edges.indptr[i], edges.indptr[i + 1]):
        community = labels[edges.indices[e]]
        listed[found] = community
        found += totals[community] == 0
        totals[community] += edges.data[e]
    return found


@kernel
def summed(edges: CSR, labels: Ints, count: int) -> CSR:
    """The matrix between the ``count`` communities. Its rows are not sorted."""
    first, following = np.zeros(count, np.int64), np.zeros(labels.size, np.int64)
    for i in range(labels.size):
        following[i], first[labels[i]] = first[labels[i]], i + 1
    room = min(edges.indices.size, count * count)
    starts, indices = np.zeros(count + 1, np.int64), np.empty(room, np.int32)
    values, totals, listed = np.empty(room), np.zeros(count), np.zeros(count + 1, np.int64)
    for k in range(count):
        found: Index = np.int64(0)
        i = first[k] - 1
        while i >= 0:
            found = gather(edges, i, labels, totals, listed, found)
            i = following[i] - 1
        for place in range(found):
            other, e = listed[place], starts[k] + place
            indices[e], values[e], totals[other] = other, totals[other], 0.0
        starts[k + 1] = starts[k] + found
    return CSR(starts, indices[: starts[count]], values[: starts[count]])


@kernel
def edges_within(edges: CSR, labels: Ints, count: int) -> Ints:
    """How many entries have both ends in each of the ``count`` communities."""
    within = np.zeros(count, np.int64)
    for i in range(labels.size):
        own = 0
        for e in range(edges.indptr[i], edges.indptr[i + 1]):
            own += labels[edges.indices[e]] == labels[i]
        within[labels[i]] += own
    return within


@kernel
def connected_parts(links: CSR, labels: Ints) -> Ints:
    """Cut each community into the parts that its own ``links``, which go both ways, connect."""
    parts, stack, count = np.zeros(labels.size, np.int64), np.zeros(labels.size, np.int64), 0
    for root in range(labels.size):
        if parts[root] == 0:
            count += 1
            parts[root], stack[0], height = count, root, 1
            while height:
                height -= 1
                i = stack[height]
                for e in range(links.indptr[i], links.indptr[i + 1]):
                    j = links.indices[e]
                    if parts[j] == 0 and labels[j] == labels[i]:
                        parts[j], stack[height] = count, j
                        height += 1
    for i in range(labels.size):
        parts[i] -= 1
    return parts
