"""GML, through networkx."""

import re

import networkx as nx

from .listing import Link, Listing

_PIECE = re.compile(
    r""""[^"]*" | \#.*
    | (?P<graph>\bgraph\s*\[)
    | (?P<directed>\bdirected\b)
    | \blabel\s+(?P<label>[-+.\d][^\s\]"]*)
    | (?<![\w.])(?P<mantissa>\d++)(?P<exponent>[eE][-+]?\d+)
    """,
    re.VERBOSE,
)
_DIRECTED = "directedAsWritten"


def read(text: bytes, _options: object) -> Listing:
    graph = nx.parse_gml(_PIECE.sub(_mend, text.decode()), label=None)
    directed = graph.graph.get(_DIRECTED, False)
    # Gephi marks each edge of a graph that has both kinds.
    edges = graph.edges(data=True)
    links = [Link(u, v, data, not data.pop(_DIRECTED, directed)) for u, v, data in edges]
    return Listing(dict(graph.nodes), links, named_by="label")


def _mend(piece: re.Match[str]) -> str:
    if piece["graph"]:
        return "graph [ multigraph 1 directed 1 "  # keeps every edge, and the way it is written
    if piece["directed"]:
        return _DIRECTED
    if piece["label"]:
        return f'label "{piece["label"]}"'  # 007 would become 7
    if piece["mantissa"]:
        return f"{piece['mantissa']}.0{piece['exponent']}"  # networkx reads 1e-05 as 1
    return piece[0]
