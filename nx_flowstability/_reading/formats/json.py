"""JSON: node-link in its dialects, Cytoscape, adjacency, and tables of records or lines.

networkx's readers each take one dialect, and keep only the last of repeated links.
"""

import json
import re
from collections.abc import Iterator
from typing import Any

from ..edges import numbered
from ..limits import check_declared
from ..problems import BadFile, listed, notice, shown
from ..tables.sheets import Sheets, as_text
from ..tables.titles import EDGES, titled
from .listing import Link, Listing

_LINK_KEYS = ("edges", "links", "adjacency")
_START = re.compile(r"\S")


def read(text: bytes, _options: object) -> Listing | Sheets:
    document = _parsed(text.decode())
    # A list holds a table's rows, or Cytoscape's elements.
    items = (document or [None]) if isinstance(document, list) else []
    if not all(type(x) is dict and type(x.get("data")) is dict for x in items):
        return _table(document)
    document = _unwrapped(document)
    if "nodes" in document or any(isinstance(document.get(key), list) for key in _LINK_KEYS):
        return _node_link(document)
    if {"columns", "data"} <= document.keys():  # pandas's orient="split"
        return Sheets({"": as_text([document["columns"], *document["data"]])}, titled=True)
    if isinstance(document.get("data"), list):
        return _table(document["data"])
    values = list(document.values())
    first = values[0] if values and isinstance(values[0], dict) else {}
    is_grid = not any(isinstance(x, dict) for x in first.values())
    is_grid &= all(isinstance(x, dict) and x.keys() == first.keys() for x in values)
    if is_grid and _are_titles(list(first), list(document)):  # pandas's orient="index"
        return _table(values)
    if _are_titles(list(document), list(first) if is_grid else []):  # a column under each
        if not all(isinstance(column, dict | list) for column in values):
            return _table([document])
        columns = (x.values() if isinstance(x, dict) else x for x in values)
        return Sheets({"": as_text([list(document), *zip(*columns, strict=True)])}, titled=True)
    if all(type(x) is dict or (type(x) is list and dict not in map(type, x)) for x in values):
        return _neighbours(document)
    if str(document.get("format")).startswith("nx-flowstability"):
        raise BadFile("this is a saved result or a checkpoint, not a network")
    raise BadFile(f"this JSON holds no edges or links; its keys are {listed(document)}")


def _parsed(text: str) -> Any:
    """The one document, or a list of those on each line."""
    documents, decoder, at = [], json.JSONDecoder(), 0
    try:
        while start := _START.search(text, at):
            document, at = decoder.raw_decode(text, start.start())
            documents.append(document)
    except json.JSONDecodeError as error:
        line = text.count("\n", 0, min(error.pos, len(text.rstrip()))) + 1
        raise BadFile(f"this is not valid JSON ({error.msg})", line) from None
    return documents[0] if len(documents) == 1 else documents


def _table(records: list) -> Sheets:
    if all(isinstance(record, list) for record in records):
        return Sheets({"": as_text(records)}, titled=False)
    if not all(isinstance(record, dict) for record in records):
        raise BadFile("this JSON is a list of values, such as nodes, and not of edges")
    titles = list(dict.fromkeys(key for record in records for key in record))
    # Records that share few keys would make a table far larger than the file.
    check_declared(len(titles) * len(records), "cells", 30 * sum(map(len, records)))
    rows = ([record.get(title) for title in titles] for record in records)
    return Sheets({"": as_text([titles]) + as_text(rows)}, titled=True)


def _are_titles(titles: list[str], index: list[str]) -> bool:
    """Whether these keys are a table's titles, and not nodes. pandas numbers the rows."""
    is_numbered = index and index == numbered(len(index)) and not any(map(str.isdecimal, titles))
    return EDGES.is_header(titles) or bool(is_numbered and len(titles) > 1)


