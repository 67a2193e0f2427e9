"""Networks that are too large for a thorough search, and communities that are too small."""

import networkx as nx
import numpy as np
import pandas as pd
import pytest
from scipy import sparse
from sklearn.metrics import adjusted_mutual_info_score as ami

from nx_flowstability import flow_stability_communities, flow_stability_partitions, generators
from nx_flowstability._communities import detection, sbm_search
from nx_flowstability._communities.levels import absorb_tiny_communities
from nx_flowstability._communities.time_sweep import MAX_SMALL_NODES
from nx_flowstability._network.convert import to_network
from nx_flowstability._sbm.count_graph import to_count_graph

pytestmark = pytest.mark.filterwarnings("ignore:No community structure")
N = 6000
assert N > MAX_SMALL_NODES


def labels_of(communities):
    label = {node: number for number, members in enumerate(communities) for node in members}
    return [label[node] for node in sorted(label)]


def planted(n, degree, groups, mixing):
    """Equal groups and Poisson degrees."""
    rng = np.random.default_rng(0)
    size = n // groups
    sources = rng.integers(n, size=n * degree)
    inside = sources // size * size + rng.integers(size, size=sources.size)
    targets = np.where(rng.random(sources.size) < mixing, rng.permutation(sources), inside)
    A = sparse.csr_array((np.ones(sources.size), (sources, targets)), shape=(n, n))
    return A, np.arange(n) // size


@pytest.mark.parametrize(("groups", "degree"), [(3, 10), (30, 8), (300, 8), (60, 3)])
def test_planted_groups_are_found_at_any_scale(groups, degree):
    A, truth = planted(N, degree, groups, 0.2)
    found = flow_stability_communities(A, seed=0)
    n_isolated_or_tiny = sum(len(community) < 5 for community in found)
    assert len(found) - n_isolated_or_tiny == pytest.approx(groups, rel=0.1)
    assert ami(truth, labels_of(found)) > 0.9


@pytest.mark.parametrize("size", [3, 5])
def test_each_clique_of_a_long_ring_is_a_community(size):
    found = flow_stability_communities(nx.ring_of_cliques(N // size, size), seed=0)
    assert sorted(map(sorted, found)) == np.arange(N).reshape(-1, size).tolist()


def test_the_cores_do_not_change_the_answer_or_the_levels():
    A, _ = planted(N, 6, 40, 0.4)
    one, two = (list(flow_stability_partitions(A, seed=1, n_jobs=jobs)) for jobs in (1, 2))
    assert one == two
    assert flow_stability_communities(A, seed=1) in one


def test_only_the_contenders_are_refined_in_full(monkeypatch):
    refined = []

    def recorded(*args, refine_level=detection.refine_level):
        refined.append(refine_level(*args))
        return refined[-1]

    monkeypatch.setattr(detection, "refine_level", recorded)
    flow_stability_communities(planted(N, 8, 30, 0.2)[0], seed=0)
    assert len(refined) == 2


def test_each_component_of_a_large_network_has_its_own_scale():
    A, _ = planted(N, 10, 3, 0.2)
    ring = nx.to_scipy_sparse_array(nx.ring_of_cliques(10, 6))
    found = flow_stability_communities(sparse.block_diag([A, ring, np.ones((2, 2))]), seed=0)
    assert [len(community) for community in found[3:]] == [6] * 10 + [2]


def test_sources_and_sinks_are_found_in_a_large_sparse_network():
    G = generators.block_model(0.002, 0.004, n=N, p_core=0.008, seed=0)
    blocks = [block for _, block in G.nodes(data="block")]
    assert ami(blocks, labels_of(flow_stability_communities(G, seed=0))) > 0.9


def test_the_sbm_search_gives_up_early_on_a_random_network(monkeypatch):
    steps = []

    def recorded(state, *args, merge_step=sbm_search.merge_step):
        steps.append(state.n_blocks)
        return merge_step(state, *args)

    monkeypatch.setattr(sbm_search, "merge_step", recorded)
    with pytest.warns(UserWarning, match="No community structure"):
        flow_stability_communities(planted(N, 3, 1, 1.0)[0], seed=0)
    assert len(steps) <= 2


def test_tiny_communities_are_absorbed_unless_cliques_or_components():
    # Two large communities, and then a leaf, a path, a triangle and a separate pair.
    parts = [nx.cycle_graph(12), nx.cycle_graph(12), nx.path_graph(1), nx.path_graph(3)]
    parts += [nx.complete_graph(3), nx.path_graph(2)]
    G = nx.disjoint_union_all(parts)
    G.add_edges_from([(0, 12), (24, 1), (25, 2), (26, 13), (27, 14), (28, 3)])
    graph = to_count_graph(to_network(G))
    sizes = list(map(len, parts))
    labels = np.repeat(np.arange(6), sizes)
    found = absorb_tiny_communities(graph, labels, labels)
    assert found.tolist() == np.repeat([0, 1, 0, 1, 2, 3], sizes).tolist()

    # The triangle is no finding if refinement has only just cut it off.
    found = absorb_tiny_communities(graph, labels, np.where(labels == 4, 0, labels))
    assert found.tolist() == np.repeat([0, 1, 0, 1, 0, 2], sizes).tolist()


def test_small_communities_side_by_side_stay():
    graph = to_count_graph(to_network(nx.path_graph(13)))
    labels = np.repeat([0, 1, 2], [4, 5, 4])
    assert absorb_tiny_communities(graph, labels, labels).tolist() == labels.tolist()


def test_github_has_a_few_large_communities(data_dir):
    edges = pd.read_csv(data_dir / "large_undirected" / "github" / "edges.tsv.gz", sep="\t")
    sizes = list(map(len, flow_stability_communities(nx.from_pandas_edgelist(edges), seed=0)))
    assert len(sizes) < 30
    assert min(sizes) >= 5
