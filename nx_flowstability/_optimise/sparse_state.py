"""What the sweeps over a factored covariance read, and what they keep up as nodes move."""

from typing import NamedTuple

import numpy as np

from .._covariance.base import PRECISION
from .._covariance.factored import FactoredCovariance
from .._network.compressed import Compressed
from .._runtime.arrays import Floats, Index, Ints
from .._runtime.compiled import step
from .column_sums import Sums, add, column_sums, remove

# A node is visited again once its gains may have drifted, from what it has seen, by its margin.
_NODE = np.dtype([("margin", "f8"), ("seen", "f8"), ("drift", "f8")])
# The gain that is known for the node of the last visit, and the hint that long lists add to it.
_COMMUNITY = np.dtype(
    [("gain", "f8"), ("hint", "f8"), ("visit", "i8"), ("size", "i4"), ("fence", "i4")]
)
_TALLY = np.dtype([("unused", "i8"), ("visits", "i8")])


class Factors(NamedTuple):
    """A :class:`FactoredCovariance`, and for each node the least gain that is not a tie."""

    pairs: Compressed
    rows: Compressed
    x_signs: Floats
    U: Floats
    u_signs: Floats
    tolerance: Floats


class State(NamedTuple):
    """A partition, with the sums of the factors over its communities."""

    labels: Ints
    nodes: np.ndarray
    communities: np.ndarray
    sums: Sums  # of X
    totals: Floats  # of U, with its signs
    unused: Ints  # a stack of the labels that no node has
    tally: np.ndarray  # one record: the stack's height, and the number of visits made


def factors_of(S: FactoredCovariance) -> Factors:
    """``S`` for the kernel."""
    return Factors(S.pairs, S.rows, S.x_signs, S.U, S.u_signs, PRECISION * S.scale * S.p0)


def state_of(S: FactoredCovariance, labels: Ints, fence: Ints) -> State:
    """The state at ``labels``, in which every node is still to be visited."""
    nodes, communities = np.zeros(S.n, dtype=_NODE), np.zeros(S.n, dtype=_COMMUNITY)
    nodes["margin"] = -1.0
    communities["size"] = np.bincount(labels, minlength=S.n)
    communities["fence"][labels] = fence
    totals = np.zeros(S.U.shape)
    for r, sign in enumerate(S.u_signs):
        totals[:, r] = sign * np.bincount(labels, S.U[:, r], S.n)
    empty = np.flatnonzero(communities["size"] == 0)
    unused, tally = np.pad(empty, (0, S.n - empty.size)), np.array([(empty.size, 0)], dtype=_TALLY)
    sums = column_sums(S.columns, S.x_signs, labels)
    return State(labels.copy(), nodes, communities, sums, totals, unused, tally)


@step
def move(factors: Factors, state: State, i: Index, target: Index) -> None:
    """Move node i to community ``target``, or to a new one if that is −1."""
    communities, tally, own = state.communities, state.tally[0], state.labels[i]
    if target < 0:
        tally.unused -= 1
        target = state.unused[tally.unused]
        communities[target].fence = communities[own].fence
    if communities[own].size == 1:
        state.unused[tally.unused] = own
        tally.unused += 1
    state.labels[i] = target
    communities[own].size -= 1
    communities[target].size += 1
    for r in range(factors.u_signs.size):
        state.totals[own, r] -= factors.u_signs[r] * factors.U[i, r]
        state.totals[target, r] += factors.u_signs[r] * factors.U[i, r]
    pairs, rows = factors.pairs, factors.rows
    for e in range(pairs.starts[i], pairs.starts[i + 1]):
        if pairs.indices[e] != i:
            state.nodes[pairs.indices[e]].drift += abs(pairs.values[e])
    for e in range(rows.starts[i], rows.starts[i + 1]):
        k = np.int64(rows.indices[e])
        remove(state.sums, k, own, factors.x_signs[k] * rows.values[e])
        add(state.sums, k, target, factors.x_signs[k] * rows.values[e])
        state.sums.heads[k].drift += abs(rows.values[e])
