import networkx as nx
import numpy as np
import pytest

import nx_flowstability
from nx_flowstability import flow_stability, generators, metrics
from nx_flowstability._analysis.roles import community_graph, roles
from nx_flowstability._network.convert import to_network


def test_in_balance_and_retention_use_the_weights_and_the_thresholds_are_inclusive():
    A = np.zeros((6, 6))
    for source, target, weight in [
        (0, 1, 4),
        (0, 2, 4),
        (2, 0, 1),
        (2, 3, 3),
        (3, 4, 1),
        (4, 3, 1),
    ]:
        A[source, target] = weight
    adjacency = to_network(A).adjacency
    labels = np.array([0, 0, 1, 2, 3, 4])
    table = roles(adjacency, labels)
    assert table["role"].tolist() == ["upstream", "core", "downstream", "core", "isolated"]
    np.testing.assert_allclose(table["in_balance"], [0.2, 0.5, 0.8, 0.5, np.nan])
    np.testing.assert_allclose(table["retention"], [0.5, 0, 0, 0, np.nan])
    graph = community_graph(adjacency, labels)
    assert (graph[0][0]["weight"], graph[0][1]["weight"], graph.size("weight")) == (4, 4, A.sum())
    assert graph.nodes[0] == {"size": 2, "in_balance": 0.2, "retention": 0.5, "role": "upstream"}


@pytest.mark.parametrize("n", [0, 3])
def test_a_graph_without_edges_has_isolated_communities(n):
    result = flow_stability(nx.empty_graph(n, nx.DiGraph))
    assert result.roles()["role"].tolist() == ["isolated"] * n
    assert list(result.community_graph()) == list(range(n))


@pytest.mark.parametrize("seed", range(3))
def test_sources_are_upstream_cores_core_and_sinks_downstream(seed):
    G = generators.block_model(seed=seed)
    result = flow_stability(G, refine="all", select="mdl", seed=0)
    role = result.roles()["role"]
    pairs = {(G.nodes[v]["kind"], role[community]) for v, community in result.best.items()}
    assert pairs == {("source", "upstream"), ("core", "core"), ("sink", "downstream")}


@pytest.mark.parametrize("refine", [None, "all"])
@pytest.mark.parametrize("seed", range(4))
def test_the_scales_hold_the_six_blocks_and_a_coarser_one(seed, refine):
    G = generators.block_model(seed=seed)
    result = flow_stability(G, refine=refine, seed=0)
    truth = dict(G.nodes(data="block"))
    assert max(metrics.nmi(result[t], truth) for t in result.scales) > 0.9
    assert min(sum(len(c) > 5 for c in result.communities(t)) for t in result.scales) < 6


@pytest.mark.parametrize("weight", [5e-324, 1e308])
def test_weights_at_the_ends_of_the_range_give_the_same_roles(weight):
    G = nx.DiGraph(["ab", "ba", "ax", "bx", "xy", "yx"])
    sides = [set("ab"), set("xy")]
    nx.set_edge_attributes(G, weight, "weight")
    assert nx_flowstability.roles(G, sides)["role"].tolist() == ["upstream", "downstream"]
