"""Draw the docs' pictures of real networks: python -m benchmarks.pictures"""

import tempfile
from pathlib import Path

import networkx as nx

import nx_flowstability as fs

from . import networks
from .explorer import browser_page, open_explorer, search

_IMAGES = Path(__file__).parent.parent / "docs" / "images"


def read_flights() -> nx.DiGraph:
    """The routes of OpenFlights, with each airport's country."""
    folder = networks.data_path("labelled") / "openflights"
    G = fs.read_graph(folder / "edges.tsv.gz")
    labels = networks.read_table(folder / "labels.tsv.gz")
    nx.set_node_attributes(G, dict(labels[["node", "label"]].to_numpy()), "country")
    return G


def main() -> None:
    """Write the network figure of the flights, and a screenshot of their explorer."""
    G = read_flights()
    result = fs.detect_communities(G, seed=0)
    fs.plotting.network(G, result).figure.savefig(_IMAGES / "flights.png", dpi=110)

    confidence = fs.confidence(G, result, seed=0)
    with tempfile.TemporaryDirectory() as folder, browser_page() as page:
        path = Path(folder, "flights.html")
        fs.export(G, result, path, confidence=confidence)
        open_explorer(page, path)
        search(page, "HNL")
        page.screenshot(path=_IMAGES / "explorer.png")


if __name__ == "__main__":
    main()
