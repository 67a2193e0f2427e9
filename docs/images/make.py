"""Draw the pictures of the README and the manual from generated data, into this folder."""

from pathlib import Path

import matplotlib.pyplot as plt

import nx_flowstability as nfs
from nx_flowstability import experiments, generators, plotting

_DEFAULT_DPI = 75  # enough for the manual, and it keeps the files small
_DPI = {"network": 130, "scan": 100}  # these have finer detail


def main() -> None:
    """Write one PNG for each picture."""
    G = generators.block_model(seed=0)
    observed = generators.remove_edges(G, 0.35, seed=0)
    result = nfs.delta_flow_stability(observed, refine="all", select="mdl", seed=0)
    study = experiments.edge_removal(
        G, labels="block", loss="uneven", repeats=3, times=[0.5, 1, 2, 4, 8], seed=0
    )

    # The network figure shows the example of the first notebook.
    uneven = generators.remove_edges(G, 0.55, loss="uneven", seed=0)
    communities = nfs.flow_stability_communities(uneven, seed=0)
    confidence = nfs.confidence(uneven, communities, seed=0)

    figures = {
        "network": plotting.network(uneven, communities, confidence=confidence).figure,
        "scan": result.plot(),
        "community-graph": plotting.community_graph(result).figure,
        "adjacency": plotting.adjacency(result).figure,
        "alluvial": plotting.alluvial(result).figure,
        "errors": plotting.errors(observed),
        "removal-maps": plotting.removal_maps(study),
    }
    for name, figure in figures.items():
        figure.savefig(Path(__file__).with_name(f"{name}.png"), dpi=_DPI.get(name, _DEFAULT_DPI))
    plt.close("all")


if __name__ == "__main__":
    main()
