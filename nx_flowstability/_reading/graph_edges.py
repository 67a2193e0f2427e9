"""From a parsed graph file to names, weights and errors."""

from collections import Counter
from collections.abc import Hashable
from typing import Any

import networkx as nx

from .amounts import checked_amount
from .columns import known_titles, plain
from .edges import Edges, add_up
from .problems import BadFile, shown

_NAMED_BY_LABEL = ("gml", "pajek")


def graph_edges(graph: nx.Graph, format: str, weight: str | int | bool | None) -> Edges:
    """Count an undirected edge both ways, and a self-loop once."""
    names = _names(graph, by_label=format in _NAMED_BY_LABEL)
    number = {node: i for i, node in enumerate(graph)}
    defaults = _defaults(graph, "edge_default")
    attribute = _weight_attribute(graph, defaults, weight)
    sources, targets, weights = [], [], []
    for u, v, data in graph.edges(data=True):
        i, j = number[u], number[v]
        try:
            amount = checked_amount(data.get(attribute, defaults.get(attribute, 1)), "weight")
        except BadFile as fault:
            raise BadFile(f"edge {shown(names[i])} to {shown(names[j])}: {fault}") from None
        mutual = not graph.is_directed() or (format == "pajek" and data.get("mutual"))
        for source, target in {(i, j), (j, i)} if mutual else {(i, j)}:
            sources.append(source)
            targets.append(target)
            weights.append(amount)
    node_defaults = _defaults(graph, "node_default")
    attributes = {
        name: _node_attributes(name, node_defaults | data)
        for name, data in zip(names, graph.nodes.values(), strict=True)
    }
    adjacency = add_up(names, sources, targets, weights)
    return Edges(names, adjacency, graph.number_of_edges(), attributes, attribute)


def _names(graph: nx.Graph, by_label: bool) -> list[str]:
    labels: dict[Hashable, str] = {
        node: str(data.pop("label", node) if by_label else node)
        for node, data in graph.nodes(data=True)
    }
    uses = Counter(labels.values())
    names = [label if uses[label] == 1 else f"{label} ({node})" for node, label in labels.items()]
    for name, count in Counter(names).items():
        if count > 1:
            raise BadFile(f"several nodes would be called {shown(name)}")
    return names


def _defaults(graph: nx.Graph, key: str) -> dict:
    defaults = graph.graph.get(key)
    return defaults if isinstance(defaults, dict) else {}


def _weight_attribute(graph: nx.Graph, defaults: dict, weight: str | int | None) -> str | None:
    if weight is False:
        return None
    present = sorted(
        {key for *_, data in graph.edges(data=True) for key in data} | set(defaults), key=str
    )
    if weight in present:
        return str(weight)
    wanted = known_titles("weight") if weight is None else (plain(str(weight)),)
    found = next((key for title in wanted for key in present if plain(str(key)) == title), None)
    if found is None and weight is not None:
        listing = ", ".join(map(shown, present[:20])) or "none"
        raise BadFile(f"no edge has the attribute {shown(weight)}; they have {listing}")
    return found


def _node_attributes(name: str, data: dict[str, Any]) -> dict[str, Any]:
    for role in ("error", "in_error"):
        # GML keys may not hold an underscore in some programs, and Gephi capitalises titles.
        key = (
            role if role in data else next((k for k in data if plain(str(k)) == plain(role)), None)
        )
        if key is not None and (value := data.pop(key)) != "":
            try:
                data[role] = checked_amount(value, role)
            except BadFile as fault:
                raise BadFile(f"node {shown(name)}: {fault}") from None
    return data
