"""The public ``roles`` takes a partition in any form, and lines it up with the nodes."""

import subprocess
import sys

import igraph as ig
import networkx as nx
import pandas as pd
import pytest
from pandas.testing import assert_frame_equal

from nx_flowstability import flow_stability, generators, roles

EDGES = [(3, 4), (4, 3), (4, 0), (0, 1), (1, 2), (2, 0), (2, 5)]  # nodes out of order
SETS = [{5}, {3, 4}, {0, 1, 2}]
ROLES = ["downstream", "upstream", "core"]
G = nx.DiGraph(EDGES)


def clustering(graph, nodes):
    """SETS as a clustering of a graph whose vertices stand for these nodes."""
    community_of = {node: i for i, members in enumerate(SETS) for node in members}
    return ig.VertexClustering(graph, [community_of[node] for node in nodes])


def test_a_results_own_partition_has_the_results_roles():
    G = generators.block_model(n=60, seed=0)
    result = flow_stability(G, 1, seed=0, n_jobs=1)
    for partition in result.best, result.communities(), iter(result.communities()):
        assert_frame_equal(roles(G, partition), result.roles(), check_index_type=True)


def test_rows_keep_the_order_of_a_list_with_its_empty_sets():
    table = roles(G, [set(), *SETS, set()])
    assert table["role"].tolist() == ["isolated", *ROLES, "isolated"]
    assert table["size"].tolist() == [0, 1, 2, 3, 0]


@pytest.mark.parametrize("names", [["z", "a", "m"], [7, -1, 3], [(1, 2), "a", 0.5]])
@pytest.mark.parametrize("kind", [dict, pd.Series])
def test_a_mapping_keeps_its_labels(names, kind):
    mapping = kind({v: name for name, nodes in zip(names, SETS, strict=True) for v in nodes})
    assert roles(G, mapping)["role"].to_dict() == dict(zip(names, ROLES, strict=True))


@pytest.mark.parametrize(
    ("graph", "nodes"),
    [
        (ig.Graph.from_networkx(nx.DiGraph(EDGES[::-1])), [2, 5, 0, 1, 4, 3]),
        (ig.Graph.TupleList(EDGES[::-1]), [2, 5, 0, 1, 4, 3]),
        (ig.Graph.TupleList([(str(u), str(v)) for u, v in EDGES[::-1]]), [2, 5, 0, 1, 4, 3]),
        (ig.Graph.Adjacency(nx.to_numpy_array(G).tolist()), list(G)),
        (ig.Graph(EDGES, directed=True), range(6)),
        (ig.Graph(EDGES, vertex_attrs={"name": list("uvwxyz")}), range(6)),
    ],
    ids=["from networkx", "names", "names as text", "by position", "by number", "other names"],
)
def test_a_clustering_lines_up_with_the_nodes(graph, nodes):
    assert roles(G, clustering(graph, nodes))["role"].tolist() == ROLES


@pytest.mark.parametrize("network", [nx.to_numpy_array(G), ig.Graph.from_networkx(G)])
def test_a_clustering_lines_up_with_a_matrix_or_a_copy_of_its_graph(network):
    assert roles(network, clustering(ig.Graph.from_networkx(G), G))["role"].tolist() == ROLES


def test_an_igraph_graph_takes_indices_names_and_weights():
    graph = ig.Graph(EDGES, directed=True, vertex_attrs={"name": list("uvwxyz")})
    graph.es["calls"] = [1, 1, 3, 1, 1, 1, 1]
    for partition in SETS, [{"z"}, {"x", "y"}, set("uvw")], clustering(graph, range(6)):
        assert roles(graph, partition, weight="calls")["in_balance"].tolist() == [1, 0, 0.75]


@pytest.mark.parametrize(
    ("partition", "named"),
    [
        (SETS[1:], "5"),
        ([*SETS, {4}], "4"),
        ([*SETS, {"typo"}], "'typo'"),
        (dict.fromkeys(G, 0) | {2: float("nan")}, "2"),
        (pd.Series(0, [*G, 1]), "1"),
        (ig.VertexClustering(ig.Graph(5), [0] * 5), "5"),
        (ig.VertexClustering(ig.Graph(7), [0] * 7), "6"),
        (ig.VertexClustering(ig.Graph(6), [0, 0, 0, 0, 0, None]), "5"),
        (ig.VertexClustering(ig.Graph(7, vertex_attrs={"name": [*G, "x"]}), [0] * 7), "'x'"),
    ],
)
def test_a_missed_repeated_or_unknown_node_is_named(partition, named):
    with pytest.raises(ValueError, match=rf"(?i)(node|vertex) {named}"):
        roles(G, partition)


@pytest.mark.parametrize("partition", ["block", None, dict(enumerate(SETS))])
def test_what_is_no_partition_is_refused(partition):
    with pytest.raises(TypeError, match="list of sets"):
        roles(G, partition)


def test_roles_do_not_import_igraph():
    code = "import sys; from nx_flowstability import roles; sys.exit('igraph' in sys.modules)"
    assert subprocess.run([sys.executable, "-c", code]).returncode == 0
