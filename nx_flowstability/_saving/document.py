"""From the fields of a saved result to a scan.

Compiled code indexes by labels and targets without looking, so every one is checked here.
"""

import numpy as np
from scipy import sparse

from .._network.network import Network
from .._partitions.intersection import ABSENT
from .._runtime.arrays import Floats, Labels
from .._scan.options import Options
from .._scan.record import Scan
from .fields import Fields, damaged, require
from .nodes import decode_integer, decode_node

# Spelled out, so that what the library gains later is not demanded of old files.
_OPTIONS = "method stationary_time initial dangling refine select optimizer tries"


def scan_of(fields: Fields, version: int) -> Scan:
    """Check every field of this ``version`` of the format, and put the scan together."""
    method = fields.take("method", str)
    methods = ["exact", *["sampled"] * (version >= 2), "linear", "first_order"]
    require(method in methods, "method", f"is not one of {', '.join(methods)}")
    times = fields.floats("times", None)
    is_ascending = times.size and times[0] > 0 and (times[1:] > times[:-1]).all()
    require(is_ascending, "times", "must be positive and ascending")
    best = fields.take("best", int)
    require(0 <= best < times.size, "best", "is not the position of a time")
    scales = fields.integers("scales", None, 0, times.size).tolist()
    require(len(set(scales)) == len(scales), "scales", "has a time twice")
    network = _network(fields)
    shape = times.size, len(network.nodes)
    return Scan(
        network=network,
        options=_options(fields, version),
        seed=_seed(fields),
        version=fields.take("library_version", str),
        method=method,
        times=tuple(times.tolist()),
        forward=_partitions(fields, "forward", shape, ABSENT),
        backward=_partitions(fields, "backward", shape, ABSENT),
        labels=_partitions(fields, "communities", shape, 0),
        quality=fields.floats("quality", (times.size, 2)),
        best=best,
        scales=tuple(scales),
    )


def _options(fields: Fields, version: int) -> Options:
    given, names = fields.take("options", dict), _OPTIONS.split()
    names += ["landing"] * (version >= 3)
    require(set(given) == set(names), "options", f"must have {', '.join(names)}")
    is_flat = not any(isinstance(value, list | dict) for value in given.values())
    require(is_flat, "options", "has an entry of the wrong type")
    try:
        return Options(**given)
    except ValueError as error:
        raise damaged("options", f"is not valid: {str(error)[:200]}") from None


def _seed(fields: Fields) -> int:
    try:
        return decode_integer(fields.take("seed", int, dict))
    except TypeError:
        raise damaged("seed", "is not an integer") from None


def _network(fields: Fields) -> Network:
    try:
        nodes = tuple(map(decode_node, fields.take("nodes", list)))
    except TypeError:
        raise damaged("nodes", "has an entry that is not a node") from None
    n = len(nodes)
    require(len(set(nodes)) == n, "nodes", "has a node twice")
    in_error = None if fields.get("in_error", []) is None else _errors(fields, "in_error", n)
    return Network(nodes, _adjacency(fields, n), _errors(fields, "error", n), in_error)


def _errors(fields: Fields, name: str, n: int) -> Floats:
    errors = fields.floats(name, (n,))
    require((errors >= 0).all(), name, "has a negative number")
    return errors


def _adjacency(fields: Fields, n: int) -> sparse.csr_array:
    starts = np.r_[0, np.cumsum(fields.integers("out_degrees", (n,), 0, n + 1))]
    edges = int(starts[-1])
    targets = fields.integers("targets", (edges,), 0, n)
    weights = fields.floats("weights", (edges,))
    require((weights > 0).all(), "weights", "has a number that is not positive")
    index = np.int32 if edges < 2**31 else np.int64
    matrix = sparse.csr_array((weights, targets.astype(index), starts.astype(index)), shape=(n, n))
    require(matrix.has_canonical_format, "targets", "must ascend for each node")
    return matrix


def _partitions(fields: Fields, name: str, shape: tuple[int, int], lowest: int) -> Labels:
    partitions = fields.integers(name, shape, lowest, shape[1])
    for labels in partitions:
        sizes = np.bincount(labels[labels != ABSENT])
        require((sizes[1:] <= sizes[:-1]).all(), name, "must be numbered from 0 by falling size")
    return partitions.astype(np.int32)
