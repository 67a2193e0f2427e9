"""What the constraints mean, and whether they can be met.

A partition meets them if

- it has ``n_communities`` communities;
- none has more than ``max_size`` nodes;
- each has at least ``min_size`` nodes, or is *closed*: a union of whole components;
- nodes with one ``known`` label are together, and those with different labels apart.

Take a closed set of N nodes, in which the L known labels have g_1, …, g_L nodes, none more than
``max_size``. Since the other nodes may go anywhere, it can be divided into c communities of
``min_size`` to ``max_size`` nodes just if

    c ≥ L   and   c · min_size + Σ_l max(g_l − min_size, 0)  ≤  N  ≤  c · max_size.

We call a closed set that is divided on its own a *region*. One of under ``min_size`` nodes stays a
single community. So the constraints can be met just if the network can be cut into regions whose
numbers of communities can add up to ``n_communities``.
"""

from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any, NamedTuple, Self

import numpy as np
from scipy import sparse
from scipy.sparse.csgraph import connected_components

from ..._partitions.labels import common_refinement, count_labels, group_labels, renumber
from ..._runtime.arrays import Bools, Ints
from ..._runtime.words import count_phrase
from ..request import Request
from .small_regions import RegionProblem, pack_small_regions

NO_LABEL = -1


class CountRange(NamedTuple):
    """The least and the greatest number of communities of each region, both (n_regions,)."""

    least: Ints
    greatest: Ints


