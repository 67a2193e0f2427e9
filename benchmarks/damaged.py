"""Networks that have lost edges: the one line, the published scans, and the peers."""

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
    """A kind of network, made from a seed, and the damage done to it."""

    kind: str
    make: Callable[..., nx.DiGraph]
    share: float
    loss: str
    seeds: int

    @property
    def name(self) -> str:
        return f"{self.kind}, {self.share:.0%}{' uneven' * (self.loss == 'uneven')}"


def _cases() -> list[Case]:
    planted = partial(generators.planted_groups, 500, 6000, 10, mixing=0.35)
    halves = [(0.5, "uniform"), (0.5, "uneven")]
    damages = [(0.35, "uniform"), *halves, (0.65, "uneven")]
    listed = [Case("blocks", generators.block_model, *damage, 6) for damage in damages]
    listed += [Case("planted", planted, *damage, 3) for damage in halves]
    listed += [Case("acyclic", partial(networks.acyclic, 500, 8000, 8), 0.3, "uneven", 3)]
    for name in ("email_eu_core", "polblogs") if networks.data_folder() else ():
        listed.append(Case(name, partial(_real, name), 0.5, "uneven", 2))
    return listed


def _real(name: str, seed: int) -> nx.DiGraph:
    _, A, labels = networks.real(name)
    G = nx.from_scipy_sparse_array(A, create_using=nx.DiGraph)
    nx.set_node_attributes(G, dict(enumerate(labels.tolist())), "block")
    return G


def against_peers(quick: bool) -> str:
    """Only the scans' best times are picked with the labels."""
    rows = []
    cases = {
        f"{case.name} {seed}": partial(_trial, case, seed)
        for case in _cases()[: 1 if quick else None]
        for seed in range(1 if quick else case.seeds)
    }
    scores = pd.DataFrame(trials.run("damaged", cases)).groupby("case", sort=False).mean()
    for case, row in scores.iterrows():
        means = row.tolist()
        rows.append([case, *report.best_in_bold(means[:-2]), *map(report.score, means[-2:])])
    return report.table(["Case", *scores.columns], rows)


def _trial(case: Case, seed: int) -> dict[str, object]:
    G = generators.remove_edges(case.make(seed=seed), case.share, loss=case.loss, seed=seed)
    measure = normalized_mutual_info_score if case.kind == "blocks" else adjusted_mutual_info_score
    score, A = partial(measure, networks.blocks(G)), networks.adjacency(G)
    with warnings.catch_warnings(action="ignore"):
        plain, delta = (
            scan(G, seed=seed, n_jobs=1, progress=False).to_frame()
            for scan in (flow_stability, delta_flow_stability)
        )
    return {
        "case": case.name,
        "One line": score(multilevel_labels(G, seed)),
        "Without errors": score(multilevel_labels(G, seed, error=None)),
        "leidenalg": score(peers.modularity(peers.as_igraph(A), seed)),
        "Infomap": score(peers.map_equation(A, seed, 10)),
        "FS, best time": max(map(score, plain.to_numpy().T)),
        "ΔFS, best time": max(map(score, delta.to_numpy().T)),
    }
