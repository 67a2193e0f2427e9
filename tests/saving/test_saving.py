import gzip
import json
import os
import pickle
import stat
from collections import namedtuple
from decimal import Decimal
from pathlib import Path

import igraph as ig
import networkx as nx
import numpy as np
import pandas as pd
import pytest
from cases import incomplete_block_model, two_triangles

import igraph_adapter
from nx_flowstability import __version__, delta_flow_stability, flow_stability, load
from nx_flowstability._reading.compression import gzip_compress, gzip_decompress
from nx_flowstability._saving.format_versions import LATEST_FORMAT_VERSION

# Written once and never again: they stand for the files that users have.
VERSION_1 = Path(__file__).with_name("result-version-1.json")
VERSION_2 = Path(__file__).with_name("result-version-2.json")
VERSION_3 = Path(__file__).with_name("result-version-3.json")


@pytest.fixture(scope="module")
def result():
    G = incomplete_block_model()
    for _, _, data in G.edges(data=True):
        data["weight"] /= 3
    return delta_flow_stability(G, [0.25, 1, 2, 8], in_error="in_error", refine="all", tries=2)


def assert_same(one, other):
    assert repr(one) == repr(other)
    assert (one, one.forward, one.backward) == (other, other.forward, other.backward)
    assert (one.quality, one.scales, one.seed) == (other.quality, other.scales, other.seed)
    assert one._scan.options == other._scan.options
    np.testing.assert_array_equal(one.nvi_matrix(), other.nvi_matrix())
    for t in one:
        pd.testing.assert_frame_equal(one.roles(t), other.roles(t), check_exact=True)
        assert one.community_graph(t).adj == other.community_graph(t).adj


def test_a_file_of_version_3_opens_with_its_landing():
    loaded = load(VERSION_3)
    assert (loaded.landing, load(VERSION_1).landing) == ("learned", "strength")
    assert loaded.communities(2) == [set(range(k, k + 5)) for k in (0, 5, 10)]
    assert loaded.community_graph(2).size("weight") == 64


def result_with(node):
    return flow_stability(nx.DiGraph([(node, "other"), ("other", node)]), 1, seed=0)


def nested(depth):
    return (nested(depth - 1),) if depth else 0


@pytest.mark.parametrize("name", ["r.json", "r.json.gz", "R.GZ"])
def test_a_loaded_result_offers_all_that_the_saved_one_did(result, tmp_path, name):
    result.save(tmp_path / name)
    loaded = load(str(tmp_path / name))
    assert_same(loaded, result)
    for errors in ("error", "in_error"):
        np.testing.assert_array_equal(*(getattr(r._scan.network, errors) for r in (loaded, result)))
    assert (tmp_path / name).read_bytes().startswith(b"{" if name == "r.json" else b"\x1f\x8b")
    assert os.listdir(tmp_path) == [name]


def test_the_file_records_what_repeats_the_scan(tmp_path):
    G = incomplete_block_model()
    first = delta_flow_stability(G, [0.5, 1], tries=1, dangling="stay")
    first.save(tmp_path / "r.json")
    saved = json.loads((tmp_path / "r.json").read_text())
    assert saved["library_version"] == __version__
    again = delta_flow_stability(G, saved["times"], seed=saved["seed"], **saved["options"])
    assert_same(again, first)


def test_a_version_1_file_opens():
    result = load(VERSION_1)
    assert (result.times, result.seed, result.method) == ([0.125, 1.0, 4.0], 3, "exact")
    assert result.communities(4) == [
        {2.5, ("t", (1, True)), 2**70, float("inf")},
        {"007", "Zoë", 7},
        {"alone"},
    ]
    assert list(result.community_graph(4).edges(data="weight")) == [
        (0, 0, 5.5),
        (1, 0, 0.25),
        (1, 1, 5.5),
    ]
    assert list(result.roles(4)["role"]) == ["downstream", "upstream", "isolated"]


