"""``flowstability temporal``: from a file of events to its communities."""

import sys
from argparse import Namespace

from .._api.temporal import temporal_flow_stability
from .._reading.events import read_events
from .inputs import READING, given, scan_keywords
from .outputs import Outputs


def execute(args: Namespace) -> None:
    """Check all that can be checked, read, scan, and deliver."""
    keywords = scan_keywords(args) | given(args, ["duration", "start", "stop"])
    outputs = Outputs.checked(args, [args.events, args.errors], args.checkpoint)
    file = read_events(args.events, **given(args, ["errors", "time", "end", *READING]))
    print(file.description, file=sys.stderr)
    outputs.deliver_scan(
        temporal_flow_stability(file.events, error=file.error, directed=file.directed, **keywords)
    )
