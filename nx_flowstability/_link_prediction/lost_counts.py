"""How many links an error stands for, and how much of it went along links that were seen."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np
from scipy import sparse

from .._network.network import Network
from .._runtime.arrays import Floats, Ints, reciprocal, sum_by
from .._runtime.warn import warn

_DWARFING = 3.0  # errors of so many times the weight seen
_UNEVEN = 0.1  # the deviation in the nodes' rates of loss from which they show what is lost


class Lost(NamedTuple):
    """Each node's lost weight that went to new targets, and the number of links that it made."""

    weight: Floats
    links: Floats


def lost_links(A: sparse.csr_array, error: Floats, are_thinned: bool = False) -> Lost:
    """Two guesses check each other: by the node's own links, and by those of nodes as strong.

    If single messages were lost, Good and Turing's share of them is new. A node's links then grow
    as a power of its messages, whose exponent is the share of its links that were seen once.
    """
    degree, strength = np.diff(A.indptr), A.sum(axis=1)
    room, kept = A.shape[0] - 1 - degree, strength * reciprocal(strength + error)
    if not A.nnz:
        return Lost(error, np.minimum(error, room))
    degree_at = _degree_by_strength(degree[degree > 0], strength[degree > 0], kept[degree > 0])
    if are_thinned:
        once = (A == 1).sum(axis=1)
        power = (once + (once.sum() + 1) / (A.nnz + 1)) / (degree + 1)
        own = (degree + 1) * np.expm1(power * np.log1p(error / (strength + 1)))
        most = np.minimum(degree_at(strength + error) * (1 - kept), room) * (error > 0)
        links = np.where(degree > 0, np.minimum(own, most), most)
        return Lost(error * (once + 1) / (strength + 1), links)
    links = np.sqrt(error * (degree + 1) / (strength + A.data.mean()) * degree_at(error))
    return Lost(error, np.clip(links, np.minimum(error / A.data.min(), 1), room))


def _degree_by_strength(degree: Ints, strength: Floats, kept: Floats) -> Callable[[Floats], Floats]:
    """A power law, fitted mostly to the nodes that lost little, with a prior at proportion."""
    logs, trust = np.log([strength, degree]), kept**4 + 1e-12
    centre = logs @ trust / trust.sum()
    x, y = logs - centre[:, None]
    power = np.clip((trust @ (x * y) + 1) / (trust @ x**2 + 1), 0, 1)
    return lambda weight: np.exp(centre[1] - power * centre[0]) * weight**power


def count_unit(weights: Floats) -> float | None:
    """What one message weighs, if the weights are counts and not all equal."""
    if weights.size and weights.max() / 1e9 < weights.min() < weights.max():
        for unit in (weights.min(), 1.0):
            counts = weights / unit
            if counts.min() >= 1 and np.allclose(counts, np.rint(counts), 1e-12):
                return float(unit)
    return None


def are_thinned(counts: sparse.csr_array, error: Floats, rng: np.random.Generator) -> bool:
    """Whether messages were lost one by one, and not as whole links.

    If so, the nodes that lost more have lighter links left. Whole links count as lost only if
    that trend is under half of what thinning the counts at the same rates brings about.
    """
    strength, edges = counts.sum(axis=1), counts.tocoo()
    kept = strength * reciprocal(strength + error)

    def trend(rates: Floats, weights: Floats) -> float:
        rows, columns = edges.row[weights > 0], edges.col[weights > 0]
        logs = np.log(weights[weights > 0])
        logs -= sum_by(columns, logs)[columns] / np.bincount(columns)[columns]
        return float((rates[rows] * logs).sum() / max(logs.size, 1))

    if kept[edges.row].std() < _UNEVEN:
        return True
    others = rng.choice(kept[strength > 0], kept.size)
    thinned = rng.binomial(edges.data.astype(np.int64), others[edges.row]) * 1.0
    return trend(kept, edges.data) >= trend(others, thinned) / 2


def warn_if_errors_exceed_weights(network: Network) -> None:
    """Counts that a profile or a catalogue declares are mostly of links that leave the data."""
    network = network.without_unit()
    seen = network.adjacency.sum()
    lost = max(network.error.sum(), 0 if network.in_error is None else network.in_error.sum())
    if lost > _DWARFING * seen > 0:
        warn(
            f"The errors add up to {lost / seen:.3g} times the weight seen. They should count "
            "the lost links among these nodes, in the unit of the weights, and not links that "
            "leave the crawl, as a profile's declared count does. If they do, leave them out."
        )
