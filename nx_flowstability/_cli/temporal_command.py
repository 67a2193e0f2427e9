"""``flowstability temporal``: the communities of a file of events."""

import sys
from argparse import Namespace
from typing import Any

from .._api.temporal_scans import temporal_flow_stability
from .._network.timestamps import as_timestamps
from .._reading.events_file import read_events
from .inputs import READING_KEYWORDS, given_flags, scan_keywords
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

    result = temporal_flow_stability(
        file.events, error=file.error, directed=file.directed, **keywords
    )
    output_scan(outputs, result)


def _parse_timestamp(text: str, name: str, day_first: bool | None) -> Any:
    """Read a flag's number or date as those in the file are. An error message calls it ``name``."""
    return as_timestamps([text], lambda _: name, day_first=day_first)
