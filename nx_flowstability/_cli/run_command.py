"""``flowstability run``: from a file to its communities at every Markov time."""

from argparse import Namespace

from .._result.result import FlowStabilityResult
from .._scan.scan import run_scan
from .._scan.static_source import StaticSource
from .inputs import read_network, scan_keywords
from .outputs import Outputs


def execute(args: Namespace) -> None:
    """Check all that can be checked, read, scan, and deliver."""
    keywords = scan_keywords(args)
    outputs = Outputs.checked(args, [args.edges, args.errors], args.checkpoint)
    outputs.deliver_scan(
        FlowStabilityResult(run_scan(StaticSource(read_network(args)), **keywords))
    )
