"""Moving single nodes to the community that gains most, on a dense covariance."""

import numpy as np

from .._runtime.arrays import Floats, Ints
from .._runtime.compiled import kernel

_ALONE = -1
_SWEEPS = 200  # far more than are needed: only rounding could go on so long


@kernel
def move_dense(
    S: Floats, tolerance: Floats, labels: Ints, fence: Ints, order: Ints, sums: Floats
) -> Ints:
    """Sweep over ``order`` until no node gains. Nodes only join nodes with their ``fence``.

    ``sums[c]`` becomes the sum of the rows of S in community c, so a node's gains are read off
    and a move is two vector additions. A node that is alone has no row there: S has it already.
    Only the rows in use are ever touched.
    """
    n = labels.size
    size, fenced, home = np.zeros(n, np.int64), np.zeros(n, np.int64), np.zeros(n, np.int64)
    # The first `used` of `slots` are communities, and the first `lonely` of `loners` are alone.
    slots, used = np.zeros(n, np.int64), 0
    loners, place, lonely = np.zeros(n, np.int64), np.zeros(n, np.int64), 0

    members, slot_of = np.zeros(n, np.int64), np.zeros(n, np.int64)
    for i in range(n):
        slots[i], slot_of[i] = i, _ALONE
        members[labels[i]] += 1
    for i in range(n):
        if members[labels[i]] == 1:
            home[i], loners[lonely], place[i] = _ALONE, i, lonely
            lonely += 1
            continue
        is_new = slot_of[labels[i]] == _ALONE
        if is_new:
            slot_of[labels[i]] = used
            used += 1
        c = slot_of[labels[i]]
        home[i], fenced[c] = c, fence[i]
        size[c] += 1
        row, total = S[i], sums[c]
        for j in range(n):
            total[j] = row[j] if is_new else total[j] + row[j]

    # The last visit that changed each community, and that left a node alone. A node whose own
    # community is as it was need not look again at those that are as they were.
    changed, left_alone, calm = np.zeros(n, np.int64), 0, 0  # `calm` counts visits since a move
    for visit in range(_SWEEPS * n):
        if calm == n:
            break
        calm += 1
        i = order[visit % n]
        row, own, margin, side = S[i], home[i], tolerance[i], fence[i]
        target, partner = own, -1
        bar = margin if own == _ALONE or size[own] == 1 else sums[own, i] - row[i] + margin
        if bar < 0:
            target, bar = _ALONE, margin
        since = visit - n if own == _ALONE or changed[own] < visit - n else -1
        for s in range(used):
            c = slots[s]
            if changed[c] >= since and fenced[c] == side and sums[c, i] > bar and c != own:
                target, bar = c, sums[c, i] + margin
        for s in range(lonely if left_alone >= since else 0):
            j = loners[s]
            if row[j] > bar and fence[j] == side and j != i:
                partner, bar = j, row[j] + margin
        if target == own and partner < 0:
            continue
        calm = 1

        if own == _ALONE:
            lonely -= 1
            loners[place[i]], place[loners[lonely]] = loners[lonely], place[i]
        elif size[own] == 1:
            used -= 1
            for s in range(used):
                if slots[s] == own:
                    slots[s], slots[used] = slots[used], own
        else:
            size[own] -= 1
            changed[own] = visit
            total = sums[own]
            for j in range(n):
                total[j] -= row[j]

        if partner >= 0:
            lonely -= 1
            loners[place[partner]], place[loners[lonely]] = loners[lonely], place[partner]
            target = slots[used]
            used += 1
            home[partner], size[target], fenced[target] = target, 2, side
            total, other = sums[target], S[partner]
            for j in range(n):
                total[j] = row[j] + other[j]
        elif target == _ALONE:
            loners[lonely], place[i], left_alone = i, lonely, visit
            lonely += 1
        else:
            size[target] += 1
            total = sums[target]
            for j in range(n):
                total[j] += row[j]
        home[i] = target
        if target != _ALONE:
            changed[target] = visit

    for s in range(lonely):
        home[loners[s]] = slots[used + s]
    return home
