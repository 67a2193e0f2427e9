"""A sweep of single moves on a covariance ``X·Xᵀ + U·Uᵀ``, with signs on the columns.

Node i gains ``Σ_k X[i, k]·(the sum of column k over c)`` from community c, with a like term from
``U``. Reading every list of column sums whole would make a sweep quadratic in the degrees. So a
long list only nominates the communities at its front, and is then looked up for the most
promising candidates. Every move that is made has its exact gain.
"""

from typing import Any

import numpy as np

from .._covariance.factored import FactoredCovariance
from .._network.csr import CSR
from .._runtime.arrays import Floats, Index, Ints
from .._runtime.compiled import kernel, subroutine
from .column_sums import Sums, add, column_sums, find, remove
from .partition_state import PartitionState

_READS = 1e7  # list entries that a sweep may read, within these bounds for each list:
_WIDTH = 6, 256
_FINALISTS = 3
_OPTIMISM = 4  # long lists are not looked up for a finalist that would lose with this × its hint

# The gain that is known for the node of the last visit, and the hint that long lists add to it.
_CANDIDATE = np.dtype([("gain", "f8"), ("hint", "f8"), ("is_listed", "i8")])


def room_for_columns(S: FactoredCovariance, labels: Ints) -> tuple[Any, ...]:
    """The arguments of :func:`sweep_columns`, from ``rows`` to ``long``."""
    sums, width = column_sums(S.columns, S.x_signs, labels), int(np.clip(_READS / S.X.nnz, *_WIDTH))
    due, candidates = np.full(S.n, -1.0), np.zeros(2 * S.n, _CANDIDATE)
    finalists, long = np.empty(_FINALISTS + 1, np.int64), np.empty(S.x_signs.size, np.int64)
    return S.rows, S.x_signs, sums, width, due, candidates, finalists, long


@kernel
def sweep_columns(
    order: Ints,
    seats: PartitionState,
    rows: CSR,
    signs: Floats,
    sums: Sums,
    width: int,
    due: Floats,  # for each node, the drift of its columns at which another move may be the best
    candidates: np.ndarray,
    finalists: Ints,  # the node's own community, and then the most promising
    long: Ints,
    listed: Ints,
) -> float:
    """Visit each node of ``order`` whose gains may have changed enough to move it."""
    labels, fences, kin, tolerance, U, signed, totals = seats
    (starts, indices, data), (heads, entries, _) = rows, sums
    gained = 0.0
    for i in order:
        drift = itself = own_drift = 0.0
        for e in range(starts[i], starts[i + 1]):
            drift += abs(data[e]) * heads[indices[e]].drift
        if drift <= due[i]:
            continue

        own, found, longs = labels[i], 2, 0
        listed[0] = labels.size + i
        listed[1] = labels[kin[i]] if labels[kin[i]] != listed[0] else own
        for e in range(starts[i], starts[i + 1]):
            head, value = heads[indices[e]], data[e]
            itself += signs[indices[e]] * value * value
            own_drift += value * value
            is_long = head.length > width
            long[longs] = e
            longs += is_long
            for f in range(head.start, head.start + (width if is_long else head.length)):
                listed[found] = c = entries[f].community
                found += 1 - candidates[c].is_listed
                candidates[c].is_listed = 1
                if is_long:
                    candidates[c].hint += value * entries[f].sum
                else:
                    candidates[c].gain += value * entries[f].sum

        for r in range(U.shape[1]):
            itself += signed[i, r] * U[i, r]
        finalists[0], chosen = own, 1
        for position in range(found):
            c = listed[position]
            is_new = position > 1 or not candidates[c].is_listed
            if c != own and is_new and fences[c] == fences[own]:
                candidates[c].gain += _low_rank(U, totals, i, c)
                place, chosen = chosen, chosen + (chosen <= _FINALISTS)
                while place > 1 and _hope(candidates, c) > _hope(candidates, finalists[place - 1]):
                    if place <= _FINALISTS:
                        finalists[place] = finalists[place - 1]
                    place -= 1
                if place <= _FINALISTS:
                    finalists[place] = c

        candidates[own].gain += _low_rank(U, totals, i, own) - itself
        target, best, second, staying = own, -np.inf, -abs(itself), 0.0
        for place in range(chosen):
            c = finalists[place]
            gain, hint = candidates[c].gain, candidates[c].hint
            if gain + _OPTIMISM * hint > best or hint <= 0:
                for e in range(longs):
                    entry = find(sums, np.int64(indices[long[e]]), c)
                    gain += data[long[e]] * entries[entry].sum if entry >= 0 else 0.0
            else:
                gain += _OPTIMISM * hint
            second, staying = max(second, min(gain, best)), staying if place else gain
            if gain > best + tolerance[i]:
                target, best = c, gain
        listed[found] = own
        for position in range(found + 1):
            candidate = candidates[listed[position]]
            candidate.gain, candidate.hint, candidate.is_listed = 0.0, 0.0, 0
        # No other move can overtake this one until the columns have drifted by half its lead.
        due[i] = drift + max(best - second, 0.0) / 2
        if target == own:
            continue

        gained += best - staying
        labels[i], due[i] = target, due[i] + own_drift
        for r in range(U.shape[1]):
            totals[own, r] -= signed[i, r]
            totals[target, r] += signed[i, r]
        for e in range(starts[i], starts[i + 1]):
            k = np.int64(indices[e])
            remove(sums, k, own, signs[k] * data[e])
            add(sums, k, target, signs[k] * data[e])
            heads[k].drift += abs(data[e])
    return gained


@subroutine
def _low_rank(U: Floats, totals: Floats, i: Index, c: Index) -> float:
    gain = 0.0
    for r in range(U.shape[1]):
        gain += U[i, r] * totals[c, r]
    return gain


@subroutine
def _hope(candidates: np.ndarray, c: Index) -> float:
    return candidates[c].gain + candidates[c].hint
