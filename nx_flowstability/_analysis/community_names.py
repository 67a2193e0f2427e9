"""What to call a community, and which are no finding at all."""

from typing import Any

import numpy as np
from scipy.sparse.csgraph import connected_components

from .._network.network import Network
from .._partitions.labels import MAX_TINY_COMPONENT
from .._runtime.arrays import Bools, Ints
from .._runtime.words import count_phrase
from .roles import without_loops


def tiny_components(network: Network, labels: Ints) -> tuple[Bools, str]:
    """Whether each community is only of tiny components, beside a larger one, and their line."""
    component = connected_components(network.adjacency, directed=False)[1]
    sizes = np.bincount(component)
    is_stray = (
        np.bincount(labels, sizes[component] >= min(MAX_TINY_COMPONENT + 1, sizes.max(initial=0)))
        == 0
    )
    reach = sizes[component[is_stray[labels]]]
    lone, others = int((reach == 1).sum()), component[is_stray[labels]][reach > 1]
    tiny = f"{count_phrase(others.size, 'node')} in {count_phrase(np.unique(others).size, 'tiny component')}"
    parts = [count_phrase(lone, "isolated node")] * (lone > 0) + [tiny] * (others.size > 0)
    return is_stray, f"Not counted: {', and '.join(parts)}." if parts else ""


def best_connected_members(
    network: Network, labels: Ints, communities: Ints, width: int
) -> list[str]:
    """Each one's three members with most weight in and out, or as many as fit in the width."""
    links = without_loops(network.adjacency)
    order = np.argsort(-(links.sum(axis=0) + links.sum(axis=1)).round(12), kind="stable")
    lines = []
    for community in communities:
        names = [shorten(network.nodes[i], width) for i in order[labels[order] == community][:3]]
        lines.append(next(x for k in (3, 2, 1) if len(x := ", ".join(names[:k])) <= width))
    return lines


def shorten(name: Any, width: int) -> str:
    """A name on one line. A long one loses its middle, since paths and URLs differ at the end."""
    text = "".join(letter if letter.isprintable() else " " for letter in str(name))
    return text if len(text) <= width else f"{text[: width // 2]}…{text[-((width - 1) // 2) :]}"
