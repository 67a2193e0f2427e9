"""For each column of a sparse factor ``X``, its sum over each community, updated as nodes move.

    sum(k, c) = Σ x_signs[k]·X[j, k] over the nodes j in community c

Each column has a list with one entry for each community that has a node in that column. A list
is never longer than its column, so all of them together take the space of ``X``. This structure
is ours, and is made of two standard ones:

- A sum that grows is sifted up as in a binary max-heap. Nothing is ever sifted down, so the order
  is only approximate: the largest sums are near the front.
- A column with many nodes also has a hash table from community to list entry, with open addressing
  and linear probing. It deletes by shifting later items back, and so needs no tombstones.
"""

from typing import NamedTuple

import numpy as np

from .._network.csr import CSR
from .._runtime.arrays import Floats, Index, Ints
from .._runtime.compiled import kernel, subroutine

MIN_HASHED_LENGTH = 32  # nodes in a column, from which hashing beats searching its list

# Multiplicative hashing, by a prime near 2³² over the golden ratio. The product's low bits are
# poorly mixed, and are shifted away.
_HASH_MULTIPLIER = 2654435761
_HASH_SHIFT = 15
_EMPTY = 0  # a bucket that holds nothing

# Fields that are read together share a record, so that a visit costs few cache misses.
_HEADER = np.dtype(
    [
        ("drift", "f8"),  # the total weight that has moved in this column
        ("start", "i8"),  # where its list starts in `entries`
        ("table_start", "i8"),  # where its hash table starts in `buckets`
        ("length", "i4"),  # of its list
        ("mask", "i4"),  # the size of its hash table less one, or 0 if it has none
    ]
)
_ENTRY = np.dtype([("sum", "f8"), ("community", "i4"), ("n_nodes", "i4")])


class ColumnSums(NamedTuple):
    """The lists and hash tables of all columns."""

    headers: np.ndarray  # (n_columns,) _HEADER records
    entries: np.ndarray  # (nnz,) _ENTRY records, one list after another
    buckets: np.ndarray  # one hash table after another: _EMPTY, or a place in the list from 1


def make_column_sums(columns: CSR, signs: Floats, labels: Ints) -> ColumnSums:
    """The sums for the partition ``labels``, of shape (n,).

    ``columns`` is ``X`` by columns, and ``signs`` has the sign of each.
    """
    indptr = columns.indptr
    lengths = np.diff(indptr)

    # A table's size is the least power of 2 that leaves it at most half full. The exponent that
    # frexp gives for length − 1 is ⌈log₂ length⌉.
    table_sizes = np.where(
        lengths >= MIN_HASHED_LENGTH, 2 << np.frexp(lengths - 1)[1].astype(np.int64), 0
    )

    headers = np.zeros(signs.size, dtype=_HEADER)
    headers["start"] = indptr[:-1]
    headers["table_start"] = np.cumsum(table_sizes) - table_sizes
    headers["mask"] = np.maximum(table_sizes - 1, 0)
    entries = np.empty(indptr[-1], dtype=_ENTRY)
    buckets = np.zeros(table_sizes.sum(), dtype=np.int32)

    sums = ColumnSums(headers, entries, buckets)
    _add_all_nodes(sums, columns, signs, labels)
    return sums


def _adding_work(sums: ColumnSums, columns: CSR, *_: object) -> float:
    """Each entry is looked up in its column's list, and then rises in the heap."""
    return 40 * columns.data.size


@kernel(work=_adding_work)
def _add_all_nodes(sums: ColumnSums, columns: CSR, signs: Floats, labels: Ints) -> None:
    """Fill the empty lists of ``sums``."""
    indptr, nodes, values = columns
    for k in range(signs.size):
        for e in range(indptr[k], indptr[k + 1]):
            add_to_column(sums, k, labels[nodes[e]], signs[k] * values[e])


