"""Losing edges at random, and knowing how much each node lost."""

from dataclasses import dataclass

import numpy as np
from scipy import sparse

from .._runtime.arrays import Floats
from .._runtime.checks import check_choice, checked_share
from .network import Network


@dataclass(frozen=True)
class EdgeRemoval:
    """The arguments of :func:`nx_flowstability.generators.remove_edges`."""

    share: float
    spread: str
    unit: str

    def __post_init__(self) -> None:
        object.__setattr__(self, "share", checked_share("share", self.share))
        check_choice("loss", self.spread, ("uniform", "uneven"))
        check_choice("unit", self.unit, ("edge", "weight"))

    def check(self, network: Network) -> None:
        """Raise a ValueError if the network's weights have no units to lose."""
        weights = network.adjacency.data
        if self.unit == "weight" and ((weights % 1).any() or weights.sum() >= 1e9):
            raise ValueError(
                'unit="weight" needs weights that are whole numbers, with a total below 1e9. '
                'Use unit="edge" to remove whole edges.'
            )

    def applied_to(self, network: Network, rng: np.random.Generator) -> Network:
        """What is left, with the outgoing and incoming weight removed as its errors."""
        self.check(network)
        A = network.adjacency
        lost = self._lost_weights(A, rng)
        kept, removed = (
            sparse.csr_array((data, A.indices, A.indptr), shape=A.shape, copy=True)
            for data in (A.data - lost, lost)
        )
        kept.eliminate_zeros()
        return Network(network.nodes, kept, removed.sum(axis=1), removed.sum(axis=0))

    def _lost_weights(self, A: sparse.csr_array, rng: np.random.Generator) -> Floats:
        share = self.share
        units = A.data.astype(np.int64) if self.unit == "weight" else np.ones(A.nnz, np.int64)
        if self.spread == "uniform" or share in (0, 1):
            lost = rng.multivariate_hypergeometric(units, round(share * int(units.sum())))
        else:
            rates = rng.beta(0.5 * share / (1 - share), 0.5, A.shape[0])
            lost = rng.binomial(units, np.repeat(rates, np.diff(A.indptr)))
        return lost * (A.data if self.unit == "edge" else 1.0)
