"""The temporal equations, written out with dense arrays. Nothing here uses the library.

An event is ``(source, target, time, end, weight)`` on the nodes 0 to n − 1.
"""

from itertools import pairwise

import numpy as np
from scipy.linalg import expm


def intervals(events, n, directed=True):
    """Each interval's length, and its weights A."""
    if not directed:
        events = [*events, *((j, i, *rest) for i, j, *rest in events if i != j)]
    sources, targets, begins, ends, weights = map(np.array, zip(*events, strict=True))
    for begin, end in pairwise(sorted({*begins, *ends})):
        here, A = (begins <= begin) & (begin < ends), np.zeros((n, n))
        np.add.at(A, (sources[here], targets[here]), weights[here])
        yield end - begin, A


def with_totals(events, n, totals, directed=True):
    """The events, each heavier by its sender's loss, or by the mean of that of its ends."""
    both = events if directed else [*events, *((j, i, *rest) for i, j, *rest in events if i != j)]
    sent = np.bincount([event[0] for event in both], [event[-1] for event in both], n)
    rate = totals / np.where(sent > 0, sent, 1)
    return [
        (i, j, begin, end, weight * (1 + (rate[i] + rate[i if directed else j]) / 2))
        for i, j, begin, end, weight in events
    ]


def covariance(events, n, t, direction="forward", directed=True):
    """The time average of the covariances of T_1 ⋯ T_k."""
    parts = list(intervals(events, n, directed))
    if direction == "backward":
        parts = [(length, A.T) for length, A in reversed(parts)]
    busy = sum(length * (A.sum(axis=0) + A.sum(axis=1) > 0) for length, A in parts).mean()
    p0, T, S = np.full(n, 1 / n), np.eye(n), np.zeros((n, n))
    for length, A in parts:
        M = A + np.diag(A.sum(axis=1) == 0)
        M /= M.sum(axis=1, keepdims=True)
        T = T @ expm(-t / busy * length * (np.eye(n) - M))
        p = p0 @ T
        F = p0[:, None] * T
        S += length * (F * np.divide(1, p, out=np.zeros(n), where=p > 1e-30) @ F.T)
    return S / sum(length for length, _ in parts) - np.outer(p0, p0)
