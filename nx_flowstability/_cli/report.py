"""What is printed: the largest communities, with their roles and best-connected members."""

import pandas as pd

from .._analysis.community_names import best_connected_members, shorten, tiny_components
from .._network.network import Network
from .._runtime.arrays import Ints
from .._runtime.words import count_phrase

_LISTED = 20


def findings(network: Network, labels: Ints) -> str:
    """How many communities there are, without isolated nodes and tiny components."""
    is_found = ~tiny_components(network, labels)[0]
    return f"{count_phrase(is_found.sum(), 'community')} among {count_phrase(is_found[labels].sum(), 'node')}"


def report(headline: str, table: pd.DataFrame, network: Network, labels: Ints) -> str:
    """The headline over a row for each of the largest communities, and lines for the rest."""
    is_stray, about_strays = tiny_components(network, labels)
    listed, rest, lines = table[~is_stray][:_LISTED], table[~is_stray][_LISTED:], [headline]
    if len(listed):
        cells = listed.map(lambda x: shorten(x, 24) if isinstance(x, str) else x)
        rows = cells.to_string(index=False, na_rep="-", float_format="{:.2f}".format).split("\n")
        members = [
            "best connected",
            *best_connected_members(network, labels, listed.index.to_numpy(), 44),
        ]
        lines += ["", *map("{}  {}".format, rows, members)]
    if len(rest):
        nodes = count_phrase(rest["size"].sum(), "node")
        lines.append(f"and {len(rest):,} more, with {nodes} in all; --csv lists every node")
    return "\n".join([*lines, about_strays]).rstrip()
