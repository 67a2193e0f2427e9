"""Any mix of constraints, against trying every partition of a small graph."""

import random
from functools import cache
from itertools import pairwise

import igraph as ig
import networkx as nx
import numpy as np
import pytest

import igraph_adapter
from nx_flowstability import detect_communities, flow_stability_partitions
from nx_flowstability import flow_stability_communities as communities
from nx_flowstability._communities.constraints.feasibility import Constraints
from nx_flowstability._communities.constraints.stage import meet_constraints
from nx_flowstability._communities.request import Request
from nx_flowstability._network.convert import to_network
from nx_flowstability._partitions.labels import renumber
from nx_flowstability._partitions.mappings import as_sets
from nx_flowstability._sbm.count_graph import prepare_for_communities

pytestmark = pytest.mark.filterwarnings("ignore:No community structure")

CONSTRAINTS = ("n_communities", "min_size", "max_size", "known")


@cache
def all_partitions(n):
    if n == 0:
        return [[]]
    return [
        [*parts[:i], (parts[i] if i < len(parts) else frozenset()) | {n - 1}, *parts[i + 1 :]]
        for parts in all_partitions(n - 1)
        for i in range(len(parts) + 1)
    ]


def meets(G, parts, n_communities=None, min_size=1, max_size=None, known=None):
    """The constraints, word for word as the manual gives them."""
    if n_communities not in (None, len(parts)) or min_size > len(G):
        return False
    for part in parts:
        if max_size is not None and len(part) > max_size:
            return False
        if len(part) < min_size and any(set(nx.all_neighbors(G, u)) - part for u in part):
            return False
    known = known or {}
    community = {node: i for i, part in enumerate(parts) for node in part}
    return all(
        (community[u] == community[v]) == (known[u] == known[v]) for u in known for v in known
    )


