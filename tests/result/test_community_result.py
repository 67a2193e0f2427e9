import pickle
import re
from pathlib import Path

import igraph as ig
import networkx as nx
import pytest

import igraph_adapter
import nx_flowstability as fs

pytestmark = pytest.mark.filterwarnings("ignore:No community structure", "ignore:The network is")
MISERABLES = nx.les_miserables_graph()
BLOCKS = fs.generators.remove_edges(fs.generators.block_model(seed=0), 0.2, seed=0)
RING = nx.ring_of_cliques(4, 6)
WITH_ISOLATED = nx.disjoint_union(RING, nx.empty_graph(3))
SAVED = Path(__file__).parent.parent / "saving"
EVENTS = [("a", "b", 0), ("c", "d", 0), ("b", "c", 1), ("d", "a", 1)]


@pytest.mark.parametrize("options", [{}, {"n_communities": 2}, {"min_size": 9}, {"times": [1, 2]}])
@pytest.mark.parametrize("G", [MISERABLES, BLOCKS, WITH_ISOLATED])
def test_the_result_holds_the_answer_and_the_levels(G, options):
    result = fs.detect_communities(G, seed=3, **options)
    levels = result.levels
    partitions = [result.partition(i) for i in levels.index]
    assert result.communities == fs.flow_stability_communities(G, seed=3, **options)
    assert partitions == list(fs.flow_stability_partitions(G, seed=3, **options))
    assert list(levels) == ["markov_time", "n_communities", "score", "selected"]
    assert levels["n_communities"].tolist() == list(map(len, partitions))
    assert [partitions[i] for i in levels.index[levels["selected"]]] == [result.communities]
    assert levels["score"].notna().all()
    assert repr(pickle.loads(pickle.dumps(result))) == repr(result)


def test_only_a_partition_of_the_walks_has_a_time():
    def selected(G, **options):
        return fs.detect_communities(G, seed=0, **options).levels.query("selected").iloc[0]

    assert selected(MISERABLES)["markov_time"] > 0
    assert selected(RING, min_size=2)["markov_time"] > 0
    assert selected(BLOCKS).isna()["markov_time"]
    assert selected(RING, n_communities=2).isna()["markov_time"]
    assert selected(RING, n_communities=2)["score"] < selected(RING)["score"] == 1
    assert fs.detect_communities(MISERABLES, seed=0).levels["score"].max() == 1


@pytest.mark.parametrize("G", [nx.Graph(), nx.empty_graph(2), nx.path_graph(2), nx.star_graph(9)])
def test_the_smallest_networks_have_one_level_and_a_paragraph(G):
    result = fs.detect_communities(G)
    assert result.levels["selected"].tolist() == [True]
    assert f"seed {result.seed}" in result.methods()
    assert f"seed {result.seed}" in repr(result)
    with pytest.raises(IndexError, match="no level 1"):
        result.partition(1)


def test_a_result_is_a_partition_wherever_one_is_taken():
    for result in (fs.detect_communities(RING, seed=0), fs.flow_stability(RING, [1, 2], seed=0)):
        sets = [set(range(first, first + 6)) for first in range(0, 24, 6)]
        assert fs.roles(RING, result).equals(fs.roles(RING, sets))
        assert fs.confidence(RING, result, seed=0) == fs.confidence(RING, sets, seed=0)
        assert fs.flow_stability_communities(RING, previous=result) == sets


def test_the_displays_count_as_the_picture_does_and_escape_names():
    G = nx.relabel_nodes(WITH_ISOLATED, {1: "<script>"})
    result = fs.detect_communities(G, seed=0)
    for text in (repr(result), result._repr_html_(), result.methods()):
        assert "4 communities among 24 nodes" in text
        assert "Not counted: 3 isolated nodes." in text
    scan = fs.flow_stability(G, 1, seed=0)
    assert "4 communities among 24 nodes. Not counted: 3 isolated nodes." in repr(scan)
    assert "&lt;script&gt;" in result._repr_html_()


def assert_says(text, said, unsaid):
    assert [phrase for phrase in said if phrase not in text] == []
    assert [phrase for phrase in unsaid if phrase in text] == []
    paragraph, references = text.split("\n\n")
    cited = list(dict.fromkeys(re.findall(r"\[\d+\]", paragraph)))
    assert cited == [line.split()[0] for line in references.splitlines()]


