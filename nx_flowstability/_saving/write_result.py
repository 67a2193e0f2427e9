"""From a scan to its file."""

import json
import os
from collections.abc import Iterator
from dataclasses import asdict
from typing import Any

import numpy as np

from .._runtime.arrays import Floats
from .._scan.record import Scan
from . import FORMAT
from .atomic_write import write_file
from .nodes import encode_integer, encode_node


def write_scan(scan: Scan, path: str | os.PathLike[str]) -> None:
    """Write a field on each line, the short ones first, so that ``head`` says what it is."""
    lines = (
        f'"{name}":{json.dumps(value, separators=(",", ":"), allow_nan=False)}'.encode()
        for name, value in _fields(scan)
    )
    write_file(path, b"{%b}\n" % b",\n".join(lines))


def _fields(scan: Scan) -> Iterator[tuple[str, Any]]:
    """One at a time, because millions of numbers are large as lists."""
    network, options = scan.network, asdict(scan.options)
    # The lowest version that can hold it, so that earlier releases open all that they can.
    version = 3 if options["landing"] != "strength" else 2 if scan.method == "sampled" else 1
    if version < 3:
        del options["landing"]
    yield "format", FORMAT
    yield "format_version", version
    yield "library_version", scan.version
    yield "options", options
    yield "seed", encode_integer(scan.seed)
    yield "method", scan.method
    yield "times", scan.times
    yield "best", int(scan.best)
    yield "scales", [int(scale) for scale in scan.scales]
    yield "quality", scan.quality.tolist()
    yield "nodes", [encode_node(node) for node in network.nodes]
    yield "error", _amounts(network.error)
    yield "in_error", None if network.in_error is None else _amounts(network.in_error)
    yield "out_degrees", np.diff(network.adjacency.indptr).tolist()
    yield "targets", network.adjacency.indices.tolist()
    yield "weights", _amounts(network.adjacency.data)
    yield "communities", scan.labels.tolist()
    yield "forward", scan.forward.tolist()
    yield "backward", scan.backward.tolist()


def _amounts(values: Floats) -> list[Any]:
    """Counts, which most weights are, are shorter and quicker as integers."""
    are_counts = values.max(initial=0) <= 2**53 and np.array_equal(values, np.rint(values))
    return (values.astype(np.int64) if are_counts else values).tolist()
