"""The description length of a network under a directed, degree-corrected block model.

It is microcanonical, with flat priors, in nats, less the terms that no partition changes. Nodes
without edges are left out. A symmetric network holds each edge twice, and is charged for one.
"""

import math
from typing import Any

import numpy as np
from scipy.special import gammaln

from .._partitions.labels import renumber
from .._runtime.arrays import Floats, Ints, sum_by
from .block_state import BlockState
from .count_graph import CountGraph


def description_length(counts: CountGraph, labels: Ints) -> float:
    """Of the whole network. Renumbering makes equal partitions equal to the last bit."""
    if not counts.linked.any():
        return 0.0
    table = BlockState(counts, renumber(labels))
    return float(lengths_of_parts(table, np.zeros(table.size, dtype=np.int64))[0])


def lengths_of_parts(table: BlockState, part: Ints) -> Floats:
    """The length of each part of a network on its own, given each community's ``part``."""
    is_used = table.members > 0
    members = np.maximum(table.members, 1)

    def total(values: Any) -> Floats:
        return sum_by(part, values * is_used)

    nodes, blocks = np.maximum(total(members), 1), np.maximum(total(1.0), 1)
    partition = _log_factorial(nodes) - total(_log_factorial(members))
    partition += _log_multisets(blocks, nodes - blocks)
    block_counts = _block_counts(blocks, total(table.within), total(table.sent))
    degrees = total(_log_multisets(members, table.sent) + _log_multisets(members, table.received))
    edges = total(_log_factorial(table.sent) + _log_factorial(table.received))
    edges -= sum_by(part[table.sources], _log_factorial(table.between.data), edges.size)
    return partition + (block_counts + degrees + edges) / table.counts.copies


def _block_counts(blocks: Floats, within: Floats, total: Floats) -> Floats:
    """The shorter of two flat codes: all pairs of blocks alike, or the diagonal on its own.

    The first alone charges so much for many blocks that it merges the cliques of a ring.
    """
    others = _log_multisets(np.maximum(blocks**2 - blocks, 1), total - within)
    apart = np.log(total + 1) + _log_multisets(blocks, within) + others
    return (blocks > 1) * (math.log(2) + np.minimum(_log_multisets(blocks**2, total), apart))


def _log_factorial(values: Floats) -> Floats:
    return gammaln(values + 1.0)


def _log_multisets(bins: Floats, items: Floats) -> Floats:
    """The log of the number of ways to put ``items`` in ``bins``."""
    return gammaln(bins + items) - gammaln(bins) - _log_factorial(items)
