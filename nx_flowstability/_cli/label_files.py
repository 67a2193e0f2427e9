"""The files of ``--known`` and ``--previous``, which give a label to each of some nodes."""

from argparse import Namespace
from collections.abc import Hashable, Mapping, Sequence

from .._api.label_columns import UnclearColumnsError, find_label_column, find_node_column
from .._api.label_marks import LabelColumn, whole_number
from .._network.quoting import quote, quote_all
from .._reading.messages import BadFile, report_with_path, warn_about_file
from .._reading.tables.rows import Row
from .node_rows import find_header, nodes_by_name, read_rows, titled_columns, without_side

_HEADER_ADVICE = "Title the columns node,label"


def read_labels(
    path: str, nodes: Sequence[Hashable], args: Namespace, *, is_previous: bool
) -> LabelColumn:
    """Read a file of labels, and return a mapping from node to label, with None for a blank.

    Parameters
    ----------
    path : str
    nodes : sequence
        The network's nodes.
    args : Namespace
        Its ``encoding`` and ``delimiter`` are used if the file leaves a doubt.
    is_previous : bool
        Whether this is the CSV of an earlier run. That must have titles, and may name nodes that
        have since gone. They are kept in the mapping.
    """
    names = nodes_by_name(nodes)
    labels = LabelColumn()
    with report_with_path(path):
        file_rows, labels.quotes_text = read_rows(path, args)
        header, rows = find_header(file_rows, names, has_other_nodes=is_previous)
        if is_previous and (header is None or whole_number(header.cells[-1]) is not None):
            raise BadFile("no column is called community: give the CSV that an earlier run wrote")
        node_column, label_column = _find_columns(header, rows, names, len(nodes), is_previous)

        width = 2 if header is None else max(len(header.cells), 2)
        # A row's cells lack the empty ones at its end, but n_written counts those too.
        for line, cells, n_written, _ in rows:
            if n_written <= max(node_column, label_column) or len(cells) > width:
                raise BadFile(f"{quote_all(cells)} is not a row of {width} cells", line)
            padded = [*cells, *[""] * width]
            name = padded[node_column]
            label = padded[label_column] or None

            if name in names:
                node = names[name]
                if label is not None and labels.get(node) not in (None, label):
                    both = quote_all([labels[node], label])
                    raise BadFile(f"{quote(name)} has two labels: {both}", line)
                labels[node] = label or labels.get(node)
            elif is_previous:
                labels[name] = label
            else:
                message = f"{quote(name)} is not a node of the graph"
                if header is None and line == rows[0].line:
                    message += f". Is this row a header? {_HEADER_ADVICE}"
                raise BadFile(message, line)

        _match_former_sides(labels, names)
        _check_some_node_is_labelled(labels, nodes)
    return labels


def _find_columns(
    header: Row | None,
    rows: list[Row],
    names: Mapping[str, Hashable],
    n_nodes: int,
    is_previous: bool,
) -> tuple[int, int]:
    """The columns of the nodes and of their labels. Without titles there must be just those."""
    if header is None or len(header.cells) < 2:
        if rows and len(rows[0].cells) > 2:
            cells = quote_all(rows[0].cells)
            raise BadFile(f"of {cells}, which are the node and its label? {_HEADER_ADVICE}")
        return 0, 1

    table = titled_columns(header, rows)
    node_column = find_node_column(table, names.__contains__, n_nodes)
    try:
        choice = find_label_column(table, node_column, n_nodes, is_previous)
    except UnclearColumnsError as error:
        raise BadFile(str(error), header.line) from None
    if choice.doubt:
        warn_about_file(choice.doubt)
    return node_column, choice.column


def _match_former_sides(labels: LabelColumn, names: Mapping[str, Hashable]) -> None:
    """Give a node the label of "7 (source)" if its name no longer needs the suffix of its side."""
    for name, label in list(labels.items()):
        plain_name = without_side(str(name))
        if str(name) not in names and plain_name in names and labels.get(names[plain_name]) is None:
            labels[names[plain_name]] = label


def _check_some_node_is_labelled(labels: Mapping[Hashable, str], nodes: Sequence[Hashable]) -> None:
    """Raise BadFile unless at least one of the network's nodes has a label."""
    labelled = [name for name, label in labels.items() if label is not None]
    if not labelled:
        raise BadFile("no node has a label")
    if set(labelled).isdisjoint(nodes):
        some_names = quote_all(labelled[:3])
        some_nodes = quote_all(nodes[:3])
        raise BadFile(f"none of its names ({some_names}) match the graph's nodes ({some_nodes})")
