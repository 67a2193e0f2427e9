"""For each column of a sparse factor, its sum over each community, kept up as nodes move.

A column has a list of the communities that it meets, never longer than the column itself, so
the whole takes the space of the factor. Long lists also have a hash index, with linear probing.
A sum that grows rises in its list as in a binary heap, so the largest are near the front.
"""

from typing import NamedTuple

import numpy as np

from .._network.csr import CSR
from .._runtime.arrays import Floats, Index, Ints
from .._runtime.compiled import kernel, subroutine

INDEXED = 32  # entries in a column from which hashing beats searching its list

# One record for each column and one for each list entry, so that a visit costs few cache misses.
COLUMN = np.dtype(
    [
        ("drift", "f8"),  # the total weight moved in this column
        ("start", "i8"),  # of its list
        ("table", "i8"),  # where its hash index starts
        ("length", "i4"),
        ("mask", "i4"),  # the size of the index less one, or 0 if there is none
    ]
)
ENTRY = np.dtype([("sum", "f8"), ("community", "i4"), ("nodes", "i4")])


class Sums(NamedTuple):
    """The lists of all columns."""

    heads: np.ndarray  # a COLUMN for each
    entries: np.ndarray  # the ENTRY records of one list after another
    tables: np.ndarray  # the hash indices: a place in the list from 1, or 0 in an empty bucket


def column_sums(columns: CSR, signs: Floats, labels: Ints) -> Sums:
    """The lists for the partition ``labels``. Each sum carries its column's sign."""
    indptr = columns.indptr
    lengths = np.diff(indptr)
    sizes = np.where(lengths >= INDEXED, 2 << np.frexp(lengths - 1)[1].astype(np.int64), 0)
    heads = np.zeros(signs.size, dtype=COLUMN)
    heads["start"], heads["table"] = indptr[:-1], np.cumsum(sizes) - sizes
    heads["mask"] = np.maximum(sizes - 1, 0)
    sums = Sums(heads, np.empty(indptr[-1], dtype=ENTRY), np.zeros(sizes.sum(), dtype=np.int32))
    _fill(sums, columns, signs, labels)
    return sums


@subroutine
def _hashed(community: Index, mask: int) -> Index:
    return (community * 2654435761 >> 15) & mask


@subroutine
def _bucket(sums: Sums, k: Index, community: Index) -> int:
    """The bucket of column k's index that holds ``community``, or the empty one that would."""
    heads, entries, tables = sums
    head = heads[k]
    bucket = _hashed(community, head.mask)
    while True:
        held = tables[head.table + bucket]
        if held == 0 or entries[head.start + held - 1].community == community:
            return head.table + bucket
        bucket = (bucket + 1) & head.mask


@subroutine
def find(sums: Sums, k: Index, community: Index) -> int:
    """The entry of ``community`` in column k, or −1."""
    heads, entries, tables = sums
    head = heads[k]
    if head.mask:
        held = tables[_bucket(sums, k, community)]
        return head.start + held - 1 if held else -1
    for e in range(head.start, head.start + head.length):
        if entries[e].community == community:
            return e
    return -1


@subroutine
def add(sums: Sums, k: Index, community: Index, value: float) -> None:
    """A node with ``value`` in column k joins ``community``."""
    heads, entries, tables = sums
    head = heads[k]
    e = find(sums, k, community)
    if e < 0:
        e = head.start + head.length
        head.length += 1
        entries[e].sum, entries[e].community, entries[e].nodes = 0.0, community, 0
        if head.mask:
            tables[_bucket(sums, k, community)] = head.length
    entries[e].sum += value
    entries[e].nodes += 1
    while e > head.start:  # it rises in the heap while it has the larger sum
        above = head.start + (e - head.start - 1) // 2
        child, parent = entries[e], entries[above]
        if child.sum <= parent.sum:
            break
        if head.mask:
            one, other = _bucket(sums, k, community), _bucket(sums, k, np.int64(parent.community))
            tables[one], tables[other] = tables[other], tables[one]
        child.sum, parent.sum = parent.sum, child.sum
        child.community, parent.community = parent.community, child.community
        child.nodes, parent.nodes = parent.nodes, child.nodes
        e = above


@subroutine
def remove(sums: Sums, k: Index, community: Index, value: float) -> None:
    """A node with ``value`` in column k leaves ``community``."""
    heads, entries, tables = sums
    head = heads[k]
    e = find(sums, k, community)
    entries[e].sum -= value
    entries[e].nodes -= 1
    if entries[e].nodes:
        return
    head.length -= 1
    last = entries[head.start + head.length]
    if head.mask:
        hole = _bucket(sums, k, community) - head.table
        tables[_bucket(sums, k, np.int64(last.community))] = e - head.start + 1
        # Close the hole, or the entries that once probed past it could not be found.
        bucket = (hole + 1) & head.mask
        while tables[head.table + bucket]:
            held = tables[head.table + bucket]
            other = last if head.start + held - 1 == e else entries[head.start + held - 1]
            ideal = _hashed(np.int64(other.community), head.mask)
            if (bucket - ideal) & head.mask >= (bucket - hole) & head.mask:
                tables[head.table + hole], hole = held, bucket
            bucket = (bucket + 1) & head.mask
        tables[head.table + hole] = 0
    entries[e].sum, entries[e].community, entries[e].nodes = last.sum, last.community, last.nodes


@kernel
def _fill(sums: Sums, columns: CSR, signs: Floats, labels: Ints) -> None:
    for k in range(signs.size):
        for e in range(columns.indptr[k], columns.indptr[k + 1]):
            add(sums, k, labels[columns.indices[e]], signs[k] * columns.data[e])
