import random

import cases
import igraph as ig
import leidenalg
import literal
import numpy as np
import pytest
from hypothesis import given
from sklearn.metrics import adjusted_mutual_info_score

from nx_flowstability import covariance, delta_flow_stability, flow_stability, generators
from nx_flowstability._covariance.first_order import FirstOrderMethod
from nx_flowstability._covariance.registry import prepare_method
from nx_flowstability._network.convert import to_network
from nx_flowstability._optimise import factored_moves, louvain, search
from nx_flowstability._walks.walk import build_walk

pytestmark = pytest.mark.filterwarnings("ignore:Pruning left", "ignore:The errors add up")


def solutions_of(result, A, **options):
    """For each time and walk: the literal S, the labels found and the quality reported."""
    for t in result:
        for direction, reported in result.quality[t]._asdict().items():
            nodes, S = literal.covariance(A, t, direction, **options)
            partition = getattr(result, direction)[t]
            assert list(partition) == nodes
            yield S, list(partition.values()), reported


@given(cases.networks(8), cases.times, cases.walk_options)
def test_up_to_eight_nodes_get_the_optimum_of_all_partitions(network, t, options):
    A, errors = network
    result = delta_flow_stability(A, t, **errors, **options, seed=0, n_jobs=1)
    for S, labels, reported in solutions_of(result, A, **errors, **options):
        optimum = max(literal.quality(S, p) for p in literal.all_partitions(len(S)))
        assert reported == pytest.approx(optimum, abs=1e-10)
        assert reported == pytest.approx(literal.quality(S, labels), abs=1e-12)


def test_the_restarts_alone_find_the_optimum_of_small_graphs(monkeypatch):
    graphs = [cases.random_matrix(np.random.default_rng(seed), 8, 0.3) for seed in range(20)]

    def qualities():
        return [flow_stability(A, 1, dangling="stay", tries=20, seed=0).quality[1] for A in graphs]

    optimum = qualities()
    monkeypatch.setattr(search, "MAX_EXHAUSTIVE_NODES", 0)
    np.testing.assert_allclose(qualities(), optimum, rtol=1e-9)


@pytest.mark.parametrize("max_dense_nodes", [0, louvain.MAX_DENSE_NODES])
@given(network=cases.networks(40), options=cases.walk_options)
def test_the_quality_is_true_and_no_other_time_has_a_better_partition(
    max_dense_nodes, network, options
):
    A, errors = network
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(louvain, "MAX_DENSE_NODES", max_dense_nodes)
        patch.setattr(louvain, "_MAX_DENSE_NODES_LINKS_ONLY", max_dense_nodes)
        result = delta_flow_stability(
            A, [0.3, 1, 4], **errors, **options, tries=2, seed=0, n_jobs=1
        )
    found = list(solutions_of(result, A, **errors, **options))
    for i, (S, labels, reported) in enumerate(found):
        assert reported == pytest.approx(literal.quality(S, labels), abs=1e-11)
        same_walk = found[i % 2 :: 2]
        assert reported >= max(literal.quality(S, other) for _, other, _ in same_walk) - 1e-9


@pytest.mark.parametrize("method", cases.METHODS)
def test_after_local_moving_no_single_node_can_gain(method):
    G = cases.incomplete_block_model(90)
    walk = build_walk(to_network(G), "forward", "prune", "uniform")
    walk_covariance = prepare_method(method, 0.8, 10, walk).at(0.8)
    rng = np.random.default_rng(0)
    labels = np.arange(walk.n)
    for _ in range(4):  # local moving on factors stops when little is left to gain
        labels = louvain.move_nodes(walk_covariance, labels, rng)
    S = walk_covariance.toarray()
    gains = (S - np.diag(S.diagonal())) @ np.eye(walk.n + 1)[labels]
    assert (gains.max(axis=1) <= gains[np.arange(walk.n), labels] + 1e-12).all()


@pytest.mark.parametrize(
    ("method", "t"), [("linear", 0.2), ("linear", 3), ("first_order", 0.2), ("first_order", 0.5)]
)
def test_the_search_on_factors_keeps_up_with_the_search_on_arrays(method, t, monkeypatch):
    G = generators.remove_edges(generators.planted_groups(1000, 12_000, 12, seed=0), 0.2, seed=0)
    G.add_edges_from((v, 0) for v in range(1, 1000))
    G.add_nodes_from(range(1000, 1200), error=1)
    qualities = []
    for max_dense_nodes in (2000, 0):
        monkeypatch.setattr(louvain, "MAX_DENSE_NODES", max_dense_nodes)
        monkeypatch.setattr(louvain, "_MAX_DENSE_NODES_LINKS_ONLY", max_dense_nodes)
        qualities.append(delta_flow_stability(G, t, method=method, tries=3, seed=0).quality[t])
    np.testing.assert_allclose(qualities[1], qualities[0], rtol=0.01)


def test_leidenalg_alone_finds_what_the_default_search_does():
    G = cases.incomplete_block_model()
    alone = delta_flow_stability(G, [1, 20], optimizer="leidenalg", tries=5, seed=0)
    default = delta_flow_stability(G, [1, 20], seed=0)
    np.testing.assert_allclose(list(alone.quality.values()), list(default.quality.values()), 2e-3)


def test_the_default_search_includes_leidenalg(monkeypatch):
    seen = []
    real = leidenalg.Optimiser.optimise_partition

    def spy(self, partition, **options):
        seen.append(type(partition).__name__)
        return real(self, partition, **options)

    monkeypatch.setattr(leidenalg.Optimiser, "optimise_partition", spy)
    flow_stability(cases.incomplete_block_model(), 1, seed=0)
    assert set(seen) == {"FlowStabilityVertexPartition"}


@pytest.mark.parametrize("method", ["exact", "linear"])
def test_rounding_noise_does_not_become_communities(method):
    A = cases.random_matrix(np.random.default_rng(0), 30, 0.5)
    assert len(flow_stability(A, 500, method=method, seed=0).communities()) == 1


def test_email_departments_are_found_with_a_quality_no_lower_than_igraphs(email):
    random.seed(0)  # igraph draws from it
    result = flow_stability(email, [0.25, 0.5, 1, 4], seed=0)
    departments = [email.nodes[v]["block"] for v in email]
    scores = [adjusted_mutual_info_score(departments, list(p.values())) for p in result.values()]
    assert max(scores) >= 0.60
    for t in (0.25, 1, 4):
        for direction, reported in result.quality[t]._asdict().items():
            _, S = covariance(email, t, direction)
            rows, columns = np.triu_indices(len(S), 1)
            graph = ig.Graph.Full(len(S))
            weights = (S[rows, columns] * len(S) ** 2 + 1).clip(0).tolist()
            runs = (graph.community_leiden("CPM", weights, resolution=1) for _ in range(5))
            assert reported >= max(literal.quality(S, run.membership) for run in runs) - 1e-12


def test_compacting_the_labels_between_sweeps_changes_no_move(monkeypatch):
    G = generators.planted_groups(400, 2000, 8, seed=0)
    S = FirstOrderMethod(build_walk(to_network(G), "forward", "stay", "uniform")).at(0.2)
    singletons, halves = np.arange(400), np.arange(400) % 2
    plain = louvain.move_nodes(S, singletons, np.random.default_rng(0), halves)
    monkeypatch.setattr(factored_moves, "_MAX_NODES_IN_CACHE", 0)
    compacted = louvain.move_nodes(S, singletons, np.random.default_rng(0), halves)
    assert compacted.tolist() == plain.tolist()
