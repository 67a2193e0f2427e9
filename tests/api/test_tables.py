import cases
import igraph as ig
import networkx as nx
import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

import igraph_adapter
import nx_flowstability as fs

KARATE = nx.karate_club_graph()
CLUBS = dict(KARATE.nodes(data="club"))


@given(cases.networks(12), st.integers(0, 99), st.sampled_from([0, 0.1, 0.5]))
def test_the_tables_are_those_of_dense_sums(network, seed, min_share):
    A = network[0]
    labels = np.unique(np.random.default_rng(seed).integers(4, size=len(A)), return_inverse=True)[1]
    H = np.eye(labels.max() + 1)[labels]
    weights = (A + A.T) @ H
    with np.errstate(invalid="ignore"):
        shares = weights / weights.sum(axis=1, keepdims=True)
    partition = dict(enumerate(labels.tolist()))

    nodes = fs.node_table(A, partition)
    assert nodes["community"].tolist() == labels.tolist()
    np.testing.assert_allclose(nodes["share"], (shares * H).sum(axis=1))
    np.testing.assert_allclose(nodes["runner_up_share"], (shares * (1 - H)).max(axis=1))
    np.testing.assert_allclose(nodes[["out_strength", "in_strength"]].T, [A.sum(1), A.sum(0)])
    for i, (runner_up, share) in nodes[["runner_up", "runner_up_share"]].iterrows():
        assert (
            shares[i, int(runner_up)] == pytest.approx(share) if share > 0 else pd.isna(runner_up)
        )

    listed = fs.memberships(A, partition, min_share=min_share)
    is_expected = (H > 0) | ((shares > 0) & (shares >= min_share - 1e-12))
    pairs = listed[["node", "community"]].to_numpy(int)
    assert sorted(pairs.tolist()) == np.argwhere(is_expected).tolist()
    np.testing.assert_allclose(listed["share"], shares[tuple(pairs.T)])
    assert listed.groupby("node")["community"].first().tolist() == labels.tolist()


def test_the_community_table_has_roles_conductance_and_top_nodes():
    communities = nx.community.louvain_communities(KARATE, seed=0)
    table = fs.community_table(KARATE, communities, by="club")
    roles = fs.roles(KARATE, communities)
    assert table[roles.columns].equals(roles)
    for members, (_, row) in zip(communities, table.iterrows(), strict=True):
        assert row["conductance"] == pytest.approx(nx.conductance(KARATE, members, weight="weight"))
        strongest = sorted(sorted(members), key=lambda v: -KARATE.degree(v, "weight"))
        assert row["top_nodes"] == strongest[:3]
        clubs = [CLUBS[node] for node in members]
        assert row["club_share"] == clubs.count(row["club"]) / len(clubs) >= 0.5


def test_names_of_nodes_and_communities_stay_as_given():
    G = nx.path_graph([2**60 + 1, 0.5, (1, 2), "007"])
    nx.set_node_attributes(G, {0.5: 2**60 + 1}, "big")
    table = fs.node_table(G, dict(zip(G, [(0, 1), (0, 1), "x", "x"], strict=True)))
    assert list(table.index) == list(G)
    assert table["runner_up"].tolist() == [None, "x", (0, 1), None]
    assert table["big"].dropna().tolist() == [2**60 + 1]
    assert fs.community_table(G, [set(), set(G)])["top_nodes"].map(len).tolist() == [0, 3]


def test_the_users_attributes_are_never_overwritten():
    G = KARATE.copy()
    nx.set_node_attributes(G, "boss", "role")
    with pytest.warns(UserWarning, match="'role' as 'flowstability_role'"):
        table = fs.node_table(G, CLUBS, confidence=dict.fromkeys(G, 0.5))
    assert table.loc[0, ["role", "flowstability_role", "confidence"]].tolist() == [
        "boss",
        "core",
        0.5,
    ]
    table = fs.community_table(G, CLUBS, by="role")
    assert table.loc["Officer", ["role", "commonest_role"]].tolist() == ["core", "boss"]


@pytest.mark.parametrize("table", [fs.node_table, fs.community_table, fs.memberships])
def test_an_empty_graph_has_empty_tables_and_a_missing_node_is_named(table):
    assert len(table(nx.Graph(), [])) == 0
    for partition in ([{0, 1}], [{0, 1}, {1}], [{0, 1}, {5}]):
        with pytest.raises(ValueError, match=r"Node [125] "):
            table(nx.path_graph(3), partition)


def test_bad_arguments_are_named():
    with pytest.raises(ValueError, match=r"by='klub'.*'club'"):
        fs.community_table(KARATE, CLUBS, by="klub")
    with pytest.raises(ValueError, match="min_share"):
        fs.memberships(KARATE, CLUBS, min_share=2)
    with pytest.raises(ValueError, match="confidence of node 0"):
        fs.node_table(KARATE, CLUBS, confidence=dict.fromkeys(KARATE, 1.5))


def test_igraph_gets_the_same_tables(tmp_path):
    g = ig.Graph.from_networkx(KARATE)
    del g.vs["_nx_name"]
    result = igraph_adapter.detect_communities(g, seed=0)
    for name in ("node_table", "community_table", "memberships"):
        theirs = getattr(igraph_adapter, name)(g, result.communities, weights=g.es["weight"])
        assert theirs.equals(getattr(fs, name)(KARATE, result))
    igraph_adapter.export(g, result, tmp_path / "g.graphml", confidence=[0.5] * 34, label="club")
    read = ig.Graph.Read_GraphML(str(tmp_path / "g.graphml"))
    assert read.vs["label"] == g.vs["club"]
    assert read.es["weight"] == g.es["weight"]


def test_a_node_that_joined_a_table_through_its_error_gets_a_row():
    edges = pd.DataFrame({"source": list("abcxyz"), "target": list("bcayzx")})
    result = fs.detect_communities(edges, error={"a": 1, "lost": 2}, seed=0)
    table = fs.node_table(edges, result)
    assert table.index.tolist() == [*"abcxyz", "lost"]
    assert table.loc["lost", "out_strength"] == 0


def test_an_igraph_graph_takes_a_table_of_communities_by_vertex_name():
    graph = ig.Graph.Formula("a-b-c-a, x-y-z-x, c-x")
    given = pd.DataFrame({"node": list("zyxcba"), "community": [1, 1, 1, 0, 0, 0]})
    table = igraph_adapter.node_table(graph, given)
    assert table["community"].to_dict() == dict(zip("abcxyz", [0, 0, 0, 1, 1, 1], strict=True))
