"""``flowstability temporal``: from a file of events to its communities."""

import sys
from argparse import Namespace

from .._api.temporal_scans import temporal_flow_stability
from .._network.timestamps import as_timestamps
from .._reading.events_file import read_events
from .inputs import READING, given, scan_keywords
from .outputs import Outputs


def execute(args: Namespace) -> None:
    """Check all that can be checked, read, scan, and deliver."""
    keywords = scan_keywords(args) | given(args, ["duration", "start", "stop"])
    outputs = Outputs.checked(args, [args.events, args.errors], args.checkpoint)
    choices = given(args, ["errors", "time", "end", "duration", "day_first", *READING])
    file = read_events(args.events, **choices)
    for limit in ("start", "stop"):
        if limit in keywords:
            keywords[limit] = as_timestamps(
                [keywords[limit]], limit.format, day_first=args.day_first
            )
    print(file.description, file=sys.stderr)
    outputs.deliver_scan(
        temporal_flow_stability(file.events, error=file.error, directed=file.directed, **keywords)
    )
