"""What GraphML and GEXF share.

networkx reads the nodes, with their typed attributes. The edges are taken out before, since it
drops or merges some of them silently, and refuses a mix of directed and undirected ones.
"""

import io
import re
from collections.abc import Callable, Hashable
from typing import Any
from xml.etree import ElementTree
from xml.etree.ElementTree import Element

from ..limits import XML_NESTING, check_defaults
from ..problems import BadFile


def parse(text: bytes) -> tuple[Element, Element]:
    """The root and its one graph. Tags lose the root's namespace, which differs by version."""
    if re.search(rb"<!ENTITY|<!ATTLIST", text):
        raise BadFile("XML entity and attribute declarations are refused, as they have no limit")
    if re.search(rb"""xmlns(:[^\s=]{0,99})?\s*+=\s*+("[^"]{1000}|'[^']{1000})""", text):
        raise BadFile("an XML namespace is longer than the limit of 1,000 characters")
    depth, events = 0, ElementTree.iterparse(io.StringIO(text.decode().lstrip()), ("start", "end"))
    for event, _ in events:
        depth += 1 if event == "start" else -1
        if depth > XML_NESTING:
            raise BadFile(f"this is nested too deeply: the limit is {XML_NESTING} levels")
    root = events.root  # type: ignore[attr-defined]
    own = root.tag[: root.tag.find("}") + 1]
    for element in root.iter():
        element.tag = element.tag.removeprefix(own)
    graphs = root.findall("graph")
    if len(graphs) != 1:
        raise BadFile(f"there must be one graph in the file, not {len(graphs)}")
    return root, graphs[0]


def ends(edge: Element) -> tuple[str, str]:
    if not {"source", "target"} <= edge.attrib.keys():
        raise BadFile("an edge lacks its source or its target")
    return edge.attrib["source"], edge.attrib["target"]


def nodes(root: Element, namespace: str, read: Callable) -> dict[Hashable, dict[str, Any]]:
    """The nodes, as one of networkx's readers finds them in the namespace that it knows."""
    for element in root.iter():
        element[:] = [child for child in element if child.tag != "edge"]
        if not element.tag.startswith("{"):
            element.tag = f"{{{namespace}}}{element.tag}"
    graph = read(io.BytesIO(text := ElementTree.tostring(root)))
    defaults = graph.graph.get("node_default")
    defaults = defaults if isinstance(defaults, dict) else {}
    check_defaults(defaults, len(graph), len(text))
    return {node: defaults | data for node, data in graph.nodes.items()}
