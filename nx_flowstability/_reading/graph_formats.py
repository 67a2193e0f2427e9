"""Recognising and parsing GML, GraphML, GEXF and Pajek."""

import io
import re
from pathlib import PurePath
from xml.etree import ElementTree

import networkx as nx

from .pajek import parse_pajek
from .problems import BadFile

_HEAD_BYTES = 2**16
_SUFFIXES = {".gml": "gml", ".graphml": "graphml", ".gexf": "gexf"}
_XML_ROOT = re.compile(rb"<(?:\w+:)?(graphml|gexf)[\s>]")
_PAJEK_START = re.compile(rb"^[ \t]*\*vertices[ \t]+\d", re.IGNORECASE | re.MULTILINE)
_GML_START = re.compile(rb"^[ \t]*graph\s*\[(?:\s|$)", re.MULTILINE)
_GML_PIECE = re.compile(
    r"""
      "[^"]*" | \#.*
    | (?P<graph>\bgraph\s*\[)
    | \blabel\s+(?P<label>[-+.\d][^\s\]"]*)
    | (?<![\w.])(?P<mantissa>\d+)(?P<exponent>[eE][-+]?\d+)
    """,
    re.VERBOSE,
)
_NAMESPACES = {
    "graphml": "http://graphml.graphdrawing.org/xmlns",
    "gexf": "http://www.gexf.net/1.2draft",
}


def find_format(text: bytes, name: str) -> str:
    """Tell the format by the content, or failing that by the file's suffix."""
    head = text[:_HEAD_BYTES].lstrip()
    if head.startswith(b"<") and (root := _XML_ROOT.search(head)):
        return root[1].decode()
    if head.lower().startswith((b"<?xml", b"<!doctype", b"<html")):
        raise BadFile("this is XML or HTML, but neither GraphML nor GEXF")
    if _PAJEK_START.search(head):
        return "pajek"
    if _GML_START.search(head):
        return "gml"
    return _SUFFIXES.get(PurePath(name.lower().removesuffix(".gz")).suffix, "edgelist")


def parse_graph(text: bytes, format: str) -> nx.Graph:
    """Parse a graph file, keeping repeated edges; nodes are the file's ids."""
    try:
        if format == "pajek":
            return parse_pajek(text.decode())
        if format == "gml":
            return nx.parse_gml(_GML_PIECE.sub(_mend_gml, text.decode()), label=None)
        document = _mended_xml(text, format)
        if format == "gexf":
            return nx.read_gexf(document)
        return nx.read_graphml(document, force_multigraph=True)
    except (BadFile, MemoryError):
        raise
    except RecursionError:
        raise BadFile(f"the {format} is nested too deeply") from None
    except Exception as error:
        # On a malformed file these parsers raise whatever the code that they reached raises.
        cause = ascii(str(error)[:200])[1:-1]
        raise BadFile(f"this is not valid {format} ({type(error).__name__}: {cause})") from error


def _mend_gml(piece: re.Match[str]) -> str:
    if piece["graph"]:
        return "graph [ multigraph 1 "  # files repeat edges without saying so
    if piece["label"]:
        return f'label "{piece["label"]}"'  # 007 would become 7
    if piece["mantissa"]:
        return f"{piece['mantissa']}.0{piece['exponent']}"  # networkx reads 1e-05 as 1
    return piece[0]


def _mended_xml(text: bytes, format: str) -> io.BytesIO:
    if b"<!ENTITY" in text:
        raise BadFile("XML entity declarations are refused: they can expand without limit")
    root = ElementTree.fromstring(text.decode().lstrip())
    own, known = root.tag[: root.tag.find("}") + 1], f"{{{_NAMESPACES[format]}}}"
    for element in root.iter():
        # networkx finds nothing in a namespace other than those of the versions it knows.
        name = element.tag.removeprefix(own)
        if not name.startswith("{"):
            element.tag = known + name
        if name == "edge":
            element.attrib.pop("id", None)  # an edge would replace another with its id
            if None in (element.get("source"), element.get("target")):
                raise BadFile("an edge lacks its source or its target")
    if (graphs := len(root.findall(known + "graph"))) != 1:
        raise BadFile(f"there must be one graph in the file, not {graphs}")
    return io.BytesIO(ElementTree.tostring(root))
