"""``missing_links``: in Python, for igraph, and as a command."""

import warnings

import igraph as ig
import networkx as nx
import numpy as np
import pandas as pd
import pytest
from scipy import sparse

import igraph_adapter
from nx_flowstability import generators, missing_links
from nx_flowstability._cli.main import main


def graph_and_lost_links(seed=0):
    G = generators.planted_groups(300, 4500, 15, mixing=0.1, seed=seed)
    H = generators.remove_edges(G, 0.3, loss="uneven", seed=seed)
    return H, set(G.edges) - set(H.edges)


def pairs(links):
    return list(zip(links["source"], links["target"], strict=True))


def precision(links, lost):
    """Precision at k, where k is the number of lost links."""
    return np.mean([pair in lost for pair in pairs(links[: len(lost)])])


def test_the_table_has_a_few_new_links_for_each_lost_one_likeliest_first():
    H, lost = graph_and_lost_links()
    links = nx.community.missing_links(H, seed=0)
    assert list(links) == ["source", "target", "probability"]
    assert links["probability"].is_monotonic_decreasing and links["probability"].between(0, 1).all()
    assert len(lost) < len(set(pairs(links))) == len(links) < 10 * len(lost)
    assert all(u != v and not H.has_edge(u, v) and H.nodes[u]["error"] for u, v in pairs(links))
    pd.testing.assert_frame_equal(links, missing_links(H, seed=0))


def test_probabilities_are_calibrated_and_errors_raise_the_precision():
    H, lost = graph_and_lost_links()
    with pytest.warns(UserWarning, match="as if each node had lost"):
        no_errors = missing_links(H, error=None, seed=0)
    outgoing = missing_links(H, seed=0)
    both = missing_links(H, in_error="in_error", seed=0)
    assert 0.05 < precision(no_errors, lost) < precision(outgoing, lost) - 0.1
    assert precision(outgoing, lost) < precision(both, lost)
    assert all(H.nodes[v]["in_error"] for v in both["target"])
    for links in outgoing, both:
        mean = links["probability"][: len(lost)].mean()
        assert mean == pytest.approx(precision(links, lost), abs=0.08)


@pytest.mark.parametrize("unit", [1e-12, 1e12])
def test_the_unit_of_the_weights_changes_nothing(unit):
    H = graph_and_lost_links()[0]
    A = nx.to_scipy_sparse_array(H)
    error = np.array([e for _, e in H.nodes(data="error")])
    A.data = np.random.default_rng(0).integers(1, 5, A.nnz) * 1.0
    scaled = missing_links(A * unit, error=error * unit, seed=0)
    pd.testing.assert_frame_equal(scaled, missing_links(A, error=error, seed=0))


def test_an_undirected_graph_has_each_pair_once_under_its_own_names():
    names = {0: ("a", 1), 1: 2.5, 9: "x", 10: frozenset("y")}
    G = nx.relabel_nodes(nx.ring_of_cliques(4, 8), names)
    lost = [(("a", 1), 2.5), ("x", frozenset("y")), (20, 21)]
    G.remove_edges_from(lost)
    links = missing_links(G, error={node: 1 for pair in lost for node in pair}, seed=0)
    assert set(map(frozenset, pairs(links[:3]))) == set(map(frozenset, lost))
    assert len(set(map(frozenset, pairs(links)))) == len(links)


@pytest.mark.parametrize("directed", [False, True])
def test_links_of_a_bipartite_network_cross_its_sides(directed):
    G = nx.bipartite.random_graph(30, 50, 0.2, seed=0)
    if directed:
        G = nx.DiGraph(G).edge_subgraph(G.edges).copy()
    G.add_node(-1, bipartite=0)  # which has lost all its links
    links = missing_links(G, error=dict.fromkeys(range(-1, 30 if directed else 80), 2), seed=0)
    assert -1 in links["source"].tolist() + links["target"].tolist()
    assert all((u < 30) != (v < 30) for u, v in pairs(links))


