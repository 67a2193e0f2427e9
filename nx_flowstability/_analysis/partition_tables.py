"""Tables of a partition: by node, by community, and of the communities that each node touches.

A node's *share* in a community is the part of its weight, in and out, that is with that
community's nodes. The shares are held as a sparse matrix, so nothing here is nodes × communities.
"""

from collections import Counter
from collections.abc import Hashable, Mapping, Sequence
from typing import Any, NamedTuple

import numpy as np
import pandas as pd
from scipy import sparse

from .._network.network import Network
from .._partitions.labels import indicator_matrix
from .._runtime.arrays import Floats, Ints, sum_by
from .._runtime.warn import warn
from .community_names import strongest_members
from .roles import roles, scaled_to_unit_maximum

OWN_PREFIX = "flowstability_"  # for a column of ours whose name the user's attributes have taken
_SHARE_TOLERANCE = 1e-12  # a share that is exactly the threshold must not miss it by rounding

# From an attribute's name to each node's value, which is None where it has none.
Attributes = Mapping[Hashable, Sequence[Any]]


class NamedPartition(NamedTuple):
    """A network with its communities, under the names that the user knows them by."""

    network: Network
    labels: Ints  # (n,) from 0 without gaps
    names: Sequence[Hashable]  # of each label


class _OtherShares(NamedTuple):
    """An entry for each node and each community, not its own, that it has edges with."""

    node: Ints
    community: Ints
    share: Floats


def node_columns(partition: NamedPartition, confidence: Floats | None) -> dict[str, Any]:
    """Our own columns of the node table, each of length n."""
    network, labels, names = partition
    n = labels.size
    own_share, others = _community_shares(network.adjacency, labels)
    has_edges = ~np.isnan(own_share)

    # The runner-up has the largest other share, and on a tie the lowest label.
    runner_up_share = np.zeros(n)
    np.maximum.at(runner_up_share, others.node, others.share)
    is_runner_up = others.share == runner_up_share[others.node]
    runner_up = np.full(n, len(names))
    np.minimum.at(runner_up, others.node[is_runner_up], others.community[is_runner_up])

    columns = {
        "community": as_column(names).take(labels),
        "role": roles(network.adjacency, labels)["role"].array.take(labels),
        "share": own_share,
        "runner_up": as_column([*names, None]).take(runner_up),
        "runner_up_share": np.where(has_edges, runner_up_share, np.nan),
        "out_strength": network.adjacency.sum(axis=1),
        "in_strength": network.adjacency.sum(axis=0),
    }
    if confidence is not None:
        columns["confidence"] = confidence
    return columns


def beside_attributes(ours: Mapping[str, Any], attributes: Attributes) -> dict[Hashable, Any]:
    """Our columns and then the user's. Where two have one name, ours gets a prefix."""
    columns: dict[Hashable, Any] = {}
    renamed = []
    for name, values in ours.items():
        title = name
        while title in attributes:
            title = OWN_PREFIX + title
        if title != name:
            renamed.append(f"{name!r} as {title!r}")
        columns[title] = values
    if renamed:
        warn(f"Node attributes have taken our columns' names, so see {', '.join(renamed)}.")
    return columns | {name: as_column(values) for name, values in attributes.items()}


def community_frame(partition: NamedPartition) -> pd.DataFrame:
    """A row for each label: the columns of ``roles``, ``conductance`` and ``top_nodes``."""
    network, labels, _ = partition
    table = roles(network.adjacency, labels, with_conductance=True)
    members = strongest_members(network, labels)
    table["top_nodes"] = [[network.nodes[i] for i in strongest] for strongest in members]
    return table


def commonest_values(labels: Ints, values: Sequence[Any]) -> tuple[Any, Floats]:
    """Each community's commonest value, and the share of its nodes that have that value.

    A value of None is missing. On a tie the first to appear is taken.
    """
    sizes = np.bincount(labels)
    keys = [value if isinstance(value, str | int | float) else repr(value) for value in values]
    value_of_key = dict(zip(keys, values, strict=True))
    commonest: list[Any] = [None] * sizes.size
    counts = np.zeros(sizes.size)
    for (label, key), count in Counter(zip(labels.tolist(), keys, strict=True)).items():
        if value_of_key[key] is not None and count > counts[label]:
            commonest[label] = value_of_key[key]
            counts[label] = count
    return as_column(commonest), np.where(counts > 0, counts / sizes, np.nan)


def membership_frame(partition: NamedPartition, min_share: float) -> pd.DataFrame:
    """A row for each node's own community, and then for each other with ``min_share`` or more."""
    network, labels, names = partition
    n = labels.size
    own_share, others = _community_shares(network.adjacency, labels)
    listed = np.flatnonzero(others.share >= min_share - _SHARE_TOLERANCE)
    by_falling_share = np.lexsort((others.community[listed], -others.share[listed]))
    listed = listed[by_falling_share]

    # The own rows come first, so that a stable sort by node keeps them first.
    nodes = np.concatenate([np.arange(n), others.node[listed]])
    communities = np.concatenate([labels, others.community[listed]])
    shares = np.concatenate([own_share, others.share[listed]])
    order = np.argsort(nodes, kind="stable")
    columns = {
        "node": as_column(network.nodes).take(nodes[order]),
        "community": as_column(names).take(communities[order]),
        "share": shares[order],
    }
    return pd.DataFrame(columns)


def as_column(values: Sequence[Any]) -> pd.Index:
    """Values that stay as they are, with None for a missing one.

    pandas alone would bring numbers of several types to one, and make floats of whole numbers
    beside a missing value.
    """
    types = set(map(type, values))
    present_types = types - {type(None)}
    if present_types == {int} and len(types) == 2:
        numbers = [value for value in values if value is not None]
        if min(numbers) >= -(2**63) and max(numbers) < 2**63:
            return pd.Index(pd.array(values, dtype="Int64"))
    is_plain = len(types) == 1 and all(np.issubdtype(kind, np.number) for kind in types)
    if is_plain or types in ({bool}, {str}) or present_types == {float}:
        return pd.Index(list(values), dtype=float if present_types == {float} else None)
    return pd.Index(np.fromiter(values, object, len(values)), dtype=object, tupleize_cols=False)


def _community_shares(adjacency: sparse.csr_array, labels: Ints) -> tuple[Floats, _OtherShares]:
    """Each node's share in its own community, which is NaN if it has no edges, and in others."""
    n = labels.size
    A = scaled_to_unit_maximum(adjacency)
    membership = indicator_matrix(labels)  # (k, n)
    weights = A @ membership.T.tocsr() + (membership @ A).T.tocsr()

    # List the entries of that (n, k) matrix.
    n_entries = np.diff(weights.indptr)
    node = np.repeat(np.arange(n), n_entries)
    community = weights.indices.astype(int)
    share = weights.data / weights.sum(axis=1)[node]

    is_own = community == labels[node]
    own_share = sum_by(node[is_own], share[is_own], n)
    own_share[n_entries == 0] = np.nan
    return own_share, _OtherShares(node[~is_own], community[~is_own], share[~is_own])
