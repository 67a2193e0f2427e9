"""Graphs and tables in JSON, or in JSON Lines, which has one document on each line.

Specification: RFC 8259, "The JavaScript Object Notation (JSON) Data Interchange Format". That
gives only the syntax. The dialect is detected from the document's structure:

- Node-link, ``{"nodes": [...], "links": [...]}``, as networkx, D3, graphology, Cytoscape and
  JSON Graph Format write it, and networkx's variant with an ``"adjacency"`` list.
- networkx's dict of lists and dict of dicts, ``{"a": ["b", "c"]}``.
- A table, as a list of rows or of records, or in any orientation of pandas's ``to_json``.

networkx's readers are not used: each takes one dialect, and keeps only the last of repeated edges.
"""

import json
import re
from collections.abc import Iterator
from typing import Any

from ..._network.columns.column_titles import EDGES, find_title
from ..._network.quoting import quote, quote_all
from ..limits import check_declared_count
from ..messages import BadFile, warn_about_file
from ..parsed_graph import numeric_names
from ..tables.sheets import Sheets, rows_to_csv
from .graph_records import EdgeRecord, GraphRecords

_EDGE_LIST_KEYS = ("edges", "links", "adjacency")
_NON_SPACE = re.compile(r"\S")
# Records that share few keys make a table that is mostly blank, and far larger than the file.
# This bounds its memory, and still allows many optional fields.
_MAX_CELLS_PER_VALUE = 30


def read(text: bytes, _options: object) -> GraphRecords | Sheets:
    """Parse a JSON file as a graph or as a table, whichever its structure shows."""
    document = _parse_documents(text.decode())
    if isinstance(document, list) and not _are_cytoscape_elements(document):
        return _table_from_rows(document)

    document = _unwrap_graph(document)
    if "nodes" in document or any(isinstance(document.get(key), list) for key in _EDGE_LIST_KEYS):
        return _read_node_link(document)
    table = _table_from_object(document)
    if table is not None:
        return table
    if all(_is_neighbour_collection(value) for value in document.values()):
        return _read_neighbour_dict(document)

    if str(document.get("format")).startswith("nx-flowstability"):
        raise BadFile("this is a saved result or a checkpoint, not a network")
    raise BadFile(f"this JSON holds no edges or links; its keys are {quote_all(document)}")


def _parse_documents(text: str) -> Any:
    """The file's one document, or a list of them if several follow each other."""
    decoder = json.JSONDecoder()
    documents = []
    offset = 0
    try:
        while start := _NON_SPACE.search(text, offset):
            document, offset = decoder.raw_decode(text, start.start())
            documents.append(document)
    except json.JSONDecodeError as error:
        error_offset = min(error.pos, len(text.rstrip()))
        line_number = text.count("\n", 0, error_offset) + 1
        raise BadFile(f"this is not valid JSON ({error.msg})", line_number) from None
    return documents[0] if len(documents) == 1 else documents


# Tables


def _table_from_rows(rows: list) -> Sheets:
    """A table from a list of lists, or from a list of records whose keys are the titles."""
    if all(isinstance(row, list) for row in rows):
        return Sheets({"": rows_to_csv(rows)}, has_separate_header=False)
    if not all(isinstance(row, dict) for row in rows):
        raise BadFile("this JSON is a list of values, such as nodes, and not of edges")

    titles = list(dict.fromkeys(key for record in rows for key in record))
    n_values = sum(map(len, rows))
    check_declared_count(len(titles) * len(rows), "cells", _MAX_CELLS_PER_VALUE * n_values)
    cells = ([record.get(title) for title in titles] for record in rows)
    return Sheets({"": rows_to_csv([titles]) + rows_to_csv(cells)}, has_separate_header=True)


