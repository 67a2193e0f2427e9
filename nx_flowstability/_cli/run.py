"""``flowstability run``: from a file to its communities."""

import sys
from argparse import Namespace
from dataclasses import fields
from typing import Any

import networkx as nx

from .._api.scans import delta_flow_stability
from .._reading.options import Options as ReadingOptions
from .._reading.read import read_described
from .._scan.options import Options, checked_times
from .outputs import Outputs


def execute(args: Namespace) -> None:
    """Check all that can be checked, read, scan, and deliver."""
    options = _given(args, Options)
    Options(**options)  # a slip in a flag should not wait for a large file to be read
    times = args.times and checked_times([t for some in args.times for t in some])
    outputs = Outputs.checked(args, [args.edges, args.errors], args.checkpoint)

    G, description = read_described(args.edges, errors=args.errors, **_given(args, ReadingOptions))
    print(description, file=sys.stderr)
    result = delta_flow_stability(
        G,
        times,
        error=_attribute(G, "error", args.error),
        in_error=_attribute(G, "in_error", args.in_error),
        seed=args.seed,
        n_jobs=args.n_jobs,
        progress=args.progress,
        checkpoint=args.checkpoint,
        **options,
    )
    outputs.deliver(result, result.best_time)


def _given(args: Namespace, options: Any) -> dict[str, Any]:
    """The fields of a dataclass that have a flag set, so that the defaults stay the library's."""
    values = {field.name: getattr(args, field.name) for field in fields(options)}
    return {name: value for name, value in values.items() if value is not None}


def _attribute(G: nx.DiGraph, usual: str, chosen: str | bool | None) -> str | None:
    """The node attribute to use: the one chosen, or the usual one if any node has it."""
    if isinstance(chosen, str):
        name = chosen
    elif chosen is None and any(usual in data for data in G.nodes.values()):
        name = usual
    else:
        return None
    count = sum(bool(value) for _, value in G.nodes(data=name))
    print(f"Using {name!r} as the {usual}: above zero on {count:,} of the nodes", file=sys.stderr)
    return name
