"""Refinement: take a node out, and put it in the community that best explains its edges."""

import numpy as np

from .._partitions.labels import count_labels, renumber
from .._runtime import cancellation
from .._runtime.arrays import Bools, Index, Ints
from .._runtime.compiled import kernel, subroutine
from .candidates import NOMINEES, nominate
from .count_graph import CountGraph
from .live_table import has_room
from .score import Graph, Model, Room, graph_of, model_of, node_at, room_for, score, shift

_SWEEPS = 60  # the scores are no potential, so a few nodes may go round in circles
_READS = 1e7  # edges that all sweeps together may read, in a graph too large for
_LEAST_SWEEPS = 3  # more than these
_ALL_PAIRS = 2e6  # edges × communities up to which every community is a candidate for every node
_CALM = 0.005  # with drawn candidates some nodes always move: this share of them ends it


def refine(counts: CountGraph, labels: Ints, movable: Bools, rng: np.random.Generator) -> Ints:
    """Sweep over the ``movable`` nodes that have edges, until none moves."""
    order = rng.permutation(np.flatnonzero(movable & counts.linked))
    sweeps = int(np.clip(_READS / (counts.edges.nnz + 1), _LEAST_SWEEPS, _SWEEPS))
    return _swept(counts, labels, order, 0 * labels, sweeps, _ALL_PAIRS, rng)


def touched_up(counts: CountGraph, labels: Ints, sweeps: int, rng: np.random.Generator) -> Ints:
    """Refine in a hurry: in so many sweeps at most, and within each component."""
    order = rng.permutation(np.flatnonzero(counts.linked))
    return _swept(counts, labels, order, counts.component, sweeps, _ALL_PAIRS / 20, rng)


def _swept(
    counts: CountGraph,
    labels: Ints,
    order: Ints,
    fence: Ints,
    sweeps: int,
    all_pairs: float,
    rng: np.random.Generator,
) -> Ints:
    labels, earlier = renumber(labels), labels[:0]
    for _ in range(sweeps):
        cancellation.check()
        communities, graph = count_labels(labels), graph_of(counts, labels, fence)
        model = model_of(graph, labels, communities)
        try_all = communities * counts.edges.nnz <= all_pairs or 2 * communities <= NOMINEES
        draw = -1 if try_all else int(rng.integers(2**31))
        _sweep(graph, model, room_for(communities), order, draw)
        moved = renumber(model.labels)
        if not try_all and np.count_nonzero(model.labels != labels) < _CALM * order.size:
            return moved
        if np.array_equal(moved, labels) or np.array_equal(moved, earlier):
            break
        labels, earlier = moved, labels
    return labels


@subroutine
def _visit(
    graph: Graph, model: Model, room: Room, i: Index, candidates: Ints, draw: Index
) -> Index:
    """Move node i. If ``draw`` is negative, ``candidates`` are all the communities already."""
    labels, node = model.labels, node_at(graph, model.labels, i, room)
    own = candidates[0] = labels[i]
    if draw >= 0:
        draw = nominate(graph, labels, node, candidates[1:], draw)
    is_contested = False
    for k in candidates:
        is_contested |= k != own
    # A table that is full leaves the node to the next sweep, which has a new one.
    if is_contested and has_room(model.table, node.out.counts.size + node.inward.counts.size):
        shift(graph, model, node, own, -1.0)
        best = -np.inf
        for k in candidates:
            block = model.blocks[k]
            if block.size > 0 and block.visit != i + 1 and block.fence == graph.fence[i]:
                block.visit = i + 1
                value = score(graph, model, node, k)
                if value > best + 1e-7:
                    labels[i], best = k, value
        shift(graph, model, node, labels[i], 1.0)
    return draw


@kernel
def _sweep(graph: Graph, model: Model, room: Room, order: Ints, draw: Index) -> None:
    candidates = np.arange(-1, model.blocks.size if draw < 0 else NOMINEES)
    for i in order:
        draw = _visit(graph, model, room, i, candidates, draw)
