"""Formats that are not read, so that a refusal can name them."""

import re
from pathlib import PurePath

from ..problems import BadFile
from . import HEAD_BYTES

BINARY = {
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
TEXT = {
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
_SUFFIXES = ".adjlist", ".tgf", ".lgl", ".metis", ".g6", ".s6"


def refuse_foreign(content: bytes, kinds: dict[bytes, str], name: str = "") -> None:
    found = [kind for mark, kind in kinds.items() if re.match(mark, content[:HEAD_BYTES])]
    found += [f"the format {x}" for x in _SUFFIXES if x == PurePath(name.lower()).suffix]
    if found:
        fix = "unpack it, or save it as an edge list or GraphML"
        raise BadFile(f"this is {found[0]}, which is not read; {fix}")
