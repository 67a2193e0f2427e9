"""Stage 1: Δ Flow Stability partitions at increasing Markov times, from fine to coarse.

At each time t one partition serves both walks. It maximises

    Σ_{i, j in one community} S_forward(t)[i, j] + S_backward(t)[i, j],

where S is the covariance of Pedreschi, Lambiotte and Bovet (arXiv:2410.19651). The paper
partitions each walk on its own and intersects the two. The sum, and what follows, are ours.

Each time starts from the partition of the time before. Whenever the communities have become much
fewer, they are lumped into the states of a smaller Markov chain.

- While the states are many, S is taken to first order in t, and the time doubles at each step.
- Once they are few, S is exact for the lumped chain, and the time grows by √2.

Each time gets one run of the Louvain method. On a large network, the first-order times get only
its local moving, and the lumping serves as its aggregation.
"""

import math
from collections.abc import Iterator, Sequence
from functools import reduce
from operator import add
from typing import NamedTuple

import numpy as np
from scipy import sparse

from .._covariance.base import Covariance
from .._covariance.dense import DenseCovariance
from .._covariance.exact import ExactMethod
from .._covariance.factored import FactoredCovariance
from .._execution.checkpoint import Checkpoint
from .._execution.problem import Problem, Solution
from .._network.network import Network
from .._optimise.louvain import move_nodes, run_louvain
from .._partitions.graph_kernels import aggregate_matrix
from .._partitions.labels import common_refinement, count_labels, group_labels, renumber
from .._runtime.arrays import Floats, Ints, sum_by
from .._sbm.count_graph import CountGraph
from .._walks.walk import DIRECTIONS, Walk, build_walk_as_given

# Up to this size a network is searched thoroughly, which is cheap, and steadies the answer. On
# larger ones that takes two or three times as long, and gains nothing on the labelled networks.
MAX_SMALL_NODES = 5000
_MAX_EXACT_STATES = 100  # the exact covariance of so many takes about a millisecond
# These two trade time against the quality of the finest partitions.
_MIN_LUMPING_RATIO = 4  # states for each community, from which they are lumped
_FIRST_TIME_FACTOR = 32
# Local moving cannot merge two communities, so without lumping it would stay at small ones.
_MAX_TIMES_UNLUMPED = 2
_MIN_IMPROVEMENT = 0.02  # of a sweep, on a large network: the next time carries on from it
_MAX_FIRST_TIME = 1 / 32  # where a default scan starts
_LAST_TIME = 16  # by which the walks on most networks have mixed
_CHECKPOINT_ROUND = 1  # under which the solutions are stored


class TimedPartition(NamedTuple):
    """The partition at one Markov time."""

    labels: Ints  # (n,)
    time: float  # NaN for a partition that the sweep was given to start from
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
        yield TimedPartition(labels, math.nan, 1.0)

    chain = LumpedWalks(_build_walks(graph))
    is_small = n <= MAX_SMALL_NODES
    n_times_unlumped = 0
    log_time = _first_log_time(graph)
    while 2**log_time <= _LAST_TIME and count_labels(labels) > graph.n_components:
        # Lump the communities into states, if that pays.
        groups = _pool_finished_components(labels, graph)
        is_stalled = not is_small and n_times_unlumped >= _MAX_TIMES_UNLUMPED
        if not chain.is_exact and (is_stalled or _is_worth_lumping(chain, groups)):
            chain.lump(groups)
            n_times_unlumped = 0
        n_times_unlumped += 1

        # Optimise from the last partition, unless the checkpoint has the result.
        problem = Problem(0, _markov_time(log_time))
        if (_CHECKPOINT_ROUND, problem) in finished:
            labels = finished[_CHECKPOINT_ROUND, problem].labels
        else:
            S = chain.covariance(problem.time)
            initial = group_labels(groups, chain.state_of_node)
            rng = problem.rng(seed, 0)
            if is_small or chain.is_exact:
                state_labels = run_louvain(S, initial, rng)
            else:
                state_labels = move_nodes(S, initial, rng, min_improvement=_MIN_IMPROVEMENT)
            labels = state_labels[chain.state_of_node]
            if graph.n_components > 1:
                labels = common_refinement(labels, graph.component)
            if checkpoint is not None:
                solution = Solution(labels, S.quality(state_labels))
                checkpoint.record(_CHECKPOINT_ROUND, problem, solution)

        log_span = 0.5 if chain.is_exact else 1.0
        yield TimedPartition(labels, problem.time, log_span)
        log_time += log_span