def random_case(r, max_nodes):
    """A graph that often has several components, and a mix of constraints that is often tight."""
    n = r.randint(2, max_nodes)
    mean_degree = r.choice([0.3, 0.6, 1, 2, 4])
    G = nx.gnp_random_graph(n, mean_degree / n, seed=r.randrange(10**6), directed=r.random() < 0.5)
    min_size = r.randint(1, r.choice([max(2, n // 2), n]))
    asked = {
        "n_communities": r.randint(1, min(n, n // min_size + 2)),
        "min_size": min_size,
        "max_size": min_size + r.choice([0, 0, 1, 2, n // 2]),
        "known": {node: r.randrange(3) for node in r.sample(range(n), r.randint(1, n // 2))},
    }
    return G, {name: value for name, value in asked.items() if r.random() < 0.65}


@pytest.mark.parametrize("seed", range(4))
def test_constraints_are_met_just_when_some_partition_meets_them(seed):
    r = random.Random(seed)
    outcomes = []
    for _ in range(100):
        G, asked = random_case(r, 7)
        previous = {node: r.randrange(3) for node in G} if r.random() < 0.3 else None

        def is_feasible(names, G=G, asked=asked):
            some = {name: asked[name] for name in names}
            return any(meets(G, parts, **some) for parts in all_partitions(len(G)))

        outcomes.append(is_feasible(asked))
        if outcomes[-1]:
            found = communities(G, previous=previous, seed=0, **asked)
            assert nx.community.is_partition(G, found)
            assert meets(G, found, **asked), (G.edges, asked)
        else:
            with pytest.raises(ValueError, match="be met") as refusal:
                communities(G, previous=previous, seed=0, **asked)
            named = [name for name in asked if name in str(refusal.value)]
            assert not is_feasible(named)
            assert all(is_feasible(set(named) - {name}) for name in named)
    assert 10 < sum(outcomes) < 90


def test_the_stage_meets_them_from_any_partition_and_joins_components_only_if_it_must():
    r = random.Random(0)
    n_met = 0
    for _ in range(400):
        G, asked = random_case(r, 40)
        graph = prepare_for_communities(to_network(G))
        known = asked.get("known")
        labels = None if known is None else np.array([known.get(node, -1) for node in G])
        if labels is not None:
            labels[labels >= 0] = renumber(labels[labels >= 0])
        try:
            request = Request(**{**asked, "known": labels})
            constraints = Constraints.from_request(request, graph.component)
        except ValueError:
            continue
        start = renumber(graph.component * 9 + [r.randrange(r.randint(1, 9)) for _ in G])
        met = meet_constraints(graph, start, constraints, [])
        assert meets(G, as_sets(list(G), met), **asked), (G.edges, asked)
        n_met += 1

        sizes = np.bincount(graph.component)
        low, high = asked.get("min_size", 1), asked.get("max_size", len(G))
        each_fits = all(size < low or size // low * high >= size for size in sizes)
        if each_fits and not {"known", "n_communities"} & set(asked):
            assert len(set(zip(met, graph.component, strict=True))) == met.max() + 1
    assert n_met > 200


@pytest.mark.parametrize("nested", [False, True])
def test_every_level_meets_the_sizes_and_the_known_labels(nested):
    r = random.Random(0)
    graphs = [nx.karate_club_graph(), nx.convert_node_labels_to_integers(nx.les_miserables_graph())]
    graphs.append(nx.disjoint_union_all([*graphs, nx.path_graph(3), nx.empty_graph(2)]))
    n_levels = []
    for G in graphs * 6:
        asked = {
            "min_size": r.randint(1, 5),
            "max_size": r.choice([None, 10, 20]),
            "known": r.choice([None, {node: r.randrange(3) for node in r.sample(list(G), 4)}]),
        }
        levels = list(flow_stability_partitions(G, nested=nested, seed=0, **asked))
        assert communities(G, seed=0, **asked) in levels
        assert all(meets(G, level, **asked) for level in levels)
        for finer, coarser in pairwise(levels):
            assert len(finer) > len(coarser)
            assert not nested or all(any(part <= whole for whole in coarser) for part in finer)
        n_levels.append(len(levels))
    assert np.mean(n_levels) > 2


def test_small_components_share_a_community_if_there_is_no_other_room():
    G = nx.disjoint_union_all([nx.complete_graph(5), nx.path_graph(2), nx.empty_graph(2)])
    found = communities(G, n_communities=2, min_size=5, max_size=5, seed=0)
    assert found == [set(range(5)), set(range(5, 9))]


def test_small_components_share_a_community_if_none_can_reach_min_size():
    found = communities(nx.Graph([(0, 1), (2, 3), (4, 5)]), n_communities=2, min_size=5, seed=0)
    assert list(map(len, found)) == [4, 2]


def test_max_size_splits_by_the_finer_levels_and_leaves_the_others():
    # Two groups of three cliques each, and a clique on its own.
    group = np.repeat([0, 0, 0, 1, 1, 1, 2], 10)
    clique = np.arange(70) // 10
    chance = np.where(group[:, None] == group, 0.45, 0.01) + (clique[:, None] == clique)
    A = 1.0 * (np.random.default_rng(0).random((70, 70)) < chance)
    assert list(map(len, communities(A, seed=0))) == [30, 30, 10]
    assert communities(A, max_size=30, seed=0) == communities(A, seed=0)
    result = detect_communities(A, max_size=15, seed=0)
    assert sorted(map(sorted, result)) == np.arange(70).reshape(7, 10).tolist()
    assert "at most 15 nodes" in result.methods()


@pytest.mark.parametrize("max_size", [1, 2, 7, 11])
def test_max_size_splits_a_clique_into_few_parts(max_size):
    found = communities(nx.complete_graph(12), max_size=max_size, seed=0)
    assert max(map(len, found)) <= max_size
    assert len(found) == -(-12 // max_size)


def test_equal_sizes_move_only_the_nodes_that_must_move():
    G = nx.random_partition_graph([56, 50, 50, 44], 0.3, 0.02, seed=0)
    found = communities(G, n_communities=4, max_size=50, seed=0)
    assert list(map(len, found)) == [50] * 4
    kept = [max(len(part & block) for part in found) for block in G.graph["partition"]]
    assert kept == [50, 50, 50, 44]


@pytest.mark.parametrize("guide", ["previous", "known"])
def test_isolated_nodes_use_up_no_community_beside_a_guide(guide):
    G = nx.disjoint_union(nx.ring_of_cliques(4, 6), nx.empty_graph(300))
    given = {"previous": {node: node // 6 for node in range(24)}, "known": {2: "a", 8: "b"}}
    found = communities(G, n_communities=4, seed=0, **{guide: given[guide]})
    cliques = sorted([node for node in sorted(part) if node < 24] for part in found)
    assert cliques == np.arange(24).reshape(4, 6).tolist()


@pytest.mark.parametrize(
    ("asked", "message"),
    [
        ({"min_size": 5, "max_size": 4}, "min_size=5 and max_size=4 cannot both be met"),
        ({"min_size": 7, "max_size": 7}, "24 nodes cannot be divided into communities of 7 to 7"),
        ({"n_communities": 2, "max_size": 10}, "room for 20 of the network's 24 nodes"),
        ({"n_communities": 5, "min_size": 5, "max_size": 9}, "^min_size=5 and n_communities=5 "),
        ({"known": dict.fromkeys(range(4), "a"), "max_size": 3}, "4 nodes the same label"),
        ({"known": {0: 0, 1: 1, 2: 2}, "min_size": 9}, "need 27 nodes, and the network has 24"),
        ({"max_size": 0}, "max_size"),
        ({"max_size": 2.5}, "max_size"),
    ],
)
def test_a_conflict_is_named(asked, message):
    with pytest.raises(ValueError, match=message):
        communities(nx.ring_of_cliques(4, 6), **asked)


def test_igraph_takes_max_size():
    found = igraph_adapter.flow_stability_communities(
        ig.Graph.Famous("Zachary"), max_size=8, seed=0
    )
    assert max(found.sizes()) <= 8
