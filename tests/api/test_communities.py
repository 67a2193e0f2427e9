import igraph as ig
import networkx as nx
import numpy as np
import pytest
from sklearn.metrics import (
    adjusted_mutual_info_score,
    homogeneity_score,
    normalized_mutual_info_score,
)

import igraph_adapter
from nx_flowstability import (
    delta_flow_stability,
    flow_stability_communities,
    flow_stability_partitions,
    generators,
)
from nx_flowstability._communities import detection, time_sweep

pytestmark = pytest.mark.filterwarnings("error::UserWarning")


def score(G, measure=normalized_mutual_info_score, **options):
    communities = nx.community.flow_stability_communities(G, seed=0, **options)
    assert nx.community.is_partition(G, communities)
    found = {node: number for number, nodes in enumerate(communities) for node in nodes}
    return measure([G.nodes[v]["block"] for v in G], [found[v] for v in G])


def incomplete(share, loss, count=4):
    for seed in range(count):
        yield generators.remove_edges(
            generators.block_model(seed=seed), share, loss=loss, seed=seed
        )


@pytest.mark.parametrize(("share", "least"), [(0.35, 0.99), (0.5, 0.95)])
def test_the_blocks_survive_uniform_loss(share, least):
    assert np.mean([score(G) for G in incomplete(share, "uniform")]) >= least


@pytest.mark.parametrize("share", [0.5, 0.65])
def test_known_errors_pay_when_the_loss_is_uneven(share):
    graphs = list(incomplete(share, "uneven", 10))
    told, untold = (np.mean([score(G, error=error) for G in graphs]) for error in ("error", None))
    assert told >= 0.85
    assert told > untold


def test_email_departments_are_found_unasked(email):
    assert score(email, adjusted_mutual_info_score) >= 0.60


@pytest.mark.parametrize("method", ["exact", "linear"])
def test_an_acyclic_graph_is_coped_with_unasked(method):
    planted, G = generators.planted_groups(300, 6000, 5, seed=0), nx.DiGraph()
    G.add_nodes_from(planted.nodes(data=True))
    G.add_edges_from((max(edge), min(edge)) for edge in planted.edges)
    assert score(G, method=method) > 0.75
    assert score(G, homogeneity_score, method=method) > 0.98  # it may part early from late nodes


@pytest.mark.parametrize(("n", "p"), [(100, 0.1), (300, 0.02), (300, 0.2)])
def test_a_random_graph_gets_a_plain_warning(n, p):
    with pytest.warns(UserWarning, match="No community structure was found"):
        flow_stability_communities(nx.gnp_random_graph(n, p, seed=0, directed=True), seed=0)


@pytest.mark.parametrize("n", [0, 1, 3])
def test_nodes_without_edges_are_alone(n):
    assert flow_stability_communities(nx.empty_graph(n, nx.DiGraph)) == [{v} for v in range(n)]


def test_a_caller_who_names_a_scan_gets_that_start(monkeypatch):
    G, scans = next(incomplete(0.3, "uneven")), []

    def recorded(*args, run_scan=detection.run_scan, **options):
        scans.append(run_scan(*args, **options))
        return scans[-1]

    monkeypatch.setattr(detection, "run_scan", recorded)
    plain = flow_stability_communities(G, seed=0)
    defaults = {"times": None, "method": "auto", "dangling": "stay", "refine": "all", "tries": None}
    assert flow_stability_communities(G, seed=0, **defaults) == plain
    assert not scans
    options = {"refine": "pruned", "times": [1, 2], "in_error": "in_error"}
    flow_stability_communities(G, seed=0, **options)
    expected = delta_flow_stability(G, seed=0, dangling="stay", select="mdl", **options)
    assert scans[0].labels[scans[0].best].tolist() == list(expected.best.values())
    flow_stability_communities(G, seed=0, tries=2)
    assert (scans[1].method, scans[1].times) == ("linear", (0.125, 0.25, 0.5, 1))
    assert len(flow_stability_communities(G, seed=0, times=30, refine=None)) < len(plain)


@pytest.mark.parametrize(
    ("options", "error"),
    [
        ({"resolution": 2}, TypeError),
        ({"method": "magic"}, ValueError),
        ({"times": 0}, ValueError),
        ({"n_jobs": 0}, ValueError),
        ({"seed": "x"}, ValueError),
        ({"progress": 3}, ValueError),
    ],
)
@pytest.mark.parametrize("G", [nx.ring_of_cliques(3, 5), nx.Graph()])
def test_a_bad_option_is_refused_at_once(G, options, error):
    for function in (flow_stability_communities, flow_stability_partitions):
        with pytest.raises(error, match="|".join([*options, "Markov time"])):
            function(G, **options)


def test_neither_workers_nor_a_checkpoint_change_the_answer(tmp_path, monkeypatch):
    G, path = generators.planted_groups(600, 6000, 8, mixing=0.6, seed=0), tmp_path / "kept"
    one = flow_stability_communities(G, seed=3, n_jobs=1)
    assert flow_stability_communities(G, seed=3, n_jobs=2, checkpoint=path) == one
    monkeypatch.setattr(time_sweep, "run_louvain", None)
    assert flow_stability_communities(G, checkpoint=path) == one


@pytest.mark.parametrize("options", [{}, {"min_size": 25}, {"n_communities": 4}])
def test_the_levels_grow_coarser_and_hold_the_answer(options):
    G = next(incomplete(0.3, "uniform"))
    levels = list(nx.community.flow_stability_partitions(G, seed=0, **options))
    counts = list(map(len, levels))
    assert counts == sorted(set(counts), reverse=True)
    assert counts[-1] <= 2 < counts[0]
    assert all(nx.community.is_partition(G, level) for level in levels)
    assert min(len(level[-1]) for level in levels) >= options.get("min_size", 1)
    assert flow_stability_communities(G, seed=0, **options) in levels
    theirs = igraph_adapter.flow_stability_partitions(ig.Graph.from_networkx(G), seed=0, **options)
    assert [list(map(set, clustering)) for clustering in theirs] == levels


def test_igraph_gets_the_same_communities():
    G = next(incomplete(0.5, "uneven"))
    clustering = igraph_adapter.flow_stability_communities(ig.Graph.from_networkx(G), seed=0)
    assert list(map(set, clustering)) == flow_stability_communities(G, seed=0)
