"""The SHA-256 digests by which a checkpoint recognises its network."""

import hashlib
import json
from collections.abc import Hashable
from numbers import Number
from typing import Any

import numpy as np

from .._network.network import Network


def network_digests(network: Network) -> dict[str, str]:
    """A digest of the nodes and edges under "graph", and one of the errors under "errors"."""
    A = network.adjacency
    node_ids = json.dumps([_stable_id(node) for node in network.nodes], separators=(",", ":"))
    node_bytes = np.frombuffer(node_ids.encode(), np.uint8)
    errors = [network.error]
    if network.in_error is not None:
        errors.append(network.in_error)
    return {
        "graph": _digest(node_bytes, A.indptr.astype("<i8"), A.indices.astype("<i8"), A.data),
        "errors": _digest(*errors),
    }


def _stable_id(node: Hashable) -> Any:
    """What identifies a node in any process. A repr may hold an address, or a set's order."""
    if isinstance(node, tuple):
        return [_stable_id(part) for part in node]
    if isinstance(node, Number):
        is_nan = node != node
        return None if is_nan else hash(node)  # NaN hashes by its address
    return node if isinstance(node, str) else None


def _digest(*arrays: np.ndarray) -> str:
    return hashlib.sha256(b"".join(array.tobytes() for array in arrays)).hexdigest()
