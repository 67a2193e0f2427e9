import cases
import networkx as nx
import pandas as pd
import pytest

from nx_flowstability import experiments, generators

FAST_OPTIONS = {"times": [0.5, 1], "repeats": 2, "tries": 2, "seed": 0, "n_jobs": 1}


def test_there_is_one_row_for_each_trial_and_time_and_edge_removal_lowers_the_nmi():
    variants = "fs", "delta", "delta_both"
    G = generators.block_model(seed=0)
    study = experiments.edge_removal(G, [0, 0.8], labels="block", variants=variants, **FAST_OPTIONS)
    keys = ["share", "repeat", "variant"]
    assert len(study) == len(study.drop_duplicates([*keys, "time"])) == 2 * 2 * 3 * 2
    assert (study.groupby(keys)["chosen"].sum() == 1).all()
    by_share = study.groupby(["share", "variant"])["nmi"].mean()
    assert by_share[0.0].nunique() == 1
    assert by_share[0.8].nunique() == 3
    assert by_share[0.8].max() < by_share[0.0].min() - 0.2


def test_without_labels_the_complete_graphs_own_partition_is_the_truth():
    G = nx.relabel_nodes(nx.ring_of_cliques(4, 6), lambda v: frozenset([v]))
    study = experiments.edge_removal(G, 0, **FAST_OPTIONS)
    assert study["nmi"].tolist() == pytest.approx([1] * 8)


def test_workers_do_not_change_a_study(capsys):
    G = generators.planted_groups(60, 900, 3, seed=0)
    options = {**FAST_OPTIONS, "labels": "block", "loss": "uneven", "unit": "weight"}
    one = experiments.edge_removal(G, [0.3, 0.6], **options)
    two = experiments.edge_removal(G, [0.3, 0.6], **options | {"n_jobs": 2}, progress=True)
    pd.testing.assert_frame_equal(one, two)
    assert "4/4" in capsys.readouterr().err


def test_the_sweep_finds_blocks_only_where_they_are_linked():
    sweep = experiments.block_model_sweep([0.0, 0.3], [0.0, 0.3], 0.1, n=90, **FAST_OPTIONS)
    best = sweep.groupby(["p_in", "p_out"])["nmi"].max()
    assert len(best) == 4
    assert best[0.3, 0.3] > 0.75 > 0.6 > best[0.0, 0.0]


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        ({"shares": 20}, "from 0 to 1"),
        ({"variants": ["louvain"]}, "'fs', 'delta'"),
        ({"variants": []}, "empty"),
        ({"labels": "colour"}, "no node has"),
        ({"refine": "some"}, "refine must be"),
    ],
)
def test_bad_options_are_refused_before_the_work(options, cause):
    with pytest.raises(ValueError, match=cause):
        experiments.edge_removal(cases.two_triangles(), **options)
