import networkx as nx
import numpy as np
import pandas as pd
import pytest

from nx_flowstability import plotting


@pytest.fixture
def G():
    G = nx.DiGraph()
    G.add_weighted_edges_from([("a", "b", 3), ("b", "c", 1), ("c", "d", 1)])
    nx.set_node_attributes(G, {"a": 1, "b": 3, "d": 2}, "error")
    nx.set_node_attributes(G, {"a": 0.2, "b": 0.6}, "links")
    return G


def test_the_panels_show_strength_error_and_alpha(G):
    strength, scatter, alpha = plotting.errors(G).axes
    assert strength.lines[0].get_xydata().tolist() == [[1, 0.75], [3, 0.25]]
    assert scatter.lines[0].get_xydata().tolist() == [[3, 1], [1, 3]]
    assert scatter.texts[0].get_text() == "Dashed: α = ½.\nNot drawn: 2 at zero."
    assert alpha.lines[0].get_xydata().tolist() == [[0, 1], [0.25, 0.75], [0.75, 0.5], [1, 0.25]]


@pytest.mark.parametrize(
    "given",
    ["links", {"a": 0.2, "b": 0.6, "c": None}, pd.Series({"a": 0.2, "b": 0.6, "c": np.nan})],
)
def test_link_shares_get_a_panel_without_the_nodes_that_have_none(G, given):
    ax = plotting.errors(G, link_share=given).axes[1]
    assert ax.lines[0].get_xydata().tolist() == [[0.2, 1], [0.6, 0.5]]


@pytest.mark.parametrize(
    ("given", "message"),
    [({"a": 20}, "from 0 to 1"), ("typo", "no node has"), ({"z": 1}, "none of")],
)
def test_bad_link_shares_are_refused(G, given, message):
    with pytest.raises(ValueError, match=message):
        plotting.errors(G, link_share=given)


@pytest.mark.parametrize("graph", [nx.DiGraph(), nx.empty_graph(3), nx.path_graph(3)])
def test_a_graph_without_errors_says_so(graph):
    figure = plotting.errors(graph, error=None, link_share=0.5)
    figure.draw_without_rendering()
    assert figure.axes[2].texts[0].get_text() == "No errors"
