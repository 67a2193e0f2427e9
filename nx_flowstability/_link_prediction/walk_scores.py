"""Scores for unobserved links, from a mixture of local random walks and in-degree.

A *path type* is a sequence of steps, each either along an observed link (F, forward) or against
one (R, reverse). Its predictor starts one walker on each link of source i that the first step can
take. At each further step a walker takes one of its node's links at random, whatever their weights.
The score s_k(i, j) of path type k is the expected number of walkers that end on j. For example,

    s_FF(i, j) = Σ_z 1 / out_degree(z),   over the nodes z with i → z → j.

This is the local random walk index [1], and for two steps on an undirected graph it is the resource
allocation index [2]. One more predictor ignores the source: s_0(i, j) is j's share of the
in-degrees. As in the path ranking algorithm [3], the predictors are added with learned weights w_k:

    score(i, j) = f_j · Σ_k w_k s_k(i, j).

The target factor f_j is 1 unless the incoming errors are known, as they are in any undirected
graph. Then it is j's lost in-degree / (its in-degree + 1). That factor, the choice of path
types and the sampling of links at hubs are ours.

References
----------
.. [1] W. Liu and L. Lü, "Link prediction based on local random walk", EPL 89, 58007, 2010.
.. [2] T. Zhou, L. Lü and Y.-C. Zhang, "Predicting missing links via local information", European
   Physical Journal B 71, 623–630, 2009.
.. [3] N. Lao and W. W. Cohen, "Relational retrieval using a combination of path-constrained random
   walks", Machine Learning 81, 53–67, 2010.
"""

from typing import NamedTuple

import numpy as np
from scipy import sparse

from .._network.csr import CSR, as_csr
from .._runtime import cancellation
from .._runtime.arrays import Floats, Index, Ints
from .._runtime.compiled import kernel, subroutine

# Each comment shows how source i is linked to the targets j that the path type reaches.
PATH_TYPES = (
    "R",  # i ← j: reciprocity
    "FF",  # i → · → j: transitivity
    "FR",  # i → · ← j: a common target
    "RF",  # i ← · → j: a common source
    "RR",  # i ← · ← j: the link would close a cycle of three
    "FRF",  # i → · ← · → j: j is a target of a node that shares a target with i
    "RFF",  # i ← · → · → j: j is a target of a node that shares a source with i
    "RRF",  # i ← · ← · → j: j shares a source with one of i's sources
)

# An array of mixture weights has the in-degree predictor first, and then the path types.
DEGREE_PREDICTOR = 0
FIRST_WALK_PREDICTOR = 1
N_PREDICTORS = FIRST_WALK_PREDICTOR + len(PATH_TYPES)

# Roughly the links followed between two checks for Ctrl-C. Fewer would mean more kernel calls.
_LINKS_PER_BATCH = 2e7

# Its multiples modulo 1 cover the unit interval evenly, so they stand in for random offsets.
_INVERSE_GOLDEN_RATIO = 0.6180339887498949

_MIN_TARGET_FACTOR = 1e-9  # keeps a source's total score positive if no target has lost a link
_NEGLIGIBLE_MASS = 1e-300  # lists a node in a sparse vector, without changing a score
_EXCLUDED = -1.0  # in place of a mass: this node cannot be a new target of the source

# The kernel's form of the steps of a path type.
_FORWARD = 0
_REVERSE = 1
_END_OF_PATH = -1


def _encode_path_types() -> Ints:
    """A row of steps for each path type, ended and padded by ``_END_OF_PATH``."""
    longest = max(len(path_type) for path_type in PATH_TYPES)
    steps = np.full((len(PATH_TYPES), longest + 1), _END_OF_PATH)
    for row, path_type in enumerate(PATH_TYPES):
        for column, letter in enumerate(path_type):
            steps[row, column] = _FORWARD if letter == "F" else _REVERSE
    return steps


_PATH_STEPS = _encode_path_types()


