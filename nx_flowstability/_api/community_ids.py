"""Community tracking: ids that last from one partition of a changing network to the next.

The communities of the two partitions are matched greedily, by the number of nodes they share.
"""

from collections import Counter
from collections.abc import Hashable
from typing import Any

from .label_marks import whole_number
from .prior_labels import check_shares_nodes, labels_by_node


class _Ids(dict[Hashable, Any]):
    """A mapping from node to id that also knows which ids earlier communities have had.

    Users may have pickled it, so the names of the class and of its attribute must stay.
    """

    unused = 0  # neither this mapping nor any that it descends from has an id this high


def lasting_ids(previous: Any, communities: Any) -> dict[Hashable, int]:
    r"""Give each community the id of the earlier one that it descends from.

    Pairs that share most nodes are matched first, and each id is given once. So the larger part
    of a split keeps the id, and a merger takes that of its larger part.

    Parameters
    ----------
    previous : list of set, mapping, Series, DataFrame or None
        The earlier partition, in any form that :func:`flow_stability_communities` takes. Its ids
        are the positions in the list, or else its labels, with 3 for 3.0. With None, all
        communities are new.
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

    Notes
    -----
    The overlap of a present community :math:`C` and an earlier one :math:`D` is
    :math:`|C \cap D|`. The pairs that overlap are taken from the largest overlap down, and a pair
    is matched if neither of the two is matched yet. This greedy matching need not have the largest
    total overlap.

    Matching the communities of successive partitions by their overlap is the usual way to track
    them [1]_. Unlike there, the overlap is a count and not a Jaccard index, it has no threshold,
    and the matching is one to one.

    References
    ----------
    .. [1] D. Greene, D. Doyle and P. Cunningham, "Tracking the evolution of communities in dynamic
       social networks", Proceedings of ASONAM, 176–183, 2010.

    Examples
    --------
    >>> ids = lasting_ids([{"a", "b"}, {"c", "d", "e"}], [{"c", "d"}, {"a", "b"}, {"e", "f"}])
    >>> [ids[node] for node in "abcdef"]
    [0, 0, 1, 1, 2, 2]
    """
    present = labels_by_node(communities, "communities")
    earlier = {} if previous is None else labels_by_node(previous, "previous", list(present))
    if earlier:
        check_shares_nodes(earlier, list(present), "communities")
    earlier = {node: _as_id(label) for node, label in earlier.items()}
    id_of_label = _match_by_overlap(present, earlier)

    # The unmatched communities get new ids, above all that have been used.
    next_id = getattr(previous, "unused", 0)
    for number in map(whole_number, set(earlier.values())):
        if number is not None:
            next_id = max(next_id, number + 1)
    for label in present.values():
        if label not in id_of_label:
            id_of_label[label] = next_id
            next_id += 1

    ids = _Ids({node: id_of_label[label] for node, label in present.items()})
    ids.unused = next_id
    return ids


def _as_id(label: Hashable) -> Hashable:
    """A whole number as an int, since pandas makes floats of ids with gaps. Others stay."""
    number = None if isinstance(label, str | int) else whole_number(label)
    return label if number is None else number


def _match_by_overlap(
    present: dict[Hashable, Hashable], earlier: dict[Hashable, Hashable]
) -> dict[Hashable, Hashable]:
    """Match two mappings from node to label, and return the earlier label of each matched one."""
    overlap = Counter((label, earlier[node]) for node, label in present.items() if node in earlier)
    position = {label: index for index, label in enumerate(dict.fromkeys(present.values()))}

    def priority(pair: tuple[Hashable, Hashable]) -> tuple[int, int, str]:
        # Ties go by the order of the communities, and not by that of the nodes within a set.
        label, earlier_label = pair
        return -overlap[pair], position[label], repr(earlier_label)

    matches: dict[Hashable, Hashable] = {}
    matched_earlier = set()
    for label, earlier_label in sorted(overlap, key=priority):
        if label not in matches and earlier_label not in matched_earlier:
            matches[label] = earlier_label
            matched_earlier.add(earlier_label)
    return matches
