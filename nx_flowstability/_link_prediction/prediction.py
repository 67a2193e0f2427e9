"""Predict a network's lost links, and put them back at random or by imputation.

:func:`predict_links` runs the steps that this package's ``__init__`` lists. It splits each node's
error into the weight that went to new targets, for which there are candidates with probabilities
p(i, j), and the weight that went along observed links. Both ways of putting the links back add the
second part to the observed links, in proportion to their weights. They differ in the first:

- :meth:`LinkPrediction.draw` picks whole links at random, in proportion to p(i, j).
- :func:`impute_links` spreads the weight over all candidates, in proportion to p(i, j)³ times the
  weight that such a link would have.

Both are ours.
"""

from dataclasses import dataclass, replace

import numpy as np
from scipy import sparse

from .._network.network import Network, in_units_of
from .._runtime.arrays import Floats, Ints, reciprocal
from .._runtime.warn import warn
from .lost_counts import LossEstimate, estimate_losses, find_message_weight, looks_thinned
from .observed_graph import ObservedGraph
from .probabilities import LinkModel, fit_link_model
from .two_mode import detect_sides, with_errors_along_links

NOT_LEARNED_WARNING = (
    "The network is too small or too bare to learn where its lost links went. They go to "
    "each node by its share of the incoming links instead, much as in the paper's rule."
)

# Imputation raises the probabilities to this power. Walkers mix sooner on weight that is spread
# over all candidates than on the true links, while a high power would trust the best guess alone.
_IMPUTATION_EXPONENT = 3

# After thinning, only the links up to this quantile of the weights may be held out. A lower one
# would match the lost links better, and leave fewer to learn from.
_LIGHT_LINK_QUANTILE = 0.25

_MAX_SCALED_ERROR = 1e100  # so that products of errors cannot overflow


@dataclass(frozen=True, eq=False)
class LinkPrediction:
    """Where the errors of a network of n nodes went, in the unit of its weights.

    Attributes
    ----------
    probabilities : csr_array of shape (n, n)
        For each candidate, by source and target, the probability that it is a lost link.
    losses : LossEstimate
        For each node, the weight that went to new targets, and their number.
    repeated_weight : csr_array of shape (n, n)
        The lost weight that went along observed links.
    is_undirected : bool
        If so, the matrices are symmetric.
    is_learned : bool
        False if nothing could be learned, so that the probabilities go by in-degree alone.
    model : LinkModel or None
        What gave the probabilities. None if nothing was lost.
    """

    probabilities: sparse.csr_array
    losses: LossEstimate
    repeated_weight: sparse.csr_array
    is_undirected: bool
    is_learned: bool
    model: LinkModel | None = None

    def pair_probabilities(self, sources: Ints, targets: Ints, min_lost_links: float) -> Floats:
        """The probability that each of m pairs is a lost link, candidate or not, of shape (m,).

        It is 0 for an observed link and for a self-loop. No pair's depends on the other pairs.
        Outside the candidates, a source is taken to have lost ``min_lost_links`` at least.
        """
        if self.model is None or sources.size == 0:
            return np.zeros(sources.size)
        probabilities = entries_at(self.probabilities, sources, targets)
        others = np.flatnonzero(probabilities == 0)
        lost_out_degree = np.maximum(self.losses.n_links, min_lost_links)
        graph = replace(self.model.graph, lost_out_degree=lost_out_degree)
        rates = graph.pair_rates(self.model.mixture_weights, sources[others], targets[others])
        probabilities[others] = self.model.probabilities_of(rates)
        return probabilities

    def draw(self, rng: np.random.Generator) -> sparse.csr_array:
        """Draw the lost links at random, as an (n, n) matrix of weights to add to the network.

        On average, the draws put back all of the errors.
        """
        expected = _distribute_by_row(self.probabilities, self.losses.weight, self.is_undirected)
        expected = sparse.triu(expected, format="coo") if self.is_undirected else expected.tocoo()

        # A drawn link has the mean weight of the links that its source lost.
        mean_weight = self.losses.weight * reciprocal(self.losses.n_links)
        weight = mean_weight[expected.row]
        if self.is_undirected:
            weight = (weight + mean_weight[expected.col]) / 2

        # It is drawn with probability expected / weight, which must not exceed 1.
        weight = np.maximum(weight, expected.data)
        is_drawn = rng.random(expected.nnz) * weight < expected.data
        weight[~is_drawn] = 0.0
        drawn = sparse.csr_array((weight, (expected.row, expected.col)), shape=expected.shape)
        if self.is_undirected:
            drawn = drawn + drawn.T
        return self.repeated_weight + drawn