class ScoringGraph(NamedTuple):
    """The observed links of n nodes, with what the predictors need to know of each target."""

    links: CSR  # (2n, n): row i lists node i's targets, and row n + i its sources
    target_factor: Floats  # (n,): f_j
    side: Floats  # (n,): 1 or −1 for the two sides of a bipartite network, and otherwise 0
    degree_share: Floats  # (n,): s_0(·, j)
    by_degree_score: Ints  # (n,): the nodes by falling f_j · s_0(·, j), from each side in turn
    n_sides: int  # the distinct values of ``side``


def build_scoring_graph(
    observed: sparse.csr_array, lost_in_degree: Floats | None, side: Floats
) -> ScoringGraph:
    """Prepare the observed links for :func:`best_targets`.

    Parameters
    ----------
    observed : csr_array of shape (n, n)
        The observed links, without self-loops. Their weights are ignored.
    lost_in_degree : array of shape (n,) or None
        The number of incoming links that each node has lost, if that is known.
    side : array of shape (n,)
        As in :class:`ScoringGraph`.
    """
    n = side.size
    in_degree = np.bincount(observed.indices, minlength=n).astype(np.float64)
    if observed.nnz == 0:
        in_degree += 1

    # Every predictor favours a target by its observed in-degree. Where the lost in-degree is
    # known, the target factor puts that in its place. Adding 1 avoids a division by 0.
    if lost_in_degree is None:
        target_factor = np.ones(n)
    else:
        in_degree += 1
        target_factor = lost_in_degree / in_degree + _MIN_TARGET_FACTOR
    degree_share = in_degree / in_degree.sum()

    # Interleave the sides, so that the head of the list has targets for a source on either.
    by_side_and_score = np.lexsort((-degree_share * target_factor, side))
    sorted_sides = side[by_side_and_score]
    rank_within_side = np.arange(n) - np.searchsorted(sorted_sides, sorted_sides)
    by_degree_score = by_side_and_score[np.argsort(rank_within_side, kind="stable")]

    links = as_csr(sparse.vstack([observed, observed.T], format="csr"))
    n_sides = np.unique(side).size
    return ScoringGraph(links, target_factor, side, degree_share, by_degree_score, n_sides)


def best_targets(
    graph: ScoringGraph, mixture_weights: Floats, max_candidates: Ints, link_budget: Ints
) -> tuple[sparse.csr_array, Floats]:
    """Find the new targets of highest score for each source.

    A new target is any node but the source, its observed targets and the nodes on its own side.

    Parameters
    ----------
    graph : ScoringGraph
    mixture_weights : array of shape (N_PREDICTORS,)
        The weights w_k.
    max_candidates : array of shape (n,)
        How many targets to keep for each source. A source with 0 is skipped.
    link_budget : array of shape (n,)
        About how many links one step of a source's walk may follow. Beyond that they are sampled.

    Returns
    -------
    scores : csr_array of shape (n, n)
        score(i, j) for the targets that were kept.
    totals : array of shape (n,)
        The sum of each source's scores over all new targets, kept or not. The in-degree
        predictor's part of that sum ignores the sides.
    """
    n = max_candidates.size
    best = _empty_rows(max_candidates)
    no_pairs = _empty_rows(np.zeros(n, np.int64))
    totals = _fill_scores(graph, mixture_weights, link_budget, best, no_pairs)

    scores = sparse.csr_array((best.data, best.indices, best.indptr), shape=(n, n))
    scores.eliminate_zeros()  # the slots of a source that has too few new targets
    scores.sort_indices()
    return scores, totals


def score_pairs(
    graph: ScoringGraph, mixture_weights: Floats, sources: Ints, targets: Ints, link_budget: Ints
) -> tuple[Floats, Floats]:
    """Score m given pairs, by the same walks as :func:`best_targets`: one set for each source.

    A target without incoming links counts half a link of in-degree here. It is unlikely, but a
    score of 0 would call it impossible, and tie it with all others of its kind.

    Returns
    -------
    scores : array of shape (m,)
        score(i, j), or 0 if j is no new target of i.
    totals : array of shape (n,)
        As from :func:`best_targets`, for the ``sources``.
    """
    n = link_budget.size
    by_source = np.argsort(sources, kind="stable")
    pairs = _empty_rows(np.bincount(sources, minlength=n))
    pairs.indices[:] = targets[by_source]
    no_best = _empty_rows(np.zeros(n, np.int64))
    totals = _fill_scores(graph, mixture_weights, link_budget, no_best, pairs)

    scores = np.empty(sources.size)
    scores[by_source] = pairs.data
    return scores, totals


