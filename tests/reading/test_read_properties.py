import bz2
import io
import json
import lzma
import sys
import zipfile
from functools import partial
from unittest import mock

import networkx as nx
import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy import sparse
from scipy.io import mmwrite

from nx_flowstability._network.convert_events import to_events
from nx_flowstability._reading.amounts import is_number
from nx_flowstability._reading.events import read_events
from nx_flowstability._reading.options import Options
from nx_flowstability._reading.read import read_graph
from nx_flowstability._reading.tables import bulk, kernels
from nx_flowstability._reading.tables.cells import read_by_row, weights_of
from nx_flowstability._reading.tables.form import find_form, find_source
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
    "parquet": lambda file: pytest.importorskip("pyarrow") and FRAME.to_parquet(file),
    "excel": lambda file: pytest.importorskip("openpyxl") and FRAME.to_excel(file),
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


def both_readings(text, block_rows):
    options = Options()
    layout = lay_out(find_form(find_source(text + b"\n", EDGES, options), EDGES, None), EDGES)
    with mock.patch.object(bulk, "_BLOCK_ROWS", block_rows):
        fast = bulk.read_in_bulk(layout, None)
    return layout, fast, fast and read_by_row(layout)


def assert_same(layout, fast, slow):
    assert fast.nodes.texts == slow.nodes.texts
    np.testing.assert_array_equal(fast.nodes.codes, slow.nodes.codes)
    if "weight" in layout.columns:
        weights = (weights_of(cells, layout, None) for cells in (fast, slow))
        np.testing.assert_allclose(*weights, rtol=1e-15)


CELLS = ["7", "007", "7.0", "0", "+7", "NA", " a ", '"a,b"', '"x\n#y"', "#c", "", "é" * 20, "1,5"]
ROW = st.lists(st.sampled_from(CELLS), max_size=4) | st.tuples(
    st.sampled_from(CELLS), st.sampled_from(CELLS), st.sampled_from(["1", "2.5"])
)


@seeded
@given(st.sampled_from(",;\t "), st.lists(ROW, max_size=4), st.sampled_from([2, 3]), st.booleans())
def test_bulk_reading_agrees_with_reading_by_row_or_gives_way(mark, rows, width, split):
    top = [["source", "target", "weight"][:width], *[["1", "2", "3"][:width]] * 200]
    text = "\n".join(mark.join(row) for row in top + rows).encode()
    layout, fast, slow = both_readings(text, 201 if split else 1000)
    if fast and all(map(is_number, getattr(fast.others.get("weight"), "texts", []))):
        assert_same(layout, fast, slow)


@pytest.mark.parametrize("pattern", ["{},{}", "{} {} {}\n# a", "n{};n{};{},25", '"{}",{},{}.5,\n'])
def test_regular_tables_are_read_in_bulk(pattern):
    rows = np.random.default_rng(0).integers(300, size=(1000, 3)).tolist()
    rows += [["007", "7", 1], ["a_name_longer_than_any_in_the_sample", "7", 1]]
    text = "\n".join(pattern.format(*row) for row in rows).encode()
    assert_same(*both_readings(text, 64))


def kernel_input(cells):
    text = np.frombuffer(b"".join(cell + b"\n" for cell in cells), np.uint8)
    ends = np.flatnonzero(text == ord("\n"))
    return text, kernels.Spans(ends - [len(cell) for cell in cells], ends)


def numbered(cells):
    text, spans = kernel_input(cells)
    numberer = bulk._Numberer(text, len(cells))
    for at in range(0, len(cells), 3):
        numberer.add(kernels.Spans(spans.begins[at : at + 3], spans.ends[at : at + 3]))
    return numberer.codes.tolist()


@seeded
@given(st.lists(st.text("ab\0", max_size=18).map(str.encode), min_size=1, max_size=30))
def test_cells_are_numbered_as_a_dict_would(cells):
    numbers = {}
    assert numbered(cells * 2) == [numbers.setdefault(cell, len(numbers)) for cell in cells * 2]


def test_cells_that_share_a_key_stay_apart():
    def mixed(word):
        key = (1 ^ int.from_bytes(word, sys.byteorder)) * int(kernels._MIXER) % 2**64
        return key ^ key >> 32

    # Each second word undoes what the first did to the key.
    one, other = (w + mixed(w).to_bytes(8, sys.byteorder) for w in (b"aaaaaaaa", b"bbbbbbbb"))
    assert numbered([one, other, one]) == [0, 1, 0]


@seeded
@given(st.floats(1e-200, 1e200), st.sampled_from(["{!r}", "{:.3e}", "{:.25f}", '"{:G}"', "{:.0f}"]))
def test_numbers_are_parsed_as_python_would(number, pattern):
    cell, values = pattern.format(number), np.empty(1)
    assert kernels.parse_numbers(*kernel_input([cell.encode()]), ord("."), values)
    assert values[0] == pytest.approx(float(cell.strip('"')), rel=1e-15, abs=0)


@pytest.mark.parametrize(
    "cell", ["", ".", "-1", "1e", "e5", "1e+", "1.2.3", "1,5", "1e999", "1e1x"]
)
def test_other_spellings_are_left_to_the_reader_of_text(cell):
    assert not kernels.parse_numbers(*kernel_input([cell.encode()]), ord("."), np.empty(1))


def test_a_tiny_weight_among_many_distinct_ones_is_not_lost(tmp_path):
    rows = "".join(f"a,n{i},{1 + i / 7}\n" for i in range(30_000))
    (tmp_path / "edges").write_text(f"from,to,weight\n{rows}x,y,0.00000000000000000012\n")
    weight = read_graph(tmp_path / "edges").pending_adjacency().data[-1]
    assert weight == pytest.approx(1.2e-19, rel=1e-15, abs=0)