def _unwrapped(document: Any) -> dict:
    """The object with the nodes and edges, which Cytoscape and JSON Graph Format wrap."""
    if isinstance(document, list):
        nodes = [item for item in document if "source" not in item["data"]]
        return {"nodes": nodes, "edges": [item for item in document if "source" in item["data"]]}
    if "elements" in document:
        return document | _unwrapped(document["elements"])
    if isinstance(graphs := document.get("graphs"), list):
        if len(graphs) != 1:
            raise BadFile(f"there must be one graph in the file, not {len(graphs)}")
        return graphs[0]
    inner = document.get("graph")
    wraps = isinstance(inner, dict) and "nodes" not in document and "edges" in inner
    return inner if wraps else document


def _node_link(document: dict) -> Listing:
    items = document.get("nodes", [])
    if isinstance(items, dict):
        items = [{**data, "id": node} for node, data in items.items()]
    listing, nodes = Listing(), []
    for position, item in enumerate(items):
        data = _flat(item) if isinstance(item, dict) else {"id": item}
        if "SUID" in data:  # Cytoscape's ids are its own serial numbers
            listing.named_by = "name"
        # Cytoscape JSON from networkx has the node itself as "value".
        is_value = "elements" in document and "multigraph" in document
        key = next((k for k in ["value"] * is_value + ["id", "key", "name"] if k in data), None)
        nodes.append((data.pop(key) if key else position, data))
    # Links often quote a number that their node does not, so 1 is "1" unless both are nodes.
    ids = [node for node, _ in nodes]
    twins = {x for x in ids if type(x) is str} & {_id(x) for x in ids if type(x) is not str}
    if twins:
        notice(f"{shown(min(twins))} is two nodes, so the text keeps its quotation marks.")

    def named(node: Any) -> str:
        return f'"{node}"' if type(node) is str and node in twins else _id(node)

    listing.nodes, links = {named(node): data for node, data in nodes}, list(_links(document, ids))
    ends = [end for link in links for end in link[:2]]
    # D3 and early networkx give an end as its position in the list of nodes.
    fits = "adjacency" not in document and all(type(x) is int and 0 <= x < len(ids) for x in ends)
    by_position = fits and not all(str(end) in listing.nodes for end in ends)
    name: Any = (lambda end: named(ids[end])) if by_position else named
    listing.links = [x._replace(source=name(x.source), target=name(x.target)) for x in links]
    return listing


def _links(document: dict, ids: list) -> Iterator[Link]:
    settings = document.get("options")
    undirected = isinstance(settings, dict) and settings.get("type") == "undirected"
    undirected |= not _is_true(document.get("directed"), True)
    if "adjacency" in document:  # which lists an undirected edge at both ends
        for node, row in zip(ids, document["adjacency"], strict=True):
            yield from (Link(node, data.pop("id"), data) for data in row)
        return
    for item in document.get("edges") or document.get("links") or []:
        if isinstance(item, list):
            item = dict(zip(("source", "target", "weight"), item, strict=False))
        data = _flat(item)
        keys = [list(data)[at] for role in EDGES.names if (at := titled(role, [*data])) is not None]
        source, target = map(data.pop, keys) if len(keys) == 2 else (None, None)
        if source is None or target is None:
            raise BadFile(f"the edge {shown(item)} lacks its source or its target")
        directed = _is_true(data.get("directed"), not undirected)
        yield Link(source, target, data, _is_true(data.get("undirected"), not directed))


def _is_true(value: Any, absent: bool) -> bool:
    return absent if value is None else str(value).lower() not in ("false", "no", "0", "0.0")


def _neighbours(document: dict) -> Listing:
    """networkx's dict of lists, or of dicts."""
    listing = Listing({node: {} for node in document})
    for source, row in document.items():
        for target, data in row.items() if isinstance(row, dict) else ((x, 1) for x in row):
            data = data if isinstance(data, dict) else {"weight": data}
            listing.links.append(Link(source, _id(target), data))
    return listing


def _flat(item: dict) -> dict[str, Any]:
    """An element's fields, with those that a dialect keeps one level down."""
    data = dict(item)
    for key in ("data", "attributes", "metadata"):
        if isinstance(data.get(key), dict):
            data = data.pop(key) | data
    return data


def _id(value: Any) -> str:
    if isinstance(value, dict):  # D3 puts the node itself in a link that it has laid out
        value = value.get("id", value.get("name"))
    if isinstance(value, float) and value.is_integer():
        value = int(value)
    return str(tuple(value) if isinstance(value, list) else value)
