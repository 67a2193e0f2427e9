"""A Monte Carlo estimate of ``Σ_k c_k·Mᵏ``, from simulated random walkers.

Each node sends out a few walkers. A walker makes k jumps with a probability proportional to
``c_k``, and adds its weight to the entry for its first and last node. With Poisson coefficients,
the sum is ``T(t)``. Applying this to flow stability is ours, and it uses three standard methods:

- The numbers of jumps of one node's walkers are a stratified sample, which lowers the variance.
- A jump takes constant time, by alias sampling [1].
- The random numbers come from SplitMix64 [2], which takes only a few instructions for each.

References
----------
.. [1] Walker, "An efficient method for generating discrete random variables with general
   distributions", ACM Transactions on Mathematical Software 3, 253–256 (1977).
.. [2] Steele, Lea and Flood, "Fast splittable pseudorandom number generators", OOPSLA (2014).
"""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray
from scipy import sparse

from .._network.csr import CSR, as_csr
from .._runtime import cancellation
from .._runtime.arrays import Floats, Index, Ints
from .._runtime.compiled import kernel, subroutine
from .limit import add_teleportation_node
from .walk import Walk

# A node's alias table has one slot for each of its links. A jump picks a slot uniformly, and goes
# to the slot's `target` with the slot's `probability`, or else to its `alias`.
_ALIAS_SLOT = np.dtype([("probability", "f4"), ("target", "i4"), ("alias", "i4")])

# Both of these decide which random number goes to which walker, and so affect seeded results.
_INTERLEAVED_WALKERS = 256  # that jump in turn, so that their waits for memory overlap
_MAX_JUMPS_PER_BATCH = 2**24  # between two checks for Ctrl-C


@dataclass(frozen=True, eq=False)
class Walkers:
    """The alias tables from which the jumps of a walk are drawn.

    Attributes
    ----------
    n : int
        The number of nodes. Walkers teleport through an extra node, whose number is n.
    indptr : (n + 2,) int array
        The table of node i is ``slots[indptr[i]:indptr[i + 1]]``.
    slots : structured array of ``_ALIAS_SLOT``
    """

    n: int
    indptr: Ints
    slots: np.ndarray

    @classmethod
    def of(cls, walk: Walk) -> "Walkers":
        """Build the alias tables of ``walk``."""
        chain = as_csr(add_teleportation_node(walk.links, walk.alpha, walk.q))
        slots = np.empty(chain.data.size, dtype=_ALIAS_SLOT)
        _fill_alias_tables(chain, slots)
        return cls(walk.n, chain.indptr, slots)

    def sample_transitions(
        self, coefficients: Floats, walkers_per_node: int, rng: np.random.Generator, land: bool
    ) -> sparse.csr_array:
        """Return an unbiased estimate of ``Σ_k coefficients[k]·Mᵏ``.

        Parameters
        ----------
        coefficients : (terms,) array
            They are non-negative, and need not sum to 1.
        walkers_per_node : int
        rng : numpy.random.Generator
        land : bool
            Whether a walker that teleports lands and goes on. If not, it is dropped, and the
            estimate is for the walk's ``links`` in place of ``M``.

        Returns
        -------
        (n, n) sparse array
            It stores one entry for each walker, so entries may be repeated or 0.
        """
        n = self.n
        jump_cdf = np.cumsum(coefficients) / coefficients.sum()
        destinations = np.empty((n, walkers_per_node), dtype=np.int32)
        nodes_per_batch = 1 + _MAX_JUMPS_PER_BATCH // (walkers_per_node * coefficients.size)
        for first_node in range(0, n, nodes_per_batch):
            cancellation.check()
            seed = rng.integers(2**64, dtype=np.uint64)
            batch = destinations[first_node : first_node + nodes_per_batch]
            _simulate_walkers(self.indptr, self.slots, n, land, jump_cdf, seed, first_node, batch)

        # A dropped walker is on the teleportation node. It becomes a 0 in the last column.
        walker_weight = coefficients.sum() / walkers_per_node
        data = np.where(destinations.ravel() < n, walker_weight, 0.0)
        indices = np.minimum(destinations, n - 1).ravel()
        index_type = np.int32 if destinations.size < 2**31 else np.int64
        indptr = np.arange(n + 1, dtype=index_type) * walkers_per_node
        return sparse.csr_array((data, indices, indptr), shape=(n, n))


