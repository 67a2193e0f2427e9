"""``missing_links(pairs=)``: a probability for each given pair."""

import igraph as ig
import networkx as nx
import numpy as np
import pandas as pd
import pytest
from scipy import sparse
from scipy.stats import mannwhitneyu

import igraph_adapter
from nx_flowstability import generators, missing_links
from nx_flowstability._link_prediction.prediction import entries_at

PAIRS = [(3, 5), (3, 4), (3, 12), (3, 5), (9, 3)]


def cliques():
    G = nx.ring_of_cliques(3, 6).to_directed()
    G.remove_edge(3, 5)
    G.nodes[3]["error"] = 1
    return G


def rows(links):
    return list(zip(links["source"], links["target"], strict=True))


def auc(positives, negatives):
    return mannwhitneyu(positives, negatives).statistic / (len(positives) * len(negatives))


@pytest.mark.parametrize("in_error", [None, "in_error"])
@pytest.mark.parametrize("kind", [nx.DiGraph, nx.Graph])
def test_candidates_keep_their_probabilities_and_other_pairs_are_ranked_too(kind, in_error):
    G = kind(generators.planted_groups(80, 500, 4, mixing=0.05, seed=0))
    H = kind(generators.remove_edges(G, 0.2, seed=0))
    everything = [(u, v) for u in G for v in G]
    links = missing_links(H, in_error=in_error, pairs=everything, seed=1)
    assert rows(links) == everything
    P = links["probability"].to_numpy().reshape(80, 80)

    candidates = missing_links(H, in_error=in_error, seed=1)
    assert P[candidates["source"], candidates["target"]].tolist() == list(candidates["probability"])
    assert ((P == 1) == (nx.to_numpy_array(H) > 0)).all()
    assert not P.diagonal().any()
    assert G.is_directed() or (P == P.T).all()

    others = set(everything) - set(rows(candidates)) - set(H.to_directed().edges)
    others = [(u, v) for u, v in sorted(others) if u < v and H.nodes[u]["error"]]
    assert all(P[pair] > 0 for pair in others)
    lost = [P[pair] for pair in G.edges - H.edges]
    assert auc(lost, [P[pair] for pair in nx.non_edges(G)]) > 0.85

    few = missing_links(H, in_error=in_error, pairs=others[::50], seed=1)
    assert few["probability"].tolist() == [P[pair] for pair in others[::50]]


def test_only_a_known_error_of_zero_rules_out_a_source():
    G = cliques()
    G.add_node("new")
    pairs = [("new", 3), (3, "new")]
    from_new, to_new = missing_links(G, pairs=pairs, seed=0)["probability"]
    assert from_new == 0 < to_new
    with pytest.warns(UserWarning, match="No node has an error"):
        assert missing_links(G, error=None, pairs=pairs, seed=0)["probability"].all()


@pytest.mark.filterwarnings("ignore:No node has an error", "ignore:The network is too small")
def test_a_seen_self_loop_is_certain_and_an_edge_of_weight_zero_is_not_seen():
    G = nx.DiGraph([(0, 0), (1, 1, {"weight": 0})])
    links = missing_links(G, pairs=[(0, 0), (1, 1)], seed=0)
    assert links["probability"].tolist() == [1, 0]


@pytest.mark.parametrize(
    "convert",
    [
        iter,
        np.array,
        lambda pairs: np.array(pairs, dtype=float),
        pd.MultiIndex.from_tuples,
        pd.DataFrame,
        lambda pairs: pd.DataFrame(pairs, columns=["ego", "alter"]).iloc[:, ::-1],
        lambda pairs: pd.DataFrame(pairs, columns=["From", "To"]).assign(weight=-1).iloc[:, ::-1],
        lambda pairs: pytest.importorskip("polars").LazyFrame(pairs, ["src", "dst"], orient="row"),
    ],
)
def test_any_list_or_table_gives_the_same_rows(convert):
    expected = missing_links(cliques(), pairs=PAIRS, seed=0)
    assert rows(expected) == PAIRS
    pd.testing.assert_frame_equal(missing_links(cliques(), pairs=convert(PAIRS), seed=0), expected)


def test_the_result_lines_up_with_the_users_table():
    table = pd.DataFrame(PAIRS, columns=["source", "target"], index=[4, 3, 2, 1, 0])
    table["p"] = missing_links(cliques(), pairs=table, seed=0)["probability"]
    assert table["p"].tolist() == list(missing_links(cliques(), pairs=PAIRS, seed=0)["probability"])


@pytest.mark.parametrize("pairs", [[], pd.DataFrame([]), pd.DataFrame(columns=["from", "to"])])
def test_no_pairs_give_no_rows(pairs):
    links = missing_links(cliques(), pairs=pairs, seed=0)
    assert links.empty and list(links) == ["source", "target", "probability"]


def test_nodes_may_be_tuples():
    G = nx.relabel_nodes(cliques(), lambda node: divmod(node, 6))
    pairs = [(divmod(u, 6), divmod(v, 6)) for u, v in PAIRS]
    links = missing_links(G, pairs=pairs, seed=0)
    assert rows(links) == pairs
    assert links["probability"].equals(missing_links(cliques(), pairs=PAIRS, seed=0)["probability"])


@pytest.mark.parametrize(
    ("pairs", "error", "message"),
    [
        ([(0, 1), (2, 99)], ValueError, "99, in row 1 of pairs, is not a node"),
        ([(0, "7")], ValueError, "There is a node 7, of another type"),
        ([(0, None)], ValueError, "target of row 0 of pairs is missing"),
        ((3, 5), ValueError, r"Row 0 of pairs is 3, and not \(source, target\)"),
        ([(3, 5, 0.1)], ValueError, r"and not \(source, target\)"),
        (pd.DataFrame({"colour": [1]}), ValueError, "table of pairs"),
        ("pairs.csv", TypeError, "not str"),
    ],
)
def test_bad_pairs_are_named(pairs, error, message):
    with pytest.raises(error, match=message):
        missing_links(cliques(), pairs=pairs)


def test_igraph_takes_indices_and_names():
    g = ig.Graph(18, list(cliques().edges), directed=True)
    g.vs["name"] = [f"v{i}" for i in range(18)]
    g.vs[3]["error"] = 1
    expected = missing_links(cliques(), pairs=PAIRS, seed=0)
    for pairs in PAIRS, [(f"v{u}", f"v{v}") for u, v in PAIRS]:
        links = igraph_adapter.missing_links(g, pairs=pairs, seed=0)
        pd.testing.assert_frame_equal(links, expected)
    with pytest.raises(ValueError, match="-1, in row 0 of pairs, is not a node"):
        igraph_adapter.missing_links(g, pairs=[(0, -1)])


def test_entries_are_found_where_the_number_of_pairs_overflows_32_bits():
    last = 99_999
    ends = np.array([[0, last, last], [last, 0, 5]], dtype=np.int32)
    matrix = sparse.csr_array(([1.0, 2.0, 3.0], tuple(ends)), shape=(last + 1, last + 1))
    wanted = np.array([[last, 0, 0, last, last], [5, 0, last, last, 0]], dtype=np.int32)
    assert entries_at(matrix, *wanted).tolist() == [3, 0, 1, 0, 2]
