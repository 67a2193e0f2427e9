"""GEXF. The weights that an edge has in several periods add up, as repeated rows do."""

from collections import defaultdict
from contextlib import suppress
from typing import Any
from xml.etree.ElementTree import Element

import networkx as nx

from ..limits import check_defaults
from ..problems import BadFile, notice
from ..weight_text import checked_amount
from . import xml
from .listing import Link, Listing

_NAMESPACE = "http://www.gexf.net/1.2draft"
_TYPES = ("integer", "long", "float", "double", "boolean")


def read(text: bytes, _options: object) -> Listing:
    root, graph = xml.parse(text)
    declared = graph.findall("attributes[@class='edge']/attribute")
    titles = {item.get("id"): item.get("title", "") for item in declared}
    defaults = {item.get("title", ""): item.findtext("default") for item in declared}
    defaults = {title: value for title, value in defaults.items() if value is not None}
    links = []
    check_defaults(defaults, len(graph.findall(".//edge")), len(text))
    for edge in graph.iter("edge"):
        mutual = edge.get("type", graph.get("defaultedgetype")) != "directed"
        data = defaults | _attributes(edge, titles)
        links.append(Link(*xml.ends(edge), data, mutual, edge.get("kind", "")))
    if graph.get("mode") == "dynamic":
        notice("the graph is dynamic, and is read as the sum of all its periods.")
    for item in graph.iter("attribute"):
        if item.get("type") not in _TYPES:
            item.set("type", "string")  # networkx fails on those of GEXF 1.3
    return Listing(xml.nodes(root, _NAMESPACE, nx.read_gexf), links)


def _attributes(edge: Element, titles: dict[str | None, str]) -> dict[str, Any]:
    periods = defaultdict(list)
    for item in edge.iter("attvalue"):
        key = item.get("for", item.get("id"))
        # Gephi leaves the weight undeclared.
        periods[key if key == "weight" else titles.get(key, str(key))].append(item.get("value"))
    data: dict[str, Any] = {title: values[0] for title, values in periods.items()}
    data |= {name: edge.get(name) for name in ("weight", "label") if name in edge.attrib}
    for title in [title for title, values in periods.items() if len(values) > 1]:
        data[title] = periods[title]  # refused, should this be the weight and stay unsummed
        with suppress(BadFile):
            data[title] = sum(checked_amount(value, title) for value in periods[title])
    return data
