"""The confidence and the places that a picture of a network is given."""

from collections.abc import Hashable, Sequence
from typing import Any

import numpy as np

from .._runtime.arrays import Floats
from .._runtime.checks import checked_share


def given_confidence(confidence: Any, nodes: Sequence[Hashable]) -> Floats:
    """A number from 0 to 1 for each node."""
    values = zip(nodes, _of_each(confidence, "confidence", nodes), strict=True)
    return np.array([checked_share(f"The confidence of node {v!r}", x) for v, x in values])


def given_places(pos: Any, nodes: Sequence[Hashable]) -> Floats:
    """A row of x and y for each node."""
    places = np.empty((len(nodes), 2))
    for i, place in enumerate(_of_each(pos, "pos", nodes)):
        try:
            places[i, 0], places[i, 1] = place
        except (TypeError, ValueError):
            places[i] = np.nan
        if not np.isfinite(places[i]).all():
            raise ValueError(
                f"The pos of node {nodes[i]!r} must be two finite numbers, not {place!r}."
            )
    return places


def _of_each(given: Any, name: str, nodes: Sequence[Hashable]) -> list[Any]:
    """Further keys do no harm, so that one layout serves a graph and its parts."""
    if not hasattr(given, "items"):
        raise TypeError(f"{name} must be a mapping from nodes, not {type(given).__name__}.")
    values = dict(given.items())
    for node in nodes:
        if node not in values:
            raise ValueError(f"{name} has no value for node {node!r}.")
    return [values[node] for node in nodes]
