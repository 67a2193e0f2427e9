"""Opening a saved result."""

import os

from .._result.result import FlowStabilityResult
from .._saving.read_result import read_scan


def load(path: str | os.PathLike[str]) -> FlowStabilityResult:
    """Open a result written by :meth:`FlowStabilityResult.save` or the command line.

    The file holds only data: nothing in it is run. Files from all earlier releases can be opened.

    Parameters
    ----------
    path : str or path-like
        The file, gzipped or not.

    Returns
    -------
    FlowStabilityResult
        It offers all that the saved result did, including the roles and the community graph.

    Raises
    ------
    ValueError
        If the file is not a saved result, is damaged, or has a newer format than this release
        reads. The message names the file.
    OSError
        If the file cannot be opened.

    Examples
    --------
    >>> import pathlib, tempfile
    >>> import networkx as nx
    >>> G = nx.DiGraph(["ab", "bc", "ca", "cx", "xy", "yz", "zx"])
    >>> with tempfile.TemporaryDirectory() as folder:
    ...     path = pathlib.Path(folder, "result.json.gz")
    ...     nx.community.flow_stability(G, seed=0).save(path)
    ...     result = load(path)
    >>> result.best
    {'a': 0, 'b': 0, 'c': 0, 'x': 1, 'y': 1, 'z': 1}
    """
    return FlowStabilityResult(read_scan(path))
