"""The communities that are worth scoring for a node, when there are too many to score all."""

import numpy as np

from .._runtime.arrays import Index, Ints
from .._runtime.compiled import subroutine
from .score import Ends, Graph, Node

_NEAREST = 2  # in each direction, so many that the node has most edges with,
_SIBLINGS = 4  # and so many drawn from nodes with a neighbour in common
NOMINEES = 2 * _NEAREST + _SIBLINGS


@subroutine
def redrawn(draw: Index) -> Index:
    """The next of a stream of 63-bit numbers, whose high bits are the random ones.

    It is unsigned on the way, since the compiler takes it that signed integers never overflow.
    """
    wrapped = np.uint64(draw) * np.uint64(6364136223846793005) + np.uint64(1442695040888963407)
    return np.int64(wrapped & np.uint64(2**63 - 1))


@subroutine
def _heaviest(ends: Ends, into: Ints) -> None:
    """Fill ``into`` from the communities with the largest counts, which move to the front."""
    listed, counted = ends
    for place in range(min(into.size, listed.size)):
        top = place
        for other in range(place + 1, listed.size):
            if counted[other] > counted[top]:
                top = other
        listed[place], listed[top] = listed[top], listed[place]
        counted[place], counted[top] = counted[top], counted[place]
        into[place] = listed[place]


@subroutine
def _sibling(graph: Graph, i: Index, draw: Index) -> Index:
    """Another node that sends to a target of i, or receives from a source of i."""
    outgoing, incoming = graph.outgoing, graph.incoming
    outs = outgoing.indptr[i + 1] - outgoing.indptr[i]
    e = (draw >> 8) % (outs + incoming.indptr[i + 1] - incoming.indptr[i])
    there, back = (outgoing, incoming) if e < outs else (incoming, outgoing)
    j = there.indices[there.indptr[i] + (e if e < outs else e - outs)]
    first = back.indptr[j]
    return np.int64(back.indices[first + (draw >> 36) % (back.indptr[j + 1] - first)])


@subroutine
def nominate(graph: Graph, labels: Ints, node: Node, candidates: Ints, draw: Index) -> Index:
    """Fill ``candidates`` with the nearest communities and those of siblings."""
    for place in range(2 * _NEAREST):
        candidates[place] = labels[node.number]
    _heaviest(node.out, candidates[:_NEAREST])
    _heaviest(node.inward, candidates[_NEAREST : 2 * _NEAREST])
    for place in range(2 * _NEAREST, candidates.size):
        draw = redrawn(draw)
        candidates[place] = labels[_sibling(graph, node.number, draw)]
    return draw
