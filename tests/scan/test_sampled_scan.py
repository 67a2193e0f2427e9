import json

import cases
import joblib
import literal
import networkx as nx
import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy import sparse
from sklearn.metrics import normalized_mutual_info_score as nmi

from nx_flowstability import delta_flow_stability, flow_stability, generators, load
from nx_flowstability._covariance import registry, sampled
from nx_flowstability._execution import checkpoint
from nx_flowstability._network.convert import to_network
from nx_flowstability._optimise import louvain
from nx_flowstability._runtime import memory
from nx_flowstability._runtime.workers import WorkerPool
from nx_flowstability._scan import tasks
from nx_flowstability._scan.options import Options
from nx_flowstability._scan.plan import StaticSource
from nx_flowstability._walks.absorbing_chain import AbsorbingChain

pytestmark = pytest.mark.filterwarnings("ignore:Pruning left")

DANGLING = ["prune", "stay"]
INITIAL = ["uniform", "stationary"]


def qualities(result):
    return np.array(list(result.quality.values()))


@settings(max_examples=40)
@given(cases.networks(25), st.sampled_from(DANGLING), st.sampled_from(INITIAL))
def test_on_any_small_network_the_reported_qualities_are_the_exact_ones(network, dangling, initial):
    A, errors = network
    options = {**errors, "dangling": dangling, "initial": initial}
    result = delta_flow_stability(A, [0.3, 4], method="sampled", seed=0, n_jobs=1, **options)
    for t in result:
        for direction, reported in result.quality[t]._asdict().items():
            S = literal.covariance(A, t, direction, **options)[1]
            labels = list(getattr(result, direction)[t].values())
            assert reported == pytest.approx(literal.quality(S, labels), abs=1e-12)


@pytest.mark.parametrize(("dangling", "initial"), list(zip(DANGLING, INITIAL[::-1], strict=True)))
def test_partitions_are_nearly_as_good_as_the_exact_methods(dangling, initial):
    G = generators.remove_edges(generators.planted_groups(900, 7000, 15, seed=0), 0.2, seed=0)
    options = {"in_error": dict.fromkeys(range(0, 900, 3), 1), "dangling": dangling}
    options |= {"times": [0.5, 2, 8], "initial": initial, "seed": 0, "n_jobs": 1}
    found, exact = (delta_flow_stability(G, method=m, **options) for m in ("sampled", "exact"))
    assert (qualities(found) >= 0.98 * qualities(exact)).all()


def test_the_default_scan_of_a_sparse_thousand_nodes_is_sampled_and_scored_exactly(monkeypatch):
    monkeypatch.setattr(sampled, "_MAX_EXACT_SCORING_WORK", 0)
    A = nx.to_numpy_array(generators.planted_groups(1050, 6000, 20, seed=0))
    result = flow_stability(A, dangling="stay", seed=0, n_jobs=1)
    exact = flow_stability(A, [0.25, 4], dangling="stay", seed=0, n_jobs=1, tries=2)
    assert (result.method, exact.method) == ("sampled", "exact")
    for t in exact:
        assert min(np.divide(result.quality[t], exact.quality[t])) >= 0.99
    _, S = literal.covariance(A, 4, dangling="stay")
    labels = list(result.forward[4].values())
    assert result.quality[4].forward == pytest.approx(literal.quality(S, labels), rel=1e-10)


@pytest.mark.parametrize(
    ("links", "times", "options"),
    [
        (4, (1.0,), {}),
        (4, None, {"method": "exact"}),
        (4, None, {"tries": 50}),
        (4, None, {"optimizer": "leidenalg"}),
        (4, None, {"stationary_time": 5}),
        (100, None, {}),
    ],
)
def test_any_other_scan_of_that_size_is_exact(links, times, options):
    ring = to_network(sparse.diags_array([1.0] * links, offsets=range(links), shape=(1100, 1100)))
    assert StaticSource(ring).plan(times, Options(**options), 0, WorkerPool(1)).method == "exact"


