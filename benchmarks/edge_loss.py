"""Networks that have lost edges: ``flow_stability_communities``, the scans, and the peers."""

import warnings
from collections.abc import Callable
from dataclasses import dataclass
from functools import partial

import networkx as nx
import pandas as pd
from sklearn.metrics import adjusted_mutual_info_score, normalized_mutual_info_score

from nx_flowstability import delta_flow_stability, flow_stability, generators

from . import networks, peers, report, trials
from .labelled import multilevel_labels


@dataclass(frozen=True)
class Case:
    """A kind of network, which ``make`` builds from a seed, and how it loses edges."""

    kind: str
    make: Callable[..., nx.DiGraph]
    share_lost: float
    loss: str
    n_seeds: int

    @property
    def name(self) -> str:
        """The title of the case's row."""
        suffix = " uneven" if self.loss == "uneven" else ""
        return f"{self.kind}, {self.share_lost:.0%}{suffix}"


def against_peers(quick: bool) -> str:
    """Mean agreement with the true labels. Only the scans' times are picked with those labels."""
    cases = _cases()[:1] if quick else _cases()
    jobs = {
        f"{case.name} {seed}": partial(_trial, case, seed)
        for case in cases
        for seed in range(1 if quick else case.n_seeds)
    }
    scores = pd.DataFrame(trials.run("damaged", jobs)).groupby("case", sort=False).mean()
    rows = []
    for name, means in scores.iterrows():
        *unaided, plain_scan, delta_scan = means.tolist()
        scans = [report.score(plain_scan), report.score(delta_scan)]
        rows.append([name, *report.best_in_bold(unaided), *scans])
    return report.table(["Case", *scores.columns], rows)


def _cases() -> list[Case]:
    """The rows of the table. Those on real networks are left out if there is no data."""
    planted = partial(generators.planted_groups, 500, 6000, 10, mixing=0.35)
    acyclic = partial(networks.acyclic, 500, 8000, 8)
    cases = [
        Case("blocks", generators.block_model, 0.35, "uniform", n_seeds=6),
        Case("blocks", generators.block_model, 0.5, "uniform", n_seeds=6),
        Case("blocks", generators.block_model, 0.5, "uneven", n_seeds=6),
        Case("blocks", generators.block_model, 0.65, "uneven", n_seeds=6),
        Case("planted", planted, 0.5, "uniform", n_seeds=3),
        Case("planted", planted, 0.5, "uneven", n_seeds=3),
        Case("acyclic", acyclic, 0.3, "uneven", n_seeds=3),
    ]
    if networks.data_folder():
        for name in ("email_eu_core", "polblogs"):
            cases.append(Case(name, partial(_real_graph, name), 0.5, "uneven", n_seeds=2))
    return cases


def _real_graph(name: str, seed: int) -> nx.DiGraph:
    """A real network with its labels as attribute ``block``. It is the same for every seed."""
    _, A, labels = networks.real(name)
    G = nx.from_scipy_sparse_array(A, create_using=nx.DiGraph)
    nx.set_node_attributes(G, dict(enumerate(labels.tolist())), "block")
    return G


def _trial(case: Case, seed: int) -> dict[str, object]:
    """Each method's score on one network: NMI for the paper's block model, and otherwise AMI."""
    G = generators.remove_edges(case.make(seed=seed), case.share_lost, loss=case.loss, seed=seed)
    A = networks.adjacency(G)
    metric = normalized_mutual_info_score if case.kind == "blocks" else adjusted_mutual_info_score
    score = partial(metric, networks.blocks(G))
    with warnings.catch_warnings(action="ignore"):
        plain_scan = flow_stability(G, seed=seed, n_jobs=1, progress=False)
        delta_scan = delta_flow_stability(G, seed=seed, n_jobs=1, progress=False)
    return {
        "case": case.name,
        "Ours": score(multilevel_labels(G, seed)),
        "Without errors": score(multilevel_labels(G, seed, error=None)),
        "leidenalg": score(peers.modularity(peers.as_igraph(A), seed)),
        "Infomap": score(peers.map_equation(A, seed, trials=10)),
        "FS, best time": max(map(score, networks.labels_by_time(plain_scan))),
        "ΔFS, best time": max(map(score, networks.labels_by_time(delta_scan))),
    }
