import networkx as nx
import numpy as np
import pytest

from nx_flowstability._analysis.community_names import (
    name_members,
    strongest_members,
    tiny_components,
)
from nx_flowstability._network.convert import to_network


@pytest.mark.parametrize(
    ("sizes", "labels", "expected", "expected_note"),
    [
        ([5, 5], [0, 1], [], ""),
        ([3, 3], [0, 1], [], ""),  # there is nothing larger
        ([9, 5, 4, 2], [0, 1, 2, 3], [2, 3], "Not counted: 6 nodes in 2 tiny components."),
        ([9, 1, 1, 1], [0, 0, 1, 1], [1], "Not counted: 2 isolated nodes."),
    ],
)
def test_communities_of_only_tiny_components_are_found_and_counted(
    sizes, labels, expected, expected_note
):
    G = nx.disjoint_union_all(nx.path_graph(size, nx.DiGraph) for size in sizes)
    is_tiny, note = tiny_components(to_network(G), np.repeat(labels, sizes))
    assert np.flatnonzero(is_tiny).tolist() == expected
    assert note == expected_note


@pytest.mark.parametrize(
    ("width", "line"), [(40, "the hub, b, a"), (10, "the hub, b"), (5, "th…ub")]
)
def test_members_are_ranked_by_strength_without_loops_and_fit_the_width(width, line):
    G = nx.DiGraph()
    hub = "the\nhub"
    G.add_weighted_edges_from([("a", hub, 2), (hub, "b", 3), ("c", hub, 1), ("c", "c", 99)])
    network = to_network(G)
    (strongest,) = strongest_members(network, np.zeros(4, int))
    assert name_members([network.nodes[i] for i in strongest], width) == line
