"""A result as text and as HTML: a heading of two lines, over a table with a row for each time."""

import html

import numpy as np
import pandas as pd

from .._analysis.community_names import tiny_components
from .._network.network import Network
from .._partitions.labels import count_labels
from .._runtime.arrays import Ints
from .._runtime.words import count_phrase
from .._scan.record import Scan

_COLUMNS = ["time", "communities", "largest", "forward_quality", "backward_quality", "nvi_next"]
_FLOAT_FORMATS = {
    "time": ".6g",
    "forward_quality": ".4g",
    "backward_quality": ".4g",
    "nvi_next": ".4f",
}

TABLE_COUNTS_ALL = "The partition and the table do count them."


def describe_partition(network: Network, labels: Ints) -> tuple[str, str]:
    """Return how many communities and nodes there are, and a note on those not counted, or ""."""
    is_tiny, note = tiny_components(network, labels)
    is_counted = ~is_tiny
    communities = count_phrase(is_counted.sum(), "community")
    nodes = count_phrase(is_counted[labels].sum(), "node")
    return f"{communities} among {nodes}", note


def format_text(scan: Scan, summary: pd.DataFrame) -> str:
    """Return the text of a result, given the table from its ``summary()``."""
    table = _display_table(scan, summary).to_string(index=False)
    rows = [row.rstrip() for row in table.splitlines()]
    return "\n".join([_describe_scan(scan), _describe_best_time(scan), "", *rows])


def format_html(scan: Scan, summary: pd.DataFrame) -> str:
    """Return the same as HTML, for a notebook."""
    title = html.escape(_describe_scan(scan))
    subtitle = html.escape(_describe_best_time(scan))
    table = _display_table(scan, summary).to_html(index=False, border=0)
    return f"<div><p><strong>{title}</strong><br>{subtitle}</p>{table}</div>"


def _describe_scan(scan: Scan) -> str:
    """Return a line that says what was scanned, and how."""
    network = scan.network
    name = "Delta Flow Stability" if network.has_errors else "Flow Stability"
    nodes = count_phrase(len(network.nodes), "node")
    edges = count_phrase(network.adjacency.nnz, "edge")

    settings = [f"method {scan.method}"]
    if network.has_errors and scan.options.landing == "learned":
        settings.append("learned landing")
    settings.append(f"seed {scan.seed}")
    return f"{name} of {nodes} and {edges} ({', '.join(settings)})"


def _describe_best_time(scan: Scan) -> str:
    """Return a line with the chosen time and its number of communities."""
    labels = scan.labels[scan.best].astype(np.int64)
    start = f"Best time {scan.times[scan.best]:.6g}"
    count, note = describe_partition(scan.network, labels)
    if note:
        return f"{start}: {count}. {note} {TABLE_COUNTS_ALL}"
    return f"{start}: {count_phrase(count_labels(labels), 'community')}"


def _display_table(scan: Scan, summary: pd.DataFrame) -> pd.DataFrame:
    """Return the main columns of the summary, formatted, and one that marks the special times."""
    table = summary.reset_index()[_COLUMNS].copy()
    for column, spec in _FLOAT_FORMATS.items():
        table[column] = ["" if pd.isna(value) else format(value, spec) for value in table[column]]
    table[""] = [_time_marks(scan, index) for index in range(len(table))]
    return table


def _time_marks(scan: Scan, index: int) -> str:
    """Return "best", "scale", both or neither, for the time at this index."""
    marks = []
    if index == scan.best:
        marks.append("best")
    if index in scan.scales:
        marks.append("scale")
    return ", ".join(marks)
