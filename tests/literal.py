"""The method's equations, written out with dense arrays. Nothing here uses the library.

They are those of Pedreschi, Lambiotte and Bovet, "Community detection on directed networks with
missing edges", arXiv:2410.19651, 2024, with the choices that docs/method.md lists.
"""

import numpy as np
from scipy.linalg import expm


def inverse(values):
    """``1 / values``, with 1/0 counted as 0."""
    return np.array([1 / value if value > 0 else 0.0 for value in values])


def walk(A, direction="forward", error=None, in_error=None, dangling="prune", initial="uniform"):
    """The nodes of a walk, its matrix M and its p0."""
    A = np.array(A, dtype=float)
    zeros = np.zeros(len(A))
    out_error = zeros if error is None else np.asarray(error, float)

    # A walk teleports by its own error. In appendix B, the other walk's decides where to.
    if direction == "forward":
        own = out_error
        other = in_error
    else:
        A = A.T
        own = zeros if in_error is None else np.asarray(in_error, float)
        other = None if in_error is None else out_error

    # Prune the nodes with no way out, again and again.
    nodes = list(range(len(A)))
    while dangling == "prune":
        left = [i for i in nodes if A[i, nodes].sum() > 0 or own[i] > 0]
        if left == nodes:
            break
        nodes = left
    n = len(nodes)
    if n == 0:
        return [], np.zeros((0, 0)), np.zeros(0)
    A = A[np.ix_(nodes, nodes)]
    own = own[nodes]

    # Equation 3, with the teleportation distribution q.
    s_out = A.sum(axis=1)
    s_in = A.sum(axis=0)
    q = s_in / s_in.sum() if s_in.sum() > 0 else np.full(n, 1 / n)
    if other is not None:
        e = np.asarray(other, float)[nodes]
        if e.sum() > 0:
            q = e * inverse(e + s_in)
            q /= q.sum()
    M = np.eye(n)
    for i in range(n):
        if s_out[i] + own[i] > 0:
            M[i] = (A[i] + own[i] * q) / (s_out[i] + own[i])

    p0 = np.full(n, 1 / n)
    if initial == "stationary":
        p0 = p0 @ limit(M)
        kept = np.flatnonzero(p0 > 1e-200)
        return [nodes[i] for i in kept], M[np.ix_(kept, kept)], p0[kept]
    return nodes, M, p0


def limit(M):
    """The averaged powers of M have the same limit as the powers of the lazy walk."""
    W = (np.eye(len(M)) + M) / 2
    for _ in range(60):
        W = W @ W
        W /= W.sum(axis=1, keepdims=True)
    return W


def transition(M, t, method, stationary_time):
    """T(t): the matrix exponential, or the linear interpolation of appendix A."""
    identity = np.eye(len(M))
    if method == "exact":
        return expm(-t * (identity - M))
    if t <= 1:
        return (1 - t) * identity + t * M
    if t <= stationary_time:
        return ((stationary_time - t) * M + (t - 1) * limit(M)) / (stationary_time - 1)
    return limit(M)


def covariance(A, t, direction="forward", method="exact", stationary_time=10, **walk_options):
    """The nodes of a walk and their S, by equation 4."""
    nodes, M, p0 = walk(A, direction, **walk_options)
    if not nodes:
        return nodes, M
    P0 = np.diag(p0)
    if method == "first_order":
        L = np.eye(len(M)) - M
        return nodes, P0 - t * (P0 @ L + L.T @ P0) + t * np.diag(p0 @ L) - np.outer(p0, p0)
    T = transition(M, t, method, stationary_time)
    return nodes, P0 @ T @ np.diag(inverse(p0 @ T)) @ T.T @ P0 - np.outer(p0, p0)


def quality(S, labels):
    """The sum of S over the pairs of nodes in one community."""
    labels = np.asarray(labels)
    return S[labels[:, None] == labels[None, :]].sum()


def all_partitions(n):
    """Every partition of n nodes, as lists of labels."""
    partitions = [[]]
    for _ in range(n):
        partitions = [[*p, label] for p in partitions for label in range(max(p, default=-1) + 2)]
    return partitions
