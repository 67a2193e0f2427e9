"""GML, the Graph Modelling Language, parsed by networkx.

Specification: M. Himsolt, "GML: A portable Graph File Format", technical report, Universität
Passau.

A few tokens are rewritten first, so that networkx keeps every edge, label and number as written.
"""

import re

import networkx as nx

from .graph_records import EdgeRecord, GraphRecords

_TOKEN = re.compile(
    r""""[^"]*" | \#.*  # strings and comments match only so that they are left alone
    | (?P<graph>\bgraph\s*\[)
    | (?P<directed>\bdirected\b)
    | \blabel\s+(?P<numeric_label>[-+.\d][^\s\]"]*)
    | (?<![\w.])(?P<mantissa>\d++)(?P<exponent>[eE][-+]?\d+)
    """,
    re.VERBOSE,
)
# The file's own key `directed` gets this name, under which networkx does not act on it.
_DIRECTED_KEY = "directedAsWritten"


def read(text: bytes, _options: object) -> GraphRecords:
    """Parse a GML file. Nodes are named by their labels."""
    graph = nx.parse_gml(_TOKEN.sub(_rewrite_token, text.decode()), label=None)
    is_graph_directed = graph.graph.get(_DIRECTED_KEY, False)
    edges = []
    for source, target, attributes in graph.edges(data=True):
        # Gephi marks each edge of a graph that has both kinds.
        is_directed = attributes.pop(_DIRECTED_KEY, is_graph_directed)
        edges.append(EdgeRecord(source, target, attributes, not is_directed))
    return GraphRecords(dict(graph.nodes), edges, name_attribute="label")


def _rewrite_token(token: re.Match[str]) -> str:
    """The text that networkx gets in place of a match of ``_TOKEN``."""
    if token["graph"]:
        return "graph [ multigraph 1 directed 1 "  # keeps repeated edges, and the order of ends
    if token["directed"]:
        return _DIRECTED_KEY
    if token["numeric_label"]:
        return f'label "{token["numeric_label"]}"'  # 007 would become 7
    if token["mantissa"]:
        return f"{token['mantissa']}.0{token['exponent']}"  # networkx reads 1e-05 as 1
    return token[0]
