"""What each method makes of one damaged network: its partitions, and the one it would pick."""

import warnings
from dataclasses import replace
from functools import cache
from typing import Any, NamedTuple

import networkx as nx
import numpy as np
from scipy import sparse
from scipy.special import gammaln

from nx_flowstability._api.communities import recommended_scan
from nx_flowstability._blocks.counts import as_counts
from nx_flowstability._blocks.description import description_length
from nx_flowstability._blocks.refine import refine
from nx_flowstability._network.convert import to_network
from nx_flowstability._network.network import Network
from nx_flowstability._partitions.combine import combine
from nx_flowstability._scan.record import Scan
from nx_flowstability._scan.scan import run_scan
from nx_flowstability._scan.static import Static

from . import networks, peers

_RESOLUTIONS = 2.0 ** (np.arange(-8, 9) / 2)
_INFOMAP_TIMES = 2.0 ** (np.arange(-8, 9) / 4)
_STABILITY_TIMES = 2.0 ** np.arange(-5, 6)
_TRIES = 10


class Found(NamedTuple):
    """The partition picked without sight of the labels, and all that were scanned."""

    automatic: np.ndarray
    scanned: list[np.ndarray]


def of_peers(G: nx.DiGraph, seed: int) -> dict[str, Found]:
    """leidenalg and Infomap: at their default resolution, and over a range that includes it."""
    A = networks.adjacency(G)
    graph = peers.as_igraph(A)
    scans = {"leidenalg": [peers.modularity(graph, seed, r) for r in _RESOLUTIONS.tolist()]}
    for name, regularized in {"Infomap": False, "Infomap, regularised": True}.items():
        scans[name] = [
            peers.map_equation(A, seed, _TRIES, markov_time=t, regularized=regularized)
            for t in _INFOMAP_TIMES.tolist()
        ]
    return {name: Found(scan[len(scan) // 2], scan) for name, scan in scans.items()}


def of_pygenstability(G: nx.DiGraph, seed: int) -> dict[str, Found]:
    """Its Louvain takes no seed."""
    scan, chosen = peers.markov_stability(networks.adjacency(G), _STABILITY_TIMES, _TRIES, 1)
    return {"PyGenStability": Found(scan[chosen], scan)}


def of_ours(G: nx.DiGraph, seed: int) -> dict[str, Found]:
    """The published methods, the recommended one, and that with one thing changed."""
    both = to_network(G, "weight", "error", "in_error")
    common: dict[str, Any] = {"seed": seed, "n_jobs": 1, "progress": False}
    is_damaged = bool(both.error.any())

    def told(factor: float) -> Network:
        return replace(both, error=factor * both.error, in_error=None)

    @cache
    def recommended(factor: float) -> Scan:
        return recommended_scan(told(factor), **common)

    with warnings.catch_warnings(action="ignore"):
        scans = {"FS": run_scan(Static(told(0)), None, **common)}
        scans["ΔFS"] = run_scan(Static(told(1)), None, **common) if is_damaged else scans["FS"]
        scans["ΔFS, both errors"] = (
            run_scan(Static(both), None, **common) if is_damaged else scans["FS"]
        )
        factors = {"communities": 1, "no errors": 0, "errors × 2": 2, "errors × ½": 0.5}
        scans |= {name: recommended(factor * is_damaged) for name, factor in factors.items()}
        found = {name: _picked(scan) for name, scan in scans.items()}
        own = scans["communities"]
        found["pruning"] = _refined(scans["ΔFS"], told(1), seed)
        found["errors in the walks only"] = _refined(own, told(0), seed)
        found["errors in refinement only"] = _refined(scans["no errors"], told(1), seed)
        found["errors in the description"] = _described_with_errors(own)
        found["teleport by community"] = found["communities"]
        if is_damaged:
            again = run_scan(Static(_filled_in(own)), None, dangling="stay", **common)
            found["teleport by community"] = _refined(again, told(1), seed)
    return found


def _picked(scan: Scan) -> Found:
    return Found(scan.labels[scan.best], list(scan.labels))


def _refined(scan: Scan, network: Network, seed: int) -> Found:
    """``refine="all"`` and ``select="mdl"`` on one scan's walks, with another network's errors."""
    counts, movable = as_counts(network), np.ones(len(network.nodes), dtype=bool)
    partitions = [
        refine(counts, combine(*walks), movable, np.random.default_rng(seed))
        for walks in zip(scan.forward.astype(np.int64), scan.backward.astype(np.int64), strict=True)
    ]
    return Found(min(partitions, key=lambda p: description_length(counts, p)), partitions)


def _described_with_errors(scan: Scan) -> Found:
    """Choose the time by a description that also lists each node's lost edges, block by block."""
    counts = as_counts(scan.network)

    def length(labels: np.ndarray) -> float:
        own = np.unique(labels[counts.linked], return_inverse=True)[1]
        size, lost = np.bincount(own), np.bincount(own, counts.lost_out[counts.linked])
        listing = gammaln(size + lost) - gammaln(size) - gammaln(lost + 1)
        return description_length(counts, labels.astype(np.int64)) + listing.sum()

    return Found(min(scan.labels, key=length), list(scan.labels))


def _filled_in(scan: Scan) -> Network:
    """Spread each node's error over the nodes that its community links to, as they do.

    A walk on this network teleports where the node's own community links.
    """
    network, labels = scan.network, scan.labels[scan.best]
    A = network.adjacency.toarray()
    links = np.eye(labels.max() + 1)[labels].T @ A
    links[links.sum(axis=1) == 0] = A.sum(axis=0)
    landing = (links / links.sum(axis=1, keepdims=True))[labels]
    filled = sparse.csr_array(A + network.error[:, None] * landing)
    return replace(network, adjacency=filled, error=0 * network.error)
