"""The search for the best partition of one covariance."""

from collections.abc import Iterable
from dataclasses import dataclass

import numpy as np

from .._covariance.base import Covariance
from .._covariance.factored import FactoredCovariance
from .._runtime.arrays import Ints
from .exhaustive import EXHAUSTIVE_NODES, best_partition
from .labels import canonical, count, meet
from .leiden import leiden, leiden_graph, regroup
from .multilevel import climb, climb_groups, in_quickest_form, move_nodes

OPTIMIZERS = ("auto", "leidenalg")

_WORTHWHILE = 1e-5  # a try pays off if it raises the quality by this share


@dataclass(frozen=True, eq=False)
class Candidate:
    """A partition with its exact quality."""

    labels: Ints
    quality: float


@dataclass(frozen=True)
class _Effort:
    """At ``most`` so many tries, ending after ``patience`` in a row that don't pay off,
    or ``agreement`` in a row that find the best partition again."""

    most: int
    patience: int
    agreement: int


def search(
    covariance: Covariance, optimizer: str, tries: int | None, rng: np.random.Generator
) -> Candidate:
    """The best partition that ``tries`` restarts find, or as many as pay off."""
    whole = _scored(covariance, np.zeros(covariance.n, dtype=np.int64))
    if covariance.scale == 0:
        return whole
    if optimizer == "leidenalg":
        best = _search_with_leidenalg(covariance, tries, rng)
    elif covariance.n <= EXHAUSTIVE_NODES:
        best = _scored(covariance, canonical(best_partition(covariance)))
    else:
        best = _search_with_kernel(in_quickest_form(covariance), tries, rng)
    return _better(covariance, whole, best)


def borrow(
    covariance: Covariance,
    own: Candidate,
    others: Iterable[Ints],
    rng: np.random.Generator | None,
) -> Candidate:
    """Keep the best of ``own`` and the partitions of other times, polished if ``rng`` is given."""
    if covariance.scale == 0:
        return own
    best = own
    for labels in others:
        best = _better(covariance, best, _scored(covariance, labels))
    if best is own or rng is None:
        return best
    covariance = in_quickest_form(covariance)
    return _better(
        covariance, best, _scored(covariance, climb(covariance, best.labels, rng, False))
    )


def _scored(covariance: Covariance, labels: Ints) -> Candidate:
    return Candidate(labels, covariance.quality(labels))


def _better(covariance: Covariance, holder: Candidate, challenger: Candidate) -> Candidate:
    return challenger if challenger.quality > holder.quality + covariance.tolerance else holder


def _effort(covariance: Covariance, tries: int | None) -> _Effort:
    """Small problems have many local optima and cheap tries; large ones average them out."""
    if tries is not None:
        return _Effort(tries, tries, tries)
    if isinstance(covariance, FactoredCovariance):
        return _Effort(int(np.clip(1e6 / covariance.entries, 1, 12)), 3, 1)
    return _Effort(40, 8, 3)


def _search_with_kernel(
    covariance: Covariance, tries: int | None, rng: np.random.Generator
) -> Candidate:
    """Restart from single nodes, and cross each restart with the best so far.

    Nodes that both keep together become groups, which can move where single nodes cannot.
    """
    effort, alone = _effort(covariance, tries), np.arange(covariance.n)
    best = _scored(covariance, climb(covariance, alone, rng, split=False))
    rival = best
    best = _better(covariance, best, _scored(covariance, climb(covariance, best.labels, rng, True)))
    idle = agreed = 0
    for _ in range(1, effort.most):
        fresh = _scored(covariance, climb(covariance, alone, rng, split=False))
        before = best.quality
        if np.array_equal(fresh.labels, best.labels):
            agreed += 1
        else:
            agreed = 0
            best, rival = (
                (fresh, best) if _better(covariance, best, fresh) is fresh else (best, fresh)
            )
            groups = meet(best.labels, rival.labels)
            crossed = climb_groups(covariance, groups, rival.labels, rng, split=True)
            best = _better(covariance, best, _scored(covariance, crossed))
            crossed = climb_groups(covariance, groups, best.labels, rng, split=True)
            best = _better(covariance, best, _scored(covariance, crossed))
        idle = 0 if best.quality - before > _WORTHWHILE * abs(before) else idle + 1
        if idle >= effort.patience or agreed >= effort.agreement:
            break
    regrouped = regroup(covariance, meet(best.labels, rival.labels), best.labels, rng)
    if count(regrouped) and not np.array_equal(regrouped, best.labels):
        best = _better(
            covariance, best, _scored(covariance, move_nodes(covariance, regrouped, rng))
        )
    return best


def _search_with_leidenalg(
    covariance: Covariance, tries: int | None, rng: np.random.Generator
) -> Candidate:
    effort = _Effort(10, 2, 2) if tries is None else _Effort(tries, tries, tries)
    graph, alone = leiden_graph(covariance), np.arange(covariance.n)
    best, idle = _scored(covariance, leiden(graph, alone, rng)), 0
    for _ in range(1, effort.most):
        before = best.quality
        best = _better(covariance, best, _scored(covariance, leiden(graph, alone, rng)))
        idle = 0 if best.quality - before > _WORTHWHILE * abs(before) else idle + 1
        if idle >= effort.patience:
            break
    return best
