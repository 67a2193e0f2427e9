import copy
import pickle

import cases
import igraph as ig
import leidenalg
import literal
import networkx as nx
import numpy as np
import pytest

import igraph_adapter
from nx_flowstability import FlowStabilityVertexPartition, covariance_graph, flow_stability


@pytest.fixture(params=["uniform", "stationary"])
def problem(request):
    A = cases.random_matrix(np.random.default_rng(1), 30, 0.12)
    g = ig.Graph.Weighted_Adjacency(A.tolist())
    _, S = literal.covariance(A, 1.0, initial=request.param)
    return igraph_adapter.covariance_graph(g, 1.0, initial=request.param), S, A, request.param


def test_find_partition_optimises_the_flow_stability(problem):
    graph, S, A, initial = problem
    partition = leidenalg.find_partition(graph, FlowStabilityVertexPartition, seed=0)
    assert partition.quality() == pytest.approx(literal.quality(S, partition.membership), abs=1e-12)
    best = flow_stability(A, 1, initial=initial, seed=0).quality[1].forward
    assert partition.quality() == pytest.approx(best, rel=0.02)


def test_a_move_changes_the_quality_by_diff_move(problem):
    partition = FlowStabilityVertexPartition(problem[0], np.arange(len(problem[1])) % 3)
    before = partition.quality()
    predicted = partition.diff_move(0, 1)
    partition.move_node(0, 1)
    assert partition.quality() - before == pytest.approx(predicted, abs=1e-13)
    assert copy.deepcopy(partition).quality() == pytest.approx(partition.quality(), abs=1e-13)


def test_an_aggregate_has_the_quality_of_what_it_stands_for(problem):
    graph, S, *_ = problem
    partition = FlowStabilityVertexPartition(graph)
    optimiser = leidenalg.Optimiser()
    optimiser.set_rng_seed(0)
    partition.set_membership((np.arange(len(S)) // 2).tolist())
    coarse = partition.aggregate_partition()
    assert coarse.quality() == pytest.approx(partition.quality(), abs=1e-13)
    assert optimiser.move_nodes(coarse) > 0
    assert coarse.aggregate_partition().quality() == pytest.approx(coarse.quality(), abs=1e-13)
    fine = copy.deepcopy(partition)
    partition.from_coarse_partition(coarse)
    assert coarse.quality() == pytest.approx(literal.quality(S, partition.membership), abs=1e-12)
    assert fine.aggregate_partition(partition).quality() == pytest.approx(coarse.quality())


def test_the_networkx_covariance_graph_is_accepted_too():
    G = cases.two_triangles()
    graph = ig.Graph.from_networkx(covariance_graph(G, 1))
    partition = leidenalg.find_partition(graph, FlowStabilityVertexPartition, seed=0)
    assert partition.quality() == pytest.approx(flow_stability(G, 1).quality[1].forward)


@pytest.mark.parametrize("G", [nx.cycle_graph(21), nx.complete_graph(11), nx.hypercube_graph(5)])
@pytest.mark.parametrize("t", [0.5, 2, 30])
def test_the_optimiser_terminates_on_exact_ties(G, t):
    graph = igraph_adapter.covariance_graph(ig.Graph.from_networkx(G), t)
    found = leidenalg.find_partition(graph, FlowStabilityVertexPartition, n_iterations=-1, seed=0)
    assert found.quality() >= -1e-12


@pytest.mark.parametrize("directed", [True, False])
def test_an_ordinary_graph_is_refused(directed):
    with pytest.raises(ValueError, match=r"igraph_adapter\.covariance_graph"):
        FlowStabilityVertexPartition(ig.Graph.Ring(4, directed=directed))


def two_cliques(size):
    graph = igraph_adapter.covariance_graph(ig.Graph.Full(size) * 2 + (0, size), 1)
    graph.vs["id"] = range(2 * size)
    return graph


def test_a_partition_and_its_aggregate_can_be_pickled(problem):
    labels = np.arange(len(problem[1])) % 3
    partition = FlowStabilityVertexPartition(problem[0], labels, resolution_parameter=0.5)
    for one in (partition, partition.aggregate_partition()):
        restored = pickle.loads(pickle.dumps(one))
        assert (restored.membership, restored.quality()) == (
            one.membership,
            pytest.approx(one.quality()),
        )
        assert restored.diff_move(0, 1) == pytest.approx(one.diff_move(0, 1))


def optimiser_with_size_limit(size):
    optimiser = leidenalg.Optimiser()
    optimiser.set_rng_seed(0)
    optimiser.max_comm_size = size
    optimiser.community_constraint_enforcement = 1000  # a hard limit before leidenalg 0.11
    return optimiser


@pytest.mark.parametrize(("size", "limit"), [(4, 4), (5, 5), (49, 49), (6, 3)])
def test_max_comm_size_counts_vertices(size, limit):
    partition = FlowStabilityVertexPartition(two_cliques(size))
    optimiser_with_size_limit(limit).optimise_partition(partition)
    assert max(partition.sizes()) == limit


def test_max_comm_size_counts_the_vertices_behind_an_aggregate():
    pairs = FlowStabilityVertexPartition(two_cliques(8), np.arange(16) // 2).aggregate_partition()
    optimiser_with_size_limit(4).optimise_partition(pairs)
    assert pairs.sizes() == [2] * 4


@pytest.mark.parametrize(("coupling", "follows"), [(1e-5, False), (1, True)])
def test_time_slices_are_coupled_in_the_unit_of_the_covariance(coupling, follows):
    slices = [two_cliques(5), two_cliques(5)]
    slices[1].vs["id"] = [0, 1, 2, 3, 9, 5, 6, 7, 8, 4]  # two vertices change sides
    (before, after), _ = leidenalg.find_partition_temporal(
        slices, FlowStabilityVertexPartition, interslice_weight=coupling, seed=0
    )
    assert before[:4] == after[:4] == [before[0]] * 4
    assert before[5:9] == after[5:9] == [1 - before[0]] * 4
    assert (after[9] == before[4]) == follows


def test_a_vertex_may_move_to_a_new_community():
    partition = FlowStabilityVertexPartition(two_cliques(5), [0] * 5 + [1] * 5)
    partition.move_node(9, 2)
    aggregate = partition.aggregate_partition()
    assert partition.sizes() == [5, 4, 1]
    assert aggregate.graph.vs["p0"] == pytest.approx([0.5, 0.4, 0.1])
    assert aggregate.quality() == pytest.approx(partition.quality())
