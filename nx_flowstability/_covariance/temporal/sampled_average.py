"""``method="sampled"`` on events: a Monte Carlo estimate of the time-averaged covariance.

The method is ours. It replaces the sum over all intervals, in the formula of this package's
``__init__``, by a few observations, one in each stratum of the span. At each of them, ``T_1⋯T_k``
is estimated from simulated walkers (see ``_walks.event_walkers``). The estimates stand side by side
in one sparse matrix, with a column for each node at each observation. The static formula for the
covariance sums over that matrix's columns, and so it averages over time as well.

A search fits the noise of the sample that it is given. So the qualities that are reported never
come from that sample: they are exact where that can be afforded, and otherwise from new walkers.
"""

from collections.abc import Sequence
from typing import Any

import numpy as np
from scipy import sparse

from ..._partitions.labels import count_labels, indicator_matrix
from ..._runtime.arrays import Ints, reciprocal
from ..._walks.event_walkers import (
    OutgoingEvents,
    index_outgoing_events,
    sample_event_transitions,
    stratified_observations,
)
from ..._walks.temporal_walk import TemporalWalk
from ..base import CovarianceMethod
from ..factored import FactoredCovariance
from ..sparse_transition import covariance_of_sparse_transition
from .cost import MAX_TEMPORAL_CACHE_BYTES, TemporalCost
from .interval_components import find_interval_components
from .propagation import exact_temporal_quality

# The number of observations for a covariance. It counts the pairs of walkers that meet, so it
# gains more from further walkers than from further observations.
N_OBSERVATIONS = 4
# The longest Markov time that is sampled. Every jump is simulated, so the cost grows with it.
MAX_SAMPLED_EVENT_TIME = 10_000

# The walkers for one covariance, and the bounds for each node. They trade noise against time.
_TOTAL_WALKERS = 2**19
_MIN_WALKERS_PER_NODE = 16
_MAX_WALKERS_PER_NODE = 512
# Beyond this Markov time there are fewer walkers, so that the total of their jumps stays the same.
_MAX_TIME_WITH_ALL_WALKERS = 32

# A quality sums over all nodes, so its variance comes mostly from the times of the observations.
# It gets four times the observations of a covariance, and a quarter of the walkers in each sample.
_QUALITY_OBSERVATIONS = 16
_QUALITY_WALKER_DIVISOR = 4
_MIN_QUALITY_WALKERS_PER_NODE = 8  # with fewer, qualities come out over 0.01 too high

_BYTES_PER_SPARSE_ENTRY = 12  # a float64 and an int32

# Each Markov time has two independent streams of random numbers.
_SEARCH_STREAM = 0
_QUALITY_STREAM = 1


def event_walkers_per_node(n: int, t: float = 1.0) -> int:
    """Return how many walkers start from each of ``n`` nodes, at Markov time ``t``."""
    long_time_factor = min(_MAX_TIME_WITH_ALL_WALKERS / t, 1)
    walkers = _TOTAL_WALKERS / n * long_time_factor
    return int(np.clip(walkers, _MIN_WALKERS_PER_NODE, _MAX_WALKERS_PER_NODE))


