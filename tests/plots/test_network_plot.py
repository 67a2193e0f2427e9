import io
import random

import igraph as ig
import matplotlib.pyplot as plt
import networkx as nx
import numpy as np
import pandas as pd
import pytest
from legible import assert_legible
from scipy import sparse
from scipy.spatial import KDTree

from nx_flowstability import generators, plotting

TRIANGLES = nx.DiGraph(["ab", "bc", "ca", "cx", "xy", "yz", "zx"])
HALVES = [set("abc"), set("xyz")]


def collections_named(ax, label):
    return [collection for collection in ax.collections if collection.get_label() == label]


def positions(ax):
    return np.asarray(collections_named(ax, "_nodes")[0].get_offsets())


def face_colours(ax):
    return collections_named(ax, "_nodes")[0].get_facecolor()[:, :3]


def all_text(ax):
    return " ".join(text.get_text() for text in ax.texts).replace("\n", " ")


def legend_rows(ax):
    return [text.get_text() for text in ax.get_legend().get_texts()]


def directions(collection):
    """From the back of each arrow to its tip."""
    shapes = [path.vertices[:-1] for path in collection.get_paths()]
    return np.array([xy[0] - xy[1:].mean(axis=0) for xy in shapes])


def planted_partition(*arguments):
    G = generators.planted_groups(*arguments, seed=0)
    return G, dict(G.nodes(data="block"))


def test_colour_is_community_and_low_confidence_is_paler():
    confidence = pd.Series([1, 0.5, 0, 1, 1, 1], list(TRIANGLES))
    plain, shaded = (
        face_colours(plotting.network(TRIANGLES, HALVES, confidence=c)) for c in (None, confidence)
    )
    assert np.unique(plain, axis=0, return_inverse=True)[1].ravel().tolist() == [0, 0, 0, 1, 1, 1]
    np.testing.assert_allclose(shaded[confidence == 1], plain[confidence == 1])
    assert shaded[0].sum() < shaded[1].sum() < shaded[2].sum() < 3


def test_the_block_model_runs_from_sources_through_cores_to_sinks():
    G = generators.block_model(seed=0)
    ax = plotting.network(G, dict(G.nodes(data="block")))
    x = pd.Series(positions(ax)[:, 0]).groupby(np.array([kind for _, kind in G.nodes(data="kind")]))
    assert x.max()["source"] < x.min()["core"] and x.max()["core"] < x.min()["sink"]
    assert ax.get_xlabel() == "upstream  →  downstream"
    assert sum(
        len(collection.get_paths()) for collection in collections_named(ax, "_edges")
    ) == len(G.edges)


