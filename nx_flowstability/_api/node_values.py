"""Checks of the ``confidence`` and ``pos`` arguments of a network plot, which map from nodes."""

from collections.abc import Hashable, Sequence
from typing import Any

import numpy as np

from .._runtime.arrays import Floats
from .._runtime.checks import checked_share


def checked_confidence(confidence: Any, nodes: Sequence[Hashable]) -> Floats:
    """The user's ``confidence`` as an array of shape (n,), with values from 0 to 1."""
    values = _values_in_node_order(confidence, "confidence", nodes)
    checked = [
        checked_share(f"The confidence of node {node!r}", value)
        for node, value in zip(nodes, values, strict=True)
    ]
    return np.array(checked)


def checked_positions(pos: Any, nodes: Sequence[Hashable]) -> Floats:
    """The user's ``pos`` as an array of shape (n, 2), with a finite x and y for each node."""
    positions = np.empty((len(nodes), 2))
    for i, position in enumerate(_values_in_node_order(pos, "pos", nodes)):
        try:
            positions[i, 0], positions[i, 1] = position
        except (TypeError, ValueError):
            positions[i] = np.nan
        if not np.isfinite(positions[i]).all():
            raise ValueError(
                f"The pos of node {nodes[i]!r} must be two finite numbers, not {position!r}."
            )
    return positions


def _values_in_node_order(mapping: Any, argument: str, nodes: Sequence[Hashable]) -> list[Any]:
    """The value of each node in a ``mapping``, which error messages call ``argument``.

    Other keys are ignored, so that one layout serves a graph and its subgraphs.
    """
    if not hasattr(mapping, "items"):
        raise TypeError(f"{argument} must be a mapping from nodes, not {type(mapping).__name__}.")
    values = dict(mapping.items())
    for node in nodes:
        if node not in values:
            raise ValueError(f"{argument} has no value for node {node!r}.")
    return [values[node] for node in nodes]
