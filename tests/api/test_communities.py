import igraph as ig
import networkx as nx
import numpy as np
import pytest
from sklearn.metrics import (
    adjusted_mutual_info_score,
    homogeneity_score,
    normalized_mutual_info_score,
)

import igraph_adapter
from nx_flowstability import delta_flow_stability, flow_stability_communities, generators

pytestmark = pytest.mark.filterwarnings("error::UserWarning")


def score(G, measure=normalized_mutual_info_score, **options):
    communities = nx.community.flow_stability_communities(G, seed=0, **options)
    assert nx.community.is_partition(G, communities)
    found = {node: number for number, nodes in enumerate(communities) for node in nodes}
    return measure([G.nodes[v]["block"] for v in G], [found[v] for v in G])


def damaged(share, loss, count=4):
    for seed in range(count):
        yield generators.remove_edges(
            generators.block_model(seed=seed), share, loss=loss, seed=seed
        )


@pytest.mark.parametrize(("share", "least"), [(0.35, 0.99), (0.5, 0.95)])
def test_the_blocks_survive_uniform_loss(share, least):
    assert np.mean([score(G) for G in damaged(share, "uniform")]) >= least


def test_known_errors_pay_when_the_loss_is_uneven():
    graphs = list(damaged(0.5, "uneven", 10))
    told, untold = (np.mean([score(G, error=error) for G in graphs]) for error in ("error", None))
    assert told >= 0.85
    assert told > untold


def test_email_departments_are_found_unasked(email):
    assert score(email, adjusted_mutual_info_score) >= 0.60


@pytest.mark.parametrize("method", ["exact", "linear"])
def test_an_acyclic_graph_is_coped_with_unasked(method):
    planted, G = generators.planted_groups(300, 6000, 5, seed=0), nx.DiGraph()
    G.add_nodes_from(planted.nodes(data=True))
    G.add_edges_from((max(edge), min(edge)) for edge in planted.edges)
    assert score(G, method=method) > 0.75
    assert score(G, homogeneity_score, method=method) > 0.98  # it may part early from late nodes


@pytest.mark.parametrize(("n", "p"), [(100, 0.1), (300, 0.02), (300, 0.2)])
def test_a_random_graph_gets_a_plain_warning(n, p):
    with pytest.warns(UserWarning, match="No community structure was found"):
        flow_stability_communities(nx.gnp_random_graph(n, p, seed=0, directed=True), seed=0)


@pytest.mark.parametrize("n", [0, 1, 3])
def test_nodes_without_edges_are_alone(n):
    assert flow_stability_communities(nx.empty_graph(n, nx.DiGraph)) == [{v} for v in range(n)]


def test_it_is_the_documented_scan_and_options_override_it():
    G = next(damaged(0.3, "uneven"))
    for options in ({}, {"refine": "pruned", "times": [1, 2], "in_error": "in_error"}):
        settings = {"dangling": "stay", "refine": "all", "select": "mdl", **options}
        scan = delta_flow_stability(G, seed=0, **settings)
        assert flow_stability_communities(G, seed=0, **options) == scan.communities()
    with pytest.raises(TypeError, match="resolution"):
        flow_stability_communities(G, resolution=2)


def test_igraph_gets_the_same_communities():
    G = next(damaged(0.5, "uneven"))
    clustering = igraph_adapter.flow_stability_communities(ig.Graph.from_networkx(G), seed=0)
    assert list(map(set, clustering)) == flow_stability_communities(G, seed=0)
