"""The search for the best partition of one covariance."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from .._covariance.base import Covariance
from .._covariance.factored import FactoredCovariance
from .._partitions.labels import common_refinement, group_labels, renumber
from .._runtime.arrays import Ints
from .exhaustive import EXHAUSTIVE_NODES, best_partition
from .leiden import leiden, leiden_graph, regroup
from .multilevel import densify_if_faster, move_nodes, optimise_multilevel

_WORTHWHILE = 1e-4  # a try pays off if it raises the quality by this share
_HASTE = 4  # tries that don't pay off, for which a restart that finds the best again counts
_DENSE_WORK = 1.2e6  # entries of an array up to which tries are not spared
_SPARSE_WORK = 1.5e6  # entries of the factors, summed over the tries for one covariance


class Best:
    """The best partition of a covariance so far. Of two that tie, the earlier stays."""

    def __init__(self, covariance: Covariance, labels: Ints) -> None:
        self.covariance = covariance
        self.labels = labels
        self.quality = covariance.quality(labels)

    def offer(self, labels: Ints, quality: float | None = None) -> bool:
        """Keep ``labels`` if they are better. They are scored, unless their quality is given."""
        if np.array_equal(labels, self.labels):
            return False
        quality = self.covariance.quality(labels) if quality is None else quality
        if quality <= self.quality + self.covariance.tolerance:
            return False
        self.labels, self.quality = labels, quality
        return True


@dataclass
class _Effort:
    """At ``most`` so many tries, ending after ``patience`` in a row that don't pay off.

    A restart within the share ``agreed`` of the best shows that luck matters little.
    """

    most: int
    patience: int
    agreed: float = 0.0
    idle: int = 0

    def retries(self, best: Best) -> Iterator[None]:
        """The tries after the first, while they improve on ``best``."""
        for _ in range(1, self.most):
            before = best.quality
            yield
            self.idle = 0 if best.quality - before > _WORTHWHILE * abs(before) else self.idle + 1
            if self.idle >= self.patience:
                return


def search_partition(
    covariance: Covariance, optimizer: str, tries: int | None, rng: np.random.Generator
) -> Best:
    """The best partition that ``tries`` restarts find, or as many as pay off."""
    together = np.zeros(covariance.n, dtype=np.int64)
    if covariance.scale == 0:
        return Best(covariance, together)
    covariance = densify_if_faster(covariance)
    effort = _default_effort(covariance, optimizer) if tries is None else _Effort(tries, tries)
    if optimizer == "leidenalg":
        best = _search_with_leidenalg(covariance, effort, rng)
    elif covariance.n <= EXHAUSTIVE_NODES:
        best = Best(covariance, renumber(best_partition(covariance)))
    else:
        best = _search_with_kernel(covariance, effort, rng)
    return best if best.quality > covariance.tolerance else Best(covariance, together)


def _default_effort(covariance: Covariance, optimizer: str) -> _Effort:
    """Small problems have cheap tries that differ. In large ones, luck averages out."""
    if optimizer == "leidenalg":
        return _Effort(10, 2)
    if isinstance(covariance, FactoredCovariance):
        return _Effort(int(np.clip(_SPARSE_WORK / covariance.entries, 1, 12)), 2)
    cost = covariance.n**2 / _DENSE_WORK
    return _Effort(48, 16) if cost <= 1 else _Effort(24, max(int(16 / cost), 5), 1e-3)


def _search_with_kernel(covariance: Covariance, effort: _Effort, rng: np.random.Generator) -> Best:
    """Cross each restart with the best so far, and let leidenalg have the last word.

    Nodes that two partitions both keep together become groups, which can move where single
    nodes cannot.
    """
    best = Best(
        covariance, optimise_multilevel(covariance, np.arange(covariance.n), rng, split=False)
    )
    if effort.most > 1 or covariance.n < 5000:
        best.offer(optimise_multilevel(covariance, best.labels, rng, split=True))
    rival = best.labels
    for _ in effort.retries(best):
        held = best.labels
        fresh = optimise_multilevel(covariance, np.arange(covariance.n), rng, split=False)
        quality = covariance.quality(fresh)
        effort.idle += _HASTE * (abs(best.quality - quality) < effort.agreed * best.quality)
        if not np.array_equal(fresh, held):
            rival = held if best.offer(fresh, quality) else fresh
            _cross(best, rival, rng)
    regrouped = regroup(covariance, common_refinement(best.labels, rival), best.labels, rng)
    if best.offer(regrouped):
        best.offer(move_nodes(covariance, regrouped, rng))
    return best


def _cross(best: Best, rival: Ints, rng: np.random.Generator) -> None:
    """Climb from both partitions on the covariance of their common groups."""
    groups = common_refinement(best.labels, rival)
    coarse = densify_if_faster(best.covariance.aggregate(groups))
    own = group_labels(best.labels, groups)
    if (found := crossed(coarse, own, group_labels(rival, groups), rng)) is not own:
        best.offer(move_nodes(best.covariance, found[groups], rng))


def crossed(coarse: Covariance, own: Ints, other: Ints, rng: np.random.Generator) -> Ints:
    """The best that climbing from either partition reaches, or else ``own`` itself."""
    best = Best(coarse, own)
    for labels in (own, other):
        best.offer(optimise_multilevel(coarse, labels, rng, split=False))
    return best.labels


def _search_with_leidenalg(
    covariance: Covariance, effort: _Effort, rng: np.random.Generator
) -> Best:
    graph, alone = leiden_graph(covariance), np.arange(covariance.n)
    best = Best(covariance, leiden(graph, alone, rng))
    for _ in effort.retries(best):
        best.offer(leiden(graph, alone, rng))
    return best
