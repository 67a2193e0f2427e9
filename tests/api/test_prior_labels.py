"""``known`` and ``previous`` in the forms that users hold them, and the ids that follow."""

import io

import igraph as ig
import networkx as nx
import numpy as np
import pandas as pd
import pytest

import igraph_adapter
import nx_flowstability as fs
from nx_flowstability._api.prior_labels import known_labels, previous_labels

pytestmark = pytest.mark.filterwarnings("error::UserWarning")

G = nx.path_graph(8)
SIDES = [-1, 0, -1, -1, 0, -1, 1, -1]  # nodes 1 and 4 share a label, and 6 has another
COLUMN = [None, "x", None, None, "x", None, "y", None]
SOME = [1, 4, 6]
XXY = ["x", "x", "y"]
NAMES = [f"Town {node}" for node in G]


def resolved(partition, graph=G, resolve=known_labels):
    nodes = range(graph.vcount()) if isinstance(graph, ig.Graph) else tuple(graph)
    return resolve(partition, nodes, graph).tolist()


def through_csv(table):
    return pd.read_csv(io.StringIO(table.to_csv()))


@pytest.mark.parametrize("resolve", [known_labels, previous_labels])
@pytest.mark.parametrize(
    "partition",
    [
        {1: -1, 4: -1, 6: 0},
        {1: "x", 4: "x", 6: "y", 0: "", 2: " ", 3: np.nan, 5: pd.NA},
        np.array(SIDES),
        np.array(SIDES, dtype=float),
        np.array(SIDES).astype(str),
        [None, -1, None, None, -1, None, 1, None],
        [label or "" for label in COLUMN],
        pd.Series(SIDES),
        pd.Series([-1, -1, 5], SOME),
        pd.Series(COLUMN, dtype="category"),
        [(1, "x"), (4, "x"), (6, "y"), (1, "x")],
        [[1, 0], [4, 0], [6, 1]],
        np.array([[1, 0], [4, 0], [6, 1]]),
        list(enumerate(COLUMN)),
        {1: 2, 4: 2, 6: 3}.items(),
        [{1, 4}, {6}],
        pd.DataFrame({"node": SOME, "group": XXY}).to_dict("records"),
        pd.DataFrame({"label": [0, 0, 1]}, index=SOME),
        pd.DataFrame({"person": SOME, "party": XXY}),
        pd.DataFrame({"person": SOME, "party": XXY}, index=[7, 3, 2]),
        pd.DataFrame({"group": XXY, "person": SOME}),
        pd.DataFrame({"party": XXY}, index=SOME),
        pd.DataFrame({"party": COLUMN}),
        pd.DataFrame({"score": [0.5, 1.0, 2.0], "Cluster": XXY}, index=SOME),
        pd.DataFrame({"age": [2, 3, 5], "Community ID": XXY, "Node": ["1", "4", "6"]}),
        pd.DataFrame({"Id": range(8), "Label": NAMES, "modularity_class": SIDES}),
        pd.DataFrame({"node": [1.0, 4.0, 6.0, np.nan], "label": [*XXY, None]}),
        through_csv(pd.DataFrame({"person": SOME, "party": XXY})),
        through_csv(pd.Series(XXY, SOME)),
    ],
)
def test_every_form_gives_the_same_labels(partition, resolve):
    assert resolved(partition, resolve=resolve) == SIDES


def test_polars_and_arrow_are_read_as_pandas_is():
    pl = pytest.importorskip("polars")
    table = pl.DataFrame({"id": range(8), "label": NAMES, "group": COLUMN})
    for partition in (table, table.lazy(), table.to_arrow(), table["group"]):
        assert resolved(partition) == SIDES
    assert resolved(table.to_arrow()["group"]) == SIDES


def test_minus_one_in_a_full_attribute_is_unknown_but_in_a_dict_a_label():
    H = G.copy()
    nx.set_node_attributes(H, dict(enumerate(SIDES)), "side")
    assert resolved("side", H) == resolved(H.nodes(data="side"), H) == SIDES
    assert resolved(dict(enumerate(SIDES))) == [label + 1 for label in SIDES]


