"""GraphML.

Specification: http://graphml.graphdrawing.org/specification.html

Graphs that are nested inside nodes are flattened into the one network. Hyperedges are refused.
"""

from collections.abc import Iterator
from xml.etree.ElementTree import Element

import networkx as nx

from ..limits import check_default_values
from ..messages import BadFile
from .graph_records import EdgeRecord, GraphRecords
from .xml_common import edge_endpoints, parse_xml, read_nodes

_NAMESPACE = "http://graphml.graphdrawing.org/xmlns"
_BOOLEANS_AS_NUMBERS = {"true": "1", "false": "0"}


def read(text: bytes, _options: object) -> GraphRecords:
    """Parse a GraphML file."""
    root, graph = parse_xml(text)
    if graph.find(".//hyperedge") is not None:
        raise BadFile("there are hyperedges, which are not read")
    title_by_id, defaults = _read_keys(root)
    check_default_values(defaults, len(graph.findall(".//edge")), len(text))

    edges = []
    for edge, is_directed in _nested_edges(graph, is_parent_directed=False):
        attributes = {title_by_id[item.get("key")]: _text_of(item) for item in edge.findall("data")}
        source, target = edge_endpoints(edge)
        edges.append(EdgeRecord(source, target, defaults | attributes, not is_directed))

    # Give networkx a flat list of the nodes at every depth, with nothing but their data.
    graph[:] = list(graph.iter("node"))
    for node in graph:
        node[:] = node.findall("data")
        node.attrib.pop("yfiles.foldertype", None)
    return GraphRecords(read_nodes(root, _NAMESPACE, nx.read_graphml), edges)


def _read_keys(root: Element) -> tuple[dict[str | None, str], dict[str, str]]:
    """Each attribute's title by the id of its ``key`` element, and the edges' default values.

    The elements are also completed in place, for networkx to read the nodes by.
    """
    title_by_id = {}
    edge_defaults = {}
    for key in root.findall("key"):
        # yEd keeps an edge's label among its graphics, under a key that has no name.
        fallback_title = "label" if "yfiles.type" in key.attrib else str(key.get("id"))
        title = key.get("attr.name") or fallback_title
        title_by_id[key.get("id")] = title
        key.set("attr.name", title)

        scope = key.get("for", "all")
        default = key.find("default")
        if scope in ("edge", "all") and default is not None:
            edge_defaults[title] = _text_of(default)
        if scope == "all":
            key.set("for", "node")  # so that networkx applies the default to the nodes
    return title_by_id, edge_defaults


def _nested_edges(graph: Element, is_parent_directed: bool) -> Iterator[tuple[Element, bool]]:
    """Yield each edge at any depth, and whether it is directed."""
    edge_default = graph.get("edgedefault")
    is_directed = is_parent_directed if edge_default is None else edge_default == "directed"
    for edge in graph.findall("edge"):
        yield edge, edge.get("directed", str(is_directed)).lower() in ("true", "1")
    for subgraph in graph.findall("*/graph"):
        yield from _nested_edges(subgraph, is_directed)


def _text_of(element: Element) -> str:
    """All the text inside an element. A boolean becomes 1 or 0, so that it can be a weight."""
    text = "".join(element.itertext()).strip()
    return _BOOLEANS_AS_NUMBERS.get(text.lower(), text)
