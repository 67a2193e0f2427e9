"""Names for communities in reports and figures, and which communities those leave out.

A community is named after its strongest members. One that consists only of tiny connected
components says nothing about the network's structure, so it is summed up in a note instead.
"""

from collections.abc import Sequence
from typing import Any

import numpy as np
from scipy.sparse.csgraph import connected_components

from .._network.network import Network
from .._partitions.labels import MAX_TINY_COMPONENT
from .._runtime.arrays import Bools, Ints
from .._runtime.words import count_phrase
from .roles import without_loops

_MAX_NAMED_MEMBERS = 3  # a choice: enough to recognise a community, and few enough for one line
_STRENGTH_DECIMALS = 12  # strengths that differ only by rounding keep the order of the nodes


def tiny_components(network: Network, labels: Ints) -> tuple[Bools, str]:
    """Find the communities that consist only of tiny weakly connected components.

    A component is tiny if it has at most ``MAX_TINY_COMPONENT`` nodes and another one is larger.

    Parameters
    ----------
    network : Network
    labels : array of shape (n,)
        Each node's community, from 0 to k − 1.

    Returns
    -------
    is_tiny : array of shape (k,)
        Whether each community is such a one.
    note : str
        A sentence that counts their nodes, or "" if there are none.
    """
    _, component_of = connected_components(network.adjacency, directed=False)
    sizes = np.bincount(component_of)
    is_large_component = (sizes > MAX_TINY_COMPONENT) | (sizes == sizes.max(initial=0))

    n_communities = labels.max(initial=-1) + 1
    is_tiny = np.ones(n_communities, dtype=bool)
    is_tiny[labels[is_large_component[component_of]]] = False

    # Count the nodes of those communities, with the isolated ones apart.
    components = component_of[is_tiny[labels]]  # one entry for each node
    is_isolated = sizes[components] == 1
    n_isolated = int(np.count_nonzero(is_isolated))
    components = components[~is_isolated]

    phrases = []
    if n_isolated > 0:
        phrases.append(count_phrase(n_isolated, "isolated node"))
    if components.size > 0:
        node_phrase = count_phrase(components.size, "node")
        component_phrase = count_phrase(np.unique(components).size, "tiny component")
        phrases.append(f"{node_phrase} in {component_phrase}")
    note = f"Not counted: {', and '.join(phrases)}." if phrases else ""
    return is_tiny, note


def strongest_members(network: Network, labels: Ints) -> list[list[int]]:
    """Return the positions of each community's strongest few nodes, given ``labels`` (n,).

    A node's strength is its weight in and out, without self-loops.
    """
    weights = without_loops(network.adjacency)
    strengths = (weights.sum(axis=0) + weights.sum(axis=1)).round(_STRENGTH_DECIMALS)
    order = np.lexsort((-strengths, labels))
    sizes = np.bincount(labels)
    starts = np.cumsum(sizes) - sizes
    ends = starts + np.minimum(sizes, _MAX_NAMED_MEMBERS)
    return [order[start:end].tolist() for start, end in zip(starts, ends, strict=True)]


def name_members(members: Sequence[Any], width: int) -> str:
    """Return a line with as many of the first ``members`` as fit in ``width`` characters."""
    names = [shorten(member, width) for member in members]
    while len(", ".join(names)) > width:
        names.pop()
    return ", ".join(names)


def shorten(name: Any, width: int) -> str:
    """Return a name as one line of at most ``width`` characters.

    A long name loses its middle, since paths and URLs differ at their ends.
    """
    text = "".join(letter if letter.isprintable() else " " for letter in str(name))
    if len(text) <= width:
        return text
    head_length = width // 2
    tail_length = (width - 1) // 2
    return f"{text[:head_length]}…{text[-tail_length:]}"