def _empty_rows(row_sizes: Ints) -> CSR:
    """A matrix whose rows have so many slots, all 0."""
    indptr = np.r_[0, np.cumsum(row_sizes)]
    return CSR(indptr, np.zeros(indptr[-1], np.int32), np.zeros(indptr[-1]))


def _fill_scores(
    graph: ScoringGraph, mixture_weights: Floats, link_budget: Ints, best: CSR, pairs: CSR
) -> Floats:
    """Run :func:`_score_sources` on the sources that have slots, and return the (n,) totals."""
    n = link_budget.size
    totals = np.zeros(n)
    workspace = _allocate_workspace(n)

    sources = np.flatnonzero(np.diff(best.indptr) + np.diff(pairs.indptr))
    n_batches = 1 + int(link_budget[sources].sum() * len(PATH_TYPES) / _LINKS_PER_BATCH)
    for batch in np.array_split(sources, n_batches):
        cancellation.check()
        _score_sources(
            graph, _PATH_STEPS, mixture_weights, batch, link_budget, best, pairs, totals, workspace
        )
    return totals


class _SparseVector(NamedTuple):
    """A vector over the nodes. Its ``size``, the number of nodes listed, is passed beside it."""

    nodes: Ints  # (n + 1,): the first ``size`` entries list the nodes that have mass
    mass: Floats  # (n,): the expected number of walkers on each node


class _ScoringWorkspace(NamedTuple):
    """The kernel's scratch arrays. All masses are 0 between one source and the next."""

    before_step: _SparseVector
    after_step: _SparseVector
    mixture: _SparseVector  # Σ_k w_k s_k(source, ·) over the path types
    scores: Floats  # (n,): the score of each node that ``mixture`` lists, in that order
    selection_buffer: Floats  # (n,)


def _allocate_workspace(n: int) -> _ScoringWorkspace:
    """A workspace for a graph of ``n`` nodes."""

    def zero_vector() -> _SparseVector:
        return _SparseVector(np.zeros(n + 1, np.int64), np.zeros(n))

    return _ScoringWorkspace(zero_vector(), zero_vector(), zero_vector(), np.zeros(n), np.zeros(n))


def _scoring_work(
    graph: ScoringGraph,
    path_steps: Ints,
    mixture_weights: Floats,
    sources: Ints,
    link_budget: Ints,
    best: CSR,
    pairs: CSR,
    *_: object,
) -> float:
    """Each path type that has a weight follows up to ``link_budget`` links from each source."""
    links_followed = np.minimum(link_budget[sources], graph.links.data.size / 2).sum()
    n_path_types = np.count_nonzero(mixture_weights[1:])
    return graph.side.size + 100 * sources.size + pairs.data.size + n_path_types * links_followed


