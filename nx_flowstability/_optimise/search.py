"""The search for the best partition of one covariance: restarts, with a core-groups crossover.

A *try* is one run of the Louvain method from singletons (see ``louvain``). The default search:

1. Make the first try, and improve it by a run with Leiden's subcommunities.
2. Make more tries, and cross each with the best partition so far.
3. Let leidenalg rearrange the communities on which the last two partitions disagree most.

The *core groups* of two partitions are their common refinement: the sets of nodes that both keep
together. The *crossover* aggregates the core groups, and optimises the partition of those. A
group can move where none of its nodes would move alone, so this can join the good parts of both.

Core groups come from ensemble clustering [1]_, and memetic algorithms recombine two partitions
in a like way [2]_. We keep no ensemble or population, but only the best partition. That
simplification, step 3 and the rule for when to stop are ours.

References
----------
.. [1] M. Ovelgönne and A. Geyer-Schulz, "An ensemble learning strategy for graph clustering", in
   Graph Partitioning and Graph Clustering, Contemporary Mathematics 588 (2013).
.. [2] S. Biedermann, M. Henzinger, C. Schulz and B. Schuster, "Memetic graph clustering", 17th
   International Symposium on Experimental Algorithms (2018).
"""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from .._covariance.base import Covariance
from .._covariance.factored import FactoredCovariance
from .._partitions.labels import common_refinement, group_labels, renumber
from .._runtime.arrays import Ints
from .exhaustive import MAX_EXHAUSTIVE_NODES, optimal_partition
from .leiden import run_leiden, run_leiden_on_core_groups, to_leiden_graph
from .louvain import densify_if_faster, move_nodes, run_louvain

# These all trade the quality of the search for its time.
_MIN_RELATIVE_IMPROVEMENT = 1e-4  # a try that raises the quality by no more than this share fails
_FAILURES_PER_AGREEMENT = 4  # a try that reaches the best quality again counts as so many more
_MAX_SMALL_ARRAY_ENTRIES = 1.2e6  # an array up to this size gets the most tries
_FACTOR_ENTRIES_PER_SEARCH = 1.5e6  # the entries of the factors, times the number of tries
_LARGE_SINGLE_TRY_NODES = 5000  # from here, a search of one try skips the run with subcommunities


class BestPartition:
    """The best partition of a covariance so far. Of two that tie, the earlier stays.

    Attributes
    ----------
    covariance : Covariance
    labels : ndarray of shape (n,)
        The very array that was given, so that ``is`` tells whether it has been replaced.
    quality : float
    """

    def __init__(self, covariance: Covariance, labels: Ints) -> None:
        self.covariance = covariance
        self.labels = labels
        self.quality = covariance.quality(labels)

    def keep_if_better(self, labels: Ints, quality: float | None = None) -> bool:
        """Keep ``labels`` if they are better, and return whether they were.

        Their ``quality`` is computed unless it is given.
        """
        if np.array_equal(labels, self.labels):
            return False
        if quality is None:
            quality = self.covariance.quality(labels)
        if quality <= self.quality + self.covariance.tolerance:
            return False
        self.labels = labels
        self.quality = quality
        return True


@dataclass
class _StoppingRule:
    """When to stop making tries.

    Attributes
    ----------
    max_tries : int
    max_failures : int
        The search stops after this many tries in a row that hardly improve the best partition.
    agreement_tolerance : float
        A try whose quality is within this share of the best shows that chance matters little, and
        brings the end nearer. With 0, no try does.
    failures : int
        The count since the last improvement.
    """

    max_tries: int
    max_failures: int
    agreement_tolerance: float = 0.0
    failures: int = 0

    def restarts(self, best: BestPartition) -> Iterator[None]:
        """Yield once for each try after the first. The loop's body is to update ``best``."""
        for _ in range(1, self.max_tries):
            quality_before = best.quality
            yield
            if best.quality - quality_before > _MIN_RELATIVE_IMPROVEMENT * abs(quality_before):
                self.failures = 0
            else:
                self.failures += 1
            if self.failures >= self.max_failures:
                return

    def count_agreement(self, quality: float, best_quality: float) -> None:
        """Bring the end nearer if a try has reached about the best quality on its own."""
        if abs(best_quality - quality) < self.agreement_tolerance * best_quality:
            self.failures += _FAILURES_PER_AGREEMENT


