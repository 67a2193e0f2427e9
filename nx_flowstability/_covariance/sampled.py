"""``method="sampled"``: a Monte Carlo estimate of the exact covariance. The method is ours.

By uniformization, a walker has made a Poisson number of jumps by time t::

    T(t) = Σ_j Poisson(j; t)·M^j

The estimate of ``T`` has three parts, and is sparse plus rank one:

- The terms for no jump and for one jump along a link are exact, as long as they matter.
- For the other terms, a few walkers are simulated from each node.
- All walkers that teleport make one rank-one term. Where they end hardly depends on where they
  began, so simulating them would add nothing but noise.

``p(t)`` is exact. A search fits some of the noise in its sample, so a reported quality never comes
from that sample. It is exact where that is affordable, and otherwise comes from new walkers.
``_optimise`` has the search that suits this covariance.
"""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from functools import partial

import numpy as np
from scipy import sparse

from .._runtime.arrays import Floats, Ints
from .._walks.uniformization import Uniformization, poisson_probabilities
from .._walks.walk import Walk
from .._walks.walkers import Walkers
from .base import CovarianceMethod
from .evaluator import QualityEvaluator, SamplePair
from .factored import FactoredCovariance, estimate_factored_memory
from .registry import MAX_EXACT_NODES, MemoryEstimate, MethodSettings
from .sparse_transition import covariance_of_sparse_transition

# The numbers of walkers trade time and memory against noise.
_WALKER_BUDGET = 2**20  # for one sample, shared among the nodes within the bounds below
_SEARCH_WALKERS_PER_NODE = (8, 64)
_SCORING_WALKERS_PER_NODE = (1, 256)  # a quality sums over all nodes, so one each can be enough
_MAX_FULL_BUDGET_TIME = 32  # the last default time; longer walks get proportionally fewer walkers

# A term is exact only if its entries weigh at least this fraction of one walker. Lighter ones
# would take memory and change little.
_MIN_EXACT_ENTRY_WEIGHT = 0.1

# A partition is scored exactly if that takes at most this much of ``Uniformization.work``, or if
# it has no more than this many communities.
_MAX_EXACT_SCORING_WORK = 1e10
_ALWAYS_EXACT_COMMUNITIES = 16

# Each time has two independent random streams.
_SEARCH_STREAM = 0
_SCORING_STREAM = 1


def prepare(walk: Walk, settings: MethodSettings) -> "SampledMethod":
    """Draw the walkers' seed, and build the tables from which they draw their jumps."""
    assert settings.rng is not None
    seed = int(settings.rng.integers(2**63))
    return SampledMethod.up_to(walk, settings.last_time, seed)


def estimate_memory(walks: Sequence[Walk], n_times: int) -> MemoryEstimate:
    """The links, and an entry for each walker."""
    n = max(walk.n for walk in walks)
    return estimate_factored_memory(walks, entries_per_node=_walkers_per_node(n))


