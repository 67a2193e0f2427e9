"""Refinement under the degree-corrected SBM, by iterated conditional modes.

Each node in turn is taken out, and put in the block with the highest score (``node_score.py``).
No new block is made. If there are too many blocks to score them all, a node's candidates are
those that it has most edges with, and those of a few nodes with which it shares a neighbour.
The latter find a node's block even if its members are not linked to each other. Those rules
are ours.
"""

import numpy as np

from .._partitions.labels import count_labels, renumber
from .._runtime import cancellation
from .._runtime.arrays import Bools, Index, Ints
from .._runtime.compiled import kernel, subroutine
from .block_counts import has_room
from .count_graph import CountGraph
from .node_score import (
    BlockWeights,
    NodeEdges,
    NodeWorkspace,
    SBMData,
    SBMState,
    gather_node_edges,
    make_node_workspace,
    make_sbm_data,
    make_sbm_state,
    score_block,
    update_block,
)

# The scores are not the changes of one objective, so a few nodes may go round in circles.
_MAX_SWEEPS = 60
# These bound the time on large graphs, at some cost in accuracy.
_MAX_EDGE_VISITS = 1e7  # in all sweeps together,
_MIN_SWEEPS = 3  # but so many sweeps are always allowed
_MAX_FULL_SCORING = 2e6  # edges × blocks, up to which every block is a candidate for every node
_MAX_FULL_SCORING_QUICK = 1e5
_N_HEAVIEST = 2  # candidates in each direction that the node has most edges with
_N_SAMPLED = 4  # candidates from nodes with a neighbour in common
_N_CANDIDATES = 2 * _N_HEAVIEST + _N_SAMPLED
_MIN_MOVED_SHARE = 0.005  # with sampled candidates some nodes always move: fewer than this ends it
_MIN_GAIN = 1e-7  # nats: less is rounding error, and counts as a tie
_NO_SAMPLING = -1  # in place of a random state


def refine(graph: CountGraph, labels: Ints, movable: Bools, rng: np.random.Generator) -> Ints:
    """Sweep over the ``movable`` nodes that have edges, until none moves. All shapes are (n,)."""
    order = rng.permutation(np.flatnonzero(movable & graph.has_edges))
    affordable_sweeps = _MAX_EDGE_VISITS / (graph.n_edges + 1)
    max_sweeps = int(np.clip(affordable_sweeps, _MIN_SWEEPS, _MAX_SWEEPS))
    unconstrained = np.zeros_like(labels)
    return _run_sweeps(graph, labels, order, unconstrained, max_sweeps, _MAX_FULL_SCORING, rng)


def refine_quickly(
    graph: CountGraph, labels: Ints, max_sweeps: int, rng: np.random.Generator
) -> Ints:
    """Refine all nodes, each within its component, and sample candidates on smaller graphs too."""
    order = rng.permutation(np.flatnonzero(graph.has_edges))
    return _run_sweeps(
        graph, labels, order, graph.component, max_sweeps, _MAX_FULL_SCORING_QUICK, rng
    )


def _run_sweeps(
    graph: CountGraph,
    labels: Ints,
    order: Ints,
    constraint: Ints,
    max_sweeps: int,
    max_full_scoring: float,
    rng: np.random.Generator,
) -> Ints:
    """Sweep over the nodes in ``order`` until the labels stay, or alternate between two states."""
    labels = renumber(labels)
    before_last = labels
    for _ in range(max_sweeps):
        cancellation.check()
        n_blocks = count_labels(labels)
        data = make_sbm_data(graph, labels, constraint)
        state = make_sbm_state(data, labels, n_blocks)

        is_affordable = n_blocks * graph.n_edges <= max_full_scoring
        scores_all = is_affordable or 2 * n_blocks <= _N_CANDIDATES
        random_state = _NO_SAMPLING if scores_all else int(rng.integers(2**31))
        _sweep(data, state, make_node_workspace(n_blocks), order, random_state)

        moved = renumber(state.labels)
        n_moved = np.count_nonzero(state.labels != labels)
        if not scores_all and n_moved < _MIN_MOVED_SHARE * order.size:
            return moved
        if np.array_equal(moved, labels) or np.array_equal(moved, before_last):
            break
        before_last = labels
        labels = moved
    return labels


def _sweep_work(
    data: SBMData,
    state: SBMState,
    workspace: NodeWorkspace,
    order: Ints,
    random_state: Index,
    *_: object,
) -> float:
    """Each node's edges are read for each candidate, and twice more to move it."""
    n_candidates = state.blocks.size if random_state == _NO_SAMPLING else _N_CANDIDATES
    return (n_candidates + 2) * (20 * order.size + 2 * data.outgoing.data.size)


