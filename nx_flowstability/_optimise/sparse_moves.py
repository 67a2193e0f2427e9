"""Moving single nodes to the community that gains most, on a factored covariance."""

from typing import Any

import numpy as np

from .._covariance.factored import FactoredCovariance
from .._runtime import cancellation
from .._runtime.arrays import Floats, Ints
from .column_moves import room_for_columns, sweep_columns
from .pair_moves import sweep_pairs
from .partition_state import partition_state

_SWEEPS = 40
_ENOUGH = 1e-3  # stop when a sweep gains this share of what the sweeps before it did
_BATCH = 2**21  # entries between two looks at Ctrl-C


def move_factored(
    S: FactoredCovariance, tolerance: Floats, labels: Ints, fence: Ints, order: Ints
) -> Ints:
    """Sweep over ``order`` until little is gained. Nodes only join nodes with their ``fence``."""
    seats, listed = partition_state(S, tolerance, labels, fence, order), np.empty(S.n + 4, np.int64)
    sweep: Any = sweep_columns if S.X.nnz else sweep_pairs
    is_due = np.ones(S.n, dtype=bool)
    room = room_for_columns(S, labels) if S.X.nnz else (S.pairs, is_due, np.zeros(2 * S.n))
    # Visiting one community after another keeps what they share in the processor's cache.
    home = fence if fence.any() else labels
    order = order[np.argsort(order[home[order]], kind="stable")]
    batches, gained = np.array_split(order, 1 + S.entries // _BATCH), 0.0
    for _ in range(_SWEEPS):
        gain = 0.0
        for batch in batches:
            cancellation.check()
            gain += sweep(batch, seats, *room, listed)
        if gain <= _ENOUGH * gained:
            break
        gained += gain
    return seats.labels
