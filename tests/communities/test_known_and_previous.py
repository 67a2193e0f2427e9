"""Known labels, an earlier partition, and nested levels."""

from itertools import pairwise

import cases
import igraph as ig
import networkx as nx
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import igraph_adapter
from nx_flowstability import (
    flow_stability_communities,
    flow_stability_partitions,
    generators,
    lasting_ids,
    metrics,
)

pytestmark = pytest.mark.filterwarnings("ignore:No community structure", "ignore:The errors add")


def communities(G, seed=0, **options):
    return flow_stability_communities(G, seed=seed, **options)


def planted(groups, seed, inside=0.3):
    groups = np.asarray(groups)
    chances = np.where(groups[:, None] == groups, inside, 0.02)
    return 1.0 * (np.random.default_rng(seed).random(chances.shape) < chances)


@given(cases.networks(20), st.data())
def test_known_labels_end_together_and_apart_whatever_else_is_asked(network, data):
    A, errors = network
    nodes = st.integers(0, len(A) - 1)
    known = data.draw(st.dictionaries(nodes, st.sampled_from(["a", 1, (2, 3)]), min_size=1))
    previous = data.draw(st.none() | st.dictionaries(nodes, st.integers(0, 3), min_size=1))
    k, min_size = data.draw(st.none() | st.integers(1, 5)), data.draw(st.sampled_from([1, 1, 3]))
    most = len(A) - len(known) + len(set(known.values()))
    try:
        found = communities(
            A, known=known, previous=previous, n_communities=k, min_size=min_size, **errors
        )
    except ValueError as error:
        assert "be met" in str(error)
        assert min_size > 1 or not len(set(known.values())) <= k <= most
        return
    label = {node: number for number, members in enumerate(found) for node in members}
    assert sorted(label) == list(range(len(A)))
    assert k in (None, len(found))
    assert all((label[u] == label[v]) == (known[u] == known[v]) for u in known for v in known)


def test_known_labels_set_the_scale_and_leave_room_for_others():
    G, cliques = nx.ring_of_cliques(6, 6), [set(range(k, k + 6)) for k in range(0, 36, 6)]
    assert sorted(communities(G, known={2: "a", 8: "b"}), key=min) == cliques
    assert communities(G, known={2: "a", 8: "a", 14: "b"})[0] == cliques[0] | cliques[1]
    halves = communities(G, known={8: "a", 26: "b"}, n_communities=2)
    assert sorted(halves, key=min) == [set(range(18)), set(range(18, 36))]


def test_a_tenth_known_helps_where_the_links_say_little():
    G = generators.planted_groups(400, 3000, 4, mixing=0.55, seed=0)
    truth = dict(G.nodes(data="block"))
    nx.set_node_attributes(G, {node: truth[node] for node in list(G)[::10]}, "party")
    guided = communities(G, known="party", n_communities=4)
    assert metrics.nmi(guided, truth) > metrics.nmi(communities(G, n_communities=4), truth) + 0.05


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"known": {99: "a"}}, "99, which is not in the graph"),
        ({"known": {"7": "a"}}, "'7'.*not in the graph.* 7"),
        ({"known": "party"}, "attribute that no node has"),
        ({"known": {0: "a", 1: "b", 2: "c"}, "n_communities": 2}, "3 different labels"),
        ({"previous": [{"x", "y"}]}, "shares no node"),
        ({"previous": {"7": 0}}, "shares no node.* 7"),
    ],
)
def test_labels_that_do_not_fit_are_refused(options, message):
    with pytest.raises(ValueError, match=message):
        communities(nx.ring_of_cliques(3, 5), **options)


def test_an_earlier_partition_steadies_the_answer():
    A = generators.planted_groups(400, 3000, 8, mixing=0.5, seed=0)
    before, G = communities(A), generators.remove_edges(A, 0.05, seed=0)

    def changed(**options):
        ids, old = lasting_ids(before, communities(G, 1, **options)), lasting_ids(None, before)
        return sum(ids[node] != old[node] for node in G)

    assert 2 * changed(previous=before) < changed()


def test_communities_split_merge_appear_and_end():
    months = [[0, 0, 1, 2, 3], [0, 4, 1, 2, 3], [0, 4, 1, 1, 3], [0, 4, 1, 1], [0, 4, 1, 1, 5]]
    ids, sizes = None, [35, 25, 35, 25, 30]
    for month, groups in enumerate(months):
        truth = np.repeat(groups, sizes[: len(groups)])
        ids = lasting_ids(ids, communities(planted(truth, month, 0.4), previous=ids))
        if month == 0:
            names = {group: ids[node] for node, group in enumerate(truth)} | {4: 4, 5: 5}
        assert [ids[node] for node in range(truth.size)] == [names[group] for group in truth]


def test_ids_come_from_a_mapping_and_go_to_the_larger_part():
    earlier = {"a": "left", "b": "left", "c": "left", "d": 7}
    assert lasting_ids(earlier, [{"a"}, {"b", "c"}, {"d"}]) == earlier | {"a": 8}
    with pytest.raises(ValueError, match="shares no node"):
        nx.community.lasting_ids({"1": 0}, [{1}])


@pytest.mark.parametrize("options", [{}, {"min_size": 4}, {"n_communities": 5}])
@pytest.mark.parametrize("G", [nx.les_miserables_graph(), generators.block_model(seed=0)])
def test_nested_levels_lie_within_each_other(G, options):
    levels = list(flow_stability_partitions(G, nested=True, seed=0, **options))
    assert len(levels) > 1
    assert communities(G, **options) in levels
    for finer, coarser in pairwise(levels):
        assert nx.community.is_partition(G, finer)
        assert len(finer) > len(coarser)
        assert all(any(part <= whole for whole in coarser) for part in finer)


def test_igraph_takes_the_same_known_and_previous():
    G = nx.les_miserables_graph()
    g, known = ig.Graph.from_networkx(G, "name"), {"Myriel": "a", "Valjean": "a", "Javert": "b"}
    g.vs["side"] = [known.get(name) for name in g.vs["name"]]
    expected = communities(G, known=known)
    for form in (known, "side", g.vs["side"], {g.vs.find(v).index: known[v] for v in known}):
        found = igraph_adapter.flow_stability_communities(g, known=form, seed=0)
        assert [set(g.vs[part]["name"]) for part in found] == expected
    later = g.copy()
    later.delete_vertices(["Napoleon"])  # which shifts every index
    G.remove_node("Napoleon")
    again = igraph_adapter.flow_stability_communities(later, previous=found, seed=0)
    ids = lasting_ids(expected, communities(G, previous=expected))
    assert igraph_adapter.lasting_ids(found, again) == ids
    nested = igraph_adapter.flow_stability_partitions(later, nested=True, seed=0)
    assert list(map(len, nested)) == list(
        map(len, flow_stability_partitions(G, nested=True, seed=0))
    )
