"""``flowstability communities``: from a file to its best partition."""

import re
from argparse import Namespace
from dataclasses import replace

from .._api.community_ids import lasting_ids
from .._api.prior_labels import known_labels, previous_labels
from .._communities.detection import find_communities
from .._communities.request import Request
from .._partitions.labels import count_labels
from .._partitions.sets import as_sets
from .inputs import given, read_network
from .label_files import read_labels
from .outputs import Answer, Outputs
from .report import findings

_WHOLE = re.compile(r"0|[1-9][0-9]{0,17}")


def execute(args: Namespace) -> None:
    """Check all that can be checked, read, find, and deliver."""
    request = Request(**given(args, ["n_communities", "min_size", "seed", "n_jobs", "progress"]))
    outputs = Outputs.checked(args, [args.edges, args.errors, args.known, args.previous])
    nodes = (network := read_network(args)).nodes
    known = {} if args.known is None else read_labels(args.known, nodes, args, False)
    earlier = {} if args.previous is None else read_labels(args.previous, nodes, args, True)
    previous = {v: int(x) if _WHOLE.fullmatch(x) else x for v, x in earlier.items()} or None
    request = replace(request, known=known_labels(known, nodes, list))
    found = find_communities(network, replace(request, previous=previous_labels(previous, nodes)))

    id_of = lasting_ids(previous, sets := as_sets(nodes, found.labels))
    names: dict[str, list] = {"community": [id_of[next(iter(members))] for members in sets]}
    if known:
        names["label"] = [next((known[v] for v in members if v in known), "") for members in sets]
    headline, levels = f"{findings(network, found.labels)} (seed {found.seed})", {}
    for i, labels in enumerate(found.partitions(nested=True) if args.levels else (), 1):
        is_answer = count_labels(labels) == len(sets)
        levels[f"level_{i}"] = [id_of[v] for v in nodes] if is_answer else labels.tolist()
        headline += f"\nlevel_{i}: {findings(network, labels)}" + ", as below" * is_answer
    outputs.deliver(Answer(network, found.labels, found.seed, headline, names, levels))
