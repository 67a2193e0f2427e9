"""From a file to the scan that it holds.

Anyone may have written the file, and compiled code indexes by its labels and edge targets without
bounds checks. So every field is checked here, for its type, its shape and its range.
"""

import codecs
import json
import os
from typing import Any

import numpy as np
from scipy import sparse

from .._execution.checkpoint import CHECKPOINT_FORMAT
from .._network.network import Network
from .._partitions.intersection import ABSENT
from .._reading.compression import GZIP_SIGNATURE, gzip_decompress
from .._runtime.arrays import Floats, Ints, Labels
from .._scan.options import Options
from .._scan.record import Scan
from .format_versions import (
    LATEST_FORMAT_VERSION,
    RESULT_FORMAT,
    methods_in_version,
    options_in_version,
)
from .node_encoding import decode_integer, decode_node

_NOT_A_RESULT = "this is not a result saved by nx-flowstability"
_HEAD_BYTES = 4096  # read first, so that a large file of another kind is not read whole
_MAX_QUOTED_CHARACTERS = 200  # of a message that may quote a huge value from the file


def read_scan(path: str | os.PathLike[str]) -> Scan:
    """Read a file of any format version so far. A ValueError names the file and the cause."""
    try:
        fields = _SavedFields(_parse_json(_read_json_text(path)))
        version = _take_version(fields)
        return _take_scan(fields, version)
    except ValueError as error:
        raise ValueError(f"{os.fspath(path)}: {error}") from None


# From the file to a JSON object


def _read_json_text(path: str | os.PathLike[str]) -> bytes:
    """The file's content, decompressed if it is gzipped."""
    with open(os.fspath(path), "rb") as file:
        head = file.read(_HEAD_BYTES)
        if not head:
            raise ValueError("the file is empty")
        if head.startswith(GZIP_SIGNATURE):
            return gzip_decompress(head + file.read())
        if not head.removeprefix(codecs.BOM_UTF8).lstrip().startswith(b"{"):
            raise ValueError(_NOT_A_RESULT)
        if head.startswith(f'{{"format":"{CHECKPOINT_FORMAT}"'.encode()):
            raise ValueError("this is a checkpoint, not a result; run the scan with it to get one")
        return head + file.read()


def _parse_json(content: bytes) -> dict[str, Any]:
    """The JSON object in ``content``, which must say that it is a saved result."""
    if RESULT_FORMAT.encode() not in content:
        raise ValueError(_NOT_A_RESULT)
    try:
        document = json.loads(content.decode("utf-8-sig"))
    except RecursionError:
        raise ValueError("the JSON is nested too deeply to be a saved result") from None
    except ValueError as error:
        raise ValueError(f"the saved result is damaged or cut short ({error})") from None
    if not isinstance(document, dict) or document.get("format") != RESULT_FORMAT:
        raise ValueError(_NOT_A_RESULT)
    return document


# From the JSON object to values of the right type and shape


class _SavedFields(dict[str, Any]):
    """A file's fields. Taking one checks it, and removes it so that its memory is freed.

    A ``shape`` has one or two dimensions, or is None for a flat list of any length.
    """

    def take(self, name: str, *types: type) -> Any:
        """The field's value, which must have exactly one of the ``types``."""
        _require(name in self, name, "is missing")
        value = self.pop(name)
        _require(type(value) in types, name, "is of the wrong type")
        return value

    def take_integers(self, name: str, shape: tuple[int, ...] | None, low: int, stop: int) -> Ints:
        """An array of integers in ``range(low, stop)``."""
        values = self._take_array(name, shape, {int}, np.int64)
        is_in_range = (low <= values) & (values < stop)
        _require(is_in_range.all(), name, "has a number out of range")
        return values

    def take_floats(self, name: str, shape: tuple[int, ...] | None) -> Floats:
        """An array of finite numbers."""
        values = self._take_array(name, shape, {int, float}, np.float64)
        _require(np.isfinite(values).all(), name, "has a number that is not finite")
        return values

    def _take_array(
        self, name: str, shape: tuple[int, ...] | None, types: set[type], dtype: Any
    ) -> Any:
        """An array of ``dtype``, from a list whose entries all have one of the ``types``."""
        values = self.take(name, list)
        if shape is None:
            shape = (len(values),)
        _require(len(values) == shape[0], name, f"has {len(values):,} entries, not {shape[0]:,}")
        rows = values if len(shape) == 2 else [values]
        for row in rows:
            is_full_row = type(row) is list and len(row) == shape[-1]
            _require(is_full_row, name, f"has a row that is not a list of {shape[-1]:,}")
            # NumPy would quietly convert text, truth values and fractions.
            _require(set(map(type, row)) <= types, name, "has an entry of the wrong type")
        try:
            return np.array(values, dtype=dtype)
        except OverflowError:
            raise _field_error(name, "has a number out of range") from None


def _require(condition: Any, name: str, fault: str) -> None:
    """Refuse the file, for this ``fault`` of the field ``name``, unless ``condition`` holds."""
    if not condition:
        raise _field_error(name, fault)


def _field_error(name: str, fault: str) -> ValueError:
    """The error for a field that is not as the format says."""
    return ValueError(f'the saved result is damaged: "{name}" {fault}')


