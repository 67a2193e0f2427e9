"""Whatever goes in, a valid result or a clear error comes out."""

import gzip
import json
from pathlib import Path

import networkx as nx
import numpy as np
import pytest
from cases import METHODS, networks
from hypothesis import given, settings
from hypothesis import strategies as st

from nx_flowstability import delta_flow_stability, load

pytestmark = pytest.mark.filterwarnings("ignore:Pruning left", "ignore:The errors add")

SAVED = (Path(__file__).parent / "saving" / "result-version-1.json").read_bytes()

options = st.fixed_dictionaries(
    {
        "times": st.lists(
            st.sampled_from([1e-300, 1e-9, 0.1, 1, 2.5, 10, 1e3, 1e12, 1e300]),
            min_size=1,
            max_size=3,
        ),
        "method": st.sampled_from(["auto", *METHODS]),
        "stationary_time": st.sampled_from([1.001, 10, 1e6]),
        "initial": st.sampled_from(["uniform", "stationary"]),
        "dangling": st.sampled_from(["prune", "stay"]),
        "refine": st.sampled_from([None, "pruned", "all"]),
        "select": st.sampled_from(["nvi", "mdl"]),
        "optimizer": st.sampled_from(["auto", "leidenalg"]),
        "tries": st.sampled_from([None, 1, 3]),
        "seed": st.integers(-(2**70), 2**70),
    }
)
weights = st.sampled_from([0, 1, 1, 1, 2, 0.3, 1e-12, 1e12])


@st.composite
def graphs(draw):
    """Any class of graph, with nodes of mixed types, loops, ties and extreme weights."""
    G = draw(st.sampled_from([nx.DiGraph, nx.Graph, nx.MultiDiGraph, nx.MultiGraph]))()
    nodes = st.sampled_from([*range(8), "a", "1", 2.5, (0, "a"), (), 2**70])
    G.add_weighted_edges_from(draw(st.lists(st.tuples(nodes, nodes, weights), max_size=30)))
    errors = draw(st.dictionaries(nodes, weights, max_size=4))
    G.add_nodes_from(errors)
    return G, {"error": errors, "in_error": draw(st.sampled_from([None, errors]))}


def assert_valid(result, nodes):
    assert result.times == sorted(set(result.times))
    assert {result.best_time, *result.scales} <= set(result.times)
    for t, partition in result.items():
        assert list(partition) == nodes
        sizes = [len(community) for community in result.communities(t)]
        assert sizes == sorted(sizes, reverse=True)
        assert 0 not in sizes
        assert sizes == list(result.roles(t)["size"])
        assert len(result.community_graph(t)) == len(sizes)
        assert {*result.forward[t], *result.backward[t]} <= set(nodes)
        assert np.isfinite(result.quality[t]).all()
    assert ((result.nvi_matrix() >= 0) & (result.nvi_matrix() <= 1)).all()
    assert "Best time" in repr(result)


@settings(max_examples=200)
@given(graphs() | networks(max_nodes=20), options)
def test_any_small_graph_gives_partitions_that_survive_saving(tmp_path_factory, network, options):
    G, errors = network
    try:
        result = delta_flow_stability(G, **errors, **options, n_jobs=1)
    except ValueError as error:  # where rounding would hide the right partition
        assert "cannot weigh links as weak as these" in str(error)
        assert options["method"] == "first_order" and max(options["times"]) >= 1e12
        return
    assert_valid(result, list(G) if isinstance(G, nx.Graph) else list(range(len(G))))
    path = tmp_path_factory.getbasetemp() / "any-result.json"
    result.save(path)
    loaded = load(path)
    assert (loaded, loaded.quality, repr(loaded)) == (result, result.quality, repr(result))


def assert_result_or_clear_error(tmp_path_factory, content):
    path = tmp_path_factory.getbasetemp() / "any-bytes.json"
    path.write_bytes(content)
    try:
        result = load(path)
    except ValueError as error:
        assert str(error).startswith(f"{path}: ")
        assert len(str(error)) < len(str(path)) + 300
    else:
        assert_valid(result, list(result.best))


@given(st.sampled_from([b"", b"{", b"\x1f\x8b\x08", SAVED[:56]]), st.binary(max_size=60))
def test_any_bytes_give_a_result_or_a_clear_error(tmp_path_factory, start, rest):
    assert_result_or_clear_error(tmp_path_factory, start + rest)


@settings(max_examples=400)
@given(st.sampled_from([SAVED, gzip.compress(SAVED, mtime=0)]), st.data())
def test_a_file_with_bytes_changed_gives_a_result_or_a_clear_error(tmp_path_factory, whole, data):
    start = data.draw(st.integers(0, len(whole)))
    n_removed = data.draw(st.sampled_from([0, 1, 2, 9999]))
    new = data.draw(st.binary(max_size=2) | st.text('0129-.e,[]"', max_size=3).map(str.encode))
    assert_result_or_clear_error(tmp_path_factory, whole[:start] + new + whole[start + n_removed :])


json_values = st.recursive(
    st.none() | st.booleans() | st.integers(-2, 9) | st.integers() | st.floats() | st.text("0xf"),
    lambda inner: (
        st.lists(inner, max_size=3) | st.dictionaries(st.sampled_from(["int", "float"]), inner)
    ),
    max_leaves=4,
)


@settings(max_examples=500)
@given(st.data(), json_values, st.sampled_from([False, False, False, True]))
def test_a_file_with_a_value_changed_gives_a_result_or_a_clear_error(
    tmp_path_factory, data, value, is_removed
):
    # Descend to a random value in the document, and replace or remove it.
    document = json.loads(SAVED)
    container = document
    while True:
        keys = list(container) if isinstance(container, dict) else range(len(container))
        key = data.draw(st.sampled_from(keys))
        if not isinstance(container[key], list | dict) or data.draw(st.integers(0, 3)) == 3:
            break
        container = container[key]
    container[key] = value
    if is_removed:
        del container[key]
    assert_result_or_clear_error(tmp_path_factory, json.dumps(document).encode())
