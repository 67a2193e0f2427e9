"""The files of ``--known`` and ``--previous``: a label for each of some nodes."""

import re
from argparse import Namespace
from collections.abc import Container, Hashable, Sequence

from .._reading.opening import open_file
from .._reading.problems import BadFile, listed, naming, shown
from .._reading.read_options import ReadOptions
from .._reading.tables.rows import Row
from .._reading.tables.titles import ERRORS, names_a_role, titled
from .csv_text import guarded

_SIDE = re.compile(r" \((source|target)\)$")  # in a two-mode network whose sides share a name
_TITLES = "Title the columns node,label"


def read_labels(
    path: str, nodes: Sequence[Hashable], args: Namespace, is_earlier: bool
) -> dict[Hashable, str]:
    """An earlier run's CSV has a column called community, and may name nodes that have gone."""
    # Later spellings win: a name as it is, and for a bare one the source.
    spelled = [(_SIDE.sub("", str(v)), v) for v in sorted(nodes, key=str, reverse=True)]
    spelled += [(str(v), v) for v in nodes]
    node_of = {form(name).strip(): v for name, v in spelled for form in (guarded, str)}
    labels: dict[Hashable, str] = {}
    with naming(path):
        rows = [x for x in _rows(path, args) if x.cells[0][:1] != "#" or x.cells[0] in node_of]
        if not rows:
            raise BadFile("there are no rows")
        is_titled, *columns = _columns(rows[0].cells, node_of, is_earlier)
        width = max(len(rows[0].cells), 2)
        for line, cells, written, _ in rows[is_titled:]:
            if written <= max(columns) or len(cells) > width:
                raise BadFile(f"{listed(cells)} is not a row of {width} cells", line)
            name, label = ([*cells, *[""] * width][column] for column in columns)
            if name not in node_of and not is_earlier:
                hint = f". Is this row a header? {_TITLES}" * (line == rows[0].line)
                raise BadFile(f"{shown(name)} is not a node of the graph{hint}", line)
            if label and name not in node_of:  # it has gone, or its name has lost its side
                labels.setdefault(node_of.get(_SIDE.sub("", name), name), label)
            elif label and (first := labels.setdefault(node_of[name], label)) != label:
                raise BadFile(f"{shown(name)} has two labels: {listed([first, label])}", line)
        if labels.keys().isdisjoint(nodes):
            names = f"none of its names ({listed(list(labels)[:3])}) match the graph's nodes"
            raise BadFile(f"{names} ({listed(nodes[:3])})" if labels else "no node has a label")
    return labels


def _rows(path: str, args: Namespace) -> list[Row]:
    """The flags describe the edge file, so they apply only where this one leaves a doubt."""
    opened = open_file(path, ReadOptions(), args.encoding)
    try:
        form = opened.table(ERRORS, ReadOptions(comments=""))
    except BadFile:
        form = opened.table(ERRORS, ReadOptions(comments="", delimiter=args.delimiter))
    return list(form.rows())


def _columns(first: list[str], nodes: Container[str], is_earlier: bool) -> tuple[bool, int, int]:
    """Whether the first row is a header, and the columns of the node and of the label."""
    node = titled("node", first) or 0
    for title in ["community"] if is_earlier else ["label", "community", "group", "class"]:
        label = titled("label", first, title)
        if (
            label is not None
            and label != node
            and (first[node] == "node" or first[node] not in nodes)
        ):
            return True, node, label
    if is_earlier:
        raise BadFile("no column is called community: give the CSV that an earlier run wrote")
    if len(first) > 2:
        raise BadFile(f"of {listed(first)}, which are the node and its label? {_TITLES}")
    is_title = titled("node", first[:1]) == 0 or names_a_role(first[0])
    return is_title and first[0] not in nodes, 0, 1
