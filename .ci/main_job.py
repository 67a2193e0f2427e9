"""What a new user does with an installed copy: from networkx, from igraph, and from the shell."""

import os
import subprocess
import sys
import tempfile
from importlib.metadata import version
from pathlib import Path

import networkx as nx


def network() -> nx.DiGraph:
    """email-Eu-core if it is at hand, and else a ring of cliques."""
    path = Path(os.environ.get("FLOWSTABILITY_DATA", ""), "email-Eu-core.txt")
    if path.exists():
        return nx.read_edgelist(path, create_using=nx.DiGraph)
    return nx.relabel_nodes(nx.ring_of_cliques(12, 8).to_directed(), str)


def main(folder: Path) -> None:
    G = network()
    nx.set_node_attributes(G, {v: 0.1 * d for v, d in G.out_degree()}, "error")
    result = nx.community.delta_flow_stability(G, seed=0)
    assert set(result.best) == set(result[1.0]) == set(G)
    assert len(result.communities(1.0)) > 5
    assert nx.community.is_partition(G, nx.community.flow_stability_communities(G, method="linear"))

    # Only now, so that the calls above show that a bare `import networkx` is enough.
    import igraph as ig
    import leidenalg

    import igraph_adapter
    import nx_flowstability as fs

    assert Path(fs.__file__).is_relative_to(sys.prefix), "this is not the installed copy"
    graph = ig.Graph.from_networkx(G)
    alone = nx.community.delta_flow_stability(G, 1, seed=0)
    twin = igraph_adapter.delta_flow_stability(graph, 1, seed=0)
    assert twin.clustering().membership == list(alone.best.values())
    covariance = igraph_adapter.covariance_graph(ig.Graph.Famous("Zachary"), 1.0)
    assert leidenalg.find_partition(covariance, fs.FlowStabilityVertexPartition).quality() > 0

    nx.write_edgelist(G, folder / "edges.csv", delimiter=",", data=False)
    command = [str(Path(sys.executable).with_name("flowstability")), "run", "edges.csv"]
    command += ["--times", "0.5", "1", "-o", "result.json.gz", "--csv", "communities.csv"]
    command += ["--plot", "scan.png", "--no-progress"]
    subprocess.run(command, cwd=folder, check=True, stdout=subprocess.DEVNULL)
    assert set(fs.load(folder / "result.json.gz").best) == set(G)
    assert len((folder / "communities.csv").read_text().splitlines()) == len(G) + 1
    command = [command[0], "communities", "edges.csv", "--confidence", "--csv", "best.csv"]
    command += ["--export", "study.html"]
    subprocess.run(command, cwd=folder, check=True, stdout=subprocess.DEVNULL)
    assert (folder / "best.csv").read_text().startswith("node,community,role,confidence\n")
    assert "<h2>Methods</h2>" in (folder / "study.html").read_text(encoding="utf-8")
    assert (folder / "scan.png").read_bytes().startswith(b"\x89PNG")

    names = "networkx", "numpy", "scipy", "numba", "pandas", "igraph", "leidenalg", "matplotlib"
    print(f"Python {sys.version.split()[0]},", ", ".join(f"{n} {version(n)}" for n in names))
    print(str(result).splitlines()[1])


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as scratch:
        main(Path(scratch))
