"""Synchronous local moving on the true covariance, which corrects the noise of a sample.

This method is ours. A ``QualityEvaluator`` holds no ``S``, but can compute ``S·H`` for the
indicator matrix ``H`` of a partition: the covariance of every node with every community. That is
too costly to repeat after each move, as the Louvain method would need. So in each round all nodes
move at once, as in Lloyd's algorithm for k-means:

    new community of i = argmax over c of (S·H)[i, c], less S[i, i] if i is in c.

Before that, the communities merge by the Louvain method on ``Hᵀ·S·H``. Simultaneous moves can
lower the quality, so the best partition of all rounds is kept.
"""

import numpy as np

from .._covariance.base import FLOAT64_TOLERANCE
from .._covariance.dense import DenseCovariance
from .._covariance.evaluator import FLOAT32_TOLERANCE, ROUNDING_NOISE, QualityEvaluator
from .._partitions.labels import (
    compact_labels,
    count_labels,
    indicator_matrix,
    overlay,
    project_to_nodes,
    select_communities,
)
from .._runtime.arrays import Ints, sum_by
from .._walks.uniformization import ColumnBlock
from .louvain import run_louvain

# Rounds end once one raises the quality by no more than this share. Their number is also limited
# by the evaluator's budget of work, within these bounds. All three trade quality for time.
_MIN_RELATIVE_IMPROVEMENT = 2e-3
_MIN_ROUND_LIMIT = 2
_MAX_ROUND_LIMIT = 12

# A partition is cheap if it has at most this share of the communities that can be scored exactly.
_MAX_CHEAP_SHARE = 1 / 4


def is_cheap_to_evaluate(evaluator: QualityEvaluator, labels: Ints) -> bool:
    """Whether ``labels`` has so few communities that a round is well within the budget of work."""
    return count_labels(labels) <= _MAX_CHEAP_SHARE * evaluator.max_exact_communities


def move_synchronously(evaluator: QualityEvaluator, labels: Ints, rng: np.random.Generator) -> Ints:
    """Improve the partition ``labels``, of shape (n,), by rounds of merges and moves.

    If there are more communities than the evaluator can score exactly, only the largest take
    part. If those hold under half of the nodes, ``labels`` is returned as it is.
    """
    sizes = np.bincount(labels)
    size_rank = np.argsort(np.argsort(-sizes, kind="stable"))
    takes_part = size_rank < evaluator.max_exact_communities
    n_communities = takes_part.sum()
    if n_communities < 2 or 2 * sizes[takes_part].sum() < labels.size:
        return labels

    current = select_communities(labels, takes_part)  # −1 for the nodes that take no part
    nodes = np.flatnonzero(current >= 0)
    best = current
    best_quality = 0.0
    max_rounds = int(
        np.clip(
            2 * evaluator.max_exact_communities / n_communities, _MIN_ROUND_LIMIT, _MAX_ROUND_LIMIT
        )
    )

    # Each pass scores the moves of the pass before it, so there is one more pass than rounds.
    for _ in range(1 + max_rounds):
        SH = evaluator.node_community_covariance(current, np.float32)
        current, SH = _merge_communities(evaluator, current, SH, rng)

        quality = SH[nodes, current[nodes]].sum(dtype=float)
        improvement = quality - best_quality
        if improvement > ROUNDING_NOISE:
            best = current
            best_quality = quality
        if improvement <= _MIN_RELATIVE_IMPROVEMENT * best_quality + ROUNDING_NOISE:
            break

        current = _move_all_nodes(evaluator, current, nodes, SH)
        if np.array_equal(current, best):
            break
    return overlay(labels, best)


def as_aggregate_covariance(
    evaluator: QualityEvaluator, groups: Ints, S: ColumnBlock
) -> DenseCovariance:
    """Wrap the evaluator's covariance between k groups of nodes, so that it can be optimised.

    ``groups`` has shape (n,), with −1 for the nodes in no group, and ``S`` has shape (k, k).
    """
    # The scale is set so that differences within the error of single precision count as ties.
    scale = float(abs(S.trace())) * FLOAT32_TOLERANCE / FLOAT64_TOLERANCE
    p0 = sum_by(groups + 1, evaluator.uniformization.p0)[1:]
    symmetric = (S + S.T).astype(np.float64) / 2
    return DenseCovariance(symmetric, p0, scale)


def _merge_communities(
    evaluator: QualityEvaluator, labels: Ints, SH: ColumnBlock, rng: np.random.Generator
) -> tuple[Ints, ColumnBlock]:
    """Merge communities by the Louvain method. Returns the new labels, and their ``S·H``.

    ``labels`` has shape (n,), and ``SH`` has shape (n, k) for its k communities.
    """
    H_transposed = indicator_matrix(labels, np.ones(labels.size, SH.dtype))
    aggregate = as_aggregate_covariance(evaluator, labels, H_transposed @ SH)
    merged = run_louvain(aggregate, np.arange(aggregate.n), rng)
    n_merged = count_labels(merged)
    if n_merged == aggregate.n:
        return labels, SH
    merged_SH = SH @ np.eye(n_merged, dtype=SH.dtype)[merged]
    return project_to_nodes(merged, labels), merged_SH


def _move_all_nodes(
    evaluator: QualityEvaluator, labels: Ints, nodes: Ints, SH: ColumnBlock
) -> Ints:
    """The labels after each of the ``nodes`` has moved to its best community, and −1 elsewhere.

    ``labels`` has shape (n,). ``SH`` has shape (n, k), and is overwritten.
    """
    n_communities = SH.shape[1]
    gains = SH
    gains[nodes, labels[nodes]] -= evaluator.diagonal[nodes]
    targets = gains.argmax(axis=1)[nodes]

    # A node with a negative gain everywhere is better off alone. Each community adds to the cost
    # of the next round, so their number may at most double.
    leaving = np.flatnonzero(gains[nodes, targets] < 0)[:n_communities]
    targets[leaving] = n_communities + leaving

    moved = np.full_like(labels, -1)
    moved[nodes] = compact_labels(targets)
    return moved
