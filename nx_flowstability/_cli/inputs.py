"""What the subcommands take from their flags: the library's keywords, and the network in a file."""

import sys
from argparse import Namespace
from collections.abc import Iterable
from dataclasses import fields
from itertools import chain
from typing import Any

import networkx as nx

from .._analysis.partition_tables import Attributes
from .._api.node_values import node_attributes
from .._network.convert import to_network
from .._network.network import Network
from .._reading.read import read_graph_with_summary
from .._reading.read_options import ReadOptions
from .._scan.options import KEYWORDS, OPTIONS, Options, checked_times

READING_KEYWORDS = tuple(field.name for field in fields(ReadOptions))


def given_flags(args: Namespace, names: Iterable[str]) -> dict[str, Any]:
    """Return the values of those flags that are set, so that the defaults stay the library's."""
    values = {name: getattr(args, name, None) for name in names}
    return {name: value for name, value in values.items() if value is not None}


def scan_keywords(args: Namespace) -> dict[str, Any]:
    """Return the keywords of a scan. They are checked now, before a large file is read."""
    Options(**given_flags(args, OPTIONS))  # raises if an option is invalid
    times = None
    if args.times is not None:
        times = checked_times(list(chain.from_iterable(args.times)))
    return {"times": times, **given_flags(args, KEYWORDS)}


def read_network(args: Namespace) -> tuple[Network, Attributes]:
    """Read the network, and those attributes of its nodes that an export will want."""
    network, G = read_network_and_graph(args)
    return network, node_attributes(G, network.nodes) if args.export else {}


def read_network_and_graph(args: Namespace) -> tuple[Network, nx.DiGraph]:
    """Read the edges and the errors, and say on standard error how they were understood."""
    options = ReadOptions(**given_flags(args, READING_KEYWORDS))
    G, description = read_graph_with_summary(args.edges, args.errors, options)
    print(description, file=sys.stderr)
    error = _choose_error_attribute(G, "error", args.error)
    in_error = _choose_error_attribute(G, "in_error", args.in_error)
    return to_network(G, "weight", error, in_error), G


def _choose_error_attribute(G: nx.DiGraph, default: str, flag: str | bool | None) -> str | None:
    """Return the node attribute that holds one kind of error, if any, and say which it is.

    ``flag`` is an attribute's name, False for no errors, or None for ``default`` if a node has it.
    """
    if isinstance(flag, str):
        name = flag
    elif flag is None and any(default in data for data in G.nodes.values()):
        name = default
    else:
        return None
    n_nodes = sum(1 for _, value in G.nodes(data=name) if value)
    print(
        f"Using {name!r} as the {default}: above zero on {n_nodes:,} of the nodes", file=sys.stderr
    )
    return name
