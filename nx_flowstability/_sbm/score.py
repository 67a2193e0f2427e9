"""The log-probability that a node belongs to community k, given the communities of the others.

    score(k) = log size[k] + Σ_l out[l]·log((E[k, l] + a[l]) / (sent[k] + 1))
                           + Σ_l in[l]·log((E[l, k] + b[l]) / (received[k] + 1))
               + trust·(out-degree·log(share[k]) + in-degree·log(1 − share[k]))
               + degree·log(mean[k]) − (degree + shape)·log(mean[k] + shape)

``share[k]`` is how much of k's degree is outgoing, and ``mean[k]`` its mean degree. The last two
lines count the edges known to be missing too: where those went is unknown, but not how many
there were or which way. ``trust`` and ``shape`` come from degrees.py.
"""

import math
from typing import NamedTuple

import numpy as np

from .._network.csr import CSR
from .._runtime.arrays import Floats, Index, Ints
from .._runtime.compiled import kernel, subroutine
from .count_graph import CountGraph
from .degrees import degree_shape, share_trust
from .graphs import gather
from .live_table import LiveTable, add_between, between, empty_table

_BLOCK = np.dtype(
    [(name, "f8") for name in ("size", "sent", "received", "lost_out", "lost_in")]
    + [("fence", "i8"), ("visit", "i8")]  # the last at which it was scored
)


class Graph(NamedTuple):
    """The counts, as the kernels read them. No node moves across a ``fence``."""

    outgoing: CSR
    incoming: CSR
    lost_out: Floats
    lost_in: Floats
    trust: Floats
    shape: float
    total: float
    fence: Ints


class Model(NamedTuple):
    """The block model, kept up as nodes move."""

    labels: Ints
    table: LiveTable
    blocks: np.ndarray


class Ends(NamedTuple):
    """The communities at the far ends of a node's edges one way, and its count with each."""

    communities: Ints
    counts: Floats


class Node(NamedTuple):
    number: Index
    out: Ends
    inward: Ends


class Room(NamedTuple):
    """Where one node at a time is written. ``totals`` are all 0 between two nodes."""

    totals: Floats
    out: Ends
    inward: Ends


def graph_of(counts: CountGraph, labels: Ints, fence: Ints) -> Graph:
    """With as much trust in the degrees as ``labels`` warrant."""
    degrees = share_trust(counts, labels), degree_shape(counts, labels)
    lost = counts.lost_out, counts.lost_in
    return Graph(counts.outgoing, counts.incoming, *lost, *degrees, counts.total, fence)


def model_of(graph: Graph, labels: Ints, communities: int) -> Model:
    """It has its own copy of ``labels``."""
    table = empty_table(communities, graph.outgoing.data.size)
    model = Model(labels.copy(), table, np.zeros(communities, dtype=_BLOCK))
    _fill(graph, model)
    return model


@kernel
def _fill(graph: Graph, model: Model) -> None:
    labels, out, inward = model.labels, graph.outgoing, graph.incoming
    for i in range(labels.size):
        block = model.blocks[labels[i]]
        if out.indptr[i + 1] > out.indptr[i] or inward.indptr[i + 1] > inward.indptr[i]:
            block.size += 1
            block.lost_out += graph.lost_out[i]
            block.lost_in += graph.lost_in[i]
            block.fence = graph.fence[i]
        for e in range(out.indptr[i], out.indptr[i + 1]):
            add_between(model.table, labels[i], labels[out.indices[e]], out.data[e])
            block.sent += out.data[e]
            model.blocks[labels[out.indices[e]]].received += out.data[e]


def room_for(communities: int) -> Room:
    """Enough for any node."""
    size = communities + 1
    out, inward = (Ends(np.zeros(size, dtype=np.int64), np.zeros(size)) for _ in range(2))
    return Room(np.zeros(size), out, inward)


@subroutine
def node_at(graph: Graph, labels: Ints, i: Index, room: Room) -> Node:
    """Only a step may call this: a kernel would let go of arrays that were never counted."""
    out = _ends(graph.outgoing, i, labels, room.totals, room.out)
    return Node(i, out, _ends(graph.incoming, i, labels, room.totals, room.inward))


@subroutine
def _ends(edges: CSR, i: Index, labels: Ints, totals: Floats, room: Ends) -> Ends:
    found = gather(edges, i, labels, totals, room.communities, np.int64(0))
    for place in range(found):
        room.counts[place] = totals[room.communities[place]]
        totals[room.communities[place]] = 0.0
    return Ends(room.communities[:found], room.counts[:found])


@subroutine
def shift(graph: Graph, model: Model, node: Node, k: Index, sign: float) -> None:
    """Add the node to community k, or with ``sign`` −1 take it out."""
    blocks, block = model.blocks, model.blocks[k]
    block.size += sign
    block.lost_out += sign * graph.lost_out[node.number]
    block.lost_in += sign * graph.lost_in[node.number]
    for place in range(node.out.counts.size):
        target, count = node.out.communities[place], sign * node.out.counts[place]
        add_between(model.table, k, target, count)
        block.sent += count
        blocks[target].received += count
    for place in range(node.inward.counts.size):
        source, count = node.inward.communities[place], sign * node.inward.counts[place]
        add_between(model.table, source, k, count)
        block.received += count
        blocks[source].sent += count


@subroutine
def score(graph: Graph, model: Model, node: Node, k: Index) -> float:
    """Of a node that has been taken out, less the terms that are the same for every k."""
    blocks, block = model.blocks, model.blocks[k]
    size = max(block.size, 1.0)  # an empty community is as likely as one of a single node
    value, out, inward = math.log(size), 0.0, 0.0
    for place in range(node.out.counts.size):
        target, count = node.out.communities[place], node.out.counts[place]
        out += count
        shared = between(model.table, k, target)
        if shared > 0:
            value += count * math.log(1 + shared * graph.total / (blocks[target].received + count))
    for place in range(node.inward.counts.size):
        source, count = node.inward.communities[place], node.inward.counts[place]
        inward += count
        shared = between(model.table, source, k)
        if shared > 0:
            value += count * math.log(1 + shared * graph.total / (blocks[source].sent + count))
    value -= out * math.log(block.sent + 1) + inward * math.log(block.received + 1)

    whole_out, whole_in = block.sent + block.lost_out + 1, block.received + block.lost_in + 1
    whole, shape = whole_out + whole_in, graph.shape
    out, inward = out + graph.lost_out[node.number], inward + graph.lost_in[node.number]
    direction = out * math.log(whole_out / whole) + inward * math.log(whole_in / whole)
    value += graph.trust[node.number] * direction
    if shape > 0:
        degree, mean = out + inward, (whole - 1) / size
        value += degree * math.log(mean) - (degree + shape) * math.log(mean + shape)
    return value
