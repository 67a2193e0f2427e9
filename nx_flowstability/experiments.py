"""Experiments on how well communities are recovered after edges are removed at random.

They follow sections 3.1 and 3.2.2 of Pedreschi, Lambiotte and Bovet, "Community detection on
directed networks with missing edges" (arXiv:2410.19651, 2024).
"""

from collections.abc import Iterable, Sequence
from dataclasses import replace
from functools import partial
from itertools import product
from typing import Any

import networkx as nx
import numpy as np
import pandas as pd

from . import generators
from ._network.convert import to_network
from ._network.edge_removal import EdgeRemoval
from ._network.network import Network
from ._network.weights import Weight
from ._partitions.information import nmi
from ._partitions.mappings import labels_for
from ._runtime.arrays import Ints
from ._runtime.checks import as_list, check_choice, checked_count, checked_share, draw_seed
from ._runtime.warn import suppress_warnings
from ._runtime.workers import WorkerPool, progress_bar
from ._scan.options import Options, checked_times
from ._scan.plan import StaticSource
from ._scan.scan import run_scan

__all__ = ["block_model_sweep", "edge_removal"]

_VARIANTS = ("fs", "delta", "delta_both")

# What sets one trial apart from the others, such as its share and its repeat. These become the
# first columns of its rows.
_Parameters = dict[str, Any]


def edge_removal(
    G: Any,
    shares: float | Iterable[float] = (0.0, 0.1, 0.2, 0.3, 0.4, 0.5),
    *,
    labels: Any = None,
    variants: Sequence[str] = ("fs", "delta"),
    loss: str = "uniform",
    unit: str = "edge",
    repeats: int = 5,
    times: float | Iterable[float] | None = None,
    weight: Weight = "weight",
    seed: Any = None,
    n_jobs: int | None = None,
    progress: bool | None = None,
    **options: Any,
) -> pd.DataFrame:
    """Remove edges from a network, and see how well its communities are still found.

    Parameters
    ----------
    G : networkx graph, SciPy sparse matrix, NumPy array or DataFrame
        The network, taken to be complete: any errors that it carries are not used.
    shares : float or iterable of float
        How much to remove, each from 0 to 1.
    labels : str or partition, optional
        The true communities: a node attribute, or a partition as for :func:`.metrics.nmi`.
        By default, those that Flow Stability finds in `G` itself, at its best time.
    variants : sequence of {"fs", "delta", "delta_both"}
        What to run on each incomplete network: Flow Stability, Δ Flow Stability given the outgoing
        weight that each node lost, or Δ Flow Stability given the incoming weight as well.
    loss, unit : str
        How edges are lost, as in :func:`.generators.remove_edges`.
    repeats : int, default 5
        The number of incomplete networks to draw for each share.
    times, weight, seed, progress, **options
        As in :func:`~nx_flowstability.delta_flow_stability`, for example ``refine="all"``.
    n_jobs : int, optional
        Worker processes. By default joblib's active configuration, or else every core.

    Returns
    -------
    pandas.DataFrame
        A row for each ``share``, ``repeat``, ``variant`` and ``time``, with the ``nmi`` to the
        true communities (over the larger entropy), the number of ``communities``, the NVI to the
        next time's as ``nvi_next``, and whether that time was ``chosen``.

    Examples
    --------
    >>> from nx_flowstability import generators
    >>> G = generators.block_model(seed=0)
    >>> study = edge_removal(G, 0.1, labels="block", repeats=1, refine="all", seed=0, n_jobs=1)
    >>> study.groupby("variant")["nmi"].max().round(2).to_dict()
    {'delta': 1.0, 'fs': 1.0}
    """
    # Check every argument before any long work starts.
    removals = [EdgeRemoval(share, loss, unit) for share in _checked_shares("shares", shares)]
    seed = draw_seed(seed)
    experiment = _Experiment(variants, times, options)
    repeats = checked_count("repeats", repeats)
    workers = WorkerPool(n_jobs, prefer="processes")
    network = to_network(G, weight)
    removals[0].check_weights(network)

    if labels is None:
        scan = run_scan(
            StaticSource(network), times, seed=seed, n_jobs=n_jobs, progress=progress, **options
        )
        true_labels = scan.labels[scan.best].astype(np.int64)
    else:
        true_labels = labels_for(network.nodes, _resolve_partition(G, labels))

    tasks = []
    for removal, repeat in product(removals, range(repeats)):
        parameters = {"share": removal.share, "repeat": repeat}
        trial_seed = _seed_of_repeat(seed, repeat)
        tasks.append(partial(experiment.run_trial, parameters, removal, trial_seed))

    # The workers get numbers for nodes, since the user's nodes may not be picklable.
    numbered_network = replace(network, nodes=tuple(range(true_labels.size)))
    ground_truth = (numbered_network, true_labels)
    return _run_tasks(tasks, [ground_truth], workers, progress, "Edge removal")


