"""The paper's experiments: how much loss do a network's communities survive?"""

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
from ._partitions.information import nmi
from ._partitions.mappings import labels_for
from ._runtime.arrays import Ints
from ._runtime.checks import as_list, check_choice, checked_count, checked_share, draw_seed
from ._runtime.warn import suppress_warnings
from ._runtime.workers import WorkerPool, progress_bar
from ._scan.options import Options, checked_times
from ._scan.scan import run_scan
from ._scan.static_source import StaticSource

__all__ = ["block_model_sweep", "edge_removal"]

_VARIANTS = "fs", "delta", "delta_both"
_Case = dict[str, Any]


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
    weight: str | None = "weight",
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
        What to run on each damaged network: Flow Stability, Δ Flow Stability told the outgoing
        weight that each node lost, or told the incoming weight as well.
    loss, unit : str
        How edges are lost, as in :func:`.generators.remove_edges`.
    repeats : int, default 5
        The number of damaged networks for each share.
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
    losses = [EdgeRemoval(share, loss, unit) for share in _shares("shares", shares)]
    seed, trial = draw_seed(seed), _Trial(variants, times, options)
    repeats, workers = checked_count("repeats", repeats), WorkerPool(n_jobs, prefer="processes")
    network = to_network(G, weight)
    losses[0].check(network)
    if labels is None:
        own = run_scan(
            StaticSource(network), times, seed=seed, n_jobs=n_jobs, progress=progress, **options
        )
        truth = own.labels[own.best].astype(np.int64)
    else:
        truth = labels_for(network.nodes, _attribute(G, labels))
    complete = replace(network, nodes=tuple(range(truth.size))), truth  # nodes may not pickle
    tasks = [
        partial(trial.on_network, {"share": loss.share, "repeat": k}, loss, _seed_for(seed, k))
        for loss, k in product(losses, range(repeats))
    ]
    return _table(tasks, [complete], workers, progress, "Edge removal")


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
    """Run :func:`edge_removal` on the paper's block model, over a grid of its probabilities.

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
    losses = [EdgeRemoval(share, loss, "edge") for share in _shares("shares", shares)]
    seed, trial = draw_seed(seed), _Trial(variants, times, options)
    n, repeats = checked_count("n", n), checked_count("repeats", repeats)
    grid = product(_shares("p_in", p_in), _shares("p_out", p_out), losses, range(repeats))
    tasks = []
    for inner, outer, damage, repeat in grid:
        case = {"p_in": inner, "p_out": outer, "share": damage.share, "repeat": repeat}
        tasks.append(partial(trial.on_blocks, case, damage, _seed_for(seed, repeat), n))
    return _table(tasks, [], WorkerPool(n_jobs, prefer="processes"), progress, "Block models")


class _Trial:
    """What all trials share, checked before any of them starts."""

    def __init__(self, variants: Sequence[str], times: Any, options: dict[str, Any]) -> None:
        self.variants = [variants] if isinstance(variants, str) else list(dict.fromkeys(variants))
        if not self.variants:
            raise ValueError(f"variants is empty: give at least one of {', '.join(_VARIANTS)}.")
        for variant in self.variants:
            check_choice("Each of variants", variant, _VARIANTS)
        Options.from_keywords(options)
        self.times = None if times is None else checked_times(times)
        self.options: dict[str, Any] = options | {"n_jobs": 1, "progress": False}

    def on_network(
        self, case: _Case, loss: EdgeRemoval, seed: int, complete: tuple[Network, Ints]
    ) -> pd.DataFrame:
        """Damage a network once, and scan it in each way."""
        network, truth = complete
        damaged = loss.applied_to(network, np.random.default_rng([seed, 1]))
        told = {
            "fs": replace(damaged, error=0 * damaged.error, in_error=None),
            "delta": replace(damaged, in_error=None),
            "delta_both": damaged,
        }
        tables = []
        for variant in self.variants:
            with suppress_warnings():
                scan = run_scan(StaticSource(told[variant]), self.times, seed=seed, **self.options)
            labels = scan.labels.astype(np.int64)
            found = {
                "time": scan.times,
                "nmi": [nmi(each, truth) for each in labels],
                "communities": labels.max(axis=1, initial=-1) + 1,
                "nvi_next": scan.nvi_next,
                "chosen": np.arange(len(labels)) == scan.best,
            }
            tables.append(pd.DataFrame({**case, "variant": variant, **found}))
        return pd.concat(tables)

    def on_blocks(self, case: _Case, loss: EdgeRemoval, seed: int, n: int) -> pd.DataFrame:
        G = generators.block_model(case["p_in"], case["p_out"], n=n, seed=seed)
        truth = np.array([block for _, block in G.nodes(data="block")])
        return self.on_network(case, loss, seed, (to_network(G), truth))


def _table(
    tasks: Sequence[Any], shared: list[Any], workers: WorkerPool, progress: bool | None, title: str
) -> pd.DataFrame:
    tables: dict[int, pd.DataFrame] = {}
    with progress_bar(progress, len(tasks), title) as bar:

        def done(number: int, table: pd.DataFrame) -> None:
            tables[number] = table
            bar.update()

        workers.run(tasks, [workers.share(value) for value in shared], done)
    return pd.concat([tables[number] for number in sorted(tables)], ignore_index=True)


def _attribute(G: Any, labels: Any) -> Any:
    """The partition that ``labels`` is, or names."""
    if not isinstance(labels, str):
        return labels
    partition = nx.get_node_attributes(G, labels) if isinstance(G, nx.Graph) else {}
    if not partition:
        raise ValueError(f"labels={labels!r}, but no node has that attribute.")
    return partition


def _shares(name: str, values: Any) -> list[float]:
    given = as_list(values)
    if not given:
        raise ValueError(f"{name} is empty: give at least one number from 0 to 1.")
    return sorted({checked_share(name, value) for value in given})


def _seed_for(seed: int, repeat: int) -> int:
    return int(np.random.default_rng([abs(seed), repeat]).integers(2**31))
