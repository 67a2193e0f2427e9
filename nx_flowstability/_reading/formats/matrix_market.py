"""The Matrix Market exchange format, parsed by SciPy.

Specification: R. F. Boisvert, R. Pozo and K. A. Remington, "The Matrix Market Exchange Formats:
Initial Design", NISTIR 5935, 1996.

The header is checked and rewritten first, since files in network collections often get it wrong.
"""

import io
import re

from scipy.io import mmread

from ..._runtime.words import count_phrase
from ..limits import check_declared_count
from ..messages import BadFile, warn_about_file
from ..parsed_graph import ParsedGraph, graph_from_matrix, numeric_names
from ..read_options import ReadOptions

# The banner line, any comments, and the line of sizes.
_HEADER = re.compile(
    rb"\s*%+ ?MatrixMarket +matrix +(?P<storage>coordinate|array) +(?P<field>\w++)[ \t]*+"
    rb"(?P<symmetry>[\w-]*+).*+\n(?:[ \t]*+(?:%.*)?\n)*+"
    rb"[ \t]*(?P<sizes>\d{1,18}(?:[ \t]+\d{1,18}){1,2})[ \t]*\n",
    re.IGNORECASE,
)
# A line of a sparse matrix, with the line break before it
_ENTRY_WITHOUT_VALUE = re.compile(rb"\n[ \t]*+\d++[ \t]++\d++[ \t]*+(?=\n)")
_ENTRY_WITH_VALUE = re.compile(rb"\n[ \t]*+\S++[ \t]++\S++[ \t]++\S")
_NOT_NUMERIC = re.compile(rb"[^\d\s.eE+-]")


def read(text: bytes, options: ReadOptions) -> ParsedGraph:
    """Parse a Matrix Market file. Nodes are numbered from 1, as in the file."""
    header = _HEADER.match(text)
    if not header:
        raise BadFile("a Matrix Market file must begin with its banner and the matrix's size")

    # A sparse matrix states its number of entries. A dense one lists at least a triangle.
    sizes = [int(size) for size in header["sizes"].split()]
    n_rows, n_columns = sizes[:2]
    is_sparse = len(sizes) == 3
    n_entries = sizes[2] if is_sparse else n_rows * n_columns // 2
    check_declared_count(max(n_rows, n_columns), "nodes", len(text))
    check_declared_count(n_entries, "entries", len(text))

    if header["field"].lower() == b"complex":
        raise BadFile("the matrix must hold real numbers, not complex ones")
    if stray := _NOT_NUMERIC.search(text, header.end()):  # SciPy would read 1,5 as 1
        raise BadFile("an entry is not a plain number", text.count(b"\n", 0, stray.start()) + 1)

    # The entries, and not the banner, decide whether there are values.
    entries = text[header.end() - 1 :]
    has_values = not is_sparse or _ENTRY_WITH_VALUE.search(entries) is not None
    if is_sparse and has_values:
        entries, n_missing = _ENTRY_WITHOUT_VALUE.subn(rb"\g<0> 1", entries)
        if n_missing:
            rows = count_phrase(n_missing, "row")
            warn_about_file(f"weights are missing in {rows}, and count as 1.")

    matrix = mmread(io.BytesIO(_rewrite_header(header, has_values) + entries))
    row_names = numeric_names(n_rows, first=1)
    column_names = numeric_names(n_columns, first=1)
    return graph_from_matrix(matrix, row_names, column_names, options)


def _rewrite_header(header: re.Match[bytes], has_values: bool) -> bytes:
    """A valid header with as many lines, so that SciPy's messages give the right line numbers."""
    field = b"real" if has_values else b"pattern"
    symmetry = header["symmetry"] or b"general"
    qualifiers = b" ".join([header["storage"], field, symmetry]).lower()
    comment_lines = b"%\n" * (header[0].count(b"\n") - 2)
    return b"%%MatrixMarket matrix " + qualifiers + b"\n" + comment_lines + header["sizes"]
