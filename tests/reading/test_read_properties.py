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
from nx_flowstability._reading.read_options import ReadOptions
from nx_flowstability._reading.tables.cells import read_by_row, read_in_bulk, weights_of
from nx_flowstability._reading.tables.form import find_form, with_header
from nx_flowstability._reading.tables.layout import lay_out
from nx_flowstability._reading.tables.titles import EDGES

pytestmark = pytest.mark.filterwarnings("ignore::UserWarning")
seeded = settings(derandomize=True, database=None, deadline=None, max_examples=300)

STARTS = [
    b"",
    b"source,target,weight\na,b,1\n",
    b"\x1f\x8b",
    b"\xff\xfe",
    b"graph [ node [ id 1 ] ",
    b"*Vertices 2\n*Arcs\n",
    b"<graphml><graph>",
]
PIECES = [
    *(bytes([byte]) for byte in b'a01,;.\t \n\n\r"#%-[]\0\xe9'),
    *b"from to node error label 1e999 </graph></graphml>".split(),
]
CONTENT = st.binary(max_size=40) | st.lists(st.sampled_from(PIECES), max_size=30).map(b"".join)


def assert_a_graph_or_a_named_error(folder, content, role):
    good, path = folder / "good", folder / "any"
    good.write_text("a,0,1\n")
    path.write_bytes(content)
    try:
        if role == "events":
            to_events(read_events(path).events)
        elif role == "lost events":
            read_events(good, errors=path)
        else:
            G = read_graph(good, errors=path) if role == "errors" else read_graph(path)
            assert all(0 <= weight < np.inf for *_, weight in G.edges(data="weight"))
    except ValueError as error:
        assert str(path) in str(error)


ROLES = st.sampled_from(["edges", "edges", "errors", "events", "lost events"])


@seeded
@given(st.sampled_from(STARTS), CONTENT, ROLES)
def test_any_bytes_give_a_graph_or_an_error_naming_the_file(tmp_path_factory, start, rest, role):
    assert_a_graph_or_a_named_error(tmp_path_factory.getbasetemp(), start + rest, role)


def written(write):
    write(file := io.BytesIO())
    return file.getvalue()


def zipped(file):
    with zipfile.ZipFile(file, "w") as archive:
        archive.writestr(zipfile.ZipInfo("a.csv"), "a,b\n")


G = nx.DiGraph([("a", "b", {"weight": 2}), ("b", "c", {"weight": 0.5})])
A, FRAME = nx.to_scipy_sparse_array(G), nx.to_pandas_edgelist(G)
WRITERS = {
    **{w.__name__: partial(w, G) for w in (nx.write_gml, nx.write_graphml, nx.write_gexf)},
    **{w.__name__: partial(w, G) for w in (nx.write_pajek, nx.write_edgelist)},
    "mtx": lambda file: mmwrite(file, A),
    "dense mtx": lambda file: mmwrite(file, A.toarray()),
    "npz": lambda file: sparse.save_npz(file, A, compressed=False),
    "npy": lambda file: np.save(file, A.toarray()),
    "matrix": nx.to_pandas_adjacency(G).to_csv,
    "lines": partial(FRAME.to_json, orient="records", lines=True),
    "zip": zipped,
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
    st.sampled_from([b"", *PIECES]),
)


@pytest.mark.parametrize("form", [*WRITERS, *SAMPLES])
@settings(seeded, max_examples=40)
@given(st.lists(EDITS, min_size=1, max_size=3), st.booleans(), ROLES)
def test_a_damaged_file_of_any_format_gives_a_graph_or_an_error(
    tmp_path_factory, form, edits, keeps_size, role
):
    content = bytearray(SAMPLES.get(form) or written(WRITERS[form]))
    for share, lost, piece in edits:
        at = int(share * len(content))
        content[at : at + (len(piece) if keeps_size else lost)] = piece
    assert_a_graph_or_a_named_error(tmp_path_factory.getbasetemp(), content, role)


def layout_of(text):
    return lay_out(with_header(find_form(text + b"\n", EDGES, ReadOptions())))


def assert_as_by_row(layout, fast):
    slow = read_by_row(layout)
    assert fast.nodes.texts == slow.nodes.texts
    np.testing.assert_array_equal(fast.nodes.codes, slow.nodes.codes)
    if "weight" in layout.columns:
        np.testing.assert_array_equal(*(weights_of(cells, layout) for cells in (fast, slow)))


CELLS = ["7", "007", "7.0", "0", "+7", "0x7", "NA", " a ", '"a,b"', '"x\n#y"', "#c", "", "é" * 20]
CELLS += ["1,5", "1.234", ' "q"', '"', "nan", "-1"]
ROW = st.lists(st.sampled_from(CELLS), max_size=4) | st.tuples(
    st.sampled_from(CELLS), st.sampled_from(CELLS), st.sampled_from(["1", "2.5"])
)


@seeded
@given(st.sampled_from(",;\t "), st.lists(ROW, max_size=3), st.sampled_from([2, 3]))
def test_bulk_reading_agrees_with_reading_by_row_or_gives_way(mark, rows, width):
    top = [["source", "target", "weight"][:width], *[["1", "2", "3"][:width]] * 200]
    layout = layout_of("\n".join(mark.join(row) for row in top + rows).encode())
    try:
        weights_of(fast := read_in_bulk(layout), layout)
    except ValueError:
        return
    assert_as_by_row(layout, fast)


@pytest.mark.parametrize(
    "pattern",
    ["{},{}", "{} {} {}\n# a", " {}   {}  {} ", "n{};n{};{},25", '"{}",{},{}.5,\n', "{},{}, {}"],
)
@pytest.mark.parametrize("last", [[7, 7, 1], ["007", "7", 1], ["a_longer_name", 10**12, 1]])
def test_regular_tables_are_read_in_bulk(pattern, last):
    rows = [*np.random.default_rng(0).integers(300, size=(1000, 3)).tolist(), last]
    layout = layout_of("\n".join(pattern.format(*row) for row in rows).encode())
    assert_as_by_row(layout, read_in_bulk(layout))


@pytest.mark.parametrize("pattern", ["{!r}", "{:.4e}", "{:.25f}", '"{:G}"'])
@pytest.mark.parametrize(("mark", "point"), [(",", "."), (";", ","), (";", ".")])
def test_weights_in_bulk_are_exactly_pythons(pattern, mark, point):
    cells = [
        pattern.format(x) for x in (10 ** np.random.default_rng(0).normal(0, 9, 2000)).tolist()
    ]
    text = "\n".join(f"a{mark}b{mark}{cell.replace('.', point)}" for cell in cells)
    weights = read_in_bulk(layout_of(text.encode())).weights
    assert weights.tolist() == [float(cell.strip('"')) for cell in cells]
