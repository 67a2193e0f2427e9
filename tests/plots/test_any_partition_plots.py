import networkx as nx
import numpy as np
import pytest
from matplotlib.colors import to_rgb

import nx_flowstability as fs
from nx_flowstability import plotting

RING = nx.disjoint_union(nx.ring_of_cliques(3, 20), nx.empty_graph(2))


def texts(ax):
    return [text.get_text() for text in ax.texts]


@pytest.mark.parametrize("plot", [plotting.network, plotting.community_graph, plotting.adjacency])
def test_each_plot_takes_any_partition_and_counts_alike(plot):
    result = fs.detect_communities(RING, seed=0)
    mapping = {node: f"${k}$" for k, members in enumerate(result) for node in members}
    for communities in (result, result.communities, mapping, fs.flow_stability(RING, 1, seed=0)):
        ax = plot(RING, communities)
        assert "3 communities" in ax.get_title()
        assert "Not counted: 2 isolated nodes" in " ".join([ax.get_xlabel(), *texts(ax)])


def test_a_scan_still_goes_by_its_own_keywords():
    scan = fs.flow_stability(RING, [1, 2], seed=0)
    assert plotting.adjacency(result=scan, t=2).get_title().endswith("t = 2")
    assert plotting.community_graph(scan, t=2).get_title().endswith("t = 2")


def test_communities_and_nodes_go_by_their_names():
    G = nx.path_graph(3)
    assert set(texts(plotting.community_graph(G, {0: "a", 1: "b", 2: "b"}))) >= {"a", "b"}
    G.nodes[0]["name"] = "Oslo"
    assert {"Oslo", "1", "2"} <= set(texts(plotting.network(G, [set(G)], label="name")))
    with pytest.raises(ValueError, match="label='city'"):
        plotting.network(G, [set(G)], label="city")


def test_the_alluvial_diagram_marks_the_selected_level_in_the_pictures_colours():
    G = nx.les_miserables_graph()
    result = fs.detect_communities(G, seed=0)
    (selected,) = np.flatnonzero(result.levels["selected"])
    ax = plotting.alluvial(G, result)
    times = [float(tick.get_text().split()[0]) for tick in ax.get_xticklabels()]
    assert times == pytest.approx(result.levels["markov_time"].tolist(), rel=0.01)
    assert [text.xy[0] for text in ax.texts if text.get_text() == "selected"] == [selected]

    handles = plotting.network(G, result).get_legend().legend_handles
    bars = [
        (np.ptp(path.vertices[:, 1]), tuple(colour[:3]))
        for shapes in ax.collections
        for path, colour in zip(shapes.get_paths(), shapes.get_facecolor(), strict=False)
        if np.abs(path.vertices[:, 0] - selected).max() < 0.2 and np.ptp(path.vertices[:, 1]) > 0
    ]
    assert len(bars) == len(handles) == len(result)
    assert max(bars)[1] == to_rgb(handles[0].get_color())
    assert {colour for _, colour in bars} == {to_rgb(handle.get_color()) for handle in handles}