class TemporalSampledMethod(CovarianceMethod):
    """The sampled covariances of one walk on events.

    The samples are cached, until they take up ``MAX_TEMPORAL_CACHE_BYTES``.

    Parameters
    ----------
    walk : TemporalWalk
    seed : int
        Together with the Markov time, it decides every random number.
    outgoing : OutgoingEvents, optional
        The index of the walk's events, if it has been built already.
    """

    def __init__(
        self, walk: TemporalWalk, seed: int, outgoing: OutgoingEvents | None = None
    ) -> None:
        self._walk = walk
        self._seed = seed
        self._outgoing = index_outgoing_events(walk) if outgoing is None else outgoing
        self._cache: dict[float, sparse.csr_array] = {}

    def __reduce__(self) -> tuple[Any, ...]:
        """Pickle without the cached samples."""
        return TemporalSampledMethod, (self._walk, self._seed, self._outgoing)

    def at(self, t: float) -> FactoredCovariance:
        """Return the estimate of ``S`` at Markov time ``t``."""
        return covariance_of_sparse_transition(self._search_sample(t), self._walk.p0)

    def true_qualities(
        self, times: Sequence[float], partitions: Sequence[Ints], found: Sequence[float]
    ) -> list[float]:
        """Return each partition's quality at its time: exact if affordable, or else estimated.

        The qualities that the search ``found`` are biased upwards, and are not used.
        """
        cost = TemporalCost.of(self._walk)
        components = None
        qualities = []
        for t, labels in zip(times, partitions, strict=True):
            if cost.affords_quality(count_labels(labels)):
                if components is None:
                    components = find_interval_components(self._walk)
                qualities.append(exact_temporal_quality(components, t, labels))
            else:
                qualities.append(self._estimate_quality(t, labels))
        return qualities

    def _search_sample(self, t: float) -> sparse.csr_array:
        """Return the sample that the search sees, with shape (n, n × observations)."""
        if t in self._cache:
            return self._cache[t]

        midpoints = np.full(N_OBSERVATIONS, 0.5)
        observations = stratified_observations(self._walk, midpoints)
        walkers_per_node = event_walkers_per_node(self._walk.n, t)
        rng = self._rng(t, _SEARCH_STREAM)
        sample = sample_event_transitions(self._outgoing, t, observations, walkers_per_node, rng)

        n_entries = sum(matrix.nnz for matrix in (sample, *self._cache.values()))
        if _BYTES_PER_SPARSE_ENTRY * n_entries <= MAX_TEMPORAL_CACHE_BYTES:
            self._cache[t] = sample
        return sample

    def _estimate_quality(self, t: float, labels: Ints) -> float:
        """Estimate the quality of the partition ``labels``, of shape (n,), from new walkers.

        The quality is the probability that two walkers who meet started in the same community,
        less that probability for any two walkers. The two are taken from independent samples,
        because the product of a sample with itself would be too high by its variance.
        """
        rng = self._rng(t, _QUALITY_STREAM)
        observations = stratified_observations(self._walk, rng.random(_QUALITY_OBSERVATIONS))
        walkers_per_node = max(
            event_walkers_per_node(self._walk.n, t) // _QUALITY_WALKER_DIVISOR,
            _MIN_QUALITY_WALKERS_PER_NODE,
        )
        initial_mass = indicator_matrix(labels, self._walk.p0)  # communities × nodes

        def sample_community_mass() -> sparse.csr_array:
            """Return the mass from each community (row) on each node at each observation."""
            return initial_mass @ sample_event_transitions(
                self._outgoing, t, observations, walkers_per_node, rng
            )

        first_sample = sample_community_mass()
        second_sample = sample_community_mass()

        # Walkers meet in the columns that both samples reach. Each is weighted by its mass.
        first_mass = first_sample.sum(axis=0)
        second_mass = second_sample.sum(axis=0)
        all_pairs = first_mass * second_mass
        column_weights = np.where(all_pairs > 0, first_mass + second_mass, 0.0)
        column_weights /= column_weights.sum() or 1.0

        # Average, over those columns, the share of the pairs that are from the same community.
        same_community_pairs = first_sample * second_sample
        meeting_terms = same_community_pairs @ (column_weights * reciprocal(all_pairs))
        null_terms = initial_mass.sum(axis=1) ** 2
        return float(meeting_terms.sum() - null_terms.sum())

    def _rng(self, t: float, stream: int) -> np.random.Generator:
        """Return a generator that depends only on the seed, the Markov time and the stream."""
        time_bits = int(np.float64(t).view(np.uint64))
        return np.random.default_rng([stream, time_bits, self._seed])