def test_an_array_follows_the_order_of_nodes_that_are_not_its_indices():
    for H in (nx.path_graph("hgfedcba"), nx.path_graph(range(1, 9))):
        assert resolved(np.array([0, *SIDES[1:]]), H) == [0, *SIDES[1:]]
        assert resolved(np.array(SIDES), H) == SIDES
        assert resolved([0] * 4 + [1] * 4, H, previous_labels) == [0] * 4 + [1] * 4
    assert resolved(SIDES, nx.path_graph(range(7, -1, -1))) == [-1, 0, -1, 1, -1, -1, 1, -1]


def test_an_earlier_array_goes_by_number_when_as_many_nodes_came_as_went():
    H = nx.disjoint_union(nx.complete_graph(4), nx.complete_graph(5))
    H.remove_node(0)
    assert resolved([0] * 4 + [1] * 4, H, previous_labels) == [0, 0, 0, 1, 1, 1, 1, -1]


@pytest.mark.parametrize(
    ("partition", "expected", "message"),
    [
        ([label or "NA" for label in COLUMN], SIDES, "'NA' is taken to mean no label"),
        (pd.Series([label or "nan" for label in COLUMN]), SIDES, "'nan' is taken to mean no"),
        (pd.Series(["NA", "NA", "EU"], SOME), SIDES, "'NA' is taken for a label"),
        ({1: "NA", 4: "NA", 6: "Asia"}, SIDES, "'NA' is taken for a label"),
        (pd.Series([-1] * 4 + [1] * 4), [0] * 4 + [1] * 4, "-1 and 1 are taken for two"),
        ({1: "Nord", 4: "Nord", 6: "nord "}, SIDES, "'Nord' and 'nord ' look alike"),
        ({1: "caf\xe9", 4: "caf\xe9", 6: "cafe\u0301"}, SIDES, "look alike"),
        ({1: 3, 4: 3, 6: "3"}, SIDES, "look alike"),
        (pd.DataFrame({"Id": range(8), "Label": NAMES}), list(G), "leaves every node alone"),
        ([(1, 4), (6, 7)], [*SIDES[:7], 1], "communities of two nodes"),
        (pd.DataFrame({"node": SOME, "group": XXY, "class": 7}), SIDES, "not from 'class'"),
        (pd.DataFrame({"Id": SOME, "Label": NAMES[:3], "group": XXY}), SIDES, "not from 'Label'"),
    ],
)
def test_a_guess_comes_with_a_warning(partition, expected, message):
    with pytest.warns(UserWarning, match=message):
        assert resolved(partition) == expected


@pytest.mark.parametrize(
    ("partition", "message"),
    [
        (pd.DataFrame({"id": SOME, "party": XXY, "age": 3}), "which are the node and its label"),
        (pd.DataFrame({"Id": range(8), "Label": NAMES, "team": COLUMN}), "node and community"),
        (pd.DataFrame({"node": [11, 12], "label": ["x", "y"]}), "11, which is not in the graph"),
        (pd.DataFrame({"node": [1, 1], "label": ["x", "y"]}), "'x' and 'y'.* from 'node'"),
        (pd.DataFrame({"who": ["p", "q"], "label": ["x", "y"]}), "'p', which is not in the graph"),
        ([(1, "x"), (1, "y")], "Node 1 is in two communities"),
    ],
)
def test_what_is_unclear_is_refused(partition, message):
    with pytest.raises(ValueError, match=message):
        resolved(partition)


