"""The exact method, on email-Eu-core and as graphs grow."""

import random
from functools import partial

import igraph as ig
import leidenalg
import networkx as nx
import numpy as np
from sklearn.metrics import adjusted_mutual_info_score

import igraph_adapter
import nx_flowstability as fs

from . import networks, peers, report
from .timing import timed

_TIMES = 0.25, 1.0, 4.0
_HEADER = ["Case", "Ours", "Peer", "Ratio", "Target", "Quality"]


def against_peers(quick: bool) -> str:
    """Quick mode, or the want of the real network, takes a small planted graph."""
    if quick or not networks.data_folder():
        name, G = "planted, 300 nodes", fs.generators.planted_groups(300, 6000, 10, seed=0)
    else:
        name, G = "email", networks.email()
    fs.flow_stability(G, 1, seed=0)  # compiles
    rows = [_fifty_tries(G), *_default_call(G), _whole_scans(G, 2 if quick else 10)]
    return report.table(_HEADER, [[f"{name}: {case}", *rest] for case, *rest in rows])


def _fifty_tries(G: nx.DiGraph) -> list[str]:
    ours = timed(partial(fs.flow_stability, G, _TIMES, tries=50, seed=0, n_jobs=1), 3)
    random.seed(0)  # igraph draws from it
    seconds, ratios = 0.0, []
    for t in _TIMES:
        for direction, quality in ours.value.quality[t]._asdict().items():
            graph = _covariance_graph(G, t, direction)
            graph.simplify(multiple=False)  # self-loops add the same to every partition
            _, S = fs.covariance(G, t, direction)
            # With uniform p0 and weights times N², the quality is the constant Potts model's.
            graph.es["weight"] = (np.array(graph.es["weight"]) * len(S) ** 2).tolist()
            run = partial(graph.community_leiden, "CPM", "weight", resolution=1)
            runs = [timed(run) for _ in range(50)]
            seconds += sum(run.seconds for run in runs)
            found = (np.array(run.value.membership) for run in runs)
            ratios.append(quality / max(S[labels[:, None] == labels].sum() for labels in found))
    return [
        "3 times, `tries=50`, one core",
        f"{ours.seconds:.2f} s",
        f"igraph's Leiden, 300 runs: {seconds:.1f} s",
        f"{seconds / ours.seconds:.1f}× faster",
        "10× faster",
        f"{min(ratios):.4f} to {max(ratios):.4f} of the peer's",
    ]


def _default_call(G: nx.DiGraph) -> list[list[str]]:
    one, two = (timed(partial(fs.flow_stability, G, seed=0, n_jobs=n), 3) for n in (1, 2))
    thorough = fs.flow_stability(G, tries=50, seed=0)
    ratios = np.array(list(two.value.quality.values())) / list(thorough.quality.values())
    graph, kind = _covariance_graph(G, 1.0, "forward"), fs.FlowStabilityVertexPartition
    peer = timed(partial(leidenalg.find_partition, graph, kind, seed=0), 3)
    own, is_same = two.value.quality[1].forward, dict(one.value) == dict(two.value)
    return [
        [
            "default call, two cores",
            f"{two.seconds:.2f} s",
            f"leidenalg, one run at t = 1: {peer.seconds:.2f} s",
            f"{two.seconds / peer.seconds:.2f}× its time",
            "within 2×",
            f"{own / peer.value.quality():.4f} of the peer's; {ratios.min():.4f} of `tries=50`'s "
            "at the worst time",
        ],
        [
            "two cores against one",
            f"{two.seconds:.2f} s",
            f"ours on one core: {one.seconds:.2f} s",
            f"{one.seconds / two.seconds:.2f}× faster",
            "1.7× faster",
            "the same result" if is_same else "ANOTHER RESULT",
        ],
    ]


def _whole_scans(G: nx.DiGraph, tries: int) -> list[str]:
    """PyGenStability optimises another function, so the quality is the match with the labels."""
    ours = timed(partial(fs.flow_stability, G, _TIMES, tries=tries, seed=0, n_jobs=2))
    peer = timed(partial(peers.markov_stability, networks.adjacency(G), _TIMES, tries, 2))
    score = partial(adjusted_mutual_info_score, networks.blocks(G))
    own = max(score(list(partition.values())) for partition in ours.value.values())
    return [
        f"3 times, `tries={tries}`, two cores",
        f"{ours.seconds:.2f} s",
        f"PyGenStability, the same: {peer.seconds:.1f} s",
        f"{peer.seconds / ours.seconds:.0f}× faster",
        "",
        f"best AMI {own:.2f}, the peer's {max(map(score, peer.value[0])):.2f}",
    ]


def _covariance_graph(G: nx.DiGraph, t: float, direction: str) -> ig.Graph:
    return igraph_adapter.covariance_graph(peers.as_igraph(networks.adjacency(G)), t, direction)
