"""Stage 1: Δ Flow Stability partitions at increasing Markov times, from fine to coarse.

At each time t one partition serves both walks. It maximises

    Σ_{i, j in one community} S_forward(t)[i, j] + S_backward(t)[i, j],

where S is the covariance of Pedreschi, Lambiotte and Bovet (arXiv:2410.19651). The paper
partitions each walk on its own and intersects the two. The sum, and what follows, are ours.

Each time is optimised by the Louvain method, from the partition of the time before. Whenever the
communities have become much fewer, they are lumped into the states of a smaller Markov chain.
While the states are many, S is taken to first order in t and the time doubles at each step. Once
they are few, S is exact for the lumped chain, and the time grows by √2.
"""

import math
from collections.abc import Iterator, Sequence
from dataclasses import replace
from functools import reduce
from typing import NamedTuple

import numpy as np
from scipy import sparse

from .._covariance.base import Covariance, CovarianceMethod
from .._covariance.dense import DenseCovariance
from .._covariance.exact import ExactMethod
from .._covariance.factored import FactoredCovariance
from .._covariance.first_order import FirstOrderMethod
from .._execution.checkpoint import Checkpoint
from .._execution.problem import Problem, Solution
from .._network.network import Network
from .._optimise.louvain import densify_if_faster, run_louvain
from .._partitions.labels import (
    common_refinement,
    count_labels,
    group_labels,
    indicator_matrix,
    renumber,
)
from .._runtime.arrays import Ints
from .._sbm.count_graph import CountGraph
from .._walks.walk import DIRECTIONS, Walk, build_walk

_MAX_EXACT_STATES = 100  # the exact covariance of so many takes about a millisecond
_MIN_LUMPING_RATIO = 4  # states for each community, from which lumping repays its cost
_MAX_FIRST_TIME = 1 / 32  # where a default scan starts
_LAST_TIME = 16  # by which the walks on most networks have mixed
_CHECKPOINT_ROUND = 1  # under which the solutions are stored


class TimedPartition(NamedTuple):
    """The partition at one Markov time."""

    labels: Ints  # (n,)
    log_span: float  # log₂ of the next time over this one


def sweep_markov_times(
    graph: CountGraph, seed: int, start: Ints | None = None, checkpoint: Checkpoint | None = None
) -> Iterator[TimedPartition]:
    """Yield the partition at each time, until every component is one community.

    The sweep begins with single nodes, or with the labels ``start`` (n,). No community spans two
    components. The graph must have an edge.
    """
    n = graph.n_nodes
    finished = {} if checkpoint is None else checkpoint.resume({0: n, 1: n})
    if start is None:
        labels = np.arange(n)
    else:
        labels = common_refinement(start, graph.component)
        yield TimedPartition(labels, 1.0)

    walks = _build_walks(graph)
    state_of_node = np.arange(n)
    methods: list[CovarianceMethod] = []
    log_time = _first_log_time(graph)
    while 2**log_time <= _LAST_TIME and count_labels(labels) > graph.n_components:
        # Lump the communities into states, if that pays.
        groups = _pool_finished_components(labels, graph.component)
        n_groups = count_labels(groups)
        n_states = count_labels(state_of_node)
        if not methods or _is_worth_lumping(n_states, n_groups):
            if n_groups < n_states:
                group_of_state = group_labels(groups, state_of_node)
                walks = [_lump_walk(walk, group_of_state) for walk in walks]
                state_of_node = groups
            method = ExactMethod if n_groups <= _MAX_EXACT_STATES else FirstOrderMethod
            methods = [method(walk) for walk in walks]

        # Optimise from the last partition, unless the checkpoint has the result.
        problem = Problem(0, _markov_time(log_time))
        if (_CHECKPOINT_ROUND, problem) in finished:
            labels = finished[_CHECKPOINT_ROUND, problem].labels
        else:
            S = _summed_covariance(methods, problem.time)
            initial = group_labels(groups, state_of_node)
            state_labels = run_louvain(S, initial, problem.rng(seed, 0), split=False)
            labels = common_refinement(state_labels[state_of_node], graph.component)
            if checkpoint is not None:
                solution = Solution(labels, S.quality(state_labels))
                checkpoint.record(_CHECKPOINT_ROUND, problem, solution)

        is_exact = count_labels(state_of_node) <= _MAX_EXACT_STATES
        log_span = 0.5 if is_exact else 1.0
        yield TimedPartition(labels, log_span)
        log_time += log_span


def _first_log_time(graph: CountGraph) -> float:
    """log₂ of a time at which communities are still small.

    Two linked nodes join once the time exceeds about their degree over the number of nodes. The
    first time is up to 8 times that.
    """
    first_time = min(8 * graph.n_edges / graph.n_nodes**2, _MAX_FIRST_TIME)
    return math.floor(math.log2(first_time))


def _markov_time(log_time: float) -> float:
    """``2**log_time`` for a multiple of ½, such that doubling a time gives another exactly."""
    mantissa = math.sqrt(2) if log_time % 1 else 1.0
    return math.ldexp(mantissa, math.floor(log_time))


def _build_walks(graph: CountGraph) -> list[Walk]:
    """The forward and the backward walk, or only the first if they are the same."""
    in_error = graph.lost_in if graph.lost_in.any() else None
    network = Network((), graph.adjacency, graph.lost_out, in_error)
    are_same = graph.is_symmetric and np.array_equal(graph.lost_out, graph.lost_in)
    directions = ["forward"] if are_same else DIRECTIONS
    return [build_walk(network, direction, "stay", "uniform") for direction in directions]


def _pool_finished_components(labels: Ints, component: Ints) -> Ints:
    """Give one label to all communities that are whole components: they have nothing to join."""
    communities_in_component = np.bincount(group_labels(component, labels))
    is_finished = communities_in_component[component] == 1
    return renumber(np.where(is_finished, 0, labels + 1))


def _is_worth_lumping(n_states: int, n_groups: int) -> bool:
    """Whether lumping shrinks the chain by much, or makes the exact covariance affordable."""
    if n_states <= _MAX_EXACT_STATES:
        return False
    return n_groups <= max(n_states / _MIN_LUMPING_RATIO, _MAX_EXACT_STATES)


def _lump_walk(walk: Walk, groups: Ints) -> Walk:
    """The walk between ``groups`` of states, with walkers spread within each as at the start."""
    summing = indicator_matrix(groups)  # (groups, states)
    p0 = summing @ walk.p0
    averaging = indicator_matrix(groups, walk.p0 / p0[groups])
    links = (averaging @ walk.links @ summing.T).tocsr()
    return Walk(np.arange(p0.size), links, averaging @ walk.alpha, summing @ walk.q, p0)


def _summed_covariance(methods: Sequence[CovarianceMethod], t: float) -> Covariance:
    """The sum of the walks' covariances at time t."""
    covariances = [method.at(t) for method in methods]
    return densify_if_faster(reduce(_add_covariances, covariances))


def _add_covariances(one: Covariance, other: Covariance) -> Covariance:
    """Two first-order covariances stay sparse plus low rank. Others become an array."""
    scale = one.scale + other.scale
    if isinstance(one, FactoredCovariance) and isinstance(other, FactoredCovariance):
        return replace(
            one,
            B=sparse.csr_array(one.B + other.B),
            U=np.hstack([one.U, other.U]),
            u_signs=np.concatenate([one.u_signs, other.u_signs]),
            scale=scale,
        )
    return DenseCovariance(one.toarray() + other.toarray(), one.p0, scale)