def test_our_node_table_is_a_partition_whatever_the_nodes_own_attributes():
    H = nx.relabel_nodes(G, str)
    halves = [set("0123"), set("4567")]
    nx.set_node_attributes(H, dict(zip(H, NAMES, strict=True)), "label")
    assert resolved(fs.node_table(H, halves), H) == [0] * 4 + [1] * 4

    nx.set_node_attributes(H, "old", "community")
    with pytest.warns(UserWarning, match="taken our columns' names"):
        table = fs.node_table(H, halves)
    for form in (table, table.reset_index(), through_csv(table)):
        assert resolved(form, H, previous_labels) == [0] * 4 + [1] * 4
        assert fs.lasting_ids(form, halves[::-1]) == {node: int(node) // 4 for node in H}
        assert fs.roles(H, form)["size"].tolist() == [4, 4]
    assert fs.metrics.ami(table, halves) == 1


@pytest.mark.parametrize(
    ("previous", "expected"),
    [
        (pd.Series([0, 0, 3, 3, None, None]), [0, 3, 4]),
        (np.array([0, 0, 3, 3, np.nan, np.nan], dtype=np.float32), [0, 3, 4]),
        (np.array([0, 0, 3, 3, -1, -1]), [0, 3, 4]),
        ({0: 0.0, 2: 1.0, "gone": 8.0}, [0, 1, 9]),
        ({0: "0", 2: "1"}, ["0", "1", 2]),
        ({0: 0.5, 2: "left"}, [0.5, "left", 0]),
        (pd.DataFrame({"node": [0, 2, 4], "community": [1, 0, None]}), [1, 0, 2]),
    ],
)
def test_a_new_id_is_above_all_whole_numbers_in_any_type(previous, expected):
    ids = fs.lasting_ids(previous, [{0, 1}, {2, 3}, {4, 5}])
    assert [repr(ids[node]) for node in (0, 2, 4)] == list(map(repr, expected))


def two_cliques(**attributes):
    g = ig.Graph.Full(4) * 2 + [(3, 4)]
    for name, values in attributes.items():
        g.vs[name] = list(values)
    return g


HALVES = [0] * 4 + [1] * 4
SHUFFLED = [5, 0, 7, 2, 1, 6, 3, 4]


def test_igraph_indices_and_numbers_as_names_are_told_apart():
    g = two_cliques(name=SHUFFLED)
    clustering = ig.VertexClustering(g, HALVES)
    by_index = [HALVES, dict(enumerate(HALVES)), list(clustering)]
    by_name = [clustering, dict(zip(SHUFFLED, HALVES, strict=True))]
    for previous in (*by_index, *by_name, ig.VertexClustering(two_cliques(), HALVES)):
        assert resolved(previous, g, previous_labels) == HALVES
    assert resolved(clustering, g) == HALVES


def test_igraph_tries_every_attribute_of_names():
    g = two_cliques(_nx_name=range(10, 18), name="abcdefgh")
    for keys in (SOME, [11, 14, 16], "beg"):
        labels = dict(zip(keys, XXY, strict=True))
        assert resolved(labels, g) == resolved(labels, g, previous_labels) == SIDES
        assert resolved(pd.DataFrame({"vertex": list(keys), "label": XXY}), g) == SIDES
    assert resolved(pd.DataFrame({"name": list("hgfedcba"), "label": COLUMN[::-1]}), g) == SIDES
    earlier = ig.VertexClustering(two_cliques(_nx_name=range(20, 28), name="aebfcgdh"), HALVES)
    assert resolved(earlier, g, previous_labels) == [0, 0, 1, 1, 0, 0, 1, 1]


def test_igraph_results_and_tables_go_by_name_after_a_vertex_has_gone():
    g = two_cliques(name="abcdefgh")
    result = igraph_adapter.detect_communities(g, known={"a": 0, "h": 1}, n_communities=2, seed=0)
    later = g.copy()
    later.delete_vertices(0)
    for previous in (result, igraph_adapter.node_table(g, result)):
        assert resolved(previous, later, previous_labels) == HALVES[1:]


def test_confidence_respects_the_known_labels_of_a_result():
    ring = nx.ring_of_cliques(4, 5)
    known = {2: "x", 3: "y", 12: "x"}  # against the links
    result = fs.detect_communities(ring, known=known, seed=0)
    reordered = nx.Graph()
    reordered.add_nodes_from(reversed(list(ring)))
    reordered.add_edges_from(ring.edges)
    g = ig.Graph.from_networkx(ring)
    of_igraph = igraph_adapter.detect_communities(g, known=known, seed=0)
    for graph, communities in [(reordered, result), (g, of_igraph)]:
        confidence = fs.confidence(graph, communities, seed=0)
        assert [confidence[node] for node in known] == [1, 1, 1]
    plain = fs.confidence(ring, result.communities, seed=0)
    assert min(plain[node] for node in known) < 0.5
