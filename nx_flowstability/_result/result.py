"""``FlowStabilityResult``: the public, read-only view of a ``Scan`` record."""

import os
from collections.abc import Hashable, Mapping, Sequence
from functools import partial
from typing import TYPE_CHECKING, Any, NamedTuple

import networkx as nx
import numpy as np
import pandas as pd

from .._analysis.partition_tables import as_column
from .._analysis.roles import community_graph, roles
from .._communities.resampling import node_confidence
from .._partitions.mappings import as_sets
from .._runtime.arrays import Floats, Labels
from .._saving.write_result import write_scan
from .._scan.record import Scan
from .by_time import ByTime, time_index
from .display import format_html, format_text
from .methods_text import describe_scan

if TYPE_CHECKING:
    from matplotlib.figure import Figure

Partition = dict[Hashable, int]


class Quality(NamedTuple):
    """The flow stability of each walk's own partition."""

    forward: float
    backward: float


class FlowStabilityResult(ByTime[Partition]):
    """The communities of a network at each Markov time.

    A read-only mapping from time, ascending, to a dict from every node to its community.
    Communities are numbered from 0 by falling size. A time may be given to six digits, as it
    is printed, and wherever ``t=None`` is allowed it means :attr:`best_time`.

    Results come from :func:`flow_stability` and :func:`delta_flow_stability`, or from a file
    through :func:`load`: do not make one yourself.

    Examples
    --------
    >>> import networkx as nx
    >>> G = nx.DiGraph(["ab", "bc", "ca", "cx", "xy", "yz", "zx"])
    >>> result = nx.community.flow_stability(G, times=[1, 2], seed=0)
    >>> result[1.0]
    {'a': 0, 'b': 0, 'c': 0, 'x': 1, 'y': 1, 'z': 1}
    >>> [sorted(community) for community in result.communities()]
    [['a', 'b', 'c'], ['x', 'y', 'z']]
    """

    def __init__(self, scan: Scan) -> None:
        super().__init__(scan.times, scan.labels, partial(_partition, scan.network.nodes))
        self._scan = scan

    def __repr__(self) -> str:
        return format_text(self._scan, self.summary())

    def _repr_html_(self) -> str:
        return format_html(self._scan, self.summary())

    @property
    def times(self) -> list[float]:
        """The Markov times scanned, ascending."""
        return list(self._scan.times)

    @property
    def best_time(self) -> float:
        """The time that the scan's rule chose."""
        return self._scan.times[self._scan.best]

    @property
    def best(self) -> Partition:
        """The partition at :attr:`best_time`."""
        return self[self.best_time]

    @property
    def scales(self) -> list[float]:
        """One time for each robust plateau of NVI(t, t′), the most robust first.

        NVI is the normalised variation of information between two partitions. A plateau is a
        range of times whose partitions are nearly the same.
        """
        return [self._scan.times[index] for index in self._scan.scales]

    @property
    def method(self) -> str:
        """The method really used: ``"exact"``, ``"sampled"``, ``"linear"`` or ``"first_order"``."""
        return self._scan.method

    @property
    def landing(self) -> str:
        """Where lost links were taken to lead: the option ``landing`` of the scan.

        It is ``"strength"`` or ``"learned"``. For lost events it is always ``"learned"``.
        """
        return self._scan.options.landing

    @property
    def seed(self) -> int:
        """The seed that repeats this result. It was drawn if none was given."""
        return self._scan.seed

    @property
    def forward(self) -> Mapping[float, Partition]:
        """By time, the forward walk's own partition of the nodes that it kept."""
        return ByTime(self._scan.times, self._scan.forward, self._value_of)

    @property
    def backward(self) -> Mapping[float, Partition]:
        """By time, the backward walk's own partition of the nodes that it kept."""
        return ByTime(self._scan.times, self._scan.backward, self._value_of)

    @property
    def quality(self) -> Mapping[float, Quality]:
        """By time, the flow stability of those two, as a named pair ``(forward, backward)``."""
        return ByTime(self._scan.times, self._scan.quality.tolist(), Quality._make)

    def communities(self, t: float | None = None) -> list[set[Any]]:
        """The communities at time ``t`` as sets of nodes, largest first."""
        return as_sets(self._scan.network.nodes, self._labels(t))

    def confidence(self, t: float | None = None) -> dict[Hashable, float]:
        """The probability that each node's community at time ``t`` is right.

        This is :func:`confidence` with the scan's own network, errors and seed.
        """
        network = self._scan.network
        labels = self._labels(t).astype(np.int64)
        confidence = node_confidence(network, labels, self.seed)
        return dict(zip(network.nodes, confidence.tolist(), strict=True))

    def roles(self, t: float | None = None) -> pd.DataFrame:
        """Where each community at time ``t`` lies in the flow.

        Returns
        -------
        pandas.DataFrame
            Indexed by ``community``, with its ``size``. ``in_balance`` is the weight that enters
            it over the weight that enters or leaves, and ``retention`` is the weight within it
            over that and the weight that leaves. Either is NaN if it would be 0/0. ``role`` is
            ``"upstream"`` for an in-balance up to 0.2, ``"downstream"`` from 0.8, ``"core"``
            between them, and ``"isolated"`` with no edge to or from the outside.
        """
        return roles(self._scan.network.adjacency, self._labels(t))

    def community_graph(self, t: float | None = None) -> nx.DiGraph:
        """The graph of the communities at time ``t``.

        Returns
        -------
        networkx.DiGraph
            Nodes are community numbers, with the columns of :meth:`roles` as attributes. Edge
            attribute ``weight`` is the total from one to another, and in a self-loop within one.
        """
        return community_graph(self._scan.network.adjacency, self._labels(t))

    def nvi_matrix(self) -> Floats:
        """NVI(t, t′) between the partitions of every two times, as an array in time order."""
        return self._scan.nvi.copy()

    def to_frame(self) -> pd.DataFrame:
        """The communities, with a row for each node and a column for each time."""
        index = as_column(self._scan.network.nodes).rename("node")
        times = pd.Index(self.times, name="time")
        return pd.DataFrame(self._scan.labels.T.astype(np.int64), index, times)

    def summary(self) -> pd.DataFrame:
        """A row for each time.

        Returns
        -------
        pandas.DataFrame
            Indexed by ``time``. ``communities`` is their number, ``largest`` the size of the
            first and ``singletons`` the number with one node. ``forward_communities``,
            ``backward_communities``, ``forward_quality`` and ``backward_quality`` are each
            walk's own. ``nvi_next`` is the NVI to the next time's partition.
        """
        scan = self._scan
        sizes_by_time = [np.bincount(labels) for labels in scan.labels]
        columns = {
            "communities": [sizes.size for sizes in sizes_by_time],
            "largest": [sizes.max(initial=0) for sizes in sizes_by_time],
            "singletons": [np.count_nonzero(sizes == 1) for sizes in sizes_by_time],
            "forward_communities": scan.forward.max(axis=1, initial=-1).astype(np.int64) + 1,
            "backward_communities": scan.backward.max(axis=1, initial=-1).astype(np.int64) + 1,
            "forward_quality": scan.quality[:, 0],
            "backward_quality": scan.quality[:, 1],
            "nvi_next": scan.nvi_next,
        }
        return pd.DataFrame(columns, pd.Index(self.times, name="time"))

    def methods(self) -> str:
        """A paragraph on what this scan did, with its references, to paste into a paper."""
        return describe_scan(self._scan)

    def plot(self) -> "Figure":
        """Draw the whole scan in one picture.

        Returns
        -------
        matplotlib.figure.Figure
            Its ``savefig`` writes it to a file.

        Raises
        ------
        ImportError
            Without matplotlib, which comes with the extra ``plot``.
        """
        from .._plots.scan_plot import plot_scan

        return plot_scan(self._scan)

    def save(self, path: str | os.PathLike[str]) -> None:
        """Write the result, with its network, options and seed, for :func:`load` to read.

        Parameters
        ----------
        path : str or path-like
            The JSON file, gzipped if its name ends in ``.gz``. A file that is there already is
            replaced only once the new one is whole.

        Raises
        ------
        ValueError
            Before anything is written, if a node is not a string, a number or a tuple of them.
        OSError
            If the file cannot be written.
        """
        write_scan(self._scan, path)

    def _labels(self, t: float | None) -> Labels:
        """Return each node's community at time ``t``, in shape (n_nodes,)."""
        index = self._scan.best if t is None else time_index(t, self._times)
        return self._rows[index]


def _partition(nodes: Sequence[Hashable], labels: Labels) -> Partition:
    """Map each node to its label, leaving out those that a walk did not keep, which have −1.

    Pickled results refer to this function by its name.
    """
    return {node: label for node, label in zip(nodes, labels.tolist(), strict=True) if label >= 0}
