"""Moving single nodes until the constraints hold. This step cannot fail.

Each region first gets a number of communities that fits it (``feasibility.py``): its smallest
communities are emptied, or empty ones are added. A community that is too large lets go of the
nodes that are least attached to it. Then the communities grow twice, as in greedy graph growing:

1. Those under ``min_size`` take free nodes, and nodes that other communities can spare.
2. Those under ``max_size`` take the nodes that are still free.

The next node to move is always the one with the largest share of its weight in a community that
wants it. A node with a known label never moves. Each edge is read a bounded number of times.
"""

import heapq
from collections import defaultdict
from collections.abc import Iterator
from itertools import chain

import numpy as np
from scipy import sparse

from ..._partitions.labels import (
    common_refinement,
    group_labels,
    indicator_matrix,
    ranks_within_groups,
    renumber,
)
from ..._runtime import cancellation
from ..._runtime.arrays import Bools, Floats, Ints, reciprocal, sum_by
from ..._sbm.count_graph import CountGraph
from .feasibility import Constraints, CountRange

_FREE = -1  # the label of a node that is in no community for now


def rebalance(graph: CountGraph, labels: Ints, constraints: Constraints) -> Ints:
    """A partition near ``labels`` (n,) that meets the constraints, which must be feasible.

    In ``labels``, nodes with one known label are already together, and different labels apart.
    """
    # Communities join components only where they do so already, unless that cannot work.
    regions = constraints.regions_around(labels)
    count_range = constraints.count_range(regions)
    if count_range is None:
        assert constraints.regions is not None
        regions = constraints.regions
        count_range = constraints.count_range(regions)
        assert count_range is not None
        labels = common_refinement(labels, regions)

    shares = (sparse.diags_array(reciprocal(graph.strength)) @ graph.undirected_matrix).tocsr()
    attachment = _own_shares(shares, labels)
    attachment[constraints.is_known] = np.inf

    counts = _choose_counts(labels, regions, count_range, constraints.n_communities)
    labels, region_of_community = _with_counts(labels, regions, counts, constraints)
    is_surplus = ranks_within_groups(labels, -attachment) >= constraints.max_size
    labels = np.where(is_surplus, _FREE, labels)

    # A small region is one community, and is exempt from min_size.
    min_sizes = np.minimum(np.bincount(regions)[region_of_community], constraints.min_size)
    max_sizes = np.full_like(min_sizes, constraints.max_size)
    for wanted_sizes in (min_sizes, max_sizes):
        growth = _Growth(shares, labels, wanted_sizes, ~constraints.is_known)
        labels = growth.run(regions, region_of_community, attachment)
    return renumber(labels)


def _own_shares(shares: sparse.csr_array, labels: Ints) -> Floats:
    """The share of each node's weight that is with its own community."""
    entries = shares.tocoo()
    is_within = labels[entries.row] == labels[entries.col]
    return sum_by(entries.row[is_within], entries.data[is_within], labels.size)


def _choose_counts(labels: Ints, regions: Ints, allowed: CountRange, total: int | None) -> Ints:
    """Each region's number of communities: as near to its present one as it may be."""
    counts = np.bincount(group_labels(regions, labels)).clip(*allowed)
    if total is None or total == counts.sum():
        return counts

    # Add where the communities then stay largest, or take away where they are smallest.
    step = 1 if total > counts.sum() else -1
    n_steps = allowed.greatest - counts if step > 0 else counts - allowed.least

    # List every step that a region may take, with the mean size of its communities after it.
    region = np.repeat(np.arange(counts.size), n_steps)
    earlier_steps = ranks_within_groups(region, np.zeros(region.size))
    count_after = counts[region] + step * (earlier_steps + 1)
    size_after = np.bincount(regions)[region] / count_after

    best_first = np.argsort(-step * size_after, kind="stable")
    chosen = best_first[: abs(total - counts.sum())]
    return counts + step * np.bincount(region[chosen], minlength=counts.size)


def _with_counts(
    labels: Ints, regions: Ints, counts: Ints, constraints: Constraints
) -> tuple[Ints, Ints]:
    """Give each region its count of communities. Returns the labels, and each community's region.

    Those with known labels are kept first, and then the largest. The nodes of the others are free.
    """
    priority = np.bincount(labels).astype(float)
    priority[constraints.count_known_labels(labels) > 0] = np.inf
    region = group_labels(regions, labels)
    rank = ranks_within_groups(region, -priority)
    first_label = np.cumsum(counts) - counts
    new_label = np.where(rank < counts[region], first_label[region] + rank, _FREE)
    return new_label[labels], np.repeat(np.arange(counts.size), counts)


