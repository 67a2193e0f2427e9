"""Events go through the same scan as a network, and give the usual result."""

import joblib
import literal
import networkx as nx
import numpy as np
import pandas as pd
import pytest
from event_cases import DIRECTIONS, ERRORS, random_case
from sklearn.metrics import adjusted_mutual_info_score as ami

import nx_flowstability as fs
from nx_flowstability import temporal_flow_stability
from nx_flowstability._covariance.temporal.cost import TemporalCost
from nx_flowstability._network.convert_events import to_events
from nx_flowstability._scan import tasks
from nx_flowstability._walks.temporal_walk import temporal_walks

NODES = np.arange(36)
CLASSES = NODES // 12
CLUBS = NODES % 3


def regrouping():
    """Contacts within classes, and then within clubs."""
    rng = np.random.default_rng(0)
    pairs = rng.integers(36, size=(4000, 2))
    groups = np.where(np.arange(4000)[:, None] < 2000, CLASSES[pairs], CLUBS[pairs])
    return [(*pairs[k].tolist(), k // 10) for k in np.flatnonzero(groups[:, 0] == groups[:, 1])]


def outcome(events, times=(0.5, 2, 8), **options):
    result = temporal_flow_stability(events, times, seed=3, **options)
    return dict(result), dict(result.quality), result.best_time


@pytest.mark.parametrize("method", ["exact", "sampled"])
def test_forward_groups_who_starts_together_and_backward_who_ends_together(method):
    result = nx.community.temporal_flow_stability(regrouping(), 4, method=method, seed=0)
    assert result.method == method
    assert ami(CLASSES, list(result.forward[4].values())) == 1
    assert ami(CLUBS, list(result.backward[4].values())) == 1
    assert len(result.communities()) == 9


@pytest.mark.parametrize("method", ["exact", "sampled"])
@pytest.mark.parametrize("error", ERRORS)
def test_reported_qualities_are_the_literal_ones(error, method):
    case = random_case(5, error, n=12, count=40)
    result = temporal_flow_stability(case.frame, [0.2, 5], method=method, seed=0, **case.arguments)
    for t in result:
        for direction in DIRECTIONS:
            labels = list(getattr(result, direction)[t].values())
            expected = literal.quality(case.literal(t, direction), labels)
            assert getattr(result.quality[t], direction) == pytest.approx(expected, abs=1e-9)


def test_one_interval_is_the_static_exact_method():
    G = nx.gnp_random_graph(30, 0.15, seed=1, directed=True)
    nx.add_cycle(G, list(G))
    error = {0: 2.0, 7: 0.5}
    events = [(u, v, "2024-01-01") for u, v in G.edges]
    for u, v in G.edges:
        G[u][v]["weight"] = 1 + error.get(u, 0) / G.out_degree(u)
    static = fs.flow_stability(G, method="exact", seed=3)
    expected = dict(static), dict(static.quality), static.best_time
    assert outcome(events, None, error=error) == expected


def test_the_unit_of_time_and_of_weight_changes_no_tie():
    ring = pd.DataFrame({"source": NODES, "target": np.roll(NODES, 1), "time": NODES % 2})
    other = ring.assign(time=1.7e9 + 0.1 * ring["time"], weight=1e-12)
    assert outcome(other, directed=False) == outcome(ring, directed=False)


def test_no_events_and_a_single_node():
    assert temporal_flow_stability([]).best == {}
    assert temporal_flow_stability(nx.MultiGraph()).best == {}
    for method in "exact", "sampled":
        assert temporal_flow_stability([(1, 1, 0), (1, 1, 5)], 1, method=method).best == {1: 0}


@pytest.mark.parametrize("method", ["exact", "sampled"])
def test_the_result_is_the_same_on_any_workers(method):
    options = {"method": method, "error": {0: 5}}
    expected = outcome(regrouping(), n_jobs=1, **options)
    assert outcome(regrouping(), n_jobs=2, **options) == expected
    distributed = pytest.importorskip("distributed")
    with (
        distributed.LocalCluster(processes=False, n_workers=2, dashboard_address=None) as cluster,
        distributed.Client(cluster),
        joblib.parallel_config(backend="dask"),
    ):
        assert outcome(regrouping(), **options) == expected


def test_a_checkpoint_resumes_and_knows_the_order_of_its_events(tmp_path, monkeypatch):
    events = regrouping()
    path = tmp_path / "scan"
    expected = outcome(events, checkpoint=path)
    monkeypatch.setattr(tasks, "search_partition", None)
    assert outcome(events, checkpoint=path) == expected
    with pytest.raises(ValueError, match="events"):
        outcome([(u, v, -time) for u, v, time in events], checkpoint=path)


@pytest.mark.parametrize("method", ["exact", "sampled"])
def test_a_result_is_saved_and_read_with_the_summed_network(tmp_path, method):
    events = regrouping()
    result = temporal_flow_stability(events, [1, 4], method=method, refine="all", select="mdl")
    result.save(tmp_path / "result.json")
    loaded = fs.load(tmp_path / "result.json")
    assert (dict(loaded), loaded.method) == (dict(result), method)
    assert loaded.community_graph().size("weight") == len(events)
    pd.testing.assert_frame_equal(loaded.roles(), result.roles())


@pytest.mark.parametrize("method", ["linear", "first_order"])
def test_the_methods_for_static_networks_are_refused(method):
    with pytest.raises(ValueError, match="For events, method must be one of 'auto', 'exact'"):
        temporal_flow_stability(regrouping(), method=method)


def test_walkers_refuse_a_time_that_they_could_never_walk():
    with pytest.raises(ValueError, match=r'up to 10,000, not 1e\+09.*method="exact"'):
        temporal_flow_stability(regrouping(), 1e9, method="sampled")


def test_auto_is_sampled_for_many_nodes_or_for_many_events_at_once():
    def chosen(events, **options):
        return temporal_flow_stability(events, 1, tries=1, **options).method

    assert chosen(regrouping()) == "exact"
    assert chosen([(i, i + 1, i % 3) for i in range(0, 3200, 2)]) == "sampled"
    lasting = [(i % 36, (i + 1) % 36, i) for i in range(3000)]
    assert TemporalCost.of(temporal_walks(to_events(lasting))[0]).affords_covariance()
    assert chosen(lasting, duration=3000) == "sampled"


def test_the_classes_of_a_school_day_are_found(data_dir):
    folder = data_dir / "temporal" / "primary_school"
    events = pd.read_csv(folder / "events.tsv.gz", sep="\t")
    classes = pd.read_csv(folder / "labels.tsv.gz", sep="\t", index_col="node")["label"]
    found = temporal_flow_stability(events, 1, directed=False, stop=86_400, seed=0).best
    assert len(found) == 236
    assert ami(classes[list(found)], list(found.values())) > 0.88
