import networkx as nx
import numpy as np
import pandas as pd
import pytest
from legible import assert_legible
from matplotlib.colors import to_hex

from nx_flowstability import plotting


def all_text(ax):
    return " ".join(text.get_text() for text in ax.texts).replace("\n", " ")


def collections_named(ax, label):
    return [layer for layer in ax.collections if layer.get_label() == label]


def heights(layer):
    return np.array([np.ptp(path.vertices[:, 1]) for path in layer.get_paths()])


def test_a_community_keeps_its_colour_when_its_number_changes(result_with):
    before, after = [0, 0, 0, 0, 1, 1, 1, 2, 2], [1, 1, 1, 1, 0, 0, 0, 0, 0]
    ax = plotting.alluvial(result_with(nx.empty_graph(9), before, after))
    first, second = (
        [to_hex(c) for c in bars.get_facecolor()] for bars in collections_named(ax, "_bars")
    )
    assert len(set(first)) == 3
    assert second == [first[1], first[0]]


def test_thirty_bars_have_a_colour_each_and_more_still_differ_from_the_next(result_with):
    nodes = np.arange(300)
    ax = plotting.alluvial(result_with(nx.empty_graph(300), nodes // 3, nodes // 10, best=1))
    many, thirty = collections_named(ax, "_bars")
    assert len(set(map(to_hex, thirty.get_facecolor()))) == 30
    for bars in many, thirty:
        downwards = np.argsort([path.vertices[0, 1] for path in bars.get_paths()])
        steps = np.diff(bars.get_facecolor()[downwards], axis=0)
        assert np.linalg.norm(steps, axis=1).min() > 0.15


def test_a_community_has_one_colour_in_all_figures(blocks):
    bars = collections_named(plotting.alluvial(blocks, blocks.best_time), "_bars")[
        0
    ].get_facecolor()
    boxes = plotting.adjacency(blocks).collections[0].get_edgecolor()
    ax = plotting.network(blocks._scan.network.adjacency, blocks.best)
    np.testing.assert_allclose(boxes, bars)
    np.testing.assert_allclose(
        collections_named(ax, "_nodes")[0].get_facecolor(), bars[[*blocks.best.values()]]
    )


def test_bars_and_bands_are_as_thick_as_their_nodes(result_with):
    ax = plotting.alluvial(result_with(nx.empty_graph(6), [0, 0, 0, 0, 1, 1], [0, 0, 0, 1, 1, 1]))
    first, second = map(heights, collections_named(ax, "_bars"))
    node = first[0] / 4
    assert np.r_[first, second] / node == pytest.approx([4, 2, 3, 3])
    outlines = [path.vertices for path in collections_named(ax, "_bands")[0].get_paths()]
    ends = [np.ptp(xy[xy[:, 0] == xy[:, 0].max(), 1]) for xy in outlines]
    assert np.array(ends) / node == pytest.approx([3, 1, 2])


def test_an_id_keeps_its_colour_while_nodes_and_communities_come_and_go():
    months = {
        "May": dict(zip("abcde", [7, 7, 7, 3, 3], strict=True)),
        "June": dict(zip("abfg", [7, 7, 9, 9], strict=True)),
        "July": dict(zip("abdef", [3, 7, 3, 3, 7], strict=True)),
    }
    ax = plotting.alluvial(months)
    assert [tick.get_text() for tick in ax.get_xticklabels()] == [f"{x}\n(2)" for x in months]
    ids = [text.get_text() for text in ax.texts]
    colours = [to_hex(c) for bars in collections_named(ax, "_bars") for c in bars.get_facecolor()]
    assert ids == list("737937")
    assert len(set(zip(ids, colours, strict=True))) == len(set(colours)) == 3
    sizes = np.concatenate([heights(bars) for bars in collections_named(ax, "_bars")])
    assert sizes / sizes[1] * 2 == pytest.approx([3, 2, 2, 2, 3, 2])
    assert [len(bands.get_paths()) for bands in collections_named(ax, "_bands")] == [1, 3]


def test_a_gap_in_a_table_of_memberships_is_an_absent_node():
    table = pd.DataFrame({"May": {"a": 0, "b": 1}, "June": {"a": 0}}).astype("Int64")
    assert [text.get_text() for text in plotting.alluvial(table).texts] == ["0", "1", "0"]


def test_lists_of_sets_pass_their_colours_on_by_overlap():
    ax = plotting.alluvial(iter([[set("abc"), set("de")], [set("defg"), set("abc")]]))
    first, second = (bars.get_facecolor().tolist() for bars in collections_named(ax, "_bars"))
    assert second == first[::-1]


@pytest.mark.parametrize(
    "series",
    [[], [{}], [{"a": "$x$"}, {}, {"b": 0}], {f"2024-03-{d:02}": {0: 0} for d in range(1, 31)}],
)
def test_any_series_is_legible(series):
    assert_legible(plotting.alluvial(series).figure)


def test_the_default_columns_include_the_best_time(result_with):
    result = result_with(nx.empty_graph(2), *[[0, 1]] * 19, best=7)
    times = [tick.get_text().split()[0] for tick in plotting.alluvial(result).get_xticklabels()]
    assert times == ["1", "4", "8", "10", "13", "16", "19"]


def test_the_alluvial_diagram_says_what_it_pools_and_leaves_out(result_with):
    nodes = np.arange(10_000)
    ax = plotting.alluvial(result_with(nx.empty_graph(nodes.size), nodes, nodes // 2))
    assert [len(bars.get_paths()) for bars in collections_named(ax, "_bars")] == [31, 30]
    assert "Grey pools" in all_text(ax)
    assert "Left out: 9,940 nodes" in all_text(ax)
