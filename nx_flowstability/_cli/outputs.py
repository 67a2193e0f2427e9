"""What the subcommands put out: files, whose paths are checked before the work, and a report."""

import io
import os
import sys
from argparse import Namespace
from collections.abc import Hashable, Mapping, Sequence
from importlib import import_module
from types import MappingProxyType
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from .._analysis.community_names import name_members, shorten, tiny_components
from .._analysis.partition_tables import Attributes, NamedPartition, community_frame, node_columns
from .._api.confidence import known_labels_of_result
from .._api.exported_result import ExportedResult
from .._api.exporting import export_format, format_export
from .._communities.resampling import node_confidence
from .._network.network import Network
from .._partitions.labels import count_labels
from .._result.by_time import time_index
from .._result.community_result import CommunityResult
from .._result.display import describe_partition
from .._result.result import FlowStabilityResult
from .._runtime.arrays import Floats, Ints, sum_by
from .._runtime.words import count_phrase
from .._saving.atomic_write import check_writable, write_file
from .._saving.csv_text import format_csv
from .._saving.graph_xml import unused_name
from .node_file import NodeFile, match_node_file, read_node_file
from .output_suffixes import check_suffix

# These keep the report to about one screen.
MAX_PRINTED_ROWS = 20
_MAX_CELL_CHARS = 24
_MAX_MEMBERS_CHARS = 44


class OutputOptions(NamedTuple):
    """What the user asked for. A path is None if that file is not wanted."""

    result_path: str | None
    csv_path: str | None
    plot_path: str | None
    raw_names: bool
    with_confidence: bool
    export_paths: Sequence[str]
    with_methods: bool
    node_file: NodeFile | None  # of --nodes, until the nodes are known to match it with
    graph_attributes: Attributes = MappingProxyType({})  # from the file of edges
    added_attributes: Attributes = MappingProxyType({})  # from --nodes


class OutputPartition(NamedTuple):
    """One partition, with all that is to be printed and written about it."""

    network: Network
    labels: Ints  # shape (n_nodes,)
    seed: int
    headline: str
    # Each community's id under "community", and perhaps its known label under "label".
    community_columns: Mapping[str, Sequence[Any]]
    level_columns: Mapping[str, Any]  # further columns of the CSV, with a value for each node
    result: FlowStabilityResult | CommunityResult  # that it comes from
    time_index: int | None = None  # among a scan's times


def check_outputs(
    args: Namespace, input_paths: Sequence[str | None], checkpoint: str | None = None
) -> OutputOptions:
    """Return the outputs that were asked for, after checking that each can be written.

    Raises a ValueError for a path that cannot be, that would overwrite an input or another
    output, or whose suffix names another format.
    """
    files_in_use = [("the input", path) for path in (*input_paths, args.nodes) if path is not None]
    path_by_flag = {
        "--checkpoint": checkpoint,
        "-o": args.output,
        "--csv": args.csv,
        "--plot": args.plot,
    }
    export_paths = args.export or []
    outputs = [(flag, path) for flag, path in path_by_flag.items() if path is not None]
    outputs += [("--export", path) for path in export_paths]
    for flag, path in outputs:
        _check_output_path(flag, path, files_in_use)
        files_in_use.append((f"the file of {flag}", path))

    for flag, path in outputs:
        check_suffix(flag, path, can_export=args.command != "links")
    if args.plot is not None:
        import_module(".._plots", __package__)  # its ImportError says how to get matplotlib
    if args.nodes is not None and args.csv is None and not export_paths:
        raise ValueError("--nodes adds attributes to the files of --export or --csv: name one")
    return OutputOptions(
        result_path=args.output,
        csv_path=args.csv,
        plot_path=args.plot,
        raw_names=args.raw_names,
        with_confidence=args.confidence,
        export_paths=export_paths,
        with_methods=args.methods,
        node_file=None if args.nodes is None else read_node_file(args.nodes, args),
    )


def with_attributes(options: OutputOptions, network: Network, own: Attributes) -> OutputOptions:
    """Add the graph's ``own`` node attributes, and match the file of ``--nodes`` to its nodes."""
    added = {}
    if options.node_file is not None:
        added = match_node_file(options.node_file, network.nodes)
    return options._replace(node_file=None, graph_attributes=own, added_attributes=added)


def output_scan(
    options: OutputOptions, result: FlowStabilityResult, time: float | None = None
) -> None:
    """Write and print a scan, with its communities at one time, by default the best."""
    if time is None:
        time = result.best_time
    network = result._scan.network
    labels = result._labels(time).astype(np.int64)
    if options.node_file is not None:
        options = with_attributes(options, network, {})
    partition = OutputPartition(
        network,
        labels,
        result.seed,
        headline=f"{result!r}\n\nAt time {time:.6g}: {describe_partition(network, labels)[0]}",
        community_columns={"community": range(count_labels(labels))},
        level_columns={},
        result=result,
        time_index=time_index(time, result.times),
    )
    output_partition(options, partition)


