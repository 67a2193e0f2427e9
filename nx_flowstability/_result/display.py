"""A result as text and as HTML."""

import html

import pandas as pd

from .._runtime.words import count_phrase
from .._scan.record import Scan

_FORMATS = {"time": ".6g", "forward_quality": ".4g", "backward_quality": ".4g", "nvi_next": ".4f"}


def as_text(scan: Scan, summary: pd.DataFrame) -> str:
    """The headline over the table of times."""
    table = _table(scan, summary).to_string(index=False)
    return "\n".join([*_headline(scan), "", *map(str.rstrip, table.splitlines())])


def as_html(scan: Scan, summary: pd.DataFrame) -> str:
    """The same, for a notebook."""
    first, second = map(html.escape, _headline(scan))
    table = _table(scan, summary).to_html(index=False, border=0)
    return f"<div><p><strong>{first}</strong><br>{second}</p>{table}</div>"


def _headline(scan: Scan) -> tuple[str, str]:
    network = scan.network
    communities = count_phrase(scan.labels[scan.best].max(initial=-1) + 1, "community")
    landing = ", learned landing" * (network.has_errors and scan.options.landing == "learned")
    return (
        f"{'Delta Flow' if network.has_errors else 'Flow'} Stability of "
        f"{count_phrase(len(network.nodes), 'node')} and {count_phrase(network.adjacency.nnz, 'edge')} "
        f"(method {scan.method}{landing}, seed {scan.seed})",
        f"Best time {scan.times[scan.best]:.6g}: {communities}",
    )


def _table(scan: Scan, summary: pd.DataFrame) -> pd.DataFrame:
    table = summary.reset_index()[["time", "communities", "largest", *list(_FORMATS)[1:]]].copy()
    for column, form in _FORMATS.items():
        table[column] = ["" if pd.isna(value) else format(value, form) for value in table[column]]
    table[""] = [
        ", ".join(["best"] * (i == scan.best) + ["scale"] * (i in scan.scales))
        for i in range(len(table))
    ]
    return table
