"""The observed links with the numbers of lost ones: the rates of candidates, and held-out links.

If source i has lost c_i links, the *rate* of a candidate is the expected number of them that go to
it, when each picks a new target in proportion to the scores of ``walk_scores``:

    rate(i, j) = c_i · score(i, j) / Σ_l score(i, l).

The model is fitted by hold-out validation. Some observed links are removed, and the graph that is
left is asked to predict them as if they had been lost too. The rates are ours.
"""

from dataclasses import dataclass, replace
from functools import cached_property
from typing import NamedTuple

import numpy as np
from scipy import sparse

from .._runtime.arrays import Floats, Ints, reciprocal, sum_by
from .lost_counts import estimate_losses
from .walk_scores import ScoringGraph, best_targets, build_scoring_graph, score_pairs

# The probability that a link is held out. More would give more training data, but from a graph
# that is less like the observed one.
HELD_OUT_SHARE = 0.15

# These trade the lost links that are among the candidates against time and memory.
_CANDIDATES_PER_LOST_LINK = 4
_CANDIDATES_PER_SOURCE = 12  # in addition

# The links that one step of a walk may follow, which trade sampling noise against time. A small
# graph can afford to follow all of its links, so the sum over its sources has a floor.
_LINK_BUDGET_PER_CANDIDATE = 12
_MIN_TOTAL_LINK_BUDGET = 2e6


@dataclass(frozen=True, eq=False)
class ObservedGraph:
    """The observed links of n nodes, and how many more links each node has lost.

    Attributes
    ----------
    links : csr_array of shape (n, n)
        The weights of the observed links, without self-loops.
    eligible : csr_array of shape (n, n)
        The links that may be held out: those of ``links`` that are like the lost ones.
    lost_out_degree : array of shape (n,)
        The estimated number of outgoing links that each node has lost, c_i.
    lost_in_degree : array of shape (n,) or None
        The same for incoming links, if their errors are known.
    side : array of shape (n,)
        1 or −1 for the two sides of a bipartite network, and otherwise 0.
    is_undirected : bool
        If so, the matrices are symmetric.
    """

    links: sparse.csr_array
    eligible: sparse.csr_array
    lost_out_degree: Floats
    lost_in_degree: Floats | None
    side: Floats
    is_undirected: bool

    @property
    def n_nodes(self) -> int:
        """The number of nodes, n."""
        return self.side.size

    @cached_property
    def scoring_graph(self) -> ScoringGraph:
        """The links in the form that the walks need."""
        return build_scoring_graph(self.links, self.lost_in_degree, self.side)

    @cached_property
    def max_candidates(self) -> Ints:
        """The number of candidates that each source may have, of shape (n,)."""
        lost = self.lost_out_degree

        # However large the errors are, memory must stay linear in the size of the observed graph.
        affordable_lost_links = 2 * self.links.nnz + 10 * self.n_nodes + 1e5
        scale = min(1.0, affordable_lost_links / max(lost.sum(), 1))

        wanted = np.ceil(_CANDIDATES_PER_LOST_LINK * scale * lost)
        wanted[lost > 0] += _CANDIDATES_PER_SOURCE
        return np.minimum(wanted, self.n_nodes).astype(np.int64)

    @cached_property
    def link_budget(self) -> Ints:
        """About how many links one step of each source's walks may follow, of shape (n,)."""
        n_candidates = max(self.max_candidates.sum(), 1)
        per_candidate = max(_LINK_BUDGET_PER_CANDIDATE, _MIN_TOTAL_LINK_BUDGET / n_candidates)
        return (self.max_candidates * per_candidate).astype(np.int64)

    def candidate_rates(self, mixture_weights: Floats) -> sparse.coo_array:
        """The (n, n) matrix of rate(i, j), under one mixture weight for each predictor.

        An undirected link has the mean of the rates that its two ends give it.
        """
        scores, totals = best_targets(
            self.scoring_graph, mixture_weights, self.max_candidates, self.link_budget
        )
        rates = scores.tocoo()
        rates.data *= (self.lost_out_degree * reciprocal(totals))[rates.row]

        if self.lost_in_degree is not None and self.lost_in_degree.any():
            column_sums = (
                self.lost_in_degree * self.lost_out_degree.sum() / self.lost_in_degree.sum()
            )
            rates.data = _scale_towards_column_sums(rates, column_sums)
        if self.is_undirected:
            rates = ((rates + rates.T) / 2).tocoo()
        rates.eliminate_zeros()
        return rates

    def pair_rates(self, mixture_weights: Floats, sources: Ints, targets: Ints) -> Floats:
        """rate(i, j) for m pairs that are no candidates, of shape (m,)."""
        if self.is_undirected:
            sources, targets = np.r_[sources, targets], np.r_[targets, sources]

        # A source that has lost nothing has no walks, and its rates are 0.
        has_lost = self.lost_out_degree[sources] > 0
        scores = np.zeros(sources.size)
        scores[has_lost], totals = score_pairs(
            self.scoring_graph,
            mixture_weights,
            sources[has_lost],
            targets[has_lost],
            self.link_budget,
        )
        rates = scores * (self.lost_out_degree * reciprocal(totals))[sources]
        return rates.reshape(2, -1).mean(axis=0) if self.is_undirected else rates

    def hold_out_links(self, rng: np.random.Generator) -> "HoldOut":
        """Remove each eligible link with probability ``HELD_OUT_SHARE``, and count it as lost."""
        held_out = _sample_links(self.eligible, self.is_undirected, rng)
        remaining = self.links - held_out

        # The number of held-out links is known. It is estimated from their weight all the same,
        # so that the fit meets the same inaccuracy as the prediction of the lost links does.
        outgoing = estimate_losses(remaining, held_out.sum(axis=1))
        lost_out_degree = self.lost_out_degree + outgoing.n_links
        lost_in_degree = None
        if self.lost_in_degree is not None:
            incoming = estimate_losses(remaining.T.tocsr(), held_out.sum(axis=0))
            lost_in_degree = self.lost_in_degree + incoming.n_links

        training = replace(
            self, links=remaining, lost_out_degree=lost_out_degree, lost_in_degree=lost_in_degree
        )
        return HoldOut(training, held_out)


