"""About how much memory a scan of one network takes, by each method."""

from collections.abc import Sequence

from .._covariance.absorption import CLASSES_EACH
from .._covariance.exact import MAX_CACHE_BYTES
from .._covariance.sampled import walkers_per_node
from .._walks.walk import Walk
from .plan import SPARSE_METHODS, Footprint

# The exact method, in N × N arrays of float64.
_KEPT_ARRAYS = 4  # two transition matrices for each walk
_TASK_ARRAYS = 4  # T, its factor, S, and the kernel's sums or groups

# The others, in bytes.
_LABEL = 80  # a node at one time: each walk's p(t), solutions, offers and tables, and the combined
_LINK = 40  # of a prepared walk: the transpose and the exits, or the chain of the limit
_ENTRY = 100  # of a factor: by rows, by columns, its column sums, and a coarser copy
_NODE_ENTRIES = 8  # what a node's blocks and bookkeeping weigh, in entries


def footprint(method: str, walks: Sequence[Walk], nodes: int, times: int) -> Footprint:
    """For ``walks`` in a network of so many ``nodes``, at so many ``times``."""
    n, links = max(walk.n for walk in walks), max(walk.links.nnz for walk in walks)
    labels = _LABEL * nodes * times
    if method == "exact":
        array = 8 * n**2
        kept = _KEPT_ARRAYS * array + 2 * min(MAX_CACHE_BYTES, times * array)
        return Footprint(labels + kept, _TASK_ARRAYS * array, SPARSE_METHODS)
    more = {"sampled": walkers_per_node(n), "linear": CLASSES_EACH / 2}.get(method, 0)
    entries = links + n * (min(more, n) + _NODE_ENTRIES)
    return Footprint(
        labels + len(walks) * _LINK * links, _ENTRY * entries, "Give it fewer times or more memory"
    )
