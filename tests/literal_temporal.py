"""The temporal equations, written out with dense arrays. Nothing here uses the library.

An event is ``(source, target, time, end, weight)`` on the nodes 0 to n − 1.
"""

from itertools import pairwise

import numpy as np
from scipy.linalg import expm


def in_both_directions(events):
    """Return the events, and then the reverse of each one that is not a self-loop."""
    reverses = [(j, i, *rest) for i, j, *rest in events if i != j]
    return [*events, *reverses]


def intervals(events, n, directed=True):
    """Yield each interval's length and its adjacency matrix."""
    if not directed:
        events = in_both_directions(events)
    sources, targets, begins, ends, weights = map(np.array, zip(*events, strict=True))
    for begin, end in pairwise(sorted({*begins, *ends})):
        is_present = (begins <= begin) & (begin < ends)
        A = np.zeros((n, n))
        np.add.at(A, (sources[is_present], targets[is_present]), weights[is_present])
        yield end - begin, A


def with_totals(events, n, totals, directed=True):
    """Return the events, made heavier to stand in for the weight ``totals[i]`` that node i lost.

    An event grows by its source's ratio of lost to observed weight. An undirected event grows by
    the mean of that ratio at its two ends.
    """
    directed_events = events if directed else in_both_directions(events)
    sources = [event[0] for event in directed_events]
    weights = [event[-1] for event in directed_events]
    out_strength = np.bincount(sources, weights, n)
    loss_ratio = totals / np.where(out_strength > 0, out_strength, 1)

    heavier_events = []
    for i, j, begin, end, weight in events:
        growth = loss_ratio[i] if directed else (loss_ratio[i] + loss_ratio[j]) / 2
        heavier_events.append((i, j, begin, end, weight * (1 + growth)))
    return heavier_events


def covariance(events, n, t, direction="forward", directed=True):
    """Return the time average of the covariances of T_1 ⋯ T_k, with shape (n, n)."""
    snapshots = list(intervals(events, n, directed))
    if direction == "backward":
        snapshots = [(length, A.T) for length, A in reversed(snapshots)]
    span = sum(length for length, _ in snapshots)

    active_time = np.zeros(n)
    for length, A in snapshots:
        has_event = A.sum(axis=0) + A.sum(axis=1) > 0
        active_time[has_event] += length
    rate = t / active_time.mean()

    p0 = np.full(n, 1 / n)
    T = np.eye(n)
    S = np.zeros((n, n))
    for length, A in snapshots:
        is_dangling = A.sum(axis=1) == 0
        M = A + np.diag(is_dangling.astype(float))
        M /= M.sum(axis=1, keepdims=True)
        T = T @ expm(-rate * length * (np.eye(n) - M))
        p = p0 @ T
        inverse_p = np.divide(1, p, out=np.zeros(n), where=p > 1e-30)
        joint = p0[:, None] * T
        S += length * (joint * inverse_p @ joint.T)
    return S / span - np.outer(p0, p0)