def _table_from_object(document: dict) -> Sheets | None:
    """The table that an object holds in one of pandas's orientations, or None."""
    # orient="split" and orient="table"
    if {"columns", "data"} <= document.keys():
        text = rows_to_csv([document["columns"], *document["data"]])
        return Sheets({"": text}, has_separate_header=True)
    if isinstance(document.get("data"), list):
        return _table_from_rows(document["data"])

    # orient="index" has a record under each row's label.
    outer_keys = list(document)
    values = list(document.values())
    inner_keys = _shared_keys(values)
    if _are_column_titles(inner_keys, row_labels=outer_keys):
        return _table_from_rows(values)

    # orient="columns" has a column under each title. A lone record has a cell there.
    if not _are_column_titles(outer_keys, row_labels=inner_keys):
        return None
    if not all(isinstance(column, dict | list) for column in values):
        return _table_from_rows([document])
    columns = [column.values() if isinstance(column, dict) else column for column in values]
    text = rows_to_csv([outer_keys, *zip(*columns, strict=True)])
    return Sheets({"": text}, has_separate_header=True)


def _shared_keys(values: list) -> list[str]:
    """The keys of the values, if these are flat objects with the same keys, and otherwise none."""
    if not values or not isinstance(values[0], dict):
        return []
    first = values[0]
    if any(isinstance(cell, dict) for cell in first.values()):
        return []
    if all(isinstance(value, dict) and value.keys() == first.keys() for value in values):
        return list(first)
    return []


def _are_column_titles(keys: list[str], row_labels: list[str]) -> bool:
    """Whether the keys are a table's titles, and not the names of nodes."""
    if EDGES.is_header(keys):
        return True
    # pandas numbers the rows from 0 by default.
    are_rows_numbered = bool(row_labels) and row_labels == numeric_names(len(row_labels))
    return are_rows_numbered and len(keys) > 1 and not any(key.isdecimal() for key in keys)


# Graphs


def _are_cytoscape_elements(items: list) -> bool:
    """Whether a list holds nodes and edges as Cytoscape.js has them, each with its ``data``."""
    if not items:
        return False
    return all(type(item) is dict and type(item.get("data")) is dict for item in items)


def _unwrap_graph(document: Any) -> dict:
    """The object with the nodes and edges, which Cytoscape and JSON Graph Format wrap."""
    # Cytoscape
    if isinstance(document, list):
        nodes = [item for item in document if "source" not in item["data"]]
        edges = [item for item in document if "source" in item["data"]]
        return {"nodes": nodes, "edges": edges}
    if "elements" in document:
        return document | _unwrap_graph(document["elements"])

    # JSON Graph Format. In networkx's dialect, "graph" holds the graph's attributes instead.
    graphs = document.get("graphs")
    if isinstance(graphs, list):
        if len(graphs) != 1:
            raise BadFile(f"there must be one graph in the file, not {len(graphs)}")
        return graphs[0]
    graph = document.get("graph")
    if isinstance(graph, dict) and "nodes" not in document and "edges" in graph:
        return graph
    return document


def _read_node_link(document: dict) -> GraphRecords:
    """The records of a document that has a list of nodes, a list of edges, or both."""
    nodes, name_attribute = _read_nodes(document)
    ids = [node for node, _ in nodes]

    # Edges often quote a number that its node does not, so 1 is "1" unless both are nodes.
    string_ids = {node for node in ids if type(node) is str}
    other_ids = {_id_as_text(node) for node in ids if type(node) is not str}
    clashing_ids = string_ids & other_ids
    if clashing_ids:
        example = quote(min(clashing_ids))
        warn_about_file(f"{example} is two nodes, so the text keeps its quotation marks.")

    def unique_id(node: Any) -> str:
        if type(node) is str and node in clashing_ids:
            return f'"{node}"'
        return _id_as_text(node)

    records = GraphRecords(name_attribute=name_attribute)
    records.nodes = {unique_id(node): attributes for node, attributes in nodes}
    edges = list(_read_edges(document, ids))

    # D3 and early networkx give an endpoint as its position in the list of nodes.
    endpoints = [node for edge in edges for node in (edge.source, edge.target)]
    are_positions = (
        "adjacency" not in document
        and all(type(node) is int and 0 <= node < len(ids) for node in endpoints)
        and not all(str(node) in records.nodes for node in endpoints)
    )

    def endpoint_id(endpoint: Any) -> str:
        return unique_id(ids[endpoint] if are_positions else endpoint)

    records.edges = [
        edge._replace(source=endpoint_id(edge.source), target=endpoint_id(edge.target))
        for edge in edges
    ]
    return records


