"""``flowstability temporal``: the communities of a file of events."""

import sys
from argparse import Namespace
from collections.abc import Hashable
from typing import Any

from .._api.temporal_scans import temporal_flow_stability
from .._network.timestamps import as_timestamps
from .._reading.events_file import read_events
from .inputs import READING_KEYWORDS, given_flags, scan_keywords
from .node_file import match_node_file
from .outputs import check_outputs, output_scan

_EVENT_READING_KEYWORDS = ("errors", "time", "end", "duration", "day_first", *READING_KEYWORDS)


def execute(args: Namespace) -> None:
    """Check the flags, read the events, scan them, and write and print the result."""
    keywords = scan_keywords(args) | given_flags(args, ["duration", "start", "stop"])
    outputs = check_outputs(args, [args.events, args.errors], args.checkpoint)

    file = read_events(args.events, **given_flags(args, _EVENT_READING_KEYWORDS))
    for name in ("start", "stop"):
        if name in keywords:
            keywords[name] = _parse_timestamp(keywords[name], name, args.day_first)
    print(file.description, file=sys.stderr)

    # The file of --nodes is matched now, so that a fault in it does not cost the scan.
    nodes: list[Hashable] = []
    attributes = {}
    if outputs.node_file is not None:
        nodes, _ = file.events.index_nodes(source="source", target="target")
        attributes = match_node_file(outputs.node_file, nodes)

    result = temporal_flow_stability(
        file.events, error=file.error, directed=file.directed, **keywords
    )

    # The scan has only the nodes with an event between --start and --stop, in an order of its own.
    for title, values in attributes.items():
        value_by_node = dict(zip(nodes, values, strict=True))
        attributes[title] = [value_by_node[node] for node in result._scan.network.nodes]
    output_scan(outputs._replace(node_file=None, added_attributes=attributes), result)


def _parse_timestamp(text: str, name: str, day_first: bool | None) -> Any:
    """Read a flag's number or date as those in the file are. An error message calls it ``name``."""
    return as_timestamps([text], lambda _: name, day_first=day_first)
