"""How many links each node has lost, estimated from its error, which is a weight.

Take a node with observed degree d, observed strength s and error ε. Let D(x) be the typical degree
of a node of strength x, a power law that is fitted to the network. There are two models of loss.

*Whole links were lost.* All of ε then went to new targets. Their number is the geometric mean of
two estimates: ε over the mean weight of the node's own links, and D(ε).

*The weights were thinned.* They count messages, and messages were lost one by one, so most lost
ones went to observed targets. The share that went to new targets is the Good–Turing estimate [1],
here with 1 added above and below:

    (f₁ + 1) / (s + 1),   where f₁ is the number of the node's links of weight 1.

The degree is taken to grow as a power of the number of messages. The exponent that agrees with the
Good–Turing estimate is β = f₁ / d, so the number of lost links is about d · ((1 + ε / s)^β − 1).

All but the Good–Turing estimate is ours, including the test that chooses between the two models.

References
----------
.. [1] I. J. Good, "The population frequencies of species and the estimation of population
   parameters", Biometrika 40, 237–264, 1953.
"""

from collections.abc import Callable
from fractions import Fraction
from typing import NamedTuple

import numpy as np
from scipy import sparse

from .._network.network import Network
from .._runtime.arrays import Floats, Ints, reciprocal, sum_by
from .._runtime.warn import warn

# Errors of over so many times the observed weight get a warning. They would mean that over three
# quarters of the network were lost, and a misunderstanding is then the likelier cause.
_MAX_PLAUSIBLE_ERROR_RATIO = 3.0

# The test for thinning compares nodes that lost more with nodes that lost less. It has too little
# to go on if the standard deviation of their observed shares is below this.
_MIN_OBSERVED_SHARE_STD = 0.1

# Weights that span a wider range are not taken for counts: multiples of a tiny weight would pass
# for whole numbers by rounding alone. For the same reason, the lightest link's count has a limit.
_MAX_MESSAGE_COUNT = 1e9
_MAX_LIGHTEST_COUNT = 1000


class LossEstimate(NamedTuple):
    """What each of n nodes has lost to new targets, that is, to nodes it has no link to."""

    weight: Floats  # (n,): the part of its error that went to them
    n_links: Floats  # (n,): their expected number


def estimate_losses(
    observed: sparse.csr_array, error: Floats, is_thinned: bool = False
) -> LossEstimate:
    """Estimate what each node has lost to new targets, by the formulas at the top of this module.

    Parameters
    ----------
    observed : csr_array of shape (n, n)
        The weights of the observed links, without self-loops. For incoming links, its transpose.
    error : array of shape (n,)
        The weight that each row has lost.
    is_thinned : bool
        Whether single messages were lost and not whole links. One message must then weigh 1.
    """
    degree = np.diff(observed.indptr)
    max_new_links = observed.shape[0] - 1 - degree
    if observed.nnz == 0:
        return LossEstimate(error, np.minimum(error, max_new_links))

    strength = observed.sum(axis=1)
    observed_share = _observed_share(strength, error)
    has_links = degree > 0
    typical_degree = _fit_degree_power_law(
        degree[has_links], strength[has_links], observed_share[has_links]
    )

    if not is_thinned:
        # A node's mean weight counts one more link, of the network's mean weight, so that a node
        # without links has one too.
        by_own_weights = error * (degree + 1) / (strength + observed.data.mean())
        n_links = np.sqrt(by_own_weights * typical_degree(error))

        # An error as heavy as the lightest observed link stands for one link at least.
        min_new_links = np.minimum(error / observed.data.min(), 1)
        return LossEstimate(error, np.clip(n_links, min_new_links, max_new_links))

    n_singletons = (observed == 1).sum(axis=1)  # f₁
    new_weight = error * (n_singletons + 1) / (strength + 1)

    # Extrapolate the node's own degree. Here too it counts one more link, which is a singleton as
    # often as the network's links are.
    singleton_share = (n_singletons.sum() + 1) / (observed.nnz + 1)
    exponent = (n_singletons + singleton_share) / (degree + 1)
    extrapolated = (degree + 1) * np.expm1(exponent * np.log1p(error / (strength + 1)))

    # A node loses no larger a share of its links than of its messages. That bound is also the
    # estimate for a node that has no link to extrapolate from.
    upper_bound = typical_degree(strength + error) * (1 - observed_share)
    upper_bound = np.where(error > 0, np.minimum(upper_bound, max_new_links), 0.0)
    n_links = np.where(has_links, np.minimum(extrapolated, upper_bound), upper_bound)
    return LossEstimate(new_weight, n_links)


def _observed_share(strength: Floats, error: Floats) -> Floats:
    """s / (s + ε) for each node, and 0 for one that has neither."""
    return strength * reciprocal(strength + error)


def _fit_degree_power_law(
    degree: Ints, strength: Floats, observed_share: Floats
) -> Callable[[Floats], Floats]:
    """Fit ``degree ≈ factor · strength^exponent``, and return it as a function of the strength.

    The arguments have an entry for each node that has links. The fit is by weighted least squares
    on the logarithms, and goes mostly by the nodes that lost little.
    """
    logs = np.log([strength, degree])
    fit_weights = observed_share**4 + 1e-12
    means = logs @ fit_weights / fit_weights.sum()
    mean_log_strength, mean_log_degree = means
    centred_strength, centred_degree = logs - means[:, None]

    # Adding 1 to both sums is a ridge penalty towards an exponent of 1, as for equal weights.
    sum_of_products = fit_weights @ (centred_strength * centred_degree)
    sum_of_squares = fit_weights @ centred_strength**2
    exponent = np.clip((sum_of_products + 1) / (sum_of_squares + 1), 0, 1)
    factor = np.exp(mean_log_degree - exponent * mean_log_strength)

    def typical_degree(any_strength: Floats) -> Floats:
        return factor * any_strength**exponent

    return typical_degree