def search_partition(
    covariance: Covariance, optimizer: str, tries: int | None, rng: np.random.Generator
) -> BestPartition:
    """Search for the partition with the highest quality.

    Parameters
    ----------
    covariance : Covariance
    optimizer : {"auto", "leidenalg"}
        "auto" is the search that this module describes, or the exact optimum for very few nodes.
        "leidenalg" takes the best of independent runs of that package.
    tries : int or None
        The number of tries. With None they go on while they improve, up to a limit by their cost.
    rng : numpy.random.Generator

    Returns
    -------
    BestPartition
        It is a single community, whose quality is 0, unless another is better beyond rounding.
    """
    one_community = np.zeros(covariance.n, dtype=np.int64)
    if covariance.scale == 0:
        return BestPartition(covariance, one_community)

    covariance = densify_if_faster(covariance)
    if tries is None:
        stopping = _default_stopping_rule(covariance, optimizer)
    else:
        stopping = _StoppingRule(max_tries=tries, max_failures=tries)

    if optimizer == "leidenalg":
        best = _search_with_leidenalg(covariance, stopping, rng)
    elif covariance.n <= MAX_EXHAUSTIVE_NODES:
        best = BestPartition(covariance, renumber(optimal_partition(covariance)))
    else:
        best = _search_with_crossover(covariance, stopping, rng)

    if best.quality > covariance.tolerance:
        return best
    return BestPartition(covariance, one_community)


def _default_stopping_rule(covariance: Covariance, optimizer: str) -> _StoppingRule:
    """The rule for ``tries=None``, whose numbers trade quality for time.

    On a small problem tries are cheap and their results differ, so it gets many. On a large one,
    chance averages out over the many communities.
    """
    if optimizer == "leidenalg":
        return _StoppingRule(max_tries=10, max_failures=2)

    if isinstance(covariance, FactoredCovariance):
        affordable_tries = _FACTOR_ENTRIES_PER_SEARCH / covariance.n_entries
        return _StoppingRule(max_tries=int(np.clip(affordable_tries, 1, 12)), max_failures=2)

    relative_cost = covariance.n**2 / _MAX_SMALL_ARRAY_ENTRIES
    if relative_cost <= 1:
        return _StoppingRule(max_tries=48, max_failures=16)
    max_failures = max(int(16 / relative_cost), 5)
    return _StoppingRule(max_tries=24, max_failures=max_failures, agreement_tolerance=1e-3)


def _search_with_crossover(
    covariance: Covariance, stopping: _StoppingRule, rng: np.random.Generator
) -> BestPartition:
    """The default search, in the three steps of this module's docstring."""
    singletons = np.arange(covariance.n)

    # Make the first try, and improve it with subcommunities.
    best = BestPartition(covariance, run_louvain(covariance, singletons, rng))
    if stopping.max_tries > 1 or covariance.n < _LARGE_SINGLE_TRY_NODES:
        best.keep_if_better(run_louvain(covariance, best.labels, rng, split=True))

    # Cross each further try with the best so far. The worse of the two is the runner-up.
    runner_up = best.labels
    for _ in stopping.restarts(best):
        previous_best = best.labels
        labels = run_louvain(covariance, singletons, rng)
        quality = covariance.quality(labels)
        stopping.count_agreement(quality, best.quality)
        if np.array_equal(labels, previous_best):
            continue
        is_new_best = best.keep_if_better(labels, quality)
        runner_up = previous_best if is_new_best else labels
        _cross_with_best(best, runner_up, rng)

    # Let leidenalg rearrange the last core groups. If that helps, single nodes may follow.
    core_groups = common_refinement(best.labels, runner_up)
    rearranged = run_leiden_on_core_groups(covariance, core_groups, best.labels, rng)
    if best.keep_if_better(rearranged):
        best.keep_if_better(move_nodes(covariance, rearranged, rng))
    return best


def _cross_with_best(best: BestPartition, other: Ints, rng: np.random.Generator) -> None:
    """Update ``best`` by its crossover with the partition ``other``, and then by local moving."""
    core_groups = common_refinement(best.labels, other)
    aggregate = densify_if_faster(best.covariance.aggregate(core_groups))
    best_on_groups = group_labels(best.labels, core_groups)
    other_on_groups = group_labels(other, core_groups)

    offspring = optimise_from_both(aggregate, best_on_groups, other_on_groups, rng)
    if offspring is not best_on_groups:
        best.keep_if_better(move_nodes(best.covariance, offspring[core_groups], rng))


def optimise_from_both(
    aggregate: Covariance, own: Ints, other: Ints, rng: np.random.Generator
) -> Ints:
    """The main step of the crossover: run the Louvain method from each of two partitions.

    ``aggregate`` is the covariance of k core groups, and ``own`` and ``other`` have shape (k,).
    Returns the better result, or the array ``own`` itself if neither beats it.
    """
    best = BestPartition(aggregate, own)
    for start in (own, other):
        best.keep_if_better(run_louvain(aggregate, start, rng))
    return best.labels


def _search_with_leidenalg(
    covariance: Covariance, stopping: _StoppingRule, rng: np.random.Generator
) -> BestPartition:
    """The best of independent runs of leidenalg from singletons."""
    graph = to_leiden_graph(covariance)
    singletons = np.arange(covariance.n)
    best = BestPartition(covariance, run_leiden(graph, singletons, rng))
    for _ in stopping.restarts(best):
        best.keep_if_better(run_leiden(graph, singletons, rng))
    return best