@pytest.mark.parametrize(
    ("G", "options", "said", "unsaid"),
    [
        (MISERABLES, {}, ["log(1 + w", "was selected", "No errors", "254 edges"], ["Δ", "constr"]),
        (BLOCKS, {}, ["Δ Flow", "teleported", "and won", "same weight"], ["log(1", "did not win"]),
        (nx.DiGraph(RING.edges), {}, ["a directed", "did not win"], ["and won"]),
        (RING, {"n_communities": 2}, ["exactly 2 communities", "changed it"], ["at least"]),
        (RING, {"min_size": 3}, ["at least 3 nodes", "left it as it was"], ["exactly"]),
        (RING, {"known": {0: "a", 7: "a"}}, ["of 2 nodes (1 label)"], ["earlier"]),
        (RING, {"previous": [{0, 1}, {9}]}, ["earlier partition of 3 nodes"], ["known labels"]),
        (RING, {"times": 1, "method": "sampled"}, ["started from", "simulated random"], []),
        (WITH_ISOLATED, {}, ["largest connected component", "Each other"], []),
        (nx.gnp_random_graph(100, 0.1, seed=0), {}, ["only a best guess"], []),
        (nx.complete_graph(6), {}, ["No split shortened"], ["was selected"]),
        (nx.DiGraph([(0, 2), (1, 2), (3, 3)]), {}, ["directions were ignored", "Self-loops"], []),
        (nx.empty_graph(3), {}, ["nothing to search"], ["Louvain"]),
    ],
)
def test_the_paragraph_says_what_the_run_did(G, options, said, unsaid):
    text = fs.detect_communities(G, seed=5, **options).methods()
    assert_says(text, [*said, fs.__version__, "seed 5", "arXiv:2410.19651"], unsaid)


def test_the_paragraph_gives_the_time_of_the_selected_level():
    result = fs.detect_communities(MISERABLES, seed=0)
    (time,) = result.levels.query("selected")["markov_time"]
    assert f"Markov time {time:.3g} was selected" in result.methods()


@pytest.mark.parametrize(
    ("G", "options", "said", "unsaid"),
    [
        (RING, {"error": None}, ["exactly", "No errors", "least normalised", "Pruning"], ["Δ"]),
        (BLOCKS, {"in_error": "in_error"}, ["Δ", "teleported", "lost incoming"], ["imputed"]),
        (BLOCKS, {"landing": "learned"}, ["link prediction", "no walker teleported"], ["Δ"]),
        (nx.path_graph(4), {"landing": "learned", "error": {0: 1}}, ["in place of"], ["imputed"]),
        (BLOCKS, {"method": "sampled", "dangling": "stay"}, ["simulated", "kept"], ["Pruning"]),
        (BLOCKS, {"method": "linear", "tries": 2}, ["linear", "2 runs"], ["simulated"]),
        (BLOCKS, {"method": "first_order", "initial": "stationary"}, ["stationary state"], []),
        (BLOCKS, {"refine": "all", "select": "mdl"}, ["all nodes", "shortest"], ["least norm"]),
        (RING, {"error": None, "optimizer": "leidenalg"}, ["the Leiden algorithm"], ["Louvain ["]),
    ],
)
def test_a_scans_paragraph_says_what_it_did_also_once_saved(G, options, said, unsaid, tmp_path):
    result = fs.delta_flow_stability(G, [1, 2], seed=5, **options)
    said = [*said, "2 Markov times from 1 to 2", f"t = {result.best_time:g} "]
    assert_says(result.methods(), said, [*unsaid, "time-stamped"])
    result.save(tmp_path / "result.json")
    assert fs.load(tmp_path / "result.json").methods() == result.methods()


def test_a_scan_of_events_says_so_unless_its_file_does_not(tmp_path):
    path = tmp_path / "result.json"
    fs.temporal_flow_stability(EVENTS, 4, error={"a": 1}, seed=0).save(path)
    assert_says(fs.load(path).methods(), ["time-stamped events", "imputed"], ["does not say"])
    path.write_text(re.sub(r'"(temporal|imputed)":true,\n', "", path.read_text()))
    assert_says(fs.load(path).methods(), ["does not say whether"], [])


@pytest.mark.parametrize(
    ("version", "said"), [(1, ["0.1.0"]), (2, ["0.2.0", "simulated"]), (3, ["0.2.0", "imputed"])]
)
def test_a_result_of_an_earlier_release_has_its_paragraph(version, said):
    assert_says(fs.load(SAVED / f"result-version-{version}.json").methods(), said, [fs.__version__])


def test_igraph_gets_the_same_as_clusterings():
    theirs = igraph_adapter.detect_communities(ig.Graph.from_networkx(BLOCKS), seed=0)
    ours = fs.detect_communities(BLOCKS, seed=0)
    assert theirs.levels.equals(ours.levels)
    assert theirs.methods() == ours.methods()
    assert isinstance(theirs.communities, ig.VertexClustering)
    assert list(map(set, theirs.partition(0))) == ours.partition(0)
