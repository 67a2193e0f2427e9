"""What the subcommands put out: files, whose paths are checked before the work, and a report."""

import io
import os
import sys
from argparse import Namespace
from collections.abc import Mapping, Sequence
from importlib import import_module
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from .._analysis.community_names import best_connected_members, shorten, tiny_components
from .._analysis.roles import roles
from .._communities.resampling import node_confidence
from .._network.network import Network
from .._partitions.labels import count_labels
from .._result.result import FlowStabilityResult
from .._runtime.arrays import Floats, Ints, sum_by
from .._runtime.words import count_phrase
from .._saving.atomic_write import check_writable, write_file
from .csv_text import format_csv

_IMAGE_SUFFIXES = (".png", ".pdf", ".svg", ".eps", ".jpg", ".jpeg", ".tif", ".tiff", ".webp")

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


class OutputPartition(NamedTuple):
    """One partition, with all that is to be printed and written about it."""

    network: Network
    labels: Ints  # shape (n_nodes,)
    seed: int
    headline: str
    # Each community's id under "community", and perhaps its known label under "label".
    community_columns: Mapping[str, Sequence[Any]]
    level_columns: Mapping[str, Any]  # further columns of the CSV, with a value for each node
    result: FlowStabilityResult | None = None  # the scan that it comes from, if any


def check_outputs(
    args: Namespace, input_paths: Sequence[str | None], checkpoint: str | None = None
) -> OutputOptions:
    """Return the outputs that were asked for, after checking that each can be written.

    Raises a ValueError for a path that cannot be, or that would overwrite an input or another
    output.
    """
    files_in_use = [("the input", path) for path in input_paths if path is not None]
    path_by_flag = {
        "--checkpoint": checkpoint,
        "-o": args.output,
        "--csv": args.csv,
        "--plot": args.plot,
    }
    for flag, path in path_by_flag.items():
        if path is not None:
            _check_output_path(flag, path, files_in_use)
            files_in_use.append((f"the file of {flag}", path))

    if args.plot is not None:
        if not args.plot.lower().endswith(_IMAGE_SUFFIXES):
            suffixes = ", ".join(_IMAGE_SUFFIXES)
            raise ValueError(f"--plot {args.plot}: the name must end in one of {suffixes}")
        import_module(".._plots", __package__)  # its ImportError says how to get matplotlib
    return OutputOptions(args.output, args.csv, args.plot, args.raw_names, args.confidence)


def output_scan(
    options: OutputOptions, result: FlowStabilityResult, time: float | None = None
) -> None:
    """Write and print a scan, with its communities at one time, by default the best."""
    if time is None:
        time = result.best_time
    network = result._scan.network
    labels = result._labels(time).astype(np.int64)
    partition = OutputPartition(
        network,
        labels,
        result.seed,
        headline=f"{result!r}\n\nAt time {time:.6g}: {describe_partition(network, labels)}",
        community_columns={"community": range(count_labels(labels))},
        level_columns={},
        result=result,
    )
    output_partition(options, partition)


def output_partition(options: OutputOptions, partition: OutputPartition) -> None:
    """Write the files and then print the report, so that a closed pipe costs none of the files."""
    network = partition.network
    labels = partition.labels
    if partition.result is not None and options.result_path is not None:
        partition.result.save(options.result_path)

    communities = pd.DataFrame(partition.community_columns).join(roles(network.adjacency, labels))
    confidence = None
    if options.with_confidence:
        confidence = node_confidence(network, labels, partition.seed)
        communities["confidence"] = sum_by(labels, confidence) / communities["size"]

    if options.csv_path is not None:
        columns = _node_columns(partition, communities, confidence)
        write_file(options.csv_path, format_csv(columns, options.raw_names))
    if options.plot_path is not None:
        image_format = options.plot_path.rpartition(".")[2].lower()
        write_file(options.plot_path, _render_figure(partition, confidence, image_format))

    paths = (options.result_path, options.csv_path, options.plot_path)
    written = [path for path in paths if path is not None]
    if written:
        print(f"Wrote {', '.join(written)}", file=sys.stderr)
    print(_format_report(partition, communities), flush=True)


def describe_partition(network: Network, labels: Ints) -> str:
    """Say how many communities and nodes there are, without isolated nodes and tiny components."""
    is_tiny, _ = tiny_components(network, labels)
    is_counted = ~is_tiny
    communities = count_phrase(is_counted.sum(), "community")
    nodes = count_phrase(is_counted[labels].sum(), "node")
    return f"{communities} among {nodes}"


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


def _node_columns(
    partition: OutputPartition, communities: pd.DataFrame, confidence: Floats | None
) -> dict[str, Any]:
    """Return the columns of the CSV, which has a row for each node."""
    by_node = communities.iloc[partition.labels]
    columns = {
        "node": partition.network.nodes,
        "community": by_node["community"],
        "role": by_node["role"],
    }
    if confidence is not None:
        columns["confidence"] = [f"{value:.3f}" for value in confidence.tolist()]
    if "label" in by_node:
        columns["label"] = by_node["label"]
    columns.update(partition.level_columns)
    return columns


def _render_figure(
    partition: OutputPartition, confidence: Floats | None, image_format: str
) -> bytes:
    """Return an image file of the scan if there is one, and otherwise of the network."""
    # matplotlib is optional, so it is imported only now. Its Agg backend needs no display.
    import_module("matplotlib").use("agg")
    from .._plots.network_plot import plot_network

    figure: Any
    if partition.result is not None:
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
        lines += _format_table(partition, largest)
    if len(rest):
        nodes = count_phrase(rest["size"].sum(), "node")
        lines.append(f"and {len(rest):,} more, with {nodes} in all; --csv lists every node")
    lines.append(tiny_note)
    return "\n".join(lines).rstrip()


def _format_table(partition: OutputPartition, communities: pd.DataFrame) -> list[str]:
    """Return the lines of a table of communities, each with its best-connected members."""
    cells = communities.map(
        lambda cell: shorten(cell, _MAX_CELL_CHARS) if isinstance(cell, str) else cell
    )
    text = cells.to_string(index=False, na_rep="-", float_format="{:.2f}".format)
    members = best_connected_members(
        partition.network, partition.labels, communities.index.to_numpy(), _MAX_MEMBERS_CHARS
    )
    # This column is added by hand, because pandas would align it to the right.
    last_column = ["best connected", *members]
    return [f"{row}  {cell}" for row, cell in zip(text.split("\n"), last_column, strict=True)]
