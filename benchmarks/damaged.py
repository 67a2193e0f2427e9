"""Networks that have lost edges: the one line, the published scans, and the peers."""

import warnings
from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import cache, partial

import networkx as nx
import pandas as pd
from sklearn.metrics import adjusted_mutual_info_score, normalized_mutual_info_score

from nx_flowstability import generators
from nx_flowstability._communities.run import find_communities
from nx_flowstability._network.convert import to_network
from nx_flowstability._scan.scan import run_scan
from nx_flowstability._scan.static import Static

from . import networks, peers, report, trials

_ERRORS = {"One line": 1, "No errors": 0, "Errors × 2": 2, "Errors × ½": 0.5}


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


def automatic(quick: bool) -> str:
    """No method sees the labels."""
    return _table(quick, ["One line", "FS", "ΔFS", "leidenalg", "Infomap"])


def scans_at_their_best(quick: bool) -> str:
    """The labels pick each method's scale."""
    return _table(quick, ["FS, best time", "ΔFS, best time", "leidenalg, best resolution"])


def errors(quick: bool) -> str:
    """The one line with the true errors, with none, and with wrong ones."""
    return _table(quick, list(_ERRORS))


def _cases() -> list[Case]:
    planted = partial(generators.planted_groups, 500, 6000, 10, mixing=0.35)
    halves = [(0.5, "uniform"), (0.5, "uneven")]
    damages = [(0.05, "uniform"), (0.35, "uniform"), *halves, (0.65, "uneven")]
    listed = [Case("blocks", generators.block_model, *damage, 10) for damage in damages]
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


def _table(quick: bool, methods: list[str]) -> str:
    rows = []
    for case, own in _scores(quick).groupby("case", sort=False):
        spreads = ["" if pd.isna(std) else f" ±{std:.2f}" for std in own[methods].std()]
        means = report.best_in_bold(own[methods].mean().tolist())
        rows.append([case, *map(str.__add__, means, spreads)])
    return report.table(["Case", *methods], rows)


@cache
def _scores(quick: bool) -> pd.DataFrame:
    cases = {
        f"{case.name} {seed}": partial(_trial, case, seed)
        for case in _cases()[: 1 if quick else None]
        for seed in range(1 if quick else case.seeds)
    }
    return pd.DataFrame(trials.run("damaged", cases))


def _trial(case: Case, seed: int) -> dict[str, object]:
    G = generators.remove_edges(case.make(seed=seed), case.share, loss=case.loss, seed=seed)
    measure = normalized_mutual_info_score if case.kind == "blocks" else adjusted_mutual_info_score
    score, network = partial(measure, networks.blocks(G)), to_network(G, error="error")
    graph = peers.as_igraph(network.adjacency)
    scores = {
        "case": case.name,
        "leidenalg": score(peers.modularity(graph, seed)),
        "leidenalg, best resolution": max(
            score(peers.modularity(graph, seed, resolution)) for resolution in peers.RESOLUTIONS
        ),
        "Infomap": score(peers.map_equation(network.adjacency, seed, 10)),
    }
    told = {factor: replace(network, error=factor * network.error) for factor in _ERRORS.values()}
    with warnings.catch_warnings(action="ignore"):
        for name, factor in _ERRORS.items():
            scores[name] = score(find_communities(told[factor], seed=seed, n_jobs=1).labels)
        for name, factor in {"FS": 0, "ΔFS": 1}.items():
            scan = run_scan(Static(told[factor]), None, seed=seed, n_jobs=1, progress=False)
            scores[name] = score(scan.labels[scan.best])
            scores[f"{name}, best time"] = max(map(score, scan.labels))
    return scores
