"""JSON: node-link in its dialects, Cytoscape, adjacency, and tables of records or lines.

networkx's readers each take one dialect, and keep only the last of repeated links.
"""

import json
from collections.abc import Iterator
from typing import Any

from ..edges import Edges, numbered
from ..limits import check_brackets, check_declared
from ..options import Options
from ..problems import BadFile, listed, notice, shown
from ..tables.sheets import Sheets, as_text
from ..tables.titles import EDGES, titled
from .listing import Link, Listing, numbered_lines

_LINK_KEYS = ("edges", "links", "adjacency")


def read(text: bytes, options: Options) -> Edges | Sheets:
    check_brackets(text)
    document = _parsed(text)
    if isinstance(document, list) and not _are_elements(document):
        return _table(document)
    document = _unwrapped(document)
    if "nodes" in document or any(isinstance(document.get(key), list) for key in _LINK_KEYS):
        return _node_link(document).edges(options)
    if {"columns", "data"} <= document.keys():  # pandas's orient="split"
        return Sheets({"": as_text([document["columns"], *document["data"]])}, titled=True)
    if isinstance(document.get("data"), list):
        return _table(document["data"])
    if _are_rows(list(document.values()), _are_numbered(document)):  # pandas's orient="index"
        return _table(list(document.values()))
    if EDGES.is_header(list(document)) or _are_columns(document):
        return _by_column(document)
    if all(isinstance(value, dict | list) for value in document.values()):
        return _neighbours(document).edges(options)
    if str(document.get("format")).startswith("nx-flowstability"):
        raise BadFile("this is a saved result or a checkpoint, not a network")
    raise BadFile(f"this JSON holds no edges or links; its keys are {listed(document)}")


def _parsed(text: bytes) -> Any:
    """The one document, or a list of those on each line."""
    try:
        return json.loads(text)
    except json.JSONDecodeError as error:
        if error.msg != "Extra data":
            raise BadFile(f"this is not valid JSON ({error.msg})", error.lineno) from None
    records = []
    for number, line in numbered_lines(text):
        try:
            records.append(json.loads(line))
        except json.JSONDecodeError as error:
            raise BadFile(f"this is not valid JSON ({error.msg})", number) from None
    return records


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


def _are_numbered(keys: Any) -> bool:
    return isinstance(keys, dict) and list(keys) == numbered(len(keys))


def _are_rows(rows: list, are_numbered: bool) -> bool:
    """Records with the same titles, and not each node's weights by neighbour."""
    if not rows or not all(isinstance(row, dict) and row.keys() == rows[0].keys() for row in rows):
        return False
    is_flat = not any(isinstance(value, dict) for value in rows[0].values())
    is_titled = are_numbered and len(rows[0]) > 1 and not any(map(str.isdecimal, rows[0]))
    return is_flat and (is_titled or EDGES.is_header(list(rows[0])))


def _are_columns(document: dict) -> bool:
    """pandas numbers the rows under each title, which is no number itself."""
    columns = list(document.values())
    if (
        len(columns) < 2
        or not all(map(_are_numbered, columns))
        or any(map(str.isdecimal, document))
    ):
        return False
    return len(set(map(len, columns))) == 1 and not isinstance(columns[0].get("0", {}), dict)


def _by_column(document: dict) -> Sheets:
    """A list of values under each title, or values by row as pandas writes them."""
    if not all(isinstance(column, dict | list) for column in document.values()):
        return _table([document])
    columns = (c.values() if isinstance(c, dict) else c for c in document.values())
    return Sheets({"": as_text([list(document), *zip(*columns, strict=True)])}, titled=True)


def _are_elements(items: list) -> bool:
    return bool(items) and all(
        isinstance(x, dict) and isinstance(x.get("data"), dict) for x in items
    )


def _unwrapped(document: Any) -> dict:
    """The object with the nodes and edges, which Cytoscape and JSON Graph Format wrap."""
    if isinstance(document, list):
        edges = [item for item in document if "source" in item["data"]]
        return {
            "nodes": [item for item in document if "source" not in item["data"]],
            "edges": edges,
        }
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
    twins = {x for x, _ in nodes if type(x) is str} & {
        _id(x) for x, _ in nodes if type(x) is not str
    }
    for twin in sorted(twins)[:1]:
        notice(f"both {shown(twin)} and its text are nodes, so the text keeps its quotation marks.")

    def named(node: Any) -> str:
        return f'"{node}"' if type(node) is str and node in twins else _id(node)

    listing.nodes, ids = {named(node): data for node, data in nodes}, [node for node, _ in nodes]
    links = list(_links(document, ids))
    ends = [end for link in links for end in link[:2]]
    # D3 and early networkx give an end as its position in the list of nodes.
    by_position = all(type(end) is int and 0 <= end < len(ids) for end in ends)
    by_position &= "adjacency" not in document and not all(
        str(end) in listing.nodes for end in ends
    )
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
        keys = list(data)
        source, target = (
            None if (at := titled(role, keys)) is None else data.pop(keys[at])
            for role in ("source", "target")
        )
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
        if isinstance(row, list) and any(isinstance(item, dict) for item in row):
            raise BadFile(f"this JSON holds no edges or links; its keys are {listed(document)}")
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
