"""``flowstability communities``: the best partition of a file, by multilevel flow stability."""

import re
from argparse import Namespace
from collections.abc import Hashable, Mapping, Sequence
from dataclasses import replace

from .._api.community_ids import lasting_ids
from .._api.prior_labels import known_labels, previous_labels
from .._communities.detection import find_communities
from .._communities.level_list import list_partitions
from .._communities.request import Request
from .._partitions.labels import count_labels
from .._partitions.mappings import as_sets
from .._result.community_result import CommunityResult
from .._result.display import describe_partition
from .inputs import given_flags, read_network
from .label_files import read_labels
from .outputs import OutputPartition, check_outputs, output_partition, with_attributes

# A number that is written back unchanged: it has no leading zeros, and fits into 64 bits.
_INTEGER_ID = re.compile(r"0|[1-9][0-9]{0,17}")


def execute(args: Namespace) -> None:
    """Read a network, find its communities, and write and print them."""
    # Check the flags before any file is read.
    keywords = given_flags(args, ["n_communities", "min_size", "seed", "n_jobs", "progress"])
    request = Request(**keywords)
    outputs = check_outputs(args, [args.edges, args.errors, args.known, args.previous])

    network, attributes = read_network(args)
    outputs = with_attributes(outputs, network, attributes)
    nodes = network.nodes
    known = {}
    if args.known is not None:
        known = read_labels(args.known, nodes, args, is_previous=False)
    previous = _read_previous_ids(args, nodes)

    request = replace(
        request, known=known_labels(known, nodes), previous=previous_labels(previous, nodes)
    )
    found = find_communities(network, request)

    # Give each community an id that carries on from the previous run, and its known label.
    communities = as_sets(nodes, found.labels)
    id_by_node = lasting_ids(previous, communities)
    community_columns: dict[str, list] = {
        "community": [id_by_node[next(iter(members))] for members in communities]
    }
    if known:
        community_columns["label"] = [_known_label(members, known) for members in communities]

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


def _read_previous_ids(
    args: Namespace, nodes: Sequence[Hashable]
) -> dict[Hashable, int | str] | None:
    """Return each node's community id in the file of ``--previous``, or None without that flag."""
    if args.previous is None:
        return None
    texts = read_labels(args.previous, nodes, args, is_previous=True)
    return {
        node: int(text) if _INTEGER_ID.fullmatch(text) else text for node, text in texts.items()
    }


def _known_label(members: set[Hashable], known: Mapping[Hashable, str]) -> str:
    """Return the label that a community's labelled members share, or "" if it has none."""
    return next((known[node] for node in members if node in known), "")