def output_partition(options: OutputOptions, partition: OutputPartition) -> None:
    """Write the files and then print the report, so that a closed pipe costs none of the files."""
    network = partition.network
    labels = partition.labels
    if isinstance(partition.result, FlowStabilityResult) and options.result_path is not None:
        partition.result.save(options.result_path)

    named = NamedPartition(network, labels, partition.community_columns["community"])
    communities = pd.DataFrame(partition.community_columns).join(community_frame(named))
    confidence = None
    if options.with_confidence:
        known = known_labels_of_result(partition.result, network.nodes)
        confidence = node_confidence(network, labels, partition.seed, known=known)
        communities["confidence"] = sum_by(labels, confidence) / communities["size"]

    if options.csv_path is not None:
        columns = _csv_columns(partition, named, confidence, options.added_attributes)
        write_file(options.csv_path, format_csv(columns, options.raw_names))
    origin = ExportedResult(partition.result, partition.time_index)
    for path in options.export_paths:
        content = format_export(
            export_format(path),
            named,
            origin,
            confidence=confidence,
            attributes={**options.graph_attributes, **options.added_attributes},
            raw_names=options.raw_names,
        )
        write_file(path, content)
    if options.plot_path is not None:
        image_format = options.plot_path.rpartition(".")[2].lower()
        write_file(options.plot_path, _render_figure(partition, confidence, image_format))

    paths = (options.result_path, options.csv_path, *options.export_paths, options.plot_path)
    written = [path for path in paths if path is not None]
    if written:
        print(f"Wrote {', '.join(written)}", file=sys.stderr)
    print(_format_report(partition, communities), flush=True)
    if options.with_methods:
        print(f"\n{origin.methods()}", flush=True)


def _check_output_path(flag: str, path: str, files_in_use: list[tuple[str, str]]) -> None:
    """Raise a ValueError for a bad path. ``files_in_use`` pairs a description with each path."""
    if path in ("", "-"):
        raise ValueError(f"{flag} needs the name of a file, not {path!r}")
    for description, other_path in files_in_use:
        if _is_same_file(path, other_path):
            raise ValueError(f"{flag} {path} would overwrite {description} {other_path}")
    try:
        check_writable(path)
    except OSError as error:
        raise ValueError(f"{flag} {path} cannot be written: {error.strerror}") from None


def _is_same_file(first: str, second: str) -> bool:
    """Return whether two paths name one file, through links too, even if it is not there yet."""
    if os.path.exists(first) and os.path.exists(second):
        return os.path.isfile(first) and os.path.samefile(first, second)
    return os.path.normcase(os.path.realpath(first)) == os.path.normcase(os.path.realpath(second))


def _csv_columns(
    partition: OutputPartition, named: NamedPartition, confidence: Floats | None, added: Attributes
) -> dict[Hashable, Any]:
    """Return the columns of ``--csv``: the first few of the node table, and those asked for."""
    table = node_columns(named, None)
    columns: dict[Hashable, Any] = {
        "node": partition.network.nodes,
        "community": table["community"],
        "role": table["role"],
    }
    if confidence is not None:
        columns["confidence"] = [f"{value:.3f}" for value in confidence.tolist()]
    if "label" in partition.community_columns:
        known = partition.community_columns["label"]
        columns["label"] = [known[label] for label in partition.labels.tolist()]
    columns.update(partition.level_columns.items())

    # Programs read the columns above by name, so here it is the user's titles that give way.
    for title, values in added.items():
        cells = ["" if value is None else value for value in values]
        columns[unused_name(str(title), columns)] = cells
    return columns


def _render_figure(
    partition: OutputPartition, confidence: Floats | None, image_format: str
) -> bytes:
    """Return an image file of the scan if there is one, and otherwise of the network."""
    # matplotlib is optional, so it is imported only now. Its Agg backend needs no display.
    import_module("matplotlib").use("agg")
    from .._plots.network_plot import plot_network

    figure: Any
    if isinstance(partition.result, FlowStabilityResult):
        figure = partition.result.plot()
    else:
        # A community is called by its known label if it has one, and otherwise by its id.
        names = partition.community_columns["community"]
        if "label" in partition.community_columns:
            known = partition.community_columns["label"]
            names = [label or name for label, name in zip(known, names, strict=True)]
        figure = plot_network(partition.network, partition.labels, names, confidence).figure

    image = io.BytesIO()
    figure.savefig(image, format=image_format, dpi=150)
    return image.getvalue()


def _format_report(partition: OutputPartition, communities: pd.DataFrame) -> str:
    """Return the headline, a row for each of the largest communities, and lines on the rest."""
    is_tiny, tiny_note = tiny_components(partition.network, partition.labels)
    counted = communities[~is_tiny]
    largest = counted[:MAX_PRINTED_ROWS]
    rest = counted[MAX_PRINTED_ROWS:]

    lines = [partition.headline]
    if len(largest):
        lines.append("")
        lines += _format_table(largest)
    if len(rest):
        nodes = count_phrase(rest["size"].sum(), "node")
        lines.append(f"and {len(rest):,} more, with {nodes} in all; --csv lists every node")
    lines.append(tiny_note)
    return "\n".join(lines).rstrip()


def _format_table(communities: pd.DataFrame) -> list[str]:
    """Return the lines of a table of communities, each with its best-connected members."""
    cells = communities.drop(columns=["conductance", "top_nodes"]).map(
        lambda cell: shorten(cell, _MAX_CELL_CHARS) if isinstance(cell, str) else cell
    )
    text = cells.to_string(index=False, na_rep="-", float_format="{:.2f}".format)
    members = [name_members(nodes, _MAX_MEMBERS_CHARS) for nodes in communities["top_nodes"]]
    # This column is added by hand, because pandas would align it to the right.
    last_column = ["best connected", *members]
    return [f"{row}  {cell}" for row, cell in zip(text.split("\n"), last_column, strict=True)]
