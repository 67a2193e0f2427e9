"""The probability that each candidate is a lost link, learned from held-out links.

*Mixture weights.* A link that source i has lost goes to target j with probability

    P(j | i) = Σ_k w_k x_k(i, j) / Σ_k w_k X_k(i),

where x_k(i, j) is the score under predictor k alone (see ``walk_scores``), and X_k(i) is its sum
over i's new targets. The weights w_k maximise the likelihood of the held-out links. They are found
by expectation–maximisation (EM) [1].

*Calibration.* The weights give each candidate a rate (see ``observed_graph``). Logistic regression
on its logarithm, which is known as Platt scaling [2], turns the rate into a probability:

    p(i, j) = expit(intercept + slope · log rate(i, j)).

The regression has only positive and unlabelled examples [3]: a held-out link is known to be a link,
but any other candidate may be one that was really lost. So the likelihood takes a candidate to be a
held-out link with probability λ · p, where the label frequency λ is the share of held-out links
among all that the source lacks. Taking λ from the errors is ours.

References
----------
.. [1] A. P. Dempster, N. M. Laird and D. B. Rubin, "Maximum likelihood from incomplete data via the
   EM algorithm", Journal of the Royal Statistical Society B 39, 1–38, 1977.
.. [2] J. Platt, "Probabilistic outputs for support vector machines and comparisons to regularized
   likelihood methods", in Advances in Large Margin Classifiers, 61–74, 1999.
.. [3] C. Elkan and K. Noto, "Learning classifiers from only positive and unlabeled data",
   Proceedings of KDD, 213–220, 2008.
"""

from dataclasses import dataclass, replace

import numpy as np
from scipy import sparse
from scipy.special import expit

from .._runtime.arrays import Bools, Floats, reciprocal
from .observed_graph import HELD_OUT_SHARE, HoldOut, ObservedGraph
from .walk_scores import DEGREE_PREDICTOR, FIRST_WALK_PREDICTOR, N_PREDICTORS, best_targets

# With fewer observed links, under five would be held out on average: too few to fit anything.
_MIN_LINKS_TO_LEARN = 30

# These trade the noise of the fits against time. A small graph is split several times, until the
# splits together have drawn from about _LINKS_TO_SPLIT links.
_LINKS_TO_SPLIT = 8000
_MAX_SPLITS = 4
_EM_LINKS_PER_SPLIT = 2000  # held-out links; more are subsampled
_CALIBRATION_CANDIDATES_PER_SPLIT = 200_000  # more are subsampled
_EM_ITERATIONS = 50
_FISHER_SCORING_ITERATIONS = 12

# A path type that explains a smaller share of the held-out links is not worth the time of its walk.
_MIN_EXPLAINED_SHARE = 0.01

# The calibration has a weak Gaussian prior at (intercept, slope) = (0, 1), where the odds equal the
# rate. It decides only if few links were held out.
_PRIOR_MEAN = (0.0, 1.0)
_PRIOR_PRECISION = 2

_MIN_SLOPE = 0.1  # a positive slope keeps the candidates in the order of their rates


@dataclass(frozen=True, eq=False)
class LinkModel:
    """The fitted model, which gives the probability that a pair of nodes is a lost link.

    Attributes
    ----------
    graph : ObservedGraph
    mixture_weights : array of shape (N_PREDICTORS,)
    calibration : (intercept, slope) or None
        None if the graph is too small to learn from, or if no walk predicts its held-out links.
        Targets are then scored by in-degree alone.
    """

    graph: ObservedGraph
    mixture_weights: Floats
    calibration: tuple[float, float] | None

    def candidate_probabilities(self) -> sparse.csr_array:
        """Choose the candidates, and return their probabilities by source and target."""
        candidates = self.graph.candidate_rates(self.mixture_weights)
        candidates.data = self.probabilities_of(candidates.data)
        return candidates.tocsr()

    def probabilities_of(self, rates: Floats) -> Floats:
        """The probability for each of the ``rates``."""
        if self.calibration is None:
            # 1 − exp(−rate) is the probability that a Poisson count is at least 1.
            return -np.expm1(-rates)
        intercept, slope = self.calibration
        with np.errstate(divide="ignore"):  # a rate of 0 has the probability 0
            return expit(intercept + slope * np.log(rates))


