"""How probable each node's community is: draw the network as it may have been, and search again.

A draw has the lost links put back at random, and lacks a part of those seen, so that no node is
sure on the word of one link. A node is right in a search if it ends with most of its community.
"""

from collections.abc import Iterator
from dataclasses import replace
from functools import partial
from typing import Any

import numpy as np
from scipy import sparse

from .._blocks.counts import Counts, as_counts
from .._blocks.refine import touched_up
from .._blocks.settle import chance_to_stay
from .._blocks.table import Table
from .._lost.amounts import warn_if_errors_dwarf
from .._lost.links import LostLinks, learn
from .._network.network import Network
from .._partitions.information import nmi
from .._partitions.labels import changed, commonest, count, meet
from .._runtime.arrays import Bools, Floats, Ints, reciprocal, sum_by
from .._runtime.checks import draw_seed
from .._scan.crew import crew_of
from .flows import flows
from .level import settle, weighed
from .roles import are_roles, descent
from .run import ONE_THREAD, stream

_DRAWS = 12  # each seen link is left out of one
_NEAR = 0.8  # of the nearest level's NMI with the given partition, from which a level has a say,
_FOCUS = 8  # by this power of it
_STAY = 1 / 3  # the say of the block model of the given partition itself


def node_confidence(network: Network, given: Ints, seed: Any) -> Floats:
    """For each node, the probability that it belongs with the most of its community."""
    counts, seed = as_counts(network).for_communities(), draw_seed(seed)
    warn_if_errors_dwarf(network)
    is_closed = _is_closed(counts, given)
    if is_closed.all() or counts.total == 0:
        return np.where(is_closed, 1.0, 1 / max(count(given), 2))
    table = Table(counts, meet(given, counts.component))
    with crew_of(1 if counts.edges.nnz <= ONE_THREAD else None, None, None) as crew:
        lost, by_role = learn(network, stream(seed, 0)), are_roles(table, weighed(table))
        vote = partial(_vote, network, lost, given, by_role, seed)
        votes = crew.workers.run_here([partial(vote, x) for x in range(_DRAWS)], crew.bar.update)
    return np.where(is_closed, 1.0, np.minimum(np.mean(votes, axis=0), _ceiling(counts)))


def _is_closed(counts: Counts, labels: Ints) -> Bools:
    """Whether a node's community is just one component, which has lost no link."""
    lost = sum_by(labels, counts.lost_out + counts.lost_in)
    return (changed(labels, counts.component) < 0) & (lost[labels] == 0)


def _ceiling(counts: Counts) -> Floats:
    """The draws take lost links to be like those seen, which a few seen ones cannot show.

    After d links that all agree, the chance that most of a node's links do not is 2^−(d + 1),
    from a flat prior. That doubt counts by the share of its links that the node has lost.
    """
    seen, whole = np.add(*counts.degrees), counts.whole_degrees[1]
    return 1 - (whole - seen) * reciprocal(whole) * 0.5 ** (seen + 1)


def _vote(
    network: Network, lost: LostLinks, given: Ints, by_role: bool, seed: int, draw: int
) -> Floats:
    """The share of the searches of one draw in which each node is right."""
    rng = stream(seed, 1 + draw)
    A = _without_a_part(network.adjacency, lost.is_undirected, seed, draw) + lost.draw(rng)
    counts = as_counts(replace(network, adjacency=A, error=0 * network.error, in_error=None))
    counts = counts.for_communities()
    if counts.total == 0:
        return np.zeros(given.size)
    if by_role:
        moved = touched_up(counts, given, 2, rng)
        stays = 1.0 * (commonest(given, moved)[moved] == given)
    else:
        stays = chance_to_stay(Table(counts, given))
    levels = list(_near(counts, given, by_role, rng))
    says = np.array([nmi(labels, given) + 1e-9 for labels in levels]) ** _FOCUS
    right = says @ np.array([_is_right(labels, given, stays) for labels in levels]) / says.sum()
    return _STAY * stays + (1 - _STAY) * right


def _without_a_part(
    A: sparse.csr_array, is_undirected: bool, seed: int, draw: int
) -> sparse.csr_array:
    part = sparse.csr_array(sparse.triu(A)) if is_undirected else A.copy()
    part.data *= stream(seed, 1 + _DRAWS).permutation(part.nnz) % _DRAWS != draw
    return part + part.T if is_undirected else part


def _near(counts: Counts, given: Ints, by_role: bool, rng: np.random.Generator) -> Iterator[Ints]:
    """The levels of a new search at about the scale of ``given``."""
    ladder = (flow.labels for flow in flows(counts, int(rng.integers(2**62))))
    ladder = (table.labels for table in descent(counts, ladder, rng)) if by_role else ladder
    found, best = [], 0.0
    for labels in ladder:
        found.append((nmi(labels, given), labels))
        best = max(best, found[-1][0])
        if found[-1][0] < _NEAR * best and count(labels) < count(given):
            break
    for likeness, labels in found or [(0.0, counts.component)]:
        if likeness >= _NEAR * best:
            yield labels if by_role else settle(Table(counts, labels), rng).labels


def _is_right(labels: Ints, given: Ints, stays: Floats) -> Floats:
    """Where a search joins given communities, only the nodes that would not change sides are."""
    home = commonest(labels, given)
    is_alone = np.bincount(home)[home] == 1
    return (labels == home[given]) * np.maximum(is_alone[given], stays)
