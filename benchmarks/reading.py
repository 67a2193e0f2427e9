"""Time ``read_graph`` against a bare ``pandas.read_csv``: python benchmarks/reading.py [ROWS]"""

import sys
import tempfile
import time
from collections.abc import Callable, Iterator
from pathlib import Path

import numpy as np
import pandas as pd

from nx_flowstability._files.reading.read import read_graph

NODES = 12_000
REPEATS = 3


def measure(rows: int) -> list[dict]:
    """The best of three runs on random edge lists, which have almost no repeats to merge."""
    results = []
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "edges.csv")
        for case, columns in _cases(rows):
            with path.open("w") as file:
                file.write(",".join(["source", "target", "weight"][: len(columns)]) + "\n")
                file.write("\n".join(map(",".join, zip(*columns, strict=True))))
            ours, bare = _seconds(read_graph, path), _seconds(pd.read_csv, path)
            results.append(
                {"case": case, "ours_seconds": ours, "pandas_seconds": bare, "ratio": ours / bare}
            )
    return results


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


def _spelled(pattern: str, values: range | np.ndarray) -> np.ndarray:
    return np.array([pattern.format(value) for value in values], dtype=object)


def _seconds(read: Callable[[Path], object], path: Path) -> float:
    times = []
    for _ in range(REPEATS):
        start = time.perf_counter()
        read(path)
        times.append(time.perf_counter() - start)
    return min(times)


if __name__ == "__main__":
    table = pd.DataFrame(measure(int(sys.argv[1]) if len(sys.argv) > 1 else 7_000_000))
    print(table.round(2).to_string(index=False))
