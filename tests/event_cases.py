"""Random events, in the form that the literal equations take and as the library's arguments."""

from typing import NamedTuple

import literal_temporal
import numpy as np
import pandas as pd

from nx_flowstability._link_prediction.event_imputation import impute_events
from nx_flowstability._network.convert_events import to_events
from nx_flowstability._walks.temporal_walk import temporal_walks

ERRORS = [None, "totals"]
DIRECTIONS = ["forward", "backward"]


class Case(NamedTuple):
    events: list
    n: int
    error: object
    directed: bool

    @property
    def frame(self):
        return pd.DataFrame(self.events, columns=["source", "target", "time", "end", "weight"])

    @property
    def arguments(self):
        error = None if self.error is None else dict(enumerate(self.error))
        return {"error": error, "directed": self.directed}

    def walk(self, direction):
        events = impute_events(to_events(self.frame, **self.arguments), np.random.default_rng(0))
        return temporal_walks(events)[DIRECTIONS.index(direction)]

    def literal(self, t, direction):
        totals = np.zeros(self.n) if self.error is None else self.error
        events = literal_temporal.with_totals(self.events, self.n, totals, self.directed)
        return literal_temporal.covariance(events, self.n, t, direction, self.directed)


def random_case(seed, error=None, directed=True, n=9, count=30, span=40, longest=6):
    """Overlapping, weighted events with self-loops and gaps, in which every node has a part."""
    rng = np.random.default_rng(seed)

    def rows(*columns):
        size = len(columns[0])
        begins = rng.integers(span, size=size)
        ends = begins + rng.integers(1, longest + 1, size)
        return list(zip(*columns, begins, ends, rng.uniform(0.2, 3, size), strict=True))

    targets = np.r_[np.arange(n), rng.integers(n, size=count - n)]
    events = rows(rng.integers(n - 1, size=count), targets)  # the last node sends nothing
    totals = rng.uniform(0, 5, n) * (rng.random(n) < 0.6)
    return Case(events, n, totals if error else None, directed)
