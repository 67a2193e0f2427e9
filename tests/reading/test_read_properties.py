from unittest import mock

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from nx_flowstability._reading import bulk, numbering
from nx_flowstability._reading.columns import edge_schema
from nx_flowstability._reading.edge_table import read_by_row
from nx_flowstability._reading.layout import find_layout
from nx_flowstability._reading.options import Options
from nx_flowstability._reading.read import read_graph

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


@seeded
@given(st.sampled_from(STARTS), CONTENT, st.booleans())
def test_any_bytes_give_a_graph_or_an_error_naming_the_file(
    tmp_path_factory, start, rest, as_errors
):
    good, path = (tmp_path_factory.getbasetemp() / name for name in ("good", "any"))
    good.write_text("a,0\n")
    path.write_bytes(start + rest)
    try:
        G = read_graph(good, errors=path) if as_errors else read_graph(path)
    except ValueError as error:
        assert str(error).startswith(str(path))
    else:
        assert all(0 <= weight < np.inf for *_, weight in G.edges(data="weight"))


def both_readings(text, block_bytes):
    layout = find_layout(text, edge_schema(Options()), Options())
    with mock.patch.object(bulk, "_BLOCK_BYTES", block_bytes):
        fast = bulk.read_in_bulk(text, layout, None)
    return fast, fast and read_by_row(text, layout, None)


def assert_same(fast, slow):
    assert (fast.names, fast.rows) == (slow.names, slow.rows)
    np.testing.assert_allclose(fast.adjacency.toarray(), slow.adjacency.toarray(), rtol=1e-14)


CELLS = ["7", "007", "7.0", "0", "+7", "NA", " a ", '"a,b"', '"x\n#y"', "#c", "", "é" * 20, "1,5"]
ROW = st.lists(st.sampled_from(CELLS), max_size=4) | st.tuples(
    st.sampled_from(CELLS), st.sampled_from(CELLS), st.sampled_from(["1", "2.5"])
)


@seeded
@given(st.sampled_from(",;\t "), st.lists(ROW, max_size=4), st.sampled_from([2, 3]), st.booleans())
def test_bulk_reading_agrees_with_reading_by_row_or_gives_way(mark, rows, width, split):
    top = [["source", "target", "weight"][:width], *[["1", "2", "3"][:width]] * 200]
    text = "\n".join(mark.join(row) for row in top + rows).encode()
    fast, slow = both_readings(text, 200 * 2 * width - 1 if split else 2**20)
    if fast:
        assert_same(fast, slow)


@pytest.mark.parametrize("pattern", ["{},{}", "{} {} {}\n# a", "n{};n{};{},25", '"{}",{},{}.5,\n'])
def test_regular_tables_are_read_in_bulk(pattern):
    rows = np.random.default_rng(0).integers(300, size=(1000, 3)).tolist()
    rows += [["007", "7", 1], ["a_name_longer_than_any_in_the_sample", "7", 1]]
    text = "\n".join(pattern.format(*row) for row in rows).encode()
    assert_same(*both_readings(text, 2000))


def test_cells_that_share_a_key_stay_apart():
    with mock.patch.object(numbering, "_mixed", np.zeros_like):
        codes, distinct = numbering.number_cells(np.array([b"b", b"a", b"b"], dtype="S16"))
    assert (codes.tolist(), distinct.tolist()) == ([0, 1, 0], [b"b", b"a"])
