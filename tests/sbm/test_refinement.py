import cases
import networkx as nx
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from nx_flowstability import delta_flow_stability, flow_stability, generators, metrics
from nx_flowstability._network.convert import to_network
from nx_flowstability._partitions.labels import renumber
from nx_flowstability._sbm import block_counts, node_score, refinement
from nx_flowstability._sbm.count_graph import to_count_graph


def literal_score(graph, labels, i, k, trust, shape):
    """The formula at the top of node_score.py, term by term."""
    A = graph.adjacency.toarray()
    others = graph.has_edges & (np.arange(len(A)) != i)
    members = np.eye(labels.max() + 1)[labels] * others[:, None]
    E, out, inward = members.T @ A @ members, A[i] @ members, A[:, i] @ members
    sent, received, size = E.sum(axis=1), E.sum(axis=0), members.sum(axis=0)
    if size[k] == 0:
        return -np.inf
    a, b = (received + out) / A.sum(), (sent + inward) / A.sum()
    score = np.log(size[k])
    score += sum(out[c] * np.log((E[k, c] + a[c]) / (sent[k] + 1)) for c in np.flatnonzero(out))
    for c in np.flatnonzero(inward):
        score += inward[c] * np.log((E[c, k] + b[c]) / (received[k] + 1))
    block_out = sent[k] + graph.lost_out @ members[:, k]
    block_in = received[k] + graph.lost_in @ members[:, k]
    own_out, own_in = out.sum() + graph.lost_out[i], inward.sum() + graph.lost_in[i]
    share = (block_out + 1) / (block_out + block_in + 2)
    score += trust * (own_out * np.log(share) + own_in * np.log(1 - share))
    degree, mean = own_out + own_in, (block_out + block_in + 1) / size[k]
    return score + (shape > 0) * (degree * np.log(mean) - (degree + shape) * np.log(mean + shape))


@pytest.mark.parametrize("is_hashed", [False, True])
@given(network=cases.networks(25), seed=st.integers(0, 99))
def test_a_node_goes_to_the_community_with_the_best_literal_score(is_hashed, network, seed):
    A, errors = network
    graph, rng = to_count_graph(to_network(A, **errors)), np.random.default_rng(seed)
    labels = renumber(rng.integers(min(len(A), 4), size=len(A)))
    i = int(rng.integers(len(A)))
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(refinement, "_MAX_SWEEPS", 1)
        patch.setattr(refinement, "_MIN_SWEEPS", 1)
        if is_hashed:
            patch.setattr(
                node_score,
                "empty_block_counts",
                lambda _, n: block_counts.empty_block_counts(999, 99),
            )
        moved = refinement.refine(graph, labels, np.arange(len(A)) == i, rng)
    trust, shape = (
        node_score.direction_weights(graph, labels)[i],
        node_score.strength_shape(graph, labels),
    )
    expected = [labels]
    if graph.has_edges[i]:
        scores = [literal_score(graph, labels, i, k, trust, shape) for k in set(labels)]
        best = np.flatnonzero(np.array(scores) >= max(scores) - 1e-6)
        expected = [renumber(np.where(np.arange(len(A)) == i, k, labels)) for k in best]
    assert any(np.array_equal(moved, option) for option in expected)


def test_degrees_are_trusted_in_even_blocks_and_not_among_heavy_tails():
    found = {}
    graphs = generators.block_model(seed=0), generators.planted_groups(600, 20_000, 6, seed=0)
    for name, G in zip(("even", "heavy"), graphs, strict=True):
        graph, labels = (
            to_count_graph(to_network(G)),
            np.array([b for _, b in G.nodes(data="block")]),
        )
        trust = node_score.direction_weights(graph, labels).mean()
        found[name] = trust, node_score.strength_shape(graph, labels)
    assert found["even"][0] > 0.8 and found["even"][1] > 20
    assert found["heavy"][0] < 0.5 and found["heavy"][1] < 2


def test_sampled_candidates_mend_a_graph_with_many_communities(monkeypatch):
    monkeypatch.setattr(refinement, "_MAX_FULL_SCORING", 0)
    G, rng = generators.planted_groups(8000, 120_000, 600, seed=0), np.random.default_rng(0)
    truth = np.array([block for _, block in G.nodes(data="block")])
    spoilt = np.where(rng.random(8000) < 0.15, rng.integers(600, size=8000), truth)
    mended = refinement.refine(
        to_count_graph(to_network(G)), spoilt, np.ones(8000, dtype=bool), rng
    )
    assert metrics.nmi(spoilt, truth) < 0.92
    assert metrics.nmi(mended, truth) > 0.98


@pytest.mark.parametrize("refine", ["pruned", "all"])
def test_refinement_leaves_the_walks_alone(refine):
    G = generators.remove_edges(generators.block_model(seed=1), 0.5, seed=1)
    plain, refined = (delta_flow_stability(G, 1, refine=r, seed=0) for r in (None, refine))
    assert plain.best != refined.best
    for own in ("forward", "backward", "quality"):
        assert dict(getattr(plain, own)) == dict(getattr(refined, own))


def test_pruned_moves_only_nodes_that_a_walk_lacks():
    G = generators.remove_edges(generators.block_model(seed=1), 0.5, seed=1)
    G.add_node("alone")
    plain, refined = (flow_stability(G, 1, refine=r, seed=0) for r in (None, "pruned"))
    fixed = set(plain.forward[1]) & set(plain.backward[1])
    before, after = ({v: result.best[v] for v in fixed} for result in (plain, refined))
    assert cases.partition_sets(before) == cases.partition_sets(after)
    assert len(refined.communities()) < len(plain.communities())
    assert {"alone"} in refined.communities()


@pytest.mark.parametrize("unit", [1e-12, 0.37, 1e12])
def test_the_unit_of_the_weights_does_not_matter(unit):
    G = generators.remove_edges(generators.planted_groups(150, 2000, 5, seed=0), 0.3, seed=0)
    A, error = nx.to_numpy_array(G), np.array([e for _, e in G.nodes(data="error")])
    one, other = (
        delta_flow_stability(A * u, error=error * u, refine="all", select="mdl", tries=2, seed=0)
        for u in (1, unit)
    )
    assert dict(one) == dict(other)
    assert one.best_time == other.best_time
