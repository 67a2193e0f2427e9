"""The fast path through pyarrow agrees with the row-by-row parser."""

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from nx_flowstability._network.columns.column_titles import EDGES
from nx_flowstability._reading.read_options import ReadOptions
from nx_flowstability._reading.tables.cells import (
    parse_weights,
    read_cells_by_row,
    read_cells_with_arrow,
)
from nx_flowstability._reading.tables.column_layout import detect_layout
from nx_flowstability._reading.tables.header_detection import detect_header
from nx_flowstability._reading.tables.table import make_table

pytestmark = pytest.mark.filterwarnings("ignore::UserWarning")
seeded = settings(derandomize=True, database=None, deadline=None, max_examples=300)


def layout_of(text):
    return detect_layout(detect_header(make_table(text + b"\n", EDGES, ReadOptions())))


def assert_same_as_by_row(layout, fast):
    slow = read_cells_by_row(layout)
    assert fast.nodes.texts == slow.nodes.texts
    np.testing.assert_array_equal(fast.nodes.codes, slow.nodes.codes)
    if "weight" in layout.columns:
        np.testing.assert_array_equal(*(parse_weights(cells, layout) for cells in (fast, slow)))


CELLS = ["7", "007", "7.0", "0", "+7", "0x7", "NA", " a ", '"a,b"', '"x\n#y"', "#c", "", "é" * 20]
CELLS += ["1,5", "1.234", ' "q"', '"', "nan", "-1"]
ROW = st.lists(st.sampled_from(CELLS), max_size=4) | st.tuples(
    st.sampled_from(CELLS), st.sampled_from(CELLS), st.sampled_from(["1", "2.5"])
)


@seeded
@given(st.sampled_from(",;\t "), st.lists(ROW, max_size=3), st.sampled_from([2, 3]))
def test_arrow_agrees_with_the_row_by_row_parser_or_falls_back(delimiter, rows, width):
    top = [["source", "target", "weight"][:width], *[["1", "2", "3"][:width]] * 200]
    layout = layout_of("\n".join(delimiter.join(row) for row in top + rows).encode())
    try:
        fast = read_cells_with_arrow(layout)
        parse_weights(fast, layout)
    except ValueError:
        return
    assert_same_as_by_row(layout, fast)


@pytest.mark.parametrize(
    "pattern",
    ["{},{}", "{} {} {}\n# a", " {}   {}  {} ", "n{};n{};{},25", '"{}",{},{}.5,\n', "{},{}, {}"],
)
@pytest.mark.parametrize("last", [[7, 7, 1], ["007", "7", 1], ["a_longer_name", 10**12, 1]])
def test_regular_tables_take_the_fast_path(pattern, last):
    rows = [*np.random.default_rng(0).integers(300, size=(1000, 3)).tolist(), last]
    layout = layout_of("\n".join(pattern.format(*row) for row in rows).encode())
    assert_same_as_by_row(layout, read_cells_with_arrow(layout))


@pytest.mark.parametrize("pattern", ["{!r}", "{:.4e}", "{:.25f}", '"{:G}"'])
@pytest.mark.parametrize(("delimiter", "decimal_mark"), [(",", "."), (";", ","), (";", ".")])
def test_arrow_rounds_weights_exactly_as_python_does(pattern, delimiter, decimal_mark):
    cells = [
        pattern.format(x) for x in (10 ** np.random.default_rng(0).normal(0, 9, 2000)).tolist()
    ]
    text = "\n".join(f"a{delimiter}b{delimiter}{cell.replace('.', decimal_mark)}" for cell in cells)
    weights = read_cells_with_arrow(layout_of(text.encode())).weights
    assert weights.tolist() == [float(cell.strip('"')) for cell in cells]
