"""Refinement: take a node out, and put it in the community that best explains its edges.

    score(k) = log size[k] + Σ_l out[l]·log((E[k, l] + a[l]) / (sent[k] + 1))
                           + Σ_l in[l]·log((E[l, k] + b[l]) / (received[k] + 1))
               + trust·(out-degree·log(share[k]) + in-degree·log(1 − share[k]))
               + degree·log(mean[k]) − (degree + shape)·log(mean[k] + shape)

``share[k]`` is how much of k's degree is outgoing, and ``mean[k]`` its mean degree. The last two
lines count the edges known to be missing too: where those went is unknown, but not how many
there were or which way. ``trust`` and ``shape`` come from degrees.py.
"""

import math

import numpy as np

from .._network.compressed import Compressed
from .._partitions.labels import canonical, count
from .._runtime import interrupt
from .._runtime.arrays import Bools, Floats, Index, Ints
from .._runtime.compiled import kernel, step
from .block_table import Table, add_between, between, empty_table, has_room
from .counts import Counts
from .degrees import degree_shape, share_trust

_SWEEPS = 60  # the scores are no potential, so a few nodes may go round in circles
_READS = 1e7  # edges that all sweeps together may read, in a graph too large for
_LEAST_SWEEPS = 3  # more than these
_ALL_PAIRS = 2e6  # edges × communities up to which every community is a candidate for every node
_SIBLINGS = 4  # beyond that: so many drawn from nodes with a neighbour in common,
_NEAREST = 2  # and in each direction so many that the node has most edges with
_CALM = 0.005  # with drawn candidates some nodes always move: this share of them ends it

_BLOCK = np.dtype(
    [(name, "f8") for name in ("size", "sent", "received", "lost_out", "lost_in")]
    + [("visit", "i8")]  # one more than the last node that it was scored for
)


def refine(counts: Counts, labels: Ints, movable: Bools, rng: np.random.Generator) -> Ints:
    """Sweep over the ``movable`` nodes that have edges, until none moves."""
    order = rng.permutation(np.flatnonzero(movable & counts.linked))
    entries = counts.edges.nnz
    graph = counts.outgoing, counts.incoming, counts.lost_out, counts.lost_in
    labels, earlier = canonical(labels), labels[:0]
    for _ in range(int(np.clip(_READS / (entries + 1), _LEAST_SWEEPS, _SWEEPS))):
        interrupt.check()
        communities, moved = count(labels), labels.copy()
        table, blocks = empty_table(communities, entries), np.zeros(communities, dtype=_BLOCK)
        try_all = communities <= 2 * _NEAREST + _SIBLINGS or communities * entries <= _ALL_PAIRS
        degrees = share_trust(counts, labels), degree_shape(counts, labels)
        _sweep((*graph, *degrees), table, blocks, moved, order, try_all, int(rng.integers(2**31)))
        if not try_all and np.count_nonzero(moved != labels) < _CALM * order.size:
            return canonical(moved)
        moved = canonical(moved)
        if np.array_equal(moved, labels) or np.array_equal(moved, earlier):
            break
        labels, earlier = moved, labels
    return labels


@step
def _gather(
    edges: Compressed, i: Index, labels: Ints, totals: Floats, listed: Ints, counted: Floats
) -> Index:
    """List the communities at the far end of i's edges, with the count to each."""
    starts, ends, values = edges
    found = np.int64(0)
    for e in range(starts[i], starts[i + 1]):
        community = labels[ends[e]]
        if totals[community] == 0:
            listed[found] = community
            found += 1
        totals[community] += values[e]
    for place in range(found):
        counted[place], totals[listed[place]] = totals[listed[place]], 0.0
    return found


@step
def _shift(node: tuple, table: Table, blocks: np.ndarray, k: Index, sign: float) -> None:
    """Add the node to community k, or with ``sign`` −1 take it out."""
    targets, sent, sources, received, lost_out, lost_in, _, _ = node
    block = blocks[k]
    block.size += sign
    block.lost_out += sign * lost_out
    block.lost_in += sign * lost_in
    for place in range(targets.size):
        add_between(table, k, targets[place], sign * sent[place])
        block.sent += sign * sent[place]
        blocks[targets[place]].received += sign * sent[place]
    for place in range(sources.size):
        add_between(table, sources[place], k, sign * received[place])
        block.received += sign * received[place]
        blocks[sources[place]].sent += sign * received[place]