def find_message_weight(weights: Floats) -> float | None:
    """The weight of one message, if the links' ``weights`` look like counts of messages.

    They do if they are not all equal, and have a greatest common divisor that is not tiny beside
    them. It is found from their ratios alone, so their unit does not matter.
    """
    if weights.size == 0 or weights.max() / _MAX_MESSAGE_COUNT >= weights.min():
        return None
    ratios = weights / weights.min()

    # The lightest link's count is the least common denominator of the ratios.
    lightest_count = 1
    while lightest_count <= min(_MAX_LIGHTEST_COUNT, _MAX_MESSAGE_COUNT / ratios.max()):
        counts = ratios * lightest_count
        is_whole = np.isclose(counts, np.rint(counts), rtol=1e-12)
        if is_whole.all():
            are_all_equal = np.rint(counts.max()) == 1
            return None if are_all_equal else float(weights.min() / lightest_count)
        fraction = Fraction(counts[is_whole.argmin()]).limit_denominator(_MAX_LIGHTEST_COUNT)
        if fraction.denominator == 1:  # no fraction is nearer than a whole number, which is off
            return None
        lightest_count *= fraction.denominator
    return None


def looks_thinned(counts: sparse.csr_array, error: Floats, rng: np.random.Generator) -> bool:
    """Whether messages seem to have been lost one by one, and not as whole links.

    Thinning leaves lighter links at the nodes that lost more, and losing whole links does not.
    So the trend of the weights with the observed share is compared with the trend that a simulated
    thinning brings about. Thinning is assumed unless the real trend is under half of that.

    The nodes may have lost such equal shares that no trend could show. Thinning is then assumed if
    some link has a single message. Otherwise the weights may merely be rounded measurements, and
    the dispersion of the errors decides.

    Parameters
    ----------
    counts : csr_array of shape (n, n)
        The number of messages observed on each link.
    error : array of shape (n,)
        The number of messages that each node has lost.
    rng : numpy.random.Generator
    """
    strength = counts.sum(axis=1)
    links = counts.tocoo()
    observed_share = _observed_share(strength, error)
    if observed_share[links.row].std() < _MIN_OBSERVED_SHARE_STD:
        return counts.data.min() == 1 or _has_binomial_dispersion(counts, error)

    # Thin the counts again, each source by the share of a random node. Those shares are unrelated
    # to the real ones, so any trend with them comes from this thinning alone.
    simulated_share = rng.choice(observed_share[strength > 0], observed_share.size)
    simulated_counts = rng.binomial(links.data.astype(np.int64), simulated_share[links.row])

    real_trend = _weight_trend(links, links.data, observed_share)
    simulated_trend = _weight_trend(links, simulated_counts.astype(np.float64), simulated_share)
    return real_trend >= simulated_trend / 2


def _has_binomial_dispersion(counts: sparse.csr_array, error: Floats) -> bool:
    """Whether the errors vary as little as if each message had been lost on its own.

    If a share p of a node's N messages is lost one by one, its error has the variance N p (1 − p).
    If whole links of weights w are lost, that is Σw² / Σw times as large. The observed factor,
    Pearson's dispersion, is compared with the geometric mean of the two factors.
    """
    n_messages = counts.sum(axis=1) + error
    lost_share = error.sum() / n_messages.sum()
    squared_residuals = np.square(error - lost_share * n_messages).sum()
    binomial_variance = n_messages.sum() * lost_share * (1 - lost_share)
    whole_link_factor = np.square(counts.data).sum() / counts.data.sum()
    return bool(squared_residuals < binomial_variance * np.sqrt(whole_link_factor))


def _weight_trend(links: sparse.coo_array, weights: Floats, observed_share: Floats) -> float:
    """The covariance, over the links, of the log weight and the source's observed share.

    ``weights`` has an entry for each of the ``links``, and those of weight 0 are left out. A link
    is compared only with the others to the same target, since some targets draw heavier links.
    """
    is_present = weights > 0
    sources = links.row[is_present]
    targets = links.col[is_present]
    log_weights = np.log(weights[is_present])
    log_weights -= sum_by(targets, log_weights)[targets] / np.bincount(targets)[targets]
    return float((observed_share[sources] * log_weights).sum() / max(log_weights.size, 1))


def warn_if_errors_exceed_weights(network: Network) -> None:
    """Warn if the errors are so large that they probably count links to nodes outside the data."""
    if not network.has_errors:
        return
    network = network.without_unit()
    observed_weight = network.adjacency.sum()
    lost_weight = network.error.sum()
    if network.in_error is not None:
        lost_weight = max(lost_weight, network.in_error.sum())
    if observed_weight > 0 and lost_weight > _MAX_PLAUSIBLE_ERROR_RATIO * observed_weight:
        ratio = lost_weight / observed_weight
        warn(
            f"The errors add up to {ratio:.3g} times the weight seen. They should count "
            "the lost links among these nodes, in the unit of the weights, and not links that "
            "leave the crawl. A count from an account's profile includes those: if your errors "
            "are such counts, do without them."
        )
