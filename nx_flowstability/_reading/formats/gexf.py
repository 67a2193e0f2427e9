"""GEXF, the Graph Exchange XML Format of Gephi.

Specification: https://gexf.net/schema.html

In a dynamic graph, the weights that an edge has in several periods add up, as repeated edges do.
"""

from collections import defaultdict
from typing import Any
from xml.etree.ElementTree import Element

import networkx as nx

from ..limits import check_default_values
from ..messages import BadFile, warn_about_file
from ..number_parsing import to_amount
from .graph_records import EdgeRecord, GraphRecords
from .xml_common import edge_endpoints, parse_xml, read_nodes

_NAMESPACE = "http://www.gexf.net/1.2draft"
_TYPES_THAT_NETWORKX_CONVERTS = ("integer", "long", "float", "double", "boolean")


def read(text: bytes, _options: object) -> GraphRecords:
    """Parse a GEXF file. An edge's ``kind`` is its relation."""
    root, graph = parse_xml(text)

    # Read the declarations of the edges' attributes.
    declarations = graph.findall("attributes[@class='edge']/attribute")
    title_by_id = {item.get("id"): item.get("title", "") for item in declarations}
    defaults = {item.get("title", ""): item.findtext("default") for item in declarations}
    defaults = {title: value for title, value in defaults.items() if value is not None}
    check_default_values(defaults, len(graph.findall(".//edge")), len(text))

    edges = []
    for edge in graph.iter("edge"):
        is_undirected = edge.get("type", graph.get("defaultedgetype")) != "directed"
        attributes = defaults | _edge_attributes(edge, title_by_id)
        source, target = edge_endpoints(edge)
        edges.append(EdgeRecord(source, target, attributes, is_undirected, edge.get("kind", "")))
    if graph.get("mode") == "dynamic":
        warn_about_file("the graph is dynamic, and is read as the sum of all its periods.")

    # networkx fails on the types that GEXF 1.3 added, so those are read as text.
    for declaration in graph.iter("attribute"):
        if declaration.get("type") not in _TYPES_THAT_NETWORKX_CONVERTS:
            declaration.set("type", "string")
    return GraphRecords(read_nodes(root, _NAMESPACE, nx.read_gexf), edges)


def _edge_attributes(edge: Element, title_by_id: dict[str | None, str]) -> dict[str, Any]:
    """An edge's attributes by their titles, each summed over its periods if it has several."""
    values_by_title = defaultdict(list)
    for item in edge.iter("attvalue"):
        key = item.get("for", item.get("id"))
        # Gephi leaves the weight undeclared.
        title = "weight" if key == "weight" else title_by_id.get(key, str(key))
        values_by_title[title].append(item.get("value"))

    attributes: dict[str, Any] = {title: values[0] for title, values in values_by_title.items()}
    for title in ("weight", "label"):
        if title in edge.attrib:
            attributes[title] = edge.get(title)
    for title, values in values_by_title.items():
        if len(values) > 1:
            try:
                attributes[title] = sum(to_amount(value, title) for value in values)
            except BadFile:
                attributes[title] = values  # refused later, if this turns out to be the weight
    return attributes