def block_model_sweep(
    p_in: float | Iterable[float] = (0.05, 0.1, 0.2, 0.3),
    p_out: float | Iterable[float] = (0.05, 0.1, 0.2, 0.3),
    shares: float | Iterable[float] = 0.2,
    *,
    n: int = 200,
    variants: Sequence[str] = ("fs", "delta"),
    loss: str = "uniform",
    repeats: int = 3,
    times: float | Iterable[float] | None = None,
    seed: Any = None,
    n_jobs: int | None = None,
    progress: bool | None = None,
    **options: Any,
) -> pd.DataFrame:
    """Run :func:`edge_removal` on a stochastic block model, over a grid of its probabilities.

    Parameters
    ----------
    p_in, p_out : float or iterable of float
        The probabilities of :func:`.generators.block_model`. Every pair is tried.
    shares : float or iterable of float, default 0.2
        How much to remove.
    n : int, default 200
        The number of nodes.
    variants, loss, repeats, times, seed, n_jobs, progress, **options
        As in :func:`edge_removal`. Each repeat draws a new network.

    Returns
    -------
    pandas.DataFrame
        The columns of :func:`edge_removal`, after ``p_in`` and ``p_out``.

    Examples
    --------
    >>> sweep = block_model_sweep(0.1, [0.1, 0.2], n=60, repeats=1, times=1, seed=0, n_jobs=1)
    >>> sweep[["p_out", "variant"]].values.tolist()
    [[0.1, 'fs'], [0.1, 'delta'], [0.2, 'fs'], [0.2, 'delta']]
    """
    removals = [EdgeRemoval(share, loss, "edge") for share in _checked_shares("shares", shares)]
    seed = draw_seed(seed)
    experiment = _Experiment(variants, times, options)
    n = checked_count("n", n)
    repeats = checked_count("repeats", repeats)
    p_in_values = _checked_shares("p_in", p_in)
    p_out_values = _checked_shares("p_out", p_out)
    workers = WorkerPool(n_jobs, prefer="processes")

    tasks = []
    grid = product(p_in_values, p_out_values, removals, range(repeats))
    for p_in, p_out, removal, repeat in grid:
        parameters = {"p_in": p_in, "p_out": p_out, "share": removal.share, "repeat": repeat}
        trial_seed = _seed_of_repeat(seed, repeat)
        tasks.append(partial(experiment.run_block_model_trial, parameters, removal, trial_seed, n))
    return _run_tasks(tasks, [], workers, progress, "Block models")


