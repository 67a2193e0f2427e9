"""The igraph adapter's scans: the same results as through networkx, and igraph's forms of input."""

import cases
import igraph as ig
import networkx as nx
import numpy as np
import pandas as pd
import pytest

import igraph_adapter
import nx_flowstability


@pytest.mark.parametrize("method", ["exact", "linear"])
def test_the_partitions_are_those_of_networkx(method):
    G = cases.incomplete_block_model()
    options = {"in_error": "in_error", "method": method, "seed": 5}
    result = igraph_adapter.delta_flow_stability(ig.Graph.from_networkx(G), **options)
    assert result == nx_flowstability.delta_flow_stability(G, **options)
    assert isinstance(result.clustering(), ig.VertexClustering)
    assert result.clustering(1).membership == list(result[1].values())


def test_undirected_parallel_and_looped_edges_count_as_in_networkx():
    G = nx.MultiGraph(nx.karate_club_graph())
    G.add_edges_from([(0, 1), (5, 5)])
    result = igraph_adapter.flow_stability(ig.Graph.from_networkx(G), 1, seed=0)
    assert result.quality[1] == nx_flowstability.flow_stability(G, 1, seed=0).quality[1]


def test_weights_and_errors_may_be_sequences():
    g = ig.Graph.from_networkx(nx.karate_club_graph())
    g.vs["lost"] = [v % 5 for v in range(34)]
    named = igraph_adapter.delta_flow_stability(g, 1, error="lost", seed=0)
    listed = igraph_adapter.delta_flow_stability(
        g, 1, error=g.vs["lost"], weights=g.es["weight"], seed=0
    )
    plain = igraph_adapter.delta_flow_stability(g, 1, error="lost", weights=None, seed=0)
    assert named.quality[1] == listed.quality[1] != plain.quality[1]


@pytest.mark.parametrize(
    ("options", "kind", "message"),
    [
        ({"weights": [1]}, ValueError, "1 values for 3 edges"),
        ({"weights": [1, -1, 1]}, ValueError, r"edge \(1, 2\) is -1"),
        ({"weights": [1, np.nan, 1]}, ValueError, r"edge \(1, 2\) is nan"),
        ({"weights": {(0, 1): 2, (1, 2): 1, (0, 2): 1}}, TypeError, "every edge's index"),
        ({"weights": {1, 2, 3}}, TypeError, "This set"),
        ({"weights": "w"}, ValueError, "No edge has the attribute 'w'"),
        ({"error": [1, 1, 1]}, TypeError, "Unexpected keyword argument 'error'"),
    ],
)
def test_bad_input_names_its_cause(options, kind, message):
    with pytest.raises(kind, match=message):
        igraph_adapter.flow_stability(ig.Graph.Ring(3), **options)


TRIANGLES = [(0, 1), (1, 2), (2, 0), (2, 3), (3, 4), (4, 5), (5, 3)]
WEIGHTS = [5, 5, 5, 1, 5, 5, 5]


@pytest.mark.parametrize(
    ("weights", "modularity"),
    [
        ("weight", 29 / 62),
        (iter(WEIGHTS), 29 / 62),
        (dict(reversed(list(enumerate(WEIGHTS)))), 29 / 62),
        (pd.Series(WEIGHTS).sort_values(), 29 / 62),
        (np.ma.masked_equal([5, 5, 5, 999, 5, 5, 5], 999), 29 / 62),
        (None, 5 / 14),
    ],
)
def test_a_clustering_has_the_modularity_of_the_weights_that_were_used(weights, modularity):
    g = ig.Graph(TRIANGLES, edge_attrs={"weight": WEIGHTS})
    result = igraph_adapter.flow_stability(g, 1, weights=weights, seed=0)
    g.es["weight"] = 7
    assert result.clustering().modularity == pytest.approx(modularity)


@pytest.mark.parametrize("mark", [float("nan"), np.float32("nan"), None, pd.NA], ids=repr)
@pytest.mark.parametrize(
    ("items", "name", "meant"), [("vs", "error", 0), ("vs", "lost", 0), ("es", "weight", 1)]
)
def test_nan_in_an_attribute_is_a_missing_value(items, name, meant, mark):
    def quality(value):
        errors = {"error": [0.5] * 6, "lost": [1] * 6}
        g = ig.Graph(TRIANGLES, vertex_attrs=errors, edge_attrs={"weight": WEIGHTS})
        getattr(g, items)[0][name] = value
        return igraph_adapter.delta_flow_stability(g, 1, in_error="lost", seed=0).quality[1]

    assert quality(mark) == quality(meant) != quality(3)
