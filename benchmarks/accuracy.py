"""How well each method recovers known communities: python -m benchmarks.accuracy"""

import argparse
import json
from collections.abc import Callable, Sequence
from concurrent.futures import ProcessPoolExecutor, as_completed
from dataclasses import dataclass
from functools import partial

import networkx as nx
import pandas as pd
from sklearn.metrics import adjusted_mutual_info_score, normalized_mutual_info_score
from threadpoolctl import threadpool_limits
from tqdm import tqdm

from nx_flowstability import generators

from . import contenders, networks, report

KEPT = report.DOCS.parent / "build" / "accuracy"
OURS = ["FS", "ΔFS", "ΔFS, both errors", "communities"]
PEERS = ["leidenalg", "Infomap", "Infomap, regularised", "PyGenStability"]
ERRORS = ["communities", "no errors", "errors × 2", "errors × ½"]
IDEAS = [
    "communities",
    "pruning",
    "errors in the walks only",
    "errors in refinement only",
    "errors in the description",
    "teleport by community",
]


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
        damage = f"{self.share:.0%}{' uneven' * (self.loss == 'uneven')}"
        return f"{self.kind}, {damage if self.share else 'complete'}"

    def graph(self, seed: int) -> nx.DiGraph:
        is_real = self.kind in ("email", "polblogs")
        complete = self.make() if is_real else self.make(seed=seed)
        return generators.remove_edges(complete, self.share, loss=self.loss, seed=seed)


def cases() -> list[Case]:
    """The real networks only if they are at hand."""
    planted = partial(generators.planted_groups, 500, 6000, 10, mixing=0.35)
    halves = [(0.5, "uniform"), (0.5, "uneven")]
    damages = [(0.05, "uniform"), (0.35, "uniform"), *halves]
    listed = [Case("blocks", generators.block_model, *damage, 10) for damage in damages]
    listed += [Case("planted", planted, *damage, 3) for damage in halves]
    listed += [Case("acyclic", partial(networks.acyclic, 500, 8000, 8), 0.3, "uneven", 3)]
    if networks.data_folder():
        real = {"email": networks.email, "polblogs": networks.polblogs}
        trials = [(0.0, "uniform", 1), (0.5, "uneven", 2)]
        listed += [Case(kind, make, *trial) for kind, make in real.items() for trial in trials]
    return listed


def scores(case: Case, seed: int, run: Callable[..., dict[str, contenders.Found]]) -> list[dict]:
    """A row for each method that ``run`` tries on one damaged network."""
    G = case.graph(seed)
    measure = normalized_mutual_info_score if case.kind == "blocks" else adjusted_mutual_info_score
    score = partial(measure, networks.blocks(G))
    return [
        {
            "case": case.name,
            "method": method,
            "automatic": score(found.automatic),
            "best": max(map(score, found.scanned)) if method in OURS + PEERS else None,
        }
        for method, found in run(G, seed).items()
    ]


def study(quick: bool, resume: bool) -> pd.DataFrame:
    """Every method on every case and seed. Each trial's rows are kept as it ends."""
    runs = contenders.of_ours, contenders.of_peers, contenders.of_pygenstability
    trials = {
        KEPT / f"{case.name} {seed} {run.__name__}.json": (case, seed, run)
        for case in (cases()[:1] if quick else cases())
        for seed in range(1 if quick else case.seeds)
        for run in runs
    }
    todo = [path for path in reversed(trials) if not (resume and path.exists())]  # longest first
    KEPT.mkdir(parents=True, exist_ok=True)
    # Not joblib's workers, in which PyGenStability could not start its own.
    with ProcessPoolExecutor(initializer=threadpool_limits, initargs=(1,)) as pool:
        paths = {pool.submit(scores, *trials[path]): path for path in todo}
        for done in tqdm(as_completed(paths), "Trials", len(paths), disable=None):
            paths[done].write_text(json.dumps(done.result()))
    return pd.DataFrame([row for path in trials for row in json.loads(path.read_text())])


def summary(results: pd.DataFrame, column: str, methods: Sequence[str]) -> str:
    """Mean ± standard deviation over the seeds, with each row's highest mean in bold."""
    rows = []
    for case, own in results.groupby("case", sort=False):
        stats = own.groupby("method")[column].agg(["mean", "std"]).loc[list(methods)]
        means = stats["mean"].round(3) + 0.0  # not −0.000
        marks = ["**" if mean == means.max() else "" for mean in means]
        spreads = ["" if pd.isna(std) else f" ±{std:.2f}" for std in stats["std"]]
        cells = zip(marks, means, spreads, strict=True)
        rows.append([case, *(f"{mark}{mean:.3f}{mark}{spread}" for mark, mean, spread in cells)])
    return report.table(["Case", *methods], rows)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    mode = parser.add_mutually_exclusive_group()
    mode.add_argument("--quick", action="store_true", help="one block model")
    mode.add_argument("--write", action="store_true", help="rewrite docs/accuracy.md's tables")
    parser.add_argument("--resume", action="store_true", help="keep the trials of the last run")
    arguments = parser.parse_args()
    if arguments.write and not networks.data_folder():
        parser.error("--write needs the real networks: set FLOWSTABILITY_DATA")
    results = study(arguments.quick, arguments.resume)
    page = "accuracy.md" if arguments.write else None
    report.publish("automatic", summary(results, "automatic", OURS + PEERS), page)
    report.publish("best", summary(results, "best", OURS + PEERS), page)
    damaged = results[~results["case"].str.endswith("complete")]
    report.publish("errors", summary(damaged, "automatic", ERRORS), page)
    report.publish("ideas", summary(results, "automatic", IDEAS), page)
    report.publish("machine", report.machine(), page)


if __name__ == "__main__":
    main()
