"""``flowstability demo``: the paper's block model, with edges removed."""

from argparse import Namespace
from collections import Counter
from collections.abc import Iterable, Mapping

import igraph as ig
import leidenalg

from .._api.communities import flow_stability_communities
from .._api.scans import delta_flow_stability
from ..generators import block_model, remove_edges
from ..metrics import nmi
from .outputs import Outputs

_LOST = 0.35
_BLOCKS = [f"{kind} {side}" for side in "AB" for kind in ("source", "core", "sink")]


def execute(args: Namespace) -> None:
    """Set what the one line and leidenalg find beside what was planted, and then scan."""
    outputs = Outputs.checked(args, [])
    whole = block_model(seed=args.seed)
    G = remove_edges(whole, _LOST, seed=args.seed)
    planted = dict(G.nodes(data="block"))
    print(
        f"The paper's block model: {len(G)} nodes in 6 blocks, which are a source, a core and a "
        f"sink on each of two sides.\n{_LOST:.0%} of its {whole.number_of_edges():,} edges are "
        "removed at random, and each node knows how many links it lost.\n"
        "Each row is a community, with its nodes by planted block. NMI is 1 for a perfect match.",
        flush=True,
    )
    _show("Planted", [{v for v in G if planted[v] == block} for block in range(6)], planted)
    _show("flow_stability_communities(G)", flow_stability_communities(G, seed=args.seed), planted)
    graph, kind = ig.Graph.from_networkx(G), leidenalg.ModularityVertexPartition
    theirs = leidenalg.find_partition(graph, kind, seed=args.seed % 2**31)
    _show("leidenalg's modularity", theirs, planted)

    print("\nThe published method looks at every scale: delta_flow_stability(G)\n", flush=True)
    result = delta_flow_stability(G, seed=args.seed)
    outputs.deliver_scan(result)
    closest = max(result, key=lambda t: nmi(result[t], planted))
    print(
        f"\nThe scan's own choice has NMI {nmi(result.best, planted):.2f}. It comes closest to the "
        f"blocks at time {closest:.6g}, with NMI {nmi(result[closest], planted):.2f}.\n"
        "Sources and sinks are what the method is made for. This is one random network: --seed "
        "draws another.",
        flush=True,
    )


def _show(title: str, found: Iterable[Iterable[int]], planted: Mapping[int, int]) -> None:
    communities = [set(community) for community in found]
    print(f"\n{title}: {len(communities)} communities, NMI {nmi(communities, planted):.2f}")
    print("".join(f"{name:>10}" for name in _BLOCKS))
    rows = [Counter(planted[node] for node in community) for community in communities]
    for row in sorted(rows, key=lambda row: row.most_common(1)[0][0]):
        print("".join(f"{row[block] or '.':>10}" for block in range(6)), flush=True)
