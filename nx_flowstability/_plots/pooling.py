"""Adding up a network's weights, so that a figure has few enough parts to be read."""

import numpy as np
from scipy import sparse

from .._runtime.arrays import Floats, Ints, sum_by


def weights_between(adjacency: sparse.csr_array, groups: Ints) -> Floats:
    """The weight from each group of nodes to each, as a dense array."""
    count = int(groups.max()) + 1
    pairs = np.repeat(groups * count, np.diff(adjacency.indptr)) + groups[adjacency.indices]
    return sum_by(pairs, adjacency.data, count**2).reshape(count, count)
