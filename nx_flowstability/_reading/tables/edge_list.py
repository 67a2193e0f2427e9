"""Reading an edge list."""

import re
from dataclasses import replace

import numpy as np

from ..._runtime.words import count_phrase
from ..edges import Attributes, Edges, kept_apart, made_symmetric, summed_edges
from ..name_checks import without_floats
from ..problems import listed, notice, setting, shown
from .cells import Cells, Column, read_cells, weights_of
from .form import Form
from .habits import is_mutual, konect_kind, says_undirected
from .layout import Layout, WideRow, lay_out
from .titles import name_two_kinds, titled

_FEWEST_TO_COMPARE = 4  # rows


def read_edge_list(form: Form) -> Edges:
    try:
        cells = read_cells(layout := lay_out(form))
    except WideRow:
        if form.header or form.width > 2:
            raise
        return read_edge_list(replace(form, least_width=3))  # only some rows have a weight
    weights, options = weights_of(cells, layout), form.options
    (names, ends), kept, kinds = nodes_of(cells, layout)
    if not form.header and options.header is None and len(ends) >= _FEWEST_TO_COMPARE:
        _doubt_first_row(form, ends)
    for column in layout.times[:1]:
        cause = f"column {layout.form.title(column)!r} holds times or dates, which are left out"
        fix = "For events in time, use flowstability temporal, or temporal_flow_stability"
        notice(f"{cause}. {fix}. To keep the column, name it with source=, target= or weight=.")
    relation = titled("relation", layout.form.header)
    if relation is not None and len(said := dict.fromkeys(layout.form.cells(relation))) > 1:
        notice(f"there are several relations ({listed(said)}), which are added up.")
    mutual = mutual_rows(cells, layout)
    # Some of SNAP's undirected graphs list each edge once, and some both ways.
    is_remark = mutual is True and not options.undirected and not konect_kind(form)
    mutual = mutual and not is_remark if isinstance(mutual, bool) else mutual[kept]
    weights = None if weights is None else weights[kept]
    edges = summed_edges(names, ends, weights, mutual, columns=layout.titles, attributes=kinds)
    return made_symmetric(edges) if is_remark else edges


def nodes_of(cells: Cells, layout: Layout) -> tuple[Column, np.ndarray | slice, Attributes]:
    """The nodes of the rows that have both, which rows those are, and each node's mode."""
    names, ends = cells.nodes
    kept: np.ndarray | slice = slice(None)
    if "" in names:
        kept, gap = np.flatnonzero(~cells.nodes.blanks().any(axis=1)), names.index("")
        notice(f"{count_phrase(len(ends) - len(kept), 'row')} with a missing node left out.")
        names, ends = names[:gap] + names[gap + 1 :], ends[kept] - (ends[kept] > gap)
    elif "NA" in names and sum(map(str.isdecimal, names)) == len(names) - 1 > 2:
        notice("all nodes are numbers but for 'NA'. If it means missing, remove its rows.")
    (names, ends), kinds = without_floats(Column(names, ends)), Attributes()
    source, target = (str(layout.titles[role]) for role in ("source", "target"))
    if layout.form.options.two_mode or konect_kind(layout.form) == "bip":
        names, ends, kinds = kept_apart(names, ends)
    elif name_two_kinds(source, target) and len(shared := np.intersect1d(*ends.T)):
        cause = f"{shown(names[shared[0]])} is one node under {shown(source)} and {shown(target)}"
        notice(f"{cause}. If these are two kinds of node, give {setting('two_mode', True)}.")
    return Column(names, ends), kept, kinds


def mutual_rows(cells: Cells, layout: Layout) -> np.ndarray | bool:
    """Whether each row, or every row, counts both ways."""
    stated = layout.form.options.undirected
    usual = says_undirected(layout.form) if stated is None else stated
    if (column := cells.others.get("direction")) is None:
        return usual
    said = (is_mutual(text, str(layout.titles["direction"])) for text in column.texts)
    return np.array([usual if each is None else each for each in said], bool)[column.codes]


def _doubt_first_row(form: Form, ends: np.ndarray) -> None:
    """What is taken for the first edge may be the graph's size, or unknown titles."""
    (*nodes, last), rest = form.sample[0].cells, form.sample[1:]
    size = int(nodes[0]) if len(set(nodes)) == 1 and re.fullmatch(r"\d{1,9}", nodes[0]) else 0
    is_size = last == str(len(ends) - 1) and _FEWEST_TO_COMPARE < size < len(ends) - 1
    is_pandas = [*nodes, last] == ["0", "1", "2"] and form.delimiter != " "
    is_pandas &= ends[1:].min() > 0 or all("." in row.cells[-1] for row in rest)
    # Unknown titles above text make an edge that touches no other, where no other edge is such.
    is_apart = len(nodes) == 1 and ends[0, 1] and ends[1:].min() > 1 and not nodes[0][:1].isdigit()
    is_apart = is_apart and not (np.bincount(ends.ravel()) == 1)[ends[1:]].all(axis=1).any()
    if is_size or is_pandas or is_apart:
        fix = f"If it holds titles, give {setting('header', True)}; if the graph's size, remove it"
        notice(f"the first row ({listed([*nodes, last])}) is odd, but is read as an edge. {fix}.")
