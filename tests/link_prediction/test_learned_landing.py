"""Imputation of lost links (``landing="learned"``) in a scan, a checkpoint and a saved result."""

import json

import joblib
import networkx as nx
import pytest
from sklearn.metrics import adjusted_mutual_info_score as ami

import nx_flowstability as fs
from nx_flowstability._scan import tasks

COMPLETE = fs.generators.planted_groups(120, 1200, 6, mixing=0.1, seed=0)
OBSERVED = fs.generators.remove_edges(COMPLETE, 0.45, loss="uneven", seed=0)


def scan(G=OBSERVED, landing="learned", **options):
    return fs.delta_flow_stability(G, 2, landing=landing, tries=1, seed=0, **options)


@pytest.mark.parametrize("in_error", [None, "in_error"])
@pytest.mark.parametrize("method", ["exact", "sampled", "linear", "first_order"])
def test_it_recovers_more_than_teleporting(method, in_error):
    truth = [block for _, block in COMPLETE.nodes(data="block")]
    t = 0.5 if method in ("linear", "first_order") else 2.0
    learned, paper = (
        fs.delta_flow_stability(OBSERVED, t, landing=x, method=method, in_error=in_error, seed=0)
        for x in ("learned", "strength")
    )
    assert ami(truth, list(learned[t].values())) > ami(truth, list(paper[t].values()))


@pytest.mark.parametrize("unit", [1e-12, 1e12])
def test_the_unit_of_the_weights_changes_nothing(unit):
    A = nx.to_scipy_sparse_array(OBSERVED)
    error = [e for _, e in OBSERVED.nodes(data="error")]
    assert scan(A * unit, error=[e * unit for e in error]) == scan()


def test_without_errors_it_is_flow_stability():
    assert scan(error=None) == fs.flow_stability(OBSERVED, 2, tries=1, seed=0)


def test_a_small_network_falls_back_to_teleporting_with_a_warning():
    G = nx.DiGraph(["ab", "bc", "ca", "cx", "xy", "yz", "zx"])
    with pytest.warns(UserWarning, match="paper's rule"):
        learned = scan(G, error={"z": 2})
    assert dict(learned.quality) == dict(scan(G, "strength", error={"z": 2}).quality)


@pytest.mark.parametrize("landing", ["strength", "learned"])
def test_errors_far_above_the_observed_weight_get_one_warning(landing):
    with pytest.warns(UserWarning, match="leave the crawl") as caught:
        scan(landing=landing, error=dict.fromkeys(OBSERVED, 100))
    assert len(caught) == 1


def test_the_result_is_the_same_under_dask():
    distributed = pytest.importorskip("distributed")
    with (
        distributed.LocalCluster(processes=False, n_workers=2, dashboard_address=None) as cluster,
        distributed.Client(cluster),
        joblib.parallel_config(backend="dask"),
    ):
        remote = scan()
    assert dict(remote.quality) == dict(scan(n_jobs=1).quality)


def test_a_checkpoint_knows_its_landing_and_an_older_one_is_the_papers(tmp_path, monkeypatch):
    new = tmp_path / "new"
    old = tmp_path / "old"
    expected = scan(checkpoint=new), scan(landing="strength", checkpoint=old)
    old.write_text(old.read_text().replace('"landing":"strength",', ""))
    assert "landing" not in old.read_text()
    monkeypatch.setattr(tasks, "search_partition", None)
    assert (scan(checkpoint=new), scan(landing="strength", checkpoint=old)) == expected
    with pytest.raises(ValueError, match="landing='strength', not 'learned'"):
        scan(checkpoint=old)


@pytest.mark.parametrize(("landing", "version"), [("strength", 1), ("learned", 3)])
def test_a_saved_result_has_its_landing_and_the_observed_network(tmp_path, landing, version):
    result = scan(landing=landing)
    path = tmp_path / "result.json"
    result.save(path)
    loaded = fs.load(path)
    assert json.loads(path.read_text())["format_version"] == version
    assert loaded == result and loaded.landing == landing
    assert ("learned landing" in repr(loaded)) == (landing == "learned")
    assert loaded.community_graph().size("weight") == OBSERVED.size("weight")
