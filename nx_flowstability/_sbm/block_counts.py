"""``E[k, l]``, the count from block k to block l, as it changes while nodes move.

It is a dense array if the blocks are few, and else a hash table with linear probing.
"""

from typing import NamedTuple

import numpy as np

from .._runtime.arrays import Floats, Index, Ints
from .._runtime.compiled import subroutine

_ALWAYS_DENSE = 2**16  # entries, or half a megabyte
_HASH_MULTIPLIER = 7046029254386353131  # 2⁶⁴ over the golden ratio squared: Fibonacci hashing
_MIN_ENTRY = 1e-8  # less is what rounding leaves of a count that was taken away
_EMPTY = 0  # the key of a slot that is not in use


class BlockCounts(NamedTuple):
    """The pair (k, l) has the number ``k·B + l``. That is its slot in an array."""

    n_blocks: int
    keys: Ints  # the pair's number plus 1, for each slot of a hash table. An array has none.
    values: Floats  # for each slot
    n_keys: Ints  # (1,) how many slots have a key: an array, so that kernels can change it


def empty_block_counts(n_blocks: int, n_edges: int) -> BlockCounts:
    """All zeros, with room for the pairs that the edges join, and as many again for moves."""
    capacity = 2 << (2 * n_edges).bit_length()
    n_keys = np.zeros(1, dtype=np.int64)
    if n_blocks**2 <= max(2 * capacity, _ALWAYS_DENSE):
        return BlockCounts(n_blocks, np.zeros(0, dtype=np.int64), np.zeros(n_blocks**2), n_keys)
    return BlockCounts(n_blocks, np.zeros(capacity, dtype=np.int64), np.zeros(capacity), n_keys)


@subroutine
def has_room(counts: BlockCounts, n_pairs: Index) -> bool:
    """Whether so many new pairs can be added. A hash table is kept at most 7/8 full."""
    is_dense = counts.keys.size == 0
    return is_dense or 8 * (counts.n_keys[0] + n_pairs) <= 7 * counts.keys.size


@subroutine
def get_count(counts: BlockCounts, source: Index, target: Index) -> float:
    """``E[source, target]``."""
    return counts.values[_find_slot(counts, source, target)]


@subroutine
def add_count(counts: BlockCounts, source: Index, target: Index, amount: float) -> None:
    """Add ``amount``, which may be negative, to ``E[source, target]``."""
    slot = _find_slot(counts, source, target)
    if counts.keys.size > 0 and counts.keys[slot] == _EMPTY:
        counts.keys[slot] = source * counts.n_blocks + target + 1
        counts.n_keys[0] += 1
    total = counts.values[slot] + amount
    counts.values[slot] = total if total > _MIN_ENTRY else 0.0


@subroutine
def _find_slot(counts: BlockCounts, source: Index, target: Index) -> Index:
    """Where the pair is, or would be. A slot that is not in use has the value 0."""
    keys = counts.keys
    pair = source * counts.n_blocks + target
    if keys.size == 0:
        return pair
    mask = keys.size - 1  # the size is a power of two
    hashed = (np.uint64(pair) * np.uint64(_HASH_MULTIPLIER)) >> np.uint64(24)
    slot = np.int64(hashed) & mask
    while keys[slot] != _EMPTY and keys[slot] != pair + 1:
        slot = (slot + 1) & mask
    return slot