def test_a_version_2_file_opens():
    result = load(VERSION_2)
    assert (result.times, result.seed, result.method) == ([0.5, 2.0], 3, "sampled")
    assert result.communities(2) == [{7, "007", "Zoë"}, {2.5, "x", ("t", 1)}]
    assert list(result.community_graph(2).edges(data="weight")) == [
        (0, 0, 6),
        (0, 1, 0.25),
        (1, 1, 6),
    ]
    assert list(result.roles(2)["role"]) == ["upstream", "downstream"]


@pytest.mark.parametrize("path", [VERSION_1, VERSION_2, VERSION_3])
def test_each_version_is_still_written_as_it_was(path, tmp_path):
    load(path).save(tmp_path / "r.json")
    assert json.loads((tmp_path / "r.json").read_text()) == json.loads(path.read_text())


def test_a_file_that_an_editor_has_reformatted_opens(tmp_path):
    text = json.dumps(json.loads(VERSION_1.read_text()), indent=2, sort_keys=True)
    (tmp_path / "r.json").write_text(text, encoding="utf-8-sig", newline="\r\n")
    assert_same(load(tmp_path / "r.json"), load(VERSION_1))


def test_results_pickle(result):
    assert_same(pickle.loads(pickle.dumps(result)), result)


def test_igraph_results_pickle_and_save(tmp_path):
    result = igraph_adapter.flow_stability(ig.Graph.Famous("Zachary"), [1, 8], seed=0)
    twin = pickle.loads(pickle.dumps(result))
    assert twin.clustering(8).membership == result.clustering(8).membership
    result.save(tmp_path / "r.json")
    assert_same(load(tmp_path / "r.json"), result)


@pytest.mark.parametrize("G", [nx.DiGraph(), nx.empty_graph(3, nx.DiGraph)])
@pytest.mark.parametrize("seed", [-5, 2**80])
def test_graphs_without_edges_and_odd_seeds_are_saved(G, seed, tmp_path):
    result = flow_stability(G, [1, 2], seed=seed)
    result.save(tmp_path / "r.json")
    assert_same(load(tmp_path / "r.json"), result)


AS_THEY_ARE = ["", "7", 'é\n"\ud800', -7, 2**53 + 1, -(10**5000), 1.0, 1e-320, -np.inf, True, ()]
NATURAL = [
    (np.str_("a"), "a"),
    (np.uint64(2**64 - 1), 2**64 - 1),
    (np.float32(0.1), float(np.float32(0.1))),
    (np.float64(2), 2.0),
    (np.True_, True),
    (namedtuple("Point", "x y")(np.int8(1), ("a", 2.0)), (1, ("a", 2.0))),
    *((node, node) for node in [*AS_THEY_ARE, nested(32)]),
]


def types_in(node):
    return [types_in(part) for part in node] if type(node) is tuple else type(node)


@pytest.mark.parametrize(("node", "natural"), NATURAL, ids=range(len(NATURAL)))
def test_nodes_come_back_equal_and_of_the_natural_type(node, natural, tmp_path):
    result_with(node).save(tmp_path / "r.json")
    back = next(iter(load(tmp_path / "r.json").best))
    assert back == natural == node
    assert types_in(back) == types_in(natural)


UNSAVABLE = [frozenset("a"), b"a", np.nan, (1, None), Decimal("1.5"), 1j, np.timedelta64(3, "D")]


@pytest.mark.parametrize("node", [*UNSAVABLE, object(), nested(33)], ids=lambda n: type(n).__name__)
def test_other_nodes_are_refused_before_anything_is_written(node, tmp_path):
    with pytest.raises(ValueError, match=f"of type {type(node).__name__}, cannot be saved"):
        result_with(node).save(tmp_path / "r.json")
    assert os.listdir(tmp_path) == []