@pytest.mark.parametrize("argument", ["error", "in_error"])
def test_a_loss_that_only_one_end_knows_of_still_gets_candidates(argument):
    G = nx.ring_of_cliques(4, 8)
    G.remove_edge(3, 5)
    assert pairs(missing_links(G, seed=0, **{argument: {3: 1}}))[0] == (3, 5)


def test_the_command_keeps_to_the_sides_of_a_small_bipartite_network(tmp_path):
    edges, errors, out = (tmp_path / name for name in ("edges.csv", "errors.csv", "out.csv"))
    edges.write_text("source,target\na,x\nb,x\nb,y\nc,y\n")
    errors.write_text("node,error\na,1\ny,1\n")
    flags = ["--errors", str(errors), "--two-mode", "--undirected", "--csv", str(out)]
    assert main(["links", str(edges), *flags]) == 0
    assert list(map(sorted, pairs(pd.read_csv(out)))) == [["a", "y"]]


def test_a_hub_does_not_make_the_table_grow_with_the_square():
    n = 20_000
    followers = np.arange(1, n)
    hub = np.zeros_like(followers)
    sources = np.r_[followers, hub, followers]
    targets = np.r_[hub, followers, followers - 1]
    A = sparse.csr_array((np.ones(sources.size), (sources, targets)), shape=(n, n)).sign()
    assert n < len(missing_links(A, error=np.ones(n), seed=0)) <= 16 * n


@pytest.mark.parametrize(
    ("G", "expected"),
    [
        (nx.DiGraph(["ab", "cb", "db", "bc"]), [("d", "c")]),
        (nx.empty_graph("abcd"), [("c", "d")]),
        (nx.empty_graph("cd", nx.DiGraph), [("c", "d"), ("d", "c")]),
    ],
)
def test_a_small_network_falls_back_to_in_degree(G, expected):
    with pytest.warns(UserWarning, match="too small or too bare"):
        assert pairs(missing_links(G, error={"c": 1, "d": 1}, seed=0)) == expected


def test_nothing_can_be_missing_from_an_empty_or_a_complete_graph():
    with warnings.catch_warnings(action="ignore"):
        for G in nx.DiGraph(), nx.empty_graph(1), nx.complete_graph(9):
            links = missing_links(G, error=dict.fromkeys(G, 1))
            assert links.shape == (0, 3)


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"error": {0: -1}}, "error of node 0 is -1"),
        ({"in_error": {0: np.nan}}, "in_error of node 0 is nan"),
        ({"error": {"7": 1}}, "'7', which is not a node"),
        ({"error": "lost"}, "no node has that attribute"),
        ({"weight": "count"}, "No edge has the attribute"),
        ({"seed": "x"}, "seed must be"),
    ],
)
def test_bad_input_is_named(options, message):
    with pytest.raises(ValueError, match=message):
        missing_links(nx.karate_club_graph(), **options)


def test_igraph_and_the_command_give_the_same_links(tmp_path, capsys):
    H = graph_and_lost_links()[0]
    expected = missing_links(H, seed=0)
    g = ig.Graph(len(H), list(H.edges), directed=True)
    g.es["weight"] = [weight for *_, weight in H.edges(data="weight")]
    g.vs["error"] = [error for _, error in H.nodes(data="error")]
    pd.testing.assert_frame_equal(igraph_adapter.missing_links(g, seed=0), expected)

    H = nx.relabel_nodes(nx.DiGraph(H), "={}".format)
    edges, errors, out = (tmp_path / name for name in ("edges.csv", "errors.csv", "out.csv"))
    nx.to_pandas_edgelist(H).to_csv(edges, index=False)
    pd.DataFrame(H.nodes(data="error"), columns=["node", "error"]).to_csv(errors, index=False)
    command = ["links", str(edges), "--errors", str(errors), "--seed", "0", "--csv"]
    assert main([*command, str(out)]) == 0
    assert "probability" in capsys.readouterr().out
    written = pd.read_csv(out)
    assert list(written) == list(expected) and len(written) == pytest.approx(
        len(expected), rel=0.01
    )
    assert {(f"'={u}", f"'={v}") for u, v in pairs(expected[:100])} <= set(pairs(written[:500]))
    assert main([*command, str(edges)]) == 2
