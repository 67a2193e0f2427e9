"""Reading an edge list."""

import re
from dataclasses import replace

import numpy as np

from ..edges import Attributes, Edges, kept_apart, made_symmetric, summed_edges
from ..options import Options
from ..problems import Ambiguous, listed, notice, setting, shown
from .cells import Cells, read_cells, weights_of
from .form import Form
from .habits import konect_kind, says_undirected
from .header import header_or_data
from .layout import Layout, WideRow, lay_out
from .nodes import settled
from .times import rising
from .titles import Schema, name_two_kinds, names_a_role, plain, titled

# Gephi writes these in the language of its menus.
_MUTUAL_WORDS = """undirected mutual nonorienté nonorientée ungerichtet nodirigida nodirigido
    nãodirigido nãodirecionado nondiretto nonorientato неориентированное 无向 無向"""
_MUTUAL = dict.fromkeys(_MUTUAL_WORDS.split(), True) | {"directed": False}
_MUTUAL_UNDER_DIRECTED = dict.fromkeys(("false", "f", "no", "0"), True)
_MUTUAL_UNDER_DIRECTED |= dict.fromkeys(("true", "t", "yes", "1"), False)
_FEWEST_TO_COMPARE = 4  # rows


def read_edge_list(form: Form, schema: Schema, options: Options) -> Edges:
    layout = lay_out_edges(form, schema, options)
    try:
        cells = read_cells(layout, options.decimal)
    except WideRow:
        if form.header or form.width > 2:
            raise
        return read_edge_list(replace(form, width=3), schema, options)  # some rows have a weight
    weights = weights_of(cells, layout, options.decimal)
    (names, ends), kept = settled(cells.nodes)
    if not form.header and options.header is None:
        _check_sizes(form, len(ends))
        if len(form.sample[0].cells) == 2:
            _check_first_row(form, names, ends)
        elif _could_be_pandas_titles(form, ends):
            raise header_or_data(form.sample[0])
    _say_what_adds_up(layout)
    names, ends, kinds = with_modes(names, ends, layout, options)
    mutual = mutual_rows(cells, layout, options)
    # Some of SNAP's undirected graphs list each edge once, and some both ways.
    is_remark = mutual is True and not options.undirected and not konect_kind(form.source)
    edges = summed_edges(
        names,
        ends,
        None if weights is None else weights[kept],
        mutual and not is_remark if isinstance(mutual, bool) else mutual[kept],
        columns=layout.titles,
        attributes=kinds,
    )
    return made_symmetric(edges) if is_remark else edges


def lay_out_edges(form: Form, schema: Schema, options: Options) -> Layout:
    """The layout, with the column in which Gephi gives each edge's direction, if there is one."""
    column = titled("direction", form.header)
    layout = lay_out(form, schema)
    if column is None or options.undirected is not None:
        return layout
    column += len(layout.form.header) - len(form.header)
    words = _directions(layout, column)
    if column in layout.columns.values() or words.keys().isdisjoint(
        map(plain, layout.form.cells(column))
    ):
        return layout
    return replace(layout, columns=layout.columns | {"direction": column})


def mutual_rows(cells: Cells, layout: Layout, options: Options) -> np.ndarray | bool:
    """Whether each row, or every row, counts both ways."""
    if options.undirected is not None:
        return options.undirected
    usual = says_undirected(layout.form)
    if (column := cells.others.get("direction")) is None:
        return usual
    words = _directions(layout, layout.columns["direction"])
    return np.array([words.get(plain(text), usual) for text in column.texts], bool)[column.codes]


