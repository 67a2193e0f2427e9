"""``E[k, l]``, the count between communities: an array if they are few, else a hash table."""

import numpy as np

from .._runtime.arrays import Floats, Index, Ints
from .._runtime.compiled import step

# The number of communities, the keys (none for an array), the values, and the keys in use.
Table = tuple[int, Ints, Floats, Ints]


def empty_table(communities: int, edges: int) -> Table:
    """Room for the pairs that the edges join now, and for as many again that moves bring."""
    room = 2 << (2 * edges).bit_length()
    in_use = np.zeros(1, dtype=np.int64)
    if communities**2 <= max(2 * room, 2**16):
        return communities, np.zeros(0, dtype=np.int64), np.zeros(communities**2), in_use
    return communities, np.zeros(room, dtype=np.int64), np.zeros(room), in_use


@step
def has_room(table: Table, more: Index) -> bool:
    """Whether so many new pairs can be added."""
    _, keys, _, in_use = table
    return keys.size == 0 or 8 * (in_use[0] + more) <= 7 * keys.size


@step
def _slot(table: Table, source: Index, target: Index) -> Index:
    """Where the pair is, or would be. A slot that is not in use has the value 0."""
    communities, keys, _, _ = table
    pair = source * communities + target
    if keys.size == 0:
        return pair
    slot = (pair * 7046029254386353131 >> 24) & (keys.size - 1)
    while keys[slot] != 0 and keys[slot] != pair + 1:
        slot = (slot + 1) & (keys.size - 1)
    return slot


@step
def between(table: Table, source: Index, target: Index) -> float:
    """``E[source, target]``."""
    return table[2][_slot(table, source, target)]


@step
def add_between(table: Table, source: Index, target: Index, count: float) -> None:
    """Add to ``E[source, target]``. What rounding leaves of a count that is taken away is 0."""
    communities, keys, values, in_use = table
    slot = _slot(table, source, target)
    if keys.size and keys[slot] == 0:
        keys[slot] = source * communities + target + 1
        in_use[0] += 1
    total = values[slot] + count
    values[slot] = total if total > 1e-8 else 0.0
