"""The temporal equations, written out with dense arrays. Nothing here uses the library.

An event is ``(source, target, time, end, weight)`` on the nodes 0 to n − 1. Errors are an array of
totals, or a list of ``(node, time, end, error)``.
"""

from itertools import pairwise

import numpy as np
from scipy.linalg import expm


def intervals(events, n, error=None, directed=True):
    """Each interval's length, its weights A and its errors."""
    if not directed:
        events = [*events, *((j, i, *rest) for i, j, *rest in events if i != j)]
    sources, targets, begins, ends, weights = map(np.array, zip(*events, strict=True))
    rows = error if isinstance(error, list) else []
    cuts = sorted({*begins, *ends, *(row[1] for row in rows), *(row[2] for row in rows)})
    sent = np.bincount(sources, weights, n)
    for begin, end in pairwise(cuts):
        here = (begins <= begin) & (begin < ends)
        A, lost = np.zeros((n, n)), np.zeros(n)
        np.add.at(A, (sources[here], targets[here]), weights[here])
        for node, first, last, amount in rows:
            lost[node] += amount * (first <= begin < last)
        if isinstance(error, np.ndarray):
            lost = error * A.sum(axis=1) / np.where(sent > 0, sent, 1)
        yield end - begin, A, lost


def covariance(events, n, t, direction="forward", error=None, directed=True):
    """The time average of the covariances of T_1 ⋯ T_k."""
    parts = list(intervals(events, n, error, directed))
    if direction == "backward":
        parts = [(length, A.T, 0 * lost) for length, A, lost in reversed(parts)]
    q = sum(length * A.sum(axis=0) for length, A, _ in parts)
    busy = sum(length * (A.sum(axis=0) + A.sum(axis=1) > 0) for length, A, _ in parts).mean()
    p0, T, S = np.full(n, 1 / n), np.eye(n), np.zeros((n, n))
    for length, A, lost in parts:
        way_out = A.sum(axis=1) + lost
        M = A + np.outer(lost, q / q.sum()) + np.diag(way_out == 0)
        M /= M.sum(axis=1, keepdims=True)
        T = T @ expm(-t / busy * length * (np.eye(n) - M))
        p = p0 @ T
        F = p0[:, None] * T
        S += length * (F * np.divide(1, p, out=np.zeros(n), where=p > 1e-30) @ F.T)
    return S / sum(length for length, *_ in parts) - np.outer(p0, p0)
