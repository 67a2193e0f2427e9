"""The log-probability that a node is in block k, under the directed, degree-corrected SBM.

The model is Karrer and Newman's [1]_. This predictive form of it, for one node given the blocks
of all others, is ours:

    score(k) = log size[k] + Σ_l out[l]·log((E[k, l] + a[l]) / (E[k, ·] + 1))
                           + Σ_l in[l]·log((E[l, k] + b[l]) / (E[·, k] + 1))
               + τ·(d_out·log σ[k] + d_in·log(1 − σ[k]))
               + d·log μ[k] − (d + r)·log(μ[k] + r)

The first two lines ask where the node's edges go. ``out[l]`` and ``in[l]`` are its counts to and
from block l, ``E`` and ``size`` are taken without the node, and a dot stands for a sum. ``a`` and
``b`` each spread one pseudo-edge over the blocks, by their in- and out-strength.

The third line asks which way its edges point, given k's outgoing share σ[k]. The last asks how
many it has, given k's mean strength μ[k], by a negative binomial of shape r. The strengths
``d = d_out + d_in`` include the edges known to be lost: where those went is unknown, but not how
many there were or which way.

In a network of sources and sinks strengths say a lot, since those only send or receive. Where
hubs and leaves share a community they say nothing, and trusting them would split it. So τ and r
are estimated from the partition, by the method of moments.

References
----------
.. [1] B. Karrer and M. E. J. Newman, "Stochastic blockmodels and community structure in
   networks", Phys. Rev. E 83, 016107 (2011).
"""

import math
from typing import NamedTuple

import numpy as np

from .._network.csr import CSR
from .._runtime.arrays import Floats, Index, Ints
from .._runtime.compiled import kernel, subroutine
from .block_counts import BlockCounts, add_count, empty_block_counts, get_count
from .count_graph import CountGraph

_HEAVY_TAILED_SHAPE = 4.0  # the gamma shape at which expected strengths vary by half their mean

# One record for each block, so that scoring it reads one line of the cache.
_BLOCK_RECORD = np.dtype(
    [
        ("size", "f8"),
        ("out_strength", "f8"),
        ("in_strength", "f8"),
        ("lost_out", "f8"),
        ("lost_in", "f8"),
        ("constraint", "i8"),  # its nodes' label in the constraint partition
        ("last_scored", "i8"),  # 1 + the last node for which it was scored
    ]
)


class SBMData(NamedTuple):
    """What stays fixed during a sweep. The arrays have shape (n,)."""

    outgoing: CSR
    incoming: CSR
    lost_out: Floats
    lost_in: Floats
    direction_weight: Floats  # τ
    strength_shape: float  # r, or 0 to leave out the last line of the score
    total_weight: float
    constraint: Ints  # a partition: a node only joins nodes that have its label in it


class SBMState(NamedTuple):
    """What changes as nodes move."""

    labels: Ints  # (n,)
    counts: BlockCounts  # E
    blocks: np.ndarray  # (B,) of _BLOCK_RECORD


class BlockWeights(NamedTuple):
    """A sparse vector: the blocks at the far ends of some edges, and the count with each."""

    blocks: Ints
    weights: Floats


class NodeEdges(NamedTuple):
    """One node, with ``out[l]`` and ``in[l]`` of the score."""

    node: Index
    outgoing: BlockWeights
    incoming: BlockWeights


class NodeWorkspace(NamedTuple):
    """Buffers for one ``NodeEdges`` at a time. ``sums`` is all 0 between two nodes."""

    sums: Floats
    outgoing: BlockWeights
    incoming: BlockWeights


