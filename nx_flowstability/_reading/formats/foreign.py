"""Formats that are not read, so that a refusal can name them."""

import re
from pathlib import PurePath

from ..problems import BadFile
from . import HEAD_BYTES

_PACKED = {
    rb"\x28\xb5\x2f\xfd": "Zstandard",
    rb"7z\xbc\xaf": "7-Zip",
    rb"Rar!\x1a": "RAR",
    rb"\x04\x22\x4d\x18": "LZ4",
}
_BINARY = {
    rb"\x80[\x02-\x05]": "a Python pickle",
    rb"\x89HDF": "HDF5",
    rb"MATLAB \d\.\d MAT": "a MATLAB file",
    rb"RD[XA]\d\n|X\n\0\0\0": "R data (RDS or RData)",
    rb"ARROW1\0|FEA1\0": "Feather (Arrow)",
    rb"SQLite format": "an SQLite database",
    rb"\xe2\x9b\xbe gt": "graph-tool's binary format",
    rb"<stata_dta>": "a Stata file",
    rb"\$FL[23]@": "an SPSS file",
    rb"%PDF-": "a PDF document",
    rb"\x89PNG|\xff\xd8\xff|GIF8[79]a": "a picture",
}
_TEXT = {
    rb"(?s)\s*+(?=<).*<(!DOCTYPE graph[^<>]*xgmml|graph[^<>]*XGMML)": "XGMML",
    rb"(?i)\s*(<\?xml|<!doctype|<html)": "XML or HTML, but neither GraphML nor GEXF",
    rb'(?is)(?:\s|//[^\n]*|#[^\n]*|/\*.*?\*/)*+(strict\s+)?(di)?graph\s*("[^"]*"|\w+)?\s*\{': (
        "Graphviz DOT"
    ),
    rb"(#.*\n)*LEDA\.GRAPH": "LEDA",
    rb"(c( .*)?\n)*p (edge|col|sp|max|min|tw) +\d+ +\d": "DIMACS",
    rb"(?i)\s*\*(node|tie) (data|properties)": "NetDraw's VNA",
    rb"\s*\(tlp ": "Tulip",
    rb">>(di)?(graph|sparse)6<<": "graph6 or sparse6",
    rb"#.*\n# GMT .*\n#": "a networkx adjacency list",
    rb"@prefix |<http\S+> <http\S+> .* \.\n": "RDF",
    rb"version https://git-lfs": "a Git LFS pointer to a file",
}
_SUFFIXES = {
    ".adjlist": "an adjacency list",
    ".tgf": "Trivial Graph Format",
    ".lgl": "LGL",
    ".metis": "METIS",
    ".g6": "graph6",
    ".s6": "sparse6",
}


def refuse_foreign_bytes(raw: bytes) -> None:
    if packer := _kind(raw, _PACKED):
        raise BadFile(f"this is packed with {packer}; unpack it, or use gzip, bzip2, xz or zip")
    _refuse(_kind(raw, _BINARY))


def refuse_foreign_text(text: bytes, name: str) -> None:
    _refuse(_kind(text, _TEXT) or _SUFFIXES.get(PurePath(name.lower()).suffix))


def _kind(content: bytes, kinds: dict[bytes, str]) -> str | None:
    head = content[:HEAD_BYTES]
    return next((kind for mark, kind in kinds.items() if re.match(mark, head)), None)


def _refuse(kind: str | None) -> None:
    if kind:
        raise BadFile(f"this is {kind}, which is not read; save it as an edge list or GraphML")
