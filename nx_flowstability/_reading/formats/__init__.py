"""The registry of file formats, and format detection.

Each format but delimited text has a module here with a function ``read(content, options)``. It
takes the file's bytes, which are UTF-8 unless the format is binary, and the ``ReadOptions``. It
returns ``GraphRecords`` for nodes and edges, ``Sheets`` for tables, or a ``ParsedGraph``.

The command's ``--help`` lists the formats, so nothing heavy is imported here.
"""

import re
from pathlib import PurePath
from typing import NamedTuple

from ..messages import BadFile

_MAX_SIGNATURE_BYTES = 2**16  # leaves room for long comments, and keeps detection quick


class FileFormat(NamedTuple):
    """How to recognise a format, and where its parser is."""

    module: str | None  # None for delimited text, which the package `tables` parses
    signature: bytes | None = None  # a regular expression for how such a file begins
    suffixes: tuple[str, ...] = ()  # these decide for a text in which no signature matches
    is_binary: bool = False
    limits_line_length: bool = True  # False if a valid file may be a single long line


_COMMENT_LINES = rb"(?:[ \t]*+(?:[#%].*)?\n)*+"
# A first line that starts with *, and then or later a section such as "*Vertices 3"
_PAJEK = rb"(?=\s*\*)(?:.*\n)*?[ \t]*\*(?i:vertices|bipartite|links)([ \t]+\d[^,;\n]*|[ \t]*)\n"
# Any comments and keys with their values, and then "graph ["
_GML = rb'(?:\s|#.*|\w++\s++(?:"[^"]*"|[\d.]++))*+graph\s*+\[\s++(\w++\s*+["\[\d+-]|#|\]\s*$)'
# XML up to the name of a tag, which may have a namespace prefix
_XML_TAG = rb"\s*(?=<)(?s:.*?)<(?:\w+:)?"
# An object's first key, a list of objects or of lists, or a flat list that ends its line
_JSON = rb"""\s*(\{\s*"[^"\n]*"\s*:|\[\s*(\{\s*["}]|\[\s*("|\[|[-\d.]+\s*,))|\[["\d][^][]*\]\n)"""
# "dl", a number of nodes, rows or columns, and "data:" or "labels:"
_DL = rb"(?is)\s*dl[\s,](?=.*?\bn[rc]?[\s=]++\d).*?\b(data|labels)\s*+:"
# A line with one of Cytoscape's usual interaction types, such as pp for protein-protein
_SIF_LINE = rb"\S+[ \t]+(pp|pd|pr|rc|cr|gl|pm|mp)[ \t]+\S.*\n"
# A line that ends in a Python dict
_NETWORKX_LINE = rb"[^{\n]+[\s,;|]\{(['\x22].*)?\}[ \t]*\n"

# The keys are the values of the option `format`. Signatures are tried in this order.
FORMATS = {
    "edgelist": FileFormat(None),
    "matrix": FileFormat(None),
    # This is the signature of xls. The other workbooks, and npz, are recognised as zip archives.
    "excel": FileFormat(
        "excel", rb"\xd0\xcf\x11\xe0", (".xlsx", ".ods"), is_binary=True, limits_line_length=False
    ),
    "parquet": FileFormat(
        "parquet", rb"PAR1\x15", (".parquet",), is_binary=True, limits_line_length=False
    ),
    "npz": FileFormat(
        "npz", rb"\x93NUMPY", (".npz", ".npy"), is_binary=True, limits_line_length=False
    ),
    "graphml": FileFormat(
        "graphml", _XML_TAG + rb"graphml[\s>]", (".graphml",), limits_line_length=False
    ),
    "gexf": FileFormat("gexf", _XML_TAG + rb"gexf[\s>]", (".gexf",), limits_line_length=False),
    "json": FileFormat("json", _JSON, (".json", ".jsonl", ".cyjs"), limits_line_length=False),
    "mtx": FileFormat("matrix_market", rb"(?i)\s*%+ ?MatrixMarket", (".mtx",)),
    "pajek": FileFormat("pajek", _COMMENT_LINES + _PAJEK, (".net", ".paj")),
    "gml": FileFormat("gml", _GML, (".gml",)),
    "dl": FileFormat("ucinet", _DL, (".dl",)),
    "gdf": FileFormat("gdf", _COMMENT_LINES + rb"(?i:\s*(node|edge)def>)", (".gdf",)),
    "sif": FileFormat("sif", rb"(%s){3}" % _SIF_LINE, (".sif",)),
    "networkx": FileFormat("networkx_edges", _COMMENT_LINES + _NETWORKX_LINE),
}
# Plain edge lists are saved under these suffixes too.
_AMBIGUOUS_SUFFIXES = (".net", ".mtx", ".dl", ".gdf", ".json")