def predict_links(
    network: Network, rng: np.random.Generator, directed: bool = False, side: Floats | None = None
) -> LinkPrediction:
    """Predict where the errors of a network went.

    Parameters
    ----------
    network : Network
        Of n nodes. Its self-loops are ignored.
    rng : numpy.random.Generator
    directed : bool
        True makes even a symmetric network directed. Otherwise such a network is undirected.
    side : array of shape (n,), optional
        1 or −1 for the two sides of a bipartite network, and 0 for a node on neither. No candidate
        joins two nodes of one side. By default the sides are detected.
    """
    A = network.adjacency
    n = len(network.nodes)
    is_undirected = not directed and (A != A.T).nnz == 0
    observed = sparse.csr_array(sparse.triu(A, 1) + sparse.tril(A, -1))
    if n < 2 or not network.has_errors:
        return _empty_prediction(n, is_undirected)

    if side is None:
        side = detect_sides(observed)
    network = with_errors_along_links(network, observed, side)

    # Measure weights in messages if they are counts, and otherwise in units of the heaviest link.
    # So the user's unit does not matter.
    message_weight = find_message_weight(observed.data)
    if message_weight is None:
        in_error_max = 0.0 if network.in_error is None else network.in_error.max()
        unit = observed.data.max(initial=0.0) or network.error.max() or in_error_max
        observed.data = in_units_of(observed.data, unit)
    else:
        unit = message_weight
        observed.data = np.rint(observed.data / unit)
    error, in_error = _scaled_errors(network, unit, observed, is_undirected)

    # Estimate how many links each node has lost.
    is_thinned = message_weight is not None and looks_thinned(observed, error, rng)
    losses = estimate_losses(observed, error, is_thinned)
    if is_undirected:
        lost_in_degree = losses.n_links
    elif in_error is not None:
        lost_in_degree = estimate_losses(observed.T.tocsr(), in_error, is_thinned).n_links
    else:
        lost_in_degree = None

    # Learn where they went.
    links, eligible = _links_to_learn_from(observed, is_thinned)
    graph = ObservedGraph(links, eligible, losses.n_links, lost_in_degree, side, is_undirected)
    model = fit_link_model(graph, rng)
    probabilities = model.candidate_probabilities()

    # The rest of a node's error went along its observed links: all of it, if it has no candidate.
    has_candidates = probabilities.sum(axis=1) > 0
    repeated_error = np.where(has_candidates, error - losses.weight, error)
    repeated_weight = _distribute_by_row(observed, repeated_error * unit, is_undirected)

    losses = losses._replace(weight=losses.weight * unit)
    is_learned = model.calibration is not None
    return LinkPrediction(probabilities, losses, repeated_weight, is_undirected, is_learned, model)


def _scaled_errors(
    network: Network, unit: float, observed: sparse.csr_array, is_undirected: bool
) -> tuple[Floats, Floats | None]:
    """The outgoing and incoming errors in this ``unit``, each of shape (n,).

    The incoming errors are None if no node has one. If only they are known, their total is shared
    out as outgoing errors, in proportion to the strengths in ``observed``.
    """
    error = np.minimum(in_units_of(network.error, unit), _MAX_SCALED_ERROR)
    if network.in_error is None or not network.in_error.any():
        return error, None

    in_error = np.minimum(in_units_of(network.in_error, unit), _MAX_SCALED_ERROR)
    if not error.any():
        # An undirected node loses the same both ways, and an empty graph has no strengths.
        proportions = in_error if is_undirected or observed.nnz == 0 else observed.sum(axis=1)
        error = proportions * in_error.sum() / proportions.sum()
    return error, in_error