@kernel(work=_scoring_work)
def _score_sources(
    graph: ScoringGraph,
    path_steps: Ints,
    mixture_weights: Floats,
    sources: Ints,
    link_budget: Ints,
    best: CSR,
    pairs: CSR,
    totals: Floats,
    workspace: _ScoringWorkspace,
) -> None:
    """Fill the rows of ``best`` and ``pairs``, and the entries of ``totals``, for these sources.

    On entry, row i of ``best`` has one empty slot for each target that source i may keep. Row i of
    ``pairs`` lists the targets whose scores are wanted, however low they are.
    """
    links, target_factor, side, degree_share, by_degree_score, n_sides = graph
    before_step, after_step, mixture, scores, selection_buffer = workspace
    degree_weight = mixture_weights[DEGREE_PREDICTOR]
    half_link_share = 1 / max(links.data.size, 1)  # ``links`` has each link twice

    # The in-degree predictor gives every source the same scores, so they are summed once.
    degree_total = 0.0
    for node in range(side.size):
        degree_total += degree_weight * degree_share[node] * target_factor[node]

    for source in sources:
        observed_targets = links.indices[links.indptr[source] : links.indptr[source + 1]]
        n_slots = best.indptr[source + 1] - best.indptr[source]

        # List the nodes that the walks reach, with their weighted numbers of walkers.
        size = _add_walks(
            links,
            path_steps,
            mixture_weights,
            source,
            link_budget[source],
            before_step,
            after_step,
            mixture,
        )

        # Also list the nodes that could win by in-degree alone. There are enough of them to fill
        # the slots from one side alone, even if the source and its observed targets come first.
        if degree_weight > 0:
            for node in by_degree_score[: n_sides * (n_slots + observed_targets.size + 1)]:
                size = _add_mass(mixture, size, node, _NEGLIGIBLE_MASS)

        # Exclude the source and its observed targets, from the list and from the total.
        total = degree_total - degree_weight * degree_share[source] * target_factor[source]
        mixture.mass[source] = _EXCLUDED
        for node in observed_targets:
            total -= degree_weight * degree_share[node] * target_factor[node]
            mixture.mass[node] = _EXCLUDED

        # Score the listed nodes. Multiplying by is_new gives the excluded ones a score of 0
        # without a branch, which the processor could not predict.
        for position in range(size):
            node = mixture.nodes[position]
            walk_score = mixture.mass[node]
            degree_score = degree_weight * degree_share[node]
            is_new = walk_score > 0 and side[source] * side[node] <= 0
            total += is_new * walk_score * target_factor[node]
            mixed_score = walk_score - _NEGLIGIBLE_MASS + degree_score
            scores[position] = is_new * mixed_score * target_factor[node]
        totals[source] = total

        if n_slots > 0:
            _store_highest(mixture.nodes, scores[:size], source, best, selection_buffer)

        # Score the given targets, which the walks need not have reached.
        for slot in range(pairs.indptr[source], pairs.indptr[source + 1]):
            node = pairs.indices[slot]
            if mixture.mass[node] != _EXCLUDED and side[source] * side[node] <= 0:
                share = degree_share[node] if degree_share[node] > 0 else half_link_share
                mixed_score = mixture.mass[node] + degree_weight * share
                pairs.data[slot] = mixed_score * target_factor[node]

        # Clear the masses for the next source.
        for node in mixture.nodes[:size]:
            mixture.mass[node] = 0.0
        for node in observed_targets:
            mixture.mass[node] = 0.0
        mixture.mass[source] = 0.0


@subroutine
def _add_walks(
    links: CSR,
    path_steps: Ints,
    mixture_weights: Floats,
    source: Index,
    link_budget: Index,
    before_step: _SparseVector,
    after_step: _SparseVector,
    mixture: _SparseVector,
) -> np.int64:
    """Put Σ_k w_k s_k(source, ·) into the empty ``mixture``, and return its size."""
    n = mixture.mass.size
    size = np.int64(0)
    for path in range(len(path_steps)):
        # Start with one walker, of mass w_k, for each link that the first step can take.
        row = n * path_steps[path, 0] + source
        degree = links.indptr[row + 1] - links.indptr[row]
        start_mass = mixture_weights[FIRST_WALK_PREDICTOR + path] * degree
        if start_mass == 0:
            continue
        before_step.nodes[0] = source
        before_step.mass[source] = start_mass
        n_reached = np.int64(1)

        # If each link carries at least min_mass, a step follows about link_budget links at most.
        min_mass = start_mass / link_budget
        step = 0
        while path_steps[path, step] != _END_OF_PATH:
            first_row = n * path_steps[path, step]
            n_reached = _take_step(links, first_row, before_step, after_step, n_reached, min_mass)
            before_step, after_step = after_step, before_step
            step += 1

        # After the last swap, before_step holds the walkers where they end.
        for node in before_step.nodes[:n_reached]:
            size = _add_mass(mixture, size, node, before_step.mass[node])
            before_step.mass[node] = 0.0
    return size