def test_a_chain_of_communities_is_in_order_whatever_their_numbers():
    ax = plotting.network(nx.path_graph(50, nx.DiGraph), {v: v // 10 * 3 % 5 for v in range(50)})
    assert (np.diff(positions(ax)[:, 0].reshape(5, 10).mean(axis=1)) > 0).all()


def test_each_of_a_few_edges_has_a_head_that_points_at_its_target():
    pos = {"a": (0, 0), "b": (3, 0), "c": (0, -4), "unused": (9, 9)}
    ax = plotting.network(nx.DiGraph(["ab", "ca"]), [set("abc")], pos=pos)
    assert positions(ax).tolist() == [[0, 0], [3, 0], [0, -4]]
    assert sorted(np.sign(directions(collections_named(ax, "_heads")[0]).round(9)).tolist()) == [
        [0, 1],
        [1, 0],
    ]


def test_a_bundle_has_an_arrow_that_points_downstream():
    G = nx.DiGraph((u, v) for u in range(30, 60) for v in range(30))
    ax = plotting.network(G, [set(range(30)), set(range(30, 60))])
    ((dx, dy),) = directions(collections_named(ax, "_flows")[0])
    assert dx > 10 * abs(dy)


@pytest.mark.parametrize("G", [nx.karate_club_graph(), nx.complete_graph(40)])
def test_an_undirected_graph_has_each_edge_once_and_no_direction(G):
    ax = plotting.network(G, {v: v % 2 for v in G})
    assert sum(
        len(collection.get_paths()) for collection in collections_named(ax, "_edges")
    ) == len(G.edges)
    assert (collections_named(ax, "_heads"), collections_named(ax, "_flows"), ax.get_xlabel()) == (
        [],
        [],
        "",
    )


@pytest.mark.parametrize("size", [(24, 60, 3), (1000, 9000, 12), (6000, 20_000, 300)])
def test_nodes_do_not_overlap_and_the_next_community_has_another_colour(size):
    G, blocks = planted_partition(*size)
    ax = plotting.network(G, blocks)
    assert_legible(ax.figure)
    xy = ax.transData.transform(positions(ax)) * 72 / ax.figure.dpi
    dots = collections_named(ax, "_nodes")[0]
    distances, nearest = KDTree(xy).query(xy, 2)
    radii = (np.sqrt(dots.get_sizes()) + dots.get_linewidth()) / 2
    assert (distances[:, 1] > 0.8 * (radii + radii[nearest[:, 1]])).all()
    colours = (
        pd.DataFrame(face_colours(ax)).groupby(np.array([*blocks.values()])).first().to_numpy()
    )
    centres = pd.DataFrame(xy).groupby(np.array([*blocks.values()])).mean()
    assert (colours != colours[KDTree(centres).query(centres, 2)[1][:, 1]]).any(axis=1).all()


def test_a_large_picture_says_what_it_leaves_out():
    A = sum(sparse.eye_array(25_000, k=k) for k in range(3))
    ax = plotting.network(A, np.minimum(np.arange(25_000), 50))
    assert len(positions(ax)) == 20_000
    assert (
        sum(len(collection.get_paths()) for collection in collections_named(ax, "_edges")) == 20_000
    )
    for note in "20,000 of 25,000 nodes", "20,000 of 49,997 edges", "25,000 self-loops":
        assert note in all_text(ax)
    assert "50 communities, with 50 nodes" in all_text(ax)


def test_the_picture_is_always_the_same_and_draws_no_global_random_number():
    G, blocks = planted_partition(60, 500, 4)
    before = random.getstate(), np.random.get_state()[1].tolist(), dict(plt.rcParams)  # noqa: NPY002
    pictures = io.BytesIO(), io.BytesIO()
    for picture in pictures:
        plotting.network(G, blocks).figure.savefig(picture, format="png")
    assert pictures[0].getvalue() == pictures[1].getvalue()
    assert before == (random.getstate(), np.random.get_state()[1].tolist(), dict(plt.rcParams))  # noqa: NPY002


@pytest.mark.parametrize(
    ("G", "size"),
    [
        (nx.DiGraph(), 1),
        (nx.DiGraph([(0, 0)]), 1),
        (nx.empty_graph(50), 1),
        (nx.empty_graph(50), 50),
        (nx.complete_graph(30, nx.DiGraph), 1),
        (nx.gnp_random_graph(90, 0.2, seed=0, directed=True), 90),
        (nx.DiGraph((v, v + 1) for v in range(0, 400, 2)), 2),
        (nx.MultiDiGraph([(0, 1, {"weight": 1e300}), (1, 2, {"weight": 1e-300}), (1, 2)]), 1),
    ],
    ids=["no nodes", "loop", "lone nodes", "no edges", "singletons", "one", "pairs", "weights"],
)
@pytest.mark.parametrize("place", [None, lambda v: (0, 0), lambda v: (v, 0)])
@pytest.mark.filterwarnings("error")
def test_a_degenerate_network_is_legible(G, size, place):
    pos = place and {v: place(v) for v in G}
    confidence = dict.fromkeys(G, 0.5)
    assert_legible(
        plotting.network(G, {v: v // size for v in G}, confidence=confidence, pos=pos).figure
    )


def test_names_are_plain_short_text():
    names = {r"$\nope$": r"$\no$", "_<b>": "_group", ("a", 1): ("b", 2), "x" * 99: "y" * 99}
    ax = plotting.network(nx.path_graph(names, nx.DiGraph), names)
    assert_legible(ax.figure)
    shown = {r"$\nope$", r"$\no$", "_<b>", "_group", "('a', 1)", "('b', 2)"}
    shown |= {"xxxxxxxxx…xxxxxxxx", "yyyyyyyyy…yyyyyyyy"}
    assert {text.get_text() for text in ax.texts} == shown
    assert {r"$\no$: $\nope$", "_group: _<b>"} < set(legend_rows(ax))


def test_the_legend_names_the_members_with_most_weight():
    G = TRIANGLES.copy()
    G.add_edge("b", "c", calls=9)
    assert legend_rows(plotting.network(G, HALVES)) == ["0: c, a, b", "1: x, y, z"]
    assert legend_rows(plotting.network(G, HALVES, weight="calls"))[0] == "0: c, b, a"


def test_tiny_components_are_grey_and_neither_counted_nor_named():
    G = nx.compose(TRIANGLES, nx.DiGraph(["pq", "qr", "ss"]))
    ax = plotting.network(G, [{"s"}, *HALVES, set("pqr")])
    assert (ax.get_title(), legend_rows(ax)) == (
        "6 nodes in 2 communities",
        ["1: c, a, b", "2: x, y, z"],
    )
    assert "1 isolated node, and 3 nodes in 1 tiny component" in all_text(ax)
    assert (np.ptp(face_colours(ax), axis=1) == 0).tolist() == [v in "pqrs" for v in G]


def test_the_legend_lies_beside_the_nodes_on_small_axes_too():
    G, blocks = planted_partition(300, 2000, 30)
    G = nx.relabel_nodes(G, "https://example.org/a/long/path/{}".format)
    ax = plt.subplots(2, 2, figsize=(10, 6), layout="constrained")[1][0, 0]
    plotting.network(G, dict(zip(G, blocks.values(), strict=True)), ax=ax)
    assert_legible(ax.figure)
    assert (
        ax.transData.transform(positions(ax))[:, 0].max() < ax.get_legend().get_window_extent().x0
    )


def test_a_clustering_is_drawn_on_the_given_axes():
    figure, (other, ax) = plt.subplots(1, 2)
    graph = ig.Graph.from_networkx(TRIANGLES)
    assert plotting.network(TRIANGLES, graph.connected_components(), ax=ax) is ax
    assert len(positions(ax)) == 6 and not other.has_data()
    assert plt.get_fignums() == [figure.number]


@pytest.mark.parametrize(
    ("given", "error", "message"),
    [
        ({"confidence": dict.fromkeys("abcxy", 1)}, ValueError, "no value for node 'z'"),
        ({"confidence": dict.fromkeys(TRIANGLES, 80)}, ValueError, "node 'a' must be .* 0 to 1"),
        ({"confidence": True}, TypeError, "mapping from nodes"),
        ({"pos": dict.fromkeys("abcxy", (0, 0))}, ValueError, "no value for node 'z'"),
        ({"pos": dict.fromkeys(TRIANGLES, (0, 0, 0))}, ValueError, "node 'a' must be two finite"),
        ({"pos": dict.fromkeys(TRIANGLES, (0, np.nan))}, ValueError, "node 'a' must be two finite"),
        ({"ax": []}, TypeError, "one matplotlib Axes"),
    ],
)
def test_bad_arguments_are_named_and_leave_no_figure(given, error, message):
    with pytest.raises(error, match=message):
        plotting.network(TRIANGLES, HALVES, **given)
    assert plt.get_fignums() == []