class LumpedWalks:
    """The walks between groups of nodes, called states, and the sum of their covariances.

    Walkers are spread within each state as they were at the start. At first, each node is a state.

    Attributes
    ----------
    state_of_node : (n,) array
    """

    def __init__(self, walks: Sequence[Walk]) -> None:
        self._walks = walks
        self._exact_methods: list[ExactMethod] = []
        self.state_of_node = np.arange(walks[0].n)
        self._p0 = walks[0].p0
        self._flow = _symmetric_flow(walks)
        self._teleportation, self._signs = _teleportation_factor(walks)

    @property
    def n_states(self) -> int:
        return self._p0.size

    @property
    def is_exact(self) -> bool:
        """Whether the states are few enough for the exact covariance."""
        return self.n_states <= _MAX_EXACT_STATES

    def lump(self, groups: Ints) -> None:
        """Make ``groups`` (n,) the states. Each must be a union of the present ones."""
        group_of_state = group_labels(groups, self.state_of_node)
        self.state_of_node = groups
        self._exact_methods = []
        self._p0 = sum_by(group_of_state, self._p0)
        self._flow = aggregate_matrix(self._flow, group_of_state)
        self._teleportation = [sum_by(group_of_state, column) for column in self._teleportation]

    def covariance(self, t: float) -> Covariance:
        """The sum of the walks' covariances, or a matrix that has the same best partition."""
        return self.exact_covariance(t) if self.is_exact else self.first_order_covariance(t)

    def exact_covariance(self, t: float) -> DenseCovariance:
        """The sum over the lumped walks."""
        if not self._exact_methods:
            walks = [_lump_walk(walk, self.state_of_node) for walk in self._walks]
            self._exact_methods = [ExactMethod(walk) for walk in walks]
        covariances = [method.at(t) for method in self._exact_methods]
        S = reduce(add, (covariance.S for covariance in covariances))
        return DenseCovariance(S, self._p0, sum(covariance.scale for covariance in covariances))

    def first_order_covariance(self, t: float) -> FactoredCovariance:
        """The sum over t, but for a diagonal matrix, which adds the same to every partition.

        For one walk that is ``P0·M + Mᵀ·P0 − p0ᵀ·p0 / t``. So it is modularity at the resolution
        1/t, and only its null model changes with the time.
        """
        n_walks = len(self._walks)
        null_model = math.sqrt(n_walks / t) * self._p0
        return FactoredCovariance(
            B=self._flow,
            X=sparse.csr_array((self.n_states, 0)),
            x_signs=np.zeros(0),
            U=np.column_stack([null_model, *self._teleportation]),
            u_signs=np.array([-1.0, *self._signs]),
            p0=self._p0,
            scale=n_walks * (2 / t + 4),
        )


def _symmetric_flow(walks: Sequence[Walk]) -> sparse.csr_array:
    """``P0·links + its transpose``, summed over the walks, whose ``p0`` is uniform."""
    links = reduce(add, (walk.links for walk in walks))
    flow = sparse.csr_array(links + links.T)
    flow.data /= walks[0].n
    return flow


def _teleportation_factor(walks: Sequence[Walk]) -> tuple[list[Floats], list[float]]:
    """Columns u and their signs, such that ``Σ sign·u·uᵀ`` is the symmetric flow of teleportation.

    For one walk that flow is ``a·qᵀ + q·aᵀ`` with ``a = P0·alpha``, or
    ``½(a + q)(a + q)ᵀ − ½(a − q)(a − q)ᵀ``. Moving a factor from q to a changes nothing, and
    giving them the same sum keeps the two terms from nearly cancelling.
    """
    columns = []
    signs = []
    for walk in walks:
        leaving = walk.p0 * walk.alpha
        root = math.sqrt(leaving.sum())
        if root > 0:
            a = leaving / root
            q = walk.q * root
            columns += [(a - q) / math.sqrt(2), (a + q) / math.sqrt(2)]
            signs += [-1.0, 1.0]
    return columns, signs


def _lump_walk(walk: Walk, groups: Ints) -> Walk:
    """The walk between ``groups`` of nodes, given that ``p0`` is uniform."""
    sizes = np.bincount(groups)
    links = aggregate_matrix(walk.links, groups)
    links.data /= np.repeat(sizes, np.diff(links.indptr))
    alpha = sum_by(groups, walk.alpha) / sizes
    return Walk(np.arange(sizes.size), links, alpha, sum_by(groups, walk.q), sizes / walk.n)


def _first_log_time(graph: CountGraph) -> float:
    """log₂ of a time at which communities are still small.

    Two linked nodes join once the time exceeds about their degree over the number of nodes. The
    first time is a small multiple of that.
    """
    first_time = min(_FIRST_TIME_FACTOR * graph.n_edges / graph.n_nodes**2, _MAX_FIRST_TIME)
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
    return [build_walk_as_given(network, way, "stay", "uniform") for way in directions]


def _pool_finished_components(labels: Ints, graph: CountGraph) -> Ints:
    """Give one label to all communities that are whole components: they have nothing to join."""
    if graph.n_components == 1:
        return labels
    communities_in_component = np.bincount(group_labels(graph.component, labels))
    is_finished = communities_in_component[graph.component] == 1
    return renumber(np.where(is_finished, 0, labels + 1))


def _is_worth_lumping(chain: LumpedWalks, groups: Ints) -> bool:
    """Whether lumping shrinks the chain by much, or makes the exact covariance affordable."""
    return count_labels(groups) <= max(chain.n_states / _MIN_LUMPING_RATIO, _MAX_EXACT_STATES)
