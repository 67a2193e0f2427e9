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
    """Events on ``n`` nodes. ``error`` is None, or the weight that each node has lost in all."""

    events: list
    n: int
    error: object
    directed: bool

    @property
    def frame(self):
        """The events as the table that the library takes."""
        return pd.DataFrame(self.events, columns=["source", "target", "time", "end", "weight"])

    @property
    def arguments(self):
        """The keywords that go with that table."""
        error = None if self.error is None else dict(enumerate(self.error))
        return {"error": error, "directed": self.directed}

    def walk(self, direction):
        """Return the library's walk, with the lost events imputed."""
        events = impute_events(to_events(self.frame, **self.arguments), np.random.default_rng(0))
        return temporal_walks(events)[DIRECTIONS.index(direction)]

    def literal(self, t, direction):
        """Return the covariance that the literal equations give."""
        totals = np.zeros(self.n) if self.error is None else self.error
        events = literal_temporal.with_totals(self.events, self.n, totals, self.directed)
        return literal_temporal.covariance(events, self.n, t, direction, self.directed)


def random_case(seed, error=None, directed=True, n=9, count=30, span=40, longest=6):
    """Overlapping, weighted events with self-loops and gaps, in which every node has a part."""
    rng = np.random.default_rng(seed)

    targets = np.r_[np.arange(n), rng.integers(n, size=count - n)]
    sources = rng.integers(n - 1, size=count)  # the last node sends nothing
    begins = rng.integers(span, size=count)
    ends = begins + rng.integers(1, longest + 1, count)
    weights = rng.uniform(0.2, 3, count)
    events = list(zip(sources, targets, begins, ends, weights, strict=True))

    lost_weights = rng.uniform(0, 5, n)
    has_error = rng.random(n) < 0.6
    totals = np.where(has_error, lost_weights, 0.0)
    return Case(events, n, totals if error else None, directed)