class _Growth:
    """Communities that grow to their ``wanted_sizes`` (B,), from nodes that ``can_move``.

    They take free nodes, and nodes of communities that are above their wanted size. A node
    that cannot be taken now never can, so no list of candidates is read twice.
    ``shares[i, j]`` is the share of node i's weight that is with node j.
    """

    def __init__(
        self,
        shares: sparse.csr_array,
        labels: Ints,
        wanted_sizes: Ints,
        can_move: Bools,
    ) -> None:
        self._shares_by_neighbour = shares.tocsc()
        self._labels = labels.tolist()
        self._wanted_sizes = wanted_sizes.tolist()
        self._can_move = can_move.tolist()
        self._unread_neighbours: dict[int, Iterator[int]] = {}

        sizes = np.bincount(labels[labels != _FREE], minlength=wanted_sizes.size)
        self._sizes = sizes.tolist()
        is_wanting = sizes < wanted_sizes
        self._wanting = np.flatnonzero(is_wanting)[np.argsort(sizes[is_wanting], kind="stable")]
        is_spare = can_move & ((labels == _FREE) | (sizes > wanted_sizes)[labels])

        # An offer is the share of a spare node's weight that is with a community that wants more.
        spare = np.flatnonzero(is_spare)
        wanting_labels = np.where(is_wanting[labels], labels, _FREE)
        self._members = indicator_matrix(wanting_labels)
        self._members.resize(sizes.size, labels.size)  # the last communities may be empty
        offers = (shares[spare] @ self._members.T).tocoo()
        pairs = zip(spare[offers.row].tolist(), offers.col.tolist(), strict=True)
        self._offers = defaultdict(float, zip(pairs, offers.data.tolist(), strict=True))
        self._heap = [(-share, pair) for pair, share in self._offers.items()]
        heapq.heapify(self._heap)

    def run(self, regions: Ints, region_of_community: Ints, attachment: Floats) -> Ints:
        """Grow the communities, and return the new labels (n,)."""
        self._accept_offers()

        # A community with no spare neighbour takes a node that is two edges away, and else the
        # least attached one in its region.
        spare_by_region = defaultdict(list)
        is_free = np.array(self._labels) == _FREE
        for node in np.lexsort((attachment, ~is_free)).tolist():
            if self._can_be_taken(node):
                spare_by_region[regions[node]].append(node)
        unread = {region: iter(nodes) for region, nodes in spare_by_region.items()}
        for community in self._wanting.tolist():
            cancellation.check()
            region = region_of_community[community]
            if region not in unread:
                continue
            candidates = chain(self._second_neighbours(community), unread[region])
            while self._wants_more(community):
                node = next(filter(self._can_be_taken, candidates), None)
                if node is None:
                    del unread[region]
                    break
                self._move(node, community)
                self._accept_offers()
        return np.array(self._labels)

    def _wants_more(self, community: int) -> bool:
        return self._sizes[community] < self._wanted_sizes[community]

    def _can_be_taken(self, node: int) -> bool:
        own = self._labels[node]
        return self._can_move[node] and (own == _FREE or self._sizes[own] > self._wanted_sizes[own])

    def _accept_offers(self) -> None:
        """Carry out the best offer that still holds, until there is none."""
        while self._heap:
            _, (node, community) = heapq.heappop(self._heap)
            if self._wants_more(community) and self._can_be_taken(node):
                self._move(node, community)

    def _move(self, node: int, community: int) -> None:
        """Move a node, which raises its neighbours' offers to that community."""
        if self._labels[node] != _FREE:
            self._sizes[self._labels[node]] -= 1
        self._labels[node] = community
        self._sizes[community] += 1
        if not self._wants_more(community):
            return
        cancellation.check()
        for neighbour, share in zip(*self._neighbours(node), strict=True):
            if self._can_be_taken(neighbour):
                pair = (neighbour, community)
                self._offers[pair] += share
                heapq.heappush(self._heap, (-self._offers[pair], pair))

    def _neighbours(self, node: int) -> tuple[list[int], list[float]]:
        """A node's neighbours, and the share of each one's weight that is with it."""
        shares = self._shares_by_neighbour
        column = slice(shares.indptr[node], shares.indptr[node + 1])
        return shares.indices[column].tolist(), shares.data[column].tolist()

    def _second_neighbours(self, community: int) -> Iterator[int]:
        """The nodes two edges from a community's first members that no community has looked at."""
        row = slice(*self._members.indptr[community : community + 2])
        for member in self._members.indices[row].tolist():
            for neighbour in self._neighbours(member)[0]:
                if neighbour not in self._unread_neighbours:
                    self._unread_neighbours[neighbour] = iter(self._neighbours(neighbour)[0])
                yield from self._unread_neighbours[neighbour]