def fit_link_model(graph: ObservedGraph, rng: np.random.Generator) -> LinkModel:
    """Fit the mixture weights and the calibration to links that are held out of ``graph``."""
    splits = []
    mixture_weights = _single_predictor(DEGREE_PREDICTOR)
    if graph.links.nnz >= _MIN_LINKS_TO_LEARN:
        n_splits = np.clip(_LINKS_TO_SPLIT // graph.eligible.nnz, 1, _MAX_SPLITS)
        splits = [graph.hold_out_links(rng) for _ in range(n_splits)]
        mixture_weights = _fit_mixture_weights(splits, rng)
    if not mixture_weights[FIRST_WALK_PREDICTOR:].any():
        return LinkModel(graph, mixture_weights, calibration=None)

    examples = _calibration_examples(graph, splits, mixture_weights)
    return LinkModel(graph, mixture_weights, _fit_calibration(*examples))


def _single_predictor(predictor: int) -> Floats:
    """The mixture weights that use this predictor alone."""
    mixture_weights = np.zeros(N_PREDICTORS)
    mixture_weights[predictor] = 1.0
    return mixture_weights


def _fit_mixture_weights(splits: list[HoldOut], rng: np.random.Generator) -> Floats:
    """The weights w_k, of shape (N_PREDICTORS,), under which the held-out links are likeliest."""
    scores_by_split = [_score_held_out_links(split, rng) for split in splits]
    link_scores = np.vstack([scores for scores, _ in scores_by_split])
    source_totals = np.vstack([totals for _, totals in scores_by_split])

    weights = np.ones(N_PREDICTORS)
    for _ in range(_EM_ITERATIONS):
        # E step: share each link among the predictors by w_k x_k(i, j), and sum over the links.
        links_explained = weights * (reciprocal(link_scores @ weights) @ link_scores)

        # M step: a predictor's weight is the links that it explains over its exposure, which is
        # the number that it is expected to explain for each unit of weight. The 1e-9 avoids 0 / 0.
        exposure = reciprocal(source_totals @ weights) @ source_totals
        weights = (links_explained + 1e-9) / (exposure + 1e-9)
        weights /= weights.sum()

    # The in-degree predictor always stays, since it has targets for a source without links.
    is_kept = links_explained > _MIN_EXPLAINED_SHARE * links_explained.sum()
    is_kept[DEGREE_PREDICTOR] = True
    return np.where(is_kept, weights, 0.0)


def _score_held_out_links(split: HoldOut, rng: np.random.Generator) -> tuple[Floats, Floats]:
    """Score a sample of m held-out links (i, j) under each predictor k alone.

    Returns
    -------
    link_scores : array of shape (m, N_PREDICTORS)
        x_k(i, j).
    source_totals : array of shape (m, N_PREDICTORS)
        X_k(i).
    """
    training, held_out = split
    graph = training.scoring_graph
    link_budget = training.link_budget
    n = training.n_nodes

    # Sample sources and not links, since one walk scores all the links of its source.
    is_sampled = rng.random(n) * held_out.nnz < _EM_LINKS_PER_SPLIT
    is_sampled &= np.diff(held_out.indptr) > 0
    links = held_out.tocoo()
    sources = links.row[is_sampled[links.row]]
    targets = links.col[is_sampled[links.row]]

    link_scores = np.zeros((sources.size, N_PREDICTORS))
    source_totals = np.zeros((sources.size, N_PREDICTORS))
    if sources.size == 0:
        return link_scores, source_totals

    # The in-degree predictor's scores are at hand. Only its totals need a call, for which one
    # candidate for each source is enough.
    one_target = np.where(is_sampled, 1, 0)
    _, totals = best_targets(graph, _single_predictor(DEGREE_PREDICTOR), one_target, link_budget)
    link_scores[:, DEGREE_PREDICTOR] = (graph.degree_share * graph.target_factor)[targets]
    source_totals[:, DEGREE_PREDICTOR] = totals[sources]

    # A walk keeps as many targets as it can reach, so that a low score is not taken for 0.
    all_reached = np.where(is_sampled, np.minimum(link_budget, n), 0)
    for predictor in range(FIRST_WALK_PREDICTOR, N_PREDICTORS):
        scores, totals = best_targets(graph, _single_predictor(predictor), all_reached, link_budget)
        link_scores[:, predictor] = scores[sources, targets]
        source_totals[:, predictor] = totals[sources]
    return link_scores, source_totals


def _calibration_examples(
    graph: ObservedGraph, splits: list[HoldOut], mixture_weights: Floats
) -> tuple[Floats, Floats, Bools]:
    """A sample of m candidates of the splits' training graphs, as data for the calibration.

    Returns
    -------
    log_rates : array of shape (m,)
    label_frequency : array of shape (m,)
        λ: the probability that the candidate was held out, if it is a link.
    is_held_out : array of shape (m,)
    """
    expected_held_out = HELD_OUT_SHARE * np.diff(graph.eligible.indptr)
    node_frequency = expected_held_out * reciprocal(expected_held_out + graph.lost_out_degree)

    # The empty arrays stand in if no split has a candidate.
    log_rates = [np.zeros(0)]
    label_frequency = [np.zeros(0)]
    is_held_out = [np.zeros(0, dtype=bool)]
    for training, held_out in splits:
        rates = _subsample_sources(training).candidate_rates(mixture_weights)
        if rates.nnz == 0:
            continue
        stride = 1 + rates.nnz // _CALIBRATION_CANDIDATES_PER_SPLIT
        sources = rates.row[::stride]
        targets = rates.col[::stride]

        log_rates.append(np.log(rates.data[::stride]))
        if graph.is_undirected:
            label_frequency.append(np.sqrt(node_frequency[sources] * node_frequency[targets]))
        else:
            label_frequency.append(node_frequency[sources])
        is_held_out.append(held_out[sources, targets] > 0)
    return np.concatenate(log_rates), np.concatenate(label_frequency), np.concatenate(is_held_out)


def _subsample_sources(graph: ObservedGraph) -> ObservedGraph:
    """The graph with only as many sources of lost links as the calibration needs.

    With incoming errors all sources must stay, since their rates are then scaled together.
    """
    if graph.lost_in_degree is not None:
        return graph
    stride = 1 + graph.max_candidates.sum() // _CALIBRATION_CANDIDATES_PER_SPLIT
    lost_out_degree = np.zeros(graph.n_nodes)
    lost_out_degree[::stride] = graph.lost_out_degree[::stride]
    return replace(graph, lost_out_degree=lost_out_degree)


def _fit_calibration(
    log_rates: Floats, label_frequency: Floats, is_held_out: Bools
) -> tuple[float, float]:
    """The intercept and slope of highest posterior density, given three arrays of shape (m,).

    The model is ``is_held_out ~ Bernoulli(λ p)``, with ``p = expit(intercept + slope · log_rate)``.
    It is fitted by Fisher scoring, which is Newton's method with the expected Hessian.
    """
    design = np.c_[np.ones(log_rates.size), log_rates]  # (m, 2)
    prior_mean = np.array(_PRIOR_MEAN)
    coefficients = prior_mean.copy()
    for _ in range(_FISHER_SCORING_ITERATIONS):
        p_link = expit(design @ coefficients)
        p_held_out = label_frequency * p_link

        # The derivative of p_held_out by the log odds, and its ratio to the Bernoulli variance.
        # The ratio would be 1 in plain logistic regression, where λ = 1.
        derivative = p_held_out * (1 - p_link)
        ratio = (1 - p_link) / (1 - p_held_out + 1e-12)

        # The gradient of the log posterior, and its Fisher information.
        residuals = is_held_out - p_held_out
        gradient = (residuals * ratio) @ design - _PRIOR_PRECISION * (coefficients - prior_mean)
        information = (design.T * (derivative * ratio)) @ design + _PRIOR_PRECISION * np.eye(2)

        # A step is shortened to change no coefficient by more than ½, so as not to overshoot.
        step = np.linalg.solve(information, gradient)
        coefficients += step / max(1.0, 2 * np.abs(step).max())

    intercept, slope = coefficients
    return intercept, max(slope, _MIN_SLOPE)
