"""Nodes and edges as a graph format lists them, and their conversion to a ``ParsedGraph``.

A format's parser only collects records. The rules that all graph formats share are here: how
nodes are named, which attribute is the weight, and what to do with several relations.
"""

from collections import Counter
from collections.abc import Hashable
from dataclasses import dataclass, field
from statistics import mode
from typing import Any, NamedTuple

import numpy as np

from ..._network.columns.column_titles import find_title, normalize_title
from ..._network.quoting import MAX_QUOTED_CHARS, quote, quote_all
from ..messages import BadFile, option_hint, warn_about_file
from ..number_parsing import to_amount
from ..parsed_graph import ParsedGraph, graph_from_edges, split_into_two_modes
from ..read_options import ReadOptions


class EdgeRecord(NamedTuple):
    """One edge, between two of the file's node ids."""

    source: Hashable
    target: Hashable
    attributes: dict[str, Any]
    is_undirected: bool = False
    relation: str = ""  # the type of the edge, in a multi-relational network


@dataclass
class GraphRecords:
    """The nodes and edges of a file.

    Attributes
    ----------
    nodes : dict
        Each node's attributes, by its id in the file. A node that has an edge may be left out.
    edges : list of EdgeRecord
    name_attribute : str or None
        The attribute that holds a node's name. A node without it is named by its id.
    relations_are_layers : bool
        Whether each relation is a network of its own, so that the caller has to choose one.
        Otherwise the relations are added up, with a warning.
    second_mode_start : int
        In a two-mode network with integer ids, the first id of the second mode. Otherwise 0.
    """

    nodes: dict[Any, dict[Any, Any]] = field(default_factory=dict)
    edges: list[EdgeRecord] = field(default_factory=list)
    name_attribute: str | None = None
    relations_are_layers: bool = False
    second_mode_start: int = 0

    def to_graph(self, options: ReadOptions) -> ParsedGraph:
        """Build the graph. This changes ``nodes``, so it can be called only once."""
        # Complete the nodes.
        for edge in self.edges:
            self.nodes.setdefault(edge.source, {})
            self.nodes.setdefault(edge.target, {})
        if self.second_mode_start:
            for node, attributes in self.nodes.items():
                attributes["bipartite"] = int(node >= self.second_mode_start)

        # Turn the edges into arrays.
        edges, weight_option = self._select_relation(options.weight)
        names = self._pop_names()
        index_of = {node: index for index, node in enumerate(self.nodes)}
        indices = (index_of[node] for edge in edges for node in (edge.source, edge.target))
        endpoints = np.fromiter(indices, int, 2 * len(edges)).reshape(-1, 2)
        weight_key = _find_weight_attribute(edges, weight_option)
        weights = _edge_weights(edges, weight_key, names, endpoints)

        # Collect the nodes' attributes, and apply `two_mode` unless the file states the modes.
        nodes = dict(zip(names, self.nodes.values(), strict=True))
        node_attributes = {name: data for name, data in nodes.items() if data}
        for name, attributes in node_attributes.items():
            _normalize_error_attributes(name, attributes)
        if options.two_mode and not all("bipartite" in data for data in nodes.values()):
            names, endpoints, modes = split_into_two_modes(names, endpoints)
            if names != list(nodes) and node_attributes:
                raise BadFile("some nodes are both sources and targets, so there are no two modes")
            node_attributes = {name: node_attributes.get(name, {}) | modes[name] for name in names}

        is_undirected: list[bool] | bool
        if options.undirected is None:
            is_undirected = [edge.is_undirected for edge in edges]
        else:
            is_undirected = options.undirected
        role_origins = {"weight": weight_key} if weight_key else {}
        return graph_from_edges(
            names, endpoints, weights, is_undirected, role_origins, node_attributes
        )

    def _select_relation(self, weight_option: Any) -> tuple[list[EdgeRecord], Any]:
        """The edges of the relation that the option ``weight`` names, or else all edges.

        Also returns the option, or None in its place if it named a relation and not an attribute.
        """
        relations = list(dict.fromkeys(edge.relation for edge in self.edges))
        if weight_option and str(weight_option) in relations:
            return [edge for edge in self.edges if edge.relation == str(weight_option)], None

        if len(relations) > 1 and weight_option is not False:
            example = relations[0] or relations[1]
            cause = f"there are several relations ({quote_all(relations)})"
            choose = f"choose one, as with {option_hint('weight', example[:MAX_QUOTED_CHARS])}"
            if self.relations_are_layers:
                count_all = f"count all with {option_hint('weight', False)}"
                raise BadFile(f"{cause}; {choose}, or {count_all}")
            warn_about_file(f"{cause}, which are added up. To keep them apart, {choose}.")
        return self.edges, weight_option

    def _pop_names(self) -> list[str]:
        """Take each node's name out of its attributes. A repeated name gets the id appended."""
        labels = {
            node: str(attributes.pop(self.name_attribute, node))
            for node, attributes in self.nodes.items()
        }
        counts = Counter(labels.values())
        names = [
            label if counts[label] == 1 else f"{label} ({node})" for node, label in labels.items()
        ]
        if len(set(names)) < len(names):
            raise BadFile(f"several nodes would be called {quote(mode(names))}")
        return names


def _find_weight_attribute(edges: list[EdgeRecord], weight_option: str | int | None) -> str | None:
    """The edge attribute that the option names, or else one with a usual name for weights."""
    if weight_option is False:
        return None
    keys = sorted({key for edge in edges for key in edge.attributes}, key=str)
    choice = None if weight_option is None else str(weight_option)
    index = find_title("weight", [str(key) for key in keys], choice)
    if index is not None:
        return keys[index]
    if choice is not None:
        present = quote_all(keys) or "none"
        raise BadFile(f"no edge has the attribute {quote(choice)}; they have {present}")
    return None


def _edge_weights(
    edges: list[EdgeRecord], weight_key: str | None, names: list[str], endpoints: np.ndarray
) -> np.ndarray:
    """Each edge's weight, or 1 if it has none. ``names`` and ``endpoints`` serve the message."""
    weights = np.ones(len(edges))
    if not weight_key:
        return weights
    try:
        for index, edge in enumerate(edges):
            value = edge.attributes.get(weight_key)
            if value not in (None, ""):
                weights[index] = to_amount(value, "weight")
    except BadFile as error:
        source, target = endpoints[index]
        raise BadFile(f"edge {quote(names[source])} to {quote(names[target])}: {error}") from None
    return weights


def _normalize_error_attributes(name: str, attributes: dict[str, Any]) -> None:
    """Store a node's errors as floats under "error" and "in_error", however the file spells them.

    Some programs allow no underscore in a GML key, and Gephi capitalises titles.
    """
    for role in ("error", "in_error"):
        key = role if role in attributes else _find_other_spelling(role, attributes)
        if key is None:
            continue
        value = attributes.pop(key)
        if value not in (None, ""):
            try:
                attributes[role] = to_amount(value, role)
            except BadFile as error:
                raise BadFile(f"node {quote(name)}: {error}") from None


def _find_other_spelling(role: str, attributes: dict[str, Any]) -> str | None:
    """The first key that is the role's name but for case and punctuation, if any."""
    wanted = normalize_title(role)
    return next((key for key in attributes if normalize_title(str(key)) == wanted), None)