@dataclass(frozen=True, eq=False)
class Constraints:
    """The constraints on the partitions of one network.

    Attributes
    ----------
    component, known : (n,) arrays
        Each node's weakly connected component, and its known label or −1.
    n_communities : int or None
    min_size, max_size : int
        Without a limit, ``max_size`` is the number of nodes.
    """

    component: Ints
    known: Ints
    n_communities: int | None
    min_size: int
    max_size: int

    @classmethod
    def from_request(cls, request: Request, component: Ints) -> Self:
        """The constraints of a request, or a ValueError that names the conflict among them."""
        n = component.size
        known = np.full(n, NO_LABEL) if request.known is None else request.known
        max_size = max(n, 1) if request.max_size is None else min(request.max_size, max(n, 1))
        constraints = cls(component, known, request.n_communities, request.min_size, max_size)
        constraints._refuse_simple_conflicts()
        if not constraints.are_met_by(component) and constraints.regions is None:
            raise ValueError(constraints._describe_conflict())
        return constraints

    @cached_property
    def is_known(self) -> Bools:
        """Whether each node has a known label."""
        return self.known != NO_LABEL

    @cached_property
    def label_sizes(self) -> Ints:
        """The number of nodes with each known label."""
        return np.bincount(self.known[self.is_known])

    @cached_property
    def label_surplus(self) -> Ints:
        """The number of nodes with each known label beyond ``min_size``."""
        return np.maximum(self.label_sizes - self.min_size, 0)

    def are_met_by(self, labels: Ints) -> bool:
        """Whether a partition, numbered without gaps, meets all the constraints."""
        has_right_count = self.n_communities in (None, count_labels(labels))
        are_together = self.count_known_labels(labels).sum() == self.label_sizes.size
        return bool(has_right_count and are_together and not self.violations(labels).any())

    def violations(self, labels: Ints) -> Bools:
        """Whether each community is too small or too large, or has several known labels."""
        sizes = np.bincount(labels)
        is_too_small = sizes < self.min_size
        if is_too_small.any():
            is_too_small &= ~self.is_closed(labels)
        return is_too_small | (sizes > self.max_size) | (self.count_known_labels(labels) > 1)

    def is_closed(self, labels: Ints) -> Bools:
        """Whether each community is a union of whole components."""
        parts = common_refinement(labels, self.component)
        is_cut = np.bincount(parts)[parts] < np.bincount(self.component)[self.component]
        return np.bincount(labels, is_cut) == 0

    def count_known_labels(self, labels: Ints) -> Ints:
        """The number of different known labels in each community."""
        of_known_nodes = labels[self.is_known]
        pairs = common_refinement(of_known_nodes, self.known[self.is_known])
        return np.bincount(group_labels(of_known_nodes, pairs), minlength=count_labels(labels))

    def regions_around(self, labels: Ints) -> Ints:
        """The smallest regions (n,) that cut none of the communities. Label −1 is in none."""
        n_components = count_labels(self.component)
        nodes = np.flatnonzero(labels >= 0)
        size = n_components + count_labels(labels)
        ends = (self.component[nodes], n_components + labels[nodes])
        incidence = sparse.csr_array((np.ones(nodes.size), ends), shape=(size, size))
        _, region_of_component = connected_components(incidence, directed=False)
        return renumber(region_of_component[self.component].astype(np.int64))

    def count_range(self, regions: Ints) -> CountRange | None:
        """How many communities each of the ``regions`` (n,) can have, or None if they don't fit."""
        sizes = np.bincount(regions)
        region_of_label = group_labels(regions[self.is_known], self.known[self.is_known])
        n_labels = np.bincount(region_of_label, minlength=sizes.size)
        surplus = np.bincount(region_of_label, self.label_surplus, sizes.size).astype(np.int64)

        least_for_room = (sizes + self.max_size - 1) // self.max_size  # rounded up
        least = np.maximum(n_labels, least_for_room)
        greatest = np.maximum((sizes - surplus) // self.min_size, 1)
        k = self.n_communities
        fits = (least <= greatest).all() and (k is None or least.sum() <= k <= greatest.sum())
        return CountRange(least, greatest) if fits else None

    @cached_property
    def regions(self) -> Ints | None:
        """Regions (n,) in which the constraints can be met, or None if there are none."""
        smallest = self.regions_around(self.known)
        if self.count_range(smallest) is not None:
            return smallest

        # Some components have to share communities. Without a number to reach, as few as possible.
        whole = np.zeros_like(smallest)
        sizes = np.bincount(smallest)
        n_labels = self.count_known_labels(smallest)
        can_stay_small = (sizes < self.min_size) & (n_labels <= 1)
        if self.n_communities is not None or not can_stay_small.any():
            if self.count_range(whole) is not None:
                return whole
            if not can_stay_small.any():
                return None

        problem = RegionProblem(
            sizes=sizes[can_stay_small],
            has_label=n_labels[can_stay_small] == 1,
            n_nodes=smallest.size,
            n_labels=self.label_sizes.size,
            surplus=int(self.label_surplus.sum()),
            n_communities=self.n_communities,
            min_size=self.min_size,
            max_size=self.max_size,
        )
        packed = pack_small_regions(problem)
        if packed is None:
            return None
        merged = np.full(sizes.size, -1)
        merged[can_stay_small] = packed
        return renumber(merged[smallest])

    def _refuse_simple_conflicts(self) -> None:
        """Raise a ValueError for a conflict that one comparison shows."""
        n = self.component.size
        k = self.n_communities
        n_labels = self.label_sizes.size
        too_few = f"the network has only {count_phrase(n, 'node')}"
        if k is not None and k > n:
            raise ValueError(f"n_communities={k} cannot be met: {too_few}.")
        if self.min_size > n > 0:
            raise ValueError(f"min_size={self.min_size} cannot be met: {too_few}.")
        if self.label_sizes.max(initial=0) > self.max_size:
            raise ValueError(
                f"max_size={self.max_size} cannot be met: known gives {self.label_sizes.max():,} "
                "nodes the same label, and those end together."
            )
        if k is not None and k < n_labels:
            raise ValueError(
                f"n_communities={k} cannot be met: known has {n_labels:,} different labels, and "
                "nodes with different labels end apart."
            )
        if k is not None and k * self.max_size < n:
            raise ValueError(
                f"n_communities={k} and max_size={self.max_size} cannot both be met: they leave "
                f"room for {k * self.max_size:,} of the network's {n:,} nodes."
            )

    def _describe_conflict(self) -> str:
        """Name constraints that cannot be met together, of which none can be left out."""
        n = self.component.size
        lifted: dict[str, Any] = {
            "known": np.full(n, NO_LABEL),
            "max_size": n,
            "n_communities": None,
            "min_size": 1,
        }
        conflict = self
        names: list[str] = []
        for name, no_limit in lifted.items():
            without = replace(conflict, **{name: no_limit})
            if without.regions is None:
                conflict = without
            else:
                names.insert(0, name if name == "known" else f"{name}={getattr(self, name)}")

        # Say how many nodes would be needed, or else that no number of communities fits.
        n_needed = conflict.n_communities or conflict.label_sizes.size
        nodes_needed = n_needed * conflict.min_size + conflict.label_surplus.sum()
        if nodes_needed > n:
            cause = f"they need {nodes_needed:,} nodes, and the network has {n:,}"
        else:
            sizes = f"{conflict.min_size:,} to {conflict.max_size:,}"
            cause = f"the {n:,} nodes cannot be divided into communities of {sizes} nodes"
        if conflict.is_known.any():
            cause += ". Nodes with one known label end together, and different labels apart"
        together = "both" if len(names) == 2 else "all"
        return f"{', '.join(names[:-1])} and {names[-1]} cannot {together} be met: {cause}."