@step
def _score(node: tuple, table: Table, blocks: np.ndarray, k: Index, total: float) -> float:
    """The score of k, less the terms that it would have with no edge to any community."""
    targets, sent, sources, received, lost_out, lost_in, trust, shape = node
    block = blocks[k]
    score, out, inward = math.log(block.size), 0.0, 0.0
    for place in range(targets.size):
        out += sent[place]
        shared = between(table, k, targets[place])
        if shared > 0:
            a = (blocks[targets[place]].received + sent[place]) / total
            score += sent[place] * math.log(1 + shared / a)
    for place in range(sources.size):
        inward += received[place]
        shared = between(table, sources[place], k)
        if shared > 0:
            b = (blocks[sources[place]].sent + received[place]) / total
            score += received[place] * math.log(1 + shared / b)
    whole_out, whole_in = block.sent + block.lost_out + 1, block.received + block.lost_in + 1
    score -= out * math.log(block.sent + 1) + inward * math.log(block.received + 1)
    whole, out, inward = whole_out + whole_in, out + lost_out, inward + lost_in
    score += trust * (out * math.log(whole_out / whole) + inward * math.log(whole_in / whole))
    if shape > 0:
        degree, mean = out + inward, (whole - 1) / block.size
        score += degree * math.log(mean) - (degree + shape) * math.log(mean + shape)
    return score


@step
def _heaviest(listed: Ints, counted: Floats, into: Ints) -> None:
    """Fill ``into`` from the communities with the largest counts, which move to the front."""
    for place in range(min(into.size, listed.size)):
        top = place
        for other in range(place + 1, listed.size):
            if counted[other] > counted[top]:
                top = other
        listed[place], listed[top] = listed[top], listed[place]
        counted[place], counted[top] = counted[top], counted[place]
        into[place] = listed[place]


@step
def _sibling(outgoing: Compressed, incoming: Compressed, i: Index, draw: Index) -> Index:
    """Another node that sends to a target of i, or receives from a source of i."""
    outs = outgoing[0][i + 1] - outgoing[0][i]
    e = (draw >> 8) % (outs + incoming[0][i + 1] - incoming[0][i])
    there, back = (outgoing, incoming) if e < outs else (incoming, outgoing)
    j = there[1][there[0][i] + (e if e < outs else e - outs)]
    return np.int64(back[1][back[0][j] + (draw >> 36) % (back[0][j + 1] - back[0][j])])


@kernel
def _sweep(
    graph: tuple,
    table: Table,
    blocks: np.ndarray,
    labels: Ints,
    order: Ints,
    try_all: bool,
    draw: int,
) -> None:
    """Count the edges between the communities, and then visit each node of ``order``."""
    outgoing, incoming, lost_out, lost_in, trust, shape = graph
    starts, ends, values = outgoing
    communities, total = blocks.size, 0.0
    for i in range(labels.size):
        block = blocks[labels[i]]
        if starts[i + 1] > starts[i] or incoming[0][i + 1] > incoming[0][i]:
            block.size += 1
            block.lost_out += lost_out[i]
            block.lost_in += lost_in[i]
        for e in range(starts[i], starts[i + 1]):
            add_between(table, labels[i], labels[ends[e]], values[e])
            block.sent += values[e]
            blocks[labels[ends[e]]].received += values[e]
            total += values[e]

    totals, sent, received = np.zeros(communities), np.zeros(communities), np.zeros(communities)
    targets, sources = np.zeros(communities, np.int64), np.zeros(communities, np.int64)
    candidates = np.zeros(1 + (communities if try_all else 2 * _NEAREST + _SIBLINGS), np.int64)
    for place in range(communities if try_all else 0):
        candidates[place + 1] = place
    for i in order:
        outs = _gather(outgoing, i, labels, totals, targets, sent)
        ins = _gather(incoming, i, labels, totals, sources, received)
        if not has_room(table, outs + ins):
            continue  # the next sweep has a new table
        edges = targets[:outs], sent[:outs], sources[:ins], received[:ins]
        node = (*edges, lost_out[i], lost_in[i], trust[i], shape)
        candidates[0] = labels[i]
        if not try_all:
            for place in range(1, 1 + 2 * _NEAREST):
                candidates[place] = labels[i]
            _heaviest(node[0], node[1], candidates[1 : 1 + _NEAREST])
            _heaviest(node[2], node[3], candidates[1 + _NEAREST : 1 + 2 * _NEAREST])
            for place in range(1 + 2 * _NEAREST, candidates.size):
                draw = (draw * 6364136223846793005 + 1442695040888963407) & (2**63 - 1)
                candidates[place] = labels[_sibling(outgoing, incoming, i, draw)]

        _shift(node, table, blocks, labels[i], -1.0)
        best = -np.inf
        for k in candidates:
            if blocks[k].size > 0 and blocks[k].visit != i + 1:
                blocks[k].visit = i + 1
                score = _score(node, table, blocks, k, total)
                if score > best + 1e-7:
                    labels[i], best = k, score
        _shift(node, table, blocks, labels[i], 1.0)
