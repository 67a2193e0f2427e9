"""Figures of networks, results, errors and experiments. They need the ``plot`` extra.

A figure with one panel takes ``ax=`` and returns its axes, and one with several returns the
figure. Nothing is shown or written: call ``matplotlib.pyplot.show`` or the figure's ``savefig``.
The picture of a whole scan is :meth:`.FlowStabilityResult.plot`.
"""

from __future__ import annotations

from collections.abc import Hashable, Iterable
from dataclasses import replace
from typing import TYPE_CHECKING, Any

import networkx as nx
import numpy as np
import pandas as pd
from scipy import sparse

from ._analysis.community_names import tiny_components
from ._analysis.error_estimates import link_shares
from ._analysis.partition_tables import NamedPartition
from ._api.exporting import format_graph
from ._api.node_values import checked_confidence, checked_positions, display_names
from ._api.partition_input import read_partitioned_network
from ._api.prior_labels import labels_by_node
from ._api.vertices import is_igraph
from ._network.column_table import is_frame
from ._network.convert import is_edge_table, to_network
from ._network.weights import Weight
from ._partitions.labels import count_labels
from ._plots.adjacency_plot import plot_adjacency
from ._plots.alluvial_plot import (
    plot_alluvial_of_levels,
    plot_alluvial_of_scan,
    plot_alluvial_of_series,
)
from ._plots.community_graph_plot import plot_community_graph
from ._plots.error_plot import plot_errors
from ._plots.figure_helpers import format_number
from ._plots.network_plot import plot_network
from ._plots.study_plots import plot_removal_curves, plot_removal_maps, plot_sweep_maps
from ._result.by_time import time_index
from ._result.community_result import CommunityResult
from ._result.result import FlowStabilityResult
from ._runtime.checks import checked_count
from ._runtime.words import count_phrase
from ._scan.options import checked_times

if TYPE_CHECKING:  # so that, without matplotlib, it is _plots that says how to get it
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

__all__ = [
    "adjacency",
    "alluvial",
    "community_graph",
    "errors",
    "explorer",
    "network",
    "removal_curves",
    "removal_maps",
    "sweep_maps",
]


def network(
    G: Any,
    communities: Any,
    *,
    confidence: Any = None,
    label: Hashable | None = None,
    pos: Any = None,
    weight: Weight = "weight",
    ax: Axes | None = None,
) -> Axes:
    """Draw the graph itself, coloured by community, with nodes of low confidence paler.

    Each community is a disc of its nodes, close to those that it is linked with, and the net
    flow runs from left to right. Edges have their source's colour. Where they are too many for
    an arrowhead each, they are bundled, and arrows mark the main flows between communities.
    A legend names each community's best-connected members. Isolated nodes and tiny components are
    grey, and not counted. Up to 20,000 nodes and 20,000 edges are drawn, and the figure says
    what it leaves out. The same input always gives the same picture.

    Parameters
    ----------
    G, communities, weight
        A network and any partition of it, as in :func:`~nx_flowstability.roles`.
    confidence : mapping or pandas.Series, optional
        A number from 0 to 1 for each node, as from :func:`~nx_flowstability.confidence`.
    label : str, optional
        A node attribute to name the nodes by, in place of their ids.
    pos : mapping, optional
        The x and y of each node, as from a networkx layout, in place of the discs.
    ax : matplotlib.axes.Axes, optional
        Where to draw. By default in a new figure.

    Returns
    -------
    matplotlib.axes.Axes

    Notes
    -----
    The layout is our own. The discs are placed by force-directed circle packing, and drawn from
    left to right by their trophic levels (MacKay, Johnson and Sansom, "How directed is a directed
    network?", Royal Society Open Science 7, 201138, 2020). Within a disc, the nodes lie on a
    sunflower spiral, each near its neighbours.

    Examples
    --------
    >>> import networkx as nx
    >>> G = nx.DiGraph(["ab", "bc", "ca", "cx", "xy", "yz", "zx"])
    >>> ax = network(G, [{"a", "b", "c"}, {"x", "y", "z"}])
    >>> ax.get_title(), ax.get_xlabel()
    ('6 nodes in 2 communities', 'upstream → downstream')
    """
    graph, labels, names, _ = read_partitioned_network(G, communities, weight)
    node_confidence = None if confidence is None else checked_confidence(confidence, graph.nodes)
    positions = None if pos is None else checked_positions(pos, graph.nodes)
    if label is not None:
        graph = replace(graph, nodes=tuple(display_names(G, graph.nodes, label)))
    return plot_network(graph, labels, names, node_confidence, positions, ax)