@subroutine
def find_entry(sums: ColumnSums, k: Index, community: Index) -> int:
    """The index in ``sums.entries`` of ``community`` in column k, or −1 if it has no node there."""
    headers, entries, buckets = sums
    header = headers[k]
    if header.mask != 0:
        place = buckets[_find_bucket(sums, k, community)]
        return header.start + place - 1 if place != _EMPTY else -1
    for e in range(header.start, header.start + header.length):
        if entries[e].community == community:
            return e
    return -1


@subroutine
def add_to_column(sums: ColumnSums, k: Index, community: Index, value: float) -> None:
    """Record that a node with the signed ``value`` in column k joins ``community``."""
    headers, entries, buckets = sums
    header = headers[k]

    # Find the community's entry, or append one.
    e = find_entry(sums, k, community)
    if e < 0:
        e = header.start + header.length
        header.length += 1
        entries[e].sum = 0.0
        entries[e].community = community
        entries[e].n_nodes = 0
        if header.mask != 0:
            buckets[_find_bucket(sums, k, community)] = header.length
    entries[e].sum += value
    entries[e].n_nodes += 1

    # Sift it up: it changes places with its parent in the heap while it has the larger sum.
    while e > header.start:
        parent_index = header.start + (e - header.start - 1) // 2
        child = entries[e]
        parent = entries[parent_index]
        if child.sum <= parent.sum:
            break
        if header.mask != 0:
            one = _find_bucket(sums, k, community)
            other = _find_bucket(sums, k, np.int64(parent.community))
            buckets[one], buckets[other] = buckets[other], buckets[one]
        child.sum, parent.sum = parent.sum, child.sum
        child.community, parent.community = parent.community, child.community
        child.n_nodes, parent.n_nodes = parent.n_nodes, child.n_nodes
        e = parent_index


@subroutine
def remove_from_column(sums: ColumnSums, k: Index, community: Index, value: float) -> None:
    """Record that a node with the signed ``value`` in column k leaves ``community``."""
    headers, entries, buckets = sums
    header = headers[k]
    e = find_entry(sums, k, community)
    entry = entries[e]
    entry.sum -= value
    entry.n_nodes -= 1
    if entry.n_nodes > 0:
        return

    # The community has no node left in this column. The list's last entry takes its place.
    header.length -= 1
    last = entries[header.start + header.length]
    if header.mask != 0:
        table_start = header.table_start
        freed_place = e - header.start + 1
        hole = _find_bucket(sums, k, community) - table_start
        buckets[_find_bucket(sums, k, np.int64(last.community))] = freed_place

        # A search stops at an empty bucket. So each later item whose search passes the hole is
        # shifted back into it, and leaves a new hole.
        bucket = (hole + 1) & header.mask
        while buckets[table_start + bucket] != _EMPTY:
            place = buckets[table_start + bucket]
            item = last if place == freed_place else entries[header.start + place - 1]
            first_tried = _hash(np.int64(item.community), header.mask)
            steps_from_first = (bucket - first_tried) & header.mask
            steps_from_hole = (bucket - hole) & header.mask
            if steps_from_first >= steps_from_hole:
                buckets[table_start + hole] = place
                hole = bucket
            bucket = (bucket + 1) & header.mask
        buckets[table_start + hole] = _EMPTY
    entry.sum = last.sum
    entry.community = last.community
    entry.n_nodes = last.n_nodes


@subroutine
def _find_bucket(sums: ColumnSums, k: Index, community: Index) -> int:
    """The index in ``sums.buckets`` that holds ``community`` for column k, or that would."""
    headers, entries, buckets = sums
    header = headers[k]
    bucket = _hash(community, header.mask)
    while True:
        place = buckets[header.table_start + bucket]
        if place == _EMPTY or entries[header.start + place - 1].community == community:
            return header.table_start + bucket
        bucket = (bucket + 1) & header.mask


@subroutine
def _hash(community: Index, mask: int) -> Index:
    """The first bucket to try for ``community``, in a table of ``mask + 1`` buckets."""
    return ((community * _HASH_MULTIPLIER) >> _HASH_SHIFT) & mask
