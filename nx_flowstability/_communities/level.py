"""A partition of the flows once its nodes have settled, and what it says about the network."""

from dataclasses import dataclass
from typing import Any

import numpy as np
from scipy.special import gammaln, xlogy

from .._partitions.labels import count_labels, renumber
from .._runtime.arrays import Floats, Ints, reciprocal, sum_by
from .._sbm.block_state import BlockState
from .._sbm.graphs import connected_parts
from .._sbm.planted_partition import settled

_ROUNDS = 2


@dataclass(frozen=True, eq=False)
class Level:
    """No community spans two components. The figures are in nats, one for each component."""

    labels: Ints
    octaves: float  # of Markov time that it stands for
    gains: Floats  # in log-likelihood, over the degrees alone
    costs: Floats  # of describing the partition
    entropies: Floats  # of a node's label

    @property
    def size(self) -> int:
        return count_labels(self.labels)

    @property
    def savings(self) -> Floats:
        """By how much it shortens the description of each component."""
        return self.gains - self.costs


def settle(table: BlockState, rng: np.random.Generator) -> BlockState:
    """Fit the model and move the nodes, twice. Each community is left connected."""
    for _ in range(_ROUNDS):
        table = BlockState(table.counts, renumber(settled(table, rng)))
    return BlockState(table.counts, connected_parts(table.counts.links, table.labels))


def weighed(table: BlockState, octaves: float = 0.0) -> Level:
    """Under the model with a rate of links for each community, and one for all between them."""
    counts, members, within = table.counts, table.members, table.within

    def total(values: Any) -> Floats:
        return sum_by(table.component, values * np.ones(table.size))

    nodes, sizes, links = np.maximum(total(members), 1), total(1), total(table.sent)
    gains = total(_gain(within, table.expected))
    gains += _gain(links - total(within), links - total(table.expected))
    pairs, all_pairs = members * (members - 1), nodes * (nodes - 1)
    edges = sum_by(counts.component, np.diff(counts.edges.indptr))
    gains += total(_fullness(table.edges_within, pairs)) - _fullness(edges, all_pairs)
    gains += _fullness(edges - total(table.edges_within), all_pairs - total(pairs))
    # Which nodes are together, and how many in each. The order of the communities is free.
    costs = gammaln(nodes + 1) - total(gammaln(members + 1)) - gammaln(sizes + 1)
    costs += gammaln(nodes) - gammaln(sizes) - gammaln(nodes - sizes + 1)
    shares = members / nodes[table.component]
    is_split, entropies = sizes > 1, -total(xlogy(shares, shares))
    return Level(
        table.labels, octaves, gains * is_split / counts.copies, costs * is_split, entropies
    )


def _gain(seen: Floats, expected: Floats) -> Floats:
    return xlogy(np.maximum(seen, 0), np.maximum(seen, 1e-9) / np.maximum(expected, 1e-9))


def _fullness(edges: Any, pairs: Floats) -> Floats:
    """What knowing that no pair is linked twice adds to the likelihood of counts.

    It is nothing for a sparse group, and one nat for each pair of a clique.
    """
    density = np.minimum(edges * reciprocal(pairs), 1)
    return pairs * (xlogy(1 - density, 1 - density) + density)
