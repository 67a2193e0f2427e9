"""The table of formats. Each has a module with ``read(content, options)``.

The command's ``--help`` lists them, so nothing heavy is imported here.
"""

import re
from pathlib import PurePath
from typing import NamedTuple

from ..problems import BadFile

_HEAD_BYTES = 2**16


class Format(NamedTuple):
    module: str | None  # None for a table as text, which needs no parser of its own
    mark: bytes | None = None  # a pattern for how such a file begins
    suffixes: tuple[str, ...] = ()  # these decide where no mark does
    binary: bool = False
    by_line: bool = True  # whether the limit on a line's length applies


_COMMENTS = rb"(?:[ \t]*+(?:[#%].*)?\n)*+"
_PAJEK = rb"(?=\s*\*)(?:.*\n)*?[ \t]*\*(?i:vertices|bipartite|links)([ \t]+\d[^,;\n]*|[ \t]*)\n"
_GML = rb'(?:\s|#.*|\w++\s++(?:"[^"]*"|[\d.]++))*+graph\s*+\[\s++(\w++\s*+["\[\d+-]|#|\]\s*$)'
_XML = rb"\s*(?=<)(?s:.*?)<(?:\w+:)?"
_JSON = rb"""\s*(\{\s*"[^"\n]*"\s*:|\[\s*(\{\s*["}]|\[\s*("|\[|[-\d.]+\s*,))|\[["\d][^][]*\]\n)"""
_DL = rb"(?is)\s*dl[\s,](?=.*?\bn[rc]?[\s=]++\d).*?\b(data|labels)\s*+:"
_SIF_ROW = rb"\S+[ \t]+(pp|pd|pr|rc|cr|gl|pm|mp)[ \t]+\S.*\n"

FORMATS = {
    "edgelist": Format(None),
    "matrix": Format(None),
    "excel": Format("excel", rb"\xd0\xcf\x11\xe0", (".xlsx", ".ods"), True, False),
    "parquet": Format("parquet", rb"PAR1\x15", (".parquet",), True, False),
    "npz": Format("npz", rb"\x93NUMPY", (".npz", ".npy"), True, False),
    "graphml": Format("graphml", _XML + rb"graphml[\s>]", (".graphml",), by_line=False),
    "gexf": Format("gexf", _XML + rb"gexf[\s>]", (".gexf",), by_line=False),
    "json": Format("json", _JSON, (".json", ".jsonl", ".cyjs"), by_line=False),
    "mtx": Format("matrix_market", rb"(?i)\s*%+ ?MatrixMarket", (".mtx",)),
    "pajek": Format("pajek", _COMMENTS + _PAJEK, (".net", ".paj")),
    "gml": Format("gml", _GML, (".gml",)),
    "dl": Format("ucinet", _DL, (".dl",)),
    "gdf": Format("gdf", _COMMENTS + rb"(?i:\s*(node|edge)def>)", (".gdf",)),
    "sif": Format("sif", rb"(%s){3}" % _SIF_ROW, (".sif",)),
    "networkx": Format("networkx_edges", _COMMENTS + rb"[^{\n]+[\s,;|]\{(['\x22].*)?\}[ \t]*\n"),
}
# Plain edge lists go by these suffixes too, so there only the content counts.
_LOOSE_SUFFIXES = (".net", ".mtx", ".dl", ".gdf", ".json")
# These are not read, but a refusal names them.
FOREIGN_BYTES = {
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
FOREIGN_TEXT = {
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
_FOREIGN_SUFFIXES = ".adjlist", ".tgf", ".lgl", ".metis", ".g6", ".s6"


def find_format(content: bytes, name: str, binary: bool) -> str | None:
    """Tell a binary format or a text format by its content or, failing that, by its suffix."""
    among = {key: format for key, format in FORMATS.items() if format.binary == binary}
    head, suffix = content[:_HEAD_BYTES], PurePath(name.lower()).suffix
    for key, format in among.items():
        if format.mark and re.match(format.mark, head):
            return key
    if binary or (suffix in _LOOSE_SUFFIXES and not head.lstrip().startswith((b"{", b"["))):
        return None
    return next((key for key, format in among.items() if suffix in format.suffixes), None)


def refuse_foreign(content: bytes, kinds: dict[bytes, str], name: str = "") -> None:
    found = [kind for mark, kind in kinds.items() if re.match(mark, content[:_HEAD_BYTES])]
    found += [f"the format {x}" for x in _FOREIGN_SUFFIXES if x == PurePath(name.lower()).suffix]
    if found:
        fix = "unpack it, or save it as an edge list or GraphML"
        raise BadFile(f"this is {found[0]}, which is not read; {fix}")
