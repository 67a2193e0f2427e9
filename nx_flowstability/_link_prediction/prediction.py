"""A network's lost links, learned once: to rank, to draw, or to put back on average."""

from dataclasses import dataclass

import numpy as np
from scipy import sparse
from scipy.sparse.csgraph import connected_components

from .._network.network import Network, in_units_of
from .._runtime.arrays import Floats, reciprocal
from .._runtime.warn import warn
from .lost_counts import Lost, are_thinned, count_unit, lost_links
from .probabilities import Damage, chances_of

UNLEARNED = (
    "The network is too small or too bare to learn where its lost links went. They go by the "
    "paper's rule instead: to each node by its share of the incoming links."
)
_SHARPNESS = 3
_CYCLES = 10  # so many are all even once in a thousand times


@dataclass(frozen=True, eq=False)
class LinkPrediction:
    """Matrices by source and target, symmetric for an undirected network."""

    chances: sparse.csr_array  # that each candidate, a pair without a seen link, is a lost link
    lost: Lost  # the weight that went to new targets, and their number
    repeats: sparse.csr_array  # the weight that went along seen links
    is_undirected: bool
    is_learned: bool  # or else the links go by in-degree alone

    def draw(self, rng: np.random.Generator) -> sparse.csr_array:
        """One way that the loss may have been, as weights to add. On average it is all of them."""
        new = _spread(self.chances, self.lost.weight, self.is_undirected)
        new = sparse.triu(new, format="coo") if self.is_undirected else new.tocoo()
        usual = self.lost.weight * reciprocal(self.lost.links)
        weight = usual[new.row]
        if self.is_undirected:
            weight = (weight + usual[new.col]) / 2
        weight = np.maximum(weight, new.data)
        data = weight * (rng.random(new.nnz) * weight < new.data)
        drawn = sparse.csr_array((data, (new.row, new.col)), shape=new.shape)
        return self.repeats + (drawn + drawn.T if self.is_undirected else drawn)


def predict_links(
    network: Network, rng: np.random.Generator, directed: bool = False, side: Floats | None = None
) -> LinkPrediction:
    """Where the errors went. A symmetric network is undirected, unless it is said not to be.

    ``side`` is 1 or −1 for the two kinds of node in a two-mode network.
    """
    A, n = network.adjacency, len(network.nodes)
    is_undirected = not directed and (A != A.T).nnz == 0
    seen = sparse.csr_array(sparse.triu(A, 1) + sparse.tril(A, -1))
    one = count_unit(seen.data)
    unit = one or seen.data.max(initial=0.0) or network.error.max(initial=0.0) or 1.0
    seen.data = np.rint(seen.data / unit) if one else in_units_of(seen.data, unit)
    error = np.minimum(in_units_of(network.error, unit), 1e100)
    in_error = None
    if network.in_error is not None and network.in_error.any():
        in_error = np.minimum(in_units_of(network.in_error, unit), 1e100)
        if not error.any():  # then all sources lost a like share
            strength = in_error if is_undirected or not seen.nnz else seen.sum(axis=1)
            error = strength * in_error.sum() / strength.sum()
    if n < 2 or not error.any():
        nothing = sparse.csr_array((n, n))
        return LinkPrediction(nothing, Lost(0 * error, 0 * error), nothing, is_undirected, True)

    thinned = one is not None and are_thinned(seen, error, rng)
    lost = lost_links(seen, error, thinned)
    if side is None:
        side = _evident_sides(seen) if is_undirected else np.zeros(n)
    into = None if in_error is None else lost_links(seen.T.tocsr(), in_error, thinned).links
    into, links, frail = lost.links if is_undirected else into, seen, seen
    if thinned:  # so only light links were lost whole, and those are the harder to guess
        links, frail = seen.sign(), seen.sign() - (seen > np.quantile(seen.data, 0.25))
    damage = Damage(links, frail, lost.links, into, side, is_undirected)
    chances, is_learned = chances_of(damage, rng)
    repeated = np.where(chances.sum(axis=1) > 0, error - lost.weight, error)
    repeats = _spread(seen, repeated * unit, is_undirected)
    lost = lost._replace(weight=lost.weight * unit)
    return LinkPrediction(chances.tocsr(), lost, repeats, is_undirected, is_learned)


def impute_links(network: Network, rng: np.random.Generator) -> Network:
    """The network with its errors put back as weights, or as it is if nothing can be learned.

    A walk that is spread over all candidates mixes sooner than one on the true links would, so
    the likeliest get more than their chance. And a walk leaves a node as fast by a trace of a link
    as by a whole one, so a node gets none unless it is known to receive any.
    """
    found, A = predict_links(network, rng), network.adjacency
    if not found.is_learned:
        warn(UNLEARNED)
        return network
    degree = A.sign().sum(axis=0)
    in_error = network.error if found.is_undirected else network.in_error
    receives = (degree > 0) | (in_error is not None and in_error > 0)
    likely = found.chances.power(_SHARPNESS) @ sparse.diags_array(receives * 1.0)
    # A link weighs about as the others to its target do, and as the one that comes back.
    usual = (A.sum(axis=0) + A.sum() / max(A.nnz, 1)) / (degree + 1)
    likely = likely * A.T + likely @ sparse.diags_array(usual)
    A = A + found.repeats + _spread(likely, found.lost.weight, found.is_undirected)
    A.sum_duplicates()
    return Network(network.nodes, A, 0 * network.error)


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
