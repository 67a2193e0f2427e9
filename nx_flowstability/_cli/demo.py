"""``flowstability demo``: the paper's block model, with edges removed."""

from argparse import Namespace

from .._api.scans import delta_flow_stability, flow_stability
from ..generators import block_model, remove_edges
from ..metrics import nmi
from .outputs import Outputs

_LOST = 0.2


def execute(args: Namespace) -> None:
    """Scan a damaged network, and measure what is found against what was planted."""
    outputs = Outputs.checked(args, [])
    whole = block_model(seed=args.seed)
    G = remove_edges(whole, _LOST, seed=args.seed)
    planted = dict(G.nodes(data="block"))
    print(
        f"The paper's block model: {len(G)} nodes in 6 blocks, which are a source, a core and a "
        f"sink on each of two sides.\n{_LOST:.0%} of its {whole.number_of_edges():,} edges are "
        "removed at random, and each node knows how many links it lost.\n",
        flush=True,
    )
    result = delta_flow_stability(G, seed=args.seed)
    outputs.deliver(result, result.best_time)

    compared = {
        "Flow Stability, which ignores the losses": flow_stability(G, seed=args.seed),
        "Delta Flow Stability, as above": result,
        "  with --refine all --select mdl": delta_flow_stability(
            G, refine="all", select="mdl", seed=args.seed
        ),
    }
    print("\nHow close each chosen partition is to the 6 planted blocks (NMI: 1 is the same)\n")
    print(f"{'':42}{'time':>9}{'communities':>13}{'NMI':>7}")
    for name, found in compared.items():
        count, closeness = len(found.communities()), nmi(found.best, planted)
        print(f"{name:42}{found.best_time:9.6g}{count:13}{closeness:7.2f}")
    print("\nThis is one random network: --seed draws another.", flush=True)
