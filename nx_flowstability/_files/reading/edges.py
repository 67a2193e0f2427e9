"""What every format is read into."""

from dataclasses import dataclass, field
from typing import Any

import numpy as np
from numpy.typing import ArrayLike
from scipy import sparse

from .problems import BadFile, shown


@dataclass(frozen=True)
class Edges:
    """Named nodes, their summed weights and their attributes."""

    names: list[str]
    adjacency: sparse.csr_array
    rows: int  # edges as the file lists them, repeats included
    attributes: dict[str, dict[str, Any]] = field(default_factory=dict)
    weight: str | None = None  # the attribute that a graph format's weights came from


def add_up(
    names: list[str], sources: ArrayLike, targets: ArrayLike, weights: ArrayLike
) -> sparse.csr_array:
    """The adjacency matrix, in which repeated edges add up."""
    ends = np.asarray(sources, dtype=np.int32), np.asarray(targets, dtype=np.int32)
    shape = len(names), len(names)
    matrix = sparse.csr_array((np.asarray(weights, dtype=float), ends), shape=shape)
    if matrix.nnz and matrix.data.max() == np.inf:
        target = names[matrix.indices[matrix.data.argmax()]]
        raise BadFile(f"repeated edges into {shown(target)} add up to an infinite weight")
    return matrix
