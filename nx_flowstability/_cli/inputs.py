"""What the commands take from their flags: options, and the network in a file."""

import sys
from argparse import Namespace
from collections.abc import Iterable
from dataclasses import fields
from typing import Any

import networkx as nx

from .._network.convert import to_network
from .._network.network import Network
from .._reading.read import read_described
from .._reading.read_options import ReadOptions as ReadingOptions
from .._scan.options import KEYWORDS, OPTIONS, Options, checked_times

READING = tuple(field.name for field in fields(ReadingOptions))


def given(args: Namespace, names: Iterable[str]) -> dict[str, Any]:
    """Those whose flags are set, so that the defaults stay the library's."""
    return {name: value for name in names if (value := getattr(args, name, None)) is not None}


def scan_keywords(args: Namespace) -> dict[str, Any]:
    """Checked now, since a slip in a flag should not wait for a large file to be read."""
    Options(**given(args, OPTIONS))
    times = args.times and checked_times([t for some in args.times for t in some])
    return {"times": times, **given(args, KEYWORDS)}


def read_network(args: Namespace) -> Network:
    """The edges and the errors, with a word on how they were read."""
    return read_with_graph(args)[0]


def read_with_graph(args: Namespace) -> tuple[Network, nx.DiGraph]:
    """The same, and the graph, which has the nodes' other attributes."""
    G, description = read_described(args.edges, args.errors, ReadingOptions(**given(args, READING)))
    print(description, file=sys.stderr)
    errors = _attribute(G, "error", args.error), _attribute(G, "in_error", args.in_error)
    return to_network(G, "weight", *errors), G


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
