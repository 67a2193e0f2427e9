import networkx as nx
import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.stats import entropy
from sklearn.metrics import mutual_info_score, normalized_mutual_info_score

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
    with pytest.raises(ValueError, match="'c' is in only one"):
        metrics.nvi({"a": 0, "c": 1}, [{"a"}])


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
