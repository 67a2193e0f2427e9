"""``read_graph`` against a bare ``pandas.read_csv``."""

import tempfile
from collections.abc import Iterator
from functools import partial
from pathlib import Path

import numpy as np
import pandas as pd

from nx_flowstability import read_graph

from . import report
from .timing import timed

NODES = 12_000


def against_pandas(quick: bool) -> str:
    """The best of three runs on random edge lists, which have almost no repeats to merge."""
    rows, table = 200_000 if quick else 7_000_000, []
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "edges.csv")
        for case, columns in _cases(rows):
            with path.open("w") as file:
                file.write(",".join(["source", "target", "weight"][: len(columns)]) + "\n")
                file.write("\n".join(map(",".join, zip(*columns, strict=True))))
            ours, bare = (timed(partial(f, path), 3).seconds for f in (read_graph, pd.read_csv))
            table.append([case, f"{ours:.2f} s", f"{bare:.2f} s", f"{ours / bare:.1f}×"])
    return report.table([f"{rows:,} rows", "`read_graph`", "pandas", "Ratio"], table)


def _cases(rows: int) -> Iterator[tuple[str, list[np.ndarray]]]:
    rng = np.random.default_rng(0)
    ends = rng.integers(NODES, size=(2, rows))
    weights = {
        "no weights": [],
        "whole weights": [_spelled("{}", range(1, 50))[rng.integers(49, size=rows)]],
        "real weights": [_spelled("{:.6f}", rng.random(10**6))[rng.integers(10**6, size=rows)]],
    }
    for kind, pattern in {"numeric": "{}", "text": "channel_{}"}.items():
        names = _spelled(pattern, range(NODES))
        for label, column in weights.items():
            yield f"{kind} names, {label}", [*names[ends], *column]
    many = rows // 7  # here each node's name and dict take most of the time
    names = _spelled("{}", range(many))[rng.integers(many, size=(2, rows))]
    yield f"numeric names of {many:,} nodes, whole weights", [*names, *weights["whole weights"]]


def _spelled(pattern: str, values: range | np.ndarray) -> np.ndarray:
    return np.array([pattern.format(value) for value in values], dtype=object)
