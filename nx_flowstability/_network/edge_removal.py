"""Random removal of edges, which simulates missing data and records each node's true error.

For a share r, there are two models of loss:

- ``"uniform"`` removes ``round(r·m)`` of the m edges, all equally likely. This is the experiment
  of Pedreschi, Lambiotte and Bovet, "Community detection on directed networks with missing edges"
  (arXiv:2410.19651, 2024), section 3.1.
- ``"uneven"`` is ours. Node i draws a rate ``r_i ~ Beta(b·r / (1 − r), b)``, whose mean is r, and
  loses each of its outgoing edges independently with that probability.

Either may act on single units of integer weights instead of on whole edges.
"""

from dataclasses import dataclass

import numpy as np
from scipy import sparse

from .._runtime.arrays import Floats
from .._runtime.checks import check_choice, checked_share
from .network import Network

# b above. It is a choice: the smaller it is, the more nodes lose nearly all or nearly nothing.
_BETA_SHAPE = 0.5
# NumPy's multivariate_hypergeometric takes only totals below this.
_MAX_TOTAL_UNITS = 1e9


@dataclass(frozen=True)
class EdgeRemoval:
    """The validated arguments of :func:`nx_flowstability.generators.remove_edges`."""

    share: float
    loss: str  # "uniform" or "uneven"
    unit: str  # "edge" or "weight"

    def __post_init__(self) -> None:
        object.__setattr__(self, "share", checked_share("share", self.share))
        check_choice("loss", self.loss, ("uniform", "uneven"))
        check_choice("unit", self.unit, ("edge", "weight"))

    def check_weights(self, network: Network) -> None:
        """Raise a ValueError if units of weight are to be removed and the weights are no counts."""
        if self.unit != "weight":
            return
        weights = network.adjacency.data
        if (weights % 1 != 0).any() or weights.sum() >= _MAX_TOTAL_UNITS:
            raise ValueError(
                'unit="weight" needs weights that are whole numbers, with a total below 1e9. '
                'Use unit="edge" to remove whole edges.'
            )

    def apply(self, network: Network, rng: np.random.Generator) -> Network:
        """Return what is left of a network. Its errors are the weights that each node lost."""
        self.check_weights(network)
        A = network.adjacency
        removed_weights = self._draw_removed_weights(A, rng)

        kept = _with_weights(A, A.data - removed_weights)
        kept.eliminate_zeros()
        removed = _with_weights(A, removed_weights)
        return Network(network.nodes, kept, error=removed.sum(axis=1), in_error=removed.sum(axis=0))

    def _draw_removed_weights(self, A: sparse.csr_array, rng: np.random.Generator) -> Floats:
        """Return the weight that each edge loses, in the order and shape of ``A.data``."""
        # The number of units that each edge has to lose.
        units = A.data.astype(np.int64) if self.unit == "weight" else np.ones(A.nnz, np.int64)

        # At a share of 0 or 1 the Beta distribution is undefined, and the two models agree.
        if self.loss == "uniform" or self.share in (0, 1):
            n_removed = round(self.share * int(units.sum()))
            removed_units = rng.multivariate_hypergeometric(units, n_removed)
        else:
            alpha = _BETA_SHAPE * self.share / (1 - self.share)
            node_rates = rng.beta(alpha, _BETA_SHAPE, A.shape[0])
            out_degrees = np.diff(A.indptr)
            removed_units = rng.binomial(units, np.repeat(node_rates, out_degrees))

        if self.unit == "edge":
            return removed_units * A.data
        return removed_units.astype(np.float64)


def _with_weights(A: sparse.csr_array, weights: Floats) -> sparse.csr_array:
    """Return a copy of ``A`` that has ``weights`` in place of ``A.data``."""
    return sparse.csr_array((weights, A.indices, A.indptr), shape=A.shape, copy=True)
