"""The temporal networks of the benchmarks: real ones, and generated groups."""

from typing import NamedTuple

import numpy as np
import pandas as pd
from scipy import sparse

from . import networks


class Recorded(NamedTuple):
    """Events of one ``duration`` on the nodes 0, 1, …, and each node's true group."""

    events: pd.DataFrame
    groups: np.ndarray
    directed: bool
    duration: int

    @property
    def arguments(self) -> dict[str, object]:
        return {"directed": self.directed, "duration": self.duration, "progress": False}

    def summed(self) -> sparse.csr_array:
        """The number of events from each node to each."""
        ends = self.events[["source", "target"]].to_numpy(np.int32).T
        A = sparse.csr_array((np.ones(ends.shape[1]), tuple(ends)), shape=(self.groups.size,) * 2)
        return A if self.directed else A + A.T

    def labels(self, partition: dict[int, int]) -> np.ndarray:
        """A partition in node order. A node that has lost all its events is alone."""
        return np.array([partition.get(node, -1 - node) for node in range(self.groups.size)])


def school_day() -> Recorded:
    """The first day of the primary school's contacts, with the classes."""
    events = _events("primary_school")
    times = np.unique(events["time"])
    events, nodes = _numbered(events[events["time"] <= times[np.diff(times).argmax()]])
    labels = networks.table(networks.data_folder() / "temporal/primary_school/labels.tsv.gz")
    return Recorded(events, pd.factorize(labels.set_index("node")["label"][nodes])[0], False, 20)


def college_messages() -> Recorded:
    """Messages among students, whose groups nobody knows."""
    events, nodes = _numbered(_events("college_msg"))
    return Recorded(events, np.zeros(nodes.size, int), True, 1)


def messages(
    n: int, count: int, groups: int, mixing: float, seed: int, span: int = 0, regroup: bool = False
) -> Recorded:
    """Messages at even random times, from senders of log-normal activity, mostly within groups.

    If they ``regroup``, new groups cut across the old halfway, and the true ones are the pairs.
    """
    rng, size, span = np.random.default_rng(seed), n // groups, span or 10 * count
    activity = rng.lognormal(sigma=0.5, size=n)
    sources = rng.choice(n, count, p=activity / activity.sum())
    times, mate = rng.integers(span, size=count), rng.integers(size, size=count)
    is_late = regroup & (2 * times >= span)
    within = np.where(is_late, sources % groups + groups * mate, sources // size * size + mate)
    targets = np.where(rng.random(count) < mixing, rng.integers(n, size=count), within)
    events = pd.DataFrame({"source": sources, "target": targets, "time": times})
    truth = np.arange(n) // size * groups + regroup * (np.arange(n) % groups)
    return Recorded(events[sources != targets], truth, True, 1)


def _events(name: str) -> pd.DataFrame:
    folder = networks.data_folder()
    if folder is None:
        raise SystemExit(f"Set FLOWSTABILITY_DATA to the folder that holds temporal/{name}.")
    return networks.table(folder / "temporal" / name / "events.tsv.gz").astype({"time": int})


def _numbered(events: pd.DataFrame) -> tuple[pd.DataFrame, np.ndarray]:
    ends, nodes = pd.factorize(events[["source", "target"]].to_numpy().ravel())
    return events.assign(source=ends[::2], target=ends[1::2]), nodes
