import pickle
from collections.abc import Mapping

import cases
import networkx as nx
import numpy as np
import pytest

from nx_flowstability import delta_flow_stability, flow_stability


@pytest.fixture(scope="module")
def result():
    G = cases.incomplete_block_model()
    G.add_edges_from([(0, "sink"), ("source", 0), ("u", "v")])
    return delta_flow_stability(G, seed=0)


def test_it_is_a_read_only_mapping_from_ascending_times(result):
    assert isinstance(result, Mapping)
    assert list(result) == result.times == sorted(result.times)
    result[1.0].clear()
    assert len(result[1]) == 64
    with pytest.raises(TypeError):
        result[1.0] = {}


def test_a_near_miss_finds_its_time_and_another_lists_the_nearest(result):
    assert result[1.41421] == result[2**0.5]
    assert 1.5 not in result
    assert "soon" not in result
    with pytest.raises(KeyError, match=r"1, 1\.41421, 2\."):
        result.quality[1.5]


def test_a_community_is_a_pair_of_walk_communities(result):
    for t, partition in result.items():
        forward = result.forward[t]
        backward = result.backward[t]
        pairs = {v: (forward.get(v), backward.get(v)) for v in partition} | {"u": 0, "v": 1}
        assert cases.partition_sets(partition) == cases.partition_sets(pairs)
        assert "sink" not in forward
        assert "source" not in backward


def test_communities_are_numbered_by_falling_size(result):
    communities = result.communities()
    assert communities == sorted(communities, key=len, reverse=True)
    assert result.best == {v: i for i, nodes in enumerate(communities) for v in nodes}


def test_tables_agree_with_the_mapping(result):
    summary = result.summary()
    frame = result.to_frame()
    assert frame[2.0].to_dict() == result[2]
    assert summary.loc[2.0, "communities"] == len(result.communities(2))
    assert summary.loc[2.0, "backward_quality"] == result.quality[2].backward
    np.testing.assert_array_equal(summary["nvi_next"].iloc[:-1], result.nvi_matrix().diagonal(1))


def test_it_prints_the_scan_and_its_choice(result):
    for shown in (repr(result), result._repr_html_()):
        assert f"Best time {result.best_time:.6g}" in shown
        assert "22.6274" in shown


def test_it_pickles(result):
    copy = pickle.loads(pickle.dumps(result))
    assert copy == result
    assert repr(copy) == repr(result)


@pytest.mark.parametrize(
    "nodes", [[2**53, 2**53 + 1, 0.5], [-1, 2**63, 2**63 + 1], [1, 2.5, 3j], [True, 2, 3]]
)
def test_the_frame_keeps_the_types_and_values_of_the_nodes(nodes):
    index = flow_stability(nx.cycle_graph(nodes), 1).to_frame().index
    assert list(map(repr, index.tolist())) == list(map(repr, nodes))