@kernel
def _fill_alias_tables(chain: CSR, slots: np.ndarray) -> None:
    """Fill ``slots``, which has one item for each entry of the stochastic matrix ``chain``.

    A row's probabilities are scaled to a mean of 1. Each slot that then holds less than 1 is
    filled up from a donor that holds more, and the donor's target becomes its alias.
    """
    indptr, targets, probabilities = chain
    mass = np.empty(probabilities.size)
    for node in range(indptr.size - 1):
        first = indptr[node]
        end = indptr[node + 1]
        for slot in range(first, end):
            mass[slot] = probabilities[slot] * (end - first)
            slots[slot].probability = 1.0
            slots[slot].target = targets[slot]
            slots[slot].alias = targets[slot]

        donor = first
        for slot in range(first, end):
            recipient = slot
            while recipient <= slot and mass[recipient] < 1:
                while donor < end and mass[donor] <= 1:
                    donor += 1
                if donor == end:  # what the recipient lacks is only rounding error
                    break
                slots[recipient].probability = mass[recipient]
                slots[recipient].alias = targets[donor]
                mass[donor] -= 1 - mass[recipient]
                mass[recipient] = 1.0
                # The donor may now hold less than 1. If the outer loop has already passed it,
                # it is filled up next.
                recipient = donor


@subroutine
def _splitmix64_uniform(seed: np.uint64, position: Index) -> float:
    """Return the number at ``position`` of the SplitMix64 stream ``seed``, as a float in [0, 1)."""
    bits = seed + np.uint64(position) * np.uint64(0x9E3779B97F4A7C15)
    bits = (bits ^ (bits >> np.uint64(30))) * np.uint64(0xBF58476D1CE4E5B9)
    bits = (bits ^ (bits >> np.uint64(27))) * np.uint64(0x94D049BB133111EB)
    bits = bits ^ (bits >> np.uint64(31))
    top_52_bits = np.int64(bits >> np.uint64(12))
    return float(top_52_bits) * 2.0**-52


@subroutine
def _draw_next_node(indptr: Ints, slots: np.ndarray, node: Index, uniform: float) -> Index:
    """Return the node that a walker on ``node`` jumps to, given a random number in [0, 1)."""
    # The whole part of the scaled number picks the slot, and its fraction picks target or alias.
    scaled = uniform * (indptr[node + 1] - indptr[node])
    offset = np.int64(scaled)
    slot = slots[indptr[node] + offset]
    takes_target = scaled - offset < slot.probability
    # This is arithmetic on purpose: the processor could not predict a branch on a random number.
    return np.int64(slot.alias) + takes_target * np.int64(slot.target - slot.alias)


def _simulation_work(
    indptr: Ints,
    slots: np.ndarray,
    teleportation_node: int,
    land: bool,
    jump_cdf: Floats,
    seed: np.uint64,
    first_node: int,
    destinations: NDArray[np.int32],
    *_: object,
) -> float:
    """Each walker draws its number of jumps, and then each jump."""
    mean_jumps = (1 - jump_cdf).sum()
    return 10 * destinations.size * (1 + mean_jumps)


@kernel(work=_simulation_work)
def _simulate_walkers(
    indptr: Ints,
    slots: np.ndarray,
    teleportation_node: int,
    land: bool,
    jump_cdf: Floats,
    seed: np.uint64,
    first_node: int,
    destinations: NDArray[np.int32],
) -> None:
    """Fill ``destinations[i, s]`` with the last node of walker s from node ``first_node + i``.

    ``jump_cdf[k]`` is the probability of at most k jumps. It is cut into one equal stratum for
    each of a node's walkers, and walker s draws its number of jumps from stratum s. Unless walkers
    ``land``, one that teleports stays on ``teleportation_node``.
    """
    n_nodes, n_strata = destinations.shape
    max_jumps = jump_cdf.size - 1
    location = np.empty(_INTERLEAVED_WALKERS, np.int64)
    n_jumps = np.empty(_INTERLEAVED_WALKERS, np.int64)
    n_draws = np.int64(0)

    # A group has one walker from each of several consecutive nodes.
    for first_row in range(0, n_nodes, _INTERLEAVED_WALKERS):
        group_size = min(_INTERLEAVED_WALKERS, n_nodes - first_row)
        for w in range(group_size):
            n_jumps[w] = 0

        for stratum in range(n_strata):
            # Invert the distribution of the number of jumps. The quantiles rise from one stratum
            # to the next, so each search goes on from where the last one ended.
            longest_walk = 0
            for w in range(group_size):
                n_draws += 1
                quantile = (stratum + _splitmix64_uniform(seed, n_draws)) / n_strata
                while n_jumps[w] < max_jumps and jump_cdf[n_jumps[w]] <= quantile:
                    n_jumps[w] += 1
                location[w] = first_node + first_row + w
                longest_walk = max(longest_walk, n_jumps[w])

            # Let the walkers jump in turn. Each jump reserves a second random number for landing.
            for jump in range(longest_walk):
                for w in range(group_size):
                    if jump < n_jumps[w] and location[w] != teleportation_node:
                        n_draws += 2
                        uniform = _splitmix64_uniform(seed, n_draws - 1)
                        location[w] = _draw_next_node(indptr, slots, location[w], uniform)
                        if land and location[w] == teleportation_node:
                            uniform = _splitmix64_uniform(seed, n_draws)
                            location[w] = _draw_next_node(indptr, slots, location[w], uniform)

            for w in range(group_size):
                destinations[first_row + w, stratum] = location[w]
