"""Writing a graph with attributes as GraphML or as GEXF, for Gephi and other programs.

Specifications: http://graphml.graphdrawing.org/specification.html and https://gexf.net/1.2/

Both formats give each attribute one type. networkx's writers refuse missing values, declare an
attribute of mixed types twice, and take some names for GEXF's own, so they are not used.
"""

import math
import re
from collections import Counter
from collections.abc import Container, Hashable, Iterable, Iterator, Mapping, Sequence
from numbers import Integral, Real
from typing import Any, NamedTuple
from xml.sax.saxutils import escape, quoteattr

import numpy as np
import pandas as pd

from .._runtime.arrays import Floats

_NOT_IN_XML = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\ud800-\udfff\ufffe\uffff]")
_KEEP_CARRIAGE_RETURN = {"\r": "&#13;"}  # XML parsers read a bare one as a line feed
_DECLARATION = '<?xml version="1.0" encoding="UTF-8"?>'
_GRAPHML_NAMESPACE = "http://graphml.graphdrawing.org/xmlns"
_GEXF_NAMESPACE = "http://www.gexf.net/1.2draft"  # the newest that networkx reads by default
_GEPHI_SCALE = 20  # Gephi's units for one spacing of our nodes: its nodes have a size of about 10


class AttributedGraph(NamedTuple):
    """n nodes and m edges. An attribute has a value for each, which is None or NaN if missing."""

    nodes: Sequence[Hashable]
    display_names: Sequence[str]
    node_attributes: Mapping[Hashable, Iterable[Any]]
    sources: Sequence[int]  # positions in nodes
    targets: Sequence[int]
    weights: Sequence[float]
    edge_attributes: Mapping[Hashable, Iterable[Any]]  # without one called "weight"
    is_directed: bool


class NodeStyles(NamedTuple):
    """How the nodes are drawn, in units of their usual spacing."""

    positions: Floats  # (n, 2)
    radii: Floats  # (n,)
    colours: Floats  # (n, 3) red, green and blue, from 0 to 1


class _TypedColumn(NamedTuple):
    """An attribute as it is written."""

    title: str
    type: str  # "boolean", "long", "double" or "string", which both formats have
    texts: list[str | None]


def format_graphml(graph: AttributedGraph) -> bytes:
    """The graph as GraphML. The display names are the attribute ``label``, which Gephi shows."""
    node_attributes = dict(graph.node_attributes)
    own_labels = list(node_attributes.pop("label", graph.display_names))
    pairs = zip(own_labels, graph.display_names, strict=True)
    if any(not is_missing(own) and str(own) != shown for own, shown in pairs):
        node_attributes[unused_name("original_label", node_attributes)] = own_labels
        labels = list(graph.display_names)
    else:
        labels = own_labels  # which keep their type, and their missing values
    node_columns = _typed_columns({"label": labels, **node_attributes})
    edge_columns = _typed_columns({"weight": graph.weights, **graph.edge_attributes})

    lines = [_DECLARATION, f'<graphml xmlns="{_GRAPHML_NAMESPACE}">']
    for kind, columns in (("node", node_columns), ("edge", edge_columns)):
        for number, column in enumerate(columns):
            lines.append(
                f'<key id="{kind}{number}" for="{kind}" attr.name={quoteattr(column.title)} '
                f'attr.type="{column.type}"/>'
            )

    def data(kind: str, columns: list[_TypedColumn], row: int) -> str:
        return "".join(
            f'<data key="{kind}{number}">{escape(text, _KEEP_CARRIAGE_RETURN)}</data>'
            for number, text in _present_texts(columns, row)
        )

    ids = [quoteattr(text) for text in distinct_texts(graph.nodes)]
    lines.append(f'<graph edgedefault="{_edge_type(graph)}">')
    for row, node_id in enumerate(ids):
        lines.append(f"<node id={node_id}>{data('node', node_columns, row)}</node>")
    for row, (source, target) in enumerate(zip(graph.sources, graph.targets, strict=True)):
        ends = f"source={ids[source]} target={ids[target]}"
        lines.append(f"<edge {ends}>{data('edge', edge_columns, row)}</edge>")
    lines += ["</graph>", "</graphml>", ""]
    return "\n".join(lines).encode()