@kernel(work=_sweep_work)
def _sweep(
    data: SBMData, state: SBMState, workspace: NodeWorkspace, order: Ints, random_state: Index
) -> None:
    """Visit each node of ``order`` once, and change ``state`` in place."""
    # Place 0 is for the node's own block. Without sampling, all blocks follow it.
    n_others = state.blocks.size if random_state == _NO_SAMPLING else _N_CANDIDATES
    candidates = np.arange(-1, n_others)
    for i in order:
        random_state = _move_node(data, state, workspace, i, candidates, random_state)


@subroutine
def _move_node(
    data: SBMData,
    state: SBMState,
    workspace: NodeWorkspace,
    i: Index,
    candidates: Ints,
    random_state: Index,
) -> Index:
    """Put node i in the best of its candidate blocks. Returns the new random state."""
    labels = state.labels
    edges = gather_node_edges(data, labels, i, workspace)
    own = labels[i]
    candidates[0] = own  # first, so that it wins ties
    if random_state != _NO_SAMPLING:
        random_state = _sample_candidates(data, labels, edges, candidates[1:], random_state)

    has_alternative = False
    for k in candidates:
        has_alternative |= k != own
    # A hash table that is full leaves the node to the next sweep, which has a new one.
    n_pairs = edges.outgoing.weights.size + edges.incoming.weights.size
    if not has_alternative or not has_room(state.counts, n_pairs):
        return random_state

    update_block(data, state, edges, own, -1.0)
    best_score = -np.inf
    for k in candidates:
        block = state.blocks[k]
        is_allowed = block.size > 0 and block.constraint == data.constraint[i]
        if is_allowed and block.last_scored != i + 1:
            block.last_scored = i + 1
            score = score_block(data, state, edges, k)
            if score > best_score + _MIN_GAIN:
                labels[i] = k
                best_score = score
    update_block(data, state, edges, labels[i], 1.0)
    return random_state


@subroutine
def _sample_candidates(
    data: SBMData, labels: Ints, edges: NodeEdges, candidates: Ints, random_state: Index
) -> Index:
    """Fill the ``_N_CANDIDATES`` places of ``candidates``. Returns the new random state."""
    for place in range(2 * _N_HEAVIEST):
        candidates[place] = labels[edges.node]  # stays if the node meets too few blocks
    _select_heaviest(edges.outgoing, candidates[:_N_HEAVIEST])
    _select_heaviest(edges.incoming, candidates[_N_HEAVIEST : 2 * _N_HEAVIEST])
    for place in range(2 * _N_HEAVIEST, candidates.size):
        random_state = _next_random(random_state)
        candidates[place] = labels[_sample_similar_node(data, edges.node, random_state)]
    return random_state


@subroutine
def _select_heaviest(row: BlockWeights, heaviest: Ints) -> None:
    """Fill ``heaviest`` with the blocks of most weight, by a partial selection sort of ``row``."""
    blocks, weights = row
    for place in range(min(heaviest.size, blocks.size)):
        top = place
        for other in range(place + 1, blocks.size):
            if weights[other] > weights[top]:
                top = other
        blocks[place], blocks[top] = blocks[top], blocks[place]
        weights[place], weights[top] = weights[top], weights[place]
        heaviest[place] = blocks[place]


@subroutine
def _sample_similar_node(data: SBMData, i: Index, random_bits: Index) -> Index:
    """A random node that sends to a target of i, or receives from a source of i."""
    out_degree = data.outgoing.indptr[i + 1] - data.outgoing.indptr[i]
    in_degree = data.incoming.indptr[i + 1] - data.incoming.indptr[i]

    # Follow a random edge of i to a neighbour.
    e = (random_bits >> 8) % (out_degree + in_degree)
    if e < out_degree:
        neighbour = data.outgoing.indices[data.outgoing.indptr[i] + e]
        back = data.incoming
    else:
        neighbour = data.incoming.indices[data.incoming.indptr[i] + e - out_degree]
        back = data.outgoing

    # Follow a random edge of the neighbour the other way.
    first = back.indptr[neighbour]
    degree = back.indptr[neighbour + 1] - first
    return np.int64(back.indices[first + (random_bits >> 36) % degree])


@subroutine
def _next_random(state: Index) -> Index:
    """A step of a linear congruential generator with Knuth's MMIX constants, modulo 2⁶³.

    The high bits are the random ones. The arithmetic is unsigned, since the compiler assumes
    that signed integers never overflow.
    """
    wrapped = np.uint64(state) * np.uint64(6364136223846793005) + np.uint64(1442695040888963407)
    return np.int64(wrapped & np.uint64(2**63 - 1))
