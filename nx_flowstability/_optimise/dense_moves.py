"""Moving single nodes to the community that gains most, on a dense covariance."""

import numpy as np

from .._runtime.arrays import Floats, Ints
from .._runtime.compiled import kernel, subroutine

_ALONE = -1
_SWEEPS = 200  # far more than are needed: only rounding could go on so long


def move_dense(S: Floats, tolerance: Floats, labels: Ints, fence: Ints, order: Ints) -> Ints:
    """Sweep over ``order`` until no node gains. Nodes only join nodes with their ``fence``."""
    n = labels.size
    leader, home, lists = np.empty_like(labels), np.full(n, _ALONE), np.empty((6, n), np.int64)
    lists[:] = leader[labels] = nodes = np.arange(n)
    _move(S, np.empty_like(S), tolerance, leader[labels], fence, order, home, *lists)
    return np.where(home == _ALONE, n + nodes, home)


def _by_arrays(out: Floats, one: Floats, other: Floats, adds: bool) -> None:
    (np.add if adds else np.subtract)(one, other, out)


def _by_entries(out: Floats, one: Floats, other: Floats, adds: bool) -> None:
    for j in range(out.size):
        out[j] = one[j] + other[j] if adds else one[j] - other[j]


_combine = subroutine(_by_arrays, compiled=_by_entries)


@kernel
def _move(
    S: Floats,
    sums: Floats,  # of the rows of S in each community. Only those in use are ever touched.
    tolerance: Floats,
    leaders: Ints,  # the node that each joins before the first sweep
    fence: Ints,
    order: Ints,
    home: Ints,
    slots: Ints,  # the first `used` are communities
    loners: Ints,  # the first `lonely` are alone
    place: Ints,  # of each among the loners
    size: Ints,
    fenced: Ints,
    changed: Ints,  # the last visit that changed each community
) -> None:
    """A node's gains are read off ``sums``, and a move is two vector additions.

    A node that is alone has no row there: S has it already. One whose own community is as it was
    need not look again at those that are as they were.
    """
    n = lonely = home.size
    used = left_alone = calm = 0  # the last visit that left a node alone, and visits since a move
    for visit in range(_SWEEPS * n):
        if calm == n:
            break
        i = visit if visit < n else order[visit % n]
        row, own, margin, side = S[i], home[i], tolerance[i], fence[i]
        target, partner = own, -1
        if visit >= n:
            calm += 1
            bar = margin if own == _ALONE or size[own] == 1 else sums[own, i] - row[i] + margin
            if bar < 0:
                target, bar = _ALONE, margin
            since = visit - n if visit >= 2 * n and (own < 0 or changed[own] < visit - n) else -1
            for s in range(used):
                c = slots[s]
                if changed[c] >= since and fenced[c] == side and sums[c, i] > bar and c != own:
                    target, bar = c, sums[c, i] + margin
            for s in range(lonely if left_alone >= since else 0):
                j = loners[s]
                if row[j] > bar and fence[j] == side and j != i:
                    partner, bar = j, row[j] + margin
        elif leaders[i] != i:
            target = home[leaders[i]]
            partner = leaders[i] if target == _ALONE else -1
        if target == own and partner < 0:
            continue
        calm = 1 if visit >= n else 0

        if own == _ALONE:
            lonely -= 1
            loners[place[i]], place[loners[lonely]] = loners[lonely], place[i]
        elif size[own] == 1:
            used -= 1
            s = 0
            while slots[s] != own:
                s += 1
            slots[s], slots[used] = slots[used], own
        else:
            size[own] -= 1
            changed[own], total = visit, sums[own]
            _combine(total, total, row, False)

        if partner >= 0:
            lonely -= 1
            loners[place[partner]], place[loners[lonely]] = loners[lonely], place[partner]
            target = slots[used]
            used += 1
            home[partner], size[target], fenced[target], changed[target] = target, 2, side, visit
            _combine(sums[target], S[partner], row, True)
        elif target == _ALONE:
            loners[lonely], place[i], left_alone = i, lonely, visit
            lonely += 1
        else:
            size[target] += 1
            changed[target], total = visit, sums[target]
            _combine(total, total, row, True)
        home[i] = target