def explorer(
    G: Any,
    communities: Any,
    *,
    confidence: Any = None,
    label: Hashable | None = None,
    weight: Weight = "weight",
) -> Any:
    """Show in a notebook the page that :func:`~nx_flowstability.export` writes as ``.html``.

    It needs the ``explorer`` extra. The whole page, of 1.5 MB or more, is stored in the notebook.

    Parameters
    ----------
    G, communities, confidence, label, weight
        As in :func:`~nx_flowstability.export`.

    Returns
    -------
    object
        What a notebook displays, if it is the last value of a cell.

    Examples
    --------
    >>> import networkx as nx
    >>> G = nx.karate_club_graph()
    >>> explorer(G, nx.community.flow_stability(G, [1, 2, 4], seed=0))
    <An explorer, which a notebook shows. ...>
    """
    from ._explorer.page import InlinePage

    return InlinePage(format_graph(".html", G, communities, confidence, label, weight).decode())


def community_graph(
    G: Any = None,
    communities: Any = None,
    *,
    top: int = 20,
    weight: Weight = "weight",
    ax: Axes | None = None,
    result: Any = None,
    t: float | None = None,
) -> Axes:
    """Draw the communities and the flow between them, from upstream on the left.

    A circle's area is the community's size, its colour the role, and its label the community's
    number or name. Arrows are wider for more weight. Where there are
    many, only the heaviest are drawn, with each community's own heaviest in and out.

    Parameters
    ----------
    G, communities, weight
        A network and any partition of it, as in :func:`~nx_flowstability.roles`. A result has its
        own network, so it may also be given alone, and a scan's with one of its Markov times.
    top : int, default 20
        The most communities to draw. If there are more, the smaller ones and any with a single
        node are pooled by role, in squares with dotted arrows.
    ax : matplotlib.axes.Axes, optional
        Where to draw. By default in a new figure.
    result, t
        A result and one of its Markov times, by keyword. By default the time is the best.

    Returns
    -------
    matplotlib.axes.Axes

    Examples
    --------
    >>> import networkx as nx
    >>> G = nx.DiGraph(["ab", "bc", "ca", "cx", "xy", "yz", "zx"])
    >>> ax = community_graph(G, [{"a", "b", "c"}, {"x", "y", "z"}])
    >>> [text.get_text() for text in ax.get_legend().get_texts()]
    ['upstream', 'downstream']
    """
    top = checked_count("top", top)
    return plot_community_graph(*_titled_partition(G, communities, weight, result, t), top, ax)


def adjacency(
    G: Any = None,
    communities: Any = None,
    *,
    weight: Weight = "weight",
    ax: Axes | None = None,
    result: Any = None,
    t: float | None = None,
) -> Axes:
    """Draw the adjacency matrix, with the nodes in the order of their communities.

    Rows are sources and columns are targets. In a large network each cell adds up the weights
    of several nodes, and the figure says how many.

    Parameters
    ----------
    G, communities, weight, ax, result, t
        As in :func:`community_graph`.

    Returns
    -------
    matplotlib.axes.Axes

    Examples
    --------
    >>> import networkx as nx
    >>> G = nx.DiGraph(["ab", "bc", "ca", "cx", "xy", "yz", "zx"])
    >>> adjacency(nx.community.flow_stability(G, 2, seed=0)).get_title()
    '2 communities at t = 2'
    """
    return plot_adjacency(*_titled_partition(G, communities, weight, result, t), ax)


