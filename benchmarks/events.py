"""The temporal networks of the benchmarks: real ones, and ones with planted groups."""

from typing import NamedTuple

import numpy as np
import pandas as pd
from scipy import sparse

from . import networks


class EventData(NamedTuple):
    """Events of one ``duration`` on the nodes 0, 1, …, and each node's true group."""

    events: pd.DataFrame  # with the columns source, target and time
    groups: np.ndarray
    directed: bool
    duration: int

    @property
    def scan_options(self) -> dict[str, object]:
        """The keywords of ``temporal_flow_stability`` for these events."""
        return {"directed": self.directed, "duration": self.duration, "progress": False}

    def aggregate(self) -> sparse.csr_array:
        """The static network: the (n, n) number of events from each node to each."""
        n = self.groups.size
        sources, targets = self.events[["source", "target"]].to_numpy(np.int32).T
        A = sparse.csr_array((np.ones(sources.size), (sources, targets)), shape=(n, n))
        return A if self.directed else A + A.T

    def labels(self, partition: dict[int, int]) -> np.ndarray:
        """A partition in node order. A node that has lost all its events is alone."""
        return np.array([partition.get(node, -1 - node) for node in range(self.groups.size)])


def school_day() -> EventData:
    """The first day of the primary school's contacts, with the classes."""
    events = _read_events("primary_school")
    times = np.unique(events["time"])
    # The longest gap between two contacts is the night.
    end_of_day = times[np.diff(times).argmax()]
    events, nodes = _number_nodes(events[events["time"] <= end_of_day])
    labels = networks.read_table(networks.data_path("temporal/primary_school") / "labels.tsv.gz")
    classes, _ = pd.factorize(labels.set_index("node")["label"][nodes])
    return EventData(events, classes, directed=False, duration=20)


def college_messages() -> EventData:
    """Messages among students, whose groups nobody knows."""
    events, nodes = _number_nodes(_read_events("college_msg"))
    return EventData(events, np.zeros(nodes.size, int), directed=True, duration=1)


def planted_messages(
    n: int, count: int, groups: int, mixing: float, seed: int, regroup: bool = False
) -> EventData:
    """About ``count`` messages among ``n`` nodes, which form so many ``groups`` of equal size.

    Senders have a log-normal activity. Times are uniform from 0 to ``10 * count``.
    The share ``mixing`` of the messages goes to any node, and the rest within the sender's group.
    With ``regroup``, new groups cut across the old ones from halfway on, and a node's true group
    is the pair of its old and its new one.
    """
    rng = np.random.default_rng(seed)
    group_size = n // groups
    span = 10 * count
    activity = rng.lognormal(sigma=0.5, size=n)
    sources = rng.choice(n, count, p=activity / activity.sum())
    times = rng.integers(span, size=count)

    # An old group is a run of consecutive nodes. A new one has the same remainder by `groups`.
    member = rng.integers(group_size, size=count)
    targets = sources // group_size * group_size + member
    truth = np.arange(n) // group_size * groups
    if regroup:
        is_late = 2 * times >= span
        targets = np.where(is_late, sources % groups + groups * member, targets)
        truth += np.arange(n) % groups

    goes_anywhere = rng.random(count) < mixing
    targets = np.where(goes_anywhere, rng.integers(n, size=count), targets)
    events = pd.DataFrame({"source": sources, "target": targets, "time": times})
    return EventData(events[sources != targets], truth, directed=True, duration=1)


def _read_events(name: str) -> pd.DataFrame:
    """The events of a real network, with its own names for the nodes."""
    path = networks.data_path(f"temporal/{name}") / "events.tsv.gz"
    return networks.read_table(path).astype({"time": int})


def _number_nodes(events: pd.DataFrame) -> tuple[pd.DataFrame, np.ndarray]:
    """The events with their nodes numbered from 0, and the name for each number."""
    ends, nodes = pd.factorize(events[["source", "target"]].to_numpy().ravel())
    return events.assign(source=ends[::2], target=ends[1::2]), nodes
