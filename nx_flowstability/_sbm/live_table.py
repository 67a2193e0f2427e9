"""``E[k, l]`` as nodes move: an array if the communities are few, else a hash table."""

from typing import NamedTuple

import numpy as np

from .._runtime.arrays import Floats, Index, Ints
from .._runtime.compiled import subroutine


class LiveTable(NamedTuple):
    communities: int
    keys: Ints  # none for an array
    values: Floats
    in_use: Ints  # one number: how many of the keys


def empty_table(communities: int, edges: int) -> LiveTable:
    """Room for the pairs that the edges join now, and for as many again that moves bring."""
    room = 2 << (2 * edges).bit_length()
    in_use = np.zeros(1, dtype=np.int64)
    if communities**2 <= max(2 * room, 2**16):
        return LiveTable(communities, in_use[:0], np.zeros(communities**2), in_use)
    return LiveTable(communities, np.zeros(room, dtype=np.int64), np.zeros(room), in_use)


@subroutine
def has_room(table: LiveTable, more: Index) -> bool:
    """Whether so many new pairs can be added."""
    return table.keys.size == 0 or 8 * (table.in_use[0] + more) <= 7 * table.keys.size


@subroutine
def _slot(table: LiveTable, source: Index, target: Index) -> Index:
    """Where the pair is, or would be. A slot that is not in use has the value 0."""
    keys, pair = table.keys, source * table.communities + target
    if keys.size == 0:
        return pair
    hashed = np.uint64(pair) * np.uint64(7046029254386353131) >> np.uint64(24)
    slot = np.int64(hashed) & (keys.size - 1)
    while keys[slot] != 0 and keys[slot] != pair + 1:
        slot = (slot + 1) & (keys.size - 1)
    return slot


@subroutine
def between(table: LiveTable, source: Index, target: Index) -> float:
    """``E[source, target]``."""
    return table.values[_slot(table, source, target)]


@subroutine
def add_between(table: LiveTable, source: Index, target: Index, count: float) -> None:
    """Add to ``E[source, target]``. What rounding leaves of a count that is taken away is 0."""
    communities, keys, values, in_use = table
    slot = _slot(table, source, target)
    if keys.size and keys[slot] == 0:
        keys[slot] = source * communities + target + 1
        in_use[0] += 1
    total = values[slot] + count
    values[slot] = total if total > 1e-8 else 0.0
