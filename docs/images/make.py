"""Draw the pictures of the README and the manual from generated data, into this folder."""

from pathlib import Path

import matplotlib.pyplot as plt

import nx_flowstability as nfs
from nx_flowstability import experiments, generators, plotting

_DPI = {"network": 130, "scan": 100}


def main() -> None:
    """Write one PNG for each picture."""
    G = generators.block_model(seed=0)
    damaged = generators.remove_edges(G, 0.35, seed=0)
    result = nfs.delta_flow_stability(damaged, refine="all", select="mdl", seed=0)
    study = experiments.edge_removal(
        G, labels="block", loss="uneven", repeats=3, times=[0.5, 1, 2, 4, 8], seed=0
    )
    uneven = generators.remove_edges(G, 0.55, loss="uneven", seed=0)  # as in the first notebook
    found = nfs.flow_stability_communities(uneven, seed=0)
    sure = nfs.confidence(uneven, found, seed=0)
    pictures = {
        "network": plotting.network(uneven, found, confidence=sure).figure,
        "scan": result.plot(),
        "community-graph": plotting.community_graph(result).figure,
        "adjacency": plotting.adjacency(result).figure,
        "alluvial": plotting.alluvial(result).figure,
        "errors": plotting.errors(damaged),
        "removal-maps": plotting.removal_maps(study),
    }
    for name, figure in pictures.items():
        figure.savefig(Path(__file__).with_name(f"{name}.png"), dpi=_DPI.get(name, 75))
    plt.close("all")


if __name__ == "__main__":
    main()