def format_gexf(graph: AttributedGraph, styles: NodeStyles | None) -> bytes:
    """The graph as GEXF, with the nodes' positions, sizes and colours if there are ``styles``."""
    node_columns = _typed_columns(graph.node_attributes)
    edge_columns = _typed_columns(graph.edge_attributes)

    lines = [
        _DECLARATION,
        f'<gexf xmlns="{_GEXF_NAMESPACE}" xmlns:viz="{_GEXF_NAMESPACE}/viz" version="1.2">',
        "<meta><creator>nx-flowstability</creator></meta>",
        f'<graph defaultedgetype="{_edge_type(graph)}" mode="static">',
    ]
    for kind, columns in (("node", node_columns), ("edge", edge_columns)):
        if columns:
            lines.append(f'<attributes class="{kind}" mode="static">')
            for number, (title, value_type, _) in enumerate(columns):
                declared = f'id="{kind}{number}" title={quoteattr(title)} type="{value_type}"'
                lines.append(f"<attribute {declared}/>")
            lines.append("</attributes>")

    def attvalues(kind: str, columns: list[_TypedColumn], row: int) -> str:
        values = "".join(
            f'<attvalue for="{kind}{number}" value={quoteattr(text)}/>'
            for number, text in _present_texts(columns, row)
        )
        return f"<attvalues>{values}</attvalues>" if values else ""

    ids = [quoteattr(text) for text in distinct_texts(graph.nodes)]
    lines.append("<nodes>")
    for row, node_id in enumerate(ids):
        label = quoteattr(_xml_text(graph.display_names[row]))
        style = "" if styles is None else _gexf_style(styles, row)
        content = attvalues("node", node_columns, row) + style
        lines.append(f"<node id={node_id} label={label}>{content}</node>")
    lines += ["</nodes>", "<edges>"]
    for row, (source, target) in enumerate(zip(graph.sources, graph.targets, strict=True)):
        ends = f"source={ids[source]} target={ids[target]}"
        content = attvalues("edge", edge_columns, row)
        lines.append(f'<edge id="{row}" {ends} weight="{graph.weights[row]!r}">{content}</edge>')
    lines += ["</edges>", "</graph>", "</gexf>", ""]
    return "\n".join(lines).encode()


def distinct_texts(names: Sequence[Hashable]) -> list[str]:
    """A different text for each name. Those that read alike, as 7 and "7" do, get their repr."""
    texts = [_xml_text(name) for name in names]
    occurrences = Counter(texts)
    used = {text for text in texts if occurrences[text] == 1}
    for position, name in enumerate(names):
        if occurrences[texts[position]] > 1:
            texts[position] = unused_name(_xml_text(repr(name)), used)
            used.add(texts[position])
    return texts


def unused_name(name: str, taken: Container[Hashable]) -> str:
    """``name``, with as many underscores after it as it takes not to be among those ``taken``."""
    while name in taken:
        name += "_"
    return name


def is_missing(value: Any) -> bool:
    """Whether a value is None, NaN, or one of pandas's marks for a missing value."""
    is_nan = isinstance(value, float | np.floating) and math.isnan(value)
    return is_nan or value is None or value is pd.NA or value is pd.NaT


def _edge_type(graph: AttributedGraph) -> str:
    return "directed" if graph.is_directed else "undirected"


def _gexf_style(styles: NodeStyles, row: int) -> str:
    """One node's elements of GEXF's ``viz`` module."""
    x, y = _GEPHI_SCALE * styles.positions[row]
    red, green, blue = (round(255 * part) for part in styles.colours[row].tolist())
    return (
        f'<viz:color r="{red}" g="{green}" b="{blue}"/>'
        f'<viz:position x="{x:.2f}" y="{y:.2f}" z="0.0"/>'
        f'<viz:size value="{_GEPHI_SCALE * styles.radii[row]:.2f}"/>'
    )


def _present_texts(columns: list[_TypedColumn], row: int) -> Iterator[tuple[int, str]]:
    """The number of each column that has a value in this row, and the value."""
    for number, column in enumerate(columns):
        text = column.texts[row]
        if text is not None:
            yield number, text


def _typed_columns(attributes: Mapping[Hashable, Iterable[Any]]) -> list[_TypedColumn]:
    titles = distinct_texts(list(attributes))
    columns = zip(titles, attributes.values(), strict=True)
    return [_TypedColumn(title, *_typed_values(values)) for title, values in columns]


def _typed_values(values: Iterable[Any]) -> tuple[str, list[str | None]]:
    """The narrowest type that holds all the values exactly, and their texts."""
    cells = [None if is_missing(value) else value for value in values]
    present = [value for value in cells if value is not None]
    types = set(map(type, present))
    is_boolean = [issubclass(kind, bool | np.bool_) for kind in types]
    largest_integer = max((abs(int(x)) for x in present if isinstance(x, Integral)), default=0)

    convert: Any = _xml_text
    value_type = "string"
    if types and all(is_boolean):
        value_type = "boolean"
        convert = {True: "true", False: "false"}.get
    elif types and not any(is_boolean) and all(issubclass(kind, Real) for kind in types):
        if all(issubclass(kind, Integral) for kind in types) and largest_integer < 2**63:
            value_type = "long"
        elif largest_integer <= 2**53:
            value_type = "double"
            convert = _double_text
    return value_type, [None if value is None else convert(value) for value in cells]


def _double_text(value: Any) -> str:
    """A number as XML Schema writes a double."""
    return repr(float(value)).replace("inf", "INF")


def _xml_text(value: Any) -> str:
    """A value as text. Control characters, which XML cannot hold, become Python's escapes."""
    return _NOT_IN_XML.sub(lambda match: ascii(match[0])[1:-1], str(value))