def with_modes(
    names: list[str], ends: np.ndarray, layout: Layout, options: Options
) -> tuple[list[str], np.ndarray, Attributes]:
    """Sources and targets kept apart, if the caller or the file says that they are two kinds."""
    if options.two_mode or konect_kind(layout.form.source) == "bip":
        return kept_apart(names, ends)
    source, target = (str(layout.titles[role]) for role in ("source", "target"))
    if name_two_kinds(source, target) and len(shared := np.intersect1d(*ends.T)):
        notice(
            f"{shown(names[shared[0]])} is one node under {shown(source)} and {shown(target)}. "
            f"If these are two kinds of node, give {setting('two_mode', True)}."
        )
    return names, ends, {}


def _directions(layout: Layout, column: int) -> dict[str, bool]:
    is_flag = plain(layout.form.header[column]) == "directed"
    return _MUTUAL | _MUTUAL_UNDER_DIRECTED if is_flag else _MUTUAL


def _say_what_adds_up(layout: Layout) -> None:
    form, weight = layout.form, layout.columns.get("weight")
    temporal = "To follow events in time, use flowstability temporal, or temporal_flow_stability."
    # Seconds since the first event rise, and seldom repeat.
    cells = [] if weight is None or form.header or layout.schema.chosen else form.cells(weight)
    if layout.times:
        title = layout.title(layout.times[0])
        notice(
            f"column {title!r} holds times or dates, which are left out. {temporal} If it holds "
            "nodes or weights, name it with source=, target= or weight=."
        )
    elif len(set(rising(cells))) > max(len(cells) // 2, 20):
        notice(
            f"the weights in column {layout.titles['weight']} rise as times do. If they are times, "
            f"give {setting('weight', False)}. {temporal}"
        )
    relation = titled("relation", form.header)
    if relation is not None and len(kinds := dict.fromkeys(form.cells(relation))) > 1:
        notice(f"there are several relations ({listed(kinds)}), which are added up.")


def _check_sizes(form: Form, rows: int) -> None:
    """Some files begin with their numbers of nodes and edges, as a Matrix Market file does."""
    *nodes, edges = form.sample[0].cells
    is_count = edges == str(rows - 1) and len(set(nodes)) == 1 and nodes[0].isdecimal()
    if is_count and len(nodes[0]) < 10 and _FEWEST_TO_COMPARE < int(nodes[0]) < rows - 1:
        raise Ambiguous(
            "header",
            f"the first row could be an edge, or say that there are {nodes[0]} nodes and {edges} "
            f"edges; remove it, or give {setting('header', False)} to read it as an edge",
            form.sample[0].line,
        )


def _could_be_pandas_titles(form: Form, ends: np.ndarray) -> bool:
    """Whether 0,1,2 stands above rows that have no node 0, or whose weights are all floats."""
    first, *rest = form.sample
    if first.cells != ["0", "1", "2"] or form.source.delimiter == " " or len(rest) < 3:
        return False
    return ends[1:].min() > 0 or all("." in row.cells[-1] for row in rest)


def _check_first_row(form: Form, names: list[str], ends: np.ndarray) -> None:
    """Unknown titles above text make an edge that touches no other, and often look different."""
    if len(ends) < _FEWEST_TO_COMPARE or ends[0, 0] == ends[0, 1] or names[0][:1].isdigit():
        return
    if ends[1:].min() < 2:
        return
    is_single = np.bincount(ends.ravel()) == 1
    if is_single[ends[1:]].all(axis=1).any():
        return  # such edges are usual here
    stands_out = {_shape(name) for name in names[:2]}.isdisjoint(map(_shape, names[2:]))
    if stands_out or any(map(names_a_role, names[:2])):
        raise header_or_data(form.sample[0])
    notice(
        f"the first row, {shown(', '.join(names[:2]))}, is read as an edge, but touches no other. "
        f"If it is a header, give {setting('header', True)}."
    )


def _shape(name: str) -> str:
    """Its kinds of character: ``Aa Aa`` for Zoë Smith, ``a_0`` for user_17."""
    kinds = (
        "0" if c.isdigit() else "A" if c.isupper() else "a" if c.isalpha() else c for c in name
    )
    return re.sub(r"(.)\1+", r"\1", "".join(kinds))
