"""The XML parsing that GraphML and GEXF share.

networkx reads the nodes, with their typed attributes. The formats' own modules read the edges,
since networkx silently drops or merges some, and refuses a mix of directed and undirected ones.
"""

import io
import re
from collections.abc import Callable, Hashable
from typing import Any
from xml.etree import ElementTree
from xml.etree.ElementTree import Element

from ..limits import MAX_XML_DEPTH, check_default_values
from ..messages import BadFile

# Each of these lets a small file expand to a huge tree. A namespace is copied into every tag.
_DTD_DECLARATION = re.compile(rb"<!ENTITY|<!ATTLIST")
_LONG_NAMESPACE = re.compile(rb"""xmlns(:[^\s=]{0,99})?\s*+=\s*+("[^"]{1000}|'[^']{1000})""")


def parse_xml(text: bytes) -> tuple[Element, Element]:
    """The root element and its one ``graph`` element, without the root's namespace in any tag."""
    if _DTD_DECLARATION.search(text):
        raise BadFile("XML entity and attribute declarations are refused, as they have no limit")
    if _LONG_NAMESPACE.search(text):
        raise BadFile("an XML namespace is longer than the limit of 1,000 characters")

    # Parse incrementally, so as to stop as soon as the nesting is too deep.
    parser = ElementTree.iterparse(io.StringIO(text.decode().lstrip()), ("start", "end"))
    depth = 0
    for event, _ in parser:
        depth += 1 if event == "start" else -1
        if depth > MAX_XML_DEPTH:
            raise BadFile(f"this is nested too deeply: the limit is {MAX_XML_DEPTH} levels")
    root = parser.root  # type: ignore[attr-defined]

    # ElementTree writes a tag as {namespace}name. The namespace differs by version of the format.
    namespace_prefix = root.tag[: root.tag.find("}") + 1]
    for element in root.iter():
        element.tag = element.tag.removeprefix(namespace_prefix)

    graphs = root.findall("graph")
    if len(graphs) != 1:
        raise BadFile(f"there must be one graph in the file, not {len(graphs)}")
    return root, graphs[0]


def edge_endpoints(edge: Element) -> tuple[str, str]:
    """The ids of an ``edge`` element's source and target."""
    if "source" not in edge.attrib or "target" not in edge.attrib:
        raise BadFile("an edge lacks its source or its target")
    return edge.attrib["source"], edge.attrib["target"]


def read_nodes(
    root: Element, namespace: str, networkx_reader: Callable
) -> dict[Hashable, dict[str, Any]]:
    """Each node's attributes by its id, as one of networkx's readers finds them.

    This removes the edges from the tree, and puts its tags in the reader's ``namespace``.
    """
    for element in root.iter():
        element[:] = [child for child in element if child.tag != "edge"]
        if not element.tag.startswith("{"):
            element.tag = f"{{{namespace}}}{element.tag}"
    text = ElementTree.tostring(root)
    graph = networkx_reader(io.BytesIO(text))

    defaults = graph.graph.get("node_default")
    if not isinstance(defaults, dict):
        defaults = {}
    check_default_values(defaults, len(graph), len(text))
    return {node: defaults | attributes for node, attributes in graph.nodes.items()}
