"""What a user should hear before a scan starts."""

from collections.abc import Sequence

import numpy as np

from .._covariance.exact import REMEMBERED_BYTES
from .._network.network import Network
from .._runtime.memory import available_bytes, require_memory
from .._runtime.warn import warn
from .._walks.walk import Walk
from .options import Options

# Counted in N × N arrays of float64.
_KEPT_ARRAYS = 4  # the exact method keeps two transition matrices for each walk
_TASK_ARRAYS = 4  # T, its factor, S, and the kernel's sums or groups
_DEFAULT_TIMES = 21  # covariances that each walk may remember, up to a limit
_LEIDENALG_ARRAYS = 24  # each edge is several Python objects, and then two C++ copies


def stranded_share(network: Network, walks: Sequence[Walk]) -> tuple[int, int]:
    """How many nodes with edges are in neither walk, and how many nodes have edges."""
    has_edges = network.has_edges
    stranded = has_edges.copy()
    for walk in walks:
        stranded[walk.nodes] = False
    return int(np.count_nonzero(stranded)), int(np.count_nonzero(has_edges))


def warn_of_pruning(network: Network, walks: Sequence[Walk], options: Options) -> None:
    """Warn if over a quarter of the nodes that have edges will be alone for being pruned."""
    stranded, total = stranded_share(network, walks)
    if 4 * stranded > total:
        remedies = ['dangling="stay"'] * (options.dangling == "prune")
        remedies += ['initial="uniform"'] * (options.initial == "stationary")
        warn(
            f"Pruning left {stranded:,} of the {total:,} nodes that have edges in neither walk, "
            f"so each is a community of its own. Use {' with '.join(remedies)} to keep them."
        )


def affordable_workers(nodes: int, method: str, optimizer: str, wanted: int) -> int:
    """How many tasks fit in memory at once. Refuses a dense job of which not even one does."""
    array = 8 * nodes**2
    kept, task = (_KEPT_ARRAYS * array, _TASK_ARRAYS * array) if method == "exact" else (0, 0)
    if method == "exact":
        kept += 2 * int(min(REMEMBERED_BYTES, _DEFAULT_TIMES * array))
    job, way_out = f'method="{method}" on {nodes:,} nodes', 'Use method="linear"'
    if optimizer == "leidenalg":
        task += _LEIDENALG_ARRAYS * array
        job, way_out = f'{job} with optimizer="leidenalg"', f'{way_out} with optimizer="auto"'
    if task == 0:
        return wanted
    require_memory(kept + task, job, f"{way_out}, which holds no N × N array.")
    return int(max(1, min(wanted, (available_bytes() - kept) / task)))
