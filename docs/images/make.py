"""Draw the pictures of the README and the manual from generated data, into this folder."""

from pathlib import Path

import matplotlib.pyplot as plt

from nx_flowstability import delta_flow_stability, experiments, generators, plotting


def main() -> None:
    """Write one PNG for each picture."""
    G = generators.block_model(seed=0)
    damaged = generators.remove_edges(G, 0.35, seed=0)
    result = delta_flow_stability(damaged, refine="all", select="mdl", seed=0)
    study = experiments.edge_removal(
        G, labels="block", loss="uneven", repeats=3, times=[0.5, 1, 2, 4, 8], seed=0
    )
    pictures = {
        "scan": result.plot(),
        "community-graph": plotting.community_graph(result).figure,
        "adjacency": plotting.adjacency(result).figure,
        "alluvial": plotting.alluvial(result).figure,
        "errors": plotting.errors(damaged),
        "removal-maps": plotting.removal_maps(study),
    }
    for name, figure in pictures.items():
        figure.savefig(Path(__file__).with_name(f"{name}.png"), dpi=100 if name == "scan" else 75)
    plt.close("all")


if __name__ == "__main__":
    main()
