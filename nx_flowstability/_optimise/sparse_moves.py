"""Moving single nodes to the community that gains most, on a factored covariance.

Node i gains ``Σ_k X[i, k]·(the sum of column k over c)`` from community c, with like terms from
``B`` and ``U``. Reading every list of column sums whole would make a sweep quadratic in the
degrees. So a long list only nominates the communities at its front, and is then looked up for
the most promising candidates. Every move that is made has its exact gain.
"""

import numpy as np

from .._covariance.factored import FactoredCovariance
from .._network.compressed import Compressed
from .._runtime import interrupt
from .._runtime.arrays import Index, Ints
from .._runtime.compiled import kernel, step
from .column_sums import Sums, find
from .sparse_state import Factors, State, factors_of, move, state_of

_READS = 1e7  # list entries that a sweep may read, within these bounds for each list:
_WIDTH = 6, 256
_FINALISTS = 3
_OPTIMISM = 4  # long lists are not looked up for a finalist that would lose with this × its hint
_SWEEPS = 40
_ENOUGH = 1e-3  # stop when a sweep gains this share of what the sweeps before it did
_BATCH = 2**21  # entries of X between two looks at Ctrl-C


def move_factored(S: FactoredCovariance, labels: Ints, fence: Ints, order: Ints) -> Ints:
    """Sweep over ``order`` until little is gained. Nodes only join nodes with their ``fence``."""
    factors, state = factors_of(S), state_of(S, labels, fence)
    kin, gained = _kin(S, order), 0.0
    width = int(np.clip(_READS / max(S.X.nnz, 1), *_WIDTH))
    # Visiting one community after another keeps its columns in the processor's cache.
    home = fence if fence.any() else labels
    order = order[np.argsort(order[home[order]], kind="stable")]
    for _ in range(_SWEEPS):
        gain = 0.0
        for batch in np.array_split(order, 1 + S.entries // _BATCH):
            interrupt.check()
            gain += _sweep(factors, state, kin, batch, width)
        if gain <= _ENOUGH * gained:
            break
        gained += gain
    return state.labels


def _kin(S: FactoredCovariance, order: Ints) -> Ints:
    """For each node, one that is alike in ``U``: nodes that only teleport share no column."""
    if (S.u_signs > 0).any():
        order = order[np.argsort((S.U[:, -1] / S.p0)[order].astype(np.float32), kind="stable")]
    kin = np.empty(S.n, dtype=np.int64)
    kin[order] = np.roll(order, 1)
    return kin


@step
def _nominate(communities: np.ndarray, listed: Ints, found: Index, c: Index, visit: int) -> Index:
    """Put community c among this visit's candidates, if it is not there yet."""
    candidate = communities[c]
    if candidate.visit != visit:
        candidate.visit, candidate.gain, candidate.hint = visit, 0.0, 0.0
        listed[found] = c
        return found + 1
    return found


@step
def _from_long_lists(rows: Compressed, sums: Sums, long: Ints, c: Index) -> float:
    gain = 0.0
    for e in long:
        entry = find(sums, np.int64(rows.indices[e]), c)
        if entry >= 0:
            gain += rows.values[e] * sums.entries[entry].sum
    return gain


@kernel
def _sweep(factors: Factors, state: State, kin: Ints, order: Ints, width: int) -> float:
    """Visit each node of ``order`` whose gains may have changed enough to move it."""
    pairs, rows, x_signs, U, u_signs, tolerance = factors
    pair_starts, partners, pair_values = pairs
    starts, indices, data = rows
    labels, nodes, communities, sums, totals, _, tally = state
    heads, entries = sums.heads, sums.entries
    n, gained = labels.size, 0.0
    listed, long = np.empty(n, np.int64), np.empty(x_signs.size, np.int64)
    finalists, promise = np.empty(_FINALISTS, np.int64), np.empty(_FINALISTS)

    for i in order:
        node, drift, self_gain = nodes[i], nodes[i].drift, 0.0
        for e in range(starts[i], starts[i + 1]):
            drift += abs(data[e]) * heads[indices[e]].drift
        if drift - node.seen <= node.margin:
            continue
        tally[0].visits += 1
        visit, own = tally[0].visits, labels[i]

        found = _nominate(communities, listed, np.int64(0), own, visit)
        found = _nominate(communities, listed, found, labels[kin[i]], visit)
        for e in range(pair_starts[i], pair_starts[i + 1]):
            if partners[e] != i:
                c = labels[partners[e]]
                found = _nominate(communities, listed, found, c, visit)
                communities[c].gain += pair_values[e]
        longs, own_drift = 0, 0.0
        for e in range(starts[i], starts[i + 1]):
            head, value = heads[indices[e]], data[e]
            self_gain += x_signs[indices[e]] * value * value
            own_drift += value * value
            if head.length <= width:
                for f in range(head.start, head.start + head.length):
                    c = np.int64(entries[f].community)
                    found = _nominate(communities, listed, found, c, visit)
                    communities[c].gain += value * entries[f].sum
            else:
                long[longs] = e
                longs += 1
                for f in range(head.start, head.start + width):
                    c = np.int64(entries[f].community)
                    found = _nominate(communities, listed, found, c, visit)
                    communities[c].hint += value * entries[f].sum

        for r in range(u_signs.size):
            self_gain += u_signs[r] * U[i, r] * U[i, r]
        for place in range(_FINALISTS):
            finalists[place], promise[place] = -1, -np.inf
        for position in range(found):
            c = listed[position]
            candidate = communities[c]
            if candidate.fence != communities[own].fence:
                continue
            for r in range(u_signs.size):
                candidate.gain += U[i, r] * totals[c, r]
            hope, place = candidate.gain + candidate.hint, _FINALISTS - 1
            if c != own and hope > promise[place]:
                while place and hope > promise[place - 1]:
                    finalists[place], promise[place] = finalists[place - 1], promise[place - 1]
                    place -= 1
                finalists[place], promise[place] = c, hope

        is_alone = communities[own].size == 1
        staying = 0.0
        if not is_alone:
            staying = communities[own].gain - self_gain
            staying += _from_long_lists(rows, sums, long[:longs], own)
        target, best, second = own, staying, -np.inf if is_alone else 0.0
        if staying < -tolerance[i]:
            target, best, second = -1, 0.0, staying
        for c in finalists:
            if c >= 0:
                gain = communities[c].gain + _OPTIMISM * communities[c].hint
                if gain > best or communities[c].hint <= 0:
                    gain = communities[c].gain + _from_long_lists(rows, sums, long[:longs], c)
                second = max(second, min(gain, best))
                if gain > best + tolerance[i]:
                    target, best = c, gain
        # No other move can overtake this one until the columns have drifted by the margin.
        node.margin, node.seen = max(best - max(second, -abs(self_gain)), 0.0) / 2, drift
        if target == own:
            continue

        gained += best - staying
        node.seen += own_drift
        move(factors, state, i, target)
    return gained