def alluvial(result: Any, times: Any = None, *, ax: Axes | None = None) -> Axes:
    """Draw how communities merge as the Markov time grows, or change over any series.

    Each time is a column with a bar for each community, and bands carry the nodes from one
    column to the next. A community keeps the colour of the one with which it shares most nodes.
    Up to 30 in a column have a colour each, and those too small to see are pooled in grey.

    Parameters
    ----------
    result : CommunityResult, FlowStabilityResult, or list or mapping of partitions
        Of a :class:`~nx_flowstability.CommunityResult`, the selected level is marked, and has the
        colours of :func:`network`. Like the other plots, this also takes ``(G, communities)``.
        A mapping's keys, such as months, name the columns. Nodes may come and go. If the
        partitions are mappings, as from ``lasting_ids``, each id has one colour throughout.
    times : float or iterable of float, optional
        Some of a result's Markov times. By default up to seven, with the best among them.
    ax
        As in :func:`community_graph`.

    Returns
    -------
    matplotlib.axes.Axes

    Examples
    --------
    >>> import networkx as nx
    >>> G = nx.DiGraph(["ab", "bc", "ca", "cx", "xy", "yz", "zx"])
    >>> ax = alluvial(nx.community.flow_stability(G, seed=0), [0.125, 2])
    >>> [tick.get_text().split() for tick in ax.get_xticklabels()]
    [['0.125', '(6)'], ['2', '(2)']]
    """
    is_result = isinstance(result, CommunityResult | FlowStabilityResult)
    if times is not None and not is_result and _is_network(result):  # (G, communities)
        network, labels, names, _ = read_partitioned_network(result, times)
        if not isinstance(times, CommunityResult | FlowStabilityResult):
            partition = dict(zip(network.nodes, [names[label] for label in labels], strict=True))
            return plot_alluvial_of_series({"": partition}, True, ax)
        result, times = times, None

    if isinstance(result, CommunityResult):
        if times is not None:
            raise TypeError("times is for a scan's result. A CommunityResult shows its own levels.")
        return plot_alluvial_of_levels(result._found.network, result._levels, ax)
    if isinstance(result, FlowStabilityResult):
        chosen_times = () if times is None else checked_times(times)
        indices = sorted({time_index(t, result.times) for t in chosen_times})
        return plot_alluvial_of_scan(result._scan, indices, ax)

    partitions = _partitions_by_title(result)
    if times is not None or not all(_may_be_partition(item) for item in partitions.values()):
        raise TypeError(
            "alluvial takes a result and its times, or a series: not just one partition."
        )
    # Only mappings give their communities ids that mean the same in every column.
    colour_by_id = all(hasattr(partition, "items") for partition in partitions.values())
    series = {title: labels_by_node(partition, "result") for title, partition in partitions.items()}
    return plot_alluvial_of_series(series, colour_by_id, ax)


def errors(
    G: Any, *, error: Any = "error", link_share: Any = None, weight: Weight = "weight"
) -> Figure:
    """Draw how large a network's errors are, beside its observed out-strengths.

    The panels are the distribution of the out-strength, that of the link share if it is given,
    the error ε against the out-strength, and the distribution of the probability to teleport,
    α = ε / (ε + out-strength). Strengths are those of `G`, before any pruning.

    Parameters
    ----------
    G, error, weight
        As in :func:`~nx_flowstability.delta_flow_stability`.
    link_share : mapping, pandas.Series, str or float, optional
        As in :func:`.estimate_errors`. Nodes without a value are left out of its panel.

    Returns
    -------
    matplotlib.figure.Figure

    Examples
    --------
    >>> from nx_flowstability import generators
    >>> G = generators.remove_edges(generators.block_model(seed=0), 0.2, seed=0)
    >>> [ax.get_xlabel() for ax in errors(G).axes]
    ['Out-strength', 'Out-strength', 'Teleportation probability α']
    """
    graph = to_network(G, weight, error)
    if link_share is None:
        return plot_errors(graph, None)
    share_by_node = link_shares(link_share, graph.nodes, G)
    if graph.nodes and not share_by_node:
        raise ValueError("link_share has a value for none of the nodes.")
    return plot_errors(graph, np.array(list(share_by_node.values())))


def removal_maps(study: pd.DataFrame) -> Figure:
    """Draw a removal study's mean NMI over the Markov time and the share removed.

    There is a map for each variant, and one for each later variant less the first: by default
    FS, ΔFS and their difference.

    Parameters
    ----------
    study : pandas.DataFrame
        From :func:`.experiments.edge_removal`. To compare studies, give their variants
        different names and concatenate them.

    Returns
    -------
    matplotlib.figure.Figure

    Examples
    --------
    >>> from nx_flowstability import experiments, generators
    >>> G = generators.block_model(n=60, seed=0)
    >>> study = experiments.edge_removal(G, [0, 0.3], repeats=1, times=[1, 2], seed=0, n_jobs=1)
    >>> [ax.get_title() for ax in removal_maps(study).axes[:3]]
    ['FS', 'ΔFS', 'ΔFS − FS']
    """
    return plot_removal_maps(study)


