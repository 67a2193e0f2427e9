"""Δ Flow Stability at rising Markov times, each partition climbed from the one before.

One partition serves both walks: it maximises the sum of their covariances. Its communities
become the states of a smaller walk. While they are many, the covariance is taken to first order
in the time, and from then on exactly.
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
from .._optimise.multilevel import densify_if_faster, optimise_multilevel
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

_FEW = 100  # states of a walk whose exact covariance takes about a millisecond
_LUMP = 4  # states for each community, from which the walk is made smaller
_FIRST, _LAST = 1 / 32, 16  # the first time at the latest, and the last
_ROUND = 1  # of a checkpoint's tasks


class Flow(NamedTuple):
    """The partition at one time, and the octaves until the next."""

    labels: Ints
    octaves: float


def flows(
    counts: CountGraph, seed: int, start: Ints | None = None, journal: Checkpoint | None = None
) -> Iterator[Flow]:
    """From single nodes, or from ``start``, until every component is one community."""
    n, walks = counts.linked.size, _walks(counts)
    finished = {} if journal is None else journal.resume({0: n, 1: n})
    # Two linked nodes join once the time exceeds about their degree over the number of nodes.
    octave: float = math.floor(math.log2(min(8 * counts.edges.nnz / n**2, _FIRST)))
    states = np.arange(n)
    found = states if start is None else common_refinement(start, counts.component)
    methods: list[CovarianceMethod] = []
    if start is not None:
        yield Flow(found, 1.0)
    while 2**octave <= _LAST and count_labels(found) > count_labels(counts.component):
        groups = _with_the_done_as_one(found, counts.component)
        size, lumped = count_labels(groups), count_labels(states)
        if not methods or (lumped > _FEW and size <= max(lumped / _LUMP, _FEW)):
            if size < lumped:
                walks, states = (
                    [_lumped(walk, group_labels(groups, states)) for walk in walks],
                    groups,
                )
            methods = [(ExactMethod if size <= _FEW else FirstOrderMethod)(walk) for walk in walks]
        problem = Problem(0, math.ldexp(math.sqrt(2) if octave % 1 else 1, math.floor(octave)))
        if (_ROUND, problem) in finished:
            found = finished[_ROUND, problem].labels
        else:
            S = _covariance(methods, problem.time)
            labels = optimise_multilevel(
                S, group_labels(groups, states), problem.rng(seed, 0), split=False
            )
            found = common_refinement(labels[states], counts.component)
            if journal is not None:
                journal.record(_ROUND, problem, Solution(found, S.quality(labels)))
        step = 0.5 if count_labels(states) <= _FEW else 1.0
        yield Flow(found, step)
        octave += step


def _walks(counts: CountGraph) -> list[Walk]:
    """Forward and backward. They are the same on an undirected network that has lost nothing."""
    in_error = counts.lost_in if counts.lost_in.any() else None
    network = Network((), counts.edges, counts.lost_out, in_error)
    are_same = counts.copies == 2 and np.array_equal(counts.lost_out, counts.lost_in)
    return [build_walk(network, way, "stay", "uniform") for way in DIRECTIONS[: 2 - are_same]]


def _with_the_done_as_one(labels: Ints, component: Ints) -> Ints:
    """Communities that are whole components have nothing left to find, and share one label."""
    is_done = np.bincount(group_labels(component, labels))[component] == 1
    return renumber(np.where(is_done, 0, labels + 1))


def _lumped(walk: Walk, groups: Ints) -> Walk:
    """The walk between groups, whose walkers are spread within each as they were at the start."""
    H = indicator_matrix(groups)
    p0 = H @ walk.p0
    mean = indicator_matrix(groups, walk.p0 / p0[groups])
    links = (mean @ walk.links @ H.T).tocsr()
    return Walk(np.arange(p0.size), links, mean @ walk.alpha, H @ walk.q, p0)


def _covariance(methods: Sequence[CovarianceMethod], t: float) -> Covariance:
    return densify_if_faster(reduce(_sum, (method.at(t) for method in methods)))


def _sum(one: Covariance, other: Covariance) -> Covariance:
    scale = one.scale + other.scale
    if isinstance(one, FactoredCovariance) and isinstance(other, FactoredCovariance):
        U, signs = np.hstack([one.U, other.U]), np.r_[one.u_signs, other.u_signs]
        return replace(one, B=sparse.csr_array(one.B + other.B), U=U, u_signs=signs, scale=scale)
    return DenseCovariance(one.toarray() + other.toarray(), one.p0, scale)
