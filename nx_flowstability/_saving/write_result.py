"""From a scan to its file."""

import json
import os
from collections.abc import Iterator
from dataclasses import asdict
from typing import Any

import numpy as np

from .._runtime.arrays import Floats
from .._scan.record import Scan
from .atomic_write import write_file
from .format_versions import RESULT_FORMAT, lowest_version_for, options_in_version
from .node_encoding import MAX_EXACT_INTEGER, encode_integer, encode_node


def write_scan(scan: Scan, path: str | os.PathLike[str]) -> None:
    """Write ``scan`` as one JSON object, with a field on each line."""
    lines = (_encode_field(name, value) for name, value in _scan_fields(scan))
    write_file(path, b"{%b}\n" % b",\n".join(lines))


def _encode_field(name: str, value: Any) -> bytes:
    """``"name":value``, as compact JSON."""
    text = json.dumps(value, separators=(",", ":"), allow_nan=False)
    return f'"{name}":{text}'.encode()


def _scan_fields(scan: Scan) -> Iterator[tuple[str, Any]]:
    """Each field's name and JSON value. The short ones come first, for ``head`` to show.

    They are made one at a time, because millions of numbers take much memory as lists.
    """
    version = lowest_version_for(scan)
    saved_names = options_in_version(version)
    options = {name: value for name, value in asdict(scan.options).items() if name in saved_names}
    yield "format", RESULT_FORMAT
    yield "format_version", version
    yield "library_version", scan.version
    yield "options", options
    yield "seed", encode_integer(scan.seed)
    yield "method", scan.method
    if scan.is_temporal is not None:
        yield "temporal", scan.is_temporal
    if scan.is_imputed is not None:
        yield "imputed", scan.is_imputed
    yield "times", scan.times
    yield "best", int(scan.best)
    yield "scales", [int(scale) for scale in scan.scales]
    yield "quality", scan.quality.tolist()

    network = scan.network
    yield "nodes", [encode_node(node) for node in network.nodes]
    yield "error", _encode_weights(network.error)
    yield "in_error", None if network.in_error is None else _encode_weights(network.in_error)
    yield "out_degrees", np.diff(network.adjacency.indptr).tolist()
    yield "targets", network.adjacency.indices.tolist()
    yield "weights", _encode_weights(network.adjacency.data)

    yield "communities", scan.labels.tolist()
    yield "forward", scan.forward.tolist()
    yield "backward", scan.backward.tolist()


def _encode_weights(values: Floats) -> list[Any]:
    """Weights or errors as a list. If all are whole, they become integers, which are shorter."""
    if values.max(initial=0) <= MAX_EXACT_INTEGER and np.array_equal(values, np.rint(values)):
        return values.astype(np.int64).tolist()
    return values.tolist()
