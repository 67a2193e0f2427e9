from itertools import permutations

import igraph as ig
import networkx as nx
import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.stats import entropy
from sklearn.metrics import (
    adjusted_mutual_info_score,
    mutual_info_score,
    normalized_mutual_info_score,
)

from nx_flowstability import metrics

rankings = st.lists(st.integers(0, 15), min_size=1, unique=True)


@given(st.lists(st.tuples(st.integers(0, 4), st.integers(0, 6)), min_size=2, max_size=40))
def test_nmi_and_nvi_are_their_definitions(pairs):
    one, other = map(list, zip(*pairs, strict=True))
    expected = normalized_mutual_info_score(one, other, average_method="max")
    assert metrics.nmi(one, other) == pytest.approx(expected, abs=1e-12)
    entropies = entropy(np.bincount(one)) + entropy(np.bincount(other))
    variation = entropies - 2 * mutual_info_score(one, other)
    assert metrics.nvi(one, other) == pytest.approx(variation / np.log(len(one)), abs=1e-12)


def test_partitions_are_matched_by_node_in_any_form():
    assert metrics.nmi(pd.Series({"c": 7, "a": 1, "b": 1}), [{"a", "b"}, {"c"}]) == 1


@pytest.mark.parametrize(
    ("one", "other"),
    [
        ([0, 0, 0, 1, 1, 2], [0, 0, 1, 1, 1, 1]),
        ([0, 0, 0, 0, 0, 1], [0, 0, 0, 0, 1, 0]),
        ([0, 1, 2, 3, 4, 5], [0, 0, 1, 1, 2, 2]),
        ([0, 0, 0, 0, 0, 0], [0, 1, 2, 3, 4, 4]),
    ],
)
def test_ami_subtracts_the_mean_over_all_permutations(one, other):
    def information(labels):
        joint = np.bincount(6 * np.array(one) + labels)
        return entropy(np.bincount(one)) + entropy(np.bincount(labels)) - entropy(joint)

    by_chance = np.mean([information(labels) for labels in set(permutations(other))])
    mean_entropy = (entropy(np.bincount(one)) + entropy(np.bincount(other))) / 2
    expected = (information(other) - by_chance) / (mean_entropy - by_chance)
    assert metrics.ami(one, other) == pytest.approx(expected, abs=1e-12)


@pytest.mark.parametrize(("n", "k"), [(30, 4), (400, 150), (5000, 2), (5000, 40)])
def test_ami_is_scikit_learns(n, k):
    rng = np.random.default_rng(n + k)
    one = (k * rng.random(n) ** 3).astype(int)
    other = np.where(rng.random(n) < 0.5, one, rng.integers(k, size=n))
    expected = adjusted_mutual_info_score(one, other)
    assert metrics.ami(one, other) == pytest.approx(expected, abs=1e-10)


@pytest.mark.parametrize("labels", [[], [0], [0, 0, 0], [0, 1, 2], [0, 1, 1]])
def test_ami_of_equal_partitions_is_one(labels):
    assert metrics.ami(labels, [f"c{label}" for label in labels]) == 1


def compare_on_a_path(one, other):
    return metrics.compare_communities(nx.path_graph(7), one, other).to_numpy().tolist()


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("score", [metrics.nmi, metrics.nvi, metrics.ami, compare_on_a_path])
def test_only_the_nodes_that_both_have_are_scored(score):
    truth = {0: "x", 1: "x", 2: "y", 4: "y", 5: "y"}
    found = [{0, 1, 2, 3}, {4, 5}, {6}]
    expected = score(truth, [{0, 1, 2}, {4, 5}])
    assert score(truth, found) == score(truth, iter(found)) == expected
    with pytest.warns(UserWarning, match="compared on the 5 that they share. The second lacks 9"):
        assert score(truth | {9: "x"}, found) == expected
    with pytest.raises(ValueError, match=r"share no node\. There is a node 0, of another type"):
        score({"0": "x"}, found)
    with pytest.raises(ValueError, match="have 3 and 2 labels"):
        score([0, 0, 1], [0, 1])


@given(rankings, rankings, st.sampled_from([0.5, 0.9, 0.99]))
def test_rank_biased_overlap_is_the_extrapolated_formula(one, other, p):
    short, long = sorted([len(one), len(other)])
    X = [len(set(one[:d]) & set(other[:d])) for d in range(long + 1)]
    seen = sum(X[d] / d * p**d for d in range(1, long + 1))
    unseen = sum(X[short] * (d - short) / (short * d) * p**d for d in range(short + 1, long + 1))
    tail = ((X[long] - X[short]) / long + X[short] / short) * p**long
    expected = (1 - p) / p * (seen + unseen) + tail
    assert metrics.rank_biased_overlap(one, other, p) == pytest.approx(expected)


def test_communities_are_compared_by_their_central_members():
    G = nx.DiGraph([(leaf, 0, {"weight": 1e9}) for leaf in range(1, 12)])
    whole = [set(G)]
    no_leaf = [set(range(11)), {11}]
    no_hub = [set(range(1, 12)), {0}]
    assert metrics.compare_communities(G, whole, no_leaf).loc[0, 0] > 0.99
    assert metrics.compare_communities(G, whole, no_hub).loc[0, 0] < 0.8


@pytest.mark.parametrize(
    "partition",
    [
        [(0, 1), (2, 3)],
        [np.array([0, 1]), range(2, 4)],
        np.array([[0, 1], [2, 3]]),
        [(0, 1), (0, 1), (1, 0), (1, 0)],
        np.array([0, 0, np.nan, np.nan]),
        {0: "a", 1: "a", 2: float("nan"), 3: float("nan")},
        pd.Series([7, 7, None, None], dtype="Int64"),
        np.ma.masked_greater([0, 0, 8, 9], 1),
    ],
)
def test_a_partition_may_take_many_forms(partition):
    assert metrics.nmi(partition, [0, 0, 1, 1]) == pytest.approx(1)


def test_what_is_no_partition_is_refused():
    with pytest.raises(ValueError, match="Node 0 is in two communities"):
        metrics.nmi(pd.Series([0, 1], [0, 0]), [0])
    with pytest.raises(TypeError, match="node 0 is a list, not a label"):
        metrics.nmi({0: [0, 1]}, [0, 0])


def test_an_igraph_clustering_is_compared_with_labels_by_vertex_name():
    graph = ig.Graph.Formula("a-b-c-a, x-y-z-x")
    labels = {"z": "right", "y": "right", "x": "right", "c": "left", "b": "left", "a": "left"}
    assert metrics.ami(graph.connected_components(), labels) == pytest.approx(1)
    assert metrics.nmi(labels, graph.connected_components()) == pytest.approx(1)