def _empty_prediction(n: int, is_undirected: bool) -> LinkPrediction:
    """The prediction for ``n`` nodes that have lost nothing."""
    no_links = sparse.csr_array((n, n))
    no_losses = LossEstimate(np.zeros(n), np.zeros(n))
    return LinkPrediction(no_links, no_losses, no_links, is_undirected, is_learned=True)


def _links_to_learn_from(
    observed: sparse.csr_array, is_thinned: bool
) -> tuple[sparse.csr_array, sparse.csr_array]:
    """The ``links`` and the ``eligible`` links of an :class:`ObservedGraph`.

    Thinning makes only light links vanish, and those are harder to predict than heavy ones. So
    only light links are then held out, and all links count 1.
    """
    if not is_thinned:
        return observed, observed
    links = observed.sign()
    heavy_links = observed > np.quantile(observed.data, _LIGHT_LINK_QUANTILE)
    return links, links - heavy_links


def impute_links(network: Network, rng: np.random.Generator) -> Network:
    """The network with its errors put back as weights, on the links that were likely lost.

    This is ``landing="learned"``. The new network has no errors. If nothing can be learned, there
    is a warning and the network is returned as it is, so that its walkers teleport as in the paper.
    """
    prediction = predict_links(network, rng)
    if not prediction.is_learned:
        warn(NOT_LEARNED_WARNING)
        return network
    A = network.adjacency
    in_degree = A.sign().sum(axis=0)

    # A walker leaves a node as fast by a link of tiny weight as by a heavy one. The backward walk
    # would thus change greatly at a pure source that was given a trace of an incoming link. So a
    # node is given links only if it is known to have incoming ones, observed or lost.
    is_receiver = in_degree > 0
    in_error = network.error if prediction.is_undirected else network.in_error
    if in_error is not None:
        is_receiver |= in_error > 0
    keep_receivers = sparse.diags_array(is_receiver.astype(np.float64))
    proportions = prediction.probabilities.power(_IMPUTATION_EXPONENT) @ keep_receivers

    # A link i → j is taken to weigh as much as j → i, plus the mean of j's incoming links. That
    # mean counts one more link, of the network's mean weight.
    mean_weight = A.sum() / max(A.nnz, 1)
    mean_in_weight = (A.sum(axis=0) + mean_weight) / (in_degree + 1)
    proportions = proportions * A.T + proportions @ sparse.diags_array(mean_in_weight)

    new_weight = _distribute_by_row(proportions, prediction.losses.weight, prediction.is_undirected)
    imputed = A + prediction.repeated_weight + new_weight
    imputed.sum_duplicates()
    return Network(network.nodes, imputed, np.zeros_like(network.error))


def entries_at(matrix: sparse.csr_array, rows: Ints, columns: Ints) -> Floats:
    """``matrix[rows, columns]`` by binary search. SciPy may scan a hub's whole row for each."""
    entries = matrix.sorted_indices().tocoo()
    n_columns = np.int64(matrix.shape[1])
    keys = entries.row.astype(np.int64) * n_columns + entries.col
    wanted = rows.astype(np.int64) * n_columns + columns

    # A last entry stands for the keys beyond all that are stored.
    positions = np.searchsorted(keys, wanted)
    is_stored = np.r_[keys, -1][positions] == wanted
    return np.where(is_stored, np.r_[entries.data, 0.0][positions], 0.0)


def _distribute_by_row(
    proportions: sparse.csr_array, row_totals: Floats, is_undirected: bool
) -> sparse.csr_array:
    """Scale each row of an (n, n) matrix so that it sums to its entry of ``row_totals``.

    An empty row stays empty. An undirected link then gets the mean of what its two ends give it.
    """
    normalise = sparse.diags_array(reciprocal(proportions.sum(axis=1)))
    scaled = sparse.diags_array(row_totals) @ (normalise @ proportions)
    if is_undirected:
        scaled = (scaled + scaled.T) / 2
    return sparse.csr_array(scaled)