def test_a_failed_save_leaves_the_old_file(result, tmp_path, monkeypatch):
    def full_disk(descriptor):
        raise OSError(28, "No space left on device")

    (tmp_path / "r.json").write_text("old")
    monkeypatch.setattr(os, "fsync", full_disk)
    with pytest.raises(OSError, match=r"No space.*r\.json"):
        result.save(tmp_path / "r.json")
    assert {path.name: path.read_text() for path in tmp_path.iterdir()} == {"r.json": "old"}


@pytest.mark.skipif(os.name != "posix", reason="needs links and modes")
def test_saving_keeps_a_link_and_the_permissions(result, tmp_path):
    real = tmp_path / "real.json"
    link = tmp_path / "link.json"
    real.touch(mode=0o600)
    link.symlink_to(real)
    result.save(link)
    assert link.is_symlink()
    assert stat.S_IMODE(real.stat().st_mode) == 0o600
    assert load(real) == result


def test_our_own_gzip_is_never_taken_for_a_decompression_bomb():
    content = b"0," * 2**23
    assert gzip_decompress(gzip_compress(content)) == content


def refusal(tmp_path, content):
    path = tmp_path / "bad.json"
    path.write_bytes(content)
    with pytest.raises(ValueError) as caught:
        load(path)
    assert str(caught.value).startswith(f"{path}: ")
    return str(caught.value)


BAD_FILES = {
    "empty": b"",
    "not a result": pickle.dumps({"format": "nx-flowstability result"}),
    "not a result saved": b'{"nodes": [], "links": [], "note": "nx-flowstability result"}',
    "cut short": VERSION_1.read_bytes()[:-40],
    "gzip data is damaged": gzip.compress(VERSION_1.read_bytes())[:-40],
    "nested too deeply": b'{"format":"nx-flowstability result","nodes":' + b"[" * 10**6,
    "times its size": gzip.compress(b" " * 2**24),
    "newer than this release": b'{"format":"nx-flowstability result","format_version":%d}'
    % (LATEST_FORMAT_VERSION + 1),
}


@pytest.mark.parametrize("cause", BAD_FILES)
def test_a_bad_file_is_refused_with_its_name_and_the_cause(cause, tmp_path):
    assert cause in refusal(tmp_path, BAD_FILES[cause])


def test_a_checkpoint_is_told_from_a_result(tmp_path):
    flow_stability(two_triangles(), 1, checkpoint=tmp_path / "work")
    assert "is a checkpoint" in refusal(tmp_path, (tmp_path / "work").read_bytes())


@pytest.mark.parametrize(
    ("field", "place", "value"),
    [
        ("format_version", None, 0),
        ("format_version", None, True),
        ("method", None, "auto"),
        ("seed", None, {"int": "z"}),
        ("options", "tries", 0),
        ("options", "colour", 0),
        ("times", 0, 9),
        ("times", 0, 0),
        ("times", None, []),
        ("best", None, -1),
        ("scales", None, [3]),
        ("quality", 0, [1]),
        ("quality", 0, [1, np.nan]),
        ("nodes", 0, 7.0),
        ("nodes", 0, None),
        ("error", 0, -1),
        ("error", 0, 10**400),
        ("in_error", None, []),
        ("out_degrees", 0, -1),
        ("targets", 0, 8),
        ("targets", 0, 1.5),
        ("targets", 0, 2**64),
        ("targets", 3, 0),
        ("weights", 0, 0),
        ("weights", 0, "1"),
        ("communities", 0, [-1] * 8),
        ("communities", 0, [1] * 8),
        ("communities", 0, [0] * 7 + [2**32]),
        ("forward", 0, [-2] * 8),
        ("backward", 0, [0] * 9),
    ],
    ids=lambda value: str(value)[:20],
)
def test_an_inconsistent_field_is_named(field, place, value, tmp_path):
    saved = json.loads(VERSION_1.read_text())
    if place is None:
        saved[field] = value
    else:
        saved[field][place] = value
    assert f'damaged: "{field}"' in refusal(tmp_path, json.dumps(saved).encode())