def _read_nodes(document: dict) -> tuple[list[tuple[Any, dict]], str | None]:
    """Each node's id and attributes, and the attribute that names the nodes, if any."""
    items = document.get("nodes", [])
    if isinstance(items, dict):
        items = [{**attributes, "id": node} for node, attributes in items.items()]

    id_keys = ["id", "key", "name"]
    if "elements" in document and "multigraph" in document:
        id_keys.insert(0, "value")  # where networkx's Cytoscape JSON keeps the node itself

    nodes = []
    name_attribute = None
    for position, item in enumerate(items):
        attributes = _flatten_fields(item) if isinstance(item, dict) else {"id": item}
        if "SUID" in attributes:  # Cytoscape's ids are only its own serial numbers
            name_attribute = "name"
        id_key = next((key for key in id_keys if key in attributes), None)
        node = attributes.pop(id_key) if id_key else position
        nodes.append((node, attributes))
    return nodes, name_attribute


def _read_edges(document: dict, ids: list) -> Iterator[EdgeRecord]:
    """Yield the edges, with their endpoints as the file gives them. ``ids`` are the nodes'."""
    # An adjacency list has an undirected edge at both its ends, so each entry counts one way.
    if "adjacency" in document:
        for node, neighbours in zip(ids, document["adjacency"], strict=True):
            for attributes in neighbours:
                yield EdgeRecord(node, attributes.pop("id"), attributes)
        return

    is_graph_directed = _parse_flag(document.get("directed"), default=True)
    graphology_options = document.get("options")
    if isinstance(graphology_options, dict) and graphology_options.get("type") == "undirected":
        is_graph_directed = False

    for item in document.get("edges") or document.get("links") or []:
        if isinstance(item, list):
            item = dict(zip(("source", "target", "weight"), item, strict=False))
        attributes = _flatten_fields(item)
        source = _pop_endpoint("source", attributes)
        target = _pop_endpoint("target", attributes)
        if source is None or target is None:
            raise BadFile(f"the edge {quote(item)} lacks its source or its target")
        is_directed = _parse_flag(attributes.get("directed"), default=is_graph_directed)
        is_undirected = _parse_flag(attributes.get("undirected"), default=not is_directed)
        yield EdgeRecord(source, target, attributes, is_undirected)


def _pop_endpoint(role: str, attributes: dict[str, Any]) -> Any:
    """Remove and return an edge's source or target, under any of its usual keys, or None."""
    keys = list(attributes)
    index = find_title(role, keys)
    return None if index is None else attributes.pop(keys[index])


def _parse_flag(value: Any, default: bool) -> bool:
    """A boolean, which may be written as text or as a number, or be absent."""
    if value is None:
        return default
    return str(value).lower() not in ("false", "no", "0", "0.0")


def _is_neighbour_collection(value: Any) -> bool:
    """Whether the value could be a node's entry in a dict of dicts or a dict of lists."""
    return type(value) is dict or (type(value) is list and dict not in map(type, value))


def _read_neighbour_dict(document: dict) -> GraphRecords:
    """The records of a dict of lists, or of a dict of dicts of attributes or of weights."""
    records = GraphRecords({node: {} for node in document})
    for source, neighbours in document.items():
        if isinstance(neighbours, dict):
            entries = list(neighbours.items())
        else:
            entries = [(target, 1) for target in neighbours]
        for target, value in entries:
            attributes = value if isinstance(value, dict) else {"weight": value}
            records.edges.append(EdgeRecord(source, _id_as_text(target), attributes))
    return records


def _flatten_fields(item: dict) -> dict[str, Any]:
    """The fields of a node or an edge, with those that some dialects keep one level down."""
    fields = dict(item)
    for key in ("data", "attributes", "metadata"):
        if isinstance(fields.get(key), dict):
            nested = fields.pop(key)
            fields = nested | fields
    return fields


def _id_as_text(value: Any) -> str:
    """A node's id as text. 7.0 becomes "7", and a list is spelt as the tuple it was in Python."""
    if isinstance(value, dict):  # after a layout, D3 has the node itself in each of its edges
        value = value.get("id", value.get("name"))
    if isinstance(value, float) and value.is_integer():
        value = int(value)
    if isinstance(value, list):
        value = tuple(value)
    return str(value)