@subroutine
def _take_step(
    links: CSR,
    first_row: Index,
    before: _SparseVector,
    after: _SparseVector,
    size: Index,
    min_mass: float,
) -> np.int64:
    """Move the mass of the ``size`` nodes of ``before`` into ``after``, and return its size.

    A node's neighbours are in row ``first_row + node`` of ``links``, and share its mass equally.
    If that would give each less than ``min_mass``, evenly spaced neighbours get ``min_mass`` and
    the others nothing. This systematic sampling is right on average, and keeps a hub from costing
    more than any other node.
    """
    n_reached = np.int64(0)
    offset = 0.0  # of the first link that is followed, as a fraction of the stride
    for node in before.nodes[:size]:
        start = links.indptr[first_row + node]
        stop = links.indptr[first_row + node + 1]
        equal_share = before.mass[node] / max(stop - start, 1)
        before.mass[node] = 0.0

        mass_per_link = max(equal_share, min_mass)
        stride = max(min_mass / equal_share, 1.0)
        offset = (offset + _INVERSE_GOLDEN_RATIO) % 1.0
        position = start + offset * stride
        while position < stop:
            n_reached = _add_mass(after, n_reached, links.indices[int(position)], mass_per_link)
            position += stride
    return n_reached


@subroutine
def _add_mass(vector: _SparseVector, size: np.int64, node: Index, mass: float) -> np.int64:
    """Add a positive ``mass`` to a node, and return the vector's new size."""
    # This is the innermost loop, so it has no branch. The node is always written past the end of
    # the list, and the list grows to include it only if it had no mass yet.
    vector.nodes[size] = node
    size += vector.mass[node] == 0
    vector.mass[node] += mass
    return size


@subroutine
def _store_highest(nodes: Ints, scores: Floats, source: Index, best: CSR, buffer: Floats) -> None:
    """Fill row ``source`` of ``best`` with the highest ``scores``, and their ``nodes``."""
    slot = best.indptr[source]
    stop = best.indptr[source + 1]
    n_dropped = scores.size - (stop - slot)
    threshold = _order_statistic(scores, n_dropped, buffer) if n_dropped > 0 else 0.0

    # All scores above the threshold fit. Those equal to it take the slots that are left.
    for position in range(scores.size):
        if slot < stop and scores[position] > threshold:
            best.indices[slot] = nodes[position]
            best.data[slot] = scores[position]
            slot += 1
    for position in range(scores.size):
        if slot < stop and scores[position] == threshold:
            best.indices[slot] = nodes[position]
            best.data[slot] = scores[position]
            slot += 1


def _select_with_numpy(values: Floats, rank: Index, buffer: Floats) -> float:
    """The value that sorting would put at index ``rank``. This version needs no ``buffer``."""
    return np.partition(values, rank)[rank]


def _quickselect(values: Floats, rank: Index, buffer: Floats) -> float:
    """The value that sorting would put at index ``rank``, found on a copy in ``buffer``.

    This is C. A. R. Hoare's "Algorithm 65: Find", Communications of the ACM 4, 321–322, 1961.
    It is written out because numba takes ten seconds to compile ``np.partition``.
    """
    for index in range(values.size):
        buffer[index] = values[index]
    low = 0
    high = values.size - 1
    while low < high:
        # Partition buffer[low : high + 1] around the pivot.
        pivot = buffer[rank]
        left = low
        right = high
        while left <= right:
            while buffer[left] < pivot:
                left += 1
            while buffer[right] > pivot:
                right -= 1
            if left <= right:
                buffer[left], buffer[right] = buffer[right], buffer[left]
                left += 1
                right -= 1

        # Go on with the part that holds the rank.
        if right < rank:
            low = left
        if left > rank:
            high = right
    return buffer[rank]


_order_statistic = subroutine(_select_with_numpy, inline=False, compiled=_quickselect)
