"""``flowstability temporal``: from a file of events to its communities."""

import sys
from argparse import Namespace
from dataclasses import fields

from .._api.temporal import temporal_flow_stability
from .._reading.events import read_events
from .._reading.options import Options as ReadingOptions
from .._scan.options import Options, checked_times
from .outputs import Outputs
from .temporal_flags import TEMPORAL_OPTIONS


def execute(args: Namespace) -> None:
    """Check all that can be checked, read, scan, and deliver."""
    given = {name: value for name, value in vars(args).items() if value is not None}
    options = {name: given[name] for name in TEMPORAL_OPTIONS if name in given}
    Options(**options)  # a slip in a flag should not wait for a large file to be read
    times = args.times and checked_times([t for some in args.times for t in some])
    outputs = Outputs.checked(args, [args.events, args.errors], args.checkpoint)

    reading = {field.name: given.get(field.name) for field in fields(ReadingOptions)}
    file = read_events(args.events, errors=args.errors, time=args.time, end=args.end, **reading)
    print(file.description, file=sys.stderr)
    passed_on = "duration", "start", "stop", "method", "seed", "n_jobs", "progress", "checkpoint"
    options |= {name: given[name] for name in passed_on if name in given}
    result = temporal_flow_stability(
        file.events, times, error=file.error, directed=file.directed, **options
    )
    outputs.deliver(result, result.best_time)