class HoldOut(NamedTuple):
    """A split of the observed links."""

    training: ObservedGraph  # has lost the held-out links as well as the really lost ones
    held_out: sparse.csr_array  # (n, n): the weights of the held-out links


def _scale_towards_column_sums(rates: sparse.coo_array, column_sums: Floats) -> Floats:
    """New values for ``rates.data``, whose sums by column are nearer to ``column_sums`` (n,).

    This is half a step of iterative proportional fitting: a column is multiplied by the square
    root of the factor that would match it. A whole step would be too much, since some of a
    target's lost links are not among the candidates.
    """
    present_sums = sum_by(rates.col, rates.data, column_sums.size)
    column_factor = np.sqrt(column_sums * reciprocal(present_sums))
    scaled = rates.data * column_factor[rates.col]

    # A source keeps its rates if none of its candidates has lost an incoming link.
    has_candidates_left = sum_by(rates.row, scaled) > 0
    return np.where(has_candidates_left[rates.row], scaled, rates.data)


def _sample_links(
    links: sparse.csr_array, is_undirected: bool, rng: np.random.Generator
) -> sparse.csr_array:
    """A matrix with each of the ``links``, and its weight, with probability ``HELD_OUT_SHARE``."""
    sample = sparse.csr_array(sparse.triu(links)) if is_undirected else links.copy()
    is_sampled = rng.random(sample.nnz) < HELD_OUT_SHARE
    sample.data = np.where(is_sampled, sample.data, 0.0)
    if is_undirected:
        sample = sample + sample.T
    sample.eliminate_zeros()
    return sample