# From those values to a scan


def _take_version(fields: _SavedFields) -> int:
    """The file's format version, which must be one that this release reads."""
    version = fields.take("format_version", int)
    if version > LATEST_FORMAT_VERSION:
        raise ValueError(
            f"its format, version {version}, is newer than this release of nx-flowstability, "
            f"which reads up to version {LATEST_FORMAT_VERSION}; upgrade to open it"
        )
    _require(version >= 1, "format_version", "is not a version")
    return version


def _take_scan(fields: _SavedFields, version: int) -> Scan:
    """Check every field of this ``version`` of the format, and put the scan together."""
    method = fields.take("method", str)
    methods = methods_in_version(version)
    _require(method in methods, "method", f"is not one of {', '.join(methods)}")

    times = fields.take_floats("times", None)
    is_ascending = times.size > 0 and times[0] > 0 and (times[1:] > times[:-1]).all()
    _require(is_ascending, "times", "must be positive and ascending")
    best = fields.take("best", int)
    _require(0 <= best < times.size, "best", "is not the position of a time")
    scales = fields.take_integers("scales", None, 0, times.size).tolist()
    _require(len(set(scales)) == len(scales), "scales", "has a time twice")

    network = _take_network(fields)
    shape = (times.size, len(network.nodes))
    return Scan(
        network=network,
        options=_take_options(fields, version),
        seed=_take_seed(fields),
        version=fields.take("library_version", str),
        method=method,
        times=tuple(times.tolist()),
        forward=_take_partitions(fields, "forward", shape, min_label=ABSENT),
        backward=_take_partitions(fields, "backward", shape, min_label=ABSENT),
        labels=_take_partitions(fields, "communities", shape, min_label=0),
        quality=fields.take_floats("quality", (times.size, 2)),
        best=best,
        scales=tuple(scales),
        is_temporal=fields.take("temporal", bool) if "temporal" in fields else None,
        is_imputed=fields.take("imputed", bool) if "imputed" in fields else None,
    )


def _take_options(fields: _SavedFields, version: int) -> Options:
    """The scan's options. Those that are newer than the file get their defaults."""
    saved = fields.take("options", dict)
    names = options_in_version(version)
    _require(set(saved) == set(names), "options", f"must have {', '.join(names)}")
    is_flat = not any(isinstance(value, list | dict) for value in saved.values())
    _require(is_flat, "options", "has an entry of the wrong type")
    try:
        return Options(**saved)
    except ValueError as error:
        cause = str(error)[:_MAX_QUOTED_CHARACTERS]
        raise _field_error("options", f"is not valid: {cause}") from None


def _take_seed(fields: _SavedFields) -> int:
    """The seed, which is encoded as an integer node is."""
    try:
        return decode_integer(fields.take("seed", int, dict))
    except TypeError:
        raise _field_error("seed", "is not an integer") from None


def _take_network(fields: _SavedFields) -> Network:
    """The nodes, the edges and the errors."""
    try:
        nodes = tuple(map(decode_node, fields.take("nodes", list)))
    except TypeError:
        raise _field_error("nodes", "has an entry that is not a node") from None
    n = len(nodes)
    _require(len(set(nodes)) == n, "nodes", "has a node twice")

    # The field "in_error" may be null, but must not be missing.
    is_in_error_null = "in_error" in fields and fields["in_error"] is None
    in_error = None if is_in_error_null else _take_errors(fields, "in_error", n)
    adjacency = _take_adjacency(fields, n)
    error = _take_errors(fields, "error", n)
    return Network(nodes, adjacency, error, in_error)


def _take_errors(fields: _SavedFields, name: str, n: int) -> Floats:
    """The weight that each node has lost, of shape (n,)."""
    errors = fields.take_floats(name, (n,))
    _require((errors >= 0).all(), name, "has a negative number")
    return errors


def _take_adjacency(fields: _SavedFields, n: int) -> sparse.csr_array:
    """The adjacency matrix, of shape (n, n). The file has it in CSR form."""
    out_degrees = fields.take_integers("out_degrees", (n,), 0, n + 1)
    indptr = np.r_[0, np.cumsum(out_degrees)]
    n_edges = int(indptr[-1])
    targets = fields.take_integers("targets", (n_edges,), 0, n)
    weights = fields.take_floats("weights", (n_edges,))
    _require((weights > 0).all(), "weights", "has a number that is not positive")

    index_type = np.int32 if n_edges < 2**31 else np.int64
    arrays = (weights, targets.astype(index_type), indptr.astype(index_type))
    adjacency = sparse.csr_array(arrays, shape=(n, n))
    _require(adjacency.has_canonical_format, "targets", "must ascend for each node")
    return adjacency


def _take_partitions(
    fields: _SavedFields, name: str, shape: tuple[int, int], min_label: int
) -> Labels:
    """A partition for each time, as an array of ``shape``, which is (times, nodes)."""
    _, n_nodes = shape
    partitions = fields.take_integers(name, shape, min_label, n_nodes)
    for labels in partitions:
        sizes = np.bincount(labels[labels != ABSENT])
        _require((sizes[1:] <= sizes[:-1]).all(), name, "must be numbered from 0 by falling size")
    return partitions.astype(np.int32)
