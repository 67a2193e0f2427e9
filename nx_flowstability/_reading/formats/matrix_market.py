"""Matrix Market, through SciPy. Nodes are numbered from 1, as in the file."""

import io
import re

from scipy.io import mmread

from ..edges import Edges, matrix_edges, numbered
from ..limits import check_declared
from ..problems import BadFile
from ..read_options import ReadOptions

_TOP = re.compile(
    rb"\s*%+ ?MatrixMarket +matrix +(?P<storage>coordinate|array) +(?P<field>\w++)[ \t]*+"
    rb"(?P<symmetry>[\w-]*+).*+\n(?:[ \t]*+(?:%.*)?\n)*+"
    rb"[ \t]*(?P<sizes>\d{1,18}(?:[ \t]+\d{1,18}){1,2})[ \t]*\n(?=\s*+(?P<first>.*))",
    re.IGNORECASE,
)
_NOT_NUMERIC = re.compile(rb"[^\d\s.eE+-]")


def read(text: bytes, options: ReadOptions) -> Edges:
    if not (top := _TOP.match(text)):
        raise BadFile("a Matrix Market file must begin with its banner and the matrix's size")
    rows, columns, *entries = map(int, top["sizes"].split())
    check_declared(max(rows, columns), "nodes", len(text))
    check_declared(entries[0] if entries else rows * columns // 2, "entries", len(text))
    if top["field"].lower() == b"complex":
        raise BadFile("the matrix must hold real numbers, not complex ones")
    if stray := _NOT_NUMERIC.search(text, top.end()):  # SciPy would read 1,5 as 1
        raise BadFile("an entry is not a plain number", text.count(b"\n", 0, stray.start()) + 1)
    # Collections are careless with the banner, so the first entry says whether there are values.
    field = b"pattern" if entries and len(top["first"].split()) == 2 else b"real"
    kind = b" ".join([top["storage"], field, top["symmetry"] or b"general"]).lower()
    comments = b"%\n" * (top[0].count(b"\n") - 2)  # keeps the line numbers in SciPy's messages
    banner = b"%%MatrixMarket matrix " + kind + b"\n" + comments + top["sizes"] + b"\n"
    matrix = mmread(io.BytesIO(banner + text[top.end() :]))
    return matrix_edges(matrix, numbered(rows, 1), numbered(columns, 1), options)
