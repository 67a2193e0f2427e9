"""GraphML. The graphs inside nodes are parts of the one network."""

from collections.abc import Iterator
from xml.etree.ElementTree import Element

import networkx as nx

from ..limits import check_defaults
from ..problems import BadFile
from . import xml
from .listing import Link, Listing

_NAMESPACE = "http://graphml.graphdrawing.org/xmlns"
_TRUTH = {"true": "1", "false": "0"}


def read(text: bytes, _options: object) -> Listing:
    root, graph = xml.parse(text)
    if graph.find(".//hyperedge") is not None:
        raise BadFile("there are hyperedges, which are not read")
    titles, defaults = {}, {}
    for key in root.findall("key"):
        # yEd keeps an edge's label among its graphics.
        title = key.get("attr.name") or ("label" if "yfiles.type" in key.attrib else key.get("id"))
        titles[key.get("id")] = key.attrib["attr.name"] = str(title)
        scope = key.get("for", "all")
        if scope in ("edge", "all") and (default := key.find("default")) is not None:
            defaults[str(title)] = _value(default)
        if scope == "all":
            key.set("for", "node")  # for networkx to apply the default there
    links = []
    check_defaults(defaults, len(graph.findall(".//edge")), len(text))
    for edge, directed in _edges(graph, directed=False):
        data = {titles[item.get("key")]: _value(item) for item in edge.findall("data")}
        links.append(Link(*xml.ends(edge), defaults | data, not directed))
    graph[:] = list(graph.iter("node"))
    for node in graph:
        node[:] = node.findall("data")
        node.attrib.pop("yfiles.foldertype", None)
    return Listing(xml.nodes(root, _NAMESPACE, nx.read_graphml), links)


def _edges(graph: Element, directed: bool) -> Iterator[tuple[Element, bool]]:
    """Each edge at any depth, and whether it is directed."""
    directed = graph.get("edgedefault", "directed" if directed else "") == "directed"
    for edge in graph.findall("edge"):
        yield edge, edge.get("directed", str(directed)).lower() in ("true", "1")
    for inner in graph.findall("*/graph"):
        yield from _edges(inner, directed)


def _value(element: Element) -> str:
    text = "".join(element.itertext()).strip()
    return _TRUTH.get(text.lower(), text)
