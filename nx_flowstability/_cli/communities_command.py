"""``flowstability communities``: the best partition of a file, by multilevel flow stability."""

from argparse import Namespace
from collections.abc import Hashable, Mapping, Sequence
from dataclasses import replace

import numpy as np

from .._api.community_ids import lasting_ids
from .._api.label_marks import LabelColumn, whole_number
from .._api.prior_labels import known_labels, previous_labels
from .._communities.detection import find_communities
from .._communities.level_list import list_partitions
from .._communities.request import Request
from .._partitions.labels import count_labels
from .._partitions.mappings import as_sets
from .._result.community_result import CommunityResult
from .._result.display import describe_partition
from .._runtime.arrays import Ints
from .._runtime.warn import suppress_warnings
from .inputs import given_flags, read_network
from .label_files import read_labels
from .outputs import OutputPartition, check_outputs, output_partition, with_attributes


def execute(args: Namespace) -> None:
    """Read a network, find its communities, and write and print them."""
    # Check the flags before any file is read.
    sizes = given_flags(args, ["n_communities", "min_size", "max_size"])
    keywords = sizes | given_flags(args, ["seed", "n_jobs", "progress"])
    request = Request(**keywords)
    outputs = check_outputs(args, [args.edges, args.errors, args.known, args.previous])

    network, attributes = read_network(args)
    outputs = with_attributes(outputs, network, attributes)
    nodes = network.nodes
    known = None
    if args.known is not None:
        known = read_labels(args.known, nodes, args, is_previous=False)
    previous = _read_previous_ids(args, nodes)

    request = replace(
        request, known=known_labels(known, nodes), previous=previous_labels(previous, nodes)
    )
    found = find_communities(network, request)

    # Give each community an id that carries on from the previous run, and its known label.
    communities = as_sets(nodes, found.labels)
    with suppress_warnings():  # previous_labels has given them
        id_by_node = lasting_ids(previous, communities)
    community_columns: dict[str, list] = {
        "community": [id_by_node[next(iter(members))] for members in communities]
    }
    if known is not None:
        community_columns["label"] = _community_labels(known, request.known, nodes, found.labels)

    # Each nested level gets a line and a column. The selected level has the communities' ids.
    headlines = [f"{describe_partition(network, found.labels)[0]} (seed {found.seed})"]
    level_columns = {}
    levels = list_partitions(found, nested=True) if args.levels else []
    for number, labels in enumerate(levels, start=1):
        title = f"level_{number}"
        line = f"{title}: {describe_partition(network, labels)[0]}"
        is_selected = count_labels(labels) == len(communities)
        if is_selected:
            level_columns[title] = [id_by_node[node] for node in nodes]
            line += ", as below"
        else:
            level_columns[title] = labels.tolist()
        headlines.append(line)

    partition = OutputPartition(
        network,
        found.labels,
        found.seed,
        "\n".join(headlines),
        community_columns,
        level_columns,
        CommunityResult(found),
    )
    output_partition(outputs, partition)


def _read_previous_ids(args: Namespace, nodes: Sequence[Hashable]) -> LabelColumn | None:
    """Return each node's community id in the file of ``--previous``, or None without that flag."""
    if args.previous is None:
        return None
    ids = read_labels(args.previous, nodes, args, is_previous=True)
    for node, text in ids.items():
        number = whole_number(text)
        if number is not None:
            ids[node] = number
    return ids


def _community_labels(
    texts: Mapping[Hashable, str], known: Ints | None, nodes: Sequence[Hashable], labels: Ints
) -> list[str]:
    """Return for each community the text of its known members' label, or "" if it has none.

    ``known`` has shape (n,), with −1 for a node whose text is absent or means "unknown".
    """
    community_labels = [""] * count_labels(labels)
    if known is not None:
        for i in np.flatnonzero(known >= 0).tolist():
            community_labels[labels[i]] = texts[nodes[i]]
    return community_labels