@pytest.mark.parametrize("most_dense", [10, louvain.MAX_DENSE_GROUPS])
def test_few_walkers_find_both_levels_of_a_hierarchy(most_dense, monkeypatch):
    monkeypatch.setattr("nx_flowstability._optimise.sampled_search.MAX_DENSE_GROUPS", most_dense)
    monkeypatch.setattr(sampled, "_WALKER_BUDGET", 0)
    monkeypatch.setattr(sampled, "_MAX_EXACT_SCORING_WORK", 0)
    n = 3600
    rng = np.random.default_rng(0)
    sources = np.repeat(np.arange(n), 12)
    span = rng.choice([60, 1200, n], sources.size, p=[0.96, 0.03, 0.01])
    targets = sources // span * span + rng.integers(span)
    A = sparse.coo_array((np.ones(sources.size), (sources, targets)))
    result = flow_stability(A, [0.25, 32], seed=0, n_jobs=1)
    assert result.method == "sampled"
    for t, size in [(0.25, 60), (32, 1200)]:
        assert nmi(np.arange(n) // size, list(result[t].values())) > 0.99


@pytest.mark.parametrize("t", [40, 1e300])
@pytest.mark.parametrize("G", [nx.gnp_random_graph(30, 0.7, 0, directed=True), nx.star_graph(30)])
def test_the_noise_of_a_mixed_walk_does_not_become_communities(G, t):
    assert len(flow_stability(G, t, method="sampled", seed=0).communities()) == 1


@pytest.mark.parametrize("backend", ["threading", "loky"])
def test_a_seed_gives_the_same_walkers_on_any_backend(backend):
    G = generators.remove_edges(generators.planted_groups(800, 4000, 8, seed=0), 0.2, seed=0)
    options = {"times": [1, 2], "method": "sampled", "seed": 3}
    expected = delta_flow_stability(G, n_jobs=1, **options)
    with joblib.parallel_config(backend=backend, n_jobs=2):
        found = delta_flow_stability(G, **options)
    assert (dict(found), dict(found.quality)) == (dict(expected), dict(expected.quality))


def test_leidenalg_alone_searches_a_sample_too():
    G = cases.incomplete_block_model()
    options = {"times": 1, "seed": 0}
    alone = delta_flow_stability(G, method="sampled", optimizer="leidenalg", **options)
    np.testing.assert_allclose(
        qualities(alone), qualities(delta_flow_stability(G, **options)), 0.02
    )


@pytest.mark.parametrize(("method", "version"), [("sampled", 2), ("exact", 1)])
def test_a_result_is_saved_in_the_lowest_format_that_knows_its_method(method, version, tmp_path):
    result = delta_flow_stability(cases.incomplete_block_model(), [1, 2], method=method, seed=0)
    result.save(tmp_path / "result.json")
    assert json.loads((tmp_path / "result.json").read_text())["format_version"] == version
    loaded = load(tmp_path / "result.json")
    assert (loaded, loaded.method, dict(loaded.quality)) == (result, method, dict(result.quality))


def test_a_checkpoint_of_the_first_release_resumes_unless_its_method_was_another(
    tmp_path, monkeypatch
):
    G = cases.two_triangles()
    path = tmp_path / "work"
    with monkeypatch.context() as earlier:
        earlier.setattr(checkpoint, "__version__", "0.1.0")
        expected = flow_stability(G, 1, checkpoint=path)
    before = path.read_bytes()
    monkeypatch.setattr(tasks, "search_task", lambda *_: pytest.fail("searched again"))
    assert flow_stability(G, 1, checkpoint=path) == expected
    monkeypatch.setattr(registry, "MAX_EXACT_NODES", 3)
    with pytest.raises(ValueError, match=r"release 0\.1\.0.* linear .* not sampled"):
        flow_stability(G, 1, checkpoint=path)
    assert path.read_bytes() == before


@pytest.mark.parametrize("method", ["sampled", "linear", "first_order"])
def test_a_sparse_job_too_large_for_memory_is_refused_with_its_size(method, monkeypatch):
    monkeypatch.setattr(memory, "available_bytes", lambda: 2**26)
    ring = sparse.eye_array(10**5, k=1) + sparse.eye_array(10**5, k=-1)
    with pytest.raises(MemoryError, match=rf'"{method}" on 100,000 nodes needs about 0\.[1-9] GiB'):
        flow_stability(ring, method=method)


@pytest.mark.parametrize("method", ["sampled", "linear"])
def test_nodes_with_no_way_out_cost_no_solve_each(method, monkeypatch):
    solved = []
    solve = AbsorbingChain.solve

    def count_and_solve(solver, columns):
        solved.append(columns.shape[1])
        return solve(solver, columns)

    monkeypatch.setattr(AbsorbingChain, "solve", count_and_solve)
    n = 4000
    rng = np.random.default_rng(0)
    edges = np.repeat(np.arange(n // 4), 16), rng.integers(n, size=4 * n)
    A = sparse.coo_array((np.ones(4 * n), edges), shape=(n, n))
    result = flow_stability(A, 4, method=method, dangling="stay", tries=1, seed=0)
    assert result.quality[4].forward > 0.5
    assert sum(solved) < n / 10
