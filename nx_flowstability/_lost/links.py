"""A network's lost links, learned once: to rank, to draw, or to put back on average."""

from dataclasses import dataclass

import numpy as np
from scipy import sparse
from scipy.sparse.csgraph import connected_components

from .._network.network import Network, in_units_of
from .._runtime.arrays import Floats, reciprocal
from .amounts import are_thinned, count_unit, lost_links
from .chances import Damage, chances_of

_CYCLES = 10  # so many are all even once in a thousand times


@dataclass(frozen=True, eq=False)
class LostLinks:
    """Matrices by source and target, symmetric for an undirected network."""

    chances: sparse.csr_array  # that each candidate, a pair without a seen link, is a lost link
    new: sparse.csr_array  # all weight that went to new targets, spread over the candidates
    repeats: sparse.csr_array  # the weight that went along seen links
    link_weight: Floats  # of one lost link, by its source
    is_undirected: bool
    is_learned: bool  # or else the links go by in-degree alone

    def draw(self, rng: np.random.Generator) -> sparse.csr_array:
        """One way that the loss may have been, as weights to add. On average it is all of them."""
        new = sparse.triu(self.new, format="coo") if self.is_undirected else self.new.tocoo()
        weight = self.link_weight[new.row]
        if self.is_undirected:
            weight = (weight + self.link_weight[new.col]) / 2
        weight = np.maximum(weight, new.data)
        data = weight * (rng.random(new.nnz) * weight < new.data)
        drawn = sparse.csr_array((data, (new.row, new.col)), shape=new.shape)
        return self.repeats + (drawn + drawn.T if self.is_undirected else drawn)


def learn(
    network: Network, rng: np.random.Generator, directed: bool = False, side: Floats | None = None
) -> LostLinks:
    """Where the errors went. A symmetric network is undirected, unless it is said not to be.

    ``side`` is 1 or −1 for the two kinds of node in a two-mode network.
    """
    A, n = network.adjacency, len(network.nodes)
    is_undirected = not directed and A.nnz > 0 and (A != A.T).nnz == 0
    seen = sparse.csr_array(sparse.triu(A, 1) + sparse.tril(A, -1))
    one = count_unit(seen.data)
    unit = one or seen.data.max(initial=0.0) or network.error.max(initial=0.0) or 1.0
    seen.data = np.rint(seen.data / unit) if one else in_units_of(seen.data, unit)
    error, in_error = _errors(network, seen, unit)
    if n < 2 or not error.any():
        nothing = sparse.csr_array((n, n))
        return LostLinks(nothing, nothing, nothing, np.ones(n), is_undirected, True)

    thinned = one is not None and are_thinned(seen, error, rng)
    lost = lost_links(seen, error, thinned)
    if thinned and in_error is not None:
        in_error = lost_links(seen.T.tocsr(), in_error, thinned).links
    # New links that thinning hides are single messages.
    links, missing = (seen.sign(), lost.links) if thinned else (seen, error)
    if side is None:
        side = _evident_sides(seen) if is_undirected else np.zeros(n)
    chances, is_learned = chances_of(Damage(links, missing, in_error, side, is_undirected), rng)
    new = _spread(chances.tocsr(), lost.weight * unit, is_undirected)
    repeated = np.where(chances.sum(axis=1) > 0, error - lost.weight, error)
    repeats = _spread(seen, repeated * unit, is_undirected)
    link_weight = unit * lost.weight * reciprocal(lost.links)
    return LostLinks(chances.tocsr(), new, repeats, link_weight, is_undirected, is_learned)


def _errors(network: Network, seen: sparse.csr_array, unit: float) -> tuple[Floats, Floats | None]:
    """Outgoing and incoming. If only the second are known, all sources lost a like share."""
    error = np.minimum(in_units_of(network.error, unit), 1e100)
    if network.in_error is None or not network.in_error.any():
        return error, None
    in_error = np.minimum(in_units_of(network.in_error, unit), 1e100)
    strength = seen.sum(axis=1) if seen.nnz else np.ones(error.size)
    return error if error.any() else strength * in_error.sum() / strength.sum(), in_error


def _spread(matrix: sparse.csr_array, totals: Floats, is_undirected: bool) -> sparse.csr_array:
    """Each row scaled to its total. An undirected link gets the mean of what its ends give it."""
    scaled = sparse.diags_array(totals) @ (
        sparse.diags_array(reciprocal(matrix.sum(axis=1))) @ matrix
    )
    return sparse.csr_array((scaled + scaled.T) / 2 if is_undirected else scaled)


def _evident_sides(seen: sparse.csr_array) -> Floats:
    """The two sides of the main component, if it has many cycles and none of them is odd."""
    n, hub = seen.shape[0], np.diff(seen.indptr).argmax()
    parts = connected_components(sparse.bmat([[None, seen], [seen, None]]), directed=False)[1]
    side = (parts[:n] == parts[hub]) * 1.0 - (parts[:n] == parts[n + hub])
    return side * (np.diff(seen.indptr) @ side**2 / 2 - side @ side >= _CYCLES)