# Formats that are not read. They are recognised so that the error can name them.
_UNSUPPORTED_BINARY = {
    rb"\x28\xb5\x2f\xfd|7z\xbc\xaf|Rar!\x1a|\x04\x22\x4d\x18": "Zstandard, 7-Zip, RAR or LZ4",
    rb"\x80[\x02-\x05]": "a Python pickle",
    rb"\x89HDF|MATLAB \d\.\d MAT": "HDF5 or a MATLAB file",
    rb"RD[XA]\d\n|X\n\0\0\0|<stata_dta>|\$FL[23]@": "data of R, Stata or SPSS",
    rb"ARROW1\0|FEA1\0": "Feather (Arrow)",
    rb"SQLite format": "an SQLite database",
    rb"\xe2\x9b\xbe gt": "graph-tool's binary format",
    rb"%PDF-|\x89PNG|\xff\xd8\xff|GIF8[79]a": "a PDF document or a picture",
}
_DOT = rb'(?is)(?:\s|//[^\n]*|#[^\n]*|/\*.*?\*/)*+(strict\s+)?(di)?graph\s*+("[^"]*"|\w+)?\s*\{'
_UNSUPPORTED_TEXT = {
    rb"(?i)\s*(<\?xml|<!doctype|<html|<graph\s)": "HTML, XGMML or other XML",
    _DOT: "Graphviz DOT",
    rb"(#.*\n)*LEDA\.GRAPH": "LEDA",
    rb"(c( .*)?\n)*p (edge|col|sp|max|min|tw) +\d+ +\d": "DIMACS",
    rb"(?i)\s*\*(node|tie) (data|properties)": "NetDraw's VNA",
    rb"\s*\(tlp ": "Tulip",
    rb">>(di)?(graph|sparse)6<<": "graph6 or sparse6",
    rb"#.*\n# GMT .*\n#": "a networkx adjacency list",
    rb"@prefix |<http\S+> <http\S+> .* \.\n": "RDF",
    rb"version https://git-lfs": "a Git LFS pointer to a file",
}
_UNSUPPORTED_SUFFIXES = (".adjlist", ".tgf", ".lgl", ".metis", ".g6", ".s6")


def detect_format(content: bytes, name: str, binary: bool) -> str | None:
    """The key in ``FORMATS`` of the file's format, or None if none is recognised.

    ``binary`` says whether to look among the binary formats or among the text formats. The
    signature decides and, for text, failing that the suffix of the file's ``name``.
    """
    candidates = {key: format for key, format in FORMATS.items() if format.is_binary == binary}
    head = content[:_MAX_SIGNATURE_BYTES]
    for key, format in candidates.items():
        if format.signature and re.match(format.signature, head):
            return key
    if binary:
        return None

    suffix = PurePath(name.lower()).suffix
    starts_like_json = head.lstrip().startswith((b"{", b"["))
    if suffix in _AMBIGUOUS_SUFFIXES and not starts_like_json:
        return None
    return next((key for key, format in candidates.items() if suffix in format.suffixes), None)


def refuse_unsupported_binary(content: bytes) -> None:
    """Raise if the content is in a well-known binary format that is not read."""
    _refuse_by_signature(content, _UNSUPPORTED_BINARY)


def refuse_unsupported_text(text: bytes, name: str) -> None:
    """Raise if the text, or the file's name, shows a well-known format that is not read."""
    _refuse_by_signature(text, _UNSUPPORTED_TEXT)
    suffix = PurePath(name.lower()).suffix
    if suffix in _UNSUPPORTED_SUFFIXES:
        raise _unsupported_format_error(f"the format {suffix}")


def _refuse_by_signature(content: bytes, descriptions: dict[bytes, str]) -> None:
    """Raise with the description of the first signature that matches, if any does."""
    head = content[:_MAX_SIGNATURE_BYTES]
    for signature, description in descriptions.items():
        if re.match(signature, head):
            raise _unsupported_format_error(description)


def _unsupported_format_error(description: str) -> BadFile:
    fix = "unpack it, or save it as an edge list or GraphML"
    return BadFile(f"this is {description}, which is not read; {fix}")
