"""``read_graph`` against a bare ``pandas.read_csv``."""

import tempfile
from collections.abc import Iterator
from functools import partial
from pathlib import Path

import numpy as np
import pandas as pd

from nx_flowstability import read_graph

from . import report
from .timing import measure

_N_NODES = 12_000


def against_pandas(quick: bool) -> str:
    """The best of three runs on random edge lists, which have almost no repeats to merge."""
    n_edges = 200_000 if quick else 7_000_000
    rows = []
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "edges.csv")
        for title, columns in _edge_lists(n_edges):
            _write_csv(path, columns)
            ours = measure(partial(read_graph, path), repeats=3).seconds
            pandas = measure(partial(pd.read_csv, path), repeats=3).seconds
            rows.append([title, f"{ours:.2f} s", f"{pandas:.2f} s", f"{ours / pandas:.1f}×"])
    return report.table([f"{n_edges:,} rows", "`read_graph`", "pandas", "Ratio"], rows)


def _edge_lists(n_edges: int) -> Iterator[tuple[str, list[np.ndarray]]]:
    """Each case's title, and its columns of text: sources, targets, and perhaps weights."""
    rng = np.random.default_rng(0)
    ends = rng.integers(_N_NODES, size=(2, n_edges))
    whole_weights = _as_text("{}", range(1, 50))[rng.integers(49, size=n_edges)]
    real_weights = _as_text("{:.6f}", rng.random(10**6))[rng.integers(10**6, size=n_edges)]
    for kind, pattern in [("numeric", "{}"), ("text", "channel_{}")]:
        sources, targets = _as_text(pattern, range(_N_NODES))[ends]
        yield f"{kind} names, no weights", [sources, targets]
        yield f"{kind} names, whole weights", [sources, targets, whole_weights]
        yield f"{kind} names, real weights", [sources, targets, real_weights]

    # With so many nodes, making each node's name and dict takes most of the time.
    n_nodes = n_edges // 7
    sources, targets = _as_text("{}", range(n_nodes))[rng.integers(n_nodes, size=(2, n_edges))]
    yield f"numeric names of {n_nodes:,} nodes, whole weights", [sources, targets, whole_weights]


def _as_text(pattern: str, values: range | np.ndarray) -> np.ndarray:
    """An array of strings, with each value put into the format ``pattern``."""
    return np.array([pattern.format(value) for value in values], dtype=object)


def _write_csv(path: Path, columns: list[np.ndarray]) -> None:
    """Write two or three columns of text, under a header."""
    header = ["source", "target", "weight"][: len(columns)]
    with path.open("w") as file:
        file.write(",".join(header) + "\n")
        file.write("\n".join(",".join(row) for row in zip(*columns, strict=True)))