@dataclass(frozen=True, eq=False)
class SampledMethod(CovarianceMethod):
    """Sampled covariances of ``walk``. The same time always gives the same sample.

    Attributes
    ----------
    walk : Walk
    uniformization : Uniformization
        For what is computed exactly: ``p(t)`` and most qualities.
    walkers : Walkers
        Simulates the walkers.
    time_cap : float
        Later times are sampled as this one. Either ``T`` has converged by then, or no later time
        is asked for.
    seed : int
    groups_by_time : mapping from float to array of shape (n,)
        Small groups of nodes that the search moves as one, by the first time at which they
        apply. The search fills it in before it begins.
    """

    is_evaluation_costly = True

    walk: Walk
    uniformization: Uniformization
    walkers: Walkers
    time_cap: float
    seed: int
    groups_by_time: Mapping[float, Ints] = field(default_factory=dict)

    @classmethod
    def up_to(cls, walk: Walk, last_time: float, seed: int) -> "SampledMethod":
        """Prepare for times up to ``last_time``."""
        uniformization = Uniformization.of(walk)
        walkers = Walkers.of(walk)
        time_cap = uniformization.convergence_time(max(last_time, _MAX_FULL_BUDGET_TIME))
        return cls(walk, uniformization, walkers, time_cap, seed)

    def at(self, t: float) -> FactoredCovariance:
        t = min(t, self.time_cap)
        walk = self.walk

        # The walkers that only follow links: the exact terms, and then the simulated ones.
        exact, simulated, n_walkers = self._split_jump_probabilities(t)
        sparse_part = exact[1] * walk.links + exact[0] * sparse.eye_array(walk.n, format="csr")
        if n_walkers > 0:
            rng = self._rng(t, _SEARCH_STREAM)
            sparse_part = sparse_part + self.walkers.sample_transitions(
                simulated, n_walkers, rng, land=False
            )
        p = self.uniformization.distribution(t)
        if not walk.alpha.any():
            return covariance_of_sparse_transition(sparse_part, walk.p0, p)

        # What a row lacks of summing to 1 has teleported, and ends where all such walkers do.
        p_teleported = np.maximum(
            p - self.uniformization.distribution_without_teleportation(t), 0.0
        )
        destinations = p_teleported / (p_teleported.sum() or 1.0)
        teleported = 1 - sparse_part @ np.ones(walk.n)
        return covariance_of_sparse_transition(
            sparse_part, walk.p0, p, [(teleported, destinations)]
        )

    def evaluator(self, t: float) -> QualityEvaluator:
        t = min(t, self.time_cap)
        if t <= _MAX_FULL_BUDGET_TIME and self.walk.n <= MAX_EXACT_NODES:
            # Here "auto" may sample in place of the exact method, and promises exact qualities.
            max_exact_communities = np.inf
        else:
            affordable = _MAX_EXACT_SCORING_WORK / self.uniformization.product_cost(t)
            max_exact_communities = max(affordable, _ALWAYS_EXACT_COMMUNITIES)
        draw_samples = partial(self._draw_scoring_samples, t)
        return QualityEvaluator(self.uniformization, t, max_exact_communities, draw_samples)

    @property
    def n_entries(self) -> int:
        """About the largest number of values that one sample stores."""
        return self.walk.links.nnz + self.walk.n * _walkers_per_node(self.walk.n)

    def groups(self, t: float) -> Ints:
        """The groups of nodes from which the search at time t starts, as labels of shape (n,)."""
        latest_start = max(start for start in self.groups_by_time if start <= t)
        return self.groups_by_time[latest_start]

    def noise(self, t: float) -> float:
        """The sampling noise in ``at(t)``.

        If a fraction f of one node's walkers should end in some set of nodes, the sampled
        fraction has a variance of about f times this.
        """
        _, simulated, n_walkers = self._split_jump_probabilities(min(t, self.time_cap))
        return float(simulated.sum() ** 2 / max(n_walkers, 1))

    def _split_jump_probabilities(self, t: float) -> tuple[Floats, Floats, int]:
        """Divide ``Poisson(j; t)`` between the exact terms and the simulated walkers.

        Returns
        -------
        exact : array of shape (2,)
            The probabilities of no jump and of one jump, or 0 for a term that is simulated.
        simulated : array
            For j = 0, 1, …, the probability of j jumps, or 0 for a term that is exact.
        n_walkers : int
            How many walkers to start from each node.
        """
        n = self.walk.n
        probabilities = poisson_probabilities(t)
        walker_weight = max(probabilities[1:].sum() / _walkers_per_node(n, t), 1e-300)

        entries_per_row = np.array([1, self.walk.links.nnz / n])  # of I, and of the links
        is_exact = probabilities[:2] >= _MIN_EXACT_ENTRY_WEIGHT * walker_weight * entries_per_row
        exact = np.where(is_exact, probabilities[:2], 0.0)
        probabilities[:2] -= exact
        return exact, probabilities, math.ceil(probabilities.sum() / walker_weight)

    def _draw_scoring_samples(self, t: float) -> SamplePair:
        """Two unbiased samples of ``T(t)``, of shape (n, n). Teleportation is simulated too."""
        n = self.walk.n
        probabilities = poisson_probabilities(t)
        without_jump = probabilities[0] * sparse.eye_array(n, format="csr")
        probabilities[0] = 0.0

        # At short times few walkers jump at all, and fewer need to be simulated.
        budget_fraction = min(2 * probabilities.sum(), 1)
        n_walkers = math.ceil(budget_fraction * _walkers_per_node(n, t, _SCORING_WALKERS_PER_NODE))
        rng = self._rng(t, _SCORING_STREAM)
        first = without_jump + self.walkers.sample_transitions(
            probabilities, n_walkers, rng, land=True
        )
        second = without_jump + self.walkers.sample_transitions(
            probabilities, n_walkers, rng, land=True
        )
        return first, second

    def _rng(self, t: float, stream: int) -> np.random.Generator:
        """A generator that depends on nothing but the seed, the time and the stream."""
        time_bits = int(np.float64(t).view(np.uint64))
        return np.random.default_rng([stream, time_bits, self.seed])


def _walkers_per_node(
    n: int, t: float = 1.0, bounds: tuple[int, int] = _SEARCH_WALKERS_PER_NODE
) -> int:
    """How many walkers start from each of n nodes, for a sample at time t."""
    budget_fraction = min(_MAX_FULL_BUDGET_TIME / t, 1)
    return int(np.clip(_WALKER_BUDGET / max(n, 1) * budget_fraction, *bounds))
