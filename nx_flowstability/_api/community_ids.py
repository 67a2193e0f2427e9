"""Ids that last from one partition of a changing network to the next."""

from collections import Counter
from collections.abc import Hashable
from itertools import count
from typing import Any

import numpy as np

from .prior_labels import check_shared, labels_by_node


class _Ids(dict[Hashable, Any]):
    """A membership that remembers the ids of communities that have ended."""

    unused = 0  # the first id that it, and those that it descends from, never had


def lasting_ids(previous: Any, communities: Any) -> dict[Hashable, int]:
    """Give each community the id of the earlier one that it descends from.

    Pairs that share most nodes are matched first, and each id is given once. So the larger part
    of a split keeps the id, and a merger takes that of its larger part.

    Parameters
    ----------
    previous : list of set, mapping or None
        The earlier partition. Its ids are the positions in the list, or the values of the
        mapping. With None, all communities are new.
    communities : list of set or mapping
        The present partition. Nodes may have come and gone.

    Returns
    -------
    dict
        From each node to its community's id. It can be the next call's `previous`, here and in
        :func:`flow_stability_communities`. A new community gets an id that no earlier call in
        that chain has used. After a copy or a file, that is one above the highest in `previous`.

    Raises
    ------
    ValueError
        If the two share no node.

    Examples
    --------
    >>> ids = lasting_ids([{"a", "b"}, {"c", "d", "e"}], [{"c", "d"}, {"a", "b"}, {"e", "f"}])
    >>> [ids[node] for node in "abcdef"]
    [0, 0, 1, 1, 2, 2]
    """
    now = labels_by_node(communities, "communities")
    before = {} if previous is None else labels_by_node(previous, "previous")
    if before:
        check_shared(before, list(now), "communities")
    used = [int(label) + 1 for label in before.values() if isinstance(label, int | np.integer)]
    fresh = count(max([*used, getattr(previous, "unused", 0)]))
    shared = Counter((label, before[node]) for node, label in now.items() if node in before)
    rank = {label: place for place, label in enumerate(dict.fromkeys(now.values()))}
    heirs: dict[Hashable, Hashable] = {}
    taken = set()
    # Ties go by the order of the communities, and not by that of the nodes within a set.
    for label, earlier in sorted(shared, key=lambda x: (-shared[x], rank[x[0]], repr(x[1]))):
        if label not in heirs and earlier not in taken:
            heirs[label] = earlier
            taken.add(earlier)
    heirs |= {label: next(fresh) for label in rank if label not in heirs}
    ids = _Ids({node: heirs[label] for node, label in now.items()})
    ids.unused = next(fresh)
    return ids
