"""The CSV of each node's community and role."""

import re
from collections.abc import Hashable, Sequence

import pandas as pd

from .._runtime.arrays import Floats, Ints

_FORMULA = re.compile(r"\s*[=+\-@]")
_PLAIN_NUMBER = re.compile(r"[-+]?(\d+(\.\d*)?|\.\d+)([eE][-+]?\d+)?", re.ASCII)
# Beyond what the csv module quotes: some spreadsheets split at semicolons and tabs, which would
# start a cell in the middle of a name.
_NEEDS_QUOTES = re.compile(r'[,;"\t\r\n]')


def membership_csv(
    nodes: Sequence[Hashable],
    labels: Ints,
    roles: pd.DataFrame,
    confidence: Floats | None,
    raw_names: bool,
) -> bytes:
    """A row for each node, in the order of the input."""
    columns = {
        "node": [_cell(str(node), raw_names) for node in nodes],
        "community": list(map(str, labels.tolist())),
        "role": roles["role"].to_numpy()[labels].tolist(),
    }
    if confidence is not None:
        columns["confidence"] = [f"{value:.3f}" for value in confidence.tolist()]
    rows = [tuple(columns), *zip(*columns.values(), strict=True)]
    return "".join(",".join(row) + "\n" for row in rows).encode(errors="backslashreplace")


def _cell(name: str, raw: bool) -> str:
    if not raw and _FORMULA.match(name) and not _PLAIN_NUMBER.fullmatch(name):
        name = f"'{name}"
    return '"' + name.replace('"', '""') + '"' if _NEEDS_QUOTES.search(name) else name