def direction_weights(graph: CountGraph, labels: Ints) -> Floats:
    """``τ = 1 / (1 + ρ·(d − 1))`` for each node: the share of its edges that are independent.

    That is a beta-binomial's effective sample size. ρ is the correlation between the directions
    of two edges of one node, given its block. Returns shape (n,).
    """
    out_strength = graph.out_strength_with_lost[graph.has_edges]
    strength = graph.strength_with_lost[graph.has_edges]
    block = labels[graph.has_edges]

    # The outgoing share of each node's block, without the node.
    others_strength = np.bincount(block, strength)[block] - strength
    others_out = np.bincount(block, out_strength)[block] - out_strength
    share = (others_out + 0.5) / (others_strength + 1)

    # The variance beyond a binomial's, over what it would be for ρ = 1.
    has_others = others_strength > 0
    binomial = share * (1 - share)
    observed = (out_strength - strength * share) ** 2 / strength
    excess = (observed - binomial)[has_others].sum()
    max_excess = (binomial * np.maximum(strength - 1, 0))[has_others].sum()
    rho = np.clip(excess / max(max_excess, 1e-9), 0, 1)
    return 1 / (1 + rho * np.maximum(graph.strength_with_lost - 1, 0))


def strength_shape(graph: CountGraph, labels: Ints) -> float:
    """r: the negative-binomial shape of the strengths within blocks, less 4 and at least 0.

    It is large if they are Poisson, and 0 if they have a heavy tail.
    """
    strength = graph.strength_with_lost[graph.has_edges]
    block = labels[graph.has_edges]
    size = np.bincount(block)[block]
    mean = np.bincount(block, strength)[block] / size

    has_others = size > 1
    if not has_others.any():
        return 0.0
    strength = strength[has_others]
    mean = mean[has_others]
    size = size[has_others]

    # A negative binomial has the variance mean + mean² / shape.
    variance = (strength - mean) ** 2 * size / (size - 1)
    inverse_shape = (variance - mean).sum() / (mean**2).sum()
    shape = 1 / max(inverse_shape, 1e-3)
    return float(max(shape - _HEAVY_TAILED_SHAPE, 0.0))


def make_sbm_data(graph: CountGraph, labels: Ints, constraint: Ints) -> SBMData:
    """The data for one sweep, with τ and r estimated from ``labels``."""
    return SBMData(
        outgoing=graph.outgoing,
        incoming=graph.incoming,
        lost_out=graph.lost_out,
        lost_in=graph.lost_in,
        direction_weight=direction_weights(graph, labels),
        strength_shape=strength_shape(graph, labels),
        total_weight=graph.total_weight,
        constraint=constraint,
    )


def make_sbm_state(data: SBMData, labels: Ints, n_blocks: int) -> SBMState:
    """The state at ``labels``, of which it has its own copy."""
    counts = empty_block_counts(n_blocks, data.outgoing.data.size)
    state = SBMState(labels.copy(), counts, np.zeros(n_blocks, dtype=_BLOCK_RECORD))
    _fill_state(data, state)
    return state


def make_node_workspace(n_blocks: int) -> NodeWorkspace:
    """Buffers that are large enough for any node."""
    size = n_blocks + 1
    outgoing = BlockWeights(np.zeros(size, dtype=np.int64), np.zeros(size))
    incoming = BlockWeights(np.zeros(size, dtype=np.int64), np.zeros(size))
    return NodeWorkspace(np.zeros(size), outgoing, incoming)


@kernel
def _fill_state(data: SBMData, state: SBMState) -> None:
    """Add every node and edge to a ``state`` that has only its labels."""
    labels = state.labels
    outgoing = data.outgoing
    incoming = data.incoming
    for i in range(labels.size):
        block = state.blocks[labels[i]]
        sends = outgoing.indptr[i + 1] > outgoing.indptr[i]
        receives = incoming.indptr[i + 1] > incoming.indptr[i]
        if sends or receives:
            block.size += 1
            block.lost_out += data.lost_out[i]
            block.lost_in += data.lost_in[i]
            block.constraint = data.constraint[i]
        for e in range(outgoing.indptr[i], outgoing.indptr[i + 1]):
            target = labels[outgoing.indices[e]]
            add_count(state.counts, labels[i], target, outgoing.data[e])
            block.out_strength += outgoing.data[e]
            state.blocks[target].in_strength += outgoing.data[e]


