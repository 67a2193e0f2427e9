"""``flowstability run``: the communities of a file at every Markov time."""

from argparse import Namespace

from .._result.result import FlowStabilityResult
from .._scan.plan import StaticSource
from .._scan.scan import run_scan
from .inputs import read_network, scan_keywords
from .outputs import check_outputs, output_scan, with_attributes


def execute(args: Namespace) -> None:
    """Check the flags, read a network, scan it, and write and print the result."""
    keywords = scan_keywords(args)
    outputs = check_outputs(args, [args.edges, args.errors], args.checkpoint)
    network, attributes = read_network(args)
    outputs = with_attributes(outputs, network, attributes)
    scan = run_scan(StaticSource(network), **keywords)
    output_scan(outputs, FlowStabilityResult(scan))