def removal_curves(study: pd.DataFrame, *, ax: Axes | None = None) -> Axes:
    """Draw a removal study's best NMI against the share removed, for each variant.

    A solid line is the mean over the repeats of the highest NMI at any time, and its band their
    range. Finding that time takes the true communities, so a dotted line gives the mean NMI at
    the time that the scan chose without them.

    Parameters
    ----------
    study : pandas.DataFrame
        As in :func:`removal_maps`.
    ax : matplotlib.axes.Axes, optional
        Where to draw. By default in a new figure.

    Returns
    -------
    matplotlib.axes.Axes

    Examples
    --------
    >>> from nx_flowstability import experiments, generators
    >>> G = generators.block_model(n=60, seed=0)
    >>> study = experiments.edge_removal(G, [0, 0.3], repeats=1, times=[1, 2], seed=0, n_jobs=1)
    >>> removal_curves(study).get_xlabel()
    'Share removed'
    """
    return plot_removal_curves(study, ax)


def sweep_maps(sweep: pd.DataFrame) -> Figure:
    """Draw the block model's best NMI over ``p_in`` and ``p_out``.

    There is a row of maps for each share removed, with the panels of :func:`removal_maps`.
    A cell is the mean over the repeats of the highest NMI at any time.

    Parameters
    ----------
    sweep : pandas.DataFrame
        From :func:`.experiments.block_model_sweep`.

    Returns
    -------
    matplotlib.figure.Figure

    Examples
    --------
    >>> from nx_flowstability.experiments import block_model_sweep
    >>> sweep = block_model_sweep(0.1, [0.1, 0.2], n=60, repeats=1, times=1, seed=0, n_jobs=1)
    >>> [ax.get_title() for ax in sweep_maps(sweep).axes[:3]]
    ['FS', 'ΔFS', 'ΔFS − FS']
    """
    return plot_sweep_maps(sweep)


def _titled_partition(
    G: Any, communities: Any, weight: Any, result: Any, t: Any
) -> tuple[NamedPartition, str, str]:
    """Return the partition that a plot's arguments mean, by falling size, a title and a note."""
    if result is None and isinstance(G, CommunityResult | FlowStabilityResult):
        result = G
        t = communities if t is None else t
    elif result is None and communities is not None:
        if isinstance(communities, FlowStabilityResult):
            communities = communities.communities(t)
        elif t is not None:
            raise TypeError("t is a Markov time of a scan's result, and no scan was given.")
        network, labels, names, _ = read_partitioned_network(G, communities, weight)
        by_size = np.argsort(-np.bincount(labels), kind="stable")
        ranked = NamedPartition(network, np.argsort(by_size)[labels], [names[i] for i in by_size])
        return _with_title(ranked, "")

    if isinstance(result, CommunityResult) and t is None:
        network, labels = result._found.network, result._found.labels
        return _with_title(NamedPartition(network, labels, range(len(result))), "")
    if not isinstance(result, FlowStabilityResult):
        given = G if result is None else result
        raise TypeError(
            "Give a network and its communities, or a result. A result with times must come from "
            f"flow_stability, delta_flow_stability or load, not be a {type(given).__name__}."
        )
    scan = result._scan
    index = scan.best if t is None else time_index(t, scan.times)
    labels = scan.labels[index].astype(np.int64)
    partition = NamedPartition(scan.network, labels, range(count_labels(labels)))
    return _with_title(partition, f" at t = {format_number(scan.times[index])}")


def _with_title(partition: NamedPartition, ending: str) -> tuple[NamedPartition, str, str]:
    """Add a title that counts the communities, and a note on those that it does not count."""
    is_tiny, note = tiny_components(partition.network, partition.labels)
    return partition, count_phrase(np.count_nonzero(~is_tiny), "community") + ending, note


def _is_network(G: Any) -> bool:
    """Return whether this is one of the forms of a network, and so no series of partitions."""
    is_matrix = sparse.issparse(G) or isinstance(G, np.ndarray)
    return isinstance(G, nx.Graph) or is_igraph(G) or is_matrix or is_frame(G) or is_edge_table(G)


def _partitions_by_title(series: Any) -> dict[Hashable, Any]:
    """Return the items of a series under their keys, or else under their indices."""
    if hasattr(series, "items"):
        return dict(series.items())
    if isinstance(series, Iterable):
        return dict(enumerate(series))
    return {0: series}


def _may_be_partition(item: Any) -> bool:
    """Return False for a set of nodes or a label, which are the items of a single partition."""
    return isinstance(item, Iterable) and not isinstance(item, set | str)
