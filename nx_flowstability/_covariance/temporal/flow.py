"""Distributions carried forward through the steps: ``p(t)``, and a partition's true quality."""

from collections.abc import Iterator
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from ..._partitions.labels import count_labels
from ..._runtime import cancellation
from ..._runtime.arrays import Floats, Index, Ints
from ..._runtime.compiled import kernel, subroutine
from .steps import Steps
from .transition import Room, Rows, room_for, transit

_STRETCH = 3e7  # links times columns, between two looks at Ctrl-C
_BLOCK = 2**23  # the most numbers in a block of communities


class Flow(NamedTuple):
    """Where walkers are. Column 0 is ``p``, and each other one the part of it from a community."""

    mass: Floats  # nodes × columns
    since: Floats  # when each node's row last changed
    before: Floats  # each member's p before its step


def carried(steps: Steps, t: float, start: Floats) -> tuple[Flow, float]:
    """The flow from ``start`` (nodes × columns), and ``Σ_k τ_k Σ_j Σ_c mass[j, c]² / p[j]``."""
    width = start.shape[1]
    flow = Flow(start.copy(), np.zeros(len(start)), np.empty(steps.nodes.size))
    room = room_for(steps, width, along=True)
    return flow, sum(_carry(steps, *ends, t, flow, room) for ends in stretches(steps, width))


def true_quality(steps: Steps, t: float, labels: Ints) -> float:
    """The sum of ``S`` within communities, from a few blocks of their indicators."""
    n, total = labels.size, 0.0
    most = max(_BLOCK // n, 1)
    for first in range(0, count_labels(labels), most):
        chosen = np.arange(first, min(first + most, count_labels(labels)))
        total += carried(steps, t, np.c_[np.ones(n), labels[:, None] == chosen] / n)[1]
    return total - float(((np.bincount(labels) / n) ** 2).sum())


def stretches(steps: Steps, width: int, order: int = 1) -> Iterator[tuple[int, int]]:
    """Runs of steps that are soon done, in the ``order`` of time or, with −1, against it."""
    work = steps.links[1:] * (width + 8)
    ends = np.flatnonzero(np.diff(work // _STRETCH)) + 1
    for first, after in list(pairwise([0, *ends.tolist(), work.size]))[::order]:
        cancellation.check()
        yield first, after


@kernel
def _carry(steps: Steps, first: Index, after: Index, t: float, flow: Flow, room: Room) -> float:
    (n, width), total = flow.mass.shape, 0.0
    for k in range(first, after):
        start = steps.members[k]
        nodes = steps.nodes[start : steps.members[k + 1]]
        for i in range(nodes.size):
            total += _settle(flow, nodes[i], steps.begins[k])
            flow.before[start + i] = flow.mass[nodes[i], 0]
        transit(steps, k, t, Rows(flow.mass, nodes, width), room)
    for j in range(n if after == steps.jumps.size else 0):
        total += _settle(flow, j, 1.0)
    return total


@subroutine
def _settle(flow: Flow, node: Index, now: float) -> float:
    """What a node's row has added to the sum since it last changed."""
    row, lasted, squares = flow.mass[node], now - flow.since[node], 0.0
    flow.since[node] = now
    for c in range(1, row.size):
        squares += row[c] * row[c]
    return lasted * squares / row[0] if squares > 0 else 0.0
