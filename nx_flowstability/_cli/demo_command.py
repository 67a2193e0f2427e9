"""``flowstability demo``: recovering planted blocks from a network with edges removed.

The network is the stochastic block model of Pedreschi, Lambiotte and Bovet, "Community detection
on directed networks with missing edges", arXiv:2410.19651 (2024).
"""

from argparse import Namespace
from collections import Counter
from collections.abc import Iterable, Mapping

import igraph as ig
import leidenalg
import networkx as nx

from .._api.communities import flow_stability_communities
from .._api.scans import delta_flow_stability
from ..generators import block_model, remove_edges
from ..metrics import nmi
from .outputs import check_outputs, output_scan

_SHARE_REMOVED = 0.35  # a large loss, at which the blocks can still be recovered
_BLOCK_NAMES = ["source A", "core A", "sink A", "source B", "core B", "sink B"]
_BLOCKS = range(len(_BLOCK_NAMES))


def execute(args: Namespace) -> None:
    """Compare ``flow_stability_communities``, leidenalg and a scan with the planted blocks."""
    outputs = check_outputs(args, [])
    complete = block_model(seed=args.seed)
    G = remove_edges(complete, _SHARE_REMOVED, seed=args.seed)
    planted = dict(G.nodes(data="block"))
    print(
        f"The paper's block model: {len(G)} nodes in 6 blocks, which are a source, a core and a "
        f"sink on each of two sides.\n{_SHARE_REMOVED:.0%} of its {complete.number_of_edges():,} "
        "edges are removed at random, and each node knows how many links it lost.\n"
        "Each row is a community, with its nodes by planted block. NMI is 1 for a perfect match.",
        flush=True,
    )

    blocks = [{node for node in G if planted[node] == block} for block in _BLOCKS]
    _print_contingency_table("Planted", blocks, planted)
    communities = flow_stability_communities(G, seed=args.seed)
    _print_contingency_table("flow_stability_communities(G)", communities, planted)
    _print_contingency_table("leidenalg's modularity", _leiden_communities(G, args.seed), planted)

    print("\nThe published method looks at every scale: delta_flow_stability(G)\n", flush=True)
    result = delta_flow_stability(G, seed=args.seed)
    output_scan(outputs, result)
    closest = max(result, key=lambda t: nmi(result[t], planted))
    print(
        f"\nThe scan's own choice has NMI {nmi(result.best, planted):.2f}. It comes closest to the "
        f"blocks at time {closest:.6g}, with NMI {nmi(result[closest], planted):.2f}.\n"
        "Sources and sinks are what the method is made for. This is one random network: --seed "
        "draws another.",
        flush=True,
    )


def _leiden_communities(G: nx.DiGraph, seed: int) -> Iterable[Iterable[int]]:
    """Maximise modularity with leidenalg, whose seed must fit into a signed 32-bit integer."""
    graph = ig.Graph.from_networkx(G)
    return leidenalg.find_partition(graph, leidenalg.ModularityVertexPartition, seed=seed % 2**31)


def _print_contingency_table(
    title: str, partition: Iterable[Iterable[int]], planted: Mapping[int, int]
) -> None:
    """Print how many nodes of each community (a row) are in each planted block (a column)."""
    communities = [set(community) for community in partition]
    print(f"\n{title}: {len(communities)} communities, NMI {nmi(communities, planted):.2f}")
    print("".join(f"{name:>10}" for name in _BLOCK_NAMES))

    rows = [Counter(planted[node] for node in community) for community in communities]
    rows.sort(key=lambda counts: max(counts, key=counts.__getitem__))  # by their commonest block
    for counts in rows:
        print("".join(f"{counts[block] or '.':>10}" for block in _BLOCKS), flush=True)
