"""Single walkers, each sent on its way by chance."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray
from scipy import sparse

from .._network.csr import CSR, as_csr
from .._runtime import cancellation
from .._runtime.arrays import Floats, Index, Ints
from .._runtime.compiled import kernel, subroutine
from .walk import Walk

# Walker's alias method: draw one of a node's exits evenly, and then one of its two ends.
_EXIT = np.dtype([("chance", "f4"), ("target", "i4"), ("otherwise", "i4")])
_ABREAST = 256  # walkers that jump in turn, so that their waits for memory overlap
_BATCH = 2**24  # jumps between two looks at Ctrl-C


@dataclass(frozen=True, eq=False)
class Walkers:
    """A walk's ``n`` nodes with their exits. Node ``n`` is where teleporting walkers stop."""

    n: int
    starts: Ints
    exits: np.ndarray

    @classmethod
    def of(cls, walk: Walk) -> "Walkers":
        leave, land = sparse.csr_array(walk.alpha[:, None]), sparse.csr_array(walk.q[None])
        chain = as_csr(sparse.block_array([[walk.links, leave], [land, None]], format="csr"))
        exits = np.empty(chain.data.size, dtype=_EXIT)
        _fill_exits(chain, exits)
        return cls(walk.n, chain.indptr, exits)

    def shares(
        self, chances: Floats, each: int, rng: np.random.Generator, land: bool
    ) -> sparse.csr_array:
        """An unbiased sample of ``Σ_k chances[k]·Mᵏ``, from ``each`` walkers of every node.

        Unless they ``land``, walkers that teleport are lost. An entry may be there repeatedly.
        """
        n, bounds = self.n, np.cumsum(chances) / chances.sum()
        ends = np.empty((n, each), dtype=np.int32)
        height = 1 + _BATCH // (each * chances.size)
        for first in range(0, n, height):
            cancellation.check()
            key, rows = rng.integers(2**64, dtype=np.uint64), ends[first : first + height]
            _send(self.starts, self.exits, n, land, bounds, key, first, rows)
        weights = (ends < n).ravel() * (chances.sum() / each)
        starts = np.arange(n + 1, dtype=np.int32 if ends.size < 2**31 else np.int64) * each
        return sparse.csr_array((weights, np.minimum(ends, n - 1).ravel(), starts), shape=(n, n))


@kernel
def _fill_exits(chain: CSR, exits: np.ndarray) -> None:
    """Top up each exit that has less than an even share from one that has more."""
    starts, targets, values = chain
    held = np.empty(values.size)
    for i in range(starts.size - 1):
        first, end = starts[i], starts[i + 1]
        for e in range(first, end):
            held[e] = values[e] * (end - first)
            exits[e].chance, exits[e].target, exits[e].otherwise = 1.0, targets[e], targets[e]
        rich = first
        for e in range(first, end):
            poor = e
            while poor <= e and held[poor] < 1:
                while rich < end and held[rich] <= 1:
                    rich += 1
                if rich == end:
                    break
                exits[poor].chance, exits[poor].otherwise = held[poor], targets[rich]
                held[rich] -= 1 - held[poor]
                held[poor], poor = 1.0, rich  # the giver may now be poor, and its turn past


@subroutine
def _uniform(key: np.uint64, number: Index) -> float:
    """Draw ``number`` of the SplitMix64 stream ``key``, from 0 to 1."""
    bits = key + np.uint64(number) * np.uint64(0x9E3779B97F4A7C15)
    bits = (bits ^ (bits >> np.uint64(30))) * np.uint64(0xBF58476D1CE4E5B9)
    bits = (bits ^ (bits >> np.uint64(27))) * np.uint64(0x94D049BB133111EB)
    return float(np.int64((bits ^ (bits >> np.uint64(31))) >> np.uint64(12))) * 2.0**-52


@subroutine
def _jump(starts: Ints, exits: np.ndarray, node: Index, draw: float) -> Index:
    place = draw * (starts[node + 1] - starts[node])
    way = exits[starts[node] + np.int64(place)]
    is_target = place - np.int64(place) < way.chance
    return np.int64(way.otherwise) + is_target * np.int64(way.target - way.otherwise)


@kernel
def _send(
    starts: Ints,
    exits: np.ndarray,
    stop: int,
    land: bool,
    bounds: Floats,
    key: np.uint64,
    first: int,
    ends: NDArray[np.int32],
) -> None:
    """Fill in where the walkers of the nodes from ``first`` on end, a row for each node.

    A node's walkers take their numbers of jumps from equal strata of the cumulative ``bounds``.
    """
    nodes, each = ends.shape
    at, jumps, drawn = np.empty(_ABREAST, np.int64), np.empty(_ABREAST, np.int64), np.int64(0)
    for top in range(0, nodes, _ABREAST):
        abreast = min(_ABREAST, nodes - top)
        for w in range(abreast):
            jumps[w] = 0
        for stratum in range(each):
            longest = 0
            for w in range(abreast):
                drawn += 1
                quantile = (stratum + _uniform(key, drawn)) / each
                while jumps[w] < bounds.size - 1 and bounds[jumps[w]] <= quantile:
                    jumps[w] += 1
                at[w], longest = first + top + w, max(longest, jumps[w])
            for made in range(longest):
                for w in range(abreast):
                    if made < jumps[w] and at[w] != stop:
                        drawn += 2
                        at[w] = _jump(starts, exits, at[w], _uniform(key, drawn - 1))
                        if land and at[w] == stop:
                            at[w] = _jump(starts, exits, at[w], _uniform(key, drawn))
            for w in range(abreast):
                ends[top + w, stratum] = at[w]
