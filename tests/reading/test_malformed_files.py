"""Fuzz tests: any file gives either a valid graph or an error that names the file."""

import bz2
import io
import json
import lzma
import zipfile
from functools import partial

import networkx as nx
import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy import sparse
from scipy.io import mmwrite

from nx_flowstability._network.convert_events import to_events
from nx_flowstability._reading.events_file import read_events
from nx_flowstability._reading.read import read_graph

pytestmark = pytest.mark.filterwarnings("ignore::UserWarning")
seeded = settings(derandomize=True, database=None, deadline=None, max_examples=300)

PREFIXES = [
    b"",
    b"source,target,weight\na,b,1\n",
    b"\x1f\x8b",
    b"\xff\xfe",
    b"graph [ node [ id 1 ] ",
    b"*Vertices 2\n*Arcs\n",
    b"<graphml><graph>",
]
TOKENS = [
    *(bytes([byte]) for byte in b'a01,;.\t \n\n\r"#%-[]\0\xe9'),
    *b"from to node error label 1e999 </graph></graphml>".split(),
]
CONTENT = st.binary(max_size=40) | st.lists(st.sampled_from(TOKENS), max_size=30).map(b"".join)


def assert_a_graph_or_a_named_error(folder, content, file_kind):
    good = folder / "good"
    path = folder / "any"
    good.write_text("a,0,1\n")
    path.write_bytes(content)
    try:
        if file_kind == "events":
            to_events(read_events(path).events)
        elif file_kind == "lost events":
            read_events(good, errors=path)
        else:
            G = read_graph(good, errors=path) if file_kind == "errors" else read_graph(path)
            assert all(0 <= weight < np.inf for *_, weight in G.edges(data="weight"))
    except ValueError as error:
        assert str(path) in str(error)


FILE_KINDS = st.sampled_from(["edges", "edges", "errors", "events", "lost events"])


@seeded
@given(st.sampled_from(PREFIXES), CONTENT, FILE_KINDS)
def test_any_bytes_give_a_graph_or_an_error_naming_the_file(
    tmp_path_factory, start, rest, file_kind
):
    assert_a_graph_or_a_named_error(tmp_path_factory.getbasetemp(), start + rest, file_kind)


def bytes_written_by(write):
    file = io.BytesIO()
    write(file)
    return file.getvalue()


def write_zip(file):
    with zipfile.ZipFile(file, "w") as archive:
        archive.writestr(zipfile.ZipInfo("a.csv"), "a,b\n")


G = nx.DiGraph([("a", "b", {"weight": 2}), ("b", "c", {"weight": 0.5})])
A = nx.to_scipy_sparse_array(G)
FRAME = nx.to_pandas_edgelist(G)
WRITERS = {
    **{w.__name__: partial(w, G) for w in (nx.write_gml, nx.write_graphml, nx.write_gexf)},
    **{w.__name__: partial(w, G) for w in (nx.write_pajek, nx.write_edgelist)},
    "mtx": lambda file: mmwrite(file, A),
    "dense mtx": lambda file: mmwrite(file, A.toarray()),
    "npz": lambda file: sparse.save_npz(file, A, compressed=False),
    "npy": lambda file: np.save(file, A.toarray()),
    "matrix": nx.to_pandas_adjacency(G).to_csv,
    "lines": partial(FRAME.to_json, orient="records", lines=True),
    "zip": write_zip,
    "parquet": FRAME.to_parquet,
}
SAMPLES = {
    "node-link": json.dumps(nx.node_link_data(G, edges="links")).encode(),
    "cytoscape": json.dumps(nx.cytoscape_data(G)).encode(),
    "dl": b"dl n=2 nm=2 format=fm\nlabels embedded\ndata:\na b\na 0 1\nb 1 0\n" * 2,
    "dl list": b"dl n=2 format=el1\nlabels:\na,b\ndata:\n1 2 3\n2 1\n",
    "gdf": b"nodedef>name VARCHAR\na\nedgedef>node1,node2,weight DOUBLE\na,b,1\n",
    "sif": b"a pp b\nb pp c d\nc pd a\n",
    "R": b'"from" "to" "n"\n"1" "a" "b" 2\n"2" "b" NA 1\n"3" "b" "a" NA\n',
    "dates": b"a b 2020-01-02 10:00\nb c 2020-01-03 11:00\n",
    "contacts": b"20\t1\t2\tA\tB\n40\t2\t3\tB\tB\n60\t3\t1\tB\tA\n",
    "bzip2": bz2.compress(b"a,b\n"),
    "xz": lzma.compress(b"a,b\n"),
}
EDITS = st.tuples(
    st.sampled_from(np.linspace(0, 1, 997).tolist()),
    st.integers(0, 6),
    st.sampled_from([b"", *TOKENS]),
)


@pytest.mark.parametrize("sample", [*WRITERS, *SAMPLES])
@settings(seeded, max_examples=40)
@given(st.lists(EDITS, min_size=1, max_size=3), st.booleans(), FILE_KINDS)
def test_a_damaged_file_of_any_format_gives_a_graph_or_an_error(
    tmp_path_factory, sample, edits, keeps_size, file_kind
):
    content = bytearray(SAMPLES.get(sample) or bytes_written_by(WRITERS[sample]))
    for position, n_deleted, token in edits:
        start = int(position * len(content))
        n_replaced = len(token) if keeps_size else n_deleted
        content[start : start + n_replaced] = token
    assert_a_graph_or_a_named_error(tmp_path_factory.getbasetemp(), content, file_kind)
