"""The blocks of nodes that have lost all their edges. The rule is ours.

Such a node still shows how many edges it had, and which way they pointed. In an SBM that can tell
its block, as when only one block holds nodes that send and never receive. Its probability of
block k is the softmax of ``score(k)`` in ``node_score.py``, of which these terms are left:

    log size[k] + τ·(d_out·log σ[k] + d_in·log(1 − σ[k])) + d·log μ[k] − (d + r)·log(μ[k] + r)

The candidates are the blocks of the largest component, and of any other that is not tiny.
"""

import numpy as np
from scipy.special import softmax

from .._partitions.labels import MAX_TINY_COMPONENT, renumber
from .._runtime.arrays import Floats, Ints, sum_by
from .count_graph import CountGraph
from .node_score import direction_weights, strength_shape


def place_edgeless_nodes(graph: CountGraph, labels: Ints) -> Ints:
    """``labels`` (n,), with each node that lost all its edges in its most probable block.

    The node stays where it is unless that block is more probable than all others together.
    """
    nodes, blocks, probabilities = edgeless_block_probabilities(graph, labels)
    is_clear = probabilities.max(axis=1) > 1 / 2
    placed = labels.copy()
    placed[nodes[is_clear]] = blocks[probabilities[is_clear].argmax(axis=1)]
    return renumber(placed)


def edgeless_block_probabilities(graph: CountGraph, labels: Ints) -> tuple[Ints, Ints, Floats]:
    """The nodes that lost all their edges, the candidate blocks, and the probability of each pair.

    The shapes are (nodes,), (blocks,) and (nodes, blocks). The graph must have an edge.
    """
    nodes = np.flatnonzero(~graph.has_edges & (graph.strength_with_lost > 0))
    is_candidate = np.bincount(graph.component) > MAX_TINY_COMPONENT
    is_candidate[graph.largest_component] = True
    members = np.flatnonzero(is_candidate[graph.component])
    blocks, block_of_member, sizes = np.unique(
        labels[members], return_inverse=True, return_counts=True
    )

    # The blocks' strengths, with their lost edges and one pseudo-edge each way.
    block_out = sum_by(block_of_member, graph.out_strength_with_lost[members]) + 1
    block_total = sum_by(block_of_member, graph.strength_with_lost[members]) + 2
    out_share = block_out / block_total

    # Which way the node's edges pointed.
    d_out = graph.lost_out[nodes, None]
    d_in = graph.lost_in[nodes, None]
    direction = d_out * np.log(out_share) + d_in * np.log1p(-out_share)
    scores = np.log(sizes) + direction_weights(graph, labels)[nodes, None] * direction

    # How many there were.
    r = strength_shape(graph, labels)
    if r > 0:
        d = d_out + d_in
        mean = (block_total - 1) / sizes
        scores += d * np.log(mean) - (d + r) * np.log(mean + r)
    return nodes, blocks, softmax(scores, axis=1)