@subroutine
def gather_node_edges(data: SBMData, labels: Ints, i: Index, workspace: NodeWorkspace) -> NodeEdges:
    """Node i's edges by block, as views of the ``workspace``.

    Only a subroutine may call this. It counts no references to the views, so a kernel would
    release arrays that it never held.
    """
    outgoing = _gather_row(data.outgoing, i, labels, workspace.sums, workspace.outgoing)
    incoming = _gather_row(data.incoming, i, labels, workspace.sums, workspace.incoming)
    return NodeEdges(i, outgoing, incoming)


@subroutine
def _gather_row(
    edges: CSR, i: Index, labels: Ints, sums: Floats, buffer: BlockWeights
) -> BlockWeights:
    """Row i of ``edges``, summed by block, as a view of ``buffer``."""
    n_touched = 0
    for e in range(edges.indptr[i], edges.indptr[i + 1]):
        block = labels[edges.indices[e]]
        # Always write, and keep the entry only if it is new: a branch here is mispredicted.
        buffer.blocks[n_touched] = block
        n_touched += sums[block] == 0
        sums[block] += edges.data[e]
    for place in range(n_touched):
        block = buffer.blocks[place]
        buffer.weights[place] = sums[block]
        sums[block] = 0.0
    return BlockWeights(buffer.blocks[:n_touched], buffer.weights[:n_touched])


@subroutine
def update_block(data: SBMData, state: SBMState, edges: NodeEdges, k: Index, sign: float) -> None:
    """Add a node to the sums of block k if ``sign`` is 1, or take it out if that is −1."""
    block = state.blocks[k]
    block.size += sign
    block.lost_out += sign * data.lost_out[edges.node]
    block.lost_in += sign * data.lost_in[edges.node]
    for place in range(edges.outgoing.weights.size):
        target = edges.outgoing.blocks[place]
        change = sign * edges.outgoing.weights[place]
        add_count(state.counts, k, target, change)
        block.out_strength += change
        state.blocks[target].in_strength += change
    for place in range(edges.incoming.weights.size):
        source = edges.incoming.blocks[place]
        change = sign * edges.incoming.weights[place]
        add_count(state.counts, source, k, change)
        block.in_strength += change
        state.blocks[source].out_strength += change


@subroutine
def score_block(data: SBMData, state: SBMState, edges: NodeEdges, k: Index) -> float:
    """``score(k)`` of a node that has been taken out, less the terms that every k shares."""
    block = state.blocks[k]
    size = max(block.size, 1.0)  # an empty block is as likely as one of a single node
    score = math.log(size)

    # Where its edges go. log(E + a) is log a, which every k shares, plus log(1 + E / a).
    d_out = 0.0
    for place in range(edges.outgoing.weights.size):
        target = edges.outgoing.blocks[place]
        weight = edges.outgoing.weights[place]
        d_out += weight
        count = get_count(state.counts, k, target)
        if count > 0:
            target_strength = state.blocks[target].in_strength + weight
            score += weight * math.log(1 + count * data.total_weight / target_strength)
    d_in = 0.0
    for place in range(edges.incoming.weights.size):
        source = edges.incoming.blocks[place]
        weight = edges.incoming.weights[place]
        d_in += weight
        count = get_count(state.counts, source, k)
        if count > 0:
            source_strength = state.blocks[source].out_strength + weight
            score += weight * math.log(1 + count * data.total_weight / source_strength)
    score -= d_out * math.log(block.out_strength + 1) + d_in * math.log(block.in_strength + 1)

    # Which way they point. From here on, lost edges count too.
    d_out += data.lost_out[edges.node]
    d_in += data.lost_in[edges.node]
    block_out = block.out_strength + block.lost_out + 1
    block_in = block.in_strength + block.lost_in + 1
    block_total = block_out + block_in
    direction = d_out * math.log(block_out / block_total) + d_in * math.log(block_in / block_total)
    score += data.direction_weight[edges.node] * direction

    # How many there are.
    r = data.strength_shape
    if r > 0:
        d = d_out + d_in
        mean = (block_total - 1) / size
        score += d * math.log(mean) - (d + r) * math.log(mean + r)
    return score