class _Experiment:
    """The validated settings that all trials share.

    A trial removes edges from a network once, and runs each variant on what is left.
    """

    def __init__(self, variants: Sequence[str], times: Any, options: dict[str, Any]) -> None:
        self.variants = [variants] if isinstance(variants, str) else list(dict.fromkeys(variants))
        if not self.variants:
            raise ValueError(f"variants is empty: give at least one of {', '.join(_VARIANTS)}.")
        for variant in self.variants:
            check_choice("Each of variants", variant, _VARIANTS)
        Options.from_keywords(options)  # only to raise now if one is invalid
        self.times = None if times is None else checked_times(times)
        # The trials run in parallel, so each scan gets one core.
        self.options: dict[str, Any] = options | {"n_jobs": 1, "progress": False}

    def run_trial(
        self,
        parameters: _Parameters,
        removal: EdgeRemoval,
        seed: int,
        ground_truth: tuple[Network, Ints],
    ) -> pd.DataFrame:
        """Return a row for each variant and Markov time of one trial.

        ``ground_truth`` is the complete network and its true labels, of shape (n,).
        """
        network, true_labels = ground_truth
        # The 1 keeps this random stream apart from the one that drew a block model with this seed.
        observed = removal.apply(network, np.random.default_rng([seed, 1]))

        tables = []
        for variant in self.variants:
            source = StaticSource(_network_for_variant(observed, variant))
            with suppress_warnings():
                scan = run_scan(source, self.times, seed=seed, **self.options)
            labels_by_time = scan.labels.astype(np.int64)  # of shape (number of times, n)
            columns = {
                **parameters,
                "variant": variant,
                "time": scan.times,
                "nmi": [nmi(labels, true_labels) for labels in labels_by_time],
                "communities": labels_by_time.max(axis=1, initial=-1) + 1,
                "nvi_next": scan.nvi_next,
                "chosen": np.arange(len(labels_by_time)) == scan.best,
            }
            tables.append(pd.DataFrame(columns))
        return pd.concat(tables)

    def run_block_model_trial(
        self, parameters: _Parameters, removal: EdgeRemoval, seed: int, n: int
    ) -> pd.DataFrame:
        """Draw a block model of ``n`` nodes, and return the rows of one trial on it."""
        G = generators.block_model(parameters["p_in"], parameters["p_out"], n=n, seed=seed)
        true_labels = np.array([block for _, block in G.nodes(data="block")])
        return self.run_trial(parameters, removal, seed, (to_network(G), true_labels))


def _network_for_variant(network: Network, variant: str) -> Network:
    """Return the network with only those errors that the variant may use."""
    if variant == "fs":
        return replace(network, error=np.zeros_like(network.error), in_error=None)
    if variant == "delta":
        return replace(network, in_error=None)
    return network


def _run_tasks(
    tasks: Sequence[Any], shared: list[Any], workers: WorkerPool, progress: bool | None, title: str
) -> pd.DataFrame:
    """Call each task with the ``shared`` arguments, and join their tables in the tasks' order."""
    tables: dict[int, pd.DataFrame] = {}
    with progress_bar(progress, len(tasks), title) as bar:

        def record_table(task_index: int, table: pd.DataFrame) -> None:
            tables[task_index] = table
            bar.update()

        workers.run(tasks, [workers.share(value) for value in shared], record_table)
    return pd.concat([tables[task_index] for task_index in sorted(tables)], ignore_index=True)


def _resolve_partition(G: Any, labels: Any) -> Any:
    """Return the node attribute that ``labels`` names, or else ``labels`` itself."""
    if not isinstance(labels, str):
        return labels
    partition = nx.get_node_attributes(G, labels) if isinstance(G, nx.Graph) else {}
    if not partition:
        raise ValueError(f"labels={labels!r}, but no node has that attribute.")
    return partition


def _checked_shares(argument: str, values: Any) -> list[float]:
    """Validate one or more numbers from 0 to 1, and return the distinct ones, sorted."""
    given = as_list(values)
    if not given:
        raise ValueError(f"{argument} is empty: give at least one number from 0 to 1.")
    return sorted({checked_share(argument, value) for value in given})


def _seed_of_repeat(seed: int, repeat: int) -> int:
    """Return the seed of one repeat, which is the same for every share and grid point."""
    return int(np.random.default_rng([abs(seed), repeat]).integers(2**31))
